"""Density that is linear in salinity and temperature, and does not depend on pressure."""

from typing import Any

import equinox as eqx


class LinearDensity(eqx.Module):
    """rho = rho0 (1 - alpha (T - T0) + beta (S - S0)), in kg/m^3."""

    rho0: Any
    alpha: Any
    beta: Any
    T0: Any
    S0: Any

    def __call__(self, S: Any, T: Any, p: Any) -> Any:
        return self.anomaly(S, T, p, 0.0)

    def anomaly(self, S: Any, T: Any, p: Any, rho0: Any) -> Any:
        """rho less a reference density, which keeps the digits of float32."""
        change = self.beta * (S - self.S0) - self.alpha * (T - self.T0)
        return (self.rho0 - rho0) + self.rho0 * change
