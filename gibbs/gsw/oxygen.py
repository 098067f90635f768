"""The solubility of oxygen (Garcia and Gordon 1992, Limnol. Oceanogr. 37, 1307)."""

import jax.numpy as jnp

from ..potentials.series import powers
from ..properties.calculus import Real
from ..properties.calling import pointwise
from ..properties.constants import CELSIUS_ZERO
from ..salinity import SP_from_SA
from ..standards import seawater
from ..temperature_scales import t68_from_t90
from . import fits

__all__ = ["O2sol", "O2sol_SP_pt"]

_SOLUBILITY = "oxygen_solubility [umol kg-1]"


@pointwise(_SOLUBILITY)
def O2sol_SP_pt(SP: Real, pt: Real) -> Real:
    """Oxygen, in µmol/kg, in equilibrium with moist air at one atmosphere (eq. 8)."""
    pt68 = t68_from_t90(pt)
    y = jnp.log((CELSIUS_ZERO + 25 - pt68) / (CELSIUS_ZERO + pt68))
    return jnp.exp(fits.LOG_OXYGEN_SOLUBILITY(powers(SP), powers(y)))


@pointwise(_SOLUBILITY)
def O2sol(SA: Real, CT: Real, p: Real, lon: Real, lat: Real) -> Real:
    """`O2sol_SP_pt`, in µmol/kg, from Absolute Salinity and Conservative Temperature."""
    return O2sol_SP_pt(SP_from_SA(SA, p, lon, lat), seawater.potential_from_conservative(SA, CT))
