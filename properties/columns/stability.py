"""The stability of a water column between its levels (IOC et al. 2010, sections 3.10-3.20)."""

from typing import Any, ClassVar

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Real, nan_unless
from ...engine.calling import Domain, FreshWater, pointwise
from ...engine.calling.arguments import array_module
from ..constants import LOWEST_SALINITY, MEAN_GRAVITY, PA_PER_DBAR
from ..phases.equation_of_state import EquationOfState
from . import splines
from .height import RADIANS, Height

N2 = "buoyancy_frequency_squared [s-2] square_of_brunt_vaisala_frequency_in_sea_water"
TURNER = ("turner_angle [degree]", "stability_ratio [1]")
LEAST = (
    N2, "sea_pressure", "specific_volume", "thermal_expansion", "haline_contraction",
    "salinity_difference [g kg-1]", "temperature_difference [K]", "pressure_difference [dbar]",
)  # fmt: skip

_MARGIN, _ROUNDS = 0.2, 11  # Barker and McDougall (2017)
_ROUNDINGS, _WARMEST = 4, 40.0  # how well SA and CT are known: in units of rounding, and of what CT
_MIXED_DENSITY, _LEAST_MIXED, _SKIN = 0.3, 20.0, 5.0  # kg/m^3, dbar, dbar

Results = tuple[Real, ...]


def _frequency_squared(gravity: Real, v: Real, contrast: Real, dp: Real) -> Real:
    """N^2, where the water `dp` dbar below is denser by the fraction `contrast` (eq. 3.10.1)."""
    return gravity**2 * contrast / (v * PA_PER_DBAR * dp)


