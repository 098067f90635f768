"""Where a column, whose S and T are linear between its samples, has a given density.

Mixing makes water denser, so the density between two samples may pass a value twice. Each segment
is therefore cut where its density turns, into two pieces that only rise or fall. The piece is
chosen on values alone, and derivatives are those of the root within it.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import equinox as eqx
import jax.numpy as jnp
from jax import Array, lax

from ...engine.calculus import Real, Result, solve
from ...engine.calling import pointwise
from ..columns.cells import Cells
from ..columns.operators import Operator
from ..columns.parcels import Model, Parcels
from ..columns.running import AFTER_ALL, BEFORE_ALL
from ..columns.splines import indices, product
from ..phases.equation_of_state import density_anomaly

ROUNDING = 1e-12  # kg/m^3: densities so close in float64 are one and the same
_MOST_STEPS = 60  # enough to bisect to rounding

Results = tuple[Result, ...]


class Water(NamedTuple):
    depth: Array
    S: Array
    T: Array

    @property
    def is_there(self) -> Array:
        return ~jnp.isnan(self.depth)

    def toward(self, other: "Water", share: Real) -> "Water":
        return Water(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))

    def where(self, condition: Array, other: Sequence[Real] = (jnp.nan,) * 3) -> "Water":
        return Water(*(jnp.where(condition, a, b) for a, b in zip(self, other, strict=True)))


class Scales(Parcels):
    """How far water outweighs `offset` at `p0`; or in a link, that and a bottle from there."""

    is_link: bool = eqx.field(static=True)

    @pointwise("density_excess [kg m-3]")
    def excess(
        self, depth1: Real, SA1: Real, T1: Real, SA_ref: Real, T_ref: Real, p0: Real, offset: Real
    ) -> Result:
        eos, rho0 = self.model.eos, self.model.rho0
        p = (p0 + depth1 * self.pressure_gradient) / 2 if self.is_link else p0
        bottle = density_anomaly(eos, SA_ref, T_ref, p, rho0) if self.is_link else 0
        return density_anomaly(eos, SA1, T1, p, rho0) - bottle - offset

    @pointwise("share [1]")
    def root(
        self, depth1: Real, SA1: Real, T1: Real, depth2: Real, SA2: Real, T2: Real, SA_ref: Real,
        T_ref: Real, p0: Real, offset: Real, low: Real, high: Real, guess: Real, rise: Real,
    ) -> Result:  # fmt: skip
        """The share of the way down, from `low` to `high`, over which the excess has this rise."""

        def rising(share: Real) -> Real:
            water = Water(depth1, SA1, T1).toward(Water(depth2, SA2, T2), share)
            return jnp.where(rise > 0, 1, -1) * self.excess(*water, SA_ref, T_ref, p0, offset)

        # The weaker the stratification, the further rounding moves the root.
        scale, bounds = jnp.maximum(1 / jnp.abs(rise), 1), (low, high)
        return solve(rising, guess, scale=scale, steps=_MOST_STEPS, bounds=bounds, bracket=True)


def _first(holds: Array, number: Array) -> Array:
    return jnp.where(holds, number, AFTER_ALL).min()


def _last(holds: Array, number: Array) -> Array:
    return jnp.where(holds, number, BEFORE_ALL).max()


class _Search:
    """Segment k ends at sample k. Its pieces are the two rows of arrays, numbered from the top."""

    def __init__(self, scales: Scales, cells: Cells, S: Array, T: Array, *target: Array) -> None:
        self.scales, self.target = scales, target
        self.cells, self.samples = cells, Water(cells.centre, *cells.tracers(S, T))
        cells, self.lower, target = lax.stop_gradient((cells, self.samples, target))

        def excess(water: Water) -> Array:
            found = lax.stop_gradient(scales.excess(*water, *target))
            return jnp.where(jnp.abs(found) < ROUNDING, 0, found)

        index, last = jnp.where(cells.wet, indices(S), 0), excess(self.lower)
        above = cells.across_interfaces(lambda *x: x, [index, last, *self.lower], [])
        distance, self.source, first, *upper = (jnp.pad(x, (1, 0)) for x in above)
        self.upper, self.is_segment = Water(*upper), cells.wet & (distance > 0)
        self.bulge = excess(self.upper.toward(self.lower, 0.5)) - (first + last) / 2
        vertex = 0.5 + (last - first) / (8 * self.bulge)  # of the parabola through those three
        self.turn = jnp.where((vertex > 0) & (vertex < 1), vertex, 0.5)
        middle = excess(self.upper.toward(self.lower, self.turn))
        self.is_bad = self.is_segment & jnp.isnan(first + middle + last)
        self.start, self.end = jnp.stack([first, middle]), jnp.stack([middle, last])
        self.number = jnp.stack([2 * index, 2 * index + 1])
        # Water of just that density counts as denser, except where the column begins with it.
        is_first = self.number == _first(self.is_segment, self.number)
        is_lighter = (self.start < 0) | (is_first & (self.start == 0) & (self.end > 0))
        self.passes = self.is_segment & is_lighter & (self.end >= 0)
        self.returns = self.is_segment & (self.start >= 0) & (self.end < 0)

    def crossings(self, found: Water) -> Array:
        count = jnp.maximum((self.passes | self.returns).sum(), found.is_there.sum())
        is_unknown = self.is_bad.any() | (self.cells.is_void & self.cells.wet.any())
        return jnp.where(is_unknown, jnp.nan, count.astype(found.depth.dtype))

    def water(self, number: Array, depth0: Array) -> Water:
        """At the root in that piece, or nearest to `depth0` if all of it is one; else NaN."""
        exists = (number > BEFORE_ALL) & (number < AFTER_ALL) & ~self.cells.is_void
        k, half = jnp.divmod(jnp.where(exists, number, 0), 2)
        ends = (Water(*(x[i] for x in self.samples)) for i in (self.source[k], k))
        upper, lower = (x.where(exists, (1, 1, 1)) for x in ends)
        start, end = self.start[half, k], self.end[half, k]
        low, high = jnp.where(half, self.turn[k], 0), jnp.where(half, 1, self.turn[k])
        # The guess is the parabola's root, since a step from nearer the turn would find no slope.
        bend = jnp.clip(4 * self.bulge[k] * (high - low) ** 2 / (end - start), -1, 1)
        ratio, is_level = start / (start - end), exists & (start == end)
        part = 2 * ratio / (1 + bend + jnp.sqrt(jnp.abs((1 + bend) ** 2 - 4 * bend * ratio)))
        guess = low + jnp.where(start == 0, 0, part) * (high - low)
        piece = [low, high, guess, jnp.where(exists & ~is_level, end - start, jnp.nan)]
        share = self.scales.root(*[*upper, *lower, *self.target, *piece])
        nearest = jnp.where(is_level, depth0 - upper.depth, 0)
        nearest /= jnp.where(is_level, lower.depth - upper.depth, 1)
        share = jnp.select([~is_level, nearest < low, nearest > high], [share, low, high], nearest)
        return upper.toward(lower, jnp.where(share == share, share, 0)).where(share == share)


def _isopycnal(model: Model, cells: Cells, S: Array, T: Array, sigma: Array, p: Array) -> Results:
    unused, offset = jnp.ones_like(sigma), sigma - (model.rho0 - 1000)
    search = _Search(Scales(model, is_link=False), cells, S, T, unused, unused, p, offset)
    number, first_bad = (_first(x, search.number) for x in (search.passes, search.is_bad))
    found = search.water(number, unused).where(number < first_bad)
    return *found, search.crossings(found)


def _link(model: Model, cells: Cells, S: Array, T: Array, *bottle: Array) -> Results:
    depth0, S0, T0, offset = bottle
    p0 = product(depth0, jnp.asarray(model.pressure_gradient))
    search = _Search(Scales(model, is_link=True), cells, S, T, S0, T0, p0, offset)
    has_root = search.is_segment & (jnp.sign(search.start) * jnp.sign(search.end) <= 0)
    top, foot, number = search.upper.depth, search.lower.depth, search.number
    # The nearest root is in the last piece that begins above the bottle, or in one next to that.
    own = _last(has_root & (jnp.stack([top, top + search.turn * (foot - top)]) <= depth0), number)
    others = _last(has_root & (number < own), number), _first(has_root & (number > own), number)
    numbers = jnp.stack([own, *others])
    waters = lax.map(lambda number: search.water(number, depth0), numbers)
    exists = (numbers > BEFORE_ALL) & (numbers < AFTER_ALL)
    distances = jnp.where(exists, jnp.abs(waters.depth - depth0), jnp.inf)
    may_hide_one = search.is_bad & (jnp.fmax(top - depth0, depth0 - foot) < distances.min())
    found = Water(*(x[distances.argmin()] for x in waters)).where(~may_hide_one.any())
    return *found, search.crossings(found)


def _at_depth(model: Model, cells: Cells, S: Array, T: Array, depth0: Array) -> Results:
    index, samples = indices(S), Water(cells.centre, *cells.tracers(S, T))
    k = _first(cells.wet & (index > _first(cells.wet, index)) & (samples.depth >= depth0), index)
    ends = [Water(*(x[i] for x in samples)) for i in (_last(cells.wet & (index < k), index), k)]
    is_sure = (k < AFTER_ALL) & (ends[0].depth <= depth0) & ~cells.is_void
    is_sure &= ~jnp.isnan(sum(model.density_anomaly(x.S, x.T, x.depth) for x in ends))
    upper, lower = (x.where(is_sure, (i, i, i)) for i, x in enumerate(ends))
    share = (jnp.where(is_sure, depth0, 0) - upper.depth) / (lower.depth - upper.depth)
    return tuple(upper.toward(lower, share)._replace(depth=depth0).where(is_sure))


on_samples = partial(Operator, labels=(), levels="none", zeros_are_missing=True)
ISOPYCNAL = on_samples(_isopycnal, across=("sigma", "reference_pressure"))
LINK = on_samples(_link, across=("depth0", "S0", "T0", "offset"))
AT_DEPTH = on_samples(_at_depth, across=("depth0",), checkpoint=False)


def link(model: Model, casts: Mapping[str, Real], bottle: Water, *offset: Real) -> Results:
    """To water denser by `offset`. Each array has the vertical last, of length 1 in the bottle."""
    target = *bottle, *(offset or [0 * bottle.S])
    return LINK.on_columns(model, {**casts, **dict(zip(LINK.across, target, strict=True))})
