"""Shape-preserving interpolation of any variable."""

from collections.abc import Hashable

import jax.numpy as jnp
from jax import Array

from ..properties.calculus import Real
from ..properties.calling import along, check_increasing, label_of, per_column, same_levels
from . import splines

__all__ = ["pchip_interp"]


def pchip_interp(x: Real, y: Real, xi: Real, axis: int = 0, *, dim: Hashable = None) -> Real:
    """`y` at `xi`, by a piecewise cubic that does not overshoot (Fritsch and Butland 1984).

    `x` increases along `axis`, or along `dim` of DataArrays. Points with a NaN are skipped, and
    beyond the ends the end values hold. With under two points the result is NaN.
    """
    arguments = {"x": x, "y": y, "xi": xi}
    return along(_interpolate, arguments, [label_of(y, "y")], "targets", axis, dim, ("x", "xi"))[0]


def _interpolate(x: Real, y: Real, xi: Real) -> tuple[Real, ...]:
    check_increasing(x=x)
    return per_column(_column, [*same_levels(x, y), xi])


def _column(x: Array, y: Array, xi: Array) -> tuple[Array]:
    column = splines.complete_levels(x, y)
    known = ~jnp.isnan(xi) & (column.size > 1)
    place = splines.locate(column, jnp.where(known, xi, column.x[0]))
    return (jnp.where(known, splines.pchip(column, column.values[0], place), jnp.nan),)
