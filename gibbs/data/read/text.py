"""A text file as lines."""

import itertools
from collections.abc import Iterator
from pathlib import Path

from charset_normalizer import from_bytes

from ..errors import ConversionError

MOST_BYTES = 2**30
MOST_CHARACTERS_IN_A_LINE = 1_000_000
MOST_COLUMNS = 10_000

_LINE_LIMIT = f"limit of {MOST_CHARACTERS_IN_A_LINE:,} characters"
_PIECE = 2**20
_HEAD_LINES, _HEAD_CHARACTERS = 5000, 2**23
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]


class Lines:
    """The lines with their ends, read anew by each loop. `head` keeps the first of them."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        if path.stat().st_size > MOST_BYTES:
            raise ConversionError(
                f"a text file may have at most {MOST_BYTES:,} bytes; split it, or use NetCDF"
            )
        self._path, self._encoding = path, encoding or _encoding_of(path)
        self.head: list[str] = []
        length = 0
        for line in self:
            self.head.append(line)
            if len(self.head) == _HEAD_LINES or (length := length + len(line)) > _HEAD_CHARACTERS:
                break
        if not any(line.strip() for line in self.head):
            raise ConversionError("the file is empty")

    def __iter__(self) -> Iterator[str]:
        try:
            with self._path.open(encoding=self._encoding, newline="") as file:
                for number in itertools.count(1):
                    line = file.readline(MOST_CHARACTERS_IN_A_LINE + 1)
                    if len(line) > MOST_CHARACTERS_IN_A_LINE:
                        raise ConversionError(f"line {number} is past the {_LINE_LIMIT}")
                    if not (line := line.rstrip("\x1a\0")):
                        return
                    yield line.lstrip("\ufeff") if number == 1 else line
        except LookupError:
            raise ConversionError(f"{self._encoding!r} is not a text encoding") from None
        except UnicodeError:
            remedy = "name the right one with --encoding"
            raise ConversionError(f"the text is not all {self._encoding}; {remedy}") from None


def check_column_count(count: int) -> None:
    if count > MOST_COLUMNS:
        raise ConversionError(f"{count:,} columns are more than the limit of {MOST_COLUMNS:,}")


def _encoding_of(path: Path) -> str:
    """The file may be too large for memory, so the library sees a piece that is not all ASCII."""
    with path.open("rb") as file:
        piece = file.read(_PIECE)
        while piece.isascii() and (following := file.read(_PIECE)):
            piece = following if not following.isascii() else piece
        while not piece[-1:].isascii() and len(piece) < 2 * _PIECE and (rest := file.read(4)):
            piece += rest  # so as not to end within a character
    found = from_bytes(piece, cp_isolation=_ENCODINGS, threshold=1, preemptive_behaviour=False)
    # Its best guess may be another reading of good UTF-8, as for a minus sign among digits.
    if not (best := min(found, key=lambda match: match.encoding != "utf_8", default=None)):
        raise ConversionError(
            "the file is binary, not a text table: save a workbook as CSV, or unpack an archive; "
            "if it is text, give its --encoding"
        )
    return best.encoding
