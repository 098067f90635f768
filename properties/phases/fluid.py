"""A fluid with a Helmholtz function: its pressure, its density solve and its Gibbs function."""

from collections.abc import Callable
from typing import ClassVar, Literal, NamedTuple

import equinox as eqx
import jax.numpy as jnp
from jax import lax

from ...engine.calculus import Jet, Real, Result, nan_unless, replace_where, solve, stationary_value
from ...engine.calling import pointwise
from ...potentials.protocol import FluidHelmholtz, HasIsotherm, Isotherm
from ..constants import CELSIUS_ZERO, PA_PER_DBAR
from .fluid_phase import FluidPhase
from .identities import GibbsState
from .isotherm import ScannedIsotherm
from .phase import absolute_pressure, is_published

PhaseName = Literal["stable", "liquid", "vapour"]

_GUIDED_STEPS, _UNGUIDED_STEPS = 7, 48
_FIT_MARGIN = 0.1  # more than the relative error of a published saturation pressure
_ROUNDINGS = 64  # of a potential's value


class Saturation(NamedTuple):
    """Liquid and vapour in equilibrium: Pa, kg/m^3 and kg/m^3."""

    pressure: Result
    liquid_density: Result
    vapour_density: Result


def gibbs_from_helmholtz(f: Callable[[Real], Real], P: Real, density: Real) -> Real:
    """g = f + P/rho, at the `density` that has the pressure P (Feistel 2008, Table 2)."""
    return stationary_value(lambda rho: f(rho) + P / rho, density)


