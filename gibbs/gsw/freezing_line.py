"""The freezing line of TEOS-10, exact and from the fits of McDougall et al. (2014)."""

from ..engine.calculus import Real, nan_unless
from ..potentials.seawater_iapws08 import freezing_temperature_fit
from ..potentials.series import half_powers, powers
from ..properties.equilibria.freezing import air_depression, within_freezing_range
from ..properties.equilibria.freezing_line import FreezingLine, brine_on
from ..standards import freezing, seawater
from . import fits


class FittedLine(FreezingLine):
    def _conservative(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        return freezing.conservative_temperature_fit(SA, p, saturation_fraction)

    def _in_situ(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        CT = self.CT_freezing(SA, p, saturation_fraction)
        return seawater.temperature_from_conservative(SA, CT, p)

    def _ice_enthalpy(self, SA: Real, p: Real) -> Real:
        fit = fits.FREEZING_ICE_POTENTIAL_ENTHALPY(half_powers(SA / 100), powers(p / 1e4))
        return nan_unless(within_freezing_range(SA, p), fit)

    def _salinity(self, t: Real, p: Real, saturation_fraction: Real) -> Real:
        return brine_on(self.t_freezing, t, p, saturation_fraction)

    def sloped_temperature(self, SA: Real, p: Real, saturation_fraction: Real) -> Real:
        """gsw takes the value from the fit of CT, but the slopes from a fit of t itself."""
        fit = freezing_temperature_fit(SA, p) - air_depression(SA, saturation_fraction)
        return nan_unless(within_freezing_range(SA, p), fit)


exact_line, fitted_line = FreezingLine(freezing), FittedLine(freezing)
