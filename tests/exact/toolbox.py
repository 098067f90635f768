"""The functions of `gibbs.gsw` that gsw lacks, or has wrong, from their definitions."""

from mpmath import mp, mpf

from tests import oracle

from .arithmetic import D, root
from .equilibria import Freezing
from .phases import SALT, Ocean, dbar, ice, pascal
from .phases import seawater as sea

SSO = mpf("35.16504")
FIRST, SECOND = [(0,), (1,), (2,)], [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2)]
fit, exact = Ocean(oracle.fitted_enthalpy), sea.in_terms_of("conservative")
freezing = Freezing(sea)


def each(function, orders, pressure=2):
    """Several derivatives, those in pressure per Pa."""
    return lambda *x: [D(function, *o)(*x) / 10000 ** o.count(pressure) for o in orders]


def at_constant_enthalpy(eos, function, orders):
    def of_enthalpy(SA, h, p):
        return function(SA, root(lambda CT: eos.enthalpy(SA, CT, p) - h, (h - 9 * p) / 4000), p)

    return lambda SA, CT, p: each(of_enthalpy, orders)(SA, eos.enthalpy(SA, CT, p), p)


def family(eos):
    v, rho, h = eos.specific_volume, eos.density, eos.enthalpy
    alpha, beta = eos.thermal_expansion, eos.haline_contraction
    found = {
        "alpha": alpha, "beta": beta, "alpha_on_beta": eos.alpha_on_beta, "rho": rho, "specvol": v,
        "cabbeling": eos.cabbeling, "thermobaric": eos.thermobaricity,
        "sound_speed": eos.sound_speed, "dynamic_enthalpy": eos.dynamic_enthalpy,
        "internal_energy": eos.internal_energy,
        "kappa": lambda *x: v(*x) / eos.sound_speed(*x) ** 2,
        "enthalpy_diff": lambda SA, CT, top, p: h(SA, CT, p) - h(SA, CT, top),
        "specvol_diff": lambda SA, CT, top, p: v(SA, CT, p) - v(SA, CT, top),
        "specvol_anom": lambda SA, CT, p, *other: v(SA, CT, p) - v(*other, p),
        "specvol_anom_standard": lambda SA, CT, p: v(SA, CT, p) - v(SSO, 0, p),
        "enthalpy_second_derivatives": each(h, SECOND[:3]),
        "internal_energy_first_derivatives": each(eos.internal_energy, FIRST),
        "internal_energy_second_derivatives": each(eos.internal_energy, SECOND),
        "SA_from_rho": lambda target, CT, p: root(lambda SA: rho(SA, CT, p) - target, 30),
    }  # fmt: skip
    for name, f in {"rho": rho, "specvol": v}.items():
        found[f"{name}_alpha_beta"] = lambda *x, f=f: (f(*x), alpha(*x), beta(*x))
        for word, orders, count in (("first", FIRST, 2), ("second", SECOND, 3)):
            stem = f"{name}_{word}_derivatives"
            found[stem] = each(f, orders)
            found[f"{stem}_wrt_enthalpy"] = at_constant_enthalpy(eos, f, orders[:count])
    for level in range(5):
        found[f"sigma{level}"] = lambda SA, CT, p=1000 * level: rho(SA, CT, p) - 1000
    return found


def t_from_rho(rho, SA, p):
    return root(lambda t: sea.density(SA, t, p) - rho, 15)


def t_from_rho_ice(rho, p):
    return root(lambda t: ice.density(t, p) - rho, -10)


def specvol_from_pot_enthalpy_ice(h, p):
    return ice.specific_volume(root(lambda t: ice.potential_enthalpy(t, p) - h, -10), p)


def ntp_pt_vs_CT_ratio(SA, CT, p):
    by_SA, by_CT = each(sea.potential_from_conservative, FIRST[:2])(SA, CT)
    return by_CT + by_SA * fit.alpha_on_beta(SA, CT, p)


def molality(SA):
    return 1000 * SA / (SALT * (1000 - SA))


def with_temperature(method, temperature):
    return lambda *x: method(*x, temperature=temperature)


