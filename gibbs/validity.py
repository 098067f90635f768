"""Tell a result from an extrapolation: Feistel (2008), section 7.1 and Table 9."""

from functools import reduce
from typing import NamedTuple

import jax.numpy as jnp

from .domains import in_region_F
from .engine.calculus import Real, Result, fresh_water_floor, nan_unless
from .engine.calling import FreshWater, pointwise
from .properties.phases.phase import absolute_pressure
from .standards import evaporation, freezing, seawater

__all__ = ["Regions", "density_uncertainty", "is_valid", "regions", "relative_density_uncertainty"]

# Table 9: the ranges of SA (g/kg), t (°C) and p (dbar), and u(rho)/rho in ppm
_DENSITY_UNCERTAINTY = (
    ((0, 40), (0, 40), (0, 0), 4),
    ((40, 50), (15, 30), (0, 0), 10),
    ((5, 40), (0, 40), (0, 1000), 10),
    ((5, 40), (0, 40), (1000, 10000), 20),
    ((0, 110), (0, 25), (0, 10000), 400),
    ((40, 120), (20, 40), (0, 0), 300),
    ((0, 40), (40, 60), (0, 0), 400),
    ((40, 80), (40, 60), (0, 0), 900),
    ((0, 40), (60, 80), (0, 0), 1400),
    ((80, 120), (40, 60), (0, 0), 3000),
    ((40, 80), (60, 80), (0, 0), 4000),
    ((80, 120), (60, 80), (0, 0), 13000),
)


class Regions(NamedTuple):
    """Whether a state lies in each region. They overlap, and t is never below freezing."""

    A: Result
    """The ocean: up to 42 g/kg and 40 °C, from 0 to 10000 dbar."""
    B: Result
    """Low pressure: up to 50 g/kg and 40 °C, from the vapour pressure to 0 dbar."""
    C: Result
    """Hot or concentrated at 0 dbar: up to 120 g/kg and 80 °C. Density is extrapolated."""
    D: Result
    """Pure water: up to 80 °C, from the vapour pressure to 10000 dbar."""
    E: Result
    """Stable seawater whose pure-water part is supercooled or superheated."""
    F: Result
    """t + 0.45 SA > 89: the derivatives of density, sound speed too, are unphysical."""

    def names(self) -> str:
        """The letters of the regions that hold a single state, such as "ABC"."""
        return "".join(name for name, inside in zip(self._fields, self, strict=True) if inside)


@pointwise(*(f"in_region_{name} [1]" for name in Regions._fields), fresh_water=FreshWater.PLAIN)
def regions(SA: Real, t: Real, p: Real) -> Regions:
    """Membership of regions A-F (eqs. 7.1-7.5), as booleans. A bad point is in none."""
    salt = jnp.maximum(SA, fresh_water_floor(SA))
    P = absolute_pressure(p)
    condensed = (P >= evaporation.vapour_pressure(salt, t)) & (SA <= 120) & (t <= 80) & (p <= 1e4)
    liquid = condensed & (t >= freezing.temperature(salt, p))
    metastable = (t < freezing.temperature(0, p)) | (P < evaporation.vapour_pressure(0, t))
    return Regions(
        A=liquid & (SA <= 42) & (t <= 40) & (p >= 0),
        B=liquid & (SA <= 50) & (t <= 40) & (p <= 0),
        C=liquid & (p == 0),
        D=liquid & (SA == 0),
        E=liquid & metastable,
        F=condensed & in_region_F(SA, t),
    )


@pointwise("is_valid [1]", fresh_water=FreshWater.PLAIN)
def is_valid(SA: Real, t: Real, p: Real) -> Result:
    """Whether the Gibbs function is valid: in region A, B, C or D, and not in F.

    Above 40 °C that holds for `seawater_iapws95` alone, and above 50 °C `seawater` is NaN.
    """
    inside = regions(SA, t, p)
    return (inside.A | inside.B | inside.C | inside.D) & ~inside.F


@pointwise("relative_density_uncertainty [1]", fresh_water=FreshWater.PLAIN)
def relative_density_uncertainty(SA: Real, t: Real, p: Real) -> Result:
    """u(rho)/rho: the least that Table 9 gives for the state, or NaN where it gives none."""
    least: Real = jnp.inf
    for *ranges, ppm in _DENSITY_UNCERTAINTY:
        tests: list[Real] = [
            (x >= low) & (x <= high) for x, (low, high) in zip((SA, t, p), ranges, strict=True)
        ]
        least = jnp.where(reduce(jnp.logical_and, tests) & (ppm * 1e-6 < least), ppm * 1e-6, least)
    return nan_unless(least < jnp.inf, least)


@pointwise("density_formulation_uncertainty [kg m-3]")
def density_uncertainty(SA: Real, t: Real, p: Real) -> Result:
    """`relative_density_uncertainty` times the density, in kg/m^3."""
    return relative_density_uncertainty(SA, t, p) * seawater.density(SA, t, p)
