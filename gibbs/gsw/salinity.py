"""gsw's salinity functions: those of `gibbs.salinity`, but for negative values and the Baltic."""

import functools
from collections.abc import Callable
from typing import Any

import jax.numpy as jnp

from .. import salinity
from ..engine.calculus import Real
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
from .families import alias, pointwise

__all__ = [
    "SAAR", "C_from_SP", "Fdelta", "Hill_ratio_at_SP2", "R_from_SP", "SA_Sstar_from_SP",
    "SA_from_SP", "SA_from_SP_Baltic", "SA_from_Sstar", "SA_from_rho_t_exact", "SP_from_C",
    "SP_from_R", "SP_from_SA", "SP_from_SA_Baltic", "SP_from_SK", "SP_from_SR", "SP_from_Sstar",
    "SP_salinometer", "SR_from_SP", "Sstar_from_SA", "Sstar_from_SP", "deltaSA_atlas",
    "deltaSA_from_SP", "deltaSA_from_rho_t_exact", "ionic_strength_from_SA", "molality_from_SA",
]  # fmt: skip


def _continued(linear: Any) -> Callable[..., Real]:
    """A function that is linear in SP, carried on below zero as gsw does."""

    @functools.wraps(linear, assigned=("__name__", "__qualname__"))
    def function(SP: Real, *place: Real) -> Real:
        mirrored = 2 * linear(0.0, *place) - linear(-SP, *place)
        return jnp.where(SP < 0, mirrored, linear(SP, *place))

    function.__doc__ = f"`gibbs.salinity.{linear.__name__}`, in g/kg, carried on to negative SP."
    return pointwise(*linear.__wrapped__.labels())(function)


SA_from_SP = _continued(salinity.SA_from_SP)
SA_from_SP_Baltic = _continued(salinity.SA_from_SP_Baltic)
SR_from_SP = _continued(salinity.SR_from_SP)
Sstar_from_SP = _continued(salinity.Sstar_from_SP)
deltaSA_from_SP = _continued(salinity.deltaSA_from_SP)
SP_from_SA = alias(salinity.SP_from_SA, "SP_from_SA", "")
SP_from_SA_Baltic = alias(salinity.SP_from_SA_Baltic, "SP_from_SA_Baltic", "")


@pointwise("absolute_salinity")
def SA_from_Sstar(Sstar: Real, p: Real, lon: Real, lat: Real) -> Real:
    """Absolute Salinity Sstar (1 + `Fdelta`), in g/kg (IOC et al. 2010, eq. A.5.12)."""
    return Sstar * (1 + Fdelta(p, lon, lat))


@pointwise("preformed_salinity", fresh_water=FreshWater.PLAIN)
def Sstar_from_SA(SA: Real, p: Real, lon: Real, lat: Real) -> Real:
    """Preformed Salinity SA/(1 + `Fdelta`), in g/kg (IOC et al. 2010, eq. A.5.12)."""
    return SA / (1 + Fdelta(p, lon, lat))


@pointwise("absolute_salinity", "preformed_salinity")
def SA_Sstar_from_SP(SP: Real, p: Real, lon: Real, lat: Real) -> tuple[Real, Real]:
    """`SA_from_SP` and `Sstar_from_SP`, in g/kg, from one look-up."""
    return SA_from_SP(SP, p, lon, lat), Sstar_from_SP(SP, p, lon, lat)
