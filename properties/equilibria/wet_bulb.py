"""A first guess of the wet-bulb temperature, from ideal gases and a latent heat linear in T."""

import jax.numpy as jnp

from ...engine.calculus import Real, solve
from ..constants import CELSIUS_ZERO
from ..phases.air import specific_humidity
from .evaporation import rough_saturation_temperature, rough_vapour_pressure

_CP_AIR, _CP_VAPOUR = 1006.0, 1870.0  # J/(kg K)
_EVAPORATION, _SUBLIMATION = (2.501e6, -2400.0), (2.834e6, -240.0)  # J/kg at 0 °C, and for each K


def rough_wet_bulb(q: Real, T: Real, P: Real, over_ice: bool) -> Real:
    at_zero, slope = _SUBLIMATION if over_ice else _EVAPORATION

    def excess(wet: Real) -> Real:
        saturated = specific_humidity(rough_vapour_pressure(wet, over_ice) / P)
        cooling = (_CP_AIR + q * (_CP_VAPOUR - _CP_AIR)) * (T - wet)
        return (saturated - q) * (at_zero + slope * (wet - CELSIUS_ZERO)) - (
            1 - saturated
        ) * cooling

    boiling = rough_saturation_temperature(P, over_ice)
    return solve(excess, jnp.minimum(T, boiling), scale=1e4, bounds=(0.0, 1.03 * boiling), steps=16)
