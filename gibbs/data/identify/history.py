"""What an earlier conversion of the same data took, read back from its record."""

import dataclasses
import json
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..model import RECORD, REPORT, Data, Variable, unique_keys
from ..record import Record, Source, split_cell
from .kinds import Kind, Role
from .old_reports import is_old, record_of

_UNREADABLE = "the record of an earlier conversion cannot be read, so the inputs were found anew"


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
    if isinstance(report := data.attrs.get(REPORT), str):
        stored, listed = str(data.attrs.get(RECORD, "")), ""
    else:
        report, stored, listed = split_cell(_latest_cell(data))
    if not report:
        return data, History()
    data = dataclasses.replace(data, variables=_with_units(data.variables, listed))
    try:
        record = record_of(report, data.variables) if is_old(report) else Record.parse(stored)
    except ValueError as error:
        notes = [*data.notes, f"{_UNREADABLE}: {error}"]
        return dataclasses.replace(data, notes=notes), History()
    taken = {
        kind.role: found
        for kind, source in record.inputs.items()
        if (found := _taken(kind, source, data.variables))
    }
    added = tuple(v for v in data.variables if v.name in record.added)
    return data, History(taken, record.without_atlas, added, record.was_screened)


def _latest_cell(data: Data) -> str:
    columns = [v for v in data.variables if re.fullmatch(f"{REPORT}(_teos10)*", v.name)]
    for column in columns[-1:]:  # The rows may have been sorted since.
        for index in column.parts(2**14):
            for cell in column.read(index).ravel().tolist():
                if isinstance(cell, str) and cell.startswith("gibbs "):
                    return cell
    return ""


def _with_units(variables: list[Variable], listed: str) -> list[Variable]:
    try:
        units = dict(json.loads(listed))
    except (ValueError, TypeError):
        return variables
    return [
        dataclasses.replace(v, attrs={**v.attrs, "units": str(units[v.name])})
        if v.name in units and not v.text("units")
        else v
        for v in variables
    ]


def _taken(kind: Kind, source: Source | float, variables: Sequence[Variable]) -> Taken | None:
    if not isinstance(source, Source):
        return Taken(kind, constant=source)
    found = [v for v in variables if v.key == source.variable]
    if not found:  # NetCDF has renamed it, but keeps twins in their order.
        names = unique_keys(v.text("original_name") or v.name for v in variables)
        found = [v for v, name in zip(variables, names, strict=True) if name == source.variable]
    return Taken(kind, found[0], source.unit) if found else None
