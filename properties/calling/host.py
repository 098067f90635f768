"""A kernel applied to NumPy arrays and Python numbers: float64 in blocks of a few fixed sizes.

Fixed sizes mean that a function compiles at most three times whatever the lengths it meets,
and that memory beyond the result does not grow with the input.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np
from jax import lax

from .kernel import Kernel

SMALL_BLOCK = 1024
LARGE_BLOCK = 65536
_MOST_SMALL_BLOCKS = 8
_BLOCKS_IN_FLIGHT = 3  # XLA computes these while the next is prepared and the last collected
_ALIGNMENT = 64  # bytes; XLA reads a buffer aligned so without copying it
_MARGIN = _ALIGNMENT // 8


class HostKernel:
    """Evaluates a float64 kernel."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._compiled: dict[int, Any] = {}

    def at_point(self, numbers: Sequence[Any], parameters: Sequence[Any] = ()) -> list[Any]:
        # As bits, the numbers need no switch to 64-bit mode, which would take a third of the time.
        bits = np.array(numbers, np.float64).view(np.uint32)
        compiled = self._compiled.get(1) or self._compile_point(bits, parameters)
        return [np.asarray(x)[()] for x in compiled(bits, *parameters)]

    def __call__(self, arrays: Sequence[np.ndarray], parameters: Sequence[Any]) -> list[Any]:
        parameters = [
            np.asarray(x, np.float64 if x.dtype.kind == "f" else None) for x in parameters
        ]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        if not shape:
            with jax.enable_x64(True):
                return self.at_point(arrays, parameters)
        size = math.prod(shape)
        block = SMALL_BLOCK if size <= SMALL_BLOCK * _MOST_SMALL_BLOCKS else LARGE_BLOCK
        sources = [_Source(array, shape, block) for array in arrays]
        pending: deque[tuple[int, Any]] = deque()
        with jax.enable_x64(True):
            compiled = self._compiled.get(block) or self._compile_block(
                block, len(arrays), parameters
            )
            results = [
                np.empty(size, self._kernel.result_dtype) for _ in range(self._kernel.result_count)
            ]
            for start in range(0, size, block):
                offsets, windows = zip(*(source.window(start) for source in sources), strict=True)
                pending.append((start, compiled(np.array(offsets, np.int32), windows, parameters)))
                while len(pending) == _BLOCKS_IN_FLIGHT or (pending and start + block >= size):
                    first, outputs = pending.popleft()
                    for result, output in zip(results, outputs, strict=True):
                        result[first : first + block] = np.asarray(output)[: size - first]
        return [result.reshape(shape) for result in results]

    def _compile_point(self, bits: np.ndarray, parameters: Sequence[Any]) -> Any:
        def function(bits: Any, *parameters: Any) -> list[jax.Array]:
            numbers = lax.bitcast_convert_type(bits.reshape(-1, 2), np.float64)
            return self._kernel.values([*parameters, *numbers])

        with jax.enable_x64(True):
            return self._compile(1, function, bits, *parameters)

    def _compile_block(self, block: int, count: int, parameters: Sequence[Any]) -> Any:
        def function(offsets: Any, windows: Any, parameters: Any) -> list[jax.Array]:
            points = [lax.dynamic_slice(x, [offsets[i]], [block]) for i, x in enumerate(windows)]
            return self._kernel.values([*parameters, *points])

        window = jax.ShapeDtypeStruct((block + _MARGIN,), np.float64)
        return self._compile(
            block, function, np.zeros(count, np.int32), (window,) * count, parameters
        )

    def _compile(self, block: int, function: Callable[..., Any], *example: Any) -> Any:
        lowered = jax.jit(function).lower(*example)
        self._compiled[block] = lowered.compile(self._kernel.compiler_options)
        return self._compiled[block]


class _Source:
    """One argument, served as aligned windows that each hold a block at some offset."""

    def __init__(self, array: np.ndarray, shape: tuple[int, ...], block: int) -> None:
        self._array = array if array.shape == shape else np.broadcast_to(array, shape)
        self._block = block
        self._is_uniform = array.size == 1
        self._staged: np.ndarray | None = None
        is_usable = self._array.dtype == np.float64 and self._array.flags.c_contiguous
        self._flat = self._array.reshape(-1) if is_usable and self._array.size > block else None

    def window(self, start: int) -> tuple[int, np.ndarray]:
        length = self._block + _MARGIN
        if self._flat is not None:
            offset = self._flat.ctypes.data % _ALIGNMENT // 8
            if offset <= start <= self._flat.size - length:
                return offset, self._flat[start - offset : start - offset + length]
        if self._staged is None or not self._is_uniform:
            count = min(self._block, self._array.size - start)
            self._staged = _aligned(length) if self._block == LARGE_BLOCK else np.empty(length)
            _copy_range(self._array, start, self._staged[:count])
            self._staged[count:] = self._staged[0]
        return 0, self._staged


def _aligned(length: int) -> np.ndarray:
    memory = np.empty(length + _MARGIN)
    offset = -memory.ctypes.data % _ALIGNMENT // 8
    return memory[offset : offset + length]


def _copy_range(source: np.ndarray, start: int, target: np.ndarray) -> None:
    """`target[:] = source.ravel()[start:...]` without making the flat copy of a broadcast."""
    if source.ndim == 1 or source.flags.c_contiguous:
        target[:] = source.reshape(-1)[start : start + target.size]
        return
    row_size = source[0].size
    row, offset = divmod(start, row_size)
    head = min(-offset % row_size, target.size)
    if head:
        _copy_range(source[row], offset, target[:head])
        row += 1
    whole, tail = divmod(target.size - head, row_size)
    body = target[head : head + whole * row_size]
    body.reshape(whole, *source.shape[1:])[...] = source[row : row + whole]
    if tail:
        _copy_range(source[row + whole], 0, target[-tail:])
