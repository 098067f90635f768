"""Sea-Bird's .cnv and .btl files, as SBE Data Processing writes them in ASCII."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import ConversionError
from ..identify.names import split_units
from . import numbers
from .delimited import Table, header_attributes
from .text import Lines, check_column_count

_WIDTH = 11
_NAME = re.compile(r"#\s*name\s+\d+\s*=\s*(.+?):\s*(.*)", re.IGNORECASE)
_SETTING = re.compile(r"#\s*(\w+)\s*=\s*(\S+)")
_BOTTLE_HEADING = re.compile(r"(\s*(?:(?:Bottle|Btl_\w+)\s+)+)Date")
_BOTTLE_ROW = re.compile(r"(.*?)([A-Z][a-z]{2} +\d+ +\d{4})(.*?) ?\(avg\)\s*")


def _has_header(head: Sequence[str]) -> bool:
    return next(line for line in head if line.strip()).lstrip().startswith(("*", "#"))


def is_seabird(head: Sequence[str]) -> bool:
    return _has_header(head) and any(_NAME.match(line.strip()) for line in head)


def is_bottle_summary(head: Sequence[str]) -> bool:
    return any(map(_BOTTLE_HEADING.match, head)) and any("(avg)" in line for line in head)


def read_seabird(lines: Lines) -> Table:
    end = next((i for i, line in enumerate(lines) if line.strip().upper() == "*END*"), None)
    if end is None:
        is_cut = "sea-bird" in lines.head[0].lower()
        cause = "the file is cut short" if is_cut else "it is in a format that gibbs does not read"
        raise ConversionError(f"the Sea-Bird header has no *END* line: {cause}")
    header = [line.strip() for line in itertools.islice(lines, end)]
    settings = {found[1].lower(): found[2] for line in header if (found := _SETTING.match(line))}
    if settings.get("file_type", "ascii").lower() != "ascii":
        raise ConversionError(
            "this .cnv file is binary; convert it to ASCII with Sea-Bird's Translate"
        )
    described = [found.groups() for line in header if (found := _NAME.match(line))]
    check_column_count(len(described))
    names = [name.strip() for name, _ in described]
    bad_flag = settings.get("bad_flag", "-9.990e-29")
    missing = {"missing_value": numbers.parse([bad_flag])[0]}
    # In the flag column, that value is Loop Edit's mark on a scan.
    attributes = [_attributes(x) | ({} if name == "flag" else missing) for name, x in described]
    notes: list[str] = []

    def rows() -> Iterator[list[str]]:
        lengths: Counter[int] = Counter()
        length, is_ended, announced = 0, True, settings.get("nvalues", "")
        for number, line in itertools.islice(enumerate(lines, start=1), end + 1, None):
            if line.startswith("* Sea-Bird") or line.strip() == "*END*":
                raise ConversionError(f"line {number} belongs to a second cast; split the file")
            if line.strip():
                lengths[length := len(line.rstrip())] += 1
                is_ended = line.endswith(("\n", "\r"))
                yield _fields(line.rstrip(), len(names), number)
        is_short = announced.isdecimal() and int(announced[:18]) > lengths.total()
        said = f"the header announces {announced} rows, but there are {lengths.total()}"
        is_narrow = lengths[length] == 1 and (length < max(lengths) or length % _WIDTH)
        if is_narrow and (is_short or (not is_ended and len(lengths) == 2)):
            raise ConversionError("the file is cut off in its last row" + f": {said}" * is_short)
        notes.extend([said] * is_short)

    return Table(
        names, _superseding(names, attributes), rows(), header_attributes(header), notes=notes
    )


def read_bottle_summary(lines: Lines) -> Table:
    """One row for each bottle: its time and its averages."""
    start, heading = next((i, x) for i, x in enumerate(map(_BOTTLE_HEADING.match, lines.head)) if x)
    rest = lines.head[start][heading.end() :].rstrip()
    measured = rest.split()
    if any(len(name) > _WIDTH for name in measured):
        measured = [rest[i : i + _WIDTH].strip() for i in range(0, len(rest), _WIDTH)]
    leading = heading[1].split()
    names = [*leading, "Date", "Time", *measured]

    def rows() -> Iterator[list[str]]:
        numbered = itertools.islice(
            enumerate(itertools.chain(lines, [""]), start=1), start + 1, None
        )
        for (number, line), (_, following) in itertools.pairwise(numbered):
            if found := _BOTTLE_ROW.fullmatch(line):
                time = re.search(r"\d\d:\d\d:\d\d", following)
                bottle = (found[1].split() + [""] * len(leading))[: len(leading)]
                yield [
                    *bottle,
                    found[2],
                    time[0] if time else "",
                    *_fields(found[3], len(measured), number),
                ]
            elif "(avg)" in line:
                raise ConversionError(f"line {number} is not laid out as a bottle summary's are")

    attributes = _superseding(names, [{} for _ in names])
    notes = ["only each bottle's averages are carried over, not its other statistics"]
    return Table(names, attributes, rows(), header_attributes(lines.head[:start]), notes=notes)


def _superseding(names: list[str], attributes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Derive appends its results to those of Data Conversion."""
    pairs = enumerate(zip(names, attributes, strict=True))
    return [
        attrs | {"superseded": 1} if name in names[i + 1 :] else attrs for i, (name, attrs) in pairs
    ]


def _attributes(description: str) -> dict[str, Any]:
    """From "Depth [salt water, m], lat = 51.57" and the like."""
    long_name, units = split_units(description[: description.rfind("]") + 1] or description)
    return {"long_name": long_name, "units": re.sub(r"^(?:salt|fresh) water,\s*", "", units)}


def _fields(line: str, count: int, number: int) -> list[str]:
    """Fields are 11 characters wide, and a full one touches the one before."""
    fields = line.split()
    if (
        len(fields) != count
        and (count - 1) * _WIDTH < len(line) <= count * _WIDTH
        and not len(line) % _WIDTH
    ):
        fields = [line[i : i + _WIDTH].strip() for i in range(0, count * _WIDTH, _WIDTH)]
    if len(fields) != count:
        raise ConversionError(
            f"line {number} has {len(fields)} fields, but the header names {count}"
        )
    return fields
