"""Plain CSV that a spreadsheet can open safely: one header row, and the record in a last column."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TextIO

import numpy as np

from ..numbers import NUMBER
from ..planning import unused_name
from ..recipe import Recipe
from ..report import RECORD, Report

UNITS_PREFIX = "units: "
_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running a cell as a formula."""
    bare = cell.strip()
    runs = len(bare) > 1 and bare.startswith(_FORMULA_STARTS) and not NUMBER.fullmatch(bare)
    return f"'{cell}" if runs or (bare and cell.startswith(("\t", "\r"))) else cell


def result_cells(values: np.ndarray) -> list[str]:
    """Ten significant digits, which is beyond any measurement."""
    return [f"{x:.10g}" if x == x else "" for x in values.ravel().tolist()]


def record_cell(report: Report, recipe: Recipe, input_units: Mapping[str, str]) -> str:
    units = {name: unit for name, unit in input_units.items() if unit}
    units |= {name: quantity.units for name, quantity in recipe.outputs.items()}
    return " | ".join([*report.lines(), UNITS_PREFIX + json.dumps(units, ensure_ascii=False)])


def write_header(file: TextIO, inputs: Sequence[str], recipe: Recipe) -> None:
    write_rows(file, [[*map(as_text, inputs), *recipe.outputs, unused_name(RECORD, inputs)]])


def write_rows(file: TextIO, rows: Iterable[Iterable[str]]) -> None:
    csv.writer(file, lineterminator="\r\n").writerows(rows)
