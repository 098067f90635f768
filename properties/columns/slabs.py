"""One layer of uniform S and T under a load: its thickness from its mass, and the inverse."""

from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Jet, Real, Result, integral, nan_unless, solve
from ...engine.calling import Domain, pointwise
from ...potentials.protocol import HasColumnExcess, HasDynamicPart
from ..constants import LOWEST_SALINITY, PA_PER_DBAR
from ..phases.equation_of_state import EquationOfState
from ..phases.phase import tuned

_DENSITY = 1024.0  # kg/m^3: any that is near the ocean's
_MASS_SCALE = 1e8  # kg/m^2: whose weight is about half the bulk modulus of water
_THIN = 1.0  # dbar
_ROUNDINGS = 16  # of an enthalpy, by which a difference of two may be off


class Slabs(eqx.Module):
    """`p` is the sea pressure at the top of the layer, in dbar, and `mass` is in kg/m^2."""

    eos: EquationOfState
    gravity: Real

    lowest_salinity: ClassVar = LOWEST_SALINITY

    @property
    def domain(self) -> Domain | None:
        return self.eos.domain

    @pointwise("thickness [m]")
    def thickness(self, S: Real, T: Real, p: Real, mass: Real) -> Result:
        return self._within_domain(p + self._weight(mass), self._thickness(S, T, p, mass))

    @pointwise("mass [kg m-2]")
    def mass(self, S: Real, T: Real, p: Real, thickness: Real) -> Result:
        if_rigid = thickness / self._volume(S, T, p)
        mass = solve(
            lambda mass: self._thickness(S, T, p, mass) - thickness,
            thickness / self._volume(S, T, p + self._weight(if_rigid) / 2),
            scale=_MASS_SCALE,
            **tuned(self.eos.potential, steps=2),
        )
        return self._within_domain(p + self._weight(mass), mass)

    def _thickness(self, S: Real, T: Real, p: Real, mass: Real) -> Real:
        """(h(p + g mass) - h(p))/g, as the integral of h_P, in which nothing cancels.

        Gauss's rule is exact to rounding for the published equations, and is what makes an enthalpy
        of a density. A bare enthalpy may be too rough for it, so there it only restores the digits
        that the difference has lost.
        """
        by_volume = integral(lambda m: self._volume(S, T, p + self._weight(m)), mass)
        if isinstance(self.eos.potential, HasDynamicPart):
            return by_volume
        upper, lower = (
            Jet(self.eos.potential, S=S, T=T, p=x).value / self.gravity
            for x in (p, p + self._weight(mass))
        )
        rounding = _ROUNDINGS * float(jnp.finfo(p.dtype).eps) * (jnp.abs(upper) + jnp.abs(lower))
        agrees = jnp.abs(by_volume - (lower - upper)) < rounding
        return jnp.where(agrees | (self._weight(mass) < _THIN), by_volume, lower - upper)

    def _volume(self, S: Real, T: Real, p: Real) -> Real:
        """In the form in which several pressures share the most work."""
        if isinstance(h := self.eos.potential, HasColumnExcess):
            return 1 / _DENSITY + Jet(lambda p: h.column_excess(S, T, p, _DENSITY), p=p).p
        return self.eos.specific_volume(S, T, p)

    def _weight(self, mass: Real) -> Real:
        """In dbar."""
        return mass * (self.gravity / PA_PER_DBAR)

    def _within_domain(self, p: Real, value: Real) -> Real:
        span = self.domain and self.domain.range_of("p")
        return nan_unless(span.holds(p), value) if span else value
