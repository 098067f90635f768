"""Convective adjustment of one column: complete mixing, in one pass from the top down.

Each cell in turn joins the mixed water above it for as long as that is the denser at their common
interface (Rahmstorf 1993, Ocean Modelling 101, 9). Of n cells, at most n - 1 can join, so 2n - 1
steps settle any column, and no column need ask whether another has finished.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from .cells import Cells
from .parcels import Model, Parcels
from .running import running
from .splines import indices

_FILM = 1e-9  # m


class _Pool(NamedTuple):
    """Neighbouring cells that have mixed. It is stored in the place of its last cell."""

    S: Array
    T: Array
    thickness: Array
    ceiling: Array
    first: Array
    """The place of its first cell, counted from 1. The two ends of the column have 0."""

    def joined(self, lower: "_Pool") -> "_Pool":
        total = self.thickness + lower.thickness
        share, is_dry = lower.thickness / jnp.where(total > 0, total, 1), self.thickness == 0
        S = jnp.where(is_dry, lower.S, self.S + share * (lower.S - self.S))
        T = jnp.where(is_dry, lower.T, self.T + share * (lower.T - self.T))
        return _Pool(S, T, total, self.ceiling, self.first)


def _chosen(condition: Array, this: _Pool, other: _Pool) -> _Pool:
    return _Pool(*(jnp.where(condition, *pair) for pair in zip(this, other, strict=True)))


class _Search(NamedTuple):
    pools: Array
    upper: _Pool
    lower: _Pool
    place: Array
    is_spoilt: Array


def convective_adjustment(model: Model, cells: Cells, S: Array, T: Array) -> tuple[Array, ...]:
    tracers = cells.tracers(S, T)
    # A level at or above the surface may be wet and have no thickness.
    thickness = jnp.where(cells.wet & (cells.thickness <= 0), _FILM, cells.thickness)
    first, is_spoilt = _first_of_pools(model, cells, thickness, *tracers)
    mixes = cells.wet & ~is_spoilt
    weight = jnp.where(mixes, thickness, 0)
    # Departures from one of its cells leave a lone cell, or a uniform tracer, exactly as it was.
    first = jnp.maximum(first, jnp.where(cells.wet, indices(S), S.size - 1).min())
    known = jnp.where(mixes[:, None], jnp.stack(tracers, 1), 0)
    origin = lax.stop_gradient(known[first])
    amounts = jnp.concatenate([weight[:, None] * (known - origin), weight[:, None]], 1)
    totals = jnp.zeros_like(amounts).at[first].add(amounts)[first]
    means = origin + totals[:, :2] / jnp.where(mixes, totals[:, 2], 1)[:, None]
    return cells.voided(*(
        jnp.where(mixes, means[:, i], jnp.where(cells.wet, jnp.nan, lax.stop_gradient(x)))
        for i, x in enumerate((S, T))
    ))  # fmt: skip


def _first_of_pools(
    model: Model, cells: Cells, thickness: Array, S: Array, T: Array
) -> tuple[Array, Array]:
    """For each cell, the first that it mixes with; and whether some water could not be weighed."""
    parcels = Parcels(model)

    def step(_: Array, search: _Search) -> _Search:
        upper, lower = search.upper, search.lower
        rise = lax.stop_gradient(parcels.rise(upper.S, upper.T, lower.S, lower.T, lower.ceiling))
        is_inner = (upper.first > 0) & (lower.first > 0)
        is_dry = (upper.thickness == 0) | (lower.thickness == 0)
        joins = is_inner & (is_dry | (rise < 0))
        pools = search.pools.at[search.place].set(jnp.stack(lower))
        place = jnp.where(joins, search.place, jnp.minimum(search.place + 1, S.size + 1))
        fetched = _Pool(*pools[jnp.where(joins, upper.first.astype(np.int32) - 1, place)])
        return _Search(
            pools,
            _chosen(joins, fetched, lower),
            _chosen(joins, upper.joined(lower), fetched),
            place,
            search.is_spoilt | (is_inner & ~is_dry & jnp.isnan(rise)),
        )

    own = _Pool(S, T, thickness, cells.ceiling, (indices(S) + 1).astype(S.dtype))
    pools = jnp.pad(lax.stop_gradient(jnp.stack(own, 1)), ((1, 1), (0, 0)))
    weighed = model.density_anomaly(*lax.stop_gradient((S, T, cells.centre)))  # even a lone cell
    is_spoilt = jnp.isnan(pools).any() | (cells.wet & jnp.isnan(weighed)).any() | cells.is_void
    start = _Search(
        pools, _Pool(*pools[0]), _Pool(*pools[1]), jnp.ones_like(is_spoilt, np.int32), is_spoilt
    )
    end = lax.fori_loop(0, 2 * S.size - 1, step, start)
    firsts = _Pool(*end.pools[1:-1].T).first.astype(np.int32) - 1
    return running(lax.min, firsts, reverse=True), end.is_spoilt
