"""Which names gsw 3.6.23 has, and where."""

VERSION = "3.6.23"

FUNCTIONS = """
    CT_first_derivatives CT_first_derivatives_wrt_t_exact CT_freezing CT_freezing_first_derivatives
    CT_freezing_first_derivatives_poly CT_freezing_poly CT_from_enthalpy CT_from_enthalpy_exact
    CT_from_entropy CT_from_pt CT_from_rho CT_from_t CT_maxdensity CT_second_derivatives C_from_SP
    Fdelta Helmholtz_energy_ice Hill_ratio_at_SP2 IPV_vs_fNsquared_ratio Nsquared O2sol O2sol_SP_pt
    SAAR SA_freezing_from_CT SA_freezing_from_CT_poly SA_freezing_from_t SA_freezing_from_t_poly
    SA_from_SP SA_from_SP_Baltic SA_from_Sstar SA_from_rho SP_from_C SP_from_SA SP_from_SA_Baltic
    SP_from_SK SP_from_SR SP_from_Sstar SP_salinometer SR_from_SP Sstar_from_SA Sstar_from_SP
    Turner_Rsubrho adiabatic_lapse_rate_from_CT adiabatic_lapse_rate_ice alpha alpha_on_beta
    alpha_wrt_t_exact alpha_wrt_t_ice beta beta_const_t_exact cabbeling chem_potential_water_ice
    chem_potential_water_t_exact cp_ice cp_t_exact deltaSA_atlas deltaSA_from_SP
    dilution_coefficient_t_exact distance dynamic_enthalpy enthalpy enthalpy_CT_exact
    enthalpy_SSO_0 enthalpy_diff enthalpy_first_derivatives enthalpy_first_derivatives_CT_exact
    enthalpy_ice enthalpy_second_derivatives enthalpy_second_derivatives_CT_exact enthalpy_t_exact
    entropy_first_derivatives entropy_from_CT entropy_from_pt entropy_from_t entropy_ice
    entropy_part entropy_part_zerop entropy_second_derivatives f frazil_properties
    frazil_properties_potential frazil_properties_potential_poly frazil_ratios_adiabatic
    frazil_ratios_adiabatic_poly geo_strf_dyn_height geo_strf_steric_height geostrophic_velocity
    gibbs gibbs_ice gibbs_ice_part_t gibbs_ice_pt0 gibbs_ice_pt0_pt0 gibbs_pt0_pt0 grav
    ice_fraction_to_freeze_seawater infunnel internal_energy internal_energy_ice kappa
    kappa_const_t_ice kappa_ice kappa_t_exact latentheat_evap_CT latentheat_evap_t
    latentheat_melting melting_ice_SA_CT_ratio melting_ice_SA_CT_ratio_poly
    melting_ice_equilibrium_SA_CT_ratio melting_ice_equilibrium_SA_CT_ratio_poly
    melting_ice_into_seawater melting_seaice_SA_CT_ratio melting_seaice_SA_CT_ratio_poly
    melting_seaice_equilibrium_SA_CT_ratio melting_seaice_equilibrium_SA_CT_ratio_poly
    melting_seaice_into_seawater p_from_z pchip_interp pot_enthalpy_from_pt_ice
    pot_enthalpy_from_pt_ice_poly pot_enthalpy_ice_freezing
    pot_enthalpy_ice_freezing_first_derivatives pot_enthalpy_ice_freezing_first_derivatives_poly
    pot_enthalpy_ice_freezing_poly pot_rho_t_exact pressure_coefficient_ice pressure_freezing_CT
    pt0_from_t pt0_from_t_ice pt_first_derivatives pt_from_CT pt_from_entropy
    pt_from_pot_enthalpy_ice pt_from_pot_enthalpy_ice_poly pt_from_t pt_from_t_ice
    pt_second_derivatives rho rho_alpha_beta rho_first_derivatives
    rho_first_derivatives_wrt_enthalpy rho_ice rho_second_derivatives
    rho_second_derivatives_wrt_enthalpy rho_t_exact sa_ct_interp seaice_fraction_to_freeze_seawater
    sigma0 sigma1 sigma2 sigma3 sigma4 sound_speed sound_speed_ice sound_speed_t_exact specvol
    specvol_SSO_0 specvol_alpha_beta specvol_anom_standard specvol_first_derivatives
    specvol_first_derivatives_wrt_enthalpy specvol_ice specvol_second_derivatives
    specvol_second_derivatives_wrt_enthalpy specvol_t_exact spiciness0 spiciness1 spiciness2
    t90_from_t68 t_deriv_chem_potential_water_t_exact t_freezing t_freezing_first_derivatives
    t_freezing_first_derivatives_poly t_freezing_poly t_from_CT t_from_pt0_ice thermobaric
    tracer_ct_interp z_from_p
""".split()

