"""Enthalpy, internal energy and latent heats as functions of Conservative Temperature."""

from ..engine.calculus import Real
from ..engine.calling import FreshWater
from ..potentials.series import half_powers, powers
from ..potentials.units import SALINITY_UNIT, TEMPERATURE_UNIT
from ..properties.constants import STANDARD_OCEAN_SALINITY
from ..standards import freezing, seawater
from . import fits
from .families import alias, both, pointwise

__all__ = [
    "dynamic_enthalpy", "dynamic_enthalpy_CT_exact", "enthalpy", "enthalpy_CT_exact",
    "enthalpy_SSO_0", "enthalpy_diff", "enthalpy_diff_CT_exact", "enthalpy_first_derivatives",
    "enthalpy_first_derivatives_CT_exact", "enthalpy_second_derivatives",
    "enthalpy_second_derivatives_CT_exact", "internal_energy", "internal_energy_CT_exact",
    "internal_energy_first_derivatives", "internal_energy_first_derivatives_CT_exact",
    "internal_energy_second_derivatives", "internal_energy_second_derivatives_CT_exact",
    "latentheat_evap_CT", "latentheat_evap_t", "latentheat_melting",
]  # fmt: skip

enthalpy, enthalpy_CT_exact = both("enthalpy")
dynamic_enthalpy, dynamic_enthalpy_CT_exact = both("dynamic_enthalpy")
enthalpy_diff, enthalpy_diff_CT_exact = both("enthalpy_diff")
internal_energy, internal_energy_CT_exact = both("internal_energy")
enthalpy_first_derivatives, enthalpy_first_derivatives_CT_exact = both("enthalpy_first_derivatives")
enthalpy_second_derivatives, enthalpy_second_derivatives_CT_exact = both(
    "enthalpy_second_derivatives"
)
internal_energy_first_derivatives, internal_energy_first_derivatives_CT_exact = both(
    "internal_energy_first_derivatives"
)
internal_energy_second_derivatives, internal_energy_second_derivatives_CT_exact = both(
    "internal_energy_second_derivatives"
)
latentheat_melting = alias(freezing.latent_heat, "latentheat_melting")


@pointwise("enthalpy")
def enthalpy_SSO_0(p: Real) -> Real:
    """The 75-term enthalpy of the standard ocean (35.16504 g/kg, CT = 0), in J/kg."""
    return enthalpy(STANDARD_OCEAN_SALINITY, 0, p)


@pointwise("latent_heat_of_evaporation [J kg-1]", fresh_water=FreshWater.SLOPE_DIVERGES)
def latentheat_evap_CT(SA: Real, CT: Real) -> Real:
    """Latent heat of evaporation at the surface, in J/kg: a fit (IOC et al. 2010, section 3.39)."""
    x, y = half_powers(SA / SALINITY_UNIT), powers(CT / TEMPERATURE_UNIT)
    return fits.LATENT_HEAT_OF_EVAPORATION(x, y)


@pointwise("latent_heat_of_evaporation [J kg-1]", fresh_water=FreshWater.SLOPE_DIVERGES)
def latentheat_evap_t(SA: Real, t: Real) -> Real:
    """`latentheat_evap_CT`, in J/kg, from the in-situ temperature at the surface."""
    return latentheat_evap_CT(SA, seawater.conservative_from_potential(SA, t))
