"""What a variable's own values say of it."""

import numpy as np

from ....engine.calling.spellings import Conversion
from ....salinity import in_ocean
from ...errors import option
from ..claims import Claim, Claims
from ..kinds import Kind, Role
from ..names import bare_name
from ..samples import sample
from ..units import ATMOSPHERE, Unit, is_unstated, parse_unit, usual_sizes
from .case import Case
from .words import any_unit

_COLDEST_FAHRENHEIT = 27


def out_of_range(case: Case, share: float, least: int) -> Claims:
    """If another unit fits. Each value counts once, so that a filler proves nothing."""
    seen = np.setdiff1d(case.seen, [0])

    def fits(size: Conversion) -> np.ndarray:
        return case.kind.covers(case.unit._replace(size=size).converted(seen))

    out = seen[~fits(case.size)]
    if out.size and out.size >= min(seen.size, max(least, share * seen.size)):
        because = f"values such as {out[out.size // 2]:g} are out of range"
        sizes = sorted(usual_sizes(case.kind), key=lambda x: -x.scale)
        fitting = [Claim((size,), because) for size in sizes if fits(size).mean() >= 0.95]
        yield from fitting[:2] or [Claim((), because, any_unit(case))] * (out.size == seen.size > 1)


def too_warm(case: Case) -> Claims:
    """Water from 27 to 45 °F would be in range as °C, but not in the deep or near the poles."""
    (_, z), (_, lat) = (case.beside_inputs(role) for role in (Role.PRESSURE, Role.LATITUDE))
    is_depth = case.survey.inputs[Role.PRESSURE].kind is not Kind.SEA_PRESSURE  # or the floor's
    is_deep = (abs(z) > 500).any() and (not is_depth or abs(z).min() < 200)
    seen, is_polar = case.unit.converted(case.seen), (abs(lat) > 55).any()
    if is_deep and np.ptp(seen) or (is_deep or is_polar) and is_unstated(case.choice.meaning.units):
        if seen.min() > _COLDEST_FAHRENHEIT:
            because = f"it is never below {seen.min():g}, in deep or polar water"
            yield Claim((parse_unit("degF", case.kind),), because)


def too_fresh(case: Case, only_if_sure: bool) -> Claims:
    """A thousandth of the ocean's salinity, or a tenth of its conductivity, and not in a lake."""
    seen, is_conductivity = case.unit.converted(case.seen), case.kind is Kind.CONDUCTIVITY
    name, low, high = ("S/m", 2.5, 7) if is_conductivity else ("kg/kg", 0.004, 0.042)
    if (seen > 0).any() and seen.max() < high and np.median(seen[seen > 0]) > low:
        _, lon, lat = case.beside_inputs(Role.LONGITUDE, Role.LATITUDE)
        is_inland = lon.size and np.mean(in_ocean(lon, lat)) < 0.5
        is_deep = (abs(case.beside_inputs(Role.PRESSURE)[1]) > 700).any()
        is_sure = is_deep or (lon.size and not is_conductivity and seen.max() > 0.028)
        if not is_inland and (is_sure or not only_if_sure):
            yield Claim((parse_unit(name, case.kind),), f"{seen.max():g} is too fresh for the sea")


def radians(case: Case) -> Claims:
    lon, lat = (abs(sample(x.variable)) if x else np.empty(0) for x in case.survey.positions)
    if (lon < 6.284).all() and (lat < 1.571).all() and (np.append(lon, lat) % 1).any():
        yield Claim((parse_unit("radians", case.kind),), "all positions might be in radians")


def swapped_position(case: Case) -> Claims:
    lat, lon = abs(case.beside_inputs(Role.LONGITUDE))
    is_out = (lat > 90) & (lat <= 360) & (case.size.scale == 1)
    other = case.survey.positions[0]
    if other and is_out.sum() > 0.4 * lat.size and (lon <= 90).all():
        keys = {"lon": case.variable.key, "lat": other.variable.key}
        both = " ".join(option("column", *pair) for pair in keys.items())
        yield Claim((), f"it reaches {lat.max():g}, as a longitude may", (both,))


def sign(case: Case) -> Claims:
    seen = (seen := case.seen)[seen != 0]
    if seen.size and ((seen < 0).all() or np.median(seen) < -1):
        if case.kind is not Kind.SEA_PRESSURE or np.median(seen) < -ATMOSPHERE - 1:
            yield Claim((Kind.HEIGHT,), "its sign is negative")
    elif seen.size and ((seen > 0).all() or np.median(seen) > 1):
        yield Claim((Kind.DEPTH, Kind.SEA_PRESSURE), "its sign is positive")


def rivals(case: Case) -> Claims:
    for rival in case.choice.rivals:
        because = f"{rival.key!r} could as well be the {case.kind.role}"
        yield Claim((), because, (option("column", case.kind.role, rival.key),))


def lone_letter(case: Case) -> Claims:
    """t may be a time, and s a distance, if a variable with a better name says otherwise."""
    role, own, meaning = case.kind.role, case.seen, case.choice.meaning
    if len(bare_name(case.variable)) > 1 or not is_unstated(meaning.units) or not own.size:
        return
    for rival, other in case.survey.selector.others(role, [case.variable]).items():
        if other.kind is Kind.CONDUCTIVITY:
            continue
        seen = Unit(parse_unit(other.units, other.kind) or case.size).converted(sample(rival))
        is_far = abs(np.percentile(own, [10, 50, 90]) - np.percentile(seen, [10, 50, 90])).max() > 2
        is_counting = (np.diff(own) >= 0).all() and (is_far or (seen % 1).any() > (own % 1).any())
        if is_counting or (is_far and other.kind is not case.kind):
            yield Claim((), f"it is unlike {rival.key!r}", (option("column", role, rival.key),))
