"""Water vapour in equilibrium with seawater or with ice."""

from collections.abc import Callable

import equinox as eqx
import jax.numpy as jnp

from .calculus import Jet, Real, solve
from .calling import pointwise
from .constants import CELSIUS_ZERO
from .fluid import Fluid
from .ice import Ice
from .phase import absolute_pressure, require_parts, sea_pressure
from .seawater import Seawater

# First guesses follow ln(P/P_t) = B (1/T_t - 1/T). These values of B, in K, keep them on the
# side of saturation where the vapour exists.
_TRIPLE_TEMPERATURE, _TRIPLE_PRESSURE = 273.16, 611.657
_BOILING_SLOPE, _SUBLIMATION_SLOPE = 4950.0, 6200.0
_STEPS = 8


def _vapour_pressure(
    water: Fluid, t: Real, condensed: Callable[[Real], Real], slope: float
) -> Real:
    """The pressure at which the vapour's Gibbs energy equals `condensed(p)`."""
    T = CELSIUS_ZERO + t

    def imbalance(log_ratio: Real) -> Real:
        P = _TRIPLE_PRESSURE * jnp.exp(log_ratio)
        return water.gibbs_energy_at(T, P, "vapour") - condensed(sea_pressure(P))

    guess = slope * (1 / _TRIPLE_TEMPERATURE - 1 / T)
    return _TRIPLE_PRESSURE * jnp.exp(solve(imbalance, guess, scale=1.0, steps=_STEPS))


def _vapour_enthalpy(water: Fluid, t: Real, P: Real) -> Real:
    T = CELSIUS_ZERO + t
    return water.enthalpy(T, water.density_at(T, P, "vapour"))


class Evaporation(eqx.Module):
    """Seawater under its own vapour: g_vapour = g - SA g_S (Feistel 2008, eq. 6.34)."""

    seawater: Seawater
    water: Fluid

    def __check_init__(self) -> None:
        require_parts(self, seawater=Seawater, water=Fluid)

    @pointwise("vapour_pressure [Pa]")
    def vapour_pressure(self, SA: Real, t: Real) -> Real:
        """The absolute pressure, in Pa, at which seawater boils at `t`."""
        return _vapour_pressure(
            self.water,
            t,
            lambda p: self.seawater.water_chemical_potential(SA, t, p),
            _BOILING_SLOPE,
        )

    @pointwise("boiling_temperature [degC]")
    def boiling_temperature(self, SA: Real, p: Real) -> Real:
        """The temperature, in °C, at which seawater boils at sea pressure `p`."""
        P = absolute_pressure(p)

        def imbalance(t: Real) -> Real:
            vapour = self.water.gibbs_energy_at(CELSIUS_ZERO + t, P, "vapour")
            return vapour - self.seawater.water_chemical_potential(SA, t, p)

        guess = 1 / (1 / _TRIPLE_TEMPERATURE - jnp.log(P / _TRIPLE_PRESSURE) / _BOILING_SLOPE)
        return solve(imbalance, guess - CELSIUS_ZERO, scale=CELSIUS_ZERO, steps=_STEPS)

    @pointwise("latent_heat_of_evaporation [J kg-1]")
    def latent_heat(self, SA: Real, t: Real) -> Real:
        """h_vapour - (h - SA h_S) at the vapour pressure, in J/kg."""
        P = self.vapour_pressure(SA, t)
        liquid = self.seawater.water_enthalpy(SA, t, sea_pressure(P))
        return _vapour_enthalpy(self.water, t, P) - liquid

    @pointwise("vapour_pressure_slope [Pa K-1]")
    def pressure_slope(self, SA: Real, t: Real) -> Real:
        """The Clausius-Clapeyron slope of the vapour pressure, in Pa/K."""
        return Jet(self.vapour_pressure, S=SA, t=t).t


class Sublimation(eqx.Module):
    """Ice under its own vapour: g_vapour = g_ice (Feistel 2008, section 7.1)."""

    ice: Ice
    water: Fluid

    def __check_init__(self) -> None:
        require_parts(self, ice=Ice, water=Fluid)

    @pointwise("sublimation_pressure [Pa]")
    def pressure(self, t: Real) -> Real:
        """The absolute pressure, in Pa, of vapour over ice at `t` (°C)."""
        return _vapour_pressure(
            self.water, t, lambda p: self.ice.gibbs_energy(t, p), _SUBLIMATION_SLOPE
        )

    @pointwise("sublimation_enthalpy [J kg-1]")
    def enthalpy(self, t: Real) -> Real:
        """h_vapour - h_ice at the sublimation pressure, in J/kg."""
        P = self.pressure(t)
        return _vapour_enthalpy(self.water, t, P) - self.ice.enthalpy(t, sea_pressure(P))

    @pointwise("sublimation_pressure_slope [Pa K-1]")
    def pressure_slope(self, t: Real) -> Real:
        """The Clausius-Clapeyron slope of the sublimation pressure, in Pa/K."""
        return Jet(self.pressure, t=t).t
