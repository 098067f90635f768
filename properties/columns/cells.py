"""Which cells of a column hold water, and how far each reaches."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Real
from ...engine.calling import unless_none
from ...engine.calling.profile_labels import ProfileError
from .running import (
    AFTER_ALL,
    BEFORE_ALL,
    LARGEST,
    UNKNOWN,
    is_known,
    nearest,
    or_nan,
    or_unknown,
    sums_above,
)
from .splines import indices

HARMLESS = 20.0  # as a salinity and as a temperature
MIN_THICKNESS = 1e-6  # m
_OFFSET = 2.4  # m: how far above the sea Argo's quality control lets a good sample seem to lie
_HIGHEST_SEA = -20.0  # m, as a depth
_AS_STORED = 1 + 2**-23  # Files hold float32, which may round a model's least thickness up.

Value = TypeVar("Value")
Pick = Callable[[Array], Array]


def highest_level(top: Array | np.ndarray) -> Real:
    """The least depth at which `Levels` with this top may hold water."""
    return top - _OFFSET * (top <= 0).astype(top.dtype)


def check_min_thickness(least: np.ndarray) -> None:
    if (least < 0).any():
        raise ValueError(f"min_thickness must not be negative; got {np.nanmin(least)}")


def is_upside_down(shallow: Real, deep: Real) -> Real:
    """Whether the bounds of a window are out of order, or are heights."""
    return (shallow > deep) | ((deep <= 0) & (shallow < _HIGHEST_SEA) & (shallow > -np.inf))


def check_window(shallow: Real, deep: Real) -> None:
    shallow, deep = np.broadcast_arrays(shallow, deep)
    for place in map(tuple, np.argwhere(is_upside_down(shallow, deep))[:1].tolist()):
        column = f" in column {place[0] if len(place) == 2 else place[:-1]}" if place[1:] else ""
        raise ProfileError(
            "shallow must not lie below deep, and both are depths, positive down; "
            f"got {shallow[place]:g} and {deep[place]:g}{column}"
        )


class Cells(NamedTuple):
    """One column on either grid, in m. A dry cell has no extent.

    An unknown extent is `UNKNOWN` in `above`, `below` and `interfaces`, and NaN in all else.
    """

    wet: Array
    above: Array
    """How far the cell reaches above its sample."""
    below: Array
    depth: Array
    """Of the sample, from the top."""
    interfaces: Array
    """Their depths from the top: one more than cells. One with no water below it may be 0."""
    top: Array
    is_void: Array
    """Whether the whole column is NaN, or its grid is unsound."""
    has_gaps: Array
    """Whether dry cells may lie between wet ones."""

    @classmethod
    def of_layers(cls, is_missing: Array, thickness: Array, top: Array, least: Array) -> "Cells":
        is_missing = is_missing | jnp.isnan(thickness)
        is_thick = ~(jnp.abs(thickness) <= least * _AS_STORED)
        wet, is_void, has_gaps = _above_the_floor(is_thick, is_missing)
        is_sound = (thickness > 0) & (thickness < jnp.inf)
        half = jnp.where(wet & is_sound, thickness / 2, jnp.where(wet, UNKNOWN, 0))
        interfaces = 2 * sums_above(half)
        is_void |= ~(least >= 0) | ~jnp.isfinite(top)
        depth = or_nan(interfaces[:-1] + half)
        return cls(wet, half, half, depth, interfaces, top, is_void, has_gaps)

    @classmethod
    def of_levels(cls, is_missing: Array, depth: Array, top: Array) -> "Cells":
        is_missing = is_missing | jnp.isnan(depth)
        index = indices(depth)
        is_in_ice = is_missing & (index < jnp.where(depth < top, depth.size, index).min())
        wet, is_void, has_gaps = _above_the_floor(~is_in_ice, is_missing)
        depth = jnp.where(jnp.isfinite(depth), depth - top, jnp.nan)
        # Each level beside its neighbours, as slices of one array. A dry one lies at -inf.
        padded = jnp.pad(jnp.where(wet, depth, -jnp.inf), 1, constant_values=-jnp.inf)
        is_wet, upper, own = padded != -jnp.inf, padded[:-2], padded[1:-1]
        is_disordered = is_wet[1:-1] & ((own <= upper) | (own < highest_level(top) - top))
        is_void |= is_disordered.any() | ~jnp.isfinite(top)
        # A sample above the top keeps its depth, but its cell is that of one at the top.
        level, depth = jnp.where(padded < 0, 0, padded), jnp.where(is_wet[1:-1], own, 0)
        is_inner, half = is_wet[:-1] & is_wet[1:], jnp.diff(level) / 2
        above = jnp.where(is_inner[:-1], half[:-1], level[1:-1])
        below = jnp.where(is_inner[1:], half[1:], above)
        lift = level[1:-1] - depth
        above, below = above - lift, below + lift
        interfaces = jnp.where(is_inner, level[1:] - half, 0)
        above, below, interfaces = map(or_unknown, (above, below, interfaces))
        return cls(is_wet[1:-1], above, below, depth, interfaces, top, is_void, has_gaps)

    def between(self, shallow: Array, deep: Array) -> "Cells":
        """What lies within these depths, which are measured as `top` is.

        Which cells hold water has been settled on the whole column, so windows add up. A cell that
        is not cut keeps its extent to the last digit. A bound on an interface cuts the cell within
        the window, by nothing, and so has the derivative from that side.
        """
        is_sound = ~(jnp.isnan(shallow) | jnp.isnan(deep) | is_upside_down(shallow, deep))

        def from_top(bound: Array) -> Array:
            depth = jnp.where(is_sound, bound - self.top, -1)
            return jnp.where(depth >= 0, jnp.minimum(depth, LARGEST), 0)

        start, end = from_top(shallow), from_top(deep)
        whole, upper, lower = self.above + self.below, self.interfaces[:-1], self.interfaces[1:]
        lower = lower if self.is_centred else jnp.where(lower > upper, lower, upper + whole)
        is_placed = is_known(lower) & is_known(upper)
        lost, floor = _least_and_greatest(
            jnp.where(self.wet & ~is_placed, upper, UNKNOWN), jnp.where(self.wet, lower, 0)
        )
        is_in_doubt = lost < end  # Below a cell of unknown extent, any other might lie within.
        overlaps = (upper < end) & ((lower > start) | (upper == start)) & (start < end)
        wet = self.wet & jnp.where(is_placed, overlaps, is_in_doubt)

        def within(depth: Array) -> Array:
            return jnp.where(depth <= start, 0, jnp.where(depth < end, depth, end) - start)

        is_cut = (upper <= start) | (lower >= end)
        is_cut &= lower > upper  # not a film that the rounding of its depth hides
        half = jnp.where(is_cut, within(lower) - within(upper), whole) / 2
        half = jnp.where(wet, jnp.where(is_placed, half, UNKNOWN), 0)
        is_unknown = is_in_doubt & ~is_known(self.interfaces)
        interfaces = jnp.where(is_unknown, UNKNOWN, within(self.interfaces))
        above = below = half
        if not self.is_centred:
            # Each part of a cell has its sample as far from its centre as the whole had, so that
            # their mean pressure is that of the whole.
            offset = jnp.where(wet & is_placed, (self.above - self.below) / 2, 0)
            is_short = (upper < start) | (lower > end)
            offset = jnp.where(is_short, jnp.clip(offset, -half, half), offset)
            above, below = half + offset, half - offset
        top = self.top + jnp.where(start <= floor, start, 0)  # An empty window stays in the domain.
        depth, is_void = or_nan(interfaces[:-1] + above), self.is_void | ~is_sound
        return Cells(wet, above, below, depth, interfaces, top, is_void, self.has_gaps)

    @property
    def is_centred(self) -> bool:
        """Whether samples lie midway in their cells, as in layers, which saves storing arrays."""
        return self.above is self.below

    @property
    def thickness(self) -> Array:
        return or_nan(self.above + self.below)

    @property
    def centre(self) -> Array:
        """The depth of the sample, which sets its pressure."""
        return self.top + self.depth

    @property
    def ceiling(self) -> Array:
        """The depth of the interface above."""
        return self.top + or_nan(self.interfaces[:-1])

    def integral(self, values: Array) -> Array:
        """Over depth, from the top to each sample; not `is_known` below a cell that is not."""

        def amount(extent: Array) -> Array:
            is_good = is_known(values) & is_known(extent)
            return jnp.where(is_good, jnp.where(is_good, values, 0) * extent, UNKNOWN)

        whole = amount(self.above + self.below)
        upper_part = whole / 2 if self.is_centred else amount(self.above)
        return sums_above(whole)[:-1] + upper_part

    def across_interfaces(
        self, function: Callable[..., Value], upper: Sequence[Array], lower: Sequence[Array]
    ) -> Value:
        """`function(distance, *upper, *lower)` at each inner interface.

        It gets `upper` of the nearest wet cell above, and `lower` of the nearest below. The
        distance is that between their samples, or 0 where one side has no water.
        """

        def wet() -> Array:
            return self.above != 0 if self.is_centred else self.wet

        def between(pick_upper: Pick, pick_lower: Pick, is_in_water: Array) -> Value:
            distance = jnp.where(is_in_water, pick_upper(self.below) + pick_lower(self.above), 0)
            return function(distance, *map(pick_upper, upper), *map(pick_lower, lower))

        def next_door() -> Value:
            return between(lambda x: x[:-1], lambda x: x[1:], wet()[:-1] & wet()[1:])

        def across_gaps() -> Value:
            above, below = nearest(wet())
            is_in_water = (above > BEFORE_ALL) & (below < AFTER_ALL)
            return between(_picker(above, is_in_water), _picker(below, is_in_water), is_in_water)

        # With no checkpoint, a gradient would fill the arrays of the other branch with zeros.
        branches = (jax.checkpoint(x, prevent_cse=False) for x in (across_gaps, next_door))
        return unless_none(self.has_gaps, *branches)

    def tracers(self, *values: Array) -> list[Array]:
        return [jnp.where(self.wet, x, HARMLESS) for x in values]

    def voided(self, *results: Array) -> tuple[Array, ...]:
        return tuple(jnp.where(self.is_void, jnp.nan, x) for x in results)


def _picker(index: Array, is_valid: Array) -> Pick:
    index = jnp.where(is_valid, index, 0)
    return lambda x: x.at[index].get(mode="promise_in_bounds", wrap_negative_indices=False)


def _least_and_greatest(x: Array, y: Array) -> tuple[Array, Array]:
    """The least of the first and the greatest of the second, by one reduction, with no slope."""
    return lax.reduce(
        lax.stop_gradient((x, y)),
        (x.dtype.type(np.inf), y.dtype.type(-np.inf)),
        lambda a, b: (lax.min(a[0], b[0]), lax.max(a[1], b[1])),
        (0,),
    )


def _above_the_floor(has_room: Array, is_missing: Array) -> tuple[Array, Array, Array]:
    """The cells with room down to the last that is known.

    Then whether there is only NaN; and whether some cell between the first of them and the last
    has no room or is missing.
    """
    index, is_given = indices(has_room), has_room & ~is_missing
    with_room, given = jnp.where(has_room, index, AFTER_ALL), jnp.where(is_given, index, BEFORE_ALL)
    # One reduction of three, since XLA's CPU compiler would store the operand of a plain one.
    first, last, count = lax.reduce(
        (with_room, given, is_given.astype(np.int32)),
        (AFTER_ALL, BEFORE_ALL, np.int32(0)),
        lambda a, b: (lax.min(a[0], b[0]), lax.max(a[1], b[1]), a[2] + b[2]),
        (0,),
    )
    return has_room & (index <= last), (count == 0) & is_missing[0], count <= last - first
