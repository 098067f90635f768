"""A map of longitudes by latitudes, in degrees: its faces, and the column nearest to a place."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from ...engine.calculus import Real, Result

_DEGREE = float(np.radians(6371e3))  # m of a great circle


def _wrapped(angle: Real) -> Result:
    return (angle + 180) % 360 - 180


def _spacing(steps: Array, may_close: bool) -> tuple[Array, Array]:
    """The step after each point, which is 0 at an open end, and the width of its cell."""
    steps = jnp.abs(steps)
    ends = steps[np.array([0, -1])] if steps.size else jnp.ones(2, steps.dtype)
    gap = 360 - steps.sum()
    closes = (gap < 1.5 * ends.max()) & may_close
    ends = jnp.where(closes, gap, ends)
    sides = jnp.concatenate([ends[:1], steps, ends[1:]])
    return jnp.append(steps, jnp.where(closes, gap, 0)), (sides[:-1] + sides[1:]) / 2


def faces(lon: Array, lat: Array) -> tuple[Array, Array]:
    """Of each column's next faces in lon and in lat: length over distance, and their product."""
    dlon, width = (x[:, None] for x in _spacing(_wrapped(jnp.diff(lon)), True))
    dlat, height = _spacing(jnp.diff(lat), False)
    parallel = jnp.where(jnp.abs(lat) < 90, jnp.cos(jnp.radians(lat)), 0)
    between = jnp.cos(jnp.radians(lat + jnp.roll(lat, -1)) / 2)
    length = jnp.stack(jnp.broadcast_arrays(height, width * between))
    distance = jnp.stack(jnp.broadcast_arrays(dlon * parallel, dlat))
    weights = jnp.where(distance > 0, length, 0) / jnp.where(distance > 0, distance, 1)
    return weights, length * distance * _DEGREE**2


def locate(lon: Real, lat: Real, pin_lon: Real, pin_lat: Real) -> tuple[Result, dict[str, Result]]:
    """The indices of the column nearest to the pin; and each rule, with whether it is kept."""
    dlon, dlat = _wrapped(lon[1:] - lon[:-1]), lat[1:] - lat[:-1]
    is_ordered = [(x > 0).all() | (x < 0).all() for x in (dlon, dlat)]
    offsets = (_wrapped(lon - pin_lon), dlon), (lat - pin_lat, dlat)
    is_near = [abs(x).min() <= abs(steps).max(initial=0) / 2 + 1e-4 for x, steps in offsets]
    is_lon = is_ordered[0] & (abs(dlon.sum()) < 360 - 1e-3)
    return tuple(abs(x).argmin() for x, _ in offsets), {
        "lon must run one way, through less than 360 degrees, with no column twice": is_lon,
        "lat must run one way, within -90 to 90 degrees": is_ordered[1] & (abs(lat).max() <= 90),
        "the pin, (lon, lat, depth), must lie within the map": is_near[0] & is_near[1],
    }