DEFINITIONS = {
    **family(fit),
    **{f"{name}_CT_exact": f for name, f in family(exact).items()},
    "Abs_Pressure_from_p": pascal,
    "p_from_Abs_Pressure": dbar,
    "depth_from_z": lambda z: -z,
    "z_from_depth": lambda depth: -depth,
    "t90_from_t48": lambda t: (t - mpf("4.4e-6") * t * (100 - t)) / mpf("1.00024"),
    "Nsquared_lowerlimit": lambda p, lon, lat: (1 + 3 * mp.exp(-p / 1000)) / (4 * 10**7),
    "molality_from_SA": molality,
    "ionic_strength_from_SA": lambda SA: molality(SA) * mpf("1.2452898") / 2,
    "Gibbs_energy_t_exact": sea.gibbs_energy,
    "Helmholtz_energy_t_exact": sea.helmholtz_energy,
    "internal_energy_t_exact": sea.internal_energy,
    "isochoric_heat_cap_t_exact": sea.cv,
    "kappa_const_t_exact": sea.isothermal_compressibility,
    "adiabatic_lapse_rate_from_t": sea.lapse_rate,
    "osmotic_coefficient_t_exact": sea.osmotic_coefficient,
    "osmotic_pressure_t_exact": sea.osmotic_pressure,
    "chem_potential_relative_t_exact": sea.relative_chemical_potential,
    "chem_potential_salt_t_exact": lambda *x: sea.salt_chemical_potential(*x) / 1000,
    "alpha_wrt_CT_t_exact": with_temperature(sea.alpha, "conservative"),
    "alpha_wrt_pt_t_exact": with_temperature(sea.alpha, "potential"),
    "beta_const_CT_t_exact": with_temperature(sea.beta, "conservative"),
    "beta_const_pt_t_exact": with_temperature(sea.beta, "potential"),
    "dynamic_enthalpy_t_exact": lambda *x: sea.enthalpy(*x) - sea.potential_enthalpy(*x, 0),
    "enthalpy_first_derivatives_wrt_t_exact": each(sea.enthalpy, FIRST),
    "specvol_anom_standard_t_exact": lambda SA, t, p: (
        sea.specific_volume(SA, t, p) - exact.specific_volume(SSO, 0, p)
    ),
    "pot_enthalpy_from_pt": lambda SA, pt: sea.enthalpy(SA, pt, 0),
    "sigma0_pt0_exact": lambda SA, pt: sea.density(SA, pt, 0) - 1000,
    "t_from_entropy": sea.temperature_from_entropy,
    "t_from_pt0": lambda SA, pt, p: sea.temperature_from_potential(SA, pt, p, 0),
    "t_maxdensity_exact": sea.temperature_of_maximum_density,
    "CT_maxdensity": lambda SA, p: root(lambda CT: fit.thermal_expansion(SA, CT, p), -10),
    "CT_maxdensity_exact": lambda SA, p: sea.conservative_temperature(
        SA, sea.temperature_of_maximum_density(SA, p), p
    ),
    "t_from_rho_exact": t_from_rho,
    "CT_from_rho_exact": lambda rho, SA, p: sea.conservative_temperature(
        SA, t_from_rho(rho, SA, p), p
    ),
    "SA_from_rho_t_exact": sea.salinity_from_density,
    "deltaSA_from_rho_t_exact": lambda rho, SP, t, p: (
        sea.salinity_from_density(rho, t, p) - SP * SSO / 35
    ),
    "isopycnal_slope_ratio": lambda SA, CT, p, p_ref: (
        fit.alpha_on_beta(SA, CT, p) / fit.alpha_on_beta(SA, CT, p_ref)
    ),
    "ntp_pt_vs_CT_ratio": ntp_pt_vs_CT_ratio,
    "t_from_rho_ice": t_from_rho_ice,
    "specvol_from_pot_enthalpy_ice": specvol_from_pot_enthalpy_ice,
    "pot_enthalpy_from_specvol_ice": lambda v, p: ice.potential_enthalpy(
        t_from_rho_ice(1 / v, p), p
    ),
    "CT_second_derivatives": each(sea.conservative_from_potential, SECOND[:3]),
    "pt_second_derivatives": each(sea.potential_from_conservative, SECOND[:3]),
    "t_freezing_first_derivatives": each(freezing.temperature, FIRST[:2], pressure=1),
    "CT_freezing_first_derivatives": each(freezing.conservative_temperature, FIRST[:2], pressure=1),
}
