"""Files of 0.1.0 and 0.2.0 have no record, so theirs is recovered from the words of the report."""

import re
from collections.abc import Sequence

from ..model import Variable
from ..record import Record, Source
from .kinds import Kind

_WITHOUT_ATLAS = "absolute_salinity is Reference Salinity: the atlas was not used"
_FORMULA = "by its formula"


def is_old(report: str) -> bool:
    return report.startswith(("gibbs 0.1.0", "gibbs 0.2.0"))


def record_of(report: str, variables: Sequence[Variable]) -> Record:
    lines = re.split(r"\n| \| ", report)
    entries = {key: value for key, _, value in (line.partition(": ") for line in lines)}
    found = {kind: _input(entries.get(str(kind), ""), variables) for kind in Kind}
    return Record(
        {kind: x for kind, x in found.items() if x is not None},
        tuple(entries.get("added", "").split(", ")),
        _WITHOUT_ATLAS in lines,
        any(re.search("screened by|valid from|land", line) for line in lines),
    )


def _input(text: str, variables: Sequence[Variable]) -> Source | float | None:
    if constant := re.fullmatch(r"(-?[\d.]+(?:e[+-]\d+)?) \((?:as |from |at the ).*\)", text):
        return float(constant[1])
    named = [
        (name, v) for v in variables for name in (v.text("original_name"), v.name, v.key) if name
    ]
    named = [(name, v) for name, v in named if text.startswith(f"{name} (")]
    if not named or _FORMULA in text:
        return None
    name, variable = max(reversed(named), key=lambda pair: len(pair[0]))  # of twins, the last
    unit = re.split(r"; |, converted| assumed", text[len(name) + 2 : -1])[0]
    return Source(variable.key, unit.replace(" on ", " "))
