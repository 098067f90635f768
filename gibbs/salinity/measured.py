"""Salinity from measured chemistry or density (IOC et al. 2010, appendices A.4 and A.5)."""

from typing import Literal, NamedTuple

import jax.numpy as jnp

from ..domains import SALINITY
from ..engine.calculus import Real, Result
from ..engine.calling import pointwise
from ..standards import seawater
from .reference import SR_from_SP

Basin = Literal["global", "southern", "pacific", "indian", "atlantic"]

# Eqs. A.4.9-A.4.12, in g/mol of excess alkalinity, excess carbon, nitrate and silicate
_CHEMISTRY = (
    (-18.1, -7.1, -43.0, 0.1),
    (55.6, 4.7, 38.9, 50.7),
    (7.2, 47.0, 36.5, 96.0),
    (25.9, 4.9, 16.1, 60.2),
)
_STANDARD_ALKALINITY, _STANDARD_CARBON = 0.0023, 0.00208  # mol/kg at SP = 35
_NORTHWARD_GROWTH = {"southern": 0.0, "pacific": 0.3622, "indian": 0.3861, "atlantic": 1.0028}


class Anomalies(NamedTuple):
    """Four salinities, each less Reference Salinity, in g/kg."""

    preformed: Result
    absolute: Result
    solution: Result
    added_mass: Result


@pointwise(*(f"{name}_salinity_anomaly [g kg-1]" for name in Anomalies._fields), domain=SALINITY)
def anomalies_from_chemistry(
    SP: Real, alkalinity: Real, carbon: Real, nitrate: Real, silicate: Real
) -> Anomalies:
    """The anomalies from total alkalinity, dissolved inorganic carbon and nutrients, in mol/kg.

    Eqs. A.4.9-A.4.12 (Pawlowicz et al. 2011). Give alkalinity and carbon as measured: those of
    Standard Seawater at this SP are taken off here.
    """
    excess = alkalinity - _STANDARD_ALKALINITY * SP / 35, carbon - _STANDARD_CARBON * SP / 35
    amounts = (*excess, nitrate, silicate)
    return Anomalies(*(sum(c * x for c, x in zip(row, amounts, strict=True)) for row in _CHEMISTRY))


@pointwise("absolute_salinity_anomaly", options=["basin"], domain=SALINITY)
def deltaSA_from_silicate(silicate: Real, lat: Real, basin: Basin = "global") -> Result:
    """SA - SR, in g/kg, from silicate in mol/kg (eqs. A.5.1-A.5.5; McDougall et al. 2012).

    `basin` is "global", "southern", "pacific", "indian" or "atlantic". South of 30° S the
    last three are the Southern Ocean.
    """
    if basin == "global":
        return 98.24 * silicate
    if basin not in _NORTHWARD_GROWTH:
        raise ValueError(f"basin must be global, {', '.join(_NORTHWARD_GROWTH)}; got {basin!r}")
    return 74.884 * (1 + _NORTHWARD_GROWTH[basin] * jnp.maximum(lat / 30 + 1, 0.0)) * silicate


@pointwise("absolute_salinity", domain=SALINITY)
def SA_from_rho_t_exact(rho: Real, t: Real, p: Real) -> Result:
    """Absolute Salinity, in g/kg, from density in kg/m^3 measured at `t` (°C) and `p` (dbar)."""
    return seawater.salinity_from_density(rho, t, p)


@pointwise("absolute_salinity_anomaly", domain=SALINITY)
def deltaSA_from_rho_t_exact(rho: Real, SP: Real, t: Real, p: Real) -> Result:
    """SA - SR, in g/kg, from a sample's measured density and its Practical Salinity."""
    return SA_from_rho_t_exact(rho, t, p) - SR_from_SP(SP)
