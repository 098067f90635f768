"""Separate a model into what is compiled in and what is passed at run time.

NumPy leaves, such as the published coefficients, become constants of the compiled code.
JAX leaves, such as coefficients being differentiated or fitted, are run-time inputs.
"""

import weakref
from collections.abc import Hashable, Sequence
from typing import Any

import jax
import numpy as np


class Skeleton:
    """A model without its JAX leaves; equal for models that compile to the same code."""

    def __init__(self, leaves: Sequence[Any], structure: Any) -> None:
        self._structure = structure
        self._leaves = [None if isinstance(leaf, jax.Array) else leaf for leaf in leaves]
        self._key = (structure, tuple(map(_fingerprint, leaves)))
        self._hash = hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Skeleton) and self._key == other._key

    def fill(self, parameters: Sequence[Any]) -> Any:
        """The model, with `parameters` in place of its JAX leaves."""
        supply = iter(parameters)
        leaves = [next(supply) if leaf is None else leaf for leaf in self._leaves]
        return jax.tree.unflatten(self._structure, leaves)


_constant_models: dict[int, Skeleton] = {}


def split(model: Any) -> tuple[Skeleton, list[jax.Array]]:
    """The skeleton and the JAX leaves of a module or function."""
    if (skeleton := _constant_models.get(id(model))) is not None:
        return skeleton, []
    leaves, structure = jax.tree.flatten(model)
    skeleton = Skeleton(leaves, structure)
    parameters = [leaf for leaf in leaves if isinstance(leaf, jax.Array)]
    if not parameters and _is_frozen(model, leaves):
        _constant_models[id(model)] = skeleton
        weakref.finalize(model, _constant_models.pop, id(model), None)
    return skeleton, parameters


def is_constant(model: Any) -> bool:
    """Whether the model holds nothing that is traced or could change."""
    split(model)
    return model is None or id(model) in _constant_models


def _is_frozen(model: Any, leaves: Sequence[Any]) -> bool:
    """Whether the model can be remembered by identity: it cannot change and can be freed."""
    mutable = any(isinstance(leaf, np.ndarray) and leaf.flags.writeable for leaf in leaves)
    return hasattr(model, "__weakref__") and not mutable and all(x is not model for x in leaves)


def _fingerprint(leaf: Any) -> Hashable:
    if isinstance(leaf, jax.Array):
        return ("parameter", leaf.shape, leaf.dtype.kind)
    if isinstance(leaf, np.ndarray):
        return (leaf.shape, leaf.dtype.str, leaf.tobytes())
    return (type(leaf), leaf) if isinstance(leaf, Hashable) else id(leaf)
