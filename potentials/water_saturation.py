"""First guesses for IAPWS-95, from the saturation fits of Wagner and Pruss (1993), IAPWS SR1-86."""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp

from .series import is_within
from .units import PA_PER_DBAR, T0
from .water_iapws09 import WaterIAPWS09

CRITICAL_TEMPERATURE = 647.096  # K
CRITICAL_DENSITY = 322.0  # kg/m^3
CRITICAL_PRESSURE = 22.064e6  # Pa
GAS_CONSTANT = 461.51805  # J/(kg K); the value IAPWS-95 was fitted with, not R over the molar mass

_ISOCHORE_SLOPE = 0.268e6  # Pa/K, along the critical density
_COLDEST_LIQUID_FIT = 245.0  # K
_HIGHEST_DENSITY = 1600.0  # kg/m^3
_NORMAL_PRESSURE = 101325.0  # Pa
_OCEANIC_TEMPERATURES, _OCEANIC_PRESSURES = (263.0, 314.0), (0.0, 1.01e8)  # K, Pa

# (n, a) stands for a (1 - T/T_c)^(n/6).
_PRESSURE = (
    (6, -7.85951783), (9, 1.84408259), (18, -11.7866497),
    (21, 22.6807411), (24, -15.9618719), (45, 1.80122502),
)  # fmt: skip
_LIQUID = (
    (2, 1.99274064), (4, 1.09965342), (10, -0.510839303),
    (32, -1.75493479), (86, -45.5170352), (220, -674694.45),
)  # fmt: skip
_VAPOUR = (
    (2, -2.0315024), (4, -2.6830294), (8, -5.38626492),
    (18, -17.2991605), (37, -44.7586581), (71, -63.9201063),
)  # fmt: skip


class WaterIsotherm:
    """Where the branches of one isotherm lie. Above T_c the critical density divides them."""

    def __init__(self, T: Any) -> None:
        self._T = T
        self.has_two_phases = T < CRITICAL_TEMPERATURE
        boiling = CRITICAL_PRESSURE * jnp.exp(CRITICAL_TEMPERATURE / T * _fit(_PRESSURE, T))
        self.pressure = boiling + _ISOCHORE_SLOPE * jnp.maximum(T - CRITICAL_TEMPERATURE, 0.0)
        self._liquid = CRITICAL_DENSITY * (1 + _fit(_LIQUID, jnp.maximum(T, _COLDEST_LIQUID_FIT)))
        self._vapour = CRITICAL_DENSITY * jnp.exp(_fit(_VAPOUR, T))

    def liquid(self, P: Any) -> tuple[Any, Any, Any]:
        """A guess of the liquid density, and bounds that shut out every other root.

        Between the spinodals the formulation has a spurious rising stretch near the critical
        density; the inner bounds of both branches lie between it and the spinodal.
        """
        excess = self._liquid - CRITICAL_DENSITY
        # Density rises about as the fourth root of the pressure plus a stiffness, in GPa.
        stiffness = (excess / 916) ** 4 + 0.03 * jnp.maximum(
            1 - CRITICAL_TEMPERATURE / self._T, 0.0
        )
        load = jnp.maximum(P - self.pressure, 0.0) * 1e-9
        rise = 770 * (jnp.sqrt(jnp.sqrt(stiffness + load)) - jnp.sqrt(jnp.sqrt(stiffness)))
        lowest = jnp.where(self.has_two_phases, CRITICAL_DENSITY + 0.45 * excess, 0.0)
        is_oceanic = is_within(self._T, _OCEANIC_TEMPERATURES) & is_within(P, _OCEANIC_PRESSURES)
        guess = jnp.where(is_oceanic, _oceanic_density(self._T, P), self._liquid + rise)
        return guess, lowest, _HIGHEST_DENSITY

    def vapour(self, P: Any) -> tuple[Any, Any, Any]:
        """A guess of the vapour density, and its bounds."""
        ideal = 1 / (GAS_CONSTANT * self._T)
        saturated = jnp.minimum(self.pressure * ideal / self._vapour, 1.0)
        saturated = jnp.where(self._T > _COLDEST_LIQUID_FIT, saturated, 1.0)
        share = jnp.minimum(P / self.pressure, 1.0)
        compressibility = saturated + (1 - saturated) * jnp.sqrt(1 - share)
        guess = jnp.where(self._T > _COLDEST_LIQUID_FIT, share * self.pressure, P) * ideal
        highest = (self._vapour + CRITICAL_DENSITY) / 2
        return (
            guess / compressibility,
            0.0,
            jnp.where(self.has_two_phases, highest, _HIGHEST_DENSITY),
        )

    def is_beside_the_loop(self, rho: jax.Array) -> jax.Array:
        """Whether it lies within the bounds of one of the two branches."""
        return (rho <= self.vapour(0.0)[2]) | (rho >= self.liquid(0.0)[1])

    def is_on_branch(self, rho: Any, liquid: Any) -> Any:
        return (rho >= CRITICAL_DENSITY) == liquid


def _oceanic_density(T: jax.Array, P: jax.Array) -> jax.Array:
    """That of IAPWS-09, which is so close that one step confirms it."""
    P = jnp.asarray(P, jnp.result_type(T, P, float))

    def gibbs_energy(P: jax.Array) -> jax.Array:
        return WaterIAPWS09()(T - T0, (P - _NORMAL_PRESSURE) / PA_PER_DBAR)

    return 1 / jax.jvp(gibbs_energy, [P], [jnp.ones_like(P)])[1]


def _fit(terms: Sequence[tuple[int, float]], T: Any) -> Any:
    root = jnp.exp(jnp.log(jnp.maximum(1 - T / CRITICAL_TEMPERATURE, 0.0)) / 6)
    return sum(a * root**n for n, a in terms)
