"""Arguments on their way through Dynamo, the part of `torch.compile` that reads Python.

Dynamo cannot follow JAX, and passes to code that it does not follow only tensors, numbers and
strings, in tuples, lists and dicts. So `packed`, which it does follow, puts any argument in that
form, and `unpacked` restores it on the other side. Whatever may differ at the next call becomes an
input of the graph, or has a guard.
"""

import functools
from collections import namedtuple
from collections.abc import Hashable
from dataclasses import dataclass

import equinox as eqx
import jax
import numpy as np
import torch
from torch import Tensor
from torch._dynamo import graph_break, trace_rules
from torch._dynamo.comptime import ComptimeContext, comptime

from ..properties.columns.grids import Layers, Levels
from .names import random_name, template_of
from .trees import Template

# Left to itself, Dynamo would try to follow the making of a grid or a model, and fail in there.
for _package in ("jax", "gibbs.engine", "gibbs.properties"):
    trace_rules.add(_package)

Packed = tuple[object, ...]
"""A word for the kind of thing, and then its parts."""


@dataclass(frozen=True, eq=False)
class Numbers:
    """Data from NumPy or Python, which have no say in the dtype or the device."""

    tensor: Tensor


def taken_apart(tree: object) -> tuple[str, list[object]]:
    """A name for all of `tree` but the leaves that can change, and those leaves."""
    _break_if_made_in_graph(tree)
    return _name_of(tree), _changing_leaves(tree) if _can_change(tree) else []


def packed(value: object) -> Packed:
    kind = type(value)
    if isinstance(value, Tensor) or kind in (bool, int, float, str):
        return "plain", value
    if value is None:
        return ("none",)
    if kind is np.ndarray:
        return "numpy", torch.as_tensor(value)
    if isinstance(value, float):  # as a grid's `min_thickness` is
        return "number", _name_of(kind), float(value)
    if isinstance(value, (tuple, list)):
        return "row", _name_of(kind), [packed(x) for x in value]
    if type(value) is dict:
        return "dict", {key: packed(x) for key, x in value.items()}
    # Asking whether a grid can change would tie the graph to that very grid.
    is_grid = isinstance(value, (Layers, Levels))
    if is_grid or (isinstance(value, eqx.Module) and _can_change(value)):
        return "module", _name_of(kind), {k: packed(x) for k, x in vars(value).items()}
    _break_if_made_in_graph(value)
    if _can_change(value):
        graph_break("pass the tensors or arrays that this argument holds by themselves")
    return "tree", _name_of(value), []


def unpacked(parts: Packed) -> object:
    match parts:
        case ("none",):
            return None
        case "plain", value:
            return value
        case "numpy", Tensor() as tensor:
            return Numbers(tensor)
        case "number", str(name), value:
            return _named(name)(value)
        case "row", str(name), list(items):
            kind = _named(name)
            return getattr(kind, "_make", kind)(map(unpacked, items))
        case "dict", dict(items):
            return {key: unpacked(x) for key, x in items.items()}
        case "module", str(name), dict(fields):
            module: object = object.__new__(_named(name))
            vars(module).update({key: unpacked(x) for key, x in fields.items()})
            return module
        case "tree", str(name), list(leaves):
            return template_of(name).filled([*map(unpacked, leaves)])
    raise AssertionError(parts)


def packed_results(tree: object) -> object:
    """A dict would not come back, so each is a named tuple whose class knows the keys."""

    def as_tuple(node: object) -> object:
        if not isinstance(node, dict):
            return node
        return _tuple_with(tuple(node))(*map(packed_results, node.values()))

    return jax.tree.map(as_tuple, tree, is_leaf=lambda x: type(x) is dict)


def unpacked_results(tree: object) -> object:
    if not isinstance(tree, (tuple, list)):
        return tree
    kind: type = type(tree)
    items = [unpacked_results(x) for x in tree]
    if hasattr(kind, "dict_keys"):
        return dict(zip(kind.dict_keys, items, strict=True))
    return kind(*items) if hasattr(kind, "_fields") else kind(items)


@functools.cache
def _tuple_with(keys: tuple[Hashable, ...]) -> type:
    fields = [f"item{i}" for i in range(len(keys))]
    kind = namedtuple("Entries", fields)  # type: ignore[misc]
    kind.dict_keys = keys  # type: ignore[attr-defined]
    return kind


def _named(name: str) -> type:
    kind = template_of(name).filled([])
    assert isinstance(kind, type)
    return kind


def _is_changing(leaf: object) -> bool:
    if isinstance(leaf, np.ndarray):
        return leaf.flags.writeable
    return isinstance(leaf, Tensor) or not isinstance(leaf, Hashable | jax.Array)


def _break_if_made_in_graph(thing: object) -> None:
    """Such a thing does not exist yet: Dynamo holds only its own account of it."""

    def check(context: ComptimeContext) -> None:
        account = context.get_local("thing")._i_will_not_complain_if_bc_breaks_VariableTracker()
        if account.source is None:
            context.graph_break("make this function or object outside the compiled function")

    comptime(check)


def _name_of(tree: object) -> str:
    # Taking the address makes Dynamo check at each call that it is still the same object. The
    # name is copied since Dynamo would try to check the original too, and cannot.
    return "".join([_registered(tree, id(tree))])


@torch.compiler.assume_constant_result
def _registered(tree: object, address: int) -> str:
    return random_name(Template.split(tree, _is_changing)[0])


@torch.compiler.assume_constant_result
def _can_change(tree: object) -> bool:
    return any(map(_is_changing, jax.tree.leaves(tree)))


@torch.compiler.disable(reason="wrap a model that holds tensors outside the compiled function")
def _changing_leaves(tree: object) -> list[object]:
    return Template.split(tree, _is_changing)[1]
