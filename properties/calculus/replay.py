"""Evaluate a graph that was traced on scalars, on scalars or on whole arrays."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax

from . import fusion
from .graph import Graph, Node

# These take arrays and scalars as they come, which is much quicker to trace than vmap.
_ELEMENTWISE: dict[str, Callable[..., Any]] = {
    name: getattr(lax, name)
    for name in "add sub mul div neg sqrt exp log atan abs max min floor lt le gt ge eq ne".split()
} | {"and": lax.bitwise_and, "or": lax.bitwise_or, "not": lax.bitwise_not}


def replay(graph: Graph, inputs: Sequence[Any], per_point: Sequence[bool] = ()) -> list[Any]:
    """The outputs of `graph`. Inputs marked `per_point` are arrays of points of one shape."""
    values = dict(zip(graph.inputs, inputs, strict=True))
    varying = {node for node, flag in zip(graph.inputs, per_point, strict=False) if flag}
    shape = next((values[node].shape for node in varying), ())
    in_one_pass = bool(varying) and len(graph.nodes) <= fusion.MOST_IN_ONE_PASS
    for node in graph.nodes:
        operands = [values[operand] for operand in node.operands]
        mapped = [operand in varying for operand in node.operands]
        if any(mapped):
            varying.add(node)
        if in_one_pass and node.kind == "log" and mapped[0]:
            values[node] = fusion.log(*operands)
            continue
        values[node] = _evaluate(node, operands, mapped, shape)
        if in_one_pass and node.kind in fusion.COSTLY:
            values[node] = fusion.used_once(values[node])
    return [jnp.asarray(values[node]) for node in graph.outputs]


def run_once(function: Callable[..., Any], *inputs: Any) -> list[Any]:
    """`function(*inputs)` an operation at a time, which at one point is quicker than compiling."""
    traced = jax.make_jaxpr(function)(*inputs)
    return replay(Graph(traced.jaxpr, traced.consts, keep_rules=False), inputs)


def _evaluate(node: Node, operands: list[Any], mapped: list[bool], shape: tuple[int, ...]) -> Any:
    if node.kind == "constant":
        return node.data
    if node.kind == "item":
        return operands[0][node.data]
    equation = node.data
    if node.kind in _ELEMENTWISE and (equation is None or not equation.outvars[0].aval.shape):
        return _ELEMENTWISE[node.kind](*operands)
    if any(mapped) and node.kind == "scan" and _is_loop_of_scalars(equation):
        return _loop(equation, operands, mapped)
    if (
        node.kind == "dynamic_slice"
        and mapped == [False, True]
        and equation.params["slice_sizes"] == (1,)
    ):
        return _look_up(*operands)[..., None]

    def bind(*arguments: Any) -> Any:
        primitive = equation.primitive
        return primitive.bind(*arguments, **primitive.get_bind_params(equation.params))

    for _ in shape if any(mapped) else ():
        bind = jax.vmap(bind, in_axes=[0 if flag else None for flag in mapped])
    return bind(*operands)


# vmap could do what follows, but not for arrays whose type says how they are sharded.


def _look_up(table: Any, index: Any) -> Any:
    sharding = jax.typeof(index).sharding
    placement = {"out_sharding": sharding} if any(sharding.spec) else {}
    return jnp.asarray(table).at[index].get(mode="clip", wrap_negative_indices=False, **placement)


def _is_loop_of_scalars(equation: Any) -> bool:
    """Whether a scan only carries scalars along, taking in and giving out no sequence."""
    inputs = zip(equation.invars, equation.params["jaxpr"].jaxpr.invars, strict=True)
    is_sliced = any(outer.aval.shape != inner.aval.shape for outer, inner in inputs)
    return not is_sliced and not any(x.aval.shape for x in equation.outvars)


def _loop(equation: Any, operands: list[Any], mapped: list[bool]) -> list[Any]:
    called, split = equation.params["jaxpr"], len(operands) - len(equation.outvars)
    body = Graph(called.jaxpr, called.consts, keep_rules=False)
    points = [x for x, flag in zip(operands, mapped, strict=True) if flag]
    nothing = reduce(lax.bitwise_or, (lax.full_like(x, False, bool) for x in points))

    def spread(values: Sequence[Any]) -> list[Any]:
        return [jnp.where(nothing, x, x).astype(x.dtype) for x in values]

    def step(state: list[Any], _: None) -> tuple[list[Any], None]:
        # Tying the inputs to the state stops XLA from hoisting dozens of inner sums out of the
        # loop, which costs more in memory traffic and compiling than it saves.
        zero = next(
            (jnp.where(x == x, 0 * jnp.sign(x), 0) for x in state if x.dtype.kind == "f"), None
        )
        fixed = [
            x + zero
            if flag and zero is not None and (x.dtype, x.shape) == (zero.dtype, zero.shape)
            else x
            for x, flag in zip(operands[:split], mapped, strict=False)
        ]
        return spread(replay(body, fixed + state, mapped[:split] + [True] * len(state))), None

    return lax.scan(step, spread(operands[split:]), length=equation.params["length"])[0]
