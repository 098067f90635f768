"""Evaluate a flat graph, which was traced on scalars, on scalars or on whole arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from . import fusion
from .graph import Graph, Node
from .internals import batched_alike, vary, varying_axes
from .loops import Loop

# These take arrays and scalars as they come, which is much quicker to trace than vmap.
_ELEMENTWISE = frozenset(
    "add sub mul div neg sqrt rsqrt exp expm1 log log1p pow integer_pow sin cos tanh atan atan2 "
    "abs sign max min floor lt le gt ge eq ne and or not is_finite convert_element_type".split()
)


def replay(graph: Graph, inputs: Sequence[Any], early_exit: bool = False) -> list[Any]:
    """The outputs of `graph`. Inputs with extra leading axes hold arrays of points, of one shape.

    With `early_exit`, a loop ends as soon as all points have finished.
    """
    values = dict(zip(graph.inputs, inputs, strict=True))
    extra = {node: np.ndim(x) - len(node.type.shape) for node, x in values.items()}
    mapped = {node for node, count in extra.items() if count}
    shape = next((values[node].shape[: extra[node]] for node in mapped), ())
    points = _Points(shape, varying_axes(inputs), early_exit)
    in_one_pass = bool(mapped) and len(graph.nodes) <= fusion.MOST_IN_ONE_PASS
    cuts = fusion.cuts(graph) if len(graph.nodes) > fusion.MOST_IN_ONE_PASS else set()
    for node in graph.nodes:
        operands = [values[operand] for operand in node.operands]
        flags = [operand in mapped for operand in node.operands]
        if any(flags):
            mapped.add(node)
        if in_one_pass and node.kind == "log" and flags[0]:
            values[node] = fusion.log(*operands)
        elif in_one_pass and node.kind in fusion.COSTLY and node in mapped:
            values[node] = fusion.used_once(points.evaluate(node, operands, flags))
        elif node in cuts:
            values[node] = fusion.stored(points.evaluate(node, operands, flags))
        else:
            values[node] = points.evaluate(node, operands, flags)
    return [jnp.asarray(values[node]) for node in graph.outputs]


@dataclass(frozen=True)
class _Points:
    shape: tuple[int, ...]
    varying: frozenset[Any]
    early_exit: bool

    def evaluate(self, node: Node, operands: list[Any], mapped: list[bool]) -> Any:
        if node.data is None:
            return getattr(lax, node.kind)(*operands)
        if node.kind == "constant":
            return node.value
        if node.kind == "item":
            return operands[0][node.data]
        if node.kind == "call":
            return self._loop(node.data, operands, self.shape if any(mapped) else ())
        if self.varying:
            operands = [vary(x, self.varying) for x in operands]
        if node.kind == "stack" and not self.shape:
            operands = batched_alike(operands, operands)
        operation = node.data
        if not any(mapped) or (node.kind in _ELEMENTWISE and not node.type.shape):
            return operation(*operands)
        if node.kind == "select_n" and not node.type.shape:
            return operation(*(jnp.broadcast_to(x, self.shape) for x in operands))
        operation = operation.__call__
        for _ in self.shape:
            operation = jax.vmap(operation, in_axes=[0 if flag else None for flag in mapped])
        return operation(*operands)

    def _loop(self, loop: Loop, operands: list[Any], shape: tuple[int, ...]) -> list[Any]:
        count = len(loop.results)
        known = len(loop.step.types) - count

        def spread(state: Sequence[Any]) -> list[Any]:
            return [vary(jnp.broadcast_to(x, shape), self.varying) for x in state]

        def step(state: list[Any]) -> list[Any]:
            fixed = fusion.tied(operands[:known], state) if loop.count > 1 else operands[:known]
            return spread(replay(loop.step.flat, [*fixed, *state], self.early_exit))

        def unfinished(state: list[Any]) -> Any:
            return jnp.any(replay(loop.test.flat, [*operands[known:-count], *state])[0])

        state = spread(operands[-count:] if shape else batched_alike(operands[-count:], operands))
        if loop.count == 1:
            return (
                lax.cond(unfinished(state), step, list, state) if self.early_exit else step(state)
            )
        if not self.early_exit:
            return lax.scan(lambda state, _: (step(state), None), state, length=loop.count)[0]
        return lax.while_loop(
            lambda carry: (carry[0] > 0) & unfinished(carry[1]),
            lambda carry: (carry[0] - np.int32(1), step(carry[1])),
            (vary(np.int32(loop.count), self.varying), state),
        )[1]
