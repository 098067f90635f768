"""What an earlier conversion of the same data took, read back from its record."""

import dataclasses
import json
import re
from typing import NamedTuple

from ..model import RECORD, Data, Variable, block_shape, blocks
from .kinds import Kind, Role
from .levels import FORMULA

UNITS_PREFIX = "units: "
WITHOUT_ATLAS = "absolute_salinity is Reference Salinity: the atlas was not used"
_KINDS = {str(kind): kind for kind in Kind}


class Taken(NamedTuple):
    """A variable with its unit, or else a constant."""

    kind: Kind
    variable: Variable | None = None
    unit: str = ""
    constant: float | None = None


class History(NamedTuple):
    taken: dict[Role, Taken] = {}
    without_atlas: bool = False
    added: tuple[Variable, ...] = ()
    was_screened: bool = False


def recall(data: Data) -> tuple[Data, History]:
    """The data with the units that its record holds, and the rest of that record."""
    record, found, listed = _latest_record(data).rpartition(" | " + UNITS_PREFIX)
    try:
        units = dict(json.loads(listed)) if found else {}
    except (ValueError, TypeError):
        units = {}
    variables = [
        dataclasses.replace(v, attrs={**v.attrs, "units": str(units[v.name])})
        if v.name in units and not v.text("units")
        else v
        for v in data.variables
    ]
    lines = re.split(r"\n| \| ", record if found else listed)
    entries = {key: value for key, _, value in (line.partition(": ") for line in lines)}
    taken = {
        kind.role: entry
        for name, kind in _KINDS.items()
        if name in entries and (entry := _taken(kind, entries[name], variables))
    }
    added = tuple(v for v in variables if v.name in entries.get("added", "").split(", "))
    was_screened = any(re.search("screened by|valid from|land", line) for line in lines)
    history = History(
        taken, WITHOUT_ATLAS in lines, added if record or listed else (), was_screened
    )
    return dataclasses.replace(data, variables=variables), history


def _latest_record(data: Data) -> str:
    if isinstance(record := data.attrs.get(RECORD), str):
        return record
    columns = [
        v for v in data.variables if re.fullmatch(f"{RECORD}(_teos10)*", v.name) and not v.is_lazy
    ]
    for column in columns[-1:]:  # The rows may have been sorted since.
        for index in blocks(column.shape, block_shape(column.shape, column.chunks, 2**14)):
            cells = column.read(index).ravel().tolist()
            if found := next(
                (x for x in cells if isinstance(x, str) and x.startswith("gibbs ")), None
            ):
                return found
    return ""


def _taken(kind: Kind, text: str, variables: list[Variable]) -> Taken | None:
    if constant := re.fullmatch(r"(-?[\d.]+(?:e[+-]\d+)?) \((?:as |from |at the ).*\)", text):
        return Taken(kind, constant=float(constant[1]))
    named = [
        (name, v) for v in variables for name in (v.text("original_name"), v.name, v.key) if name
    ]
    named = [(name, v) for name, v in named if text.startswith(f"{name} (")]
    if not named or FORMULA in text:
        return None
    name, variable = max(reversed(named), key=lambda pair: len(pair[0]))  # of twins, the last
    unit = re.split(r"; |, converted| assumed", text[len(name) + 2 : -1])[0]
    return Taken(kind, variable, unit.replace(" on ", " "))
