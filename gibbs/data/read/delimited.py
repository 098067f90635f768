"""CSV and TSV as people save them: any delimiter, title rows, comments and a units row."""

import csv
import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import ConversionError
from ..identify.names import plain
from ..model import HEADER, REPORT
from . import numbers
from .asides import COMMENT, Asides, roles_named, units_in
from .positions import position_in
from .text import MOST_CHARACTERS_IN_A_LINE, Lines, check_column_count

_DELIMITERS = ",;\t| "
_MOST_LINES_ABOVE, _MOST_NUMERIC_ABOVE = 2000, 50
_LAST_LINE = "\ue000"  # An unclosed quotation would swallow it.
_STATION_COLUMN = re.compile(r"^(?:longitude|latitude|bot\. ?depth)|:METAVAR", re.IGNORECASE)


@dataclass
class Table:
    """`rows` can be read once, and adds to `notes` and `asides` as it is."""

    names: list[str]
    attributes: list[dict[str, Any]]
    rows: Iterator[list[str]]
    attrs: dict[str, Any] = field(default_factory=dict)
    expects_decimal_commas: bool = False
    notes: list[str] = field(default_factory=list)
    asides: Asides | None = None


def header_attributes(header: Sequence[str]) -> dict[str, Any]:
    text = "\n".join(line.rstrip() for line in header).strip()
    return position_in(header) | ({HEADER: text} if text else {})


def read_delimited(lines: Lines, named: Collection[str] = ()) -> Table:
    """`named` are column names that the user gave, which help to find the header."""
    head = lines.head
    # PANGAEA describes the data between /* and */.
    ends = (i + 1 for i, line in enumerate(head) if line.strip() == "*/")
    skipped = next(ends, 0) if head[0].startswith("/*") else 0
    start, delimiter, inputs = _find_header(head[skipped:], {plain(name) for name in named})
    start += skipped
    comment = COMMENT.match(head[start])
    names = _split(head[start], delimiter)
    if comment and names[0].strip() != comment[0].strip():  # "#" may also be a column's name
        names[0] = names[0][len(comment[0]) :]
    elif comment and delimiter == " ":
        del names[0]
    check_column_count(len(names))
    table = table_from(lines, start, delimiter, [name.strip() for name in names], inputs >= 2)
    table.attrs = header_attributes(head[:start])
    if [plain(name) for name in names[:2]] == ["cruise", "station"]:
        table.rows = _with_stations_repeated(table.rows, table.names)
    return table


def table_from(
    lines: Iterable[str], start: int, delimiter: str, names: list[str], is_sure: bool = True
) -> Table:
    """The table whose header, with these names, is line `start`, counted from 0."""
    asides = Asides(names, delimiter)
    rows = _rows(itertools.islice(lines, start + 1, None), start + 1, delimiter, len(names), asides)
    rows = rows if is_sure else _blaming_the_layout(rows)
    if (first := list(itertools.islice(rows, 1))) and (units := units_in(first[0])):
        first, asides.units = [], units
    attributes = [{"units": unit} if unit else {} for unit in asides.units]
    return Table(names, attributes, itertools.chain(first, rows), {}, delimiter == ";", [], asides)


