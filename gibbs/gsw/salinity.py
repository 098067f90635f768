"""gsw's salinity functions: those of `gibbs.salinity`, but for negative values and the Baltic."""

from collections.abc import Callable

import jax.numpy as jnp

from .. import salinity
from ..engine.calculus import Real, Result
from ..engine.calling import FreshWater
from ..salinity import (
    SAAR,
    C_from_SP,
    Fdelta,
    Hill_ratio_at_SP2,
    R_from_SP,
    SA_from_rho_t_exact,
    SP_from_C,
    SP_from_R,
    SP_from_SK,
    SP_from_SR,
    SP_from_Sstar,
    SP_salinometer,
    deltaSA_atlas,
    deltaSA_from_rho_t_exact,
    ionic_strength_from_SA,
    molality_from_SA,
)
from . import results
from .families import like, pointwise

__all__ = [
    "SAAR", "C_from_SP", "Fdelta", "Hill_ratio_at_SP2", "R_from_SP", "SA_Sstar_from_SP",
    "SA_from_SP", "SA_from_SP_Baltic", "SA_from_Sstar", "SA_from_rho_t_exact", "SP_from_C",
    "SP_from_R", "SP_from_SA", "SP_from_SA_Baltic", "SP_from_SK", "SP_from_SR", "SP_from_Sstar",
    "SP_salinometer", "SR_from_SP", "Sstar_from_SA", "Sstar_from_SP", "deltaSA_atlas",
    "deltaSA_from_SP", "deltaSA_from_rho_t_exact", "ionic_strength_from_SA", "molality_from_SA",
]  # fmt: skip


def _continued(linear: Callable[..., Real], SP: Real, *place: Real) -> Real:
    """A function that is linear in SP, carried on below zero as gsw does."""
    mirrored = 2 * linear(0.0, *place) - linear(-SP, *place)
    return jnp.where(SP < 0, mirrored, linear(SP, *place))


@like(salinity.SA_from_SP)
def SA_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """`gibbs.salinity.SA_from_SP`, in g/kg, carried on to negative SP."""
    return _continued(salinity.SA_from_SP, SP, p, lon, lat)


@like(salinity.SA_from_SP_Baltic)
def SA_from_SP_Baltic(SP: Real, lon: Real, lat: Real) -> Result:
    """`gibbs.salinity.SA_from_SP_Baltic`, in g/kg, carried on to negative SP."""
    return _continued(salinity.SA_from_SP_Baltic, SP, lon, lat)


@like(salinity.SR_from_SP)
def SR_from_SP(SP: Real) -> Result:
    """`gibbs.salinity.SR_from_SP`, in g/kg, carried on to negative SP."""
    return _continued(salinity.SR_from_SP, SP)


@like(salinity.Sstar_from_SP)
def Sstar_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """`gibbs.salinity.Sstar_from_SP`, in g/kg, carried on to negative SP."""
    return _continued(salinity.Sstar_from_SP, SP, p, lon, lat)


@like(salinity.deltaSA_from_SP)
def deltaSA_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> Result:
    """`gibbs.salinity.deltaSA_from_SP`, in g/kg, carried on to negative SP."""
    return _continued(salinity.deltaSA_from_SP, SP, p, lon, lat)


@like(salinity.SP_from_SA)
def SP_from_SA(SA: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Practical Salinity: the inverse of `SA_from_SP`."""
    return salinity.SP_from_SA(SA, p, lon, lat)


@like(salinity.SP_from_SA_Baltic)
def SP_from_SA_Baltic(SA: Real, lon: Real, lat: Real) -> Result:
    """The inverse of `SA_from_SP_Baltic`; NaN outside the Baltic."""
    return salinity.SP_from_SA_Baltic(SA, lon, lat)


@pointwise("absolute_salinity")
def SA_from_Sstar(Sstar: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Absolute Salinity Sstar (1 + `Fdelta`), in g/kg (IOC et al. 2010, eq. A.5.12)."""
    return Sstar * (1 + Fdelta(p, lon, lat))


@pointwise("preformed_salinity", fresh_water=FreshWater.PLAIN)
def Sstar_from_SA(SA: Real, p: Real, lon: Real, lat: Real) -> Result:
    """Preformed Salinity SA/(1 + `Fdelta`), in g/kg (IOC et al. 2010, eq. A.5.12)."""
    return SA / (1 + Fdelta(p, lon, lat))


@pointwise("absolute_salinity", "preformed_salinity")
def SA_Sstar_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> results.Salinities:
    """`SA_from_SP` and `Sstar_from_SP`, in g/kg, from one look-up."""
    return results.Salinities(SA_from_SP(SP, p, lon, lat), Sstar_from_SP(SP, p, lon, lat))
