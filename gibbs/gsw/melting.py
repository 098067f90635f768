"""Ice and sea ice melting into seawater (McDougall et al. 2014, J. Phys. Oceanogr. 44, 1751).

Salt and enthalpy are conserved at constant pressure. Results are NaN if the seawater is below
its freezing point or the ice above its melting point. `w` is a mass fraction of the mixture.
"""

from functools import partial

import jax.numpy as jnp

from ..engine.calculus import Real, nan_unless
from ..properties.equilibria.frazil import MIXTURE
from ..properties.equilibria.melting import Melting
from .families import alias, exact, exact_and_poly, fitted, pointwise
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

_exact = Melting(exact, exact_line)
_both = partial(exact_and_poly, _exact, Melting(fitted, fitted_line))

melting_ice_SA_CT_ratio, melting_ice_SA_CT_ratio_poly = _both("melting_ice_SA_CT_ratio")
melting_ice_equilibrium_SA_CT_ratio, melting_ice_equilibrium_SA_CT_ratio_poly = _both(
    "melting_ice_equilibrium_SA_CT_ratio"
)
melting_seaice_SA_CT_ratio, melting_seaice_SA_CT_ratio_poly = _both("melting_seaice_SA_CT_ratio")
melting_seaice_equilibrium_SA_CT_ratio, melting_seaice_equilibrium_SA_CT_ratio_poly = _both(
    "melting_seaice_equilibrium_SA_CT_ratio"
)
frazil_ratios_adiabatic, frazil_ratios_adiabatic_poly = _both("frazil_ratios_adiabatic")
melting_ice_into_seawater = alias(_exact.melting_ice_into_seawater, "melting_ice_into_seawater")
ice_fraction_to_freeze_seawater = alias(
    _exact.ice_fraction_to_freeze_seawater, "ice_fraction_to_freeze_seawater"
)
seaice_fraction_to_freeze_seawater = alias(
    _exact.seaice_fraction_to_freeze_seawater, "seaice_fraction_to_freeze_seawater"
)


@pointwise(*MIXTURE[:2])
def melting_seaice_into_seawater(
    SA: Real, CT: Real, p: Real, w_seaice: Real, SA_seaice: Real, t_seaice: Real
) -> tuple[Real, Real]:
    """SA (g/kg) and CT (°C) after sea ice at `t_seaice` (°C) has melted completely."""
    SA, CT = _exact.melting_seaice_into_seawater(SA, CT, p, w_seaice, SA_seaice, t_seaice)
    CT = in_range(SA, CT, p)
    return nan_unless(jnp.isfinite(CT), SA), CT
