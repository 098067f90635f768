"""What a variable's own values say of it."""

from collections.abc import Iterator

import numpy as np

from ....engine.calling.spellings import Conversion
from ....salinity import in_ocean
from ...errors import option
from ..claims import Claim
from ..kinds import Kind, Role
from ..names import bare_name, meaning_of
from ..samples import sample
from ..units import ATMOSPHERE, Unit, is_unstated, parse_unit, usual_sizes
from .case import Case
from .words import Witness, any_unit

_COLDEST_FAHRENHEIT = 27


def out_of_range(share: float, least: int) -> Witness:
    """If another unit fits. Each value counts once, so that a filler proves nothing."""

    def witness(case: Case) -> Iterator[Claim[Conversion]]:
        seen = np.unique(seen[seen != 0]) if (seen := case.seen).size else seen
        is_out = ~case.kind.covers(case.unit.converted(seen))
        if not (is_out.any() and (is_out.all() or is_out.sum() >= max(least, share * seen.size))):
            return
        because = f"values such as {np.sort(seen[is_out])[is_out.sum() // 2]:g} are out of range"
        sizes = (x for x in usual_sizes(case.kind) if _share_in_range(case, x, seen) >= 0.95)
        if fitting := sorted(sizes, key=lambda x: -x.scale):
            yield from (Claim((size,), because) for size in fitting[:2])
        elif is_out.all() and seen.size > 1:
            yield Claim((), because, any_unit(case))

    return witness


def _share_in_range(case: Case, size: Conversion, seen: np.ndarray) -> float:
    return float(case.kind.covers(case.unit._replace(size=size).converted(seen)).mean())


def too_warm(case: Case) -> Iterator[Claim[Conversion | None]]:
    """Water from 27 to 45 °F would be in range as °C, but not in the deep or near the poles."""
    (_, z), (_, lat) = (case.beside_inputs(role) for role in (Role.PRESSURE, Role.LATITUDE))
    is_depth = case.survey.inputs[Role.PRESSURE].kind is not Kind.SEA_PRESSURE  # or the floor's
    is_deep = (abs(z) > 500).any() and (not is_depth or abs(z).min() < 200)
    if (is_deep or (abs(lat) > 55).any()) and case.seen.min() > _COLDEST_FAHRENHEIT:
        because = f"it is never below {case.seen.min():g}, in deep or polar water"
        yield Claim((parse_unit("degF", case.kind),), because)


def too_fresh(in_open_ocean: bool) -> Witness:
    """A thousandth of the ocean's salinity, or a tenth of its conductivity, and not in a lake."""

    def witness(case: Case) -> Iterator[Claim[Conversion | None]]:
        seen, is_conductivity = case.unit.converted(case.seen), case.kind is Kind.CONDUCTIVITY
        name, low, high = ("S/m", 2.5, 7) if is_conductivity else ("kg/kg", 0.004, 0.042)
        if not (seen > 0).any() or seen.max() > high or np.median(seen[seen > 0]) < low:
            return
        _, lon, lat = case.beside_inputs(Role.LONGITUDE, Role.LATITUDE)
        is_at_sea = np.mean(in_ocean(lon, lat)) > 0.5 if lon.size else None
        is_deep = (abs(case.beside_inputs(Role.PRESSURE)[1]) > 700).any()
        is_sure = is_deep or (is_at_sea and not is_conductivity and seen.max() > 0.028)
        if is_at_sea is not np.False_ and (is_sure or not in_open_ocean):
            yield Claim((parse_unit(name, case.kind),), f"{seen.max():g} is too fresh for the sea")

    return witness


def radians(case: Case) -> Iterator[Claim[Conversion | None]]:
    selector, frame = case.survey.selector, case.survey.frame
    both = (selector.choose(role, frame) for role in (Role.LONGITUDE, Role.LATITUDE))
    lon, lat = (abs(sample(x.variable)) if x else np.empty(0) for x in both)
    if (lon < 6.284).all() and (lat < 1.571).all() and (np.append(lon, lat) % 1).any():
        yield Claim((parse_unit("radians", case.kind),), "all positions might be in radians")


def swapped_position(case: Case) -> Iterator[Claim[bool]]:
    lat, lon = abs(case.beside_inputs(Role.LONGITUDE))
    is_out = (lat > 90) & (lat <= 360) & (case.size.scale == 1)
    other = case.survey.selector.choose(Role.LONGITUDE, case.survey.frame)
    if other and is_out.sum() > 0.4 * lat.size and (lon <= 90).all():
        keys = {"lon": case.variable.key, "lat": other.variable.key}
        both = " ".join(option("column", *pair) for pair in keys.items())
        yield Claim((), f"it reaches {lat.max():g}, as a longitude may", (both,))


def sign(case: Case) -> Iterator[Claim[Kind]]:
    seen = seen[seen != 0] if (seen := case.seen).size else seen
    if seen.size and ((seen < 0).all() or np.median(seen) < -1):
        if case.kind is not Kind.SEA_PRESSURE or np.median(seen) < -ATMOSPHERE - 1:
            yield Claim((Kind.HEIGHT,), "its sign is negative")
    elif seen.size and ((seen > 0).all() or np.median(seen) > 1):
        yield Claim((Kind.DEPTH, Kind.SEA_PRESSURE), "its sign is positive")


def barometer(case: Case) -> Iterator[Claim[bool]]:
    seen = case.seen * case.size.scale
    if case.size.name != "dbar" and not case.is_absolute and seen.size:
        if np.mean(abs(seen - ATMOSPHERE + 0.2) < 0.7) > 0.9:
            yield Claim((), "it stays at one atmosphere, as a barometer does", other_vertical(case))


def other_vertical(case: Case) -> tuple[str, ...]:
    if case.beside:
        return (option("column", case.beside.kind.key, case.beside.variable.key),)
    return ("--pressure DBAR",)


def lone_letter(case: Case) -> Iterator[Claim[bool]]:
    """t may be a time, and s a distance, if a variable with a better name says otherwise."""
    role, own, meaning = case.kind.role, case.seen, case.choice.meaning
    if len(bare_name(case.variable)) > 1 or not is_unstated(meaning.units) or not own.size:
        return
    for rival in case.survey.selector.others(role, [case.variable]):
        other = meaning_of(rival)
        if not other or other.kind is Kind.CONDUCTIVITY or not (seen := sample(rival)).size:
            continue
        seen = Unit(parse_unit(other.units, other.kind) or case.size).converted(seen)
        is_far = abs(np.percentile(own, [10, 50, 90]) - np.percentile(seen, [10, 50, 90])).max() > 2
        is_counting = (np.diff(own) >= 0).all() and (is_far or (seen % 1).any() > (own % 1).any())
        if is_counting or (is_far and other.kind is not case.kind):
            yield Claim((), f"it is unlike {rival.key!r}", (option("column", role, rival.key),))
