"""The properties of ice Ih, with the melting functions that gsw keeps beside them."""

import jax.numpy as jnp

from ..engine.calculus import Real, solve
from ..potentials import IceIAPWS06
from ..potentials.series import powers
from ..properties.constants import CELSIUS_ZERO
from ..standards import ice
from . import fits, melting
from .families import alias, pointwise
from .melting import *

__all__ = [
    "Helmholtz_energy_ice", "adiabatic_lapse_rate_ice", "alpha_wrt_t_ice",
    "chem_potential_water_ice", "cp_ice", "enthalpy_ice", "entropy_ice", "internal_energy_ice",
    "kappa_const_t_ice", "kappa_ice", "pot_enthalpy_from_pt_ice", "pot_enthalpy_from_pt_ice_poly",
    "pot_enthalpy_from_specvol_ice", "pot_enthalpy_from_specvol_ice_poly",
    "pressure_coefficient_ice", "pt0_from_t_ice", "pt_from_pot_enthalpy_ice",
    "pt_from_pot_enthalpy_ice_poly", "pt_from_t_ice", "rho_ice", "sound_speed_ice",
    "specvol_from_pot_enthalpy_ice", "specvol_from_pot_enthalpy_ice_poly", "specvol_ice",
    "t_from_pt0_ice", "t_from_rho_ice",
]  # fmt: skip
__all__ += melting.__all__

_SOURCE = "Of ice Ih (IAPWS-06)."
_ENTHALPY, _POTENTIAL = "ice_potential_enthalpy [J kg-1]", "ice_potential_temperature [degC]"
_TEMPERATURE, _VOLUME = "ice_temperature [degC]", "ice_specific_volume [m3 kg-1]"
_COLDEST_ENTHALPY = float(IceIAPWS06().g0[0])  # J/kg, at 0 K
_ROUGH_KELVIN = (46.441, -20.299, -19.962, 115.121, -102.295, 38.468, -5.356)
_MELTING_ENTHALPY = -3.3336e5  # J/kg, at 0 °C

rho_ice = alias(ice.density, "rho_ice", _SOURCE)
specvol_ice = alias(ice.specific_volume, "specvol_ice", _SOURCE)
alpha_wrt_t_ice = alias(ice.thermal_expansion, "alpha_wrt_t_ice", _SOURCE)
kappa_ice = alias(ice.isentropic_compressibility, "kappa_ice", _SOURCE)
kappa_const_t_ice = alias(ice.isothermal_compressibility, "kappa_const_t_ice", _SOURCE)
pressure_coefficient_ice = alias(ice.pressure_coefficient, "pressure_coefficient_ice", _SOURCE)
sound_speed_ice = alias(ice.sound_speed, "sound_speed_ice", _SOURCE)
adiabatic_lapse_rate_ice = alias(ice.lapse_rate, "adiabatic_lapse_rate_ice", _SOURCE)
chem_potential_water_ice = alias(ice.gibbs_energy, "chem_potential_water_ice", _SOURCE)
Helmholtz_energy_ice = alias(ice.helmholtz_energy, "Helmholtz_energy_ice", _SOURCE)
internal_energy_ice = alias(ice.internal_energy, "internal_energy_ice", _SOURCE)
enthalpy_ice = alias(ice.enthalpy, "enthalpy_ice", _SOURCE)
entropy_ice = alias(ice.entropy, "entropy_ice", _SOURCE)
cp_ice = alias(ice.cp, "cp_ice", _SOURCE)


@pointwise(_POTENTIAL)
def pt_from_t_ice(t: Real, p: Real, p_ref: Real) -> Real:
    """The temperature, in °C, at which ice has the same entropy at `p_ref` (dbar)."""
    return ice.potential_temperature(t, p, p_ref)


@pointwise(_POTENTIAL)
def pt0_from_t_ice(t: Real, p: Real) -> Real:
    """The temperature, in °C, at which ice has the same entropy at the surface."""
    return ice.potential_temperature(t, p)


