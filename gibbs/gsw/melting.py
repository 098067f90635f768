"""Ice and sea ice melting into seawater (McDougall et al. 2014, J. Phys. Oceanogr. 44, 1751).

Salt and enthalpy are conserved at constant pressure. Results are NaN if the seawater is below
its freezing point or the ice above its melting point. `w` is a mass fraction of the mixture.
"""

import jax.numpy as jnp

from ..engine.calculus import Real, Result, nan_unless
from ..properties.equilibria.frazil import MIXTURE
from ..properties.equilibria.melting import Melting
from . import results
from .families import exact, fitted, like, pointwise
from .freezing_line import exact_line, fitted_line
from .temperature import in_range

__all__ = [
    "frazil_ratios_adiabatic", "frazil_ratios_adiabatic_poly", "ice_fraction_to_freeze_seawater",
    "melting_ice_SA_CT_ratio", "melting_ice_SA_CT_ratio_poly",
    "melting_ice_equilibrium_SA_CT_ratio", "melting_ice_equilibrium_SA_CT_ratio_poly",
    "melting_ice_into_seawater", "melting_seaice_SA_CT_ratio", "melting_seaice_SA_CT_ratio_poly",
    "melting_seaice_equilibrium_SA_CT_ratio", "melting_seaice_equilibrium_SA_CT_ratio_poly",
    "melting_seaice_into_seawater", "seaice_fraction_to_freeze_seawater",
]  # fmt: skip

_exact, _fitted = Melting(exact, exact_line), Melting(fitted, fitted_line)


@like(_exact.melting_ice_SA_CT_ratio)
def melting_ice_SA_CT_ratio(SA: Real, CT: Real, p: Real, t_Ih: Real) -> Result:
    """dSA/dCT = SA h_CT/(h - h_ice - SA h_SA), in g/(kg K), as ice at `t_Ih` (°C) melts.

    From the Gibbs functions of seawater and ice.
    """
    return _exact.melting_ice_SA_CT_ratio(SA, CT, p, t_Ih)


@like(_fitted.melting_ice_SA_CT_ratio)
def melting_ice_SA_CT_ratio_poly(SA: Real, CT: Real, p: Real, t_Ih: Real) -> Result:
    """dSA/dCT = SA h_CT/(h - h_ice - SA h_SA), in g/(kg K), as ice at `t_Ih` (°C) melts.

    From the fits of McDougall et al. (2014).
    """
    return _fitted.melting_ice_SA_CT_ratio(SA, CT, p, t_Ih)


@like(_exact.melting_ice_equilibrium_SA_CT_ratio)
def melting_ice_equilibrium_SA_CT_ratio(SA: Real, p: Real) -> Result:
    """dSA/dCT, in g/(kg K), as ice melts with both phases at the freezing point.

    From the Gibbs functions of seawater and ice.
    """
    return _exact.melting_ice_equilibrium_SA_CT_ratio(SA, p)


@like(_fitted.melting_ice_equilibrium_SA_CT_ratio)
def melting_ice_equilibrium_SA_CT_ratio_poly(SA: Real, p: Real) -> Result:
    """dSA/dCT, in g/(kg K), as ice melts with both phases at the freezing point.

    From the fits of McDougall et al. (2014).
    """
    return _fitted.melting_ice_equilibrium_SA_CT_ratio(SA, p)


@like(_exact.melting_seaice_SA_CT_ratio)
def melting_seaice_SA_CT_ratio(
    SA: Real, CT: Real, p: Real, SA_seaice: Real, t_seaice: Real
) -> Result:
    """dSA/dCT, in g/(kg K), as sea ice of at most 15 g/kg and at `t_seaice` (°C) melts.

    From the Gibbs functions of seawater and ice.
    """
    return _exact.melting_seaice_SA_CT_ratio(SA, CT, p, SA_seaice, t_seaice)


@like(_fitted.melting_seaice_SA_CT_ratio)
def melting_seaice_SA_CT_ratio_poly(
    SA: Real, CT: Real, p: Real, SA_seaice: Real, t_seaice: Real
) -> Result:
    """dSA/dCT, in g/(kg K), as sea ice of at most 15 g/kg and at `t_seaice` (°C) melts.

    From the fits of McDougall et al. (2014).
    """
    return _fitted.melting_seaice_SA_CT_ratio(SA, CT, p, SA_seaice, t_seaice)


