"""Diagnostics of one column of a Boussinesq model, from the top down."""

from typing import TYPE_CHECKING

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from .grids import HARMLESS, Cells
from .splines import indices, product

if TYPE_CHECKING:
    from .boussinesq import Boussinesq

_FURTHEST_SAMPLE = 50.0  # m below the reference depth, whose water the first sample stands for


def buoyancy_frequency_squared(
    model: "Boussinesq", cells: Cells, S: Array, T: Array
) -> tuple[Array, ...]:
    """A difference of the model's own buoyancy; `stability` has TEOS-10's, by alpha and beta."""
    S, T = cells.tracers(S, T)
    S_upper, T_upper, reach = cells.nearest_wet([S, T, cells.below], (HARMLESS, HARMLESS, -np.inf))
    rise = model._rise(S_upper, T_upper, S, T, cells.ceiling)
    distance = reach + cells.above
    N2 = product(rise, 1 / jnp.where(distance > 0, distance, 1))
    over_each = jnp.where(distance > 0, N2, jnp.where(distance < 0, 0, jnp.nan))
    return cells.voided(cells.nearest_wet([over_each], [0], below=True)[0][:-1])


def pressure_anomaly(model: "Boussinesq", cells: Cells, S: Array, T: Array) -> tuple[Array, ...]:
    S, T = cells.tracers(S, T)
    anomaly = model.density_anomaly(S, T, cells.centre)

    def descend(overhead: Array, cell: tuple[Array, Array, Array]) -> tuple[Array, Array]:
        density, above, below = cell
        at_sample = overhead + product(density, above)
        return at_sample + product(density, below), product(at_sample, model.gravity)

    start = jnp.zeros_like(anomaly[0])
    return cells.voided(lax.scan(descend, start, (anomaly, cells.above, cells.below))[1])


def steric_height(model: "Boussinesq", cells: Cells, *tracers: Array) -> tuple[Array, ...]:
    S, T, S_ref, T_ref = cells.tracers(*tracers)
    deficits = model._deficits(S, T, S_ref, T_ref, cells.centre)
    masses = (product(x, cells.thickness).sum() for x in deficits)
    return cells.voided(*(product(mass, jnp.asarray(1 / model.rho0)) for mass in masses))


def mixed_layer_depth(
    model: "Boussinesq", cells: Cells, S: Array, T: Array, threshold: Array, depth: Array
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