SUBMODULES = {
    "conversions": """
        CT_from_enthalpy CT_from_entropy CT_from_pt CT_from_rho CT_from_t C_from_SP SA_from_SP
        SA_from_Sstar SA_from_rho SP_from_C SP_from_SA SP_from_SK SP_from_SR SP_from_Sstar
        SR_from_SP Sstar_from_SA Sstar_from_SP adiabatic_lapse_rate_from_CT deltaSA_from_SP
        entropy_from_pt entropy_from_t p_from_z pt0_from_t pt_from_CT pt_from_entropy pt_from_t
        t90_from_t68 t_from_CT z_from_p
    """.split(),
    "density": """
        alpha alpha_on_beta beta kappa rho rho_alpha_beta rho_t_exact sigma0 sigma1 sigma2 sigma3
        sigma4 sound_speed specvol specvol_alpha_beta specvol_anom_standard
    """.split(),
    "energy": """
        enthalpy enthalpy_diff internal_energy latentheat_evap_CT latentheat_evap_t
    """.split(),
    "freezing": """
        CT_freezing CT_freezing_first_derivatives CT_freezing_first_derivatives_poly
        CT_freezing_poly SA_freezing_from_CT SA_freezing_from_CT_poly SA_freezing_from_t
        SA_freezing_from_t_poly pot_enthalpy_ice_freezing
        pot_enthalpy_ice_freezing_first_derivatives
        pot_enthalpy_ice_freezing_first_derivatives_poly pot_enthalpy_ice_freezing_poly
        pressure_freezing_CT t_freezing t_freezing_first_derivatives
        t_freezing_first_derivatives_poly
    """.split(),
    "geostrophy": """
        distance f geo_strf_dyn_height geo_strf_steric_height geostrophic_velocity z_from_p
    """.split(),
    "ice": """
        Helmholtz_energy_ice adiabatic_lapse_rate_ice alpha_wrt_t_ice chem_potential_water_ice
        cp_ice enthalpy_ice entropy_ice ice_fraction_to_freeze_seawater internal_energy_ice
        kappa_const_t_ice kappa_ice melting_ice_SA_CT_ratio melting_ice_SA_CT_ratio_poly
        melting_ice_equilibrium_SA_CT_ratio melting_ice_equilibrium_SA_CT_ratio_poly
        melting_ice_into_seawater melting_seaice_SA_CT_ratio melting_seaice_SA_CT_ratio_poly
        melting_seaice_equilibrium_SA_CT_ratio melting_seaice_equilibrium_SA_CT_ratio_poly
        melting_seaice_into_seawater pot_enthalpy_from_pt_ice pot_enthalpy_from_pt_ice_poly
        pressure_coefficient_ice pt0_from_t_ice pt_from_pot_enthalpy_ice
        pt_from_pot_enthalpy_ice_poly pt_from_t_ice rho_ice seaice_fraction_to_freeze_seawater
        sound_speed_ice specvol_ice t_from_pt0_ice
    """.split(),
    "interpolation": """
        sa_ct_interp tracer_ct_interp
    """.split(),
    "stability": """
        IPV_vs_fNsquared_ratio Nsquared Turner_Rsubrho grav specvol_alpha_beta
    """.split(),
    "utility": """
        pchip_interp
    """.split(),
}
