"""Water vapour in equilibrium with seawater or with ice."""

from collections.abc import Callable

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Jet, Real, Result, fresh_water_floor, solve
from ...engine.calling import Domain, pointwise
from ..constants import CELSIUS_ZERO
from ..phases.fluid import Fluid
from ..phases.ice import Ice
from ..phases.phase import absolute_pressure, require_parts, sea_pressure
from ..phases.seawater import Seawater

# First guesses follow ln(P/P_t) = B (1/T_t - 1/T) - C ln(T/T_t), as for a latent heat linear in T.
_TRIPLE_TEMPERATURE, _TRIPLE_PRESSURE = 273.16, 611.657
_OVER_LIQUID, _OVER_ICE = (6808.0, 5.09), (6293.0, 0.555)
_STEPS = 8
_SALTIEST = 120.0  # g/kg


def rough_vapour_pressure(T: Real, over_ice: bool) -> Real:
    B, C = _OVER_ICE if over_ice else _OVER_LIQUID
    exponent = B * (1 / _TRIPLE_TEMPERATURE - 1 / T) - C * jnp.log(T / _TRIPLE_TEMPERATURE)
    return _TRIPLE_PRESSURE * jnp.exp(exponent)


def rough_saturation_temperature(P: Real, over_ice: bool) -> Real:
    B, C = _OVER_ICE if over_ice else _OVER_LIQUID
    T: Real = _TRIPLE_TEMPERATURE
    for _ in range(4):
        rise = jnp.log(P / _TRIPLE_PRESSURE) + C * jnp.log(T / _TRIPLE_TEMPERATURE)
        T = 1 / (1 / _TRIPLE_TEMPERATURE - rise / B)
    return T


def _vapour_pressure(
    water: Fluid, t: Real, condensed: Callable[[Real], Real], is_ice: bool
) -> Real:
    """The pressure at which the vapour's Gibbs energy equals `condensed(p)`."""
    T = CELSIUS_ZERO + t

    def imbalance(log_ratio: Real) -> Real:
        P = _TRIPLE_PRESSURE * jnp.exp(log_ratio)
        return water.gibbs_energy_at(T, P, "vapour") - condensed(sea_pressure(P))

    guess = jnp.log(rough_vapour_pressure(T, is_ice) / _TRIPLE_PRESSURE)
    return _TRIPLE_PRESSURE * jnp.exp(solve(imbalance, guess, scale=1.0, steps=_STEPS))


def _saturation_temperature(
    water: Fluid, P: Real, condensed: Callable[[Real], Real], is_ice: bool
) -> Real:
    """The t at which the vapour's Gibbs energy equals `condensed(t)`."""

    def imbalance(t: Real) -> Real:
        return water.gibbs_energy_at(CELSIUS_ZERO + t, P, "vapour") - condensed(t)

    guess = rough_saturation_temperature(P, is_ice) - CELSIUS_ZERO
    return solve(imbalance, guess, scale=CELSIUS_ZERO / 4, steps=_STEPS)


def _vapour_enthalpy(water: Fluid, t: Real, P: Real) -> Real:
    T = CELSIUS_ZERO + t
    return water.enthalpy(T, water.density_at(T, P, "vapour"))


class Evaporation(eqx.Module):
    """Seawater under its own vapour: g_vapour = g - SA g_S (Feistel 2008, eq. 6.34)."""

    seawater: Seawater
    water: Fluid

    def __check_init__(self) -> None:
        require_parts(self, seawater=Seawater, water=Fluid)

    @property
    def domain(self) -> Domain | None:
        return self.seawater.domain

    @pointwise("vapour_pressure [Pa]")
    def vapour_pressure(self, SA: Real, t: Real) -> Result:
        """The absolute pressure, in Pa, at which seawater boils at `t`."""
        return _vapour_pressure(
            self.water,
            t,
            lambda p: self.seawater.water_chemical_potential(SA, t, p),
            is_ice=False,
        )

    @pointwise("boiling_temperature [degC]")
    def boiling_temperature(self, SA: Real, p: Real) -> Result:
        """The temperature, in °C, at which seawater boils at sea pressure `p`."""
        return _saturation_temperature(
            self.water,
            absolute_pressure(p),
            lambda t: self.seawater.water_chemical_potential(SA, t, p),
            is_ice=False,
        )

    @pointwise("brine_salinity [g kg-1]")
    def brine_salinity(self, t: Real, P: Real) -> Result:
        """The Absolute Salinity, up to 120 g/kg, whose vapour pressure at `t` is `P` (Pa)."""
        vapour, p = self.water.gibbs_energy_at(CELSIUS_ZERO + t, P, "vapour"), sea_pressure(P)
        return solve(
            lambda SA: self.seawater.water_chemical_potential(SA, t, p) - vapour,
            35.0,
            scale=100.0,
            steps=_STEPS,
            bounds=(fresh_water_floor(t), _SALTIEST),
        )

    @pointwise("latent_heat_of_evaporation [J kg-1]")
    def latent_heat(self, SA: Real, t: Real) -> Result:
        """h_vapour - (h - SA h_S) at the vapour pressure, in J/kg."""
        P = self.vapour_pressure(SA, t)
        liquid = self.seawater.water_enthalpy(SA, t, sea_pressure(P))
        return _vapour_enthalpy(self.water, t, P) - liquid

    @pointwise("vapour_pressure_slope [Pa K-1]")
    def pressure_slope(self, SA: Real, t: Real) -> Result:
        """The Clausius-Clapeyron slope of the vapour pressure, in Pa/K."""
        return Jet(self.vapour_pressure, S=SA, t=t).t


class Sublimation(eqx.Module):
    """Ice under its own vapour: g_vapour = g_ice (Feistel 2008, section 7.1)."""

    ice: Ice
    water: Fluid

    def __check_init__(self) -> None:
        require_parts(self, ice=Ice, water=Fluid)

    @property
    def domain(self) -> Domain | None:
        return self.ice.domain

    @pointwise("sublimation_pressure [Pa]")
    def pressure(self, t: Real) -> Result:
        """The absolute pressure, in Pa, of vapour over ice at `t` (°C)."""
        return _vapour_pressure(self.water, t, lambda p: self.ice.gibbs_energy(t, p), is_ice=True)

    @pointwise("sublimation_temperature [degC]")
    def temperature(self, P: Real) -> Result:
        """The temperature, in °C, of ice under vapour at the absolute pressure `P` (Pa)."""
        p = sea_pressure(P)
        return _saturation_temperature(
            self.water, P, lambda t: self.ice.gibbs_energy(t, p), is_ice=True
        )

    @pointwise("sublimation_enthalpy [J kg-1]")
    def enthalpy(self, t: Real) -> Result:
        """h_vapour - h_ice at the sublimation pressure, in J/kg."""
        P = self.pressure(t)
        return _vapour_enthalpy(self.water, t, P) - self.ice.enthalpy(t, sea_pressure(P))

    @pointwise("sublimation_pressure_slope [Pa K-1]")
    def pressure_slope(self, t: Real) -> Result:
        """The Clausius-Clapeyron slope of the sublimation pressure, in Pa/K."""
        return Jet(self.pressure, t=t).t
