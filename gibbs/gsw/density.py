"""Density and its coefficients as functions of (SA, CT, p), by the 75-term fit and exactly."""

from functools import partial

import jax.numpy as jnp
import numpy as np

from ..engine.calculus import Jet, Real, Result
from ..potentials import EnthalpyRoquet2015
from ..properties.constants import STANDARD_OCEAN_SALINITY
from ..standards import freezing
from . import density_derivatives, results
from .density_derivatives import *
from .families import exact, fitted, like, pointwise
from .in_situ import rho_t_exact

__all__ = [
    "CT_maxdensity", "CT_maxdensity_exact", "SA_from_rho", "SA_from_rho_CT_exact", "alpha",
    "alpha_CT_exact", "alpha_on_beta", "alpha_on_beta_CT_exact", "beta", "beta_CT_exact",
    "cabbeling", "cabbeling_CT_exact", "infunnel", "isopycnal_slope_ratio", "kappa",
    "kappa_CT_exact", "rho", "rho_CT_exact", "rho_alpha_beta", "rho_alpha_beta_CT_exact",
    "rho_t_exact", "sigma0", "sigma0_CT_exact", "sigma1", "sigma1_CT_exact", "sigma2",
    "sigma2_CT_exact", "sigma3", "sigma3_CT_exact", "sigma4", "sigma4_CT_exact", "sound_speed",
    "sound_speed_CT_exact", "specvol", "specvol_CT_exact", "specvol_SSO_0", "specvol_alpha_beta",
    "specvol_alpha_beta_CT_exact", "specvol_anom", "specvol_anom_CT_exact", "specvol_anom_standard",
    "specvol_anom_standard_CT_exact", "specvol_diff", "specvol_diff_CT_exact", "thermobaric",
    "thermobaric_CT_exact",
]  # fmt: skip
__all__ += density_derivatives.__all__


@like(fitted.specvol)
def specvol(SA: Real, CT: Real, p: Real) -> Result:
    """Specific volume v = h_P, in m^3/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.specvol(SA, CT, p)


@like(exact.specvol)
def specvol_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """Specific volume v = h_P, in m^3/kg.

    From the Gibbs function of Feistel (2008).
    """
    return exact.specvol(SA, CT, p)


@like(fitted.specvol_anom)
def specvol_anom(
    SA: Real, CT: Real, p: Real, SA_ref: Real = STANDARD_OCEAN_SALINITY, CT_ref: Real = 0
) -> Result:
    """v less that of water with `SA_ref` and `CT_ref` at the same pressure, in m^3/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.specvol_anom(SA, CT, p, SA_ref, CT_ref)


@like(exact.specvol_anom)
def specvol_anom_CT_exact(
    SA: Real, CT: Real, p: Real, SA_ref: Real = STANDARD_OCEAN_SALINITY, CT_ref: Real = 0
) -> Result:
    """v less that of water with `SA_ref` and `CT_ref` at the same pressure, in m^3/kg.

    From the Gibbs function of Feistel (2008).
    """
    return exact.specvol_anom(SA, CT, p, SA_ref, CT_ref)


@like(fitted.specvol_anom_standard)
def specvol_anom_standard(SA: Real, CT: Real, p: Real) -> Result:
    """v less that of the standard ocean (35.16504 g/kg, CT = 0) at `p`, in m^3/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.specvol_anom_standard(SA, CT, p)


@like(exact.specvol_anom_standard)
def specvol_anom_standard_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """v less that of the standard ocean (35.16504 g/kg, CT = 0) at `p`, in m^3/kg.

    From the Gibbs function of Feistel (2008).
    """
    return exact.specvol_anom_standard(SA, CT, p)


@like(fitted.rho)
def rho(SA: Real, CT: Real, p: Real) -> Result:
    """In-situ density 1/v, in kg/m^3.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.rho(SA, CT, p)


@like(exact.rho)
def rho_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """In-situ density 1/v, in kg/m^3.

    From the Gibbs function of Feistel (2008).
    """
    return exact.rho(SA, CT, p)


@like(fitted.alpha)
def alpha(SA: Real, CT: Real, p: Real) -> Result:
    """Thermal expansion coefficient alpha = v_T/v, in 1/K.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.alpha(SA, CT, p)


@like(exact.alpha)
def alpha_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """Thermal expansion coefficient alpha = v_T/v, in 1/K.

    From the Gibbs function of Feistel (2008).
    """
    return exact.alpha(SA, CT, p)


@like(fitted.beta)
def beta(SA: Real, CT: Real, p: Real) -> Result:
    """Haline contraction coefficient beta = -v_S/v, per unit of the salinity.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.beta(SA, CT, p)


@like(exact.beta)
def beta_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """Haline contraction coefficient beta = -v_S/v, per unit of the salinity.

    From the Gibbs function of Feistel (2008).
    """
    return exact.beta(SA, CT, p)