@like(_exact.melting_seaice_equilibrium_SA_CT_ratio)
def melting_seaice_equilibrium_SA_CT_ratio(SA: Real, p: Real) -> Result:
    """dSA/dCT, in g/(kg K), for sea ice at the freezing point: the same as for ice.

    From the Gibbs functions of seawater and ice.
    """
    return _exact.melting_seaice_equilibrium_SA_CT_ratio(SA, p)


@like(_fitted.melting_seaice_equilibrium_SA_CT_ratio)
def melting_seaice_equilibrium_SA_CT_ratio_poly(SA: Real, p: Real) -> Result:
    """dSA/dCT, in g/(kg K), for sea ice at the freezing point: the same as for ice.

    From the fits of McDougall et al. (2014).
    """
    return _fitted.melting_seaice_equilibrium_SA_CT_ratio(SA, p)


@like(_exact.frazil_ratios_adiabatic)
def frazil_ratios_adiabatic(SA: Real, p: Real, w_Ih: Real) -> results.FrazilRatios:
    """dSA/dCT, dSA/dP and dCT/dP, in g/kg, K and Pa, as a mixture moves adiabatically.

        It stays at the freezing point, so its mass fraction of ice, `w_Ih`, changes.

    From the Gibbs functions of seawater and ice.
    """
    return results.FrazilRatios(*_exact.frazil_ratios_adiabatic(SA, p, w_Ih))


@like(_fitted.frazil_ratios_adiabatic)
def frazil_ratios_adiabatic_poly(SA: Real, p: Real, w_Ih: Real) -> results.FrazilRatios:
    """dSA/dCT, dSA/dP and dCT/dP, in g/kg, K and Pa, as a mixture moves adiabatically.

        It stays at the freezing point, so its mass fraction of ice, `w_Ih`, changes.

    From the fits of McDougall et al. (2014).
    """
    return results.FrazilRatios(*_fitted.frazil_ratios_adiabatic(SA, p, w_Ih))


@like(_exact.melting_ice_into_seawater)
def melting_ice_into_seawater(
    SA: Real, CT: Real, p: Real, w_Ih: Real, t_Ih: Real
) -> results.FinalMixture:
    """SA (g/kg), CT (°C) and the fraction of ice left, after adding ice at `t_Ih` (°C).

    From the Gibbs function of Feistel (2008).
    """
    return results.FinalMixture(*_exact.melting_ice_into_seawater(SA, CT, p, w_Ih, t_Ih))


@like(_exact.ice_fraction_to_freeze_seawater)
def ice_fraction_to_freeze_seawater(SA: Real, CT: Real, p: Real, t_Ih: Real) -> results.IceToFreeze:
    """SA (g/kg), CT (°C) and `w` when just enough ice has melted to reach freezing.

    From the Gibbs function of Feistel (2008).
    """
    return results.IceToFreeze(*_exact.ice_fraction_to_freeze_seawater(SA, CT, p, t_Ih))


@like(_exact.seaice_fraction_to_freeze_seawater)
def seaice_fraction_to_freeze_seawater(
    SA: Real, CT: Real, p: Real, SA_seaice: Real, t_seaice: Real
) -> results.SeaIceToFreeze:
    """SA (g/kg), CT (°C) and `w` when just enough sea ice has melted to reach freezing.

    From the Gibbs function of Feistel (2008).
    """
    return results.SeaIceToFreeze(
        *_exact.seaice_fraction_to_freeze_seawater(SA, CT, p, SA_seaice, t_seaice)
    )


@pointwise(*MIXTURE[:2])
def melting_seaice_into_seawater(
    SA: Real, CT: Real, p: Real, w_seaice: Real, SA_seaice: Real, t_seaice: Real
) -> results.FinalSeawater:
    """SA (g/kg) and CT (°C) after sea ice at `t_seaice` (°C) has melted completely."""
    SA, CT = _exact.melting_seaice_into_seawater(SA, CT, p, w_seaice, SA_seaice, t_seaice)
    CT = in_range(SA, CT, p)
    return results.FinalSeawater(nan_unless(jnp.isfinite(CT), SA), CT)
