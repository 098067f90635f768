"""The pressure or depth that belongs to the samples."""

import contextlib
import copy
import dataclasses

import numpy as np

from ...engine.calling.spellings import Conversion
from ..errors import ConversionError
from .description import case_of, described, with_unit
from .evidence.case import Case, Survey
from .evidence.depths import NOMINAL, SURFACE_LAYER, compared, is_rough
from .evidence.table import Question
from .evidence.weighing import settle
from .inputs import Input
from .kinds import Kind, Role
from .layers import depth_of_layers
from .levels import depth_of_levels, is_parametric
from .names import Meaning, stated_units
from .samples import paired, sample
from .screening import screened
from .selection import Choice
from .units import ATMOSPHERE, parse_unit


def find_vertical(survey: Survey) -> Input | Case:
    """A variable's case has its kind, but not yet its unit, which may take the latitude to tell."""
    if given := survey.selector.constant(Kind.SEA_PRESSURE):
        return given
    frame, choice = survey.frame, survey.selector.choose(Role.PRESSURE, survey.frame)
    if choice and is_parametric(choice.variable):
        return depth_of_levels(choice.variable, frame)
    is_surface = [x.meaning.is_surface and not frame.vertical for x in survey.fields]
    if choice and not choice.is_named and not _belongs(survey, choice, is_surface):
        choice = None
    levels = [v for v in frame.data.variables if is_parametric(v) and frame.align(v)]
    spanned = choice.variable.dims if choice else ()
    if levels and not (choice and (choice.is_named or {*levels[0].dims} <= {*spanned})):
        level = Choice(levels[0], Meaning(Kind.DEPTH, 0, ""))
        settle(Case(survey, level, Kind.DEPTH, Conversion("m")), Question.TOP)
        return depth_of_levels(levels[0], frame)
    if not choice and is_surface[0]:
        return Input.fixed(Kind.SEA_PRESSURE, 0, "at the surface")
    if layers := _in_layers(survey, choice):
        return layers
    if not choice:
        survey.doubts.append(survey.selector.lacking(Role.PRESSURE, frame))
    return case_of(survey, choice) if choice else Input.fixed(Kind.SEA_PRESSURE, 0, "")


def _look(survey: Survey, choice: Choice) -> Case:
    """At a variable that may not be taken, so that its doubts are kept apart."""
    apart = copy.copy(survey)
    apart.doubts, apart.notes = [], []
    return with_unit(case_of(apart, choice))


def _belongs(survey: Survey, choice: Choice, is_surface: list[bool]) -> bool:
    """Not if it is the one level of other variables, or too deep for fields of the surface."""
    frame, variable = survey.frame, choice.variable
    own = {dim for x in survey.fields for dim in x.variable.dims}
    foreign = {dim for dim, size in variable.sizes.items() if size == 1} - own
    users = (v for v in frame.data.variables if foreign & {*v.dims} and own & {*v.dims})
    if not own & {*variable.dims} and any(users):
        return False
    if choice.unit or not any(is_surface):  # The user, or an earlier conversion, took it.
        return True
    seen = abs(paired(frame, (case := _look(survey, choice)).input)[0])
    if (usual := np.median(seen) if seen.size else 0) > SURFACE_LAYER:
        return not all(is_surface)
    is_tied = own & {*variable.dims} or variable.name in frame.field.text("coordinates")
    return bool(is_tied) and not (abs(usual - ATMOSPHERE) < 0.7 and case.size.name == "hPa")


def _in_layers(survey: Survey, choice: Choice | None) -> Input | None:
    """Layers outrank a coordinate, but not true levels, some of which may have been cut out."""
    frame, named = survey.frame, choice.variable if choice and choice.is_named else None
    if len(frame.vertical) != 1 or (choice and not named and len(choice.variable.dims) > 1):
        return None
    if not (middles := depth_of_layers(frame, [*frame.vertical][0], named, survey.model)):
        return None
    layers = Choice(middles, Meaning(Kind.DEPTH, 0, stated_units(middles)), True, True)
    case, is_summed = with_unit(case_of(survey, layers)), middles.attrs["is_summed"]
    is_length = choice and parse_unit(choice.meaning.units or "m", Kind.DEPTH)
    if choice and not named and is_summed and is_length and not NOMINAL.search(choice.label):
        ours, theirs = abs(paired(frame, case.input, _look(survey, choice).input))
        if not ours.size or np.median(ours - 1.02 * theirs) < 0:
            remedy = f"--column depth={middles.key} takes them"
            survey.notes.append(f"the layers of {middles.key} are not used; {remedy}")
            return None
    if is_summed and not named:
        settle(case, Question.TOP)
    survey.notes.append(f"the depths are the middles of the layers that {middles.key} gives")
    return dataclasses.replace(described(case), is_derived=True)


def beside_depth(case: Case) -> Case:
    """With its unit. A pressure is weighed against any depth in the file."""
    survey, selector = case.survey, case.survey.selector
    if case.kind is Kind.SEA_PRESSURE and case.variable not in selector.history.added:
        choice = selector.best([Kind.DEPTH, Kind.HEIGHT], survey.frame)
        if choice and not choice.rivals and choice.variable is not case.variable:
            with contextlib.suppress(ConversionError):  # a unit that was meant for the pressure
                case = dataclasses.replace(case, beside=_look(survey, choice))
    return with_unit(case)


def with_depth(case: Case) -> Input:
    """A depth that agrees with a pressure fills its gaps, and vouches for each of its values."""
    found, (p, _, is_off), depth = described(case), compared(case), case.beside
    if not depth:
        return found
    key, notes = depth.variable.key, case.survey.notes
    is_constant = np.unique(sample(depth.variable)).size == 1  # It may be the sea floor's.
    if is_off.sum() > 0.1 * p.size or (not p.size and (is_constant or depth.survey.doubts)):
        notes.append(f"{key} is not used: it is not seen to be the depth of these pressures")
        return found
    main = screened(dataclasses.replace(depth, survey=case.survey), depth.variable)
    is_confirmed = case.choice.unit and not case.choice.is_recorded
    said = f"; where it is missing, from {key}" * (Role.LATITUDE in case.survey.inputs)
    said += "".join(f"; screened by {flag.source.variable.key}" for flag in main.flags)
    return dataclasses.replace(
        found,
        description=found.description + said,
        depth=dataclasses.replace(depth.input, main=main),
        is_checked=not (is_rough(depth) or is_confirmed),
    )
