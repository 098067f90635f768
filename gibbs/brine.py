"""The brine of sea ice at the surface, below the -7.67 °C at which TEOS-10 ends.

These are published fits, and not TEOS-10. t is in °C; Sb, the salinity of the brine, and S, that of
the ice as a whole, are in g/kg. Outside its range each gives NaN.
"""

from collections.abc import Callable
from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from .domains import BRINE, BRINE_VOLUME
from .engine.calculus import Real, Result, solve
from .engine.calling import FreshWater, pointwise
from .potentials import brine_fits
from .potentials.brine_fits import EUTECTIC

__all__ = ["Liquidus", "density", "turner2013", "vancoppenolle2019", "volume_fraction"]

_DILUTE_SLOPE = -18.5  # g/kg for each K


class Liquidus(eqx.Module):
    """Brine at its freezing point, from a function `fit(t)` for Sb, from -36.2 to 0 °C."""

    fit: Callable[[Array], Array]

    domain: ClassVar = BRINE

    @pointwise("brine_salinity [g kg-1]")
    def salinity(self, t: Real) -> Result:
        """The salinity of the brine, in g/kg, that freezes at `t`."""
        return self.fit(t)

    @pointwise("brine_freezing_temperature [degC]")
    def temperature(self, Sb: Real) -> Result:
        """The temperature, in °C, at which brine of salinity `Sb` freezes: the fit's inverse."""
        return solve(
            lambda t: self.fit(t) - Sb, Sb / _DILUTE_SLOPE, scale=10.0, bounds=(EUTECTIC, 0.0)
        )


vancoppenolle2019 = Liquidus(brine_fits.LiquidusVancoppenolle2019())
"""The cubic of Vancoppenolle et al. (2019), eq. 10, as in NEMO's SI3."""
turner2013 = Liquidus(brine_fits.LiquidusTurner2013())
"""The two lines of Turner et al. (2013), as in CICE. Below -23 °C it is far too salty."""


@pointwise("brine_density [kg m-3]", domain=BRINE)
def density(Sb: Real) -> Result:
    """1000.3 + 0.78237 Sb + 0.00028008 Sb^2, in kg/m^3, at the freezing point (Notz 2005, eq. 3.8).

    Its source states no range, so it goes as far as a liquidus does: from 0 to 304 g/kg.
    """
    return brine_fits.density_notz2005(Sb)


@pointwise("brine_volume_fraction [1]", fresh_water=FreshWater.PLAIN, domain=BRINE_VOLUME)
def volume_fraction(S: Real, t: Real) -> Result:
    """r S/(F1 - r S F2), from -30 to 0 °C: the share of brine in sea ice that holds no gas.

    Cox and Weeks (1983), and above -2 °C Leppäranta and Manninen (1988). It is 1 once all has
    melted, and 0 with no salt. It jumps by 0.8 % at -2 °C and by 1.9 % at -22.9 °C.
    """
    brine, whole = brine_fits.volumes_cox1983(S, t)
    is_solid = whole > brine
    return jnp.where(is_solid, brine / jnp.where(is_solid, whole, 1), jnp.where(S > 0, 1.0, 0.0))
