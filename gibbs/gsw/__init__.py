"""gsw 3.6.23 with gradients: `import gibbs.gsw as gsw`.

The names, arguments and units are gsw's, with the functions of its MATLAB toolbox added.
SA is in g/kg, temperatures in °C (ITS-90), p is sea pressure in dbar and positions are in degrees.
"""

from ..version import __version__ as __version__
from .constants import *
from .conversions import *
from .density import *
from .density_derivatives import *
from .density_inverse import *
from .energy import *
from .frazil import *
from .freezing import *
from .gases import *
from .geostrophy import *
from .gibbs_functions import *
from .height import *
from .ice import *
from .impersonation import install as install
from .impersonation import uninstall as uninstall
from .in_situ import *
from .interpolation import *
from .melting import *
from .reference_cast import *
from .salinity import *
from .spiciness import *
from .stability import *
from .streamfunctions import *
from .temperature import *
from .utility import *

# Spelled out, since an editor does not run this file.
__all__ = [
    "Abs_Pressure_from_p", "Arsol", "Arsol_SP_pt", "C3515", "CT_first_derivatives",
    "CT_first_derivatives_wrt_t_exact", "CT_freezing", "CT_freezing_first_derivatives",
    "CT_freezing_first_derivatives_poly", "CT_freezing_poly", "CT_from_enthalpy",
    "CT_from_enthalpy_exact", "CT_from_entropy", "CT_from_pt", "CT_from_rho", "CT_from_rho_exact",
    "CT_from_t", "CT_maxdensity", "CT_maxdensity_exact", "CT_second_derivatives", "C_from_SP",
    "Fdelta", "Gibbs_energy_t_exact", "Helmholtz_energy_ice", "Helmholtz_energy_t_exact", "Hesol",
    "Hesol_SP_pt", "Hill_ratio_at_SP2", "IPV_vs_fNsquared_ratio", "Krsol", "Krsol_SP_pt", "N2Osol",
    "N2Osol_SP_pt", "N2sol", "N2sol_SP_pt", "Nesol", "Nesol_SP_pt", "Nsquared",
    "Nsquared_lowerlimit", "Nsquared_min", "O2sol", "O2sol_SP_pt", "P0", "R_from_SP", "SAAR",
    "SA_CT_from_sigma0_spiciness0", "SA_CT_from_sigma1_spiciness1", "SA_CT_from_sigma2_spiciness2",
    "SA_CT_interp", "SA_Sstar_from_SP", "SA_freezing_from_CT", "SA_freezing_from_CT_poly",
    "SA_freezing_from_t", "SA_freezing_from_t_poly", "SA_from_SP", "SA_from_SP_Baltic",
    "SA_from_Sstar", "SA_from_rho", "SA_from_rho_CT_exact", "SA_from_rho_t_exact", "SP_from_C",
    "SP_from_R", "SP_from_SA", "SP_from_SA_Baltic", "SP_from_SK", "SP_from_SR", "SP_from_Sstar",
    "SP_salinometer", "SR_from_SP", "SSO", "SonCl", "Sstar_from_SA", "Sstar_from_SP", "T0",
    "Turner_Rsubrho", "adiabatic_lapse_rate_from_CT", "adiabatic_lapse_rate_from_t",
    "adiabatic_lapse_rate_ice", "alpha", "alpha_CT_exact", "alpha_on_beta",
    "alpha_on_beta_CT_exact", "alpha_wrt_CT_t_exact", "alpha_wrt_pt_t_exact", "alpha_wrt_t_exact",
    "alpha_wrt_t_ice", "atomic_weight", "beta", "beta_CT_exact", "beta_const_CT_t_exact",
    "beta_const_pt_t_exact", "beta_const_t_exact", "cabbeling", "cabbeling_CT_exact",
    "chem_potential_relative_t_exact", "chem_potential_salt_t_exact", "chem_potential_water_ice",
    "chem_potential_water_t_exact", "cp0", "cp_ice", "cp_t_exact", "deltaSA_atlas",
    "deltaSA_from_SP", "deltaSA_from_rho_t_exact", "depth_from_z", "dilution_coefficient_t_exact",
    "distance", "dynamic_enthalpy", "dynamic_enthalpy_CT_exact", "dynamic_enthalpy_t_exact",
    "enthalpy", "enthalpy_CT_exact", "enthalpy_SSO_0", "enthalpy_diff", "enthalpy_diff_CT_exact",
    "enthalpy_first_derivatives", "enthalpy_first_derivatives_CT_exact",
    "enthalpy_first_derivatives_wrt_t_exact", "enthalpy_ice", "enthalpy_second_derivatives",
    "enthalpy_second_derivatives_CT_exact", "enthalpy_t_exact", "entropy_first_derivatives",
    "entropy_from_CT", "entropy_from_pt", "entropy_from_t", "entropy_ice", "entropy_part",
    "entropy_part_zerop", "entropy_second_derivatives", "f", "frazil_properties",
    "frazil_properties_potential", "frazil_properties_potential_poly", "frazil_ratios_adiabatic",
    "frazil_ratios_adiabatic_poly", "geo_strf_Cunningham", "geo_strf_Montgomery", "geo_strf_PISH",
    "geo_strf_dyn_height", "geo_strf_dyn_height_pc", "geo_strf_isopycnal", "geo_strf_isopycnal_pc",
    "geo_strf_steric_height", "geostrophic_velocity", "gibbs", "gibbs_ice", "gibbs_ice_part_t",
    "gibbs_ice_pt0", "gibbs_ice_pt0_pt0", "gibbs_pt0_pt0", "grav",
    "ice_fraction_to_freeze_seawater", "infunnel", "internal_energy", "internal_energy_CT_exact",
    "internal_energy_first_derivatives", "internal_energy_first_derivatives_CT_exact",
    "internal_energy_ice", "internal_energy_second_derivatives",
    "internal_energy_second_derivatives_CT_exact", "internal_energy_t_exact", "interp_ref_cast",
    "ionic_strength_from_SA", "isochoric_heat_cap_t_exact", "isopycnal_slope_ratio",
    "isopycnal_vs_ntp_CT_ratio", "kappa", "kappa_CT_exact", "kappa_const_t_exact",
    "kappa_const_t_ice", "kappa_ice", "kappa_t_exact", "latentheat_evap_CT", "latentheat_evap_t",
    "latentheat_melting", "melting_ice_SA_CT_ratio", "melting_ice_SA_CT_ratio_poly",
    "melting_ice_equilibrium_SA_CT_ratio", "melting_ice_equilibrium_SA_CT_ratio_poly",
    "melting_ice_into_seawater", "melting_seaice_SA_CT_ratio", "melting_seaice_SA_CT_ratio_poly",
    "melting_seaice_equilibrium_SA_CT_ratio", "melting_seaice_equilibrium_SA_CT_ratio_poly",
    "melting_seaice_into_seawater", "mlp", "molality_from_SA", "ntp_pt_vs_CT_ratio",
    "osmotic_coefficient_t_exact", "osmotic_pressure_t_exact", "p_from_Abs_Pressure", "p_from_z",
    "pchip_interp", "pot_enthalpy_from_pt", "pot_enthalpy_from_pt_ice",
    "pot_enthalpy_from_pt_ice_poly", "pot_enthalpy_from_specvol_ice",
    "pot_enthalpy_from_specvol_ice_poly", "pot_enthalpy_ice_freezing",
    "pot_enthalpy_ice_freezing_first_derivatives",
    "pot_enthalpy_ice_freezing_first_derivatives_poly", "pot_enthalpy_ice_freezing_poly",
    "pot_rho_t_exact", "pressure_coefficient_ice", "pressure_freezing_CT", "pt0_from_t",
    "pt0_from_t_ice", "pt_first_derivatives", "pt_from_CT", "pt_from_entropy",
    "pt_from_pot_enthalpy_ice", "pt_from_pot_enthalpy_ice_poly", "pt_from_t", "pt_from_t_ice",
    "pt_second_derivatives", "rho", "rho_CT_exact", "rho_alpha_beta", "rho_alpha_beta_CT_exact",
    "rho_first_derivatives", "rho_first_derivatives_CT_exact", "rho_first_derivatives_wrt_enthalpy",
    "rho_first_derivatives_wrt_enthalpy_CT_exact", "rho_ice", "rho_second_derivatives",
    "rho_second_derivatives_CT_exact", "rho_second_derivatives_wrt_enthalpy",
    "rho_second_derivatives_wrt_enthalpy_CT_exact", "rho_t_exact", "sa_ct_interp",
    "seaice_fraction_to_freeze_seawater", "sigma0", "sigma0_CT_exact", "sigma0_pt0_exact", "sigma1",
    "sigma1_CT_exact", "sigma2", "sigma2_CT_exact", "sigma3", "sigma3_CT_exact", "sigma4",
    "sigma4_CT_exact", "sound_speed", "sound_speed_CT_exact", "sound_speed_ice",
    "sound_speed_t_exact", "specvol", "specvol_CT_exact", "specvol_SSO_0", "specvol_alpha_beta",
    "specvol_alpha_beta_CT_exact", "specvol_anom", "specvol_anom_CT_exact", "specvol_anom_standard",
    "specvol_anom_standard_CT_exact", "specvol_anom_standard_t_exact", "specvol_diff",
    "specvol_diff_CT_exact", "specvol_first_derivatives", "specvol_first_derivatives_CT_exact",
    "specvol_first_derivatives_wrt_enthalpy", "specvol_first_derivatives_wrt_enthalpy_CT_exact",
    "specvol_from_pot_enthalpy_ice", "specvol_from_pot_enthalpy_ice_poly", "specvol_ice",
    "specvol_second_derivatives", "specvol_second_derivatives_CT_exact",
    "specvol_second_derivatives_wrt_enthalpy", "specvol_second_derivatives_wrt_enthalpy_CT_exact",
    "specvol_t_exact", "spiciness0", "spiciness1", "spiciness2", "stabilise_SA_const_t",
    "steric_height", "t90_from_t48", "t90_from_t68", "t_deriv_chem_potential_water_t_exact",
    "t_freezing", "t_freezing_first_derivatives", "t_freezing_first_derivatives_poly",
    "t_freezing_poly", "t_from_CT", "t_from_entropy", "t_from_pt0", "t_from_pt0_ice",
    "t_from_rho_exact", "t_from_rho_ice", "t_interp", "t_maxdensity_exact", "thermobaric",
    "thermobaric_CT_exact", "tracer_CT_interp", "tracer_ct_interp", "tracer_interp", "travel_time",
    "uPS", "valence_factor", "z_from_depth", "z_from_p",
]  # fmt: skip
