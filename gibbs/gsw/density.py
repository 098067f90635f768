"""Density and its derivatives as functions of (SA, CT, p), by the 75-term fit and exactly."""

from collections.abc import Callable
from functools import partial

import jax.numpy as jnp
import numpy as np

from ..engine.calculus import Jet, Real
from ..potentials import EnthalpyRoquet2015
from ..properties.constants import STANDARD_OCEAN_SALINITY
from ..standards import freezing
from .families import both, pointwise
from .in_situ import rho_t_exact

__all__ = [
    "CT_maxdensity", "CT_maxdensity_exact", "SA_from_rho", "SA_from_rho_CT_exact", "alpha",
    "alpha_CT_exact", "alpha_on_beta", "alpha_on_beta_CT_exact", "beta", "beta_CT_exact",
    "cabbeling", "cabbeling_CT_exact", "infunnel", "isopycnal_slope_ratio", "kappa",
    "kappa_CT_exact", "rho", "rho_CT_exact", "rho_alpha_beta", "rho_alpha_beta_CT_exact",
    "rho_first_derivatives", "rho_first_derivatives_CT_exact",
    "rho_first_derivatives_wrt_enthalpy", "rho_first_derivatives_wrt_enthalpy_CT_exact",
    "rho_second_derivatives", "rho_second_derivatives_CT_exact",
    "rho_second_derivatives_wrt_enthalpy", "rho_second_derivatives_wrt_enthalpy_CT_exact",
    "rho_t_exact", "sigma0", "sigma0_CT_exact", "sigma1", "sigma1_CT_exact", "sigma2",
    "sigma2_CT_exact", "sigma3", "sigma3_CT_exact", "sigma4", "sigma4_CT_exact", "sound_speed",
    "sound_speed_CT_exact", "specvol", "specvol_CT_exact", "specvol_SSO_0", "specvol_alpha_beta",
    "specvol_alpha_beta_CT_exact", "specvol_anom", "specvol_anom_CT_exact",
    "specvol_diff", "specvol_diff_CT_exact",
    "specvol_anom_standard", "specvol_anom_standard_CT_exact", "specvol_first_derivatives",
    "specvol_first_derivatives_CT_exact", "specvol_first_derivatives_wrt_enthalpy",
    "specvol_first_derivatives_wrt_enthalpy_CT_exact", "specvol_second_derivatives",
    "specvol_second_derivatives_CT_exact", "specvol_second_derivatives_wrt_enthalpy",
    "specvol_second_derivatives_wrt_enthalpy_CT_exact", "thermobaric", "thermobaric_CT_exact",
]  # fmt: skip

specvol, specvol_CT_exact = both("specvol")
specvol_anom, specvol_anom_CT_exact = both("specvol_anom")
specvol_anom_standard, specvol_anom_standard_CT_exact = both("specvol_anom_standard")
rho, rho_CT_exact = both("rho")
alpha, alpha_CT_exact = both("alpha")
beta, beta_CT_exact = both("beta")
alpha_on_beta, alpha_on_beta_CT_exact = both("alpha_on_beta")
specvol_alpha_beta, specvol_alpha_beta_CT_exact = both("specvol_alpha_beta")
rho_alpha_beta, rho_alpha_beta_CT_exact = both("rho_alpha_beta")
kappa, kappa_CT_exact = both("kappa")
sound_speed, sound_speed_CT_exact = both("sound_speed")
cabbeling, cabbeling_CT_exact = both("cabbeling")
thermobaric, thermobaric_CT_exact = both("thermobaric")
SA_from_rho, SA_from_rho_CT_exact = both("SA_from_rho")
specvol_first_derivatives, specvol_first_derivatives_CT_exact = both("specvol_first_derivatives")
specvol_first_derivatives_wrt_enthalpy, specvol_first_derivatives_wrt_enthalpy_CT_exact = both(
    "specvol_first_derivatives_wrt_enthalpy"
)
specvol_second_derivatives, specvol_second_derivatives_CT_exact = both("specvol_second_derivatives")
specvol_second_derivatives_wrt_enthalpy, specvol_second_derivatives_wrt_enthalpy_CT_exact = both(
    "specvol_second_derivatives_wrt_enthalpy"
)
rho_first_derivatives, rho_first_derivatives_CT_exact = both("rho_first_derivatives")
rho_first_derivatives_wrt_enthalpy, rho_first_derivatives_wrt_enthalpy_CT_exact = both(
    "rho_first_derivatives_wrt_enthalpy"
)
rho_second_derivatives, rho_second_derivatives_CT_exact = both("rho_second_derivatives")
rho_second_derivatives_wrt_enthalpy, rho_second_derivatives_wrt_enthalpy_CT_exact = both(
    "rho_second_derivatives_wrt_enthalpy"
)
CT_maxdensity, CT_maxdensity_exact = both("CT_maxdensity", "CT_maxdensity_exact")


