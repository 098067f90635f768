"""A look at the values. Where it falls depends on the shape alone, not on chunks or laziness."""

import itertools
import math
from weakref import WeakKeyDictionary

import numpy as np

from ..decoding import decode
from ..model import Variable, block_shape
from .alignment import Frame
from .inputs import Block, Input, Screened

_PARTS, _LEAST, _MOST = 8, 2**9, 2**13
_read_before: WeakKeyDictionary[Variable, dict[str, np.ndarray]] = WeakKeyDictionary()


def is_small(variable: Variable) -> bool:
    """Whether the sample is all of it."""
    return math.prod(variable.shape) <= _PARTS * _LEAST


def _spread(variable: Variable) -> list[tuple[slice, ...]]:
    """Parts that run from one end of each axis to the other, along each in another order."""
    if variable.edges:  # Its cells may be long, so the sample keeps within a few of its parts.
        parts = [*itertools.pairwise(variable.edges)]
        parts = [parts[i] for i in {n * (len(parts) - 1) // (_PARTS - 1) for n in range(_PARTS)}]
        return [(slice(a, min(b, a + _PARTS * _MOST // len(parts))),) for a, b in sorted(parts)]
    if is_small(variable):
        return [tuple(slice(0, size) for size in variable.shape)] * (0 not in variable.shape)
    size = min(max(math.prod(variable.shape) // _PARTS**2, _LEAST), _MOST)
    block = np.array(block_shape(variable.shape, None, size))
    steps = np.outer(range(_PARTS), 2 * np.arange(block.size) + 1) % _PARTS
    starts = (variable.shape - block) * steps // (_PARTS - 1)
    return [tuple(map(slice, x.tolist(), (x + block).tolist())) for x in starts]


def _read(variable: Variable, index: tuple[slice, ...]) -> np.ndarray:
    known = _read_before.setdefault(variable, {})
    if str(index) not in known:
        known[str(index)] = variable.read(index)
    return known[str(index)]


def sample(variable: Variable) -> np.ndarray:
    """Some of its numbers, in its own units."""
    sides = "NS" if "lat" in variable.name.lower() else "EW"
    parts = (decode(variable, _read(variable, x), sides).numbers for x in _spread(variable))
    return np.concatenate([np.empty(0), *(x[~np.isnan(x)] for x in parts)])


def blocks_of(frame: Frame, *inputs: Input | Screened) -> list[Block]:
    sources = [source for each in inputs for source in each.sources]
    places = map(frame.place, _spread(frame.field))
    return [
        Block(place, {x: _read(x.variable, x.request(place)) for x in sources}, is_sample=True)
        for place in places
    ]


def paired(frame: Frame, *inputs: Input | Screened) -> np.ndarray:
    """A row for each input, of its values at some points where all are usable."""
    found = [np.empty((len(inputs), 0))]
    for block in blocks_of(frame, *inputs):
        rows = np.broadcast_arrays(*(each.read(block).numbers for each in inputs))
        found.append(np.reshape(rows, (len(inputs), -1)))
    values = np.hstack(found)
    return values[:, ~np.isnan(values).any(axis=0)]
