"""A function of a whole section or map, whose columns depend on each other, on any kind of array.

It enters by `along`, as a function of columns does. Each of its other axes is told by a marker: a
vector that lies along that axis, and goes through as one more argument.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..calculus.values import Real, Result
from ..xla.shards import gathered
from .arguments import array_module, as_data_array, as_jax_operand, is_xarray
from .columns import per_column

Model = TypeVar("Model")

_EAST = {"lon", "longitude", "degrees_east", "x"}  # as a name, or as one of CF's marks
_NORTH = {"lat", "latitude", "degrees_north", "y"}


def on_dimension(dim: Hashable, values: Real, **coordinates: Real) -> Result:
    import xarray as xr

    return xr.DataArray(np.asarray(values), {k: (dim, x) for k, x in coordinates.items()}, [dim])


def marker_along(along: Hashable, array: Real) -> Result:
    """For that axis or dimension of the array."""
    shape, dims = np.shape(array), array.dims if is_xarray(array) else ()
    axis = dims.index(along) if along in dims else along
    if not isinstance(axis, int | np.integer) or not -len(shape) <= axis < len(shape):
        raise ValueError(f"along={along!r} is no axis of the casts, which have {dims or shape}")
    order = np.arange(shape[axis], dtype=float)
    if dims:
        return on_dimension(dims[axis], order)
    return np.moveaxis(np.array(order, ndmin=len(shape)), -1, axis)


def map_markers(
    lon: Real, lat: Real, array: Real, axis: int | None, dim: Hashable
) -> tuple[Result, Result]:
    """Both, on the array's dimensions as they are labelled, or its last two but the vertical."""
    shape = np.shape(array)
    names = array.dims if is_xarray(array) else range(len(shape))
    if len(shape) < 3 or np.ndim(lon) != 1 or np.ndim(lat) != 1:
        raise ValueError("lon and lat must be vectors, and the tracers (lon, lat, vertical)")
    vertical = names[(-1 if axis is None else axis) % len(shape)] if dim is None else dim
    x, y = [name for name in names if name != vertical][-2:]
    if is_xarray(array):
        marked = _marked(array, lon, _EAST), _marked(array, lat, _NORTH)
        x, y = (x, y) if marked == (None, None) else marked
    sizes = dict(zip(names, shape, strict=True))
    if x == y or (sizes.get(x), sizes.get(y)) != (len(lon), len(lat)):
        raise ValueError(
            f"{len(lon)} longitudes and {len(lat)} latitudes do not fit tracers of {sizes}, which "
            "must be (lon, lat, vertical), or have the dimensions of lon and lat"
        )
    lon, lat = as_jax_operand(lon, "lon"), as_jax_operand(lat, "lat")
    return (on_dimension(x, lon), on_dimension(y, lat)) if is_xarray(array) else (lon[:, None], lat)


def _marked(array: Real, given: Real, words: set[str]) -> Hashable:
    if is_xarray(given) and given.dims[0] in array.dims:
        return given.dims[0]
    coordinates = as_data_array(array).coords
    marks = {
        d: [d, *(coordinates[d].attrs.values() if d in coordinates else ())] for d in array.dims
    }
    return next((d for d, x in marks.items() if words & {str(y).lower() for y in x}), None)


def with_axes_last(
    given: Mapping[str, Real], *markers: Real, gather_all: bool = False
) -> tuple[dict[str, Result], Callable[[Real], Result]]:
    """The arrays, with the axis of each marker just before the vertical; and the way back.

    On an Explicit mesh those axes are gathered. So must all be for JAX's `bicgstab`, which does not
    work inside `shard_map`.
    """
    count = len(markers)
    ndim = max(x.ndim for x in given.values()) + count  # A marker of one point takes a new axis.
    axes = [
        ndim - x.ndim + int(np.argmax(x.shape)) if x.size > 1 else i for i, x in enumerate(markers)
    ]
    places = range(ndim - 1 - count, ndim - 1)

    def moved(x: Real, source: Sequence[int], target: Sequence[int]) -> Result:
        return array_module([x]).moveaxis(x[(None,) * (ndim - x.ndim)], source, target)

    arrays = {name: moved(x, axes, places) for name, x in given.items()}
    whole = ndim if gather_all else count + 1
    arrays |= {n: gathered(x, whole) for n, x in arrays.items() if isinstance(x, Array)}
    return arrays, lambda x: moved(x, places, axes)[(0,) * count]


def per_field(
    function: Callable[[Model, dict[str, Array]], Sequence[Array]], model: Model,
    given: Mapping[str, Real], ndim: int,
) -> list[Result]:  # fmt: skip
    """`function` of the last `ndim` axes and the vertical, for results that lack the vertical.

    Each field goes to `per_column` as one long column, and a last one sets the results' length.
    """
    shapes = {name: x.shape[-ndim - 1 :] for name, x in given.items()}
    rows = [x.reshape(*x.shape[: -ndim - 1], math.prod(shapes[n])) for n, x in given.items()]
    shape = np.broadcast_shapes(*shapes.values())[:-1]
    rows.append(np.zeros(math.prod(shape)))
    results = per_column(_on_field, model, rows, of_field=function, shapes=(*shapes.items(),))
    return [x.reshape(*x.shape[:-1], *shape, 1) for x in results]


def _on_field(
    model: Model, *rows: Array, of_field: Callable[[Model, dict[str, Array]], Sequence[Array]],
    shapes: Sequence[tuple[str, tuple[int, ...]]],
) -> tuple[Array, ...]:  # fmt: skip
    field = {n: x[: math.prod(s)].reshape(s) for (n, s), x in zip(shapes, rows, strict=False)}
    return tuple(jnp.pad(x.ravel(), (0, rows[-1].size - x.size)) for x in of_field(model, field))
