"""A fluid with a Helmholtz function: its pressure, its density solve and its Gibbs function."""

from collections.abc import Callable
from typing import ClassVar, Literal, NamedTuple

import equinox as eqx
import jax.numpy as jnp
from jax import lax

from .calculus import Jet, Real, nan_unless, solve, stationary_value
from .calling import pointwise
from .constants import CELSIUS_ZERO, PA_PER_DBAR
from .isotherm import Isotherm, ScannedIsotherm
from .phase import Phase, absolute_pressure, is_published

PhaseName = Literal["stable", "liquid", "vapour"]

_UNGUIDED_STEPS = 48
_UNGUIDED_ROUNDS = 12


class Saturation(NamedTuple):
    """Liquid and vapour in equilibrium: Pa, kg/m^3 and kg/m^3."""

    pressure: Real
    liquid_density: Real
    vapour_density: Real


class Fluid(Phase):
    """Properties of (T, rho) from a Helmholtz function `potential(T, rho)` in J/kg.

    T is in K, rho in kg/m^3 and P is absolute pressure in Pa. The relations of Feistel (2008)
    Table 20 are not typed again: differentiating through the density solve turns f into g
    (Table 2), to which the identities of every phase apply.
    """

    state_names: ClassVar = ("T", "rho")
    state_units: ClassVar = ("K", "kg m-3")
    medium: ClassVar = "water"

    def _potential(self, *state: Real) -> Jet:
        return Jet(self.potential, T=state[0], r=state[1])

    def _gibbs(self, *state: Real) -> tuple[Jet, Real, Real]:
        T, known = state
        P = self.pressure(T, known)

        def gibbs_energy(T: Real, p: Real) -> Real:
            P = p * PA_PER_DBAR
            root = solve(lambda rho: self.pressure(T, rho) - P, known, scale=known, steps=0)
            return self._legendre(T, P, root)

        return Jet(gibbs_energy, t=T, p=P / PA_PER_DBAR), T, P

    def _legendre(self, T: Real, P: Real, root: Real) -> Real:
        return stationary_value(lambda rho: self._potential(T, rho).value + P / rho, root)

    @pointwise("pressure [Pa]")
    def pressure(self, T: Real, rho: Real) -> Real:
        """Absolute pressure rho^2 f_rho, in Pa."""
        return nan_unless((T > 0) & (rho > 0), rho * (rho * self._potential(T, rho).r))

    @pointwise("density", options=["phase"])
    def density_at(self, T: Real, P: Real, phase: PhaseName = "stable") -> Real:
        """The density, in kg/m^3, at which the pressure is `P`.

        "liquid" and "vapour" follow that branch into its metastable range and give NaN beyond
        the spinodal; above the critical temperature they divide at the critical density.
        "stable" is the branch of lower Gibbs energy.
        """
        if phase not in ("stable", "liquid", "vapour"):
            raise ValueError(f'phase must be "stable", "liquid" or "vapour"; got {phase!r}')
        isotherm = self._isotherm(T)
        if phase == "stable":
            return self._root(T, P, isotherm, P >= self._boiling_pressure(T, isotherm), steps=5)
        rho = self._root(T, P, isotherm, phase == "liquid", steps=7)
        return nan_unless(isotherm.is_on_branch(rho, phase == "liquid"), rho)

    @pointwise("gibbs_energy", options=["phase"])
    def gibbs_energy_at(self, T: Real, P: Real, phase: PhaseName = "stable") -> Real:
        """g = f + P/rho, in J/kg, as a function of T and P on the branch of `density_at`."""
        return self._legendre(T, P, self.density_at(T, P, phase))

    @pointwise("saturation_pressure [Pa]", "liquid_density [kg m-3]", "vapour_density [kg m-3]")
    def saturation(self, T: Real) -> Saturation:
        """The pressure and densities at which liquid and vapour have equal Gibbs energy.

        NaN at and above the critical temperature.
        """
        isotherm = self._isotherm(T)
        guess = self._boiling_pressure(T, isotherm)

        def imbalance(log_ratio: Real) -> Real:
            P = guess * jnp.exp(log_ratio)
            return self.gibbs_energy_at(T, P, "vapour") - self.gibbs_energy_at(T, P, "liquid")

        P = guess * jnp.exp(solve(imbalance, 0.0, scale=1.0, steps=2))
        P = nan_unless(isotherm.has_two_phases, P)
        return Saturation(P, self.density_at(T, P, "liquid"), self.density_at(T, P, "vapour"))

    def _isotherm(self, T: Real) -> Isotherm:
        T = lax.stop_gradient(T)
        if hasattr(self.potential, "isotherm"):
            return self.potential.isotherm(T)
        return ScannedIsotherm(self.potential, self.pressure, T)

    def _boiling_pressure(self, T: Real, isotherm: Isotherm) -> Real:
        """The pressure that divides the stable phases, as a value only.

        It is Maxwell's common tangent, whose error is the square of that of the densities, so
        from the published fits one unchecked Newton step on each density is enough.
        """
        T = lax.stop_gradient(T)

        def tangent(P: Real, liquid: Real, vapour: Real) -> Real:
            rise = self._potential(T, liquid).value - self._potential(T, vapour).value
            slope = rise / (1 / vapour - 1 / liquid)
            return jnp.where(isotherm.has_two_phases & (slope > 0), slope, P)

        def improve(_: int, P: Real) -> Real:
            return tangent(P, *(self._root(T, P, isotherm, dense, 0) for dense in (True, False)))

        P = isotherm.pressure
        if not is_published(self.potential):
            return lax.stop_gradient(lax.fori_loop(0, _UNGUIDED_ROUNDS, improve, P))
        densities = (
            solve(lambda rho: self.pressure(T, rho) - P, branch(P)[0], scale=jnp.inf, steps=1)
            for branch in (isotherm.liquid, isotherm.vapour)
        )
        return lax.stop_gradient(tangent(P, *densities))

    def _root(self, T: Real, P: Real, isotherm: Isotherm, liquid: Real, steps: int) -> Real:
        branches = zip(isotherm.liquid(P), isotherm.vapour(P), strict=True)
        guess, low, high = (jnp.where(liquid, dense, thin) for dense, thin in branches)
        return solve(
            lambda rho: self.pressure(T, rho) - P,
            guess,
            scale=guess,
            steps=steps if is_published(self.potential) else _UNGUIDED_STEPS,
            halley=True,
            bounds=(low, high),
            bracket=True,
        )


class LiquidGibbs(eqx.Module):
    """The liquid branch of a Helmholtz function as g(t, p), in J/kg: a water part for seawater."""

    helmholtz: Callable[[Real, Real], Real]

    def __call__(self, t: Real, p: Real) -> Real:
        return Fluid(self.helmholtz).gibbs_energy_at(
            CELSIUS_ZERO + t, absolute_pressure(p), "liquid"
        )
