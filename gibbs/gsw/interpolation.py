"""Interpolation of casts to other pressures by the method of Barker and McDougall (2020).

Pressure increases along `axis`, or along `dim` of DataArrays. Levels with a NaN are skipped.
Above the first level its values hold; below the last, or with under three levels, results are NaN.
"""

from collections.abc import Hashable
from functools import partial

import jax.numpy as jnp
from jax import Array

from ..properties.calculus import Real
from ..properties.calling import along, check_increasing, label_of, per_column, same_levels
from . import splines

__all__ = ["sa_ct_interp", "tracer_ct_interp"]


def sa_ct_interp(
    SA: Real, CT: Real, p: Real, p_i: Real, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """SA (g/kg) and CT (°C) at the pressures `p_i` (dbar), kept from freezing."""
    arguments = {"SA": SA, "CT": CT, "p": p, "p_i": p_i}
    labels = ["absolute_salinity", "conservative_temperature"]
    return along(partial(_interpolate, None), arguments, labels, "targets", axis, dim, ("p", "p_i"))


def tracer_ct_interp(
    tracer: Real,
    CT: Real,
    p: Real,
    p_i: Real,
    factor: float = 9.0,
    axis: int = 0,
    *,
    dim: Hashable = None,
) -> tuple[Real, ...]:
    """A tracer and CT (°C) at `p_i` (dbar). `factor` is the ratio of their ranges, CT's on top."""
    arguments = {"tracer": tracer, "CT": CT, "p": p, "p_i": p_i}
    labels = [label_of(tracer, "tracer"), "conservative_temperature"]
    return along(
        partial(_interpolate, factor), arguments, labels, "targets", axis, dim, ("p", "p_i")
    )


def _interpolate(factor: Real, tracer: Real, CT: Real, p: Real, p_i: Real) -> tuple[Real, ...]:
    check_increasing(p=p, p_i=p_i)
    if factor is None:
        return per_column(_salinity_column, [*same_levels(tracer, CT, p), p_i])
    return per_column(_tracer_column, [factor, *same_levels(tracer, CT, p), p_i])


def _salinity_column(SA: Array, CT: Array, p: Array, p_i: Array) -> tuple[Array, ...]:
    column, targets, covered = _prepare(jnp.where(SA >= 0, SA, jnp.nan), CT, p, p_i)
    return tuple(
        jnp.where(covered, y, jnp.nan) for y in splines.liquid_rotated_pchip(column, targets)
    )


def _tracer_column(
    factor: Array, tracer: Array, CT: Array, p: Array, p_i: Array
) -> tuple[Array, ...]:
    column, targets, covered = _prepare(tracer, CT, p, p_i)
    results = splines.rotated_pchip(column, targets, factor[0])[:2]
    return tuple(jnp.where(covered, y, jnp.nan) for y in results)


def _prepare(tracer: Array, CT: Array, p: Array, p_i: Array) -> tuple[splines.Column, Array, Array]:
    column = splines.complete_levels(splines.rounded_pressure(p), tracer, CT)
    targets = splines.rounded_pressure(p_i)
    covered = (targets <= column.bottom) & (column.size > 2)
    return column, jnp.where(covered, targets, column.x[0]), covered
