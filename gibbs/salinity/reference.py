"""Reference Salinity and the measures proportional to it (Feistel 2008, section 2)."""

import jax.numpy as jnp

from ..domains import SALINITY
from ..engine.calculus import Real, Result, nan_unless
from ..engine.calling import FreshWater, pointwise
from ..properties.constants import REFERENCE_PER_PRACTICAL, VALENCE_FACTOR
from ..properties.phases.seawater import moles_per_salinity

_SP_PER_CHLORINITY = 1.80655
_KNUDSEN_OFFSET, _KNUDSEN_PER_CHLORINITY = 0.03, 1.805


@pointwise("reference_salinity", domain=SALINITY)
def SR_from_SP(SP: Real) -> Result:
    """SP times 35.16504/35, in g/kg (eq. 2.5). SP from -1 to 0, a sensor's noise, counts as 0."""
    return REFERENCE_PER_PRACTICAL * jnp.where(SP < 0, 0.0, SP)


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_SR(SR: Real) -> Result:
    """Practical Salinity from Reference Salinity in g/kg (eq. 2.5)."""
    return SR / REFERENCE_PER_PRACTICAL


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_chlorinity(Cl: Real) -> Result:
    """1.80655 Cl, with chlorinity in g/kg (eq. 2.6)."""
    return _SP_PER_CHLORINITY * Cl


@pointwise("chlorinity [g kg-1]", domain=SALINITY)
def chlorinity_from_SP(SP: Real) -> Result:
    """SP/1.80655, in g/kg (eq. 2.6)."""
    return SP / _SP_PER_CHLORINITY


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_SK(SK: Real) -> Result:
    """Practical Salinity from Knudsen salinity, 0.03 + 1.805 Cl; NaN below 0.03 (eq. 2.9)."""
    SP = SP_from_chlorinity((SK - _KNUDSEN_OFFSET) / _KNUDSEN_PER_CHLORINITY)
    return nan_unless(SK >= _KNUDSEN_OFFSET, SP)


@pointwise("knudsen_salinity [1e-3] sea_water_knudsen_salinity", domain=SALINITY)
def SK_from_SP(SP: Real) -> Result:
    """Knudsen salinity 0.03 + 1.805 Cl, in parts per thousand (eq. 2.9)."""
    return _KNUDSEN_OFFSET + _KNUDSEN_PER_CHLORINITY * chlorinity_from_SP(SP)


@pointwise("molality [mol kg-1]", fresh_water=FreshWater.PLAIN, domain=SALINITY)
def molality_from_SA(SA: Real) -> Result:
    """Moles of sea salt per kg of water, SA/(M_S (1 - SA/1000)) (Table 19)."""
    return SA * moles_per_salinity(SA)


@pointwise("ionic_strength [mol kg-1]", fresh_water=FreshWater.PLAIN, domain=SALINITY)
def ionic_strength_from_SA(SA: Real) -> Result:
    """Half the valence factor times the molality, in mol/kg (Table 16)."""
    return VALENCE_FACTOR / 2 * molality_from_SA(SA)
