"""The density of Wright (1997), J. Atmos. Oceanic Technol. 14, 735.

The numbers are MOM6's, as the package xeos 0.2.3 lists them. (i,): coefficients of S^i T^j.
"""

from typing import Any

import equinox as eqx
from jax import Array

from .series import Series, powers
from .units import PA_PER_DBAR

_MID_ALPHA0 = 7.1e-4  # m^3/kg, about which the anomaly is expanded


class DensityWright1997(eqx.Module):
    """rho(SP, pt, p) = (P + P0)/(lambda + alpha0 (P + P0)), in kg/m^3, with P sea pressure in Pa.

    The defaults are the fit to the reduced range: -2 to 30 °C, 28 to 38, and 5000 dbar.
    """

    alpha0: Series = Series.of({(0,): (7.057924e-4, 3.480336e-7), (1,): (-1.112733e-7,)})
    P0: Series = Series.of(
        {(0,): (5.790749e8, 3.516535e6, -4.002714e4, 2.084372e2), (1,): (5.944068e5, -9.643486e3)}
    )
    lambda_: Series = Series.of(
        {(0,): (1.704853e5, 7.904722e2, -7.984422, 5.140652e-2), (1,): (-2.302158e2, -3.079464)}
    )

    def __call__(self, SP: Any, pt: Any, p: Any) -> Any:
        bases = powers(SP), powers(pt)
        total = PA_PER_DBAR * p + self.P0(*bases)
        return total / (self.lambda_(*bases) + self.alpha0(*bases) * total)

    def anomaly(self, SP: Array, pt: Array, p: Array, rho0: Array) -> Array:
        """rho - rho0 over the same denominator, which keeps the digits of float32."""
        bases, P, weight = (powers(SP), powers(pt)), PA_PER_DBAR * p, 1 - rho0 * _MID_ALPHA0
        total = P + self.P0(*bases)
        excess = self.P0.combined(weight, self.lambda_, -rho0)(*bases) + weight * P
        excess -= rho0 * self.alpha0.less((0, 0), _MID_ALPHA0)(*bases) * total
        return excess / (self.lambda_(*bases) + self.alpha0(*bases) * total)


FULL_RANGE = DensityWright1997(
    Series.of({(0,): (7.133718e-4, 2.724670e-7), (1,): (-1.646582e-7,)}),
    Series.of(
        {(0,): (5.613770e8, 3.600337e6, -3.727194e4, 1.660557e2), (1,): (6.844158e5, -8.389457e3)}
    ),
    Series.of(
        {(0,): (1.609893e5, 8.427815e2, -6.931554, 3.869318e-2), (1,): (-1.664201e2, -2.765195)}
    ),
)
"""The fit from -2 to 40 °C, 0 to 40, and 10000 dbar."""
