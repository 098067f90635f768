"""Apply a function of one water column to many, compiling for only a few sizes of NumPy input."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from ..calculus.context import only_precision
from . import arguments as kinds

_BATCH = 16  # columns in memory at once


def _padded_size(size: int) -> int:
    """The least of 64, 256, 1024, ... that holds `size`."""
    return 64 * 4 ** max(0, math.ceil(math.log(max(size, 1) / 64, 4) - 1e-9))


def same_levels(*profiles: Any) -> list[Any]:
    """The profiles, all of one length along the last axis."""
    length = np.broadcast_shapes((1,), *(x.shape[-1:] for x in profiles))
    return [kinds.array_module([x]).broadcast_to(x, x.shape[:-1] + length) for x in profiles]


def per_column(
    function: Callable[..., tuple[Any, ...]], arrays: Sequence[Any], **settings: Hashable
) -> tuple[Any, ...]:
    """`function(*columns, **settings)` along the last axis; results are as long as the last array.

    `function` must ignore trailing NaN, with which NumPy input is padded.
    """
    arrays = [kinds.array_module([x]).atleast_1d(x) for x in arrays]
    batch = np.broadcast_shapes(*(x.shape[:-1] for x in arrays))
    count, length, options = math.prod(batch), arrays[-1].shape[-1], tuple(settings.items())
    xp = kinds.array_module(arrays)
    dtype = kinds.working_precision(arrays) if xp is jnp else np.float64
    rows = [xp.broadcast_to(x.astype(dtype), (*batch, x.shape[-1])) for x in arrays]
    rows = [x.reshape(count, x.shape[-1]) for x in rows]
    results = (
        _mapped(function, options, *rows) if xp is jnp else _in_blocks(function, options, rows)
    )
    return tuple(result[:count, :length].reshape(*batch, length) for result in results)


@partial(jax.jit, static_argnums=(0, 1))
def _mapped(function: Callable[..., Any], options: tuple[Any, ...], *rows: Any) -> Any:
    def column(columns: Sequence[Any]) -> Any:
        return function(*columns, **dict(options))

    with only_precision(rows[0].dtype):
        if len(rows[0]) <= _BATCH:
            return jax.vmap(column)(rows)
        return lax.map(jax.checkpoint(column), rows, batch_size=_BATCH)


def _in_blocks(
    function: Callable[..., Any], options: tuple[Any, ...], rows: list[Any]
) -> list[Any]:
    batch = 1 if len(rows[0]) < _BATCH // 2 else _BATCH

    def block(x: np.ndarray, start: int) -> np.ndarray:
        width = 1 if x.shape[1] == 1 else _padded_size(x.shape[1])
        padded, part = np.full((batch, width), np.nan), x[start : start + batch]
        padded[: len(part), : x.shape[1]] = part
        return padded

    with jax.enable_x64(True), jax.core.eval_context():
        blocks = [
            _mapped(function, options, *(block(x, start) for x in rows))
            for start in range(0, max(len(rows[0]), 1), batch)
        ]
    return [
        np.concatenate([np.asarray(part) for part in parts]) for parts in zip(*blocks, strict=True)
    ]
