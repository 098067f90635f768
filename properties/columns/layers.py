"""Operators on one column of a Boussinesq model's layers, from the top down.

A layer of zero thickness counts for nothing, whatever it holds.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from .splines import indices, product

_HARMLESS = 20.0  # as a salinity and as a temperature


class _Layers(NamedTuple):
    wet: Array
    thickness: Array
    bottom: Array
    centre: Array

    @classmethod
    def of(cls, thickness: Array) -> "_Layers":
        thickness = jnp.where(thickness > 0, thickness, jnp.where(thickness == 0, 0, jnp.nan))
        bottom = jnp.cumsum(thickness)
        return cls(thickness != 0, thickness, bottom, bottom - thickness / 2)

    def tracers(self, *values: Array) -> list[Array]:
        return [jnp.where(self.wet, x, _HARMLESS) for x in values]

    def nearest_wet(self) -> tuple[Array, Array]:
        """The index of the wet layer at or above each, or -1; and at or below, or the size."""
        index = indices(self.wet)
        above = lax.cummax(jnp.where(self.wet, index, np.int32(-1)))
        return above, lax.cummin(jnp.where(self.wet, index, index.size), reverse=True)


def buoyancy_frequency_squared(model: Any, S: Array, T: Array, thickness: Array) -> tuple[Array]:
    """A difference of the model's own buoyancy; `stability` has TEOS-10's, by alpha and beta."""
    layers = _Layers.of(thickness)
    (S, T), (above, below) = layers.tracers(S, T), layers.nearest_wet()
    upper, lower = above[:-1], below[1:]
    in_water = (upper >= 0) & (lower < S.size)
    distance = jnp.where(in_water, (layers.thickness[upper] + layers.thickness[lower]) / 2, 1)
    light, dense = (model.buoyancy(S[k], T[k], layers.bottom[:-1]) for k in (upper, lower))
    return (jnp.where(in_water, product(light - dense, 1 / distance), 0),)


def pressure_anomaly(model: Any, S: Array, T: Array, thickness: Array) -> tuple[Array]:
    layers = _Layers.of(thickness)
    anomaly = model.density_anomaly(*layers.tracers(S, T), layers.centre)
    weight = product(anomaly, model.gravity * layers.thickness)
    return (jnp.cumsum(weight) - weight / 2,)


def steric_height(model: Any, *columns: Array) -> tuple[Array, ...]:
    S, T, thickness, S_ref, T_ref = columns
    layers = _Layers.of(thickness)
    S, T, S_ref, T_ref = layers.tracers(S, T, S_ref, T_ref)
    reference = model.density_anomaly(S_ref, T_ref, layers.centre)
    anomalies = (model.density_anomaly(*x, layers.centre) for x in ((S, T), (S_ref, T), (S, T_ref)))
    return tuple(product(reference - x, layers.thickness / model.rho0).sum() for x in anomalies)


def mixed_layer_depth(model: Any, *columns: Array) -> tuple[Array]:
    (threshold,), (depth,), S, T, thickness = columns
    layers = _Layers.of(thickness)
    sigma, z = model.density_anomaly(*layers.tracers(S, T), 0.0), layers.centre
    is_bad = layers.wet & jnp.isnan(sigma + z)
    sigma, z = jnp.nan_to_num(sigma), jnp.nan_to_num(z)
    above, index, size = layers.nearest_wet()[0], indices(z), z.size

    def first(condition: Array) -> tuple[Array, Array]:
        """The first wet layer of which it holds, and the wet one above; or the same, at an end."""
        k = jnp.where(layers.wet & condition, index, size).min()
        upper = jnp.where(k > 0, above[k - 1], -1)
        return jnp.where(upper < 0, k, upper), jnp.where(k == size, upper, k)

    def between(x: Array, y: Array, upper: Array, lower: Array, target: Array) -> Array:
        span = jnp.where(upper == lower, 1, x[lower] - x[upper])
        return y[upper] + (target - x[upper]) / span * (y[lower] - y[upper])

    start = first(z > depth)
    limit = between(z, sigma, *start, depth) + threshold
    passes = layers.wet & (z > depth) & (sigma > limit)
    upper, lower = first(passes)
    found = jnp.where(passes.any(), between(sigma, z, upper, lower, limit), layers.bottom[-1])
    is_spoilt = (is_bad & (index <= jnp.maximum(lower, start[1]))).any() | ~(threshold >= 0)
    return (jnp.where(is_spoilt | jnp.isnan(depth), jnp.nan, found),)
