"""What the column operators ask of a model: parcels of its water, weighed against each other."""

from collections.abc import Mapping
from typing import ClassVar, Protocol

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from ...engine.calculus import Jet, Real, Result
from ...engine.calling import Domain, pointwise
from ..constants import LOWEST_SALINITY
from ..phases.equation_of_state import EquationOfState, density_anomaly
from .running import LARGEST

_CLOSE = 1.0  # in S and in T: waters between which the slopes midway hold to 1e-4
_ROUNDINGS = 16  # of a density, by which a difference of two may be off


class Model(Protocol):
    """The part of `Boussinesq` that holds at a point."""

    argument_units: ClassVar[dict[str, str]]

    @property
    def eos(self) -> EquationOfState: ...
    @property
    def rho0(self) -> Real: ...
    @property
    def gravity(self) -> Real: ...
    @property
    def pressure_gradient(self) -> Result: ...
    @property
    def domain(self) -> Domain | None: ...
    @property
    def argument_kinds(self) -> Mapping[str, str]: ...
    def density_anomaly(self, S: Real, T: Real, depth: Real) -> Result: ...
    def buoyancy(self, S: Real, T: Real, depth: Real) -> Result: ...


def is_single(x: Array) -> bool:
    """Whether it is float32, in which the difference of two like waters is lost in rounding."""
    return x.dtype.itemsize < 8


class Parcels(eqx.Module):
    """Functions of several waters or depths, each from one loop, within the model's domain."""

    model: Model

    lowest_salinity: ClassVar = LOWEST_SALINITY

    @property
    def domain(self) -> Domain | None:
        return self.model.domain

    @property
    def pressure_gradient(self) -> Result:
        return self.model.pressure_gradient

    @pointwise(*["density_deficit [kg m-3]"] * 3)
    def deficits(
        self, S: Real, T: Real, SA_ref: Real, T_ref: Real, depth: Real
    ) -> tuple[Real, ...]:
        """How much lighter than the reference is the water; its temperature alone; its salinity."""
        reference = self.model.density_anomaly(SA_ref, T_ref, depth)
        waters = (S, T), (SA_ref, T), (S, T_ref)
        return tuple(reference - self.model.density_anomaly(*x, depth) for x in waters)

    @pointwise("heat [J m-3]")
    def heat(self, T: Real, cp: Real, depth: Real) -> Result:
        """rho0 cp T. The depth is only held to the domain."""
        return self.model.rho0 * cp * T

    def rise(self, S1: Array, T1: Array, S2: Array, T2: Array, depth: Array) -> Array:
        """How much more buoyant the first water is than the second, at one depth, in m/s^2."""
        if is_single(S1):
            return self._close_rise(S1, T1, S2, T2, depth)
        return self.model.buoyancy(S1, T1, depth) - self.model.buoyancy(S2, T2, depth)

    @pointwise("buoyancy_difference [m s-2]")
    def _close_rise(self, SA1: Real, T1: Real, SA2: Real, T2: Real, depth: Real) -> Result:
        """The slopes midway between like waters keep the difference that rounding would lose."""
        buoyancy = self.model.buoyancy
        direct = buoyancy(SA1, T1, depth) - buoyancy(SA2, T2, depth)
        b = Jet(buoyancy, S=(SA1 + SA2) / 2, T=(T1 + T2) / 2, z=depth)
        by_slopes = b.S * (SA1 - SA2) + b.T * (T1 - T2)
        rounding = _ROUNDINGS * float(jnp.finfo(direct.dtype).eps) * self.model.gravity
        is_close = (jnp.abs(SA1 - SA2) < _CLOSE) & (jnp.abs(T1 - T2) < _CLOSE)
        return jnp.where(is_close & (jnp.abs(by_slopes - direct) < rounding), by_slopes, direct)

    @pointwise(*["buoyancy [m s-2]"] * 2)
    def at_two_depths(self, S: Real, T: Real, upper: Real, lower: Real) -> tuple[Real, ...]:
        """The buoyancy of one water at both. Most of the work is in S and T, and is done once.

        A depth outside the domain, or an `UNKNOWN` one, spoils only its own result.
        """
        model, (low, high) = self.model, self._depths()

        def at(depth: Real) -> Real:
            is_good = (depth >= low) & (depth <= high)
            p = jnp.where(is_good, depth, 0) * model.pressure_gradient
            anomaly = density_anomaly(model.eos, S, T, p, model.rho0, in_column=True)
            return jnp.where(is_good, -model.gravity / model.rho0 * anomaly, jnp.nan)

        return at(upper), at(lower)

    def _depths(self) -> tuple[Real, Real]:
        """The least and the greatest that are within the domain, as is the pressure there."""
        low: Real = -LARGEST
        high: Real = LARGEST
        for name, per_metre in {"depth": 1.0, "p": self.pressure_gradient}.items():
            if span := self.domain and self.domain.range_of(name):
                low = jnp.maximum(low, span.low / per_metre)
                high = jnp.minimum(high, span.high / per_metre)
        return low, high