@pointwise(_TEMPERATURE)
def t_from_pt0_ice(pt0_ice: Real, p: Real) -> Real:
    """The in-situ temperature of ice, in °C, from its potential temperature."""
    return ice.potential_temperature(pt0_ice, 0, p)


@pointwise(_ENTHALPY)
def pot_enthalpy_from_pt_ice(pt0_ice: Real) -> Real:
    """The potential enthalpy of ice, h(pt, 0), in J/kg."""
    return ice.enthalpy(pt0_ice, 0)


def _rough_kelvin(enthalpy: Real) -> Real:
    """A first guess, to 1 %, in a fourth root because the coldest ice's enthalpy grows as T^4."""
    root = jnp.sqrt(jnp.sqrt((enthalpy - _COLDEST_ENTHALPY) / 1e4))
    return sum(c * root**n for n, c in enumerate(_ROUGH_KELVIN, start=1))


@pointwise(_POTENTIAL)
def pt_from_pot_enthalpy_ice(pot_enthalpy_ice: Real) -> Real:
    """The potential temperature of ice, in °C, from its potential enthalpy in J/kg."""
    T = _rough_kelvin(pot_enthalpy_ice)
    return solve(
        lambda pt: ice.enthalpy(pt, 0) - pot_enthalpy_ice,
        T - CELSIUS_ZERO,
        scale=T,
        steps=2,
        halley=True,
    )


@pointwise(_POTENTIAL)
def pt_from_pot_enthalpy_ice_poly(pot_enthalpy_ice: Real) -> Real:
    """A fit to `pt_from_pot_enthalpy_ice`, in °C, above -100 °C (McDougall et al. 2014)."""
    return fits.ICE_POTENTIAL_TEMPERATURE(powers(pot_enthalpy_ice / fits.ICE_ENTHALPY_UNIT))


@pointwise(_ENTHALPY)
def pot_enthalpy_from_pt_ice_poly(pt0_ice: Real) -> Real:
    """The inverse of `pt_from_pot_enthalpy_ice_poly`, in J/kg."""
    guess = _MELTING_ENTHALPY + pt0_ice * (2096.7 + 3.67 * pt0_ice)
    return solve(
        lambda h: pt_from_pot_enthalpy_ice_poly(h) - pt0_ice, guess, scale=1e5, steps=3, halley=True
    )


@pointwise(_TEMPERATURE)
def t_from_rho_ice(rho_ice: Real, p: Real) -> Real:
    """The temperature of ice, in °C, from its density in kg/m^3."""
    return solve(lambda t: ice.density(t, p) - rho_ice, 0.0, scale=100.0, steps=10)


@pointwise(_ENTHALPY)
def pot_enthalpy_from_specvol_ice(specvol_ice: Real, p: Real) -> Real:
    """The potential enthalpy of ice, in J/kg, from its specific volume in m^3/kg."""
    return ice.potential_enthalpy(t_from_rho_ice(1 / specvol_ice, p), p)


@pointwise(_VOLUME)
def specvol_from_pot_enthalpy_ice(pot_enthalpy_ice: Real, p: Real) -> Real:
    """The specific volume of ice, in m^3/kg, from its potential enthalpy in J/kg."""
    return ice.specific_volume(t_from_pt0_ice(pt_from_pot_enthalpy_ice(pot_enthalpy_ice), p), p)


@pointwise(_VOLUME)
def specvol_from_pot_enthalpy_ice_poly(pot_enthalpy_ice: Real, p: Real) -> Real:
    """A fit to `specvol_from_pot_enthalpy_ice`, in m^3/kg (McDougall et al. 2014)."""
    return fits.ICE_SPECIFIC_VOLUME(powers(p), powers(pot_enthalpy_ice / fits.ICE_ENTHALPY_UNIT))


@pointwise(_ENTHALPY)
def pot_enthalpy_from_specvol_ice_poly(specvol_ice: Real, p: Real) -> Real:
    """The inverse of `specvol_from_pot_enthalpy_ice_poly`, in J/kg."""
    return solve(
        lambda h: specvol_from_pot_enthalpy_ice_poly(h, p) - specvol_ice,
        _MELTING_ENTHALPY,
        scale=1e6,
        steps=8,
    )
