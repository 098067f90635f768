"""What the file's other variables say of a pressure or a depth."""

import re

import numpy as np

from ...errors import option
from ..claims import Claim, Claims
from ..kinds import Role
from ..levels import is_parametric
from ..names import spaced
from ..samples import paired, sample
from ..units import ATMOSPHERE, Unit, usual_sizes
from .case import Case
from .origin import SEA_LEVEL

SURFACE_LAYER = 20  # m or dbar
NOMINAL = re.compile(r"(?i)pseudo|nominal|^ref|reference|target|z.rho|^zl |^layer |^\w+ layer$")
CONSTANT = ("--pressure DBAR",)

_WEATHER = re.compile(r"wind ?(?:sp|dir)|air ?temp|humidity")
_UNDERWAY = re.compile(r"\btsg|thermosal|underway(?! ctd| prof)|ferry ?box|intake|flow.?through")
# In m and °C. Only the Red Sea and the Mediterranean, at salinities above 38, are warmer.
_WARMEST = (200, 500, 1000, 2000), (30, 21, 17.5, 11)


def compared(case: Case) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Some pressures, what the depth beside them implies, and where the two differ."""
    if not case.beside:
        return np.empty(0), np.empty(0), np.empty(0, bool)
    depth, lat = case.beside.input, case.survey.inputs.get(Role.LATITUDE)
    p, z, *lats = paired(case.survey.frame, case.input, depth, *filter(None, [lat]))
    implied = depth.as_pressure(z, lats[0] if lats else np.array(45.0))
    return p, implied, abs(p - implied) > 3 + 0.04 * abs(implied)


def is_rough(depth: Case) -> bool:
    """Whether it is only where the instrument was meant to be."""
    return bool(NOMINAL.search(depth.choice.label)) or np.unique(depth.seen).size == 1


def _instead(case: Case) -> tuple[str, ...]:
    depth = case.beside
    return (option("column", depth.kind.key, depth.variable.key),) if depth else CONSTANT


def includes_the_air(case: Case) -> Claims:
    """A constant depth proves nothing, and deep down a depth may be as far off as the air."""
    p, implied, _ = compared(case)
    is_shallow, excess = implied < 300, abs(p - implied - ATMOSPHERE)
    fits = (excess < 1 + 0.03 * implied)[is_shallow] if is_shallow.any() else excess < 0.5
    least_range = 0.01 if is_shallow.any() else 0.1 * implied.max(initial=0)
    if case.beside and p.size and min(np.ptp([p, implied], 1)) > least_range and fits.mean() >= 0.9:
        yield Claim((True,), f"it is one atmosphere more than {case.beside.variable.key!r} implies")


def off_by_the_air(case: Case, heeds_rough: bool) -> Claims:
    p, implied, _ = compared(case)
    excess = (implied - p if case.is_absolute else p - implied) - ATMOSPHERE
    if (depth := case.beside) and p.size and (heeds_rough or not is_rough(depth)):
        if np.mean(abs(excess) < 1.5) >= 0.9:
            because = f"it is one atmosphere from what {depth.variable.key!r} implies"
            yield Claim((not case.is_absolute,), because, _instead(case))


def barometer(case: Case) -> Claims:
    """10 dbar may be a mooring's, and so may 1000 with no unit, unless the weather is beside it."""
    seen, is_weather = case.unit.converted(case.seen), _WEATHER.search(case.survey.names)
    if case.size.name == "dbar":
        seen = seen / 100 if is_weather and not case.choice.meaning.units else seen[:0]
    if seen.size and np.mean(abs(seen - 9.9) < 0.7) > 0.9:
        yield Claim((), "it stays at one atmosphere, as a barometer does", _instead(case))


def against_the_depth(case: Case) -> Claims:
    """Unless that is the sea floor's, or is rough."""
    p, implied, is_off = compared(case)
    if not (depth := case.beside) or is_off.sum() <= 0.1 * p.size:
        return
    is_profile, remedies = np.ptp(implied) > 0.3 * implied.max(), _instead(case)
    factor = np.median((p / np.maximum(implied, 1))[is_off])
    is_floor = (p < implied)[is_off].mean() > 0.9 and not NOMINAL.search(depth.choice.label)
    if is_profile and np.ptp(p) <= 0.1 * np.ptp(implied) * min(1, abs(factor)):
        because = f"stays at {np.median(p):.3g} dbar, whatever"
    elif is_profile and np.corrcoef(p, implied)[0, 1] > 0.995 and abs(factor - 1) > 0.2:
        because = f"is {factor:.2g} times what"
        scale = case.size.scale * np.ptp(implied) / np.ptp(p)
        sizes = (x for x in usual_sizes(case.kind) if abs(x.scale / scale - 1) < 0.05)
        remedies += tuple(option("unit", "pressure", Unit(size)) for size in sizes)
    elif is_floor or (is_rough(depth) and 0.5 < factor < 2):
        return
    else:
        because = f"differs at {is_off.sum()} of {p.size} points compared from what"
    yield Claim((), f"it {because} {depth.variable.key!r} implies", remedies)


def surface_field(case: Case) -> Claims:
    seen = abs(case.unit.converted(case.seen))
    for field in case.survey.fields if seen.size and np.median(seen) > SURFACE_LAYER else ():
        is_underway = _UNDERWAY.search(spaced(field.label)) and not case.beside
        if is_underway or (field.meaning.is_surface and not case.survey.frame.vertical):
            yield Claim((), f"{field.variable.key!r} is described as the surface", CONSTANT)


def sea_floor(case: Case) -> Claims:
    """A depth that is never near the surface, along a ship's track or at one station."""
    z, S, T = case.beside_inputs(Role.SALINITY, Role.TEMPERATURE)
    z, survey = abs(case.unit.converted(z[z != 0])), case.survey
    if z.size < 2 or z.min() < 12 or len(survey.frame.sizes) > 1:
        return
    _, lon, lat = case.beside_inputs(Role.LONGITUDE, Role.LATITUDE)
    is_track = np.unique(lon + 1j * lat).size > z.size / 2
    found = _UNDERWAY.search(survey.header + survey.names) or _WEATHER.search(survey.names)
    if (is_track or not all(survey.positions)) and np.ptp(z) and found:
        yield Claim((), f"{found[0]!r} points to the surface", CONSTANT)
    warmest = T[S < 38].max(initial=0)
    if (is_track or not np.ptp(z)) and np.ptp(T) and warmest > np.interp(z.min(), *_WARMEST):
        yield Claim((), f"at {z.min():.4g} m lies a floor, not water of {warmest:.3g} °C", CONSTANT)


def ice_shelf(case: Case) -> Claims:
    """Levels and layers count from the top of the water. The formulas know ROMS's zice."""
    names = ".*draft|.*draught|risfdep|zisf" + ("" if is_parametric(case.variable) else "|zice")
    tops = {v: -sample(v) for v in case.survey.named(SEA_LEVEL)}
    for v, seen in (tops | {v: abs(sample(v)) for v in case.survey.named(names)}).items():
        if seen.max(initial=0) > SURFACE_LAYER:
            because = f"{v.key!r} puts the top of the water {seen.max():.4g} m down"
            yield Claim((), because, ("--column depth=NAME, with a depth below sea level",))
