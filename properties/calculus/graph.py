"""A traced function as a graph with no repeated, dead or trivial operation.

Nested differentiation repeats itself and multiplies by many ones and zeros. Removing that
between orders is what keeps tracing and compiling to a fraction of a second. Nothing here
differentiates: it only tidies what JAX traced.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from jax.extend.core import Literal, jaxprs_in_params

# Operations on constants that are carried out here rather than left to the compiler.
_FOLD: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "neg": np.negative,
    "sqrt": np.sqrt,
}


@dataclass(eq=False, slots=True)
class Node:
    """One operation: `kind` is a primitive's name, or "input", "constant" or "item".

    `data` is the equation to replay (None for plain arithmetic), the constant's value or
    the item's index.
    """

    kind: str
    operands: tuple["Node", ...] = ()
    data: Any = None

    def equals(self, number: float) -> bool:
        return self.is_number and self.data == number

    @property
    def is_number(self) -> bool:
        return self.kind == "constant" and self.data.ndim == 0


class Graph:
    """A jaxpr, inlined and simplified.

    `constants` holds a value for each constant of the jaxpr, or None for one that becomes a
    leading input. With `keep_rules`, calls that carry a derivative rule stay whole, so the
    graph can be differentiated again; without, it is as flat as it can be.
    """

    def __init__(self, jaxpr: Any, constants: Sequence[Any], *, keep_rules: bool) -> None:
        self._keep_rules = keep_rules
        self._known: dict[Hashable, Node] = {}
        self._calls: dict[Hashable, list[Node]] = {}
        bound = [Node("input") if c is None else self._constant(c) for c in constants]
        arguments = [Node("input") for _ in jaxpr.invars]
        self.inputs = [node for node in bound if node.kind == "input"] + arguments
        self.outputs = self._inline(jaxpr, bound + arguments)
        self.nodes = self._live_nodes()
        self._known.clear()
        self._calls.clear()

    def primitives(self) -> set[str]:
        """The names of all operations, those inside loops and branches included."""
        found = {node.kind for node in self.nodes}
        equations = [node.data for node in self.nodes if hasattr(node.data, "primitive")]
        seen = set()
        for equation in equations:
            found.add(equation.primitive.name)
            for inner in jaxprs_in_params(equation.params):
                if id(inner) not in seen:
                    seen.add(id(inner))
                    equations.extend(inner.eqns)
        return found

    def _live_nodes(self) -> list[Node]:
        live = set(self.outputs)
        for node in reversed(self._known.values()):
            if node in live:
                live.update(node.operands)
        return [node for node in self._known.values() if node in live]

    def _inline(self, jaxpr: Any, inputs: Sequence[Node]) -> list[Node]:
        nodes = dict(zip([*jaxpr.constvars, *jaxpr.invars], inputs, strict=True))

        def read(atom: Any) -> Node:
            if isinstance(atom, Literal):
                kind: Any = atom.aval
                return self._constant(np.asarray(atom.val, kind.dtype))
            return nodes[atom]

        for equation in jaxpr.eqns:
            results = self._apply(equation, tuple(map(read, equation.invars)))
            nodes.update(zip(equation.outvars, results, strict=True))
        return [read(atom) for atom in jaxpr.outvars]

    def _apply(self, equation: Any, operands: tuple[Node, ...]) -> list[Node]:
        kind, params = equation.primitive.name, equation.params
        if kind == "jit" or (kind == "custom_jvp_call" and not self._keep_rules):
            called = params["jaxpr" if kind == "jit" else "call_jaxpr"]
            call = (called.jaxpr, (*map(self._constant, called.consts), *operands))
            if call not in self._calls:  # Nested derivatives make the same call many times over.
                self._calls[call] = self._inline(*call)
            return self._calls[call]
        if simpler := self._simplify(equation, operands):
            return [simpler]
        settings = tuple((name, _hashable(value)) for name, value in params.items())
        node = self._known.setdefault((kind, operands, settings), Node(kind, operands, equation))
        if not equation.primitive.multiple_results:
            return [node]
        items = [Node("item", (node,), i) for i in range(len(equation.outvars))]
        return [self._known.setdefault((node, item.data), item) for item in items]

    def _simplify(self, equation: Any, operands: tuple[Node, ...]) -> Node | None:
        kind = equation.primitive.name
        if kind == "stop_gradient" and not self._keep_rules:
            return operands[0]
        if kind == "convert_element_type":
            dtype = equation.params["new_dtype"]
            if operands[0].is_number:
                return self._constant(operands[0].data.astype(dtype))
            return operands[0] if equation.invars[0].aval.dtype == dtype else None
        if kind not in (*_FOLD, "add_any", "integer_pow"):
            return None
        result = equation.outvars[0].aval
        if result.shape or result.dtype.kind != "f":
            return None
        if kind == "integer_pow":
            return self._power(operands[0], equation.params["y"], result.dtype)
        return self._arithmetic("add" if kind == "add_any" else kind, *operands)

    def _power(self, base: Node, exponent: int, dtype: np.dtype) -> Node:
        """Powers by halving, so that all powers of one base share their products."""
        one = self._constant(np.ones((), dtype))
        if exponent < 0:
            return self._power(self._arithmetic("div", one, base), -exponent, dtype)
        if exponent < 2:
            return base if exponent else one
        halves = (self._power(base, n, dtype) for n in (exponent // 2, (exponent + 1) // 2))
        return self._arithmetic("mul", *halves)

    def _arithmetic(self, kind: str, *operands: Node) -> Node:
        if all(node.is_number for node in operands):
            with np.errstate(all="ignore"):
                return self._constant(_FOLD[kind](*(node.data for node in operands)))
        first, last = operands[0], operands[-1]
        if kind in ("add", "mul") and first.is_number:
            return self._arithmetic(kind, last, first)
        if (kind in ("add", "sub") and last.equals(0)) or (
            kind in ("mul", "div") and last.equals(1)
        ):
            return first
        if kind == "mul" and last.equals(0):
            return last
        if kind == "mul" and last.is_number and first.kind == "mul" and first.data is None:
            factor, scale = first.operands
            if scale.is_number:
                return self._arithmetic("mul", factor, self._arithmetic("mul", scale, last))
        unordered = frozenset(operands) if kind in ("add", "mul") else operands
        return self._known.setdefault((kind, unordered), Node(kind, operands))

    def _constant(self, value: Any) -> Node:
        array = np.asarray(value)
        key = (array.dtype, array.tobytes()) if array.ndim == 0 else id(value)
        return self._known.setdefault(
            key, Node("constant", data=array if array.ndim == 0 else value)
        )


def _hashable(value: Any) -> Hashable:
    try:
        hash(value)
    except TypeError:
        return id(value)
    return value
