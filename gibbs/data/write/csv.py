"""Plain CSV that a spreadsheet can open safely: one header row, and the record in a last column."""

import csv
import itertools
import math
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import numpy as np

from ..compute.stream import Stream
from ..decoding import declared_missing, unpacked, words
from ..errors import ConversionError
from ..identify.alignment import Aligned, Frame
from ..identify.plan import Plan
from ..model import COMMENTS, HEADER, REPORT, Place, Variable, unused_name
from ..read import numbers
from ..record import as_cell
from ..report import Report

_FORMULA_STARTS = ("=", "+", "-", "@")
_HEADER_IN_A_CELL = 20_000  # characters; a spreadsheet keeps 32,767


def write_csv(path: Path, frame: Frame, plan: Plan, blocks: Stream, report: Report) -> None:
    columns = _columns(frame, report)
    names = [x.variable.key if x.variable.group else x.variable.name for x in columns]
    inputs = {source.variable for source in plan.sources}
    numeric = [x.variable in inputs or _has_decimal_commas(x.variable) for x in columns]
    header, *spilled = _header_cells(frame)
    last_cells = itertools.chain([""], spilled, itertools.repeat(""))
    first: tuple[str, ...] = ()
    # The first row carries the record, whose counts are known only at the end.
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="", dir=path.parent) as rest:
        for place, converted in blocks:
            cells = [_cells(x, place, is_so) for x, is_so in zip(columns, numeric, strict=True)]
            cells += map(result_cells, converted.values.values())
            rows = zip(*cells, last_cells, strict=False)
            first = first or next(rows)
            _write_rows(rest, rows)
        units = {name: x.variable.text("units") for name, x in zip(names, columns, strict=True)}
        units = {name: unit for name, unit in units.items() if unit}
        units |= {name: quantity.units for name, quantity in plan.outputs.items()}
        record = as_cell([*report.lines(), *filter(None, [header])], report.record(), units)
        with path.open("w", encoding="utf-8", newline="") as file:
            headings = [*map(_as_text, names), *plan.outputs, unused_name(REPORT, names)]
            _write_rows(file, [headings, (*first[:-1], record)])
            rest.seek(0)
            shutil.copyfileobj(rest, file)


def _header_cells(frame: Frame) -> list[str]:
    """The source's header, comments or global attributes, in no more cells than there are rows."""
    attrs = {k: x for k, x in frame.data.attrs.items() if not str(k).startswith("gibbs_")}
    lines = [str(attrs.pop(key)) for key in (HEADER, COMMENTS) if key in attrs]
    lines += [] if frame.data.is_table else [f"{k} = {x}" for k, x in attrs.items()]
    text = " | ".join("\n".join(lines).splitlines())
    size = max(_HEADER_IN_A_CELL, -(-len(text) // math.prod(frame.field.shape)))
    return [f"header: {text[i : i + size]}" for i in range(0, len(text), size)] or [""]


def result_cells(values: np.ndarray) -> list[str]:
    """Ten significant digits, which is beyond any measurement."""
    return [f"{x:.10g}" if x == x else "" for x in values.ravel().tolist()]


def _write_rows(file: IO[str], rows: Iterable[Iterable[str]]) -> None:
    csv.writer(file, lineterminator="\r\n").writerows(rows)


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running a cell as a formula."""
    bare = cell.strip()
    runs = len(bare) > 1 and bare.startswith(_FORMULA_STARTS) and not numbers.NUMBER.fullmatch(bare)
    return f"'{cell}" if runs or (bare and cell.startswith(("\t", "\r"))) else cell


def _columns(frame: Frame, report: Report) -> list[Aligned]:
    """Every variable that has one value, or one string, for each point; coordinates come first."""
    data, found = frame.data, []
    for dim, size in () if data.is_table else frame.sizes.items():
        counter = Variable(str(dim), str(dim), {}, (dim,), (size,), _Counting())
        found.append(next((v for v in data.variables if v.key == dim), counter))
    found += [v for v in data.variables if v not in found and not v.is_derived]
    columns = [frame.align(v) if v.form != "other" else None for v in found]
    if left := [v.key for v, aligned in zip(found, columns, strict=True) if not aligned]:
        report.notes.append(
            f"on other dimensions, so kept only in NetCDF output: {', '.join(left)}"
        )
    return [*filter(None, columns)]


class _Counting:
    def __getitem__(self, index: tuple[slice]) -> np.ndarray:
        return np.arange(index[0].start, index[0].stop)


def _cells(column: Aligned, place: Place, is_numeric: bool) -> list[str]:
    variable = column.variable
    raw = variable.read(column.request(place))
    if variable.form == "cells":
        return _kept(raw.tolist(), variable.decimal_mark, is_numeric)
    if variable.form == "text":
        text = np.array([*map(_as_text, words(raw).ravel().tolist())], object).reshape(raw.shape)
    else:
        try:
            is_packed = {"scale_factor", "add_offset", "_Unsigned"} & set(variable.attrs)
            text = (
                np.strings.mod("%.12g", unpacked(variable, raw)) if is_packed else raw.astype(str)
            )
        except ConversionError:  # The packing of a variable that is only carried along
            text = raw.astype(str)
        text = np.where((raw != raw) | declared_missing(variable, raw), "", text).astype(object)
    shape = [part.stop - part.start for part in place.values()]
    return np.broadcast_to(column.arrange(text, place, ""), shape).ravel().tolist()


def _has_decimal_commas(column: Variable) -> bool:
    """Whether it holds only numbers, and with those."""
    has_commas = False
    for cells in (column.read(i) for i in column.parts() if column.decimal_mark == ","):
        if np.isinf(numbers.parse(cells, ",")).any():
            return False
        has_commas = has_commas or "," in "".join(cells)
    return has_commas


def _kept(cells: list[str], mark: str, is_numeric: bool) -> list[str]:
    """As they were written, but that a column of numbers gets decimal points and no grouping."""
    if mark == "." and numbers.plainly(cells) is not None:
        return cells

    def kept(cell: str) -> str:
        if is_numeric:
            return numbers.canonical(cell, mark) or _as_text(cell)
        return cell.strip() if numbers.NUMBER.fullmatch(cell.strip()) else _as_text(cell)

    known = {cell: kept(cell) for cell in set(cells)}
    return [known[cell] for cell in cells]
