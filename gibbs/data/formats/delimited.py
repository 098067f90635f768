"""CSV and TSV as people save them: any delimiter, title rows, comments and a units row."""

import csv
import json
import re
from collections.abc import Collection, Iterator, Sequence

from .. import numbers
from ..errors import ConversionError
from ..report import RECORD
from ..table import Table, named_variables
from ..units import is_any_unit
from ..vocabulary import Variable, meaning_of, plain
from .csv_output import UNITS_PREFIX
from .text import MOST_CHARACTERS_IN_A_LINE, check_column_count

_DELIMITERS = ",;\t| "
_MOST_LINES_ABOVE, _MOST_NUMERIC_ABOVE = 2000, 50
_COMMENT = re.compile(r"\s*(?:#|%|//)\s*")
_LAST_LINE = "\ue000"  # An unclosed quotation would swallow it.
_NUMERIC_UNITS = frozenset({"1", "1e-3", "1E-3", "0.001"})


def read_delimited(lines: Sequence[str], named: Collection[str] = ()) -> Table:
    """`named` are column names that the user gave, which help to find the header."""
    start, delimiter = _find_header(lines, {plain(name) for name in named})
    comment = _COMMENT.match(lines[start])
    names = _split(lines[start], delimiter)
    if comment and names[0].strip() != comment[0].strip():  # "#" may also be a column's name
        names[0] = names[0][len(comment[0]) :]
    elif comment and delimiter == " ":
        del names[0]
    check_column_count(len(names))
    return table_from(lines, start, delimiter, [name.strip() for name in names])


def table_from(lines: Sequence[str], start: int, delimiter: str, names: list[str]) -> Table:
    """The table whose header, with these names, is `lines[start]`."""
    rows = list(_rows(lines, start + 1, delimiter, len(names)))
    units = (
        [cell.strip(" []()") for cell in rows.pop(0)] if rows and _is_units_row(rows[0]) else None
    )
    if not rows:
        raise ConversionError(f"there are no rows of data after the header on line {start + 1}")
    columns: list[Sequence[str]] = list(zip(*rows, strict=True))
    if RECORD in names and not units:
        units = _recorded_units(columns[names.index(RECORD)], names)
    units = units or [""] * len(names)
    while (
        len(names) > 1 and not names[-1] and not "".join(columns[-1]).strip()
    ):  # a trailing delimiter
        del names[-1], columns[-1], units[-1]
    variables = named_variables(names, ({"units": unit} if unit else {} for unit in units))
    return Table(
        variables, columns, "".join(lines[:start]).strip(), expects_decimal_commas=delimiter == ";"
    )


def _split(line: str, delimiter: str) -> list[str]:
    csv.field_size_limit(max(csv.field_size_limit(), MOST_CHARACTERS_IN_A_LINE))
    return next(csv.reader([line.strip(" \r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _find_header(lines: Sequence[str], named: Collection[str]) -> tuple[int, str]:
    """The line, and the delimiter, that name the most inputs before the numbers begin."""
    best, found = (-1, False, -1, False, -1), (0, ",")
    numeric_lines = 0
    for index, line in enumerate(lines[:_MOST_LINES_ABOVE]):
        is_comment = bool(_COMMENT.match(line))
        splits = {d: _split(line, d) for d in _DELIMITERS if d in line.strip() or d == ","}
        is_data = any(sum(map(numbers.is_number, cells[:200])) >= 3 for cells in splits.values())
        numeric_lines += is_data and not is_comment
        if is_data and not is_comment and (best[0] >= 2 or numeric_lines > _MOST_NUMERIC_ABOVE):
            break
        for delimiter, cells in splits.items():
            check_column_count(0 if delimiter == " " else len(cells))
            if not line.strip() or (delimiter == " " and len(splits) > 2 - ("," in line)):
                continue
            words = [cell.strip() for cell in cells if cell.strip() and not numbers.is_number(cell)]
            roles = {m.kind.role for word in set(words) if (m := meaning_of(Variable(word, word)))}
            count = len(roles) + len({plain(word) for word in words}.intersection(named))
            score = (min(count, 3), not is_comment, count, delimiter != " ", len(words))
            if score > best:
                best, found = score, (index, delimiter)
    return found


def _rows(lines: Sequence[str], start: int, delimiter: str, width: int) -> Iterator[list[str]]:
    body = [line.strip() for line in lines[start:]] if delimiter == " " else lines[start:]
    reader = csv.reader([*body, _LAST_LINE], delimiter=delimiter, skipinitialspace=True)
    number = start + 1
    try:
        for row in reader:
            if row == [_LAST_LINE]:
                return
            is_comment = bool(row) and len(row) != width and _COMMENT.match(row[0])
            if not is_comment and "".join(row).strip():
                if "".join(row[width:]).strip():
                    raise ConversionError(
                        f"line {number} has {len(row)} fields, but the header names {width}; "
                        f"a cell that holds {delimiter!r} must be in quotation marks"
                    )
                yield row[:width] + [""] * (width - len(row))
            previous, number = number, start + reader.line_num + 1
    except csv.Error:
        previous = number
    raise ConversionError(f"the quotation that opens on line {previous} is never closed")


def _is_units_row(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip() not in _NUMERIC_UNITS]
    has_unit = any(is_any_unit(cell) and not numbers.is_absent(cell) for cell in cells)
    return (has_unit or set(cells) <= {"", "-"}) and not any(map(numbers.is_number, cells))


def _recorded_units(record: Sequence[str], names: Sequence[str]) -> list[str] | None:
    """Our own CSV files keep their units in the record of the conversion."""
    try:
        units = json.loads("".join(record).rpartition(UNITS_PREFIX)[2])
        return [str(units.get(name, "")) for name in names]
    except (ValueError, AttributeError):
        return None
