"""Positions as people write them: in degrees and minutes, and in the lines above a table."""

import itertools
import re
from collections.abc import Sequence

_PART = r"(\d+(?:\.\d*)?)"
_DEGREES = re.compile(
    rf"([NSEW])?\s*([+-]?){_PART}(?:(?:[\s°º:;_-]|DEG)+{_PART})?(?:(?:[\s'′’:;_-]|MIN)+{_PART})?"
    r"(?:[\s°º'′’\"″;]|DEG|MIN|SEC)*([NSEW])?(?:ORTH|OUTH|AST|EST)?"
)
_COORDINATES = {"longitude": ("lon(?:g|gitude)?", "EW"), "latitude": ("lat(?:itude)?", "NS")}
# In order of trust; the last is for a line that gives several things.
_BEFORE = (
    r"^\W*NMEA\s+",
    r"^\W*(?:start(?:ing)?|initial|begin)[\s_]*",
    r"^\W*(?:station|gps|cast)?[\s_]*",
    r"[\s*,;]",
)
_AFTER = r"(?:[\s_]*(?:start|begin))?\s*(?:[(\[](.{0,30}?)[)\]])?\"?\s*[=:,;\t][\s\"]*"
_NEXT = re.compile(r"\s+\*\s|[\s,;]+lon|[\s,;]+lat|,\s|\t", re.IGNORECASE)


def degrees(text: str, hemispheres: str, needs_side: bool = False) -> float | None:
    """Signed degrees; `hemispheres` are the letters for + and -.

    With `needs_side`, degrees and minutes with neither a letter nor a sign are in doubt.
    """
    parts = _DEGREES.fullmatch(text.strip().upper().replace(",", ".")[:60])
    if not parts:
        return None
    before, sign, whole, minutes, seconds, after = parts.groups()
    side = before or after
    if side and (side not in hemispheres or sign == "-"):
        return None
    if minutes and (float(whole) % 1 or (needs_side and not (side or sign))):
        return None
    if max(float(minutes or 0), float(seconds or 0)) >= 60 or (seconds and not minutes):
        return None
    size = float(whole) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if sign == "-" or side == hemispheres[1] else size


def position_in(header: Sequence[str]) -> dict[str, float]:
    """The longitude and latitude, as far as the header leaves no doubt of them."""
    found: dict[str, float] = {}
    lines = [line.strip()[:1000] for line in header]
    for above, below in itertools.pairwise(lines[:]):  # Names in one line, and values in the next
        gap = r"\s*[,;\t]\s*" if re.search("[,;\t]", below) else r"\s+(?![(\[])"
        names, cells = (re.split(gap, x.strip("#%*/ ")) for x in (above.rpartition(": ")[2], below))
        if len(names) == len(cells) > 1 and not re.search("lat|lon", below, re.IGNORECASE):
            lines += [f"{name} = {x}" for name, x in zip(names, cells, strict=True)]
    for key, (name, hemispheres) in _COORDINATES.items():
        for before in _BEFORE:
            pattern = re.compile(f"{before}{name}{_AFTER}(.+)", re.IGNORECASE)
            values = {_value(x[1], x[2], hemispheres) for x in map(pattern.search, lines) if x}
            known = [x for x in values if x is not None]
            if len(known) == 1:
                found[key] = known[0]
            if known:
                break
    return {} if set(found.values()) == {0} else found  # 0, 0 is no fix


def _value(unit: str | None, text: str, hemispheres: str) -> float | None:
    text = _NEXT.split(text)[0].strip(' ,;"')
    side = re.fullmatch(r"(?:deg\w*|°)?[\s_]*([NSEW])(?:orth|outh|ast|est|\+)?", unit or "", re.I)
    if side and not re.search("[NSEW-]", text.upper()):
        text += side[1]
    elif side and side[1].upper() == hemispheres[1] and text.startswith("-"):
        return None
    return degrees(text, hemispheres, needs_side=True)
