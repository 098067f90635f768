"""A text file as lines, in whatever encoding it was saved."""

import codecs
import io
import re
from pathlib import Path

from ..errors import ConversionError

MOST_BYTES = 2**30
MOST_CHARACTERS_IN_A_LINE = 1_000_000
MOST_COLUMNS = 10_000

_HEAD = 65536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_lines(path: Path, encoding: str | None) -> tuple[list[str], list[str]]:
    """The lines, with their ends, and notes on how they were decoded."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
        guessed = encoding or _marked_encoding(head)
        _refuse_binary(head, guessed)
        if path.stat().st_size > MOST_BYTES:
            raise ConversionError(
                f"a text file may have at most {MOST_BYTES:,} bytes; split it, or use NetCDF"
            )
        content = head + file.read()
    text, notes = _decode(content, guessed)
    lines = io.StringIO(text.lstrip("\ufeff").rstrip("\x1a\0"), newline="").readlines()
    for number, line in enumerate(lines, start=1):
        if len(line) > MOST_CHARACTERS_IN_A_LINE:
            raise ConversionError(
                f"line {number} is past the limit of {MOST_CHARACTERS_IN_A_LINE:,} characters"
            )
    if not any(line.strip() for line in lines):
        raise ConversionError("the file is empty")
    return lines, notes


def check_column_count(count: int) -> None:
    if count > MOST_COLUMNS:
        raise ConversionError(
            f"there are {count:,} columns, more than the limit of {MOST_COLUMNS:,}"
        )


def _marked_encoding(head: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
        return marked
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) > 0:
            return name
    return None


def _refuse_binary(head: bytes, encoding: str | None) -> None:
    for signature, what in _SIGNATURES.items():
        if head.startswith(signature):
            raise ConversionError(f"the file is not text: it is {what}")
    try:
        text = head.decode(encoding or "latin-1", "replace")
    except LookupError:
        raise ConversionError(f"{encoding!r} is not a text encoding") from None
    if len(_CONTROLS.findall(text)) > max(len(text) // 200, 1):
        raise ConversionError("the file is binary, not a text table")


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    try:
        return content.decode(encoding or "utf-8"), []
    except UnicodeDecodeError as error:
        if encoding:
            raise ConversionError(
                f"byte {error.start} is not valid {encoding}; name the right one with --encoding"
            ) from None
    note = "not UTF-8, so read as Latin-1 (Windows-1252); --encoding names another"
    try:
        return content.decode("cp1252"), [note]
    except UnicodeDecodeError:
        return content.decode("latin-1"), [note]