class Stability(eqx.Module):
    """Properties of the layer between an upper level, 1, and a lower one, 2."""

    eos: EquationOfState

    lowest_salinity: ClassVar = LOWEST_SALINITY

    @property
    def domain(self) -> Domain | None:
        return self.eos.domain

    def _contrasts(self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p: Real) -> Results:
        """v, alpha dCT and beta dSA, with differences taken upward."""
        v, alpha, beta = self._coefficients((SA1 + SA2) / 2, (CT1 + CT2) / 2, p)
        return v, alpha * (CT1 - CT2), beta * (SA1 - SA2)

    def _gravity(self, lat: Real | None, p: Real) -> Real:
        if lat is None:
            return MEAN_GRAVITY
        return Height(self.eos).gravity(lat, p)

    @pointwise(N2, fresh_water=FreshWater.PLAIN)
    def buoyancy(
        self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real,
        lat1: Real | None = None, lat2: Real | None = None,
    ) -> Results:  # fmt: skip
        """N^2 = g^2 (beta dSA - alpha dCT)/(v dP), in 1/s^2 (eq. 3.10.1)."""
        v, thermal, haline = self._contrasts(SA1, SA2, CT1, CT2, (p1 + p2) / 2)
        gravity = (self._gravity(lat1, p1) + self._gravity(lat2, p2)) / 2
        return (_frequency_squared(gravity, v, thermal - haline, p2 - p1),)

    @pointwise("specific_volume", "thermal_expansion", "haline_contraction")
    def _coefficients(self, SA: Real, CT: Real, p: Real) -> Results:
        eos, state = self.eos, (SA, CT, p)
        return (
            eos.specific_volume(*state),
            eos.thermal_expansion(*state),
            eos.haline_contraction(*state),
        )

    @pointwise(N2, "lower_is_less [1]", fresh_water=FreshWater.PLAIN)
    def _lesser(
        self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real,
        lat1: Real | None = None, lat2: Real | None = None,
    ) -> Results:  # fmt: skip
        def at(SA: Real, CT: Real, p: Real, lat: Real | None) -> Real:
            v, alpha, beta = self._coefficients(SA, CT, p)
            contrast = beta * (SA2 - SA1) - alpha * (CT2 - CT1)
            return _frequency_squared(self._gravity(lat, p), v, contrast, p2 - p1)

        upper, lower = at(SA1, CT1, p1, lat1), at(SA2, CT2, p2, lat2)
        return jnp.where(lower < upper, lower, upper), lower < upper

    def least_buoyancy(self, *sides: Real) -> Results:
        """The lesser N^2 by either level's coefficients; then `LEAST` of `buoyancy`'s inputs."""
        N2, is_lower = self._lesser(*sides)
        xp = array_module([N2])
        sides = tuple(xp.asarray(x, N2.dtype) + xp.zeros_like(N2) for x in sides[:6])
        pairs = list(zip(sides[::2], sides[1::2], strict=True))
        state = [xp.where(is_lower, lower, upper) for upper, lower in pairs]
        return N2, state[2], *self._coefficients(*state), *(lower - upper for upper, lower in pairs)

    @pointwise(*TURNER, fresh_water=FreshWater.PLAIN)
    def turner(self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real) -> Results:
        """The Turner angle, in degrees, and (alpha dCT)/(beta dSA) (section 3.15)."""
        _, thermal, haline = self._contrasts(SA1, SA2, CT1, CT2, (p1 + p2) / 2)
        # In a mixed layer the angle is 0 by convention, and has no slope.
        mixed = (thermal == 0) & (haline == 0)
        angle = jnp.where(mixed, 0.0, jnp.arctan2(thermal + haline, thermal - haline))
        return angle / RADIANS, nan_unless(SA1 != SA2, thermal / haline)

    @pointwise("IPV_vs_fNsquared_ratio [1]", fresh_water=FreshWater.PLAIN)
    def vorticity_ratio(
        self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real, p_ref: Real
    ) -> Results:
        """The gradient of potential density at `p_ref` over the local one (eq. 3.20.5)."""
        local, potential = (
            jnp.subtract(*self._contrasts(SA1, SA2, CT1, CT2, p)[1:])
            for p in ((p1 + p2) / 2, p_ref)
        )
        return (nan_unless(local != 0, potential / local),)

    @pointwise("isopycnal_vs_ntp_CT_ratio [1]", fresh_water=FreshWater.PLAIN)
    def temperature_gradient_ratio(
        self, SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real, p_ref: Real
    ) -> Results:
        """The gradient of CT on an isopycnal over that in the neutral plane (eq. 3.17.4)."""

        def imbalance(p: Real) -> Real:
            _, alpha, beta = self._coefficients((SA1 + SA2) / 2, (CT1 + CT2) / 2, p)
            return alpha / beta * (CT1 - CT2) - (SA1 - SA2)

        return (nan_unless(imbalance(p_ref) != 0, imbalance((p1 + p2) / 2) / imbalance(p_ref)),)


def mixed_layer_pressure(eos: EquationOfState, S: Array, T: Array, p: Array) -> tuple[Array]:
    """The deepest level within 0.3 kg/m^3 of the lightest (de Boyer Montégut et al. 2004)."""
    cast = splines.complete_levels(p, eos.density(S, T, 0))
    (rho,), p, index = cast.values, cast.x, splines.indices(cast.x)

    def base(rho: Array) -> Array:
        is_mixed = (rho < rho.min() + _MIXED_DENSITY) & (index < cast.size)
        return p[jnp.where(is_mixed, index, 0).max()]

    skin = jnp.argmin(jnp.where(index < cast.size, jnp.abs(p - _SKIN), jnp.inf))
    found = base(rho)
    found = jnp.where(found - p[0] < _LEAST_MIXED, base(rho[jnp.maximum(index, skin)]), found)
    is_found = (cast.size > 0) & (p[0] <= _LEAST_MIXED) & (found - p[0] >= _LEAST_MIXED)
    return (jnp.where(is_found, found, jnp.nan),)


class Stabiliser(eqx.Module):
    stability: Stability
    seawater: Any


def usual_limit(p: Real) -> Real:
    """The least N^2, in 1/s^2, that Barker and McDougall (2017) allow at `p`."""
    return 1e-7 * (0.25 + 0.75 * jnp.exp(-p / 1000))


