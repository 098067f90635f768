"""A tree of arguments without its data: what a program is compiled for."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self, cast

import jax
import numpy as np
import torch
from jax.tree_util import PyTreeDef

from ..engine.calling.arguments import as_numpy
from .programs import chosen, placed

Call = tuple[Callable[..., object], Sequence[object], Mapping[str, object]]


@dataclass(frozen=True)
class _Setting:
    """A leaf that is not data. An array counts by its numbers, which may yet be changed."""

    key: tuple[object, ...]
    value: object = field(compare=False)

    @classmethod
    def of(cls, value: object) -> "_Setting":
        if isinstance(value, np.ndarray | jax.Array):
            array = np.array(as_numpy(value, "an array"))
            kept = array if isinstance(value, np.ndarray) else value
            return cls((type(value), array.dtype, array.shape, array.tobytes()), kept)
        if isinstance(value, torch.SymInt | torch.SymFloat):  # The graph is then for this value.
            value = int(value) if isinstance(value, torch.SymInt) else float(value)
        if not isinstance(value, Hashable):
            raise TypeError(f"a {type(value).__name__} cannot go with tensors; pass its values")
        return cls((type(value), value), value)


@dataclass(frozen=True)
class Template:
    """Equal for trees that differ only in their data."""

    structure: PyTreeDef
    settings: tuple[_Setting | None, ...]
    """For each leaf; None for data."""

    @classmethod
    def split(cls, tree: object, is_data: Callable[[object], bool]) -> tuple[Self, list[object]]:
        leaves, structure = jax.tree.flatten(tree)
        flags = tuple(map(is_data, leaves))
        settings = (None if flag else _Setting.of(x) for x, flag in zip(leaves, flags, strict=True))
        return cls(structure, tuple(settings)), chosen(leaves, flags)

    def filled(self, data: Sequence[object]) -> object:
        are_data = tuple(x is None for x in self.settings)
        leaves = placed(data, are_data, [x and x.value for x in self.settings])
        return self.structure.unflatten(leaves)


class Bound(Template):
    """A function with its arguments and keywords, as a program of those that are data."""

    def parts(self, data: Sequence[object]) -> Call:
        return cast(Call, self.filled(data))

    def __call__(self, *arrays: jax.Array) -> object:
        function, args, kwargs = self.parts(arrays)
        return function(*args, **kwargs)
