"""Absolute and Preformed Salinity from the atlas (IOC et al. 2010, appendix A.5).

Salinities other than SP are in g/kg; R is the anomaly ratio `SAAR(p, lon, lat)`. In the Baltic
SA = SR + 0.087 (1 - SR/35.16504) and Sstar = SA (eq. A.5.16).
"""

import jax.numpy as jnp

from ..domains import SALINITY
from ..engine.calculus import Real, Result, nan_unless
from ..engine.calling import FreshWater, pointwise
from ..properties.constants import STANDARD_OCEAN_SALINITY
from .atlas import SAAR, in_baltic
from .reference import SP_from_SR, SR_from_SP

PREFORMED_SHARE = 0.35  # r1 of eq. A.5.8
_BALTIC_RIVERS = 0.087  # g/kg
_BALTIC_SLOPE = 1 - _BALTIC_RIVERS / STANDARD_OCEAN_SALINITY


def _from_practical(SP: Real, p: Real, lon: Real, lat: Real, share: float) -> Real:
    open_ocean = SR_from_SP(SP) * (1 + share * SAAR(p, lon, lat))
    return jnp.where(in_baltic(lon, lat), SA_from_SP_Baltic(SP, lon, lat), open_ocean)


def _to_practical(salinity: Real, p: Real, lon: Real, lat: Real, share: float) -> Real:
    open_ocean = SP_from_SR(salinity / (1 + share * SAAR(p, lon, lat)))
    return jnp.where(in_baltic(lon, lat), SP_from_SA_Baltic(salinity, lon, lat), open_ocean)


@pointwise("absolute_salinity", domain=SALINITY)
def SA_from_SP_Baltic(SP: Real, lon: Real, lat: Real) -> Result:
    """Absolute Salinity by the Baltic rule (eq. A.5.16); NaN outside the Baltic."""
    return nan_unless(in_baltic(lon, lat), _BALTIC_SLOPE * SR_from_SP(SP) + _BALTIC_RIVERS)


@pointwise("practical_salinity", fresh_water=FreshWater.PLAIN, domain=SALINITY)
def SP_from_SA_Baltic(SA: Real, lon: Real, lat: Real) -> Result:
    """The inverse of `SA_from_SP_Baltic`; NaN outside the Baltic."""
    return nan_unless(in_baltic(lon, lat), SP_from_SR((SA - _BALTIC_RIVERS) / _BALTIC_SLOPE))


@pointwise("absolute_salinity", domain=SALINITY)
def SA_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Absolute Salinity SR (1 + R), in g/kg (eq. A.5.10). Inland it is SR; SP to -1 is 0."""
    return _from_practical(SP, p, lon, lat, 1.0)


@pointwise("preformed_salinity", domain=SALINITY)
def Sstar_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Preformed Salinity SR (1 - 0.35 R), in g/kg (eq. A.5.11)."""
    return _from_practical(SP, p, lon, lat, -PREFORMED_SHARE)


@pointwise("practical_salinity", fresh_water=FreshWater.PLAIN, domain=SALINITY)
def SP_from_SA(SA: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Practical Salinity: the inverse of `SA_from_SP`."""
    return _to_practical(SA, p, lon, lat, 1.0)


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_Sstar(Sstar: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Practical Salinity: the inverse of `Sstar_from_SP`."""
    return _to_practical(Sstar, p, lon, lat, -PREFORMED_SHARE)


@pointwise("absolute_salinity_anomaly_factor [1]", domain=SALINITY)
def Fdelta(p: Real, lon: Real, lat: Real) -> Result:
    """F = 1.35 R/(1 - 0.35 R), for which SA = Sstar (1 + F) outside the Baltic (eq. A.5.12)."""
    ratio = SAAR(p, lon, lat)
    return (1 + PREFORMED_SHARE) * ratio / (1 - PREFORMED_SHARE * ratio)


@pointwise("absolute_salinity", domain=SALINITY)
def SA_from_Sstar(Sstar: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Absolute Salinity Sstar (1 + F), in g/kg, and Sstar in the Baltic (eq. A.5.12)."""
    return jnp.where(in_baltic(lon, lat), Sstar, Sstar * (1 + Fdelta(p, lon, lat)))


@pointwise("preformed_salinity", fresh_water=FreshWater.PLAIN, domain=SALINITY)
def Sstar_from_SA(SA: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Preformed Salinity SA/(1 + F), in g/kg, and SA in the Baltic (eq. A.5.12)."""
    return jnp.where(in_baltic(lon, lat), SA, SA / (1 + Fdelta(p, lon, lat)))


@pointwise("absolute_salinity_anomaly", domain=SALINITY)
def deltaSA_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """The Absolute Salinity Anomaly SA - SR, in g/kg (eq. A.5.7)."""
    return SA_from_SP(SP, p, lon, lat) - SR_from_SP(SP)


@pointwise("solution_salinity [g kg-1]", domain=SALINITY)
def Ssoln_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Solution Salinity SR + 1.75 deltaSA, in g/kg (eq. A.4.3)."""
    return SR_from_SP(SP) + 1.75 * deltaSA_from_SP(SP, p, lon, lat)


@pointwise("added_mass_salinity [g kg-1]", domain=SALINITY)
def Sadd_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Added-Mass Salinity SR + 0.78 deltaSA, in g/kg (eq. A.4.4)."""
    return SR_from_SP(SP) + 0.78 * deltaSA_from_SP(SP, p, lon, lat)


@pointwise("absolute_salinity", domain=SALINITY)
def SA_from_SP_river(
    SP: Real, p: Real, lon: Real, lat: Real, deltaSA_mouth: Real, SR_atlas: Real
) -> Result:
    """SR (1 + R) + deltaSA_mouth (1 - SR/SR_atlas), in g/kg, near a river (eqs. A.5.13-A.5.15).

    `deltaSA_mouth` is the anomaly of the river's water and `SR_atlas` the Reference Salinity of
    the sea it enters. The term takes the place of the Baltic rule, which is one case of it.
    """
    SR = SR_from_SP(SP)
    return SR * (1 + SAAR(p, lon, lat)) + deltaSA_mouth * (1 - SR / SR_atlas)
