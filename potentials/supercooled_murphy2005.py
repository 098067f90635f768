"""Supercooled water from its vapour pressure, where IAPWS-95 has no liquid (below 233.6 K).

Murphy and Koop (2005), Q. J. R. Meteorol. Soc. 131, 1539, eq. 10, which holds from 123 to 332 K.
"""

from collections.abc import Callable

import jax.numpy as jnp
from jax import Array

from .water_saturation import CRITICAL_DENSITY, CRITICAL_TEMPERATURE, GAS_CONSTANT

_COLDEST, _FADED, _JOIN = 123.0, 220.0, 240.0  # K
_REACH = 4.0  # K below the join, which keeps clear of the end of the liquid
_DENSITY = 975.0  # kg/m^3, as IAPWS-95 has it at 238 K

OfTwo = Callable[[Array, Array], Array]


def log_vapour_pressure(T: Array) -> Array:
    """ln(e/Pa) over the liquid."""
    log_T = jnp.log(T)
    bend = jnp.tanh(0.0415 * (T - 218.8)) * (53.878 - 1331.22 / T - 9.44523 * log_T + 0.014025 * T)
    return 54.842763 - 6763.22 / T - 4.210 * log_T + 0.000367 * T + bend


def continued(liquid: OfTwo, ideal_part: OfTwo, T: Array, P: Array) -> Array:
    """The Gibbs energy `liquid(T, P)` from 240 K up; from 220 K down, g_vapour(T, e) + (P - e)/rho.

    The two differ by 0.15 % of the vapour pressure e. That difference, read at a temperature that
    never reaches the end of the liquid, fades in between, so that two derivatives are continuous.
    """

    def from_vapour(T: Array) -> Array:
        log_e, RT = log_vapour_pressure(T), GAS_CONSTANT * T
        # The vapour is thin enough to be ideal, and so goes as the logarithm of its pressure.
        at_one_pascal = ideal_part(1 / (RT * CRITICAL_DENSITY), CRITICAL_TEMPERATURE / T) + 1
        return RT * (at_one_pascal + log_e) + (P - jnp.exp(log_e)) / _DENSITY

    is_warm = T >= _JOIN
    near = jnp.where(is_warm, T, _JOIN - _REACH * jnp.tanh((_JOIN - T) / _REACH))
    x = jnp.where(T > _FADED, (T - _FADED) / (_JOIN - _FADED), 0)
    share, standard = x**3 * (10 - 15 * x + 6 * x * x), liquid(near, P)
    cold = from_vapour(T) + share * (standard - from_vapour(near))
    return jnp.where(is_warm, standard, cold * jnp.where(T >= _COLDEST, 1.0, jnp.nan))