class Fluid(FluidPhase):
    """Properties of (T, rho) from a Helmholtz function `potential(T, rho)` in J/kg.

    T is in K, rho in kg/m^3 and P is absolute pressure in Pa. The relations of Feistel (2008)
    Table 20 are not typed again: differentiating through the density solve turns f into g
    (Table 2), to which the identities of every phase apply.
    """

    medium: ClassVar = "water"

    def _potential(self, *state: Real) -> Jet:
        return Jet(self.potential, T=state[0], r=state[1])

    def _gibbs(self, *state: Real) -> GibbsState:
        T, known = state
        P = self.pressure(T, known)

        def gibbs_energy(T: Real, p: Real) -> Real:
            P = p * PA_PER_DBAR
            return self._legendre(T, P, self._density_near(T, P, known))

        return GibbsState(Jet(gibbs_energy, t=T, p=P / PA_PER_DBAR), T, P)

    def _legendre(self, T: Real, P: Real, root: Real) -> Real:
        return gibbs_from_helmholtz(lambda rho: self._potential(T, rho).value, P, root)

    @pointwise("pressure [Pa]")
    def pressure(self, T: Real, rho: Real) -> Result:
        """Absolute pressure rho^2 f_rho, in Pa."""
        return nan_unless((T > 0) & (rho > 0), rho * (rho * self._potential(T, rho).r))

    @pointwise("density", options=["phase"])
    def density_at(self, T: Real, P: Real, phase: PhaseName = "stable") -> Result:
        """The density, in kg/m^3, at which the pressure is `P`.

        "liquid" and "vapour" follow that branch into its metastable range and give NaN beyond
        the spinodal; above the critical temperature they divide at the critical density.
        "stable" is the branch of lower Gibbs energy.
        """
        if phase not in ("stable", "liquid", "vapour"):
            raise ValueError(f'phase must be "stable", "liquid" or "vapour"; got {phase!r}')
        isotherm = self._isotherm(T)
        if phase != "stable":
            rho = self._root(T, P, isotherm, phase == "liquid")
            return nan_unless(isotherm.is_on_branch(rho, phase == "liquid"), rho)
        if is_published(self.potential):
            return self._root(T, P, isotherm, P >= self._boiling_pressure(T, P, isotherm))
        roots = liquid, vapour = [self._root(T, P, isotherm, dense) for dense in (True, False)]
        g_liquid, g_vapour = (self._potential(T, rho).value + P / rho for rho in roots)
        stable = jnp.where(jnp.isnan(vapour) | (g_liquid <= g_vapour), liquid, vapour)
        return self._density_near(T, P, stable)

    @pointwise("gibbs_energy", options=["phase"])
    def gibbs_energy_at(self, T: Real, P: Real, phase: PhaseName = "stable") -> Result:
        """g = f + P/rho, in J/kg, as a function of T and P on the branch of `density_at`."""
        return self._legendre(T, P, self.density_at(T, P, phase))

    @pointwise("saturation_pressure [Pa]", "liquid_density [kg m-3]", "vapour_density [kg m-3]")
    def saturation(self, T: Real) -> Saturation:
        """The pressure and densities at which liquid and vapour have equal Gibbs energy.

        NaN at and above the critical temperature.
        """
        guess, scale, least_gap = self._coexistence_guess(lax.stop_gradient(T))

        def imbalance(unknowns: tuple[Real, Real]) -> tuple[Real, Real]:
            liquid, vapour = unknowns[0], guess[1] * jnp.exp(unknowns[1])
            dense, thin = (Jet(self.pressure, T=T, r=rho) for rho in (liquid, vapour))
            is_sound = (dense.r > 0) & (thin.r > 0) & (1 - vapour / liquid > least_gap)
            excess = thin.value - self._tangent(T, liquid, vapour)
            return nan_unless(is_sound, dense.value - thin.value), excess * (
                1 / vapour - 1 / liquid
            )

        # Near the critical point too few pressures have both branches to iterate on the pressure.
        liquid, growth = solve(imbalance, (guess[0], 0.0), scale=(scale * guess[0], scale))
        vapour = guess[1] * jnp.exp(growth)
        return Saturation(self.pressure(T, vapour), liquid, vapour)

    def _density_near(self, T: Real, P: Real, known: Real) -> Real:
        """A root that is known already, with its derivatives."""
        return solve(lambda rho: self.pressure(T, rho) - P, known, scale=known, steps=0)

    def _isotherm(self, T: Real) -> Isotherm:
        T = lax.stop_gradient(T)
        if isinstance(self.potential, HasIsotherm):
            return self.potential.isotherm(T)
        return ScannedIsotherm(self.potential, self.pressure, T)

    def _tangent(self, T: Real, liquid: Real, vapour: Real) -> Real:
        """Maxwell's pressure for two densities. Its error is the square of theirs."""
        rise = self._potential(T, liquid).value - self._potential(T, vapour).value
        return rise / (1 / vapour - 1 / liquid)

    def _boiling_pressure(self, T: Real, P: Real, isotherm: Isotherm) -> Real:
        """The published fit, improved by a step on each density where `P` is close to it."""
        fit = isotherm.pressure

        def improved() -> Real:
            liquid, vapour = (
                solve(lambda rho: self.pressure(T, rho) - fit, x(fit)[0], scale=jnp.inf, steps=1)
                for x in (isotherm.liquid, isotherm.vapour)
            )
            tangent = self._tangent(T, liquid, vapour)
            return jnp.where(tangent > 0, tangent, fit)

        is_close = isotherm.has_two_phases & (jnp.abs(P - fit) < _FIT_MARGIN * fit)
        return replace_where(lambda _: is_close, improved, fit)

    def _coexistence_guess(self, T: Real) -> tuple[tuple[Real, Real], Real, Real]:
        """The two densities; as shares of them, the scale of their solve and their least gap.

        Two equal densities are a root too, and rounding blurs it as the inverse cube of the gap.
        """
        isotherm, eps = self._isotherm(T), float(jnp.finfo(T.dtype).eps)

        def start(branch: Callable[[Real], tuple[Real, Real, Real]], dense: bool) -> Real:
            guess = nan_unless(isotherm.has_two_phases, branch(isotherm.pressure)[0])
            if is_published(self.potential):
                return guess
            root = self._root(T, isotherm.pressure, isotherm, dense)
            return jnp.where(jnp.isnan(root), guess, root)

        liquid, vapour = start(isotherm.liquid, True), start(isotherm.vapour, False)
        gap, thin = 1 - vapour / liquid, Jet(self.pressure, T=T, r=vapour)
        energy = jnp.abs(self._potential(T, vapour).value) + thin.value / vapour
        noise = _ROUNDINGS * eps * energy / (gap * jnp.abs(thin.r))
        return (liquid, vapour), gap + noise / eps**0.5, jnp.sqrt(jnp.sqrt(noise * gap**3))

    def _root(self, T: Real, P: Real, isotherm: Isotherm, liquid: Real) -> Real:
        branches = zip(isotherm.liquid(P), isotherm.vapour(P), strict=True)
        guess, low, high = (jnp.where(liquid, dense, thin) for dense, thin in branches)
        return solve(
            lambda rho: self.pressure(T, rho) - P,
            guess,
            scale=guess,
            steps=_GUIDED_STEPS if is_published(self.potential) else _UNGUIDED_STEPS,
            halley=True,
            bounds=(low, high),
            bracket=True,
        )


class LiquidGibbs(eqx.Module):
    """The liquid branch of a Helmholtz function as g(t, p), in J/kg: a water part for seawater."""

    helmholtz: FluidHelmholtz

    def __call__(self, t: Real, p: Real) -> Real:
        """f + P/rho at the liquid's density, with t in °C and p in dbar."""
        return Fluid(self.helmholtz).gibbs_energy_at(
            CELSIUS_ZERO + t, absolute_pressure(p), "liquid"
        )
