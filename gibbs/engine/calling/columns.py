"""Apply a function of one water column to many, compiling for only a few sizes of NumPy input."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ..calculus.values import Real, Result
from ..graph.formula import Inputs
from ..graph.models import Skeleton, cached, split
from ..xla.forks import refuse_after_fork
from ..xla.internals import in_transformation, only_precision
from ..xla.internals.settings import QUICK_TO_COMPILE
from ..xla.internals.tracers import vmap_holds_mesh_axis
from ..xla.shards import as_if_auto, is_local, shard_by_shard, typed_for_vmap
from . import arguments as kinds
from .blocks import DEVICE_BLOCK, Block, BlockProgram
from .devices import chosen

_BLOCK = 8192  # levels of all the columns in one call, which then stay in the processor's cache
_LARGE_BLOCK = 2**16  # the same for many columns, which share the cost of each step down them
_SHARED_BLOCK = 200_000  # the same for JAX arrays, whose blocks the cores share
_LEAST_ROWS, _LEAST_BLOCKS = 512, 8
_MANY_LEVELS = 2**18  # in all, for which a program of their own pays
_MANY_COLUMNS = 2048  # which fill larger blocks, and narrower ones if they are short
_MOST_ALONE = 4  # columns that go one at a time

Column = Callable[..., tuple[Array, ...]]


def same_levels(*profiles: Real) -> list[Result]:
    """The profiles, all of one length along the last axis."""
    if profiles[0].ndim and len({x.shape[-1:] for x in profiles}) == 1:
        return list(profiles)
    length = jnp.broadcast_shapes((1,), *(x.shape[-1:] for x in profiles))
    if jax.export.is_symbolic_dim(length[0]):
        profiles = tuple(map(jnp.asarray, profiles))
    return [kinds.array_module([x]).broadcast_to(x, x.shape[:-1] + length) for x in profiles]


def per_column(
    function: Column, model: object, arrays: Sequence[Result], **settings: Hashable
) -> tuple[Result, ...]:
    """`function(model, *columns, **settings)` along the last axis.

    Each result is as long as the last array, one shorter, or a number, which gets an axis of
    length 1. `function` must ignore trailing levels of NaN, with which NumPy input is padded.
    """
    arrays = [x if np.ndim(x) else kinds.array_module([x]).atleast_1d(x) for x in arrays]
    skeleton, coefficients = split(model)
    if not skeleton.is_builtin:
        kinds.check_coefficients(model)
    batch = jnp.broadcast_shapes(*(x.shape[:-1] for x in arrays))
    key = (skeleton, function, tuple(settings.items()))
    mapped = partial(_mapped, partial(function, **settings), skeleton, len(coefficients))
    is_traced = kinds.is_traced(coefficients) or (not skeleton.is_builtin and in_transformation())
    if is_traced or kinds.array_module(arrays) is jnp:
        refuse_after_fork()
        dtype = kinds.working_precision(arrays, coefficients)
        make = partial(jax.jit, partial(_on_devices, mapped), static_argnums=0)
        jitted = cached(model, key, make, skeleton.is_builtin)
        is_typed = [x.dtype == dtype and not getattr(x, "weak_type", False) for x in arrays]
        typed = [x if flag else x.astype(dtype) for x, flag in zip(arrays, is_typed, strict=True)]
        results = jitted(is_local(arrays), typed_for_vmap(coefficients), typed)
        return tuple(x if x.ndim > len(batch) else x[..., None] for x in results)

    count, device, known = math.prod(batch), chosen(), kinds.on_host(coefficients)
    block = _block(count, [x.shape[-1] for x in arrays], device)
    is_large = device or count * max(x.shape[-1] for x in arrays) >= _MANY_LEVELS
    options = {} if is_large else QUICK_TO_COMPILE
    build = partial(BlockProgram, lambda c, x: mapped(*c, *x), known, block, options, device)
    program = cached(model, (key, block, device, *options), build, skeleton.is_builtin)
    return tuple(x.reshape(*batch, x.shape[1]) for x in program(known, arrays, batch))


def _block(count: int, sizes: Sequence[int], device: jax.Device | None) -> Block:
    """For `count` columns of these numbers of levels."""
    widths = tuple(_padded_size(size, count) for size in sizes)
    if not device and count >= _LEAST_BLOCKS * _many_rows(max(widths)):
        rows = _many_rows(max(widths))
    else:
        levels = DEVICE_BLOCK if device else _BLOCK if count > _MOST_ALONE else 0
        levels *= 4 if count >= _MANY_COLUMNS and not device else 1
        rows = max(levels // max(*widths, 32), 1)
    return Block(rows, rows, widths)


def _many_rows(width: int) -> int:
    return max(_LARGE_BLOCK // max(width, 32), _LEAST_ROWS)


def _padded_size(size: int, count: int) -> int:
    """1, or the least of 64, 256, 1024, ... that holds `size`. Many have finer steps."""
    if size > 16 and size * count >= _MANY_LEVELS:
        return size + -size % 2 ** (size.bit_length() - 4)
    if 1 < size <= 16 and count >= _MANY_COLUMNS:
        return 16
    return 1 if size == 1 else 4 ** max(3, ((size - 1).bit_length() + 1) // 2)


def _mapped(function: Column, skeleton: Skeleton, count: int, *inputs: Array) -> tuple[Array, ...]:
    coefficients, rows = Inputs.split(inputs, count)
    function = partial(function, skeleton.fill(coefficients))
    for _ in rows[0].shape[:-1]:
        function = jax.vmap(function)
    with only_precision(rows[0].dtype):
        return function(*rows)


def _on_devices(
    mapped: Column, is_local: bool, coefficients: Sequence[Array], arrays: Sequence[Array]
) -> tuple[Array, ...]:
    batch = jnp.broadcast_shapes(*(x.shape[:-1] for x in arrays))
    if is_local and (height := _even_height(batch, [x.shape[-1] for x in arrays])):
        return lax.platform_dependent(
            cpu=partial(_in_turns, partial(mapped, *coefficients), arrays, batch, height),
            default=partial(_on_devices, mapped, False, coefficients, arrays),
        )
    rows = [jnp.broadcast_to(x, (*batch, x.shape[-1])) for x in arrays]
    if vmap_holds_mesh_axis():
        return as_if_auto(mapped, coefficients, rows, len(batch))
    return shard_by_shard(lambda _, *inputs: mapped(*inputs), coefficients, rows, len(batch))


def _even_height(batch: tuple[int, ...], widths: Sequence[int]) -> int | None:
    """A number of columns that fits the cache and divides them all, if there are enough."""
    if any(map(jax.export.is_symbolic_dim, (*batch, *widths))) or not all(widths):
        return None
    count, rows = math.prod(batch), _many_rows(max(widths))
    most = max(_SHARED_BLOCK // max(*widths, 32), rows)
    heights = range(most, rows // 8, -1) if count >= _LEAST_BLOCKS * rows else ()
    return next((height for height in heights if count % height == 0), None)


def _in_turns(
    mapped: Column, arrays: Sequence[Array], batch: tuple[int, ...], height: int
) -> tuple[Array, ...]:
    """Block after block: on a CPU, fresh memory for each temporary costs more than the work."""
    shared = {i: x.reshape(-1) for i, x in enumerate(arrays) if x.size == x.shape[-1]}
    own = {i: x for i, x in enumerate(arrays) if i not in shared}
    own = {i: jnp.broadcast_to(x, (*batch, x.shape[-1])) for i, x in own.items()}

    def on_block(rows: dict[int, Array]) -> tuple[Array, ...]:
        rows = rows | {i: jnp.broadcast_to(x, (height, x.size)) for i, x in shared.items()}
        return mapped(*(rows[i] for i in range(len(arrays))))

    results = lax.map(on_block, {i: x.reshape(-1, height, x.shape[-1]) for i, x in own.items()})
    return tuple(x.reshape(*batch, *x.shape[2:]) for x in results)