@like(fitted.alpha_on_beta)
def alpha_on_beta(SA: Real, CT: Real, p: Real) -> Result:
    """alpha/beta = -v_CT/v_SA, in g/(kg K).

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.alpha_on_beta(SA, CT, p)


@like(exact.alpha_on_beta)
def alpha_on_beta_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """alpha/beta = -v_CT/v_SA, in g/(kg K).

    From the Gibbs function of Feistel (2008).
    """
    return exact.alpha_on_beta(SA, CT, p)


@like(fitted.specvol_alpha_beta)
def specvol_alpha_beta(SA: Real, CT: Real, p: Real) -> results.SpecvolAlphaBeta:
    """Specific volume (m^3/kg), alpha (1/K) and beta (kg/g).

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.SpecvolAlphaBeta(*fitted.specvol_alpha_beta(SA, CT, p))


@like(exact.specvol_alpha_beta)
def specvol_alpha_beta_CT_exact(SA: Real, CT: Real, p: Real) -> results.SpecvolAlphaBeta:
    """Specific volume (m^3/kg), alpha (1/K) and beta (kg/g).

    From the Gibbs function of Feistel (2008).
    """
    return results.SpecvolAlphaBeta(*exact.specvol_alpha_beta(SA, CT, p))


@like(fitted.rho_alpha_beta)
def rho_alpha_beta(SA: Real, CT: Real, p: Real) -> results.RhoAlphaBeta:
    """Density (kg/m^3), alpha (1/K) and beta (kg/g).

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.RhoAlphaBeta(*fitted.rho_alpha_beta(SA, CT, p))


@like(exact.rho_alpha_beta)
def rho_alpha_beta_CT_exact(SA: Real, CT: Real, p: Real) -> results.RhoAlphaBeta:
    """Density (kg/m^3), alpha (1/K) and beta (kg/g).

    From the Gibbs function of Feistel (2008).
    """
    return results.RhoAlphaBeta(*exact.rho_alpha_beta(SA, CT, p))


@like(fitted.kappa)
def kappa(SA: Real, CT: Real, p: Real) -> Result:
    """Isentropic compressibility -v_P/v, in 1/Pa.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.kappa(SA, CT, p)


@like(exact.kappa)
def kappa_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """Isentropic compressibility -v_P/v, in 1/Pa.

    From the Gibbs function of Feistel (2008).
    """
    return exact.kappa(SA, CT, p)


@like(fitted.sound_speed)
def sound_speed(SA: Real, CT: Real, p: Real) -> Result:
    """Sound speed v/sqrt(-v_P), in m/s; infinite where nothing compresses.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.sound_speed(SA, CT, p)


@like(exact.sound_speed)
def sound_speed_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """Sound speed v/sqrt(-v_P), in m/s; infinite where nothing compresses.

    From the Gibbs function of Feistel (2008).
    """
    return exact.sound_speed(SA, CT, p)


@like(fitted.cabbeling)
def cabbeling(SA: Real, CT: Real, p: Real) -> Result:
    """(v_TT + 2 r v_ST + r^2 v_SS)/v with r = alpha/beta, in 1/K^2.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.cabbeling(SA, CT, p)


@like(exact.cabbeling)
def cabbeling_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """(v_TT + 2 r v_ST + r^2 v_SS)/v with r = alpha/beta, in 1/K^2.

    From the Gibbs function of Feistel (2008).
    """
    return exact.cabbeling(SA, CT, p)


@like(fitted.thermobaric)
def thermobaric(SA: Real, CT: Real, p: Real) -> Result:
    """(v_TP + (alpha/beta) v_SP)/v, in 1/(K Pa).

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.thermobaric(SA, CT, p)


@like(exact.thermobaric)
def thermobaric_CT_exact(SA: Real, CT: Real, p: Real) -> Result:
    """(v_TP + (alpha/beta) v_SP)/v, in 1/(K Pa).

    From the Gibbs function of Feistel (2008).
    """
    return exact.thermobaric(SA, CT, p)


@like(fitted.SA_from_rho)
def SA_from_rho(rho: Real, CT: Real, p: Real) -> Result:
    """Absolute Salinity, in g/kg, from density in kg/m^3; NaN outside 0 to 50 g/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.SA_from_rho(rho, CT, p)


@like(exact.SA_from_rho)
def SA_from_rho_CT_exact(rho: Real, CT: Real, p: Real) -> Result:
    """Absolute Salinity, in g/kg, from density in kg/m^3; NaN outside 0 to 50 g/kg.

    From the Gibbs function of Feistel (2008).
    """
    return exact.SA_from_rho(rho, CT, p)


