"""Numbers in text cells, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .positions import degrees

NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)

_LOOKALIKES = {0x2212: "-", **{code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}}
_ABSENT = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--"})
_EITHER_MARK = re.compile(r"[+-]?[\d.,]*\d[.,]?(?:[eE][+-]?\d+)?")
_UNUSUAL = re.compile(r"[^0-9.eE+-]")
_PATTERN = str.maketrans("23456789", "1" * 8)
_MOST_EXAMPLES = 200_000
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[,'\s]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[.'\s]\d{3})+(?:,\d*)?"),
}


def _tidy(cell: str) -> str:
    return cell.translate(_LOOKALIKES).strip()


def is_number(cell: str) -> bool:
    return bool(_EITHER_MARK.fullmatch(_tidy(cell)))


def canonical(cell: str, mark: str) -> str | None:
    """The number in a cell, digit for digit, with a decimal point; None if it holds none."""
    if mark == "." and NUMBER.fullmatch(cell):
        return cell
    text = _tidy(cell)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^\d+\-{mark}]", "", text)
    text = text.replace(mark, ".")
    return text if NUMBER.fullmatch(text) else None


def is_absent(cell: str) -> bool:
    return cell.strip().lower() in _ABSENT


def plainly(cells: Sequence[str]) -> np.ndarray | None:
    """The numbers, if every cell is one as a program writes it: the quick and usual case."""
    if _UNUSUAL.search("".join(cells)):
        return None
    try:
        return np.array([*map(float, cells)], np.float64)
    except ValueError:
        return None


def parse(cells: Any, mark: str = ".", hemispheres: str = "") -> np.ndarray:
    """NaN for a cell that says it has no value, and infinity for any other that is no number.

    With `hemispheres`, the letters for + and -, a cell may hold degrees and minutes.
    """
    if mark == "." and (numbers := plainly(cells)) is not None:
        return numbers

    def number(cell: str) -> float:
        angle = degrees(cell, hemispheres) if hemispheres and not is_number(cell) else None
        if angle is not None:
            return angle
        return float(canonical(cell, mark) or ("nan" if is_absent(cell) else "inf"))

    known = {cell: number(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], np.float64)


def decimal_mark(parts: Iterable[Sequence[str]], expects_commas: bool, doubts: list[str]) -> str:
    """The decimal mark of these cells. It is in doubt where one could separate thousands."""
    examples: dict[str, str] = {}  # one cell of each pattern of digits
    for cells in parts:
        if len(examples) < _MOST_EXAMPLES:
            patterns = "\0".join(cells).translate(_PATTERN).split("\0")
            found = dict(zip(patterns, cells, strict=False))
            examples = {x: cell for x, cell in found.items() if len(x) < 100} | examples
    with_comma = [c for c in examples.values() if "," in c and is_number(c)]
    if not with_comma:
        return "."
    with_point = [c for c in examples.values() if "." in c and is_number(c)]

    def could_group(cells: Sequence[str], mark: str) -> bool:
        return all(_GROUPED[mark].fullmatch(_tidy(cell)) for cell in cells)

    for mark, with_other in ((".", with_comma), (",", with_point)):
        if could_group(with_other, mark) and any(mark in cell for cell in with_other):
            return mark  # A number such as 1,500.5 settles it.
    if not with_point and (expects_commas or not could_group(with_comma, ".")):
        return ","
    beside = f" beside {with_point[0].strip()!r}" if with_point else ""
    doubts.append(
        f"the comma in {with_comma[0].strip()!r}{beside} could mark decimals or thousands; "
        "say which is the decimal mark with --decimal point or --decimal comma"
    )
    return "." if with_point else ","
