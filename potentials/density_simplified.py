"""NEMO's simplified equation of state, after Vallis (2006)."""

import equinox as eqx
from jax import Array
from jax.typing import ArrayLike

_T0, _S0 = 10.0, 35.0


class SimplifiedDensity(eqx.Module):
    """rho0 - a0 (1 + lambda1 dT/2 + mu1 p) dT + b0 (1 - lambda2 dS/2 - mu2 p) dS - nu dT dS.

    It is in kg/m^3, with dT = T - 10 °C, dS = S - 35 and p in dbar. Nothing compresses the water
    at dT = dS = 0, so it is not the in-situ density.
    """

    rho0: ArrayLike
    a0: ArrayLike
    b0: ArrayLike
    lambda1: ArrayLike
    lambda2: ArrayLike
    mu1: ArrayLike
    mu2: ArrayLike
    nu: ArrayLike

    def __call__(self, S: Array, T: Array, p: Array) -> Array:
        return self.anomaly(S, T, p, 0.0)

    def anomaly(self, S: Array, T: Array, p: Array, rho0: Array | float) -> Array:
        """rho less a reference density, which keeps the digits of float32."""
        dT, dS = T - _T0, S - _S0
        thermal = dT * self.a0 * (1 + dT * self.lambda1 / 2 + p * self.mu1)
        haline = dS * self.b0 * (1 - dS * self.lambda2 / 2 - p * self.mu2)
        return haline - thermal - dT * dS * self.nu + (self.rho0 - rho0)
