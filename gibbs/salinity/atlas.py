"""The atlas of the Absolute Salinity Anomaly (McDougall et al. 2012, Ocean Sci. 8, 1123).

It has 4° cells and 45 levels. lon is in degrees east and periodic, lat in degrees north, and p
is sea pressure in dbar. It ends at 86° S, beyond which results are NaN.
"""

import functools
from collections.abc import Sequence
from importlib.resources import files
from itertools import pairwise
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax

from ..domains import SALINITY
from ..engine.calculus import Real, Result, nan_unless
from ..engine.calling import pointwise

ATLAS_VERSION = "3.06.16 (15 May 2011)"

_SPACING, SOUTHERN_EDGE, _ROWS, _COLUMNS, _LEVELS = 4, -86, 45, 91, 45
_CORNERS = ((0, 0), (1, 0), (0, 1), (1, 1))  # steps east and north
_MISSING = 1e90

_BALTIC_WEST = ((50, 12.6), (59, 7), (69, 26))  # (lat, lon)
_BALTIC_EAST = ((50, 45), (69, 26))
_PANAMA = ((260, 19.55), (272.59, 13.97), (276.5, 9.6), (278.65, 8.1), (280.73, 9.33), (292, 3.4))
_PANAMA_EAST = 291.999


class _Grid(NamedTuple):
    """Flat tables. Those of cells are indexed by the cell's south-west node."""

    levels: np.ndarray
    level_at: np.ndarray  # by whole dbar, on which all levels lie
    bottom: np.ndarray  # the deepest pressure at any corner of a cell; -1 inland
    north_of_panama: np.ndarray  # one bit for each corner of a cell


def _stored(name: str) -> np.ndarray:
    with (files(__package__) / "atlas.npz").open("rb") as file, np.load(file) as atlas:
        return np.where(atlas[name] < _MISSING, atlas[name], np.nan)


@functools.cache
def _field(name: str, dtype: Any) -> np.ndarray:
    return _stored(name).astype(dtype).ravel()


@functools.cache
def _grid() -> _Grid:
    levels = _stored("pressure").astype(np.int32)
    counts = np.nan_to_num(_stored("level_count")).astype(int)
    bottoms = np.where(counts > 0, levels[counts - 1], -1)
    north = _stored("latitude") >= _broken_line(_stored("longitude"), _PANAMA, np)[:, None]

    def at_corners(table: np.ndarray) -> list[np.ndarray]:
        return [np.roll(table, (-east, -up), (0, 1)).ravel() for east, up in _CORNERS]

    level_at = np.searchsorted(levels[:-1], np.arange(levels[-1] + 1), side="right") - 1
    bits = np.sum([side << n for n, side in enumerate(at_corners(north))], axis=0)
    tables = (levels, level_at, np.max(at_corners(bottoms), axis=0), bits)
    return _Grid(*(table.astype(np.int32) for table in tables))


def _broken_line(x: Any, vertices: Sequence[tuple[float, float]], xp: Any = jnp) -> Any:
    """Linear interpolation between vertices, continued beyond the ends."""
    y = None
    for (x0, y0), (x1, y1) in pairwise(vertices):
        segment = y0 + (x - x0) / (x1 - x0) * (y1 - y0)
        y = segment if y is None else xp.where(x >= x0, segment, y)
    return y


def _take(table: np.ndarray, index: Real) -> Real:
    return lax.dynamic_index_in_dim(table, index, keepdims=False, allow_negative_indices=False)


def _wrapped(lon: Real) -> Real:
    return lon - 360 * jnp.floor(lon / 360)


def _cell(lon: Real, lat: Real) -> tuple[Real, Real, Real]:
    """The index of the cell, and the position in it from 0 to 1 eastward and northward."""
    x, y = _wrapped(lon) / _SPACING, (lat - SOUTHERN_EDGE) / _SPACING
    column, row = jnp.clip(jnp.floor(x), 0, _COLUMNS - 2), jnp.clip(jnp.floor(y), 0, _ROWS - 2)
    return (column * _ROWS + row).astype(np.int32), x - column, y - row


