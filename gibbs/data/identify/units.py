"""The unit of an input, with what oceanographers add to it: a scale, a zero, a direction."""

import re
from typing import NamedTuple

import numpy as np

from ...engine.calling.spellings import Conversion, conversion, spelled, squeezed, usual_units
from ...properties.constants import NORMAL_PRESSURE, PA_PER_DBAR
from ...salinity.practical import STANDARD_CONDUCTIVITY
from ...temperature_scales import t90_from_t68
from .kinds import SALINITIES, Kind, Role

ATMOSPHERE = NORMAL_PRESSURE / PA_PER_DBAR
IPTS68, ITS90 = r"(?:i?p?ts|\bt)[ -]*(?:19)?68", r"(?:i?p?ts|\bt)[ -]*(?:19)?90"
ABSOLUTE = r"absolute|total|psia"
LEVEL = r"(?<![\d.])(\d+(?:\.\d+)?) ?(?:dbar|db|decibars?)\b"
COMPENSATED = r"\b2[05] ?(?:°|deg\w*)? ?c\b|specific|compensat|normali[sz]|\bsp ?cond|@ ?25"

_UNSTATED = re.compile(r"|unknown|n/?a|\?|nounits?|(?:un|not)(?:specified|defined)")
_REMARK = re.compile(r"[=\]]|\s\(|[\s,;@]+(?:at|ref\w*|rel\w*|wrt|abs\w*|gauge|\d+ ?°?C)\b.*")
_SIDES = {Kind.LONGITUDE: ("east", "west"), Kind.LATITUDE: ("north", "south")}


class Unit(NamedTuple):
    size: Conversion
    is_ipts68: bool = False
    is_absolute: bool = False
    """Whether a pressure is counted from a vacuum."""
    reference: float | None = None
    """The sea pressure that a potential temperature is referred to, in dbar."""

    def __str__(self) -> str:
        at = "" if self.reference is None else f" at {self.reference:g} dbar"
        return self.size.name + " IPTS-68" * self.is_ipts68 + ", absolute" * self.is_absolute + at

    def converted(self, x: np.ndarray) -> np.ndarray:
        x = x * self.size.scale + (self.size.offset - ATMOSPHERE * self.is_absolute)
        return t90_from_t68(x) if self.is_ipts68 else x


def is_unstated(text: str) -> bool:
    return bool(_UNSTATED.fullmatch(squeezed(text)))


def parse_unit(text: str, kind: Kind, is_usual: bool = False) -> Conversion | None:
    """None if it is no unit of this kind; or, with `is_usual`, not one of the usual spellings."""
    bare = _REMARK.split(text)[0].strip()
    if found := _usual(text, kind) or (not is_usual and _usual(bare, kind)):
        return found
    has_more = kind is Kind.CONDUCTIVITY or kind.role is Role.PRESSURE
    return conversion(bare, kind.unit) if has_more and not is_usual else None


def _usual(text: str, kind: Kind) -> Conversion | None:
    word, unit = squeezed(text), kind.unit
    if kind.role is Role.TEMPERATURE and word:
        text = re.sub(r"(?:i?p?ts|t)(?:19)?(?:68|90)|^deg$", "", word) or unit
    elif kind in SALINITIES:  # Models and manuals swap these labels, so only their size counts.
        if spelled(text, "g/kg") == "kg/kg":
            return conversion("kg/kg", "g/kg")
        return Conversion(unit) if spelled(text, "g/kg") or spelled(text, "psu") else None
    elif kind is Kind.CONDUCTIVITY and word in ("ratio", "1"):
        return Conversion("ratio", STANDARD_CONDUCTIVITY)
    elif kind.is_position:
        for sign, side in zip((1, -1), _SIDES[kind], strict=True):
            if re.fullmatch(rf"(?:deg)?{side[0]}(?:{side[1:]})?\+?", word):
                return Conversion(f"degrees {side}", sign)
        found = conversion(text, "degree") if spelled(text, "degree") else None
        return found and found._replace(name="radians" if found.scale > 1 else unit)
    return conversion(text, unit) if spelled(text, unit) else None


def is_any_unit(text: str) -> bool:
    return len(text) < 100 and any(_usual(text, kind) for kind in Kind)


def usual_sizes(kind: Kind) -> list[Conversion]:
    unit = "degree" if kind.is_position else "g/kg" if kind in SALINITIES else kind.unit
    return [found for name in (*usual_units(unit), "ratio") if (found := _usual(name, kind))]