def _blaming_the_layout(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    try:
        yield from rows
    except ConversionError:
        raise ConversionError(
            "no header line names the columns of a table, so this is a format or layout that "
            "gibbs does not read; save it as CSV"
        ) from None


def _with_stations_repeated(rows: Iterator[list[str]], names: list[str]) -> Iterator[list[str]]:
    """ODV gives what belongs to a station on its first row only."""
    marked = [i for i, name in enumerate(names) if _STATION_COLUMN.search(name)]
    before_data = range(min(max(marked, default=0), 6) + 1)
    shared, station = sorted({*before_data, *marked}), [""] * len(names)
    for row in rows:
        if all(row[i].strip() in ("", station[i].strip()) for i in before_data):
            for i in shared:
                row[i] = row[i] if row[i].strip() else station[i]
        station = row
        yield row


def _split(line: str, delimiter: str) -> list[str]:
    csv.field_size_limit(max(csv.field_size_limit(), MOST_CHARACTERS_IN_A_LINE))
    line = line.strip(" \r\n")
    if delimiter == " " and '"' not in line:  # A unit in brackets goes with the word before it.
        if re.search(r"[)\]] - \w", line):
            return line.split(" - ")
        return re.findall(r"\S+(?: *(?:\([^()]{0,40}\)|\[[^][]{0,40}\]))?", line)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _find_header(lines: Sequence[str], named: Collection[str]) -> tuple[int, str, int]:
    """The line and the delimiter that name the most inputs before the numbers; and how many."""
    best, found = (-1, False, -1, False, -1), (0, ",")
    numeric_lines, is_enough = 0, False
    for index, line in enumerate(lines[:_MOST_LINES_ABOVE]):
        is_comment = bool(COMMENT.match(line))
        splits = {d: _split(line, d) for d in _DELIMITERS if d in line.strip() or d == ","}
        is_data = any(sum(map(numbers.is_number, cells[:200])) >= 3 for cells in splits.values())
        numeric_lines += is_data and not is_comment
        if is_data and not is_comment and (is_enough or numeric_lines > _MOST_NUMERIC_ABOVE):
            break
        for delimiter, cells in splits.items():
            check_column_count(0 if delimiter == " " else len(cells))
            if not line.strip() or (delimiter == " " and len(splits) > 2 - ("," in line)):
                continue
            words = [cell.strip() for cell in cells if cell.strip() and not numbers.is_number(cell)]
            if REPORT in words:  # Our own output, whose next line holds a whole header
                return index, delimiter, 3
            roles = roles_named(words)
            count = len(roles) + len({plain(word) for word in words}.intersection(named))
            score = (min(count, 3), not is_comment, count, delimiter != " ", len(words))
            if score > best:
                best, found = score, (index, delimiter)
                # A position alone may head a small table above the table.
                is_enough = count >= 2 and roles != {"longitude", "latitude"}
    return *found, best[0]


def _rows(
    lines: Iterable[str], start: int, delimiter: str, width: int, asides: Asides
) -> Iterator[list[str]]:
    body = (line.replace("\t", " ").strip() for line in lines) if delimiter == " " else lines
    reader = csv.reader(
        itertools.chain(body, [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True
    )
    number, last, probe = start + 1, 0, width - 1  # `probe` is a late column that holds numbers.
    try:
        for row in reader:
            if row == [_LAST_LINE]:
                asides.stations = [line for line in asides.stations if line < last]
                return
            if len(row) == width and row[probe][-1:].isdigit() and not row[probe][0].isalpha():
                last = number
                yield row
            elif "".join(row).strip() and not asides.is_comment(row, number, last > 0):
                row = row if len(row) == width else _fitted(row, width, delimiter, number)
                if len(numeric := [i for i, x in enumerate(row) if numbers.is_number(x)]) > 1:
                    last, probe = number, numeric[-1]
                yield row
            previous, number = number, start + reader.line_num + 1
    except csv.Error:
        previous = number
    raise ConversionError(f"the quotation that opens on line {previous} is never closed")


def _fitted(row: list[str], width: int, delimiter: str, number: int) -> list[str]:
    # Between spaces, nothing shows which cell of a short row is the one left out.
    is_short = delimiter == " " and len(row) < width and any(map(numbers.is_number, row))
    if is_short or "".join(row[width:]).strip():
        remedy = f"a cell that holds {delimiter!r} must be in quotation marks"
        remedy = "save the table with commas or tabs" if delimiter == " " else remedy
        raise ConversionError(
            f"line {number} has {len(row)} fields, but the header names {width}; {remedy}"
        )
    return row[:width] + [""] * (width - len(row))
