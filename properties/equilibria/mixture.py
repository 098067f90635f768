"""Two phases in equilibrium: a solution, and pure water that holds none of its solute."""

import abc

import equinox as eqx
import jax.numpy as jnp
from jax import lax

from ...engine.calculus import Jet, Real, fresh_water_floor, solve, stationary_value


def saturation_rounding(like: Real) -> float:
    """A few times the relative error of a vapour pressure, in the precision of `like`."""
    return 1e-11 if like.dtype.itemsize == 8 else 3e-4


class Mixture(eqx.Module):
    """g = (1 - b) g_pure + b g_solution in J/kg, at the share b of solution that makes it least.

    It is a function of the bulk composition c, temperature and pressure. The solution takes all
    the solute, be that salt or dry air (IOC et al. 2010, section 3.34).
    """

    @abc.abstractmethod
    def solution(self, c: Real, t: Real, p: Real) -> Real:
        """The Gibbs energy of the solution."""

    @abc.abstractmethod
    def pure(self, t: Real, p: Real) -> Real:
        """The Gibbs energy of the pure phase."""

    @abc.abstractmethod
    def equilibrium(self, c: Real, t: Real, p: Real) -> tuple[Real, Real]:
        """The solution's composition beside the pure phase, and whether that phase is absent."""

    def solute(self, c: Real) -> Real:
        return c

    def __call__(self, c: Real, t: Real, p: Real) -> Real:
        (balanced, is_single), pure = self.equilibrium(c, t, p), self.pure(t, p)

        # A single phase takes harmless numbers: a NaN would reach its derivatives.
        known, other = jnp.where(is_single, 0.5, balanced), jnp.where(is_single, 0.0, pure)

        def solution(trial: Real) -> Real:
            return self.solution(jnp.where(is_single, c, trial), t, p)

        def energy(trial: Real) -> Real:
            g, share = solution(trial), self.solute(c) / self.solute(trial)
            return jnp.where(is_single, g, other + share * (g - other))

        def imbalance(trial: Real) -> Real:
            g, solute = Jet(solution, c=trial), Jet(self.solute, c=trial)
            return jnp.where(is_single, trial, g.value - solute.value / solute.c * g.c - other)

        # With its derivatives taken here, the solution is differentiated at one state, not two.
        point = solve(imbalance, lax.stop_gradient(known), scale=1.0, steps=0)
        return jnp.where(
            self._is_pure(c, balanced, is_single), pure, stationary_value(energy, point)
        )

    def composition(self, c: Real, t: Real, p: Real) -> Real:
        """That of the solution."""
        balanced, is_single = self.equilibrium(c, t, p)
        return jnp.where(is_single, c, balanced)

    def pure_fraction(self, c: Real, t: Real, p: Real) -> Real:
        """The mass fraction of the pure phase."""
        balanced, is_single = self.equilibrium(c, t, p)
        # The lever rule, on the compositions: 1 - q would round a thin cloud away.
        lever = (balanced - c) * (self.solute(1) - self.solute(0)) / self.solute(balanced)
        fraction = jnp.where(is_single, 0.0, lever)
        # At equilibrium but for rounding there is none of it, though there is its slope.
        fraction -= lax.stop_gradient(jnp.minimum(fraction, 0))
        return jnp.where(self._is_pure(c, balanced, is_single), 1.0, fraction)

    def _is_pure(self, c: Real, balanced: Real, is_single: Real) -> Real:
        """Without solute no solution is needed, so its range sets no limit."""
        return (self.solute(c) <= fresh_water_floor(c)) & jnp.isnan(balanced) & ~is_single
