"""Interpolation within one water column of static length, whose missing levels are NaN.

Every intermediate value is finite, so that a missing level adds nothing to a gradient.
"""

from functools import reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ..freezing_fit import freezing_polynomial

SALINITY_FACTOR = 9.0
"""K per g/kg: what makes salinity comparable with temperature (Barker and McDougall 2020)."""

_ANGLES = np.arange(8) * np.pi / 16
_SUPERCOOLING = 0.1  # K


class Column(NamedTuple):
    """The `size` complete levels, first in the arrays. The rest is harmless filler."""

    x: Array
    values: tuple[Array, ...]
    size: Array

    @property
    def bottom(self) -> Array:
        return self.x[jnp.maximum(self.size - 1, 0)]


def complete_levels(x: Array, *values: Array) -> Column:
    """Close the gaps that missing levels leave, and see that there is room for a cubic."""
    good = reduce(jnp.logical_and, map(jnp.isfinite, (x, *values)))
    count = good.sum(dtype=np.int32)
    index = jnp.arange(max(x.size, 3), dtype=np.int32)
    source = jnp.argsort(~good, stable=True)[jnp.clip(index, 0, jnp.maximum(count - 1, 0))]
    x, *kept = (jnp.where(good, y, 1.0)[source] for y in (x, *values))
    return Column(
        x + jnp.maximum(index - jnp.maximum(count - 1, 0), 0).astype(x.dtype), tuple(kept), count
    )


class Place(NamedTuple):
    """The interval that holds each target, and how far through it the target lies."""

    interval: Array
    share: Array


def locate(column: Column, targets: Array) -> Place:
    """Targets beyond either end are put on it."""
    x = column.x
    interval = jnp.searchsorted(x, targets, side="right") - 1
    interval = jnp.clip(interval, 0, jnp.maximum(column.size - 2, 0))
    share = (targets - x[interval]) / (x[interval + 1] - x[interval])
    return Place(interval, jnp.where(share < 0, 0.0, jnp.where(share > 1, 1.0, share)))


def linear(y: Array, place: Place) -> Array:
    return y[place.interval] + place.share * (y[place.interval + 1] - y[place.interval])


def _tangents(x: Array, y: Array, count: Array) -> Array:
    """The knot tangents of the shape-preserving cubic of Fritsch and Butland (1984)."""
    width = jnp.diff(x)
    chord = jnp.diff(y) / width
    before, after = chord[:-1], chord[1:]
    lean_before, lean_after = 2 * width[1:] + width[:-1], width[1:] + 2 * width[:-1]
    monotone = jnp.sign(before) * jnp.sign(after) > 0
    blend = jnp.where(monotone, lean_before * after + lean_after * before, 1.0)
    inner = jnp.where(monotone, (lean_before + lean_after) * before * (after / blend), 0.0)

    def at_end(outer: Array | int, next_in: Array | int) -> Array:
        weight = width[outer] / (width[outer] + width[next_in])
        tangent = chord[outer] + weight * (chord[outer] - chord[next_in])
        wrong_way = jnp.sign(tangent) != jnp.sign(chord[outer])
        tangent = jnp.where(jnp.abs(tangent) > 3 * jnp.abs(chord[outer]), 3 * chord[outer], tangent)
        return jnp.where(count > 2, jnp.where(wrong_way, 0.0, tangent), chord[0])

    last = jnp.maximum(count - 1, 1)
    tangents = jnp.pad(inner, 1).at[0].set(at_end(0, 1))
    return tangents.at[last].set(at_end(last - 1, jnp.maximum(last - 2, 0)))


def _cubic(x: Array, y: Array, count: Array) -> tuple[Array, Array]:
    """For each interval, how far the tangents at its two ends depart from its chord."""
    tangents, width, rise = _tangents(x, y, count), jnp.diff(x), jnp.diff(y)
    return tangents[:-1] * width - rise, tangents[1:] * width - rise


def _bulge(departures: tuple[Array, Array], place: Place) -> Array:
    """What a cubic adds to linear interpolation."""
    start, end = (departure[place.interval] for departure in departures)
    return place.share * (1 - place.share) * ((1 - place.share) * start - place.share * end)


def pchip(column: Column, y: Array, place: Place) -> Array:
    return linear(y, place) + _bulge(_cubic(column.x, y, column.size), place)


def rotated_pchip(
    column: Column, targets: Array, factor: Array | float
) -> tuple[Array, Array, Place]:
    """A tracer and CT by the MRST-PCHIP method of Barker and McDougall (2020).

    Both are interpolated against the level number, in eight rotations of the tracer-CT plane.
    """
    tracer, CT = column.values
    number = jnp.arange(CT.size, dtype=CT.dtype)
    place = locate(column, targets)
    place = place._replace(share=place.share + _bulge(_cubic(column.x, number, column.size), place))

    def rotation(cos: Any, sin: Any) -> tuple[Array, Array]:
        first = jnp.stack(_cubic(number, cos * factor * tracer - sin * CT, column.size))
        second = jnp.stack(_cubic(number, sin * factor * tracer + cos * CT, column.size))
        return (cos * first + sin * second) / factor, cos * second - sin * first

    cubics = jax.vmap(rotation)(np.cos(_ANGLES).astype(CT.dtype), np.sin(_ANGLES).astype(CT.dtype))
    tracer, CT = (
        linear(y, place) + _bulge(tuple(cubic.mean(axis=0)), place)
        for y, cubic in zip(column.values, cubics, strict=True)
    )
    return tracer, CT, place


def liquid_rotated_pchip(column: Column, targets: Array) -> tuple[Array, Array]:
    """`rotated_pchip` for SA and CT, which keeps water from going far below freezing."""

    def freezing(SA: Array, p: Array) -> Array:
        return freezing_polynomial(jnp.where(SA > 0, SA, 1e-10), p, 0)

    SA, CT = column.values
    CT = jnp.where(CT < freezing(SA, column.x) - _SUPERCOOLING, freezing(SA, column.x), CT)
    column = column._replace(values=(SA, CT))
    curved_SA, curved_CT, place = rotated_pchip(column, targets, SALINITY_FACTOR)
    straight_SA, straight_CT = linear(SA, place), linear(CT, place)
    limit = freezing(curved_SA, targets)
    limit = jnp.where(straight_CT < limit - _SUPERCOOLING, straight_CT, limit)
    frozen = (
        (curved_CT < limit - _SUPERCOOLING) & (targets >= column.x[0]) & (targets <= column.bottom)
    )
    straighten = jnp.zeros(SA.shape, bool).at[place.interval].max(frozen)[place.interval]
    return jnp.where(straighten, straight_SA, curved_SA), jnp.where(
        straighten, straight_CT, curved_CT
    )


def rounded_pressure(p: Array) -> Array:
    """p rounded to 0.001 dbar, as gsw's rotated interpolation takes it, with its slope kept."""
    return p + lax.stop_gradient(jnp.round(p * 1e3) / 1e3 - p)
