"""The one route for NumPy input: rows are copied into blocks of a fixed shape, and computed there.

A row is a point, or a column padded with NaN. Since the shapes are few, a new length compiles
nothing, and the memory beyond the result does not grow.
"""

import functools
import math
import os
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ..xla.executables import Executable, in_threads
from ..xla.internals.settings import ONE_THREAD, Options

DEVICE_BLOCK = 2**18  # numbers of one argument: enough to fill a GPU, and to pay for a transfer
_DEVICE_THREADS = 3  # One block is sent while another computes and a third comes back.
_CPU_THREADS = min(os.cpu_count() or 1, 8)
_WORTH_A_THREAD = 2**16  # numbers
_HEADER = 8  # numbers; XLA reads a buffer without copying it if it is aligned to as many

_slice = functools.partial(lax.dynamic_slice_in_dim, allow_negative_indices=False)
_update = functools.partial(lax.dynamic_update_slice_in_dim, axis=0, allow_negative_indices=False)

OfBlocks = Callable[[Sequence[Array], Sequence[Array]], Sequence[Array]]
"""Of the coefficients and some rows of each argument."""


class Block(NamedTuple):
    """One buffer, since each costs time to pass: the number of rows in use, then each argument."""

    rows: int
    piece: int  # rows that are computed at a time, so that a block costs only what it holds
    widths: tuple[int, ...]  # of each argument's rows

    def starts(self) -> list[int]:
        """Where each argument begins, and where the last ends."""
        return [*accumulate((self.rows * width for width in self.widths), initial=_HEADER)]


class _Buffer:
    """Rows beyond those in use hold NaN, or an earlier call's numbers."""

    def __init__(self, block: Block) -> None:
        starts = block.starts()
        memory = np.full(starts[-1] + _HEADER, np.nan)
        self.numbers = memory[-memory.ctypes.data // 8 % _HEADER :][: starts[-1]]
        self.parts = [x.reshape(block.rows, -1) for x in np.split(self.numbers, starts[:-1])[1:]]


@functools.lru_cache(maxsize=8)
def _spare_buffers(block: Block) -> list[_Buffer]:
    """Fresh memory for each block would cost more than the work."""
    return []


class BlockProgram:
    """`function`, compiled for one shape of block. On the CPU, each block takes one core."""

    def __init__(
        self, function: OfBlocks, coefficients: Sequence[np.ndarray], block: Block,
        options: Options, device: jax.Device | None,
    ) -> None:  # fmt: skip
        example = [np.empty(block.starts()[-1]), *coefficients]
        program = functools.partial(_in_pieces, function, block)
        self._run = Executable(program, example, options | ONE_THREAD, device)
        self._block, self._threads = block, _DEVICE_THREADS if device else _CPU_THREADS

    def one_block(
        self, coefficients: Sequence[np.ndarray], size: int, fill: Callable[[int, np.ndarray], None]
    ) -> list[np.ndarray]:
        """The results of `size` rows, which `fill(i, rows)` writes for the i-th argument."""
        spare = _spare_buffers(self._block)
        try:
            buffer = spare.pop()
        except IndexError:
            buffer = _Buffer(self._block)
        buffer.numbers[0] = size
        for i, part in enumerate(buffer.parts):
            fill(i, part[:size])
        results = [np.asarray(x)[:size] for x in self._run(buffer.numbers, *coefficients)]
        spare.append(buffer)
        return results

    def __call__(
        self, coefficients: list[np.ndarray], arrays: Sequence[np.ndarray], batch: tuple[int, ...]
    ) -> list[np.ndarray]:
        """Each array has a last axis for its rows, and others that broadcast to `batch`.

        Results are (rows, width), and lose as many levels as the last array was padded by.
        """
        block, count = self._block, math.prod(batch)
        padding = block.widths[-1] - arrays[-1].shape[-1]
        widths = (max(x.shape[1] - padding, 0) if x.ndim > 1 else 1 for x in self._run.results)
        results = [np.empty((count, next(widths)), x.dtype) for x in self._run.results]

        def compute(start: int) -> None:
            def fill(i: int, rows: np.ndarray) -> None:
                _copy_rows(arrays[i], batch, start, rows[:, : arrays[i].shape[-1]])
                rows[:, arrays[i].shape[-1] :] = np.nan

            size = min(block.rows, count - start)
            for result, rows in zip(results, self.one_block(coefficients, size, fill), strict=True):
                result[start : start + size] = rows.reshape(size, -1)[:, : result.shape[1]]

        is_large = count > block.rows and count * sum(block.widths) > _WORTH_A_THREAD
        in_threads(compute, range(0, count, block.rows), self._threads if is_large else 0)
        return results


def _in_pieces(function: OfBlocks, block: Block, numbers: Array, *coefficients: Array) -> object:
    """`function` on the pieces of a block that are in use."""

    @jax.jit
    def on_piece(row: Array) -> Sequence[Array]:
        parts = zip(block.starts(), block.widths, strict=False)
        pieces = [_slice(numbers, start + row * n, block.piece * n) for start, n in parts]
        return function(coefficients, [x.reshape(block.piece, -1) for x in pieces])

    def step(carry: tuple[Array, list[Array]]) -> tuple[Array, list[Array]]:
        row, results = carry
        return row + block.piece, [*map(_update, results, on_piece(row), [row] * len(results))]

    first, size = jnp.zeros((), np.int32), numbers[0].astype(np.int32)
    if block.piece == block.rows:
        return on_piece(first)
    empty = [jnp.zeros((block.rows, *x.shape[1:]), x.dtype) for x in on_piece.eval_shape(first)]
    return lax.while_loop(lambda carry: carry[0] < size, step, (first, empty))[1]


def _copy_rows(array: np.ndarray, batch: tuple[int, ...], start: int, target: np.ndarray) -> None:
    """Rows of `array`, as if broadcast to `batch` and flattened, but with no copy of the whole."""
    count, width = target.shape
    if count == math.prod(batch):
        target.reshape(*batch, width)[...] = array
    elif array.size == width:
        target[...] = array.reshape(width)
    elif array.flags.c_contiguous and array.shape[:-1] == batch:
        target[...] = array.reshape(math.prod(batch), width)[start : start + count]
    elif count:
        array, inner = np.broadcast_to(array, (*batch, width)), math.prod(batch[1:])
        first, last = -(-start // inner), (start + count) // inner  # slabs that lie whole in it
        if first < last:
            head, tail = first * inner - start, last * inner - start
            _copy_rows(array[first:last], (last - first, *batch[1:]), 0, target[head:tail])
        else:
            head = tail = min(first * inner - start, count)
        _copy_rows(array[start // inner], batch[1:], start % inner, target[:head])
        if tail < count:
            _copy_rows(array[last], batch[1:], 0, target[tail:])
