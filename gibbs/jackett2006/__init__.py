"""The algorithms of Jackett et al. (2006), J. Atmos. Oceanic Technol. 23, 1709.

These are not TEOS-10. They take Practical Salinity S, rest on the Gibbs function of Feistel
(2003), and their Conservative Temperature has its own Cp0. Use them to work with models built
on them. Temperatures are in °C (ITS-90) and p is sea pressure in dbar.
"""

from functools import partial

from .. import domains
from ..engine.calculus import Real, Result
from ..engine.calling import FreshWater, pointwise
from ..potentials import SeawaterFeistel2003
from ..potentials.density_rational import JACKETT_2006, JACKETT_2006_CONSERVATIVE
from ..properties import EquationOfState, Seawater
from . import tables

__all__ = [
    "CP0",
    "alpha_from_conservative",
    "alpha_from_potential",
    "beta_from_conservative",
    "beta_from_potential",
    "conservative_from_potential",
    "density_from_conservative",
    "density_from_potential",
    "freezing_conservative_temperature",
    "freezing_conservative_temperature_bound",
    "freezing_potential_temperature",
    "freezing_potential_temperature_bound",
    "freezing_temperature",
    "freezing_temperature_bound",
    "potential_from_conservative",
    "potential_temperature",
    "seawater",
    "sound_speed_from_conservative",
    "sound_speed_from_potential",
]

_pointwise = partial(pointwise, domain=domains.OCEAN, kinds={"S": "SP"})

CP0 = 3992.10322329649
"""J/(kg K)."""

seawater = Seawater(SeawaterFeistel2003(), cp0=CP0, domain=domains.FEISTEL_2003)
"""Every property of Feistel (2003). Its first argument is Practical Salinity."""

_of_potential = EquationOfState.from_density(JACKETT_2006, ("SP", "pt"))
_of_conservative = EquationOfState.from_density(JACKETT_2006_CONSERVATIVE, ("SP", "CT"))
_AIR_IN_SITU = (-2.518051674454129e-3, 5e-4)  # eq. C5; the same for potential temperature
_AIR_CONSERVATIVE = (-2.661425530980574e-3, 6.605965974083444e-4)


@_pointwise("potential_temperature")
def potential_temperature(S: Real, t: Real, p: Real, p_ref: Real = 0) -> Result:
    """The temperature, in °C, with the same entropy at `p_ref` (appendix A)."""
    return seawater.potential_temperature(S, t, p, p_ref)


@_pointwise("jackett_conservative_temperature [degC]")
def conservative_from_potential(S: Real, theta: Real) -> Result:
    """h(S, theta, 0)/Cp0, in °C: the polynomial of Table B1, derived from the potential."""
    return seawater.conservative_from_potential(S, theta)


@_pointwise("potential_temperature")
def potential_from_conservative(S: Real, CT: Real) -> Result:
    """The inverse of `conservative_from_potential`, in °C (appendix B)."""
    return seawater.potential_from_conservative(S, CT)


@_pointwise("density")
def density_from_potential(S: Real, theta: Real, p: Real) -> Result:
    """In-situ density, in kg/m^3, by the 25-term rational function of Table A2."""
    return _of_potential.density(S, theta, p)


@_pointwise("density")
def density_from_conservative(S: Real, CT: Real, p: Real) -> Result:
    """In-situ density, in kg/m^3, by the 25-term rational function of Table B2."""
    return _of_conservative.density(S, CT, p)


@_pointwise("thermal_expansion")
def alpha_from_potential(S: Real, theta: Real, p: Real) -> Result:
    """-(d rho/d theta)/rho of `density_from_potential`, in 1/K."""
    return _of_potential.thermal_expansion(S, theta, p)


@_pointwise("thermal_expansion")
def alpha_from_conservative(S: Real, CT: Real, p: Real) -> Result:
    """-(d rho/d CT)/rho of `density_from_conservative`, in 1/K."""
    return _of_conservative.thermal_expansion(S, CT, p)


@_pointwise("haline_contraction [1]")
def beta_from_potential(S: Real, theta: Real, p: Real) -> Result:
    """(d rho/d S)/rho of `density_from_potential`, per unit of Practical Salinity."""
    return _of_potential.haline_contraction(S, theta, p)


@_pointwise("haline_contraction [1]")
def beta_from_conservative(S: Real, CT: Real, p: Real) -> Result:
    """(d rho/d S)/rho of `density_from_conservative`, per unit of Practical Salinity."""
    return _of_conservative.haline_contraction(S, CT, p)


@_pointwise("sound_speed")
def sound_speed_from_potential(S: Real, theta: Real, p: Real) -> Result:
    """(d rho/d P)^(-1/2) of `density_from_potential`, in m/s."""
    return _of_potential.sound_speed(S, theta, p)


@_pointwise("sound_speed")
def sound_speed_from_conservative(S: Real, CT: Real, p: Real) -> Result:
    """(d rho/d P)^(-1/2) of `density_from_conservative`, in m/s."""
    return _of_conservative.sound_speed(S, CT, p)


def _air(S: Real, saturated: Real, line: tuple[float, float]) -> Real:
    return saturated * (line[0] + line[1] * S / 35)


@_pointwise("freezing_temperature")
def freezing_temperature(S: Real, p: Real, saturated: Real = False) -> Result:
    """In-situ freezing temperature, in °C, air-free or saturated (Table C1, eq. C5)."""
    return tables.FREEZING_IN_SITU(S, 0.0, p) + _air(S, saturated, _AIR_IN_SITU)


@_pointwise("freezing_potential_temperature")
def freezing_potential_temperature(S: Real, p: Real, saturated: Real = False) -> Result:
    """Potential temperature at freezing, in °C, air-free or saturated (Table C1, eq. C5)."""
    return tables.FREEZING_POTENTIAL(S, 0.0, p) + _air(S, saturated, _AIR_IN_SITU)


@_pointwise("freezing_conservative_temperature")
def freezing_conservative_temperature(S: Real, p: Real, saturated: Real = False) -> Result:
    """Conservative Temperature at freezing, in °C, air-free or saturated (Table C1, eq. C5)."""
    return tables.FREEZING_CONSERVATIVE(S, 0.0, p) + _air(S, saturated, _AIR_CONSERVATIVE)


@_pointwise("freezing_temperature_bound [degC]", fresh_water=FreshWater.PLAIN)
def freezing_temperature_bound(S: Real, p: Real) -> Result:
    """A plane above the saturated `freezing_temperature`, for a quick test (Table C2)."""
    return 0.133 - 0.0554 * S - 8.27e-4 * p


@_pointwise("freezing_potential_temperature_bound [degC]", fresh_water=FreshWater.PLAIN)
def freezing_potential_temperature_bound(S: Real, p: Real) -> Result:
    """A plane above the saturated `freezing_potential_temperature` (Table C2)."""
    return 0.309 - 0.0609 * S - 8.51e-4 * p


@_pointwise("freezing_conservative_temperature_bound [degC]", fresh_water=FreshWater.PLAIN)
def freezing_conservative_temperature_bound(S: Real, p: Real) -> Result:
    """A plane above the saturated `freezing_conservative_temperature` (Table C2)."""
    return 0.199 - 0.0568 * S - 8.56e-4 * p
