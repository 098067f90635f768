"""What a conversion took and added, for programs: one JSON object, described in docs/data.md."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from .identify.kinds import Kind

FORMAT = 2

_BETWEEN, _RECORD, _UNITS = " | ", "record: ", "units: "


class Source(NamedTuple):
    variable: str
    """Its key: with its group, and numbered if its name repeats."""
    unit: str


class Record(NamedTuple):
    inputs: Mapping[Kind, Source | float]
    """A variable or a constant. What a formula gave is left out."""
    added: tuple[str, ...]
    without_atlas: bool
    was_screened: bool
    """Whether points were dropped by what a table cannot hold, such as a variable's flags."""

    def as_json(self) -> str:
        inputs = {
            kind.key: x._asdict() if isinstance(x, Source) else {"constant": x}
            for kind, x in self.inputs.items()
        }
        return _as_json({"format": FORMAT, **self._asdict(), "inputs": inputs})

    @classmethod
    def parse(cls, text: str) -> "Record":
        """Raises ValueError if it is damaged, or of another format."""
        try:
            found = json.loads(text)
            if (version := int(found["format"])) == FORMAT:
                inputs = {Kind[key.upper()]: _input(x) for key, x in found["inputs"].items()}
                flags = bool(found["without_atlas"]), bool(found["was_screened"])
                return cls(inputs, tuple(map(str, found["added"])), *flags)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise ValueError("it is missing or damaged") from None
        raise ValueError(f"its format is {version}, and this gibbs knows {FORMAT}")


def _input(entry: Mapping[str, str]) -> Source | float:
    if "constant" in entry:
        return float(entry["constant"])
    return Source(str(entry["variable"]), str(entry["unit"]))


def _as_json(value: Mapping[str, object]) -> str:
    """With no bar, since bars divide a cell."""
    return json.dumps(value, ensure_ascii=False).replace("|", r"\u007c")


def as_cell(lines: list[str], record: Record, units: Mapping[str, str]) -> str:
    """A table has no attributes, so one cell holds the report, the record and the units."""
    return _BETWEEN.join([*lines, _RECORD + record.as_json(), _UNITS + _as_json(units)])


def split_cell(cell: str) -> tuple[str, str, str]:
    """Those three as text, of which older cells lack the record."""

    def last(text: str, label: str) -> tuple[str, str]:
        before, found, after = text.rpartition(_BETWEEN + label)
        return (before, after) if found else (text, "")

    rest, units = last(cell, _UNITS)
    return *last(rest, _RECORD), units