@like(fitted.CT_maxdensity)
def CT_maxdensity(SA: Real, p: Real) -> Result:
    """The Conservative Temperature, in °C, at which alpha is zero.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return fitted.CT_maxdensity(SA, p)


@like(exact.CT_maxdensity)
def CT_maxdensity_exact(SA: Real, p: Real) -> Result:
    """The Conservative Temperature, in °C, at which alpha is zero.

    From the Gibbs function of Feistel (2008).
    """
    return exact.CT_maxdensity(SA, p)


@pointwise("sigma0 [kg m-3] sea_water_sigma_theta")
def sigma0(SA: Real, CT: Real) -> Result:
    """`rho` at 0 dbar less 1000, in kg/m^3."""
    return rho(SA, CT, 0) - 1000


@pointwise("sigma0 [kg m-3] sea_water_sigma_theta")
def sigma0_CT_exact(SA: Real, CT: Real) -> Result:
    """`rho_CT_exact` at 0 dbar less 1000, in kg/m^3."""
    return rho_CT_exact(SA, CT, 0) - 1000


@pointwise("sigma1 [kg m-3]")
def sigma1(SA: Real, CT: Real) -> Result:
    """`rho` at 1000 dbar less 1000, in kg/m^3."""
    return rho(SA, CT, 1000) - 1000


@pointwise("sigma1 [kg m-3]")
def sigma1_CT_exact(SA: Real, CT: Real) -> Result:
    """`rho_CT_exact` at 1000 dbar less 1000, in kg/m^3."""
    return rho_CT_exact(SA, CT, 1000) - 1000


@pointwise("sigma2 [kg m-3]")
def sigma2(SA: Real, CT: Real) -> Result:
    """`rho` at 2000 dbar less 1000, in kg/m^3."""
    return rho(SA, CT, 2000) - 1000


@pointwise("sigma2 [kg m-3]")
def sigma2_CT_exact(SA: Real, CT: Real) -> Result:
    """`rho_CT_exact` at 2000 dbar less 1000, in kg/m^3."""
    return rho_CT_exact(SA, CT, 2000) - 1000


@pointwise("sigma3 [kg m-3]")
def sigma3(SA: Real, CT: Real) -> Result:
    """`rho` at 3000 dbar less 1000, in kg/m^3."""
    return rho(SA, CT, 3000) - 1000


@pointwise("sigma3 [kg m-3]")
def sigma3_CT_exact(SA: Real, CT: Real) -> Result:
    """`rho_CT_exact` at 3000 dbar less 1000, in kg/m^3."""
    return rho_CT_exact(SA, CT, 3000) - 1000


@pointwise("sigma4 [kg m-3]")
def sigma4(SA: Real, CT: Real) -> Result:
    """`rho` at 4000 dbar less 1000, in kg/m^3."""
    return rho(SA, CT, 4000) - 1000


@pointwise("sigma4 [kg m-3]")
def sigma4_CT_exact(SA: Real, CT: Real) -> Result:
    """`rho_CT_exact` at 4000 dbar less 1000, in kg/m^3."""
    return rho_CT_exact(SA, CT, 4000) - 1000


@pointwise("specific_volume")
def specvol_SSO_0(p: Real) -> Result:
    """The 75-term specific volume of the standard ocean (35.16504 g/kg, CT = 0), in m^3/kg."""
    return specvol(STANDARD_OCEAN_SALINITY, 0, p)


@pointwise("specific_volume_difference [m3 kg-1]")
def specvol_diff(SA: Real, CT: Real, p_shallow: Real, p_deep: Real) -> Result:
    """`specvol` at `p_deep` less that at `p_shallow`, in m^3/kg."""
    excess = partial(EnthalpyRoquet2015().excess, SA, CT, rho0=1030.0)
    return Jet(excess, p=p_deep).p - Jet(excess, p=p_shallow).p


@pointwise("specific_volume_difference [m3 kg-1]")
def specvol_diff_CT_exact(SA: Real, CT: Real, p_shallow: Real, p_deep: Real) -> Result:
    """`specvol_CT_exact` at `p_deep` less that at `p_shallow`, in m^3/kg."""
    return specvol_CT_exact(SA, CT, p_deep) - specvol_CT_exact(SA, CT, p_shallow)


@pointwise("isopycnal_slope_ratio [1]")
def isopycnal_slope_ratio(SA: Real, CT: Real, p: Real, p_ref: Real) -> Result:
    """alpha/beta at `p` over its value at `p_ref` (IOC et al. 2010, eq. 3.17.2)."""
    return alpha_on_beta(SA, CT, p) / alpha_on_beta(SA, CT, p_ref)


@pointwise("in_funnel [1]")
def infunnel(SA: Real, CT: Real, p: Real) -> Result:
    """1 where the 75-term polynomial was fitted (McDougall et al. 2003), else 0."""
    warm_enough = CT >= freezing.conservative_temperature(SA, jnp.minimum(p, 500.0))
    depth = jnp.minimum(p, 6500.0)
    narrowing = (SA >= depth / 200 - 2.5) & (CT <= (9500 - depth) / 300)
    return (warm_enough & (SA <= 42) & (p <= 8000) & ((p < 500) | narrowing)).astype(np.int32)
