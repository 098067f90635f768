"""The freezing line, exact and fitted, with the derivatives and inverses that both share."""

import abc
from collections.abc import Callable

import equinox as eqx

from ..potentials.seawater_iapws08 import freezing_temperature_fit
from ..potentials.series import half_powers, powers
from ..properties.calculus import Jet, Real, nan_unless
from ..properties.calling import derivative_labels, pointwise
from ..properties.freezing import air_depression, solve_for_brine, within_freezing_range
from ..standards import freezing, ice, seawater
from . import fits

Results = tuple[Real, ...]


class FreezingLine(eqx.Module):
    """`saturation_fraction` is the saturation with air, from 0 to 1."""

    @abc.abstractmethod
    def _conservative(self, SA: Real, p: Real, saturation_fraction: Real) -> Real: ...

    @abc.abstractmethod
    def _in_situ(self, SA: Real, p: Real, saturation_fraction: Real) -> Real: ...

    @abc.abstractmethod
    def _ice_enthalpy(self, SA: Real, p: Real) -> Real: ...

    def sloped_temperature(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        """The in-situ freezing temperature whose slopes gsw reports."""
        return self.t_freezing(SA, p, saturation_fraction)

    @pointwise("freezing_conservative_temperature")
    def CT_freezing(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        """The Conservative Temperature, in °C, at which seawater freezes."""
        return self._conservative(SA, p, saturation_fraction)

    @pointwise("freezing_temperature")
    def t_freezing(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        """The in-situ temperature, in °C, at which seawater freezes."""
        return self._in_situ(SA, p, saturation_fraction)

    @pointwise("freezing_ice_potential_enthalpy [J kg-1]")
    def pot_enthalpy_ice_freezing(self, SA: Real, p: Real) -> Real:
        """The potential enthalpy, in J/kg, of ice at the freezing point of air-free seawater."""
        return self._ice_enthalpy(SA, p)

    @pointwise(*derivative_labels("CT_freezing", "K", "SA P"))
    def CT_freezing_first_derivatives(
        self, SA: Real, p: Real, saturation_fraction: Real
    ) -> Results:
        """The slopes of the Conservative freezing temperature, in K per g/kg and per Pa."""
        return Jet(self.CT_freezing, S=SA, p=p, a=saturation_fraction).each("S p")

    @pointwise(*derivative_labels("t_freezing", "K", "SA P"))
    def t_freezing_first_derivatives(self, SA: Real, p: Real, saturation_fraction: Real) -> Results:
        """The slopes of the in-situ freezing temperature, in K per g/kg and per Pa."""
        return Jet(self.sloped_temperature, S=SA, p=p, a=saturation_fraction).each("S p")

    @pointwise(*derivative_labels("freezing_ice_potential_enthalpy", "J kg-1", "SA P"))
    def pot_enthalpy_ice_freezing_first_derivatives(self, SA: Real, p: Real) -> Results:
        """The slopes of the potential enthalpy of ice at freezing, in J/kg per g/kg and per Pa."""
        return Jet(self.pot_enthalpy_ice_freezing, S=SA, p=p).each("S p")

    @pointwise("brine_salinity [g kg-1]")
    def SA_freezing_from_CT(self, CT: Real, p: Real, saturation_fraction: Real) -> Real:
        """The Absolute Salinity, in g/kg, that freezes at this Conservative Temperature."""
        return _brine(self.CT_freezing, CT, p, saturation_fraction)

    @pointwise("brine_salinity [g kg-1]")
    def SA_freezing_from_t(self, t: Real, p: Real, saturation_fraction: Real) -> Real:
        """The Absolute Salinity, in g/kg, that freezes at this in-situ temperature."""
        return self._salinity(t, p, saturation_fraction)

    def _salinity(self, t: Real, p: Real, saturation_fraction: Real) -> Real:
        return _brine(self.t_freezing, t, p, saturation_fraction)


def _brine(freezing_point: Callable[..., Real], T: Real, p: Real, air: Real) -> Real:
    return solve_for_brine(lambda SA: freezing_point(SA, p, air) - T, T, p, steps=5)


class ExactLine(FreezingLine):
    def _conservative(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        return freezing.conservative_temperature(SA, p, saturation_fraction)

    def _in_situ(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        return freezing.temperature(SA, p, saturation_fraction)

    def _ice_enthalpy(self, SA: Real, p: Real) -> Real:
        return ice.potential_enthalpy(freezing.temperature(SA, p), p)

    def _salinity(self, t: Real, p: Real, saturation_fraction: Real) -> Real:
        return freezing.brine_salinity(t, p, saturation_fraction)


class FittedLine(FreezingLine):
    def _conservative(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        return freezing.conservative_temperature_fit(SA, p, saturation_fraction)

    def _in_situ(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        CT = self.CT_freezing(SA, p, saturation_fraction)
        return seawater.temperature_from_conservative(SA, CT, p)

    def _ice_enthalpy(self, SA: Real, p: Real) -> Real:
        fit = fits.FREEZING_ICE_POTENTIAL_ENTHALPY(half_powers(SA / 100), powers(p / 1e4))
        return nan_unless(within_freezing_range(SA, p), fit)

    def sloped_temperature(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        """gsw takes the value from the fit of CT, but the slopes from a fit of t itself."""
        fit = freezing_temperature_fit(SA, p) - air_depression(SA, saturation_fraction)
        return nan_unless(within_freezing_range(SA, p), fit)


exact_line, fitted_line = ExactLine(), FittedLine()
