"""Dynamic height: the specific volume anomaly integrated in pressure (IOC et al. 2010, 3.27)."""

import math
from collections.abc import Hashable
from functools import partial

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ..properties.calculus import Real
from ..properties.calling import along, check_increasing, per_column, same_levels
from ..properties.calling.arguments import is_traced
from ..properties.constants import PA_PER_DBAR
from . import splines
from .families import fitted
from .height import MEAN_GRAVITY

__all__ = ["geo_strf_dyn_height", "geo_strf_steric_height"]

_METHODS = ("pchip", "linear", "mrst")
_DEEPEST = 12000.0  # dbar; the span allowed for when pressure is traced
_MOST_STEPS = 2**24


def geo_strf_dyn_height(
    SA: Real,
    CT: Real,
    p: Real,
    p_ref: Real = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
    *,
    dim: Hashable = None,
) -> Real:
    """The integral of `specvol_anom_standard` dP from `p` to `p_ref`, in m^2/s^2.

    Pressure increases along `axis`, or along `dim` of DataArrays. SA and CT are interpolated,
    by "pchip", "linear" or "mrst", to steps of at most `max_dp` dbar. Levels with a NaN are
    skipped, the first level's values hold up to `p_ref`, and a cast that ends above `p_ref` is NaN.
    """
    core = partial(_integrate, 1.0, max_dp, interp_method)
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return along(core, arguments, ["dynamic_height_anomaly [m2 s-2]"], "same", axis, dim)[0]


def geo_strf_steric_height(
    SA: Real,
    CT: Real,
    p: Real,
    p_ref: Real = 0,
    axis: int = 0,
    max_dp: float = 1.0,
    interp_method: str = "pchip",
    *,
    dim: Hashable = None,
) -> Real:
    """`geo_strf_dyn_height` over 9.7963 m/s^2, in m."""
    core = partial(_integrate, MEAN_GRAVITY, max_dp, interp_method)
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return along(core, arguments, ["steric_height_anomaly [m]"], "same", axis, dim)[0]


def _integrate(
    divisor: float, max_dp: float, method: str, SA: Real, CT: Real, p: Real, p_ref: Real
) -> tuple[Real]:
    if method not in _METHODS:
        raise ValueError(f"interp_method must be one of {', '.join(_METHODS)}; got {method!r}")
    if not max_dp > 0:
        raise ValueError(f"max_dp must be above 0; got {max_dp}")
    if p_ref.shape[-1:] not in ((), (1,)):
        raise ValueError("p_ref must be one pressure for each cast")
    check_increasing(p=p)
    settings = {"steps": _step_count(p, p_ref, max_dp), "max_dp": float(max_dp), "method": method}
    return (per_column(_column, [p_ref, *same_levels(SA, CT, p)], **settings)[0] / divisor,)


def _step_count(p: Real, p_ref: Real, max_dp: float) -> int:
    """How many steps span any cast: a power of two if possible, so that few sizes compile."""
    if is_traced([p]):
        return math.ceil(_DEEPEST / max_dp)
    known = np.append(np.asarray(p), 0.0 if is_traced([p_ref]) else np.asarray(p_ref))
    known = known[np.isfinite(known)]
    steps = (np.ptp(known) if known.size else 0.0) / max_dp + 1
    if steps > _MOST_STEPS:
        raise ValueError(f"p spans {np.ptp(known):g} dbar: too many steps of max_dp={max_dp:g}")
    return 2 ** max(math.ceil(math.log2(steps)), 8)


def _column(
    reference: Array, SA: Array, CT: Array, p: Array, *, steps: int, max_dp: float, method: str
) -> tuple[Array]:
    SA = jnp.where(SA >= 0, SA, jnp.nan)
    cast = splines.complete_levels(p, SA, CT)
    top, reaches = cast.x[0], (cast.size > 1) & (reference[0] <= cast.bottom)
    p_ref = jnp.where(reaches, reference[0], top)
    start = jnp.where(p_ref < top, p_ref, top)
    levels = jnp.where(jnp.arange(cast.x.size, dtype=np.int32) < cast.size, cast.x, cast.bottom)
    is_fine = (jnp.diff(levels) <= max_dp).all() & ((p_ref < top) | (levels == p_ref).any())

    knots = jnp.sort(jnp.append(levels, p_ref))
    grid, positions = _refine(knots, jnp.where(is_fine, top, cast.bottom), max_dp, steps)
    # One more level, of the same water, makes the cast constant from the top up to p_ref.
    above = jnp.where(p_ref < top, start + max_dp * (jnp.ceil((top - start) / max_dp) - 1), jnp.nan)
    extended = splines.complete_levels(
        jnp.append(above, p),
        *(jnp.append(kept[0], y) for kept, y in zip(cast.values, (SA, CT), strict=True)),
    )
    anomaly = _anomaly(extended, grid, method)
    layers = (anomaly[1:] + anomaly[:-1]) * jnp.diff(grid) * (PA_PER_DBAR / 2)
    integral = jnp.pad(jnp.cumsum(layers), (1, 0))[positions]

    good = jnp.isfinite(SA) & jnp.isfinite(CT) & jnp.isfinite(p)
    rank = jnp.cumsum(good, dtype=np.int32) - 1 + (p > p_ref).astype(np.int32)
    height = integral[(levels <= p_ref).sum(dtype=np.int32)] - integral[rank]
    height -= lax.stop_gradient(jnp.where(p == p_ref, height, 0.0))
    return (jnp.where(good & reaches & (positions[-1] < grid.size), height, jnp.nan),)


def _refine(knots: Array, limit: Array, step: float, steps: int) -> tuple[Array, Array]:
    """The knots merged with even steps from the first of them to `limit`, and where they went."""
    passed = jnp.ceil((jnp.minimum(knots, limit) - knots[0]) / step).astype(np.int32)
    positions = jnp.arange(knots.size, dtype=np.int32) + jnp.maximum(passed - 1, 0)
    index = jnp.arange(knots.size + steps, dtype=np.int32)
    knot = jnp.cumsum(jnp.zeros_like(index).at[positions].set(1, mode="drop"), dtype=np.int32) - 1
    is_knot = (positions[knot] == index) | (index > positions[-1])
    even = knots[0] + step * (index - knot).astype(knots.dtype)
    return jnp.where(is_knot, knots[knot], even), positions


def _anomaly(cast: splines.Column, grid: Array, method: str) -> Array:
    if method == "mrst":
        rounded = cast._replace(x=splines.rounded_pressure(cast.x))
        SA, CT = splines.liquid_rotated_pchip(rounded, splines.rounded_pressure(grid))
    else:
        place = splines.locate(cast, grid)
        cubic = method == "pchip"
        SA, CT = (
            splines.pchip(cast, y, place) if cubic else splines.linear(y, place)
            for y in cast.values
        )
    return fitted.specvol_anom_standard(jnp.where(SA < 0, 0.0, SA), CT, grid)
