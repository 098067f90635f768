"""WOCE exchange files, CTD and bottle (CCHDO, WHP-Exchange format 1.2)."""

import itertools
import re
from collections.abc import Sequence

from ..errors import ConversionError
from ..model import HEADER
from .delimited import Table, header_attributes, table_from
from .text import Lines, check_column_count

_STAMP = re.compile(r'[\s"]*(?:CTD|BOTTLE)[ "]*(?:([,;\t])[^,;\t]*[,;\t" ]*)?', re.IGNORECASE)


def is_woce(lines: Sequence[str]) -> bool:
    is_stamped = bool(_STAMP.fullmatch(lines[0].rstrip(',;" \t\r\n')[:200]))
    return is_stamped and any("CTDPRS" in line.upper() for line in lines[:5000])


def read_woce(lines: Lines) -> Table:
    """A spreadsheet may have changed the delimiter, quoted the cells and padded the lines."""
    delimiter = next((c for c in lines.head[0] if c in ",;\t"), ",")

    def bare(line: str) -> str:
        return line.strip(f'{delimiter}" \r\n')

    ends = [i for i, x in enumerate(lines) if bare(x).upper().startswith("END_DATA")]
    if not ends:
        raise ConversionError("the exchange file has no END_DATA line: it is cut short")
    end, *others = ends
    if others or any(map(_STAMP.fullmatch, map(bare, itertools.islice(lines, end, None)))):
        raise ConversionError(f"a second cast follows END_DATA on line {end + 1}; split the file")
    head = [*map(bare, lines.head[:end])]
    start = next(
        (i for i, x in enumerate(head) if i and x[:1] not in ("", "#") and "=" not in x), None
    )
    if start is None:
        raise ConversionError("the exchange file has no line of column names")
    names = [name.strip(' "\r\n') for name in lines.head[start].split(delimiter)]
    check_column_count(len(names))
    table = table_from(itertools.islice(lines, end), start, delimiter, names)
    if "DEPTH" in names:
        table.attributes[names.index("DEPTH")]["long_name"] = "bottom depth"
    settings = [line for line in head[:start] if not line.startswith("#")]
    remarks = [*head[:start], *map(bare, itertools.islice(lines, end + 1, end + 5000))]
    table.attrs = header_attributes(settings) | {HEADER: "\n".join(filter(None, remarks))}
    return table