def _on_atlas(lat: Real) -> Real:
    return (lat >= SOUTHERN_EDGE) & (lat <= 90)


def _look_up(name: str, p: Real, lon: Real, lat: Real) -> Real:
    """Trilinear interpolation, in which a corner on land takes the mean of the other corners."""
    grid, field = _grid(), _field(name, p.dtype)
    cell, east, north = _cell(lon, lat)
    bottom = _take(grid.bottom, cell).astype(p.dtype)
    p = jnp.where(p > bottom, bottom, p)
    level = _take(grid.level_at, jnp.maximum(p, 0).astype(np.int32))
    above, below = (_take(grid.levels, level + n).astype(p.dtype) for n in (0, 1))
    weights = [(east if i else 1 - east) * (north if j else 1 - north) for i, j in _CORNERS]
    usable = _same_side_of_panama(_take(grid.north_of_panama, cell), _wrapped(lon), lat)

    def on_level(level: Real) -> Real:
        values = [_take(field, (cell + i * _ROWS + j) * _LEVELS + level) for i, j in _CORNERS]
        good = [side & (value == value) for side, value in zip(usable, values, strict=True)]
        total = sum(jnp.where(ok, value, 0.0) for ok, value in zip(good, values, strict=True))
        mean = total / jnp.maximum(sum(jnp.where(ok, 1.0, 0.0) for ok in good), 1.0)
        corners = zip(weights, good, values, strict=True)
        return sum(weight * jnp.where(ok, value, mean) for weight, ok, value in corners)

    upper, lower = on_level(level), on_level(level + 1)
    value = upper + (p - above) / (below - above) * (lower - upper)
    return nan_unless(_on_atlas(lat), jnp.where(bottom < 0, 0.0, value))


def _same_side_of_panama(north_bits: Real, lon: Real, lat: Real) -> list[Real]:
    """For each corner, whether no isthmus separates it from the point."""
    near = (lon >= _PANAMA[0][0]) & (lon <= _PANAMA_EAST)
    near &= (lat >= _PANAMA[-1][1]) & (lat <= _PANAMA[0][1])
    north = lat >= _broken_line(lon, _PANAMA)
    return [~near | (((north_bits & np.int32(1 << n)) != 0) == north) for n in range(len(_CORNERS))]


@pointwise("absolute_salinity_anomaly_ratio [1]", domain=SALINITY)
def SAAR(p: Real, lon: Real, lat: Real) -> Result:
    """The atlas's ratio of Absolute Salinity Anomaly to Reference Salinity; 0 inland."""
    return _look_up("anomaly_ratio", p, lon, lat)


@pointwise("absolute_salinity_anomaly", domain=SALINITY)
def deltaSA_atlas(p: Real, lon: Real, lat: Real) -> Result:
    """The atlas's Absolute Salinity Anomaly, in g/kg; 0 inland."""
    return _look_up("anomaly", p, lon, lat)


@pointwise("in_baltic [1]", domain=SALINITY)
def in_baltic(lon: Real, lat: Real) -> Result:
    """Whether the Baltic's own salinity rule applies."""
    lon = _wrapped(lon)
    within = (lon >= _broken_line(lat, _BALTIC_WEST)) & (lon <= _broken_line(lat, _BALTIC_EAST))
    return within & (lat > 50) & (lat < 69) & (lon > 7) & (lon < 45)


@pointwise("in_ocean [1]", domain=SALINITY)
def in_ocean(lon: Real, lat: Real) -> Result:
    """False far enough inland that the atlas has no value, where SA is taken to be SR.

    The atlas reaches a cell or two beyond the coast, so this is no land mask.
    """
    return _on_atlas(lat) & (_take(_grid().bottom, _cell(lon, lat)[0]) >= 0)
