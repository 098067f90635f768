"""The flags that screen a variable, each on the scale that the evidence gives it."""

import dataclasses
import re

import numpy as np

from ..errors import ConversionError
from ..model import Variable
from .alignment import Aligned
from .evidence.case import Case
from .evidence.legends import meanings_of, usual_scale
from .evidence.table import Question
from .evidence.weighing import settle
from .flags import flags_of, flags_of_rows
from .inputs import Flag, Screened
from .kinds import Kind, Role
from .samples import blocks_of, paired
from .scales import LOOP_EDIT, Code, Scale, code_of, codes_in, is_good

_JUDGING = re.compile("(?i)good|accept|valid|pass|correct|reliable|usable|best|\\bok")


def screened(case: Case, variable: Variable) -> Screened:
    survey, kind = case.survey, case.kind
    selector, data, source = survey.selector, survey.data, survey.frame.align(variable)
    assert source
    found = flags_of(variable, kind, data)
    if kind.role is Role.SALINITY:  # It carries the flags of the row, and those of its origin.
        for other, meaning in selector.others(kind.role, [variable]).items():
            if meaning.kind is Kind.CONDUCTIVITY and not found:
                found = flags_of(other, meaning.kind, data)
        found += flags_of_rows(data, variable.group)
    found = [v for v in found if v in selector.accepted or not selector.options.ignore_flags]
    found += selector.accepted if kind.role is Role.SALINITY else ()
    if apart := [v.key for v in selector.accepted if not survey.frame.align(v)]:
        raise ConversionError(f"{apart[0]!r} is not on the dimensions of {variable.key!r}")
    aligned = filter(None, map(survey.frame.align, dict.fromkeys(found)))
    flags = (Flag(x, scale) for x in aligned if (scale := _scale(case, Screened(source), x)))
    return Screened(source, tuple(flags))


def _scale(case: Case, values: Screened, source: Aligned) -> Scale | None:
    """None if it tells of something other than quality."""
    survey, flag = case.survey, source.variable
    if (given := survey.selector.accepted.get(flag)) is not None:
        return Scale(tuple(code_of(x, flag) for x in given))
    meanings = meanings_of(flag)
    if meanings and not any(is_good(x) is False or _JUDGING.search(x) for x in meanings):
        if not re.search("(?i)qc|qartod|wod", flag.name):
            return None
    codes: set[Code] = set()
    for block in blocks_of(survey.frame, values, Screened(source)):
        known, places = codes_in(flag, block.parts[source])
        pairs = source.arrange(places, block.place, -1), values.read(block).causes == 0
        places, is_present = np.broadcast_arrays(*pairs)
        codes |= {known[i] for i in np.unique(places[is_present]) if i >= 0}
    seen, choice = frozenset(codes), case.choice._replace(variable=flag)
    case = dataclasses.replace(case, choice=choice, codes=seen, scale=usual_scale(flag, seen))
    if (scale := settle(case, Question.FLAG).scale) == Scale(others_pass=True):
        return None
    if LOOP_EDIT in codes and case.kind is Kind.PRACTICAL_SALINITY:
        # Loop Edit judges how the instrument moved, so it cannot tell where a sensor has failed.
        passed = paired(survey.frame, Screened(values.source, (Flag(source, scale),)))[0]
        if passed.size and not case.kind.covers(passed).any():
            survey.notes.append(f"{flag.key} is not heeded: it passes no plausible salinity")
            return None
    is_known = survey.selector.is_repeat and scale.others_pass is None  # from the earlier results
    return scale._replace(others_pass=True) if is_known else scale