def stabilised_salinity(
    model: Stabiliser, limit: Array, SA: Array, t: Array, p: Array, *, times_usual: bool
) -> tuple[Array]:
    """The least change of SA at constant t that lifts N^2 to `limit`, given below each level.

    Barker and McDougall (2017), J. Atmos. Oceanic Technol. 34, 1935. Each round's least squares
    under linear constraints is an isotonic regression. A cast that the rounds leave short of its
    limit is NaN, and so are the two levels of a layer whose limit is NaN.
    """
    SA, is_known = jnp.where(SA >= 0, SA, jnp.nan), jnp.isfinite(limit)
    limit = jnp.where(is_known, limit, 0)
    cast = splines.complete_levels(p, SA, t, limit, is_known.astype(p.dtype))
    (salinity, t_kept, limit, is_known), levels = cast.values, cast.x
    real = splines.indices(levels)[1:] < cast.size
    limit = limit[:-1] * (usual_limit((levels[1:] + levels[:-1]) / 2) if times_usual else 1)
    rounding = _ROUNDINGS * float(jnp.finfo(p.dtype).eps)

    def adjust(SA: Array, _: object) -> tuple[Array, tuple[Array, Array]]:
        CT = model.seawater.conservative_temperature(SA, t_kept, levels)
        sides = (side for x in (SA, CT, levels) for side in (x[:-1], x[1:]))
        N2, _, v, alpha, beta, dSA, dCT, dp = model.stability.least_buoyancy(*sides)
        at_constant_t = model.seawater.haline_contraction(SA[:-1], t_kept[:-1], levels[:-1])
        contrast = 1 / _frequency_squared(MEAN_GRAVITY, v, 1.0, dp)  # of density, for a unit of N^2
        needed = (limit + _MARGIN * jnp.abs(limit)) * contrast
        slack = jnp.where(real, (beta * dSA - alpha * dCT - needed) / at_constant_t, 1e3)
        bounds = jnp.pad(jnp.cumsum(slack), (1, 0))
        adjusted = jnp.maximum(SA + (_isotonic(bounds) - bounds), 0)
        noise = rounding * (beta * SA[1:] + jnp.abs(alpha) * _WARMEST) / contrast
        is_stable = (~real | (N2 + noise >= limit)).all()
        return jnp.where((real & (N2 < limit)).any(), adjusted, SA), (SA, is_stable)

    # One round more than the paper's, to judge what those made.
    tried, is_stable = lax.scan(jax.checkpoint(adjust), salinity, length=_ROUNDS + 1)[1]
    unknown = real & (is_known[:-1] == 0)
    is_found = is_stable[-1] & ~jnp.pad(unknown, (1, 0)) & ~jnp.pad(unknown, (0, 1))
    good = jnp.isfinite(SA) & jnp.isfinite(t) & jnp.isfinite(p)
    rank = jnp.cumsum(good, dtype=np.int32) - 1
    return (jnp.where(good & is_found[rank], tried[-1][rank], jnp.nan),)


def _isotonic(y: Array) -> Array:
    """The nearest sequence that never falls, by pooling adjacent violators."""

    def pooled(y: Array, starts: Array) -> Array:
        pool = jnp.cumsum(starts, dtype=np.int32) - 1
        total, count = (jnp.zeros_like(y).at[pool].add(x) for x in (y, jnp.ones_like(y)))
        return total[pool] / count[pool]

    def merge(state: tuple[Array, Array]) -> tuple[Array, Array]:
        falls = jnp.pad(jnp.diff(pooled(fixed, state[0])) < 0, (1, 0))
        return state[0] & ~falls, falls.any()

    fixed = lax.stop_gradient(y)
    starts = jnp.ones_like(fixed, bool)
    return pooled(y, lax.while_loop(lambda state: state[1], merge, (starts, starts.any()))[0])
