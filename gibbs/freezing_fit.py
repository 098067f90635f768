"""The freezing point of TEOS-10 with its published polynomial beside the exact solve."""

import equinox as eqx
import jax.numpy as jnp

from .engine.calculus import Real, Result, nan_unless
from .engine.calling import pointwise
from .potentials.series import Series, half_powers, powers
from .properties import Freezing
from .properties.constants import STANDARD_OCEAN_SALINITY
from .properties.equilibria.freezing import within_freezing_range

# (j,): coefficients of (SA/100)^(j/2) (p/10000)^k
_AIR_FREE = Series.of({
    (0,): (0.017947064327968738, -7.389420998107497, -2.110913185058476, 0.2295491578006229),
    (2,): (-6.076099099929818, -0.9891538123307282, 0.3831132432071728, -0.7997496801694032),
    (3,): (4.883198653547851, -0.08987150128406496, 1.065556599652796, 0.8756340772729538),
    (4,): (-11.88081601230542, 1.054318231187074, -2.078616693017569, 0.1338002171109174),
    (5,): (13.34658511480257, 0.3850133554097069, 1.596435439942262),
    (6,): (-8.722761043208607, -2.079022768390933),
    (7,): (2.082038908808201, 1.242891021876471),
})  # fmt: skip
_AIR_A, _AIR_B = 0.502500117621, 0.05700064989972


def freezing_polynomial(SA: Real, p: Real, saturation_fraction: Real) -> Real:
    """The polynomial for Conservative Temperature, with no limit to its range."""
    ratio = SA / STANDARD_OCEAN_SALINITY
    air = 1e-3 * (2.4 - _AIR_A * ratio) * (1 + _AIR_B * (1 - ratio))
    return _AIR_FREE(half_powers(SA / 100), powers(p / 1e4)) - saturation_fraction * air


class AirFreeFreezing(eqx.Module):
    """The polynomial as a function of (SA, p) that is finite, with its slope, for any SA."""

    def __call__(self, SA: Real, p: Real) -> Real:
        return freezing_polynomial(jnp.where(SA > 0, SA, 1e-10), p, 0)


class StandardFreezing(Freezing):
    """`Freezing` for the potentials of TEOS-10, to which a polynomial has been fitted."""

    @pointwise("freezing_conservative_temperature")
    def conservative_temperature_fit(
        self, SA: Real, p: Real, saturation_fraction: Real = 1
    ) -> Result:
        """Conservative freezing temperature, in °C, from a 23-term polynomial in sqrt(SA) and p.

        Air-free, it is within 0.6 mK of `conservative_temperature`. As in its source, the TEOS-10
        notes on gsw_CT_freezing (eq. 3), the water is saturated with air unless stated.
        """
        fit = freezing_polynomial(SA, p, saturation_fraction)
        return nan_unless(within_freezing_range(SA, p), fit)
