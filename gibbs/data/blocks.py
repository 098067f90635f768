"""Cutting a large array into blocks that fit in memory."""

import itertools
import math
from collections.abc import Iterator, Sequence

BLOCK_SIZE = 2**20


def block_shape(
    shape: Sequence[int], stored: Sequence[int] | None = None, most: int = BLOCK_SIZE
) -> tuple[int, ...]:
    """Whole chunks of the `stored` shape if they fit; without any, blocks follow C order."""
    block = [
        max(min(n, size), 1) for n, size in zip(stored or [1] * len(shape), shape, strict=True)
    ]
    for axis in range(len(block)):
        block[axis] = max(min(block[axis], most * block[axis] // math.prod(block)), 1)
    for axis in reversed(range(len(block))):
        block[axis] = max(min(block[axis] * (most // math.prod(block)), shape[axis]), 1)
    return tuple(block)


def blocks(shape: Sequence[int], block: Sequence[int]) -> Iterator[tuple[slice, ...]]:
    cuts = (
        [slice(start, min(start + step, size)) for start in range(0, size, step)]
        for size, step in zip(shape, block, strict=True)
    )
    return itertools.product(*cuts)
