"""Apply a function of one water column to many, compiling for only a few sizes of NumPy input."""

import math
import os
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from ..calculus.context import only_precision
from ..calculus.internals import in_transformation
from ..calculus.models import Skeleton, remembered, split
from ..calculus.pristine import is_sealed
from . import arguments as kinds
from .executables import QUICK_TO_COMPILE, Source, executable
from .shards import shard_by_shard
from .threads import in_threads

_BLOCK = 8192  # levels of all the columns in one call, which then stay in the processor's cache
_MANY_LEVELS = 2**18
_MOST_ALONE = 4  # columns that go one at a time

Column = Callable[..., tuple[Any, ...]]


def same_levels(*profiles: Any) -> list[Any]:
    """The profiles, all of one length along the last axis."""
    length = jnp.broadcast_shapes((1,), *(x.shape[-1:] for x in profiles))
    if jax.export.is_symbolic_dim(length[0]):
        profiles = tuple(map(jnp.asarray, profiles))
    return [kinds.array_module([x]).broadcast_to(x, x.shape[:-1] + length) for x in profiles]


def per_column(
    function: Column, model: Any, arrays: Sequence[Any], fill: float = np.nan, **settings: Hashable
) -> tuple[Any, ...]:
    """`function(model, *columns, **settings)` along the last axis.

    Each result is as long as the last array, one shorter, or a number, which gets an axis of
    length 1. `function` must ignore trailing levels of `fill`, with which NumPy input is padded.
    """
    arrays = [kinds.array_module([x]).atleast_1d(x) for x in arrays]
    skeleton, parameters = split(model)
    batch = jnp.broadcast_shapes(*(x.shape[:-1] for x in arrays))
    key = (skeleton, function, tuple(settings.items()))
    mapped = partial(_mapped, partial(function, **settings), skeleton, len(parameters))
    may_be_traced = kinds.is_traced(parameters) or (not skeleton.is_ours and in_transformation())
    if may_be_traced or kinds.array_module(arrays) is jnp:
        dtype = kinds.working_precision(arrays, parameters)
        jitted = remembered(
            model, key, lambda: jax.jit(partial(_on_devices, mapped)), skeleton.is_ours
        )
        results = jitted(parameters, [x.astype(dtype) for x in arrays])
        return tuple(x if x.ndim > len(batch) else x[..., None] for x in results)

    is_large = math.prod(batch) * max(x.shape[-1] for x in arrays) >= _MANY_LEVELS

    def program(example: Sequence[Any]) -> Any:
        form = is_large, *(x.shape for x in example)
        is_kept = skeleton.is_frozen and is_sealed(function, model)
        name = repr((function.__module__, function.__name__, settings, skeleton.name, form))
        source = Source(mapped, example, {} if is_large else QUICK_TO_COMPILE)
        make = partial(executable, name if is_kept else None, lambda: source)
        return remembered(model, (key, form), make, skeleton.is_ours)[0]

    return _in_blocks(program, kinds.on_host(parameters), arrays, batch, fill)


def _mapped(function: Column, skeleton: Skeleton, count: int, *inputs: Any) -> Any:
    function, rows = partial(function, skeleton.fill(inputs[:count])), inputs[count:]
    for _ in rows[0].shape[:-1]:
        function = jax.vmap(function)
    with only_precision(rows[0].dtype):
        return function(*rows)


def _on_devices(mapped: Column, parameters: Sequence[Any], arrays: Sequence[Any]) -> Any:
    batch = jnp.broadcast_shapes(*(x.shape[:-1] for x in arrays))
    rows = [jnp.broadcast_to(x, (*batch, x.shape[-1])) for x in arrays]
    return shard_by_shard(lambda _, *inputs: mapped(*inputs), parameters, rows, len(batch))


def _padded_size(size: int, count: int) -> int:
    """The least of 64, 256, 1024, ... that holds `size`; a single number stays one.

    For so many columns that a program of their own pays, there are eight sizes to an octave.
    """
    if size > 16 and size * count >= _MANY_LEVELS:
        return size + -size % 2 ** (size.bit_length() - 4)
    return 1 if size == 1 else 64 * 4 ** max(0, math.ceil(math.log(max(size, 1) / 64, 4) - 1e-9))


def _in_blocks(
    program: Callable[..., Any], known: list[Any], arrays: list[Any], batch: Any, fill: float
) -> tuple[Any, ...]:
    count = math.prod(batch)
    widths = [_padded_size(x.shape[-1], count) for x in arrays]
    rows = [np.broadcast_to(x, (*batch, x.shape[-1])).reshape(count, x.shape[-1]) for x in arrays]
    height = 1 if count <= _MOST_ALONE else max(_BLOCK // max(*widths, 64), 1)
    compiled = program([*known, *(np.empty((height, width)) for width in widths)])
    shapes, padding = [x.shape[1:] for x in compiled.out_info], widths[-1] - rows[-1].shape[1]
    results = [np.empty((count, max(shape[0] - padding, 0) if shape else 1)) for shape in shapes]

    def run(start: int) -> None:
        part, blocks = slice(start, start + height), [np.full((height, w), fill) for w in widths]
        for block, row in zip(blocks, rows, strict=True):
            block[: len(row[part]), : row.shape[1]] = row[part]
        with jax.enable_x64(True), jax.disable_jit(False), jax.debug_nans(False):  # of padding
            outputs = compiled(*known, *blocks)
        for result, output in zip(results, outputs, strict=True):
            output = np.asarray(output).reshape(height, -1)
            result[part] = output[: len(result[part]), : result.shape[1]]

    starts = range(0, count, height)
    if len(starts) > _MOST_ALONE:
        in_threads(run, starts, min(os.cpu_count() or 1, 8))
    else:
        list(map(run, starts))
    return tuple(result.reshape(*batch, result.shape[1]) for result in results)
