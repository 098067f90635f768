"""The density of Jackett and McDougall (1995), J. Atmos. Oceanic Technol. 12, 381.

The defaults are MITgcm's numbers, as the package xeos 0.2.3 lists them.
"""

from typing import Any

import equinox as eqx
from jax import Array

from .series import Series, half_powers_of_positive, powers

_DBAR_PER_BAR = 10.0

# kg/m^3. (i,): coefficients of S^(i/2) T^j
_SURFACE = Series.of({
    (0,): (999.842594, 6.793952e-2, -9.095290e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9),
    (2,): (8.244930e-1, -4.089900e-3, 7.643800e-5, -8.246700e-7, 5.387500e-9),
    (3,): (-5.724660e-3, 1.022700e-4, -1.654600e-6),
    (4,): (4.831400e-4,),
})  # fmt: skip
# bar. (k, i): coefficients of P^k S^(i/2) T^j
_MODULUS = Series.of({
    (0, 0): (1.965933e4, 1.444304e2, -1.706103, 9.648704e-3, -4.190253e-5),
    (0, 2): (5.284855e1, -3.101089e-1, 6.283263e-3, -5.084188e-5),
    (0, 3): (3.886640e-1, 9.085835e-3, -4.619924e-4),
    (1, 0): (3.186519, 2.212276e-2, -2.984642e-4, 1.956415e-6),
    (1, 2): (6.704388e-3, -1.847318e-4, 2.059331e-7),
    (1, 3): (1.480266e-4,),
    (2, 0): (2.102898e-4, -1.202016e-5, 1.394680e-7),
    (2, 2): (-2.040237e-6, 6.128773e-8, 6.207323e-10),
})  # fmt: skip


class DensityJackett1995(eqx.Module):
    """rho(SP, pt, p) = rho(SP, pt, 0)/(1 - P/K), in kg/m^3, with P and the modulus K in bar."""

    surface: Series = _SURFACE
    modulus: Series = _MODULUS

    def __call__(self, SP: Any, pt: Any, p: Any) -> Any:
        bases, P = (half_powers_of_positive(SP), powers(pt)), p / _DBAR_PER_BAR
        return self.surface(*bases) / (1 - P / self.modulus(powers(P), *bases))

    def anomaly(self, SP: Array, pt: Array, p: Array, rho0: Array) -> Array:
        """rho - rho0, as the surface's anomaly plus the compression, to keep float32's digits."""
        bases, P = (half_powers_of_positive(SP), powers(pt)), p / _DBAR_PER_BAR
        surface = self.surface.less((0, 0), rho0)(*bases)
        return surface + (rho0 + surface) * P / (self.modulus(powers(P), *bases) - P)


ROMS = DensityJackett1995(modulus=Series.of({
    (0, 0): (19092.56, 209.8925, -3.041638, -0.001852732, -1.361629e-05),
    (0, 2): (104.4077, -6.500517, 0.155319, 0.0002326469),
    (0, 3): (-5.587545, 0.7390729, -0.01909078),
    (1, 0): (4.721788, 0.1028859, -0.002512549, -5.93991e-06),
    (1, 2): (-0.1571896, -0.002598241, 7.267926e-05),
    (1, 3): (0.02042967,),
    (2, 0): (0.001045941, -5.782165e-08, 1.296821e-05),
    (2, 2): (-2.595994e-05, -1.248266e-07, -3.508914e-07),
}))  # fmt: skip
"""With the modulus of ROMS and FESOM. They list its coefficients for powers of dbar, not of bar."""
