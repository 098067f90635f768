"""The exact properties of seawater as functions of in-situ temperature (Feistel 2008)."""

from ..engine.calculus import Jet, Real, Result
from ..engine.calling import FreshWater, derivative_labels
from ..properties.constants import GRAMS_PER_KG, STANDARD_OCEAN_SALINITY
from ..standards import seawater
from . import results
from .families import exact, like, pointwise

__all__ = [
    "Gibbs_energy_t_exact",
    "Helmholtz_energy_t_exact", "adiabatic_lapse_rate_from_t", "alpha_wrt_CT_t_exact",
    "alpha_wrt_pt_t_exact", "alpha_wrt_t_exact", "beta_const_CT_t_exact", "beta_const_pt_t_exact",
    "beta_const_t_exact", "chem_potential_relative_t_exact", "chem_potential_salt_t_exact",
    "chem_potential_water_t_exact", "cp_t_exact", "dilution_coefficient_t_exact",
    "dynamic_enthalpy_t_exact", "enthalpy_first_derivatives_wrt_t_exact", "enthalpy_t_exact",
    "internal_energy_t_exact", "isochoric_heat_cap_t_exact", "kappa_const_t_exact",
    "kappa_t_exact", "osmotic_coefficient_t_exact", "osmotic_pressure_t_exact", "pot_rho_t_exact",
    "rho_t_exact", "sigma0_pt0_exact", "sound_speed_t_exact", "specvol_anom_standard_t_exact",
    "specvol_t_exact", "t_deriv_chem_potential_water_t_exact", "t_maxdensity_exact",
]  # fmt: skip


@like(seawater.density)
def rho_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """In-situ density 1/g_p, in kg/m^3.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.density(SA, t, p)


@like(seawater.specific_volume)
def specvol_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific volume g_p, in m^3/kg.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.specific_volume(SA, t, p)


@like(seawater.thermal_expansion)
def alpha_wrt_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Thermal expansion coefficient g_tp/g_p, in 1/K.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.thermal_expansion(SA, t, p)


@like(seawater.haline_contraction)
def beta_const_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Haline contraction coefficient at constant t, -g_Sp/g_p, in kg/g.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.haline_contraction(SA, t, p)


@like(seawater.isentropic_compressibility)
def kappa_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Isentropic compressibility (g_tp^2 - g_tt g_pp)/(g_p g_tt), in 1/Pa.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.isentropic_compressibility(SA, t, p)


@like(seawater.isothermal_compressibility)
def kappa_const_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Isothermal compressibility -g_pp/g_p, in 1/Pa.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.isothermal_compressibility(SA, t, p)


@like(seawater.sound_speed)
def sound_speed_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Sound speed sqrt(g_p/kappa_s), with kappa_s the isentropic compressibility, in m/s.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.sound_speed(SA, t, p)


@like(seawater.lapse_rate)
def adiabatic_lapse_rate_from_t(SA: Real, t: Real, p: Real) -> Result:
    """Adiabatic lapse rate -g_tp/g_tt, in K/Pa.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.lapse_rate(SA, t, p)


@like(seawater.gibbs_energy)
def Gibbs_energy_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific Gibbs energy g, in J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.gibbs_energy(SA, t, p)


@like(seawater.enthalpy)
def enthalpy_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific enthalpy g - T g_t, in J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.enthalpy(SA, t, p)


@like(seawater.internal_energy)
def internal_energy_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific internal energy g - T g_t - P g_p, in J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.internal_energy(SA, t, p)


@like(seawater.helmholtz_energy)
def Helmholtz_energy_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific Helmholtz energy g - P g_p, in J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.helmholtz_energy(SA, t, p)


@like(seawater.cp)
def cp_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Isobaric heat capacity -T g_tt, in J/(kg K).

    From the Gibbs function of Feistel (2008).
    """
    return seawater.cp(SA, t, p)


@like(seawater.cv)
def isochoric_heat_cap_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Isochoric heat capacity T (g_tp^2 - g_tt g_pp)/g_pp, in J/(kg K).

    From the Gibbs function of Feistel (2008).
    """
    return seawater.cv(SA, t, p)


@like(seawater.relative_chemical_potential)
def chem_potential_relative_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """g_S, in J/g. It is -inf in fresh water.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.relative_chemical_potential(SA, t, p)


@like(seawater.dilution_coefficient)
def dilution_coefficient_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """SA g_SS, in J/kg per g/kg: how fast salt lowers the chemical potential of water.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.dilution_coefficient(SA, t, p)


