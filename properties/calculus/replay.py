"""Evaluate a graph that was traced on scalars, on scalars or on whole arrays."""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax

from .graph import Graph, Node

# These take arrays and scalars as they come, which is much quicker to trace than vmap.
_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    name: getattr(lax, name)
    for name in "add sub mul div neg sqrt exp log atan abs max min floor lt le gt ge eq ne".split()
} | {"and": lax.bitwise_and, "or": lax.bitwise_or, "not": lax.bitwise_not}
_COSTLY = frozenset({"atan", "atan2", "div", "dynamic_slice", "exp", "log", "sqrt"})
_MOST_IN_ONE_LOOP = 3500  # operations; XLA takes minutes over a loop of twice as many


def replay(graph: Graph, inputs: Sequence[Any], per_point: Sequence[bool] = ()) -> list[Any]:
    """The outputs of `graph`. Inputs marked `per_point` are arrays of points of one shape."""
    values = dict(zip(graph.inputs, inputs, strict=True))
    varying = {node for node, flag in zip(graph.inputs, per_point, strict=False) if flag}
    shape = next((values[node].shape for node in varying), ())
    as_one_loop = graph.is_final and len(graph.nodes) <= _MOST_IN_ONE_LOOP
    for node in graph.nodes:
        operands = [values[operand] for operand in node.operands]
        mapped = [operand in varying for operand in node.operands]
        if any(mapped):
            varying.add(node)
        values[node] = _evaluate(node, operands, mapped, shape)
        if as_one_loop and node.kind in _COSTLY:
            values[node] = _used_once(values[node])
    return [jnp.asarray(values[node]) for node in graph.outputs]


def _used_once(value: Any) -> Any:
    """The same value, by way of an operation that costs nothing and that XLA keeps.

    XLA 0.10 writes a costly result to memory if it is used twice, but not a cheap one.
    """
    if value.dtype.kind != "f":
        return lax.max(value, value.dtype.type(jnp.iinfo(value.dtype).min + 1))
    layout = jnp.finfo(value.dtype)
    return lax.reduce_precision(value, layout.nexp, layout.nmant)


def _evaluate(node: Node, operands: list[Any], mapped: list[bool], shape: tuple[int, ...]) -> Any:
    if node.kind == "constant":
        return node.data
    if node.kind == "item":
        return operands[0][node.data]
    equation = node.data
    if node.kind in _ELEMENTWISE and (equation is None or not equation.outvars[0].aval.shape):
        return _ELEMENTWISE[node.kind](*operands)

    def bind(*arguments: Any) -> Any:
        primitive = equation.primitive
        return primitive.bind(*arguments, **primitive.get_bind_params(equation.params))

    for _ in shape if any(mapped) else ():
        bind = jax.vmap(bind, in_axes=[0 if flag else None for flag in mapped])
    return bind(*operands)
