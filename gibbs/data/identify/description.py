"""From a chosen variable to an input: its kind, unit and flags, and what completes it."""

import dataclasses
import re

import numpy as np

from ...engine.calling.spellings import Conversion
from ..decoding import decode
from ..errors import ConversionError
from ..model import Variable
from .evidence.case import Case, Survey
from .evidence.table import Question
from .evidence.weighing import settle
from .evidence.words import any_unit
from .inputs import Input, Screened
from .kinds import Kind
from .limits import valid_range
from .names import bare_name, plain, stated_units
from .samples import sample
from .screening import screened
from .selection import Choice
from .units import ABSOLUTE, COMPENSATED, IPTS68, LEVEL, is_unstated, parse_unit

_FRACTIONS = {("min", "mins", "minute", "minutes"): 1 / 60, ("sec", "secs", "seconds"): 1 / 3600}
_HEMISPHERE = ("hem", "hemi", "hemisphere", "dir", "direction", "ns", "ew")


def case_of(survey: Survey, choice: Choice) -> Case:
    """With its kind settled, and its flags."""
    case = Case(survey, choice, choice.meaning.kind, Conversion(""))
    case = dataclasses.replace(case, main=screened(case, choice.variable))
    case = case if choice.has_kind else settle(case, Question.KIND)
    return dataclasses.replace(case, size=Conversion(case.kind.unit))


def with_unit(case: Case) -> Case:
    """A unit that is given settles the scale and the zero too."""
    if (text := case.choice.unit) is None:
        questions = Question.SIZE, Question.TEMPERATURE_SCALE, Question.REFERENCE, Question.ZERO
        return settle(case, *questions, Question.AGREEMENT)
    size, text = parse_unit(case.kind.unit if is_unstated(text) else text, case.kind), text.lower()
    if not size or re.search(COMPENSATED, text):
        remedy = f"which {case.variable.key!r} holds; give {any_unit(case)[0]}"
        raise ConversionError(f"{case.choice.unit!r} is no unit of {case.kind}, {remedy}")
    is_68, is_total, level = (re.search(x, text) for x in (IPTS68, ABSOLUTE, LEVEL))
    case = dataclasses.replace(case, size=size, is_ipts68=bool(is_68), is_absolute=bool(is_total))
    if level and case.kind is Kind.POTENTIAL_TEMPERATURE:
        return dataclasses.replace(case, reference=float(level[1]))
    return settle(case, Question.REFERENCE)


def described(case: Case) -> Input:
    """The input, once its variable has been confirmed."""
    survey, choice, variable, kind = case.survey, case.choice, case.variable, case.kind
    if not (choice.is_named or choice.is_recorded):
        settle(case, Question.VARIABLE)
    is_default = is_unstated(choice.unit or choice.meaning.units) and str(case.unit) == kind.unit
    said = [f"{case.unit}" + " by default" * is_default, *case.grounds]
    said[0] += f", converted to {kind.unit}" * (str(case.unit) != kind.unit)
    found = dataclasses.replace(case.input, main=_limited(case, case.main, said))
    if kind.is_position:
        found = _in_cycles(survey, _with_minutes(survey, found, variable, said), said)
    elif not choice.is_named:
        found = _with_adjusted(case, found, said)
    name = variable.key if variable.group else variable.name
    return dataclasses.replace(found, description=f"{name} ({'; '.join(said)})")


def _limited(case: Case, found: Screened | None, said: list[str]) -> Screened:
    assert found
    said += [f"screened by {flag.source.variable.key}" for flag in found.flags]
    if not case.survey.options.ignore_flags:
        limits = valid_range(found.source.variable, case.kind, case.unit, case.survey.notes)
        said += ["valid from {:.5g} to {:.5g}".format(*limits)] * (limits != found.limits)
        return dataclasses.replace(found, limits=limits)
    return found


def _with_adjusted(case: Case, found: Input, said: list[str]) -> Input:
    """Argo's adjusted values, and the data mode that says when to take them."""
    companion, align = case.survey.selector.companion, case.survey.frame.align
    twin = companion(variable := case.variable, "adjusted")
    if not (twin and twin.holds_numbers and align(twin)):
        return found
    modes = [companion(variable, "datamode"), companion(variable, "mode", stem="data")]
    mode = next(filter(None, (align(x) for x in modes if x)), None)
    where = f"{mode.variable.name} is A or D" if mode else "it has values"
    said.append(f"{twin.name} where {where}")
    adjusted = _limited(case, screened(case, twin), said)
    return dataclasses.replace(found, adjusted=adjusted, mode=mode)


def _with_minutes(survey: Survey, found: Input, variable: Variable, said: list[str]) -> Input:
    whole, align = re.sub("(?:deg|degree)s?$", "", plain(bare_name(variable))), survey.frame.align

    def companion(*suffixes: str) -> Variable | None:
        alike = (v for v in survey.data.variables if plain(bare_name(v)) == whole)
        by_unit = next((v for v in alike if plain(stated_units(v)) in suffixes), None)
        part = survey.selector.companion(variable, *suffixes, stem=whole) or by_unit
        return part if part and align(part) else None

    parts = [(v, share) for names, share in _FRACTIONS.items() if (v := companion(*names))]
    if parts and (companion("max") or (sample(variable) % 1).any()):  # "min" is then the least
        parts = []
    side = companion(*_HEMISPHERE)
    side = side if side and side.form != "numbers" and not sample(side).size else None
    if used := [each.name for each in (*(part for part, _ in parts), side) if each]:
        said.append(f"with {', '.join(used)}")
    fractions = tuple((x, share) for part, share in parts if (x := align(part)))
    return dataclasses.replace(found, fractions=fractions, hemisphere=align(side) if side else None)


def _in_cycles(survey: Survey, found: Input, said: list[str]) -> Input:
    main, frame = found.main, survey.frame
    if not main or not frame.data.get("CYCLE_NUMBER_INDEX"):
        return found
    variable = main.source.variable
    is_known = ~np.isnan(decode(variable, variable.read()).numbers)
    for source, scale in main.flags:
        if (flag := source.variable).dims == variable.dims:
            is_known &= scale.verdicts(flag, flag.read()) != 0
    if not (nearest := frame.from_nearest_in_cycle(main.source, is_known)):
        return found
    said.append("where it has none, the nearest in the same cycle")
    moved = (frame.from_nearest_in_cycle(x.source, is_known) or x.source for x in main.flags)
    flags = tuple(x._replace(source=source) for x, source in zip(main.flags, moved, strict=True))
    return dataclasses.replace(found, main=Screened(nearest, flags, main.limits))
