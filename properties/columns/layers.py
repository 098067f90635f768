"""Diagnostics of one column of a Boussinesq model, from the top down."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from .cells import Cells
from .parcels import Model, Parcels, is_single
from .running import is_known
from .splines import indices, product

_FURTHEST_SAMPLE = 50.0  # m below the reference depth, whose water the first sample stands for


def buoyancy_frequency_squared(model: Model, cells: Cells, S: Array, T: Array) -> tuple[Array, ...]:
    """A difference of the model's own buoyancy; `stability` has TEOS-10's, by alpha and beta."""
    parcels, (S, T) = Parcels(model), cells.tracers(S, T)
    if is_single(S):  # The two waters must meet, to keep their difference.
        distance, S1, T1, S2, T2 = cells.across_interfaces(lambda *x: x, [S, T], [S, T])
        return cells.voided(_gradient(distance, parcels.rise(S1, T1, S2, T2, cells.ceiling[1:])))
    # With `top` added before the slices, XLA's CPU compiler would not vectorise the loop.
    upper, lower = cells.top + cells.interfaces[:-1], cells.top + cells.interfaces[1:]
    at_top, at_foot = parcels.at_two_depths(S, T, upper, lower)
    return cells.voided(
        cells.across_interfaces(lambda d, b1, b2: _gradient(d, b1 - b2), [at_foot], [at_top])
    )


def _gradient(distance: Array, difference: Array) -> Array:
    """0 where there is no distance. A NaN in one does not reach the derivative in the other."""
    is_good = (distance > 0) & is_known(distance) & ~jnp.isnan(difference)
    quotient = jnp.where(is_good, difference, 0) / jnp.where(is_good, distance, 1)
    return jnp.where(is_good | (distance == 0), quotient, jnp.nan)


def pressure_anomaly(model: Model, cells: Cells, S: Array, T: Array) -> tuple[Array, ...]:
    S, T = cells.tracers(S, T)
    load = cells.integral(model.density_anomaly(S, T, cells.centre))
    return cells.voided(jnp.where(is_known(load), model.gravity * load, jnp.nan))


def steric_height(model: Model, cells: Cells, *tracers: Array) -> tuple[Array, ...]:
    S, T, S_ref, T_ref = cells.tracers(*tracers)
    deficits = Parcels(model).deficits(S, T, S_ref, T_ref, cells.centre)
    masses = (product(x, cells.thickness).sum() for x in deficits)
    return cells.voided(*(product(mass, jnp.asarray(1 / model.rho0)) for mass in masses))


def heat_content(model: Model, cells: Cells, T: Array, cp: Array) -> tuple[Array, ...]:
    T, cp = cells.tracers(T, cp)
    heat = Parcels(model).heat(T, cp, cells.centre)
    return cells.voided(product(heat, cells.thickness).sum())


def mixed_layer_depth(
    model: Model, cells: Cells, S: Array, T: Array, threshold: Array, depth: Array
) -> tuple[Array, ...]:
    is_asked = (threshold >= 0) & ~jnp.isnan(depth)
    threshold, depth = jnp.where(is_asked, threshold, 0), jnp.where(is_asked, depth, 0)
    S, T = cells.tracers(S, T)
    sigma, z = model.density_anomaly(S, T, cells.top), cells.depth
    is_bad = cells.wet & jnp.isnan(sigma + z)
    sigma, z, index = jnp.where(is_bad, 0, sigma), jnp.where(is_bad, 0, z), indices(z)

    def first(condition: Array) -> tuple[Array, Array]:
        """The first wet layer of which it holds, and the wet one above; or the same, at an end."""
        k = jnp.where(cells.wet & condition, index, z.size).min()
        upper = jnp.where(cells.wet & (index < k), index, np.int32(-1)).max()
        return jnp.where(upper < 0, k, upper), jnp.where(k == z.size, upper, k)

    def between(x: Array, y: Array, upper: Array, lower: Array, target: Array) -> Array:
        span = x[lower] - x[upper]
        has_span = span > 0
        share = jnp.where(has_span, target - x[upper], 0) / jnp.where(has_span, span, 1)
        return y[upper] + share * (y[lower] - y[upper])

    start = first(z > depth)
    limit = between(z, sigma, *start, depth) + threshold
    passes = cells.wet & (z > depth) & (sigma > limit)
    upper, lower = first(passes)
    crossing = between(sigma, z, upper, lower, limit)
    found = jnp.where(passes[lower], crossing, cells.thickness.sum())
    is_spoilt = (is_bad & (index <= jnp.maximum(lower, start[1]))).any() | ~is_asked
    is_spoilt |= cells.wet.any() & ~(cells.wet & (z <= depth + _FURTHEST_SAMPLE)).any()
    return cells.voided(jnp.where(is_spoilt, jnp.nan, found))