@like(seawater.osmotic_coefficient)
def osmotic_coefficient_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """(g^W - mu^W)/(m R T), with m the molality; dimensionless, and 1 in fresh water.

    From the Gibbs function of Feistel (2008).
    """
    return seawater.osmotic_coefficient(SA, t, p)


@like(seawater.temperature_of_maximum_density)
def t_maxdensity_exact(SA: Real, p: Real) -> Result:
    """The root of g_tp = 0, in °C (IOC et al. 2010, eq. 3.42.1).

    From the Gibbs function of Feistel (2008).
    """
    return seawater.temperature_of_maximum_density(SA, p)


@pointwise("potential_density")
def pot_rho_t_exact(SA: Real, t: Real, p: Real, p_ref: Real) -> Result:
    """The density, in kg/m^3, after an isentropic move to `p_ref` (dbar)."""
    return seawater.potential_density(SA, t, p, p_ref)


@pointwise("sigma0 [kg m-3] sea_water_sigma_theta")
def sigma0_pt0_exact(SA: Real, pt0: Real) -> Result:
    """Density at the surface less 1000, in kg/m^3, from potential temperature."""
    return seawater.density(SA, pt0, 0) - 1000


@pointwise("specific_volume_anomaly [m3 kg-1]")
def specvol_anom_standard_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Specific volume less that of the standard ocean (35.16504 g/kg, CT = 0), in m^3/kg."""
    return seawater.specific_volume(SA, t, p) - exact.specvol(STANDARD_OCEAN_SALINITY, 0, p)


@pointwise("dynamic_enthalpy [J kg-1]")
def dynamic_enthalpy_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Enthalpy less potential enthalpy, in J/kg."""
    return seawater.enthalpy(SA, t, p) - seawater.potential_enthalpy(SA, t, p)


@pointwise(*derivative_labels("h", "J kg-1", "SA t P"))
def enthalpy_first_derivatives_wrt_t_exact(
    SA: Real, t: Real, p: Real
) -> results.EnthalpyFirstDerivativesWrtT:
    """h_SA, h_t and h_P of h(SA, t, p), in J/kg per g/kg, K and Pa."""
    return results.EnthalpyFirstDerivativesWrtT(
        *Jet(seawater.enthalpy, S=SA, t=t, p=p).each("S t p")
    )


@pointwise("water_chemical_potential [J g-1]")
def chem_potential_water_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Chemical potential of water in seawater, g - SA g_S, in J/g."""
    return seawater.water_chemical_potential(SA, t, p) / GRAMS_PER_KG


@pointwise("water_chemical_potential_t [J g-1 K-1]")
def t_deriv_chem_potential_water_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """The temperature derivative of `chem_potential_water_t_exact`, in J/(g K)."""
    return Jet(chem_potential_water_t_exact, S=SA, t=t, p=p).t


@pointwise("salt_chemical_potential [J g-1]", fresh_water=FreshWater.DIVERGES)
def chem_potential_salt_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Chemical potential of sea salt, g + (1000 - SA) g_S, in J/g. It is -inf in fresh water."""
    return seawater.salt_chemical_potential(SA, t, p) / GRAMS_PER_KG


@pointwise("osmotic_pressure [dbar]")
def osmotic_pressure_t_exact(SA: Real, t: Real, pw: Real) -> Result:
    """The excess pressure, in dbar, that holds seawater in balance with pure water at `pw`."""
    return seawater.osmotic_pressure(SA, t, pw)


@pointwise("thermal_expansion")
def alpha_wrt_CT_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Thermal expansion with respect to Conservative Temperature, v_CT/v, in 1/K."""
    return seawater.alpha(SA, t, p, temperature="conservative")


@pointwise("thermal_expansion")
def alpha_wrt_pt_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Thermal expansion with respect to potential temperature, v_pt/v, in 1/K."""
    return seawater.alpha(SA, t, p, temperature="potential")


@pointwise("haline_contraction")
def beta_const_CT_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Haline contraction at constant Conservative Temperature, -v_SA/v, in kg/g."""
    return seawater.beta(SA, t, p, temperature="conservative")


@pointwise("haline_contraction")
def beta_const_pt_t_exact(SA: Real, t: Real, p: Real) -> Result:
    """Haline contraction at constant potential temperature, -v_SA/v, in kg/g."""
    return seawater.beta(SA, t, p, temperature="potential")
