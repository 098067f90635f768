"""A text file as a table: its layout, and its cells, which wait in a temporary file."""

import bisect
import itertools
import marshal
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from ..errors import ConversionError
from ..identify.meanings import meaning_of
from ..identify.names import plain, split_units
from ..model import COMMENTS, Data, Variable, unique_keys
from . import numbers
from .asides import Asides
from .delimited import Table, read_delimited
from .in_memory import ROW
from .seabird import is_bottle_summary, is_seabird, read_bottle_summary, read_seabird
from .text import Lines
from .woce import is_woce, read_woce

_PART_BYTES, _CELL_BYTES = 2**24, 64  # Python takes that much for a cell, beside its characters.
_LAYOUTS = (
    (is_bottle_summary, read_bottle_summary),
    (is_seabird, read_seabird),
    (is_woce, read_woce),
)
_UNREAD = {
    r"^\*IOS HEADER": "an IOS Shell file",
    r"^\s*ODF_HEADER": "an Ocean Data Format file",
    r"^\*END\*\s+[0-9A-F]{12,}\s*$": "Sea-Bird's raw hexadecimal data",
    r"^\*NB PARAMETERS": "a MEDATLAS file",
    r"\A\s*EXPOCODE .*WHP-ID": "a WOCE file of the older fixed columns",
    r"\A\s*netcdf \S+ \{": "the CDL text of a NetCDF file",
    r"\A\s*<[?!a-zA-Z]": "XML or HTML",
    r'\A\s*(?:\[\s*)?\{\s*"': "JSON",
}


def read_table(
    lines: Lines, suffix: str, named: Collection[str], mark: str | None, spool: IO[bytes]
) -> Data:
    """`named` are column names that the user gave."""
    head = "".join(lines.head)
    for pattern, what in _UNREAD.items():
        if re.search(pattern, head, re.MULTILINE):
            raise ConversionError(f"this is {what}, a format that gibbs does not read; export CSV")
    reader = next((read for fits, read in _LAYOUTS if fits(lines.head)), None)
    if suffix == ".cnv" and not reader:
        raise ConversionError('the file has no Sea-Bird header: no line begins with "# name"')
    table = reader(lines) if reader else read_delimited(lines, named)
    cells = _Spool(table, spool)
    if not cells.edges[-1]:
        raise ConversionError("there are no rows of data after the header")
    names = list(table.names)
    # A trailing delimiter makes a last column with nothing in it.
    while len(names) > 1 and not names[-1] and not any(map(_has_text, cells.parts(len(names) - 1))):
        del names[-1]
    given = {plain(name) for name in named}
    inputs = [
        i
        for i, name in enumerate(names)
        if meaning_of(Variable(name, name, table.attributes[i]))
        or given & {plain(name), plain(split_units(name)[0])}
    ]
    doubts: list[str] = []
    parts = (part for i in inputs for part in cells.parts(i))
    mark = mark or numbers.decimal_mark(parts, table.expects_decimal_commas, doubts)
    shape, keys, edges = (cells.edges[-1],), unique_keys(names), cells.edges
    variables = [
        Variable(key, name, about, (ROW,), shape, _Column(cells, i), "cells", mark, edges=edges)
        for i, (key, name, about) in enumerate(zip(keys, names, table.attributes, strict=False))
    ]
    asides = table.asides or Asides(names, "")
    attrs = table.attrs | ({COMMENTS: "\n".join(asides.comments)} if asides.comments else {})
    return Data(variables, attrs, table.notes, True, doubts, min(asides.stations, default=0))


class _Spool:
    def __init__(self, table: Table, file: IO[bytes]) -> None:
        self._file, self.edges = file, [0]
        self._extents: list[list[tuple[int, int]]] = []
        while rows := list(_next_part(table.rows)):
            self.edges.append(self.edges[-1] + len(rows))
            columns = zip(*rows, strict=True)
            self._extents.append([(file.tell(), file.write(marshal.dumps(x))) for x in columns])

    def parts(self, column: int, first: int = 0, end: int | None = None) -> Iterator[list[str]]:
        for start, length in (extents[column] for extents in self._extents[first:end]):
            self._file.seek(start)
            yield marshal.loads(self._file.read(length))


def _has_text(cells: list[str]) -> bool:
    return bool("".join(cells).strip())


def _next_part(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    size = 0
    for row in rows:
        yield row
        if (size := size + _CELL_BYTES * len(row) + 4 * len("".join(row))) > _PART_BYTES:
            return


@dataclass
class _Column:
    spool: _Spool
    column: int

    def __getitem__(self, index: tuple[slice]) -> np.ndarray:
        start, stop, _ = index[0].indices((edges := self.spool.edges)[-1])
        first, end = bisect.bisect_right(edges, start) - 1, bisect.bisect_left(edges, stop)
        cells = itertools.chain.from_iterable(self.spool.parts(self.column, first, end))
        return np.array([*cells], object)[start - edges[first] : stop - edges[first]].copy()
