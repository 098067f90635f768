"""Spiciness (McDougall and Krzysik 2015, J. Mar. Res. 73, 141), and water masses from it."""

import jax.numpy as jnp

from ..engine.calculus import Real, Result, nan_unless, solve
from ..potentials.series import Series, powers
from ..potentials.units import SALINITY_UNIT, TEMPERATURE_UNIT
from . import fits, results
from .families import fitted, pointwise

__all__ = [
    "SA_CT_from_sigma0_spiciness0", "SA_CT_from_sigma1_spiciness1", "SA_CT_from_sigma2_spiciness2",
    "spiciness0", "spiciness1", "spiciness2",
]  # fmt: skip

_WATER_MASS = ("absolute_salinity", "conservative_temperature")


def _spiciness(fit: Series, SA: Real, CT: Real) -> Real:
    return fit(powers(jnp.sqrt((SA + 24) / SALINITY_UNIT)), powers(CT / TEMPERATURE_UNIT))


@pointwise("spiciness0 [kg m-3]")
def spiciness0(SA: Real, CT: Real) -> Result:
    """Spiciness at the surface, in kg/m^3."""
    return _spiciness(fits.SPICINESS_0, SA, CT)


@pointwise("spiciness1 [kg m-3]")
def spiciness1(SA: Real, CT: Real) -> Result:
    """Spiciness at 1000 dbar, in kg/m^3."""
    return _spiciness(fits.SPICINESS_1, SA, CT)


@pointwise("spiciness2 [kg m-3]")
def spiciness2(SA: Real, CT: Real) -> Result:
    """Spiciness at 2000 dbar, in kg/m^3."""
    return _spiciness(fits.SPICINESS_2, SA, CT)


def _water_mass(fit: Series, p: float, sigma: Real, spiciness: Real) -> tuple[Real, Real]:
    """Follow the isopycnal down from warm water, where spiciness falls steadily."""

    def salinity(CT: Real) -> Real:
        return solve(lambda SA: fitted.rho(SA, CT, p) - (1000 + sigma), 30.0, scale=100.0, steps=4)

    CT = solve(
        lambda CT: _spiciness(fit, salinity(CT), CT) - spiciness, 25.0, scale=100.0, steps=16
    )
    SA = salinity(CT)
    return nan_unless(SA >= 0, SA), nan_unless(SA >= 0, CT)


@pointwise(*_WATER_MASS)
def SA_CT_from_sigma0_spiciness0(sigma0: Real, spiciness0: Real) -> results.WaterMass:
    """SA (g/kg) and CT (°C) from `sigma0` and `spiciness0`; the warmer answer if there are two."""
    return results.WaterMass(*_water_mass(fits.SPICINESS_0, 0.0, sigma0, spiciness0))


@pointwise(*_WATER_MASS)
def SA_CT_from_sigma1_spiciness1(sigma1: Real, spiciness1: Real) -> results.WaterMass:
    """SA (g/kg) and CT (°C) from `sigma1` and `spiciness1`; the warmer answer if there are two."""
    return results.WaterMass(*_water_mass(fits.SPICINESS_1, 1000.0, sigma1, spiciness1))


@pointwise(*_WATER_MASS)
def SA_CT_from_sigma2_spiciness2(sigma2: Real, spiciness2: Real) -> results.WaterMass:
    """SA (g/kg) and CT (°C) from `sigma2` and `spiciness2`; the warmer answer if there are two."""
    return results.WaterMass(*_water_mass(fits.SPICINESS_2, 2000.0, sigma2, spiciness2))