def _sigmas(level: int) -> list[Callable[..., Real]]:
    """Potential density anomaly at `level` thousand dbar, for each of the two potentials."""
    label = f"sigma{level} [kg m-3] {'' if level else 'sea_water_sigma_theta'}"

    def of(rho: Callable[..., Real], name: str) -> Callable[..., Real]:
        def sigma(SA: Real, CT: Real) -> Real:
            return rho(SA, CT, 1000 * level) - 1000

        sigma.__name__ = name
        sigma.__doc__ = f"`{rho.__name__}` at {1000 * level} dbar less 1000, in kg/m^3."
        return pointwise(label)(sigma)

    return [of(rho, f"sigma{level}"), of(rho_CT_exact, f"sigma{level}_CT_exact")]


sigma0, sigma0_CT_exact = _sigmas(0)
sigma1, sigma1_CT_exact = _sigmas(1)
sigma2, sigma2_CT_exact = _sigmas(2)
sigma3, sigma3_CT_exact = _sigmas(3)
sigma4, sigma4_CT_exact = _sigmas(4)


@pointwise("specific_volume")
def specvol_SSO_0(p: Real) -> Real:
    """The 75-term specific volume of the standard ocean (35.16504 g/kg, CT = 0), in m^3/kg."""
    return specvol(STANDARD_OCEAN_SALINITY, 0, p)


@pointwise("specific_volume_difference [m3 kg-1]")
def specvol_diff(SA: Real, CT: Real, p_shallow: Real, p_deep: Real) -> Real:
    """`specvol` at `p_deep` less that at `p_shallow`, in m^3/kg."""
    excess = partial(EnthalpyRoquet2015().excess, SA, CT, rho0=1030.0)
    return Jet(excess, p=p_deep).p - Jet(excess, p=p_shallow).p


@pointwise("specific_volume_difference [m3 kg-1]")
def specvol_diff_CT_exact(SA: Real, CT: Real, p_shallow: Real, p_deep: Real) -> Real:
    """`specvol_CT_exact` at `p_deep` less that at `p_shallow`, in m^3/kg."""
    return specvol_CT_exact(SA, CT, p_deep) - specvol_CT_exact(SA, CT, p_shallow)


@pointwise("isopycnal_slope_ratio [1]")
def isopycnal_slope_ratio(SA: Real, CT: Real, p: Real, p_ref: Real) -> Real:
    """alpha/beta at `p` over its value at `p_ref` (IOC et al. 2010, eq. 3.17.2)."""
    return alpha_on_beta(SA, CT, p) / alpha_on_beta(SA, CT, p_ref)


@pointwise("in_funnel [1]")
def infunnel(SA: Real, CT: Real, p: Real) -> Real:
    """1 where the 75-term polynomial was fitted (McDougall et al. 2003), else 0."""
    warm_enough = CT >= freezing.conservative_temperature(SA, jnp.minimum(p, 500.0))
    depth = jnp.minimum(p, 6500.0)
    narrowing = (SA >= depth / 200 - 2.5) & (CT <= (9500 - depth) / 300)
    return (warm_enough & (SA <= 42) & (p <= 8000) & ((p < 500) | narrowing)).astype(np.int32)
