"""One cast at other pressures (Barker and McDougall 2020, J. Atmos. Oceanic Technol. 37, 605)."""

from typing import Any

import jax.numpy as jnp
from jax import Array, lax

from . import splines
from .casts import Sea


def salinity_and_temperature(
    sea: Sea, S: Array, T: Array, p: Array, p_i: Array
) -> tuple[Array, ...]:
    column, place, targets, covered = _prepare(p_i, p, S, T)
    S, T = splines.liquid_rotated_pchip(column, place, targets, sea.freezing)
    # Rotating there and back leaves fresh water a rounding error below zero.
    is_rounding = (S < 0) & (S > -1e3 * jnp.finfo(S.dtype).eps)
    S -= lax.stop_gradient(jnp.where(is_rounding, S, 0))
    return tuple(jnp.where(covered, y, jnp.nan) for y in (S, T))


def tracer_and_temperature(_: Any, factor: Array, *columns: Array) -> tuple[Array, ...]:
    tracer, T, p, p_i = columns
    column, place, _, covered = _prepare(p_i, p, tracer, T)
    results = splines.rotated_pchip(column, place, factor[0])[:2]
    return tuple(jnp.where(covered, y, jnp.nan) for y in results)


def tracer_alone(_: Any, scale: Array, tracer: Array, p: Array, p_i: Array) -> tuple[Array]:
    """A ramp in the level number takes the place of temperature."""
    column, place, _, covered = _prepare(p_i, p, tracer)
    (tracer,) = column.values
    ramp = scale[0] * jnp.abs(jnp.diff(tracer)).max() * (splines.indices(tracer) + 1)
    result = splines.rotated_pchip(column._replace(values=(tracer, ramp)), place, 1.0)[0]
    return (jnp.where(covered, result, jnp.nan),)


def pchip(_: Any, x: Array, y: Array, xi: Array) -> tuple[Array]:
    column = splines.complete_levels(x, y)
    known = ~jnp.isnan(xi) & (column.size > 1)
    place = splines.locate(column, jnp.where(known, xi, column.x[0]))
    return (jnp.where(known, splines.pchip(column, column.values[0], place), jnp.nan),)


def _prepare(p_i: Array, p: Array, *values: Array) -> tuple[Any, splines.Place, Array, Array]:
    column, rounded = splines.with_rounded_pressure(splines.complete_levels(p, *values))
    covered = (rounded(p_i) <= column.bottom) & (column.size > 2)
    targets = jnp.where(covered, rounded(p_i), column.x[0])
    return column, splines.locate(column, targets), targets, covered
