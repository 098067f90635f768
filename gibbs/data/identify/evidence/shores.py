"""What is said of which side of a mask is land, and of whether zeros are."""

import re

import numpy as np

from ..claims import Claim, Claims
from ..names import plain
from .case import Case

NEAR_ZERO = 0.005  # Packing may have moved a zero, though the file is packed no more.
# Masks, by name or standard_name, with the value that they have on land if that is agreed
MASKS: dict[str, tuple[int, ...]] = {
    "(?:wetdry)?maskrho|tmask(?:util)?|wet(?:cells)?|mask[ct]|(?:sea|ocean)(?:binary)?mask": (0,),
    "hfacc|seaareafraction|kbot": (0,),
    "landbinarymask": (1,),
    "(?:land|landsea|ls)?ma?sk(?:[23]d)?|lsm": (),
}
_LEGEND = re.compile(
    r"(?<![a-z\d.])([01]) ?(?:[=:-]|over|on|for)? ?land\b(?! ?[=:]|[ /-]*(?:mask|sea))"
    r"|\bland ?[=:] ?([01])"
)
_FRESH = 0.5


def legend(case: Case) -> Claims:
    mask = case.variable
    listed = zip(mask.numbers("flag_values"), mask.text("flag_meanings").split(), strict=False)
    said = _LEGEND.findall("|".join(f"{k} {x}" for k, x in mask.attrs.items()).lower())
    land = [x for x, meaning in listed if meaning.lower() == "land"]
    if land := land or [int(a or b) for a, b in said[:1]]:
        yield Claim((tuple(land),), "it has a legend")


def custom(case: Case) -> Claims:
    """By its name; or else the side with no salinity, or with one filler for it."""
    names = plain(case.variable.name), plain(case.variable.text("standard_name"))
    usual = [x for key, x in MASKS.items() if any(re.fullmatch(key, name) for name in names)]
    S, _, _, side = case.water
    varies = [np.unique(S[side == x]).size > 1 or (side == x).sum() == 1 for x in (0, 1)]
    empty = tuple(x for x in (0, 1) if not (side == x).any())
    filled = tuple(x for x in (0, 1) if not varies[x] and varies[1 - x])
    if usual[0] or empty or filled:
        land = usual[0] or (empty or filled if S.size and side.max() <= 1 else ())
        yield Claim((land,), "its name or its fillers show the land")


def unknown_side(case: Case) -> Claims:
    for x in (0, 1) if case.land is None else ():
        yield Claim(((x,),), "nothing says which value is land")


def zeros_in_water(case: Case, is_sure: bool) -> Claims:
    """Land reaches down to the deepest level, but a lake's water of 0 °C lies under its ice."""
    S, T, z, is_masked = abs(case.water)
    is_zero, is_lake = (S < NEAR_ZERO) & (T < NEAR_ZERO), S.size and S.max() < _FRESH
    if (is_zero & (is_masked > 0)).any() and (not is_sure or is_lake and is_masked[is_zero].all()):
        yield Claim(("water",), "it and the temperature are 0 where a mask has water")
    elif is_lake and not is_zero.all():
        top, *below = (is_zero[z == x].mean() for x in (*np.unique(z)[:9], z.max()))
        if below[-1] == 0 if is_sure else top > min(below) or not np.ptp(z):
            yield Claim(("water",), "it and the temperature are 0 in what seems a lake")
