"""Published fits for the brine of sea ice at the surface: t in °C, salinities in g/kg.

The numbers are those of public implementations, compared with one another: Icepack, SAMSIM and
NEMO for the brine, and SMRT and PySIC for its volume.
"""

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from .series import Series, powers

EUTECTIC = -36.2
"""°C, where the last of the brine freezes."""
COLDEST_VOLUME = -30.0
SALTIEST = 304.0
"""g/kg, just above what either liquidus reaches."""

_TURNER_BREAK = -7.636296885516735  # °C, where its two lines cross


def _polynomial(*coefficients: float | None) -> Series:
    return Series.of({(): coefficients})


_DENSITY = _polynomial(1000.3, 0.78237, 0.00028008)
# From each temperature up: F1 and F2. The first row is from Leppäranta and Manninen (1988).
_VOLUME = (
    (-2.0, _polynomial(-0.041221, -18.407, 0.58402, 0.21454),
     _polynomial(0.090312, -0.016111, 0.00012291, 0.00013603)),
    (-22.9, _polynomial(-4.732, -22.45, -0.6397, -0.01074),
     _polynomial(0.08903, -0.01763, -0.000533, -8.801e-06)),
    (COLDEST_VOLUME, _polynomial(9899, 1309, 55.27, 0.716),
     _polynomial(8.547, 1.089, 0.04518, 0.0005819)),
)  # fmt: skip


class LiquidusVancoppenolle2019(eqx.Module):
    """Sb(t) as a cubic: Vancoppenolle et al. (2019), J. Geophys. Res. Oceans 124, 615, eq. 10."""

    series: Series = _polynomial(None, -18.7, -0.519, -0.00535)

    def __call__(self, t: Array) -> Array:
        return self.series(powers(t))


class LiquidusTurner2013(eqx.Module):
    """Sb(t) = Z/(1 + Z/1000): Turner et al. (2013), J. Geophys. Res. Oceans 118, 2279.

    Z, the grams of salt to a kg of water, follows two straight lines in t.
    """

    warm: Series = _polynomial(None, -18.48)
    cold: Series = _polynomial(62.4, -10.3085)

    def __call__(self, t: Array) -> Array:
        Z = jnp.where(t >= _TURNER_BREAK, self.warm(powers(t)), self.cold(powers(t)))
        return Z / (1 + Z / 1000)


def density_notz2005(Sb: Array) -> Array:
    """In kg/m^3, at the freezing point: Notz (2005), PhD thesis, Cambridge, eq. 3.8."""
    return _DENSITY(powers(Sb))


def volumes_cox1983(S: Array, t: Array) -> tuple[Array, Array]:
    """Those of the brine and of the whole, on one scale: Cox and Weeks (1983), J. Glaciol. 29, 306.

    They are r S and F1 - r S F2, with r the density of pure ice in g/cm^3 (Pounder 1965).
    """
    F1, F2 = (series(powers(t)) for series in _VOLUME[-1][1:])
    for coldest, first, second in _VOLUME[-2::-1]:
        F1 = jnp.where(t >= coldest, first(powers(t)), F1)
        F2 = jnp.where(t >= coldest, second(powers(t)), F2)
    brine = (0.9167 - 1.403e-4 * t) * S
    return brine, F1 - brine * F2
