"""Where the liquid and vapour branches of a Helmholtz function's isotherm lie."""

from collections.abc import Callable

import jax.numpy as jnp

from ...engine.calculus import Jet, Real, repeat

_LOWEST, _HIGHEST, _POINTS = 1e-4, 2e4, 512  # kg/m^3; neighbours are 3.8 % apart
_RATIO = (_HIGHEST / _LOWEST) ** (1 / (_POINTS - 1))


class ScannedIsotherm:
    """An `Isotherm` for a potential that brings none, from a scan of densities.

    Within about 0.01 % of a critical temperature the unstable stretch is too narrow to be seen.
    """

    def __init__(
        self, helmholtz: Callable[..., Real], pressure: Callable[..., Real], T: Real
    ) -> None:
        def visit(rho: Real, first: Real, last: Real, top: Real) -> tuple[Real, ...]:
            P = Jet(pressure, T=T, r=rho)
            defined = jnp.isfinite(helmholtz(T, rho) + P.r)
            falling = defined & (P.r <= 0)
            first = jnp.where(falling, jnp.minimum(first, rho), first)
            top = jnp.where(defined, rho, top)
            return rho * _RATIO, first, jnp.where(falling, rho, last), top

        _, first, self._last, self._top = repeat(visit, [_LOWEST, jnp.inf, 0, _LOWEST], _POINTS)
        self._first = jnp.minimum(first, self._top)
        self.has_two_phases = self._last > 0
        self._ideal = _LOWEST / pressure(T, _LOWEST)
        lowest = jnp.maximum(pressure(T, self._last * _RATIO), 0.0)
        between = (lowest + pressure(T, self._first / _RATIO)) / 2
        self.pressure = jnp.where(self.has_two_phases, between, jnp.inf)

    def liquid(self, P: Real) -> tuple[Real, Real, Real]:
        guess = jnp.where(self.has_two_phases, self._top, self.vapour(P)[0])
        return guess, self._last, self._top

    def vapour(self, P: Real) -> tuple[Real, Real, Real]:
        return jnp.minimum(P * self._ideal, self._first / 2), 0.0, self._first

    def is_on_branch(self, rho: Real, liquid: Real) -> Real:
        return True
