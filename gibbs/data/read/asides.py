"""Lines among a table's rows that are not data: comments, and the start of a second table."""

import re
from collections.abc import Sequence

from ..errors import ConversionError
from ..identify.meanings import meaning_of
from ..identify.names import plain
from ..identify.units import is_any_unit
from ..model import Variable
from . import numbers
from .positions import position_in

COMMENT = re.compile(r"\s*(?:#|%|//)\s*")

_STATION = re.compile(r"\W*(?:station|stn|cast|profile)\b", re.IGNORECASE)
_NUMERIC_UNITS = frozenset({"1", "1e-3", "1E-3", "0.001"})
_MOST_CHARACTERS = 2**24


class Asides:
    def __init__(self, names: Sequence[str], delimiter: str) -> None:
        self._names, self._delimiter, self._length = names, delimiter, 0
        self.units = [""] * len(names)
        self.comments: list[str] = []
        self.stations: list[int] = []
        """The lines that may begin another station."""

    def is_comment(self, row: list[str], number: int, follows_data: bool) -> bool:
        """For a row that is not plainly data. A label such as #2 makes no comment of a row."""
        count, mark = sum(map(numbers.is_number, row[:200])), COMMENT.match(row[0])
        if follows_data and (mark or count < 3):
            self._look_for_a_header(row, number, count)
        if self._delimiter == " ":
            is_row = len(row) == len(self._names) and count > 1
        else:
            is_full = len(row) == len(self._names) and "".join(row[1:]).strip()
            is_row = bool(is_full or (len(row) <= len(self._names) and count > 1))
        if not mark or is_row:
            return False
        self.comments.append(self._delimiter.join(row).rstrip(self._delimiter))
        self._length += len(self.comments[-1])
        if self._length > _MOST_CHARACTERS:
            raise ConversionError(f"the comments pass the limit of {_MOST_CHARACTERS:,} characters")
        return True

    def _look_for_a_header(self, row: list[str], number: int, count: int) -> None:
        text, cells = self._delimiter.join(row)[:1000], [x for x in map(plain, row[:200]) if x]
        is_repeated = cells[1:] and cells == [*filter(None, map(plain, self._names))][: len(cells)]
        is_apart = COMMENT.match(text) or not any(row[2:])
        if is_repeated or position_in([text]) or (is_apart and _STATION.match(text)):
            self.stations.append(number)
        elif not count:
            is_header = len(roles_named(row[:200])) >= max(2, min(len(cells) / 2, 3))
            if is_header or (any(units := units_in(row)) and units != self.units):
                raise ConversionError(f"line {number} begins a second table; split the file there")


def roles_named(cells: Sequence[str]) -> set[str]:
    words = {cell.strip() for cell in cells if not numbers.is_number(cell)}
    return {m.kind.role for word in words if word and (m := meaning_of(Variable(word, word)))}


def units_in(row: Sequence[str]) -> list[str]:
    """Empty unless it is a row of units."""
    units = [cell.strip(" []()#") for cell in row]
    cells = [cell for cell in units if cell not in _NUMERIC_UNITS]
    has_unit = any(is_any_unit(cell) and not numbers.is_absent(cell) for cell in cells)
    is_units = (has_unit or set(cells) <= {"", "-"}) and not any(map(numbers.is_number, cells))
    return units if is_units else []
