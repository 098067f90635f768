"""Humid air from a Helmholtz function (Feistel et al. 2010, Ocean Sci. 6, 91)."""

from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp
from jax import lax

from ...engine.calculus import Jet, Real, Result, nan_unless, solve
from ...engine.calling import Domain, FreshWater, pointwise
from ...potentials.protocol import AirHelmholtz
from ..constants import AIR_MOLAR_MASS, GAS_CONSTANT, GRAMS_PER_KG, WATER_MOLAR_MASS
from .air_phase import AirPhase
from .fluid import gibbs_from_helmholtz

VAPOUR_GAS_CONSTANT = 461.51805
"""J/(kg K), as IAPWS-95 has it."""
POISSON_EXPONENT = 2 / 7
_MASS_RATIO = WATER_MOLAR_MASS / AIR_MOLAR_MASS
_STEPS = 8
MOST_OVER_IDEAL = 3.0


def mole_fraction(q: Real) -> Real:
    """Of vapour, from specific humidity."""
    return q / (_MASS_RATIO + (1 - _MASS_RATIO) * q)


def specific_humidity(x: Real) -> Real:
    """From the mole fraction of vapour."""
    return _MASS_RATIO * x / (1 - (1 - _MASS_RATIO) * x)


def ideal_density(q: Real, T: Real, P: Real) -> Real:
    """Of a mixture of ideal gases, in kg/m^3."""
    moles = GRAMS_PER_KG * (q / WATER_MOLAR_MASS + (1 - q) / AIR_MOLAR_MASS)
    return nan_unless((T > 0) & (P > 0), P / (moles * GAS_CONSTANT * T))


class AirGibbs(eqx.Module):
    """g(q, T, P) = f + P/rho in J/kg, on the gas branch of a Helmholtz function f(q, T, rho)."""

    helmholtz: AirHelmholtz

    solutes: ClassVar = ("q",)
    undershoots: ClassVar = AirPhase.undershoots

    def __call__(self, q: Real, T: Real, P: Real) -> Real:
        return gibbs_from_helmholtz(lambda rho: self.f(q, T, rho).value, P, self.density(q, T, P))

    def f(self, q: Real, T: Real, rho: Real) -> Jet:
        return Jet(self.helmholtz, q=q, T=T, r=rho)

    def water_potential(self, q: Real, T: Real, rho: Real) -> Real:
        """The chemical potential of the vapour; NaN where the gas is unstable."""
        f = self.f(q, T, rho)
        is_stable = lax.stop_gradient(2 * f.r + rho * f.rr) > 0
        return nan_unless(is_stable, f.value + rho * f.r + (1 - q) * f.q)

    @pointwise("pressure [Pa]", fresh_water=FreshWater.PLAIN)
    def pressure(self, q: Real, T: Real, rho: Real) -> Result:
        """Absolute pressure rho^2 f_rho, in Pa."""
        return rho * (rho * self.f(q, T, rho).r)

    @pointwise("density")
    def density(self, q: Real, T: Real, P: Real) -> Result:
        """The density of the gas, in kg/m^3; NaN so far beyond saturation that there is none."""
        ideal = ideal_density(q, T, P)
        return solve(
            lambda rho: self.pressure(q, T, rho) - P,
            ideal,
            scale=ideal,
            steps=_STEPS,
            bounds=(0.0, MOST_OVER_IDEAL * ideal),
            bracket=True,
        )


class Air(AirPhase):
    """Properties of (q, T, P) from a Helmholtz function `helmholtz(q, T, rho)` in J/kg.

    q is specific humidity in kg/kg, T is in K and P is absolute pressure in Pa. `potential` is the
    Gibbs function. Dry air, q = 0, is an ordinary input, and q from -1e-5 to 0 counts as that.
    Source: Feistel et al. (2010).
    """

    potential: AirGibbs

    medium: ClassVar = "air"

    def __init__(self, helmholtz: AirHelmholtz, *, domain: Domain | None = None) -> None:
        if not callable(helmholtz):
            raise TypeError(
                f"helmholtz is a function of (q, T, rho); got {type(helmholtz).__name__}"
            )
        self.potential, self.domain = AirGibbs(helmholtz), domain

    @pointwise("water_chemical_potential", fresh_water=FreshWater.DIVERGES)
    def water_chemical_potential(self, q: Real, T: Real, P: Real) -> Result:
        """Chemical potential of the vapour, g + (1 - q) g_q, in J/kg. It is -inf in dry air."""
        g = self._potential(q, T, P)
        return g.value + (1 - q) * g.q

    @pointwise("potential_temperature [K]")
    def potential_temperature(self, q: Real, T: Real, P: Real, P_ref: Real = 1e5) -> Result:
        """The temperature, in K, with the same entropy at `P_ref` (Pa), if nothing condenses."""
        entropy, guess = self.entropy(q, T, P), T * (P_ref / P) ** POISSON_EXPONENT
        return solve(
            lambda T: self.entropy(q, T, P_ref) - entropy, guess, scale=guess, steps=_STEPS
        )

    @pointwise("virtual_temperature [K]")
    def virtual_temperature(self, q: Real, T: Real, P: Real) -> Result:
        """The temperature, in K, at which dry air has the same density at the same pressure."""
        rho, guess = self.density(q, T, P), T * (1 + (1 / _MASS_RATIO - 1) * q)
        dry = jnp.zeros_like(q)
        return solve(
            lambda T: self.potential.pressure(dry, T, rho) - P, guess, scale=T, steps=_STEPS
        )
