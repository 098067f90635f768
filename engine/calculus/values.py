"""The value type of formulas, and the two conventions all of them share."""

from typing import Any, TypeAlias

import jax.numpy as jnp

Real: TypeAlias = Any
"""A number or an array of numbers: Python, NumPy, JAX, pandas or xarray."""

PA_PER_DBAR = 1e4
"""Sea pressure is given in dbar, and derivatives in it are per Pa."""


def nan_unless(condition: Real, value: Real) -> Real:
    """`value` where `condition` holds, else NaN.

    A product, because selecting a constant NaN would give it a derivative of zero.
    """
    return value * jnp.where(condition, 1.0, jnp.nan)


def fresh_water_floor(like: Real) -> float:
    """The salinity, in g/kg, at which SA = 0 is evaluated in the precision of `like`.

    Terms in sqrt(SA) are below rounding there, so finite limits come out right, yet
    SA^(-1/2) still stands clear of the rounding left where terms in 1/SA cancel.
    """
    return 1e-26 if like.dtype.itemsize == 8 else 1e-10
