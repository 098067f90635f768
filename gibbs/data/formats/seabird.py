"""Sea-Bird .cnv files, as SBE Data Processing writes them in ASCII."""

import re
from collections.abc import Sequence
from typing import Any

from .. import numbers
from ..errors import ConversionError
from ..table import Table, named_variables
from ..vocabulary import split_units
from .text import check_column_count

_WIDTH = 11
_NAME = re.compile(r"#\s*name\s+\d+\s*=\s*(.+?):\s*(.*)", re.IGNORECASE)
_SETTING = re.compile(r"#\s*(\w+)\s*=\s*(\S+)")
_DEGREES = re.compile(
    r"([NSEW])?\s*([+-]?\d+(?:\.\d*)?)(?:[\s°:]+(\d+(?:\.\d*)?))?(?:[\s':]+(\d+(?:\.\d*)?))?[\s°'\"]*([NSEW])?"
)


def is_seabird(lines: Sequence[str]) -> bool:
    first = next(line for line in lines if line.strip())
    return first.lstrip().startswith(("*", "#")) and any(
        _NAME.match(line.strip()) for line in lines[:5000]
    )


def read_seabird(lines: Sequence[str]) -> Table:
    end = next((i for i, line in enumerate(lines) if line.strip().upper() == "*END*"), None)
    if end is None:
        raise ConversionError("the Sea-Bird header has no *END* line: the file is cut short")
    header = [line.strip() for line in lines[:end]]
    settings = {found[1].lower(): found[2] for line in header if (found := _SETTING.match(line))}
    if settings.get("file_type", "ascii").lower() != "ascii":
        raise ConversionError(
            "this .cnv file is binary; convert it to ASCII with Sea-Bird's Translate"
        )
    described = [found.groups() for line in header if (found := _NAME.match(line))]
    check_column_count(len(described))
    names = [name.strip() for name, _ in described]
    numbered = enumerate(lines[end + 1 :], start=end + 2)
    rows = [_fields(line.rstrip(), len(names), number) for number, line in numbered if line.strip()]
    if not rows:
        raise ConversionError("there are no rows of data after the header")
    columns: list[Sequence[str]] = list(zip(*rows, strict=True))
    bad_flag = numbers.parse([settings.get("bad_flag", "-9.990e-29")])[0]
    attributes = [
        _attributes(description) | {"missing_value": bad_flag} for _, description in described
    ]
    notes = []
    for i, (name, attrs) in enumerate(zip(names, attributes, strict=True)):
        if name in names[i + 1 :]:  # Derive appends its results to those of Data Conversion.
            attrs["superseded"] = 1
        # Loop Edit marks scans by how the instrument moved, not by their values.
        if name == "flag" and (marked := (numbers.parse(columns[i]) == bad_flag).sum()):
            notes.append(f"the flag column marks {marked} scans; they are treated like the rest")
    if settings.get("nvalues", str(len(rows))) != str(len(rows)):
        notes.append(f"the header announces {settings['nvalues']} rows, but there are {len(rows)}")
    position = (
        _coordinate(header, "lon(?:g|gitude)?", "EW"),
        _coordinate(header, "lat(?:itude)?", "NS"),
    )
    return Table(
        named_variables(names, attributes), columns, "\n".join(header), position, notes=notes
    )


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


def _coordinate(header: Sequence[str], name: str, hemispheres: str) -> float | None:
    """From the navigation feed, or else from the operator's lines if they leave no doubt."""
    for prefix in (r"\*\s*NMEA\s+", r"\*+\s*"):
        pattern = re.compile(rf"{prefix}{name}\s*[=:]\s*(.+)", re.IGNORECASE)
        texts = {found[1].upper() for line in header if (found := pattern.fullmatch(line))}
        if len(texts) == 1 and (parts := _DEGREES.fullmatch(texts.pop())):
            before, degrees, minutes, seconds, after = parts.groups()
            side, is_negative = before or after, degrees.startswith("-")
            is_clear = (
                (side in hemispheres and not is_negative) if side else (is_negative or not minutes)
            )
            if is_clear and float(minutes or 0) < 60:
                size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
                return -size if is_negative or side == hemispheres[1] else size
    return None
