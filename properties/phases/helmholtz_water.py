"""Seawater over a Helmholtz function of water, in solves that find t and that water's density."""

from collections.abc import Callable

import jax.numpy as jnp
from jax import lax

from ...engine.calculus import Jet, Real, nan_unless, solve
from ..constants import CELSIUS_ZERO
from .fluid import LiquidGibbs
from .phase import absolute_pressure, is_published

_STEPS = 20
_SCALES = (100.0, 300.0)  # K, kg/m^3


def has_helmholtz_water(potential: Callable[..., Real]) -> bool:
    """Whether it is a saline part over a published Helmholtz function."""
    water = getattr(potential, "water", None)
    return isinstance(water, LiquidGibbs) and is_published(water.helmholtz)


def temperature_and_entropy(
    potential: Real, SA: Real, p: Real, excess: Callable[[Real, Jet], Real], guess: Real
) -> tuple[Real, Real]:
    """Where `excess(t, g)` is zero. A density solve inside each step would double the program."""
    f, P = potential.water.helmholtz, absolute_pressure(p)

    def gibbs_energy(t: Real, rho: Real) -> Real:
        saline = Jet(potential.saline, S=SA, t=t, p=p).value
        return Jet(f, T=CELSIUS_ZERO + t, r=rho).value + P / rho + saline

    def imbalance(unknowns: tuple[Real, Real]) -> tuple[Real, Real]:
        t, rho = unknowns
        g = Jet(gibbs_energy, t=t, r=rho)
        return nan_unless(lax.stop_gradient(g.rr) > 0, rho * rho * g.r), excess(t, g)

    def liquid(t: Real) -> tuple[Real, Real, Real]:
        return f.isotherm(lax.stop_gradient(CELSIUS_ZERO + t)).liquid(lax.stop_gradient(P))

    t, rho = solve(imbalance, (guess, liquid(guess)[0]), scale=_SCALES, steps=_STEPS)
    _, lowest, highest = liquid(t)
    is_liquid = jnp.clip(rho, lowest, highest) == rho
    return nan_unless(is_liquid, t), nan_unless(is_liquid, -Jet(gibbs_energy, t=t, r=rho).t)
