"""The limit of a formula as one input, s, falls to zero, read from its graph.

Each node becomes a sum of terms c s^a ln(s)^b. Where no term of a result is singular, it has a
finite limit whatever the numbers. Otherwise the strongest singular term whose coefficient does
not cancel decides the sign of infinity, and with none left the constant term is the limit. So
nothing is ever computed from the huge numbers that s^a would be.
"""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp

from .formula import Formula
from .graph import Builder, Graph, Node, flattened
from .newton import Root
from .tracing import emit

_CANCELLED = 16  # units of rounding, relative to the sizes of what a coefficient sums
_ROOTS = {"sqrt": 0.5, "rsqrt": -0.5, "cbrt": 1 / 3}


class _Term(NamedTuple):
    coefficient: Node
    size: Node
    """What the coefficient would be if nothing in it cancelled."""


_Series = dict[tuple[float, int], _Term]  # by a and b


def limit_of(formula: Formula, position: int, floor: float) -> tuple[Formula, list[bool]]:
    """The limit of each result as the input at `position` vanishes, and which may be infinite.

    What is smooth in it, such as the root of a solve, is evaluated at `floor`.
    """
    graph = flattened(formula.body, lambda callee: not isinstance(callee, Root))
    expansion = _Expansion(graph, position, floor)
    series = [expansion.series[node] for node in graph.outputs]
    limits = expansion.builder.finish([*map(expansion.limit, series, graph.outputs)])
    return Formula(limits), [any(map(_is_singular, terms)) for terms in series]


def _is_singular(power: tuple[float, int]) -> bool:
    return power[0] < 0 or (power[0] == 0 and power[1] > 0)


def _significant(coefficient: Any, size: Any) -> Any:
    cancelled = jnp.abs(coefficient) <= size * (_CANCELLED * float(jnp.finfo(size.dtype).eps))
    return jnp.where(cancelled, 0.0, coefficient)


def _dominated(coefficient: Any, weaker: Any) -> Any:
    return jnp.where(coefficient == 0, weaker, jnp.sign(coefficient) * jnp.inf)


class _Expansion:
    def __init__(self, graph: Graph, position: int, floor: float) -> None:
        self.builder, self._floor, self._small = Builder(), floor, graph.inputs[position]
        self._values: dict[Node, Any] = {x: self.builder.input(x.type) for x in graph.inputs}
        self._values[self._small] = self.builder.number(floor, self._small)
        self._lowest = dict.fromkeys(graph.inputs, 0.0) | {self._small: 1.0}
        for node in graph.nodes:
            self._values[node] = self.builder.copy(node, [self._values[x] for x in node.operands])
            self._lowest[node] = self._lowest_power(node)
        # Only the powers that can reach a result's constant term are worked out.
        highest = dict.fromkeys(graph.outputs, 0.0)
        for node in reversed(graph.nodes):
            for operand, shift in self._parts(node) if node in highest else ():
                wanted = self._lowest[operand] if shift is None else highest[node] - shift
                highest[operand] = max(highest.get(operand, -math.inf), wanted)
        self.series: dict[Node, _Series] = {}
        for node in (*graph.inputs, *graph.nodes):
            if node in highest:
                self.series[node] = self._expand(node, highest[node] + 1e-9)

    def limit(self, series: _Series, like: Node) -> Node:
        builder = self.builder
        if like.type.dtype.kind != "f":
            return self._values[like]
        result = builder.number(0, like)
        for power in sorted(series, key=lambda power: (-power[0], power[1])):
            coefficient = emit(builder, _significant, *series[power])
            if not _is_singular(power):
                result = coefficient
                continue
            if power[1] % 2:  # ln s is negative
                coefficient = builder.arithmetic("neg", coefficient)
            result = emit(builder, _dominated, coefficient, result)
        return result

    def _exponent(self, node: Node) -> float | None:
        if node.kind == "pow" and self._values[node.operands[1]].is_number:
            return float(self._values[node.operands[1]].value)
        return _ROOTS.get(node.kind)

    def _parts(self, node: Node) -> list[tuple[Node, float | None]]:
        """The operands whose terms carry over, each with the least power that multiplies them.

        None marks one of which only the leading term is used.
        """
        if isinstance(node.type, list) or node.type.shape or node.type.dtype.kind != "f":
            return []
        kind, operands = node.kind, node.operands
        if kind in ("add", "sub", "neg"):
            return [(x, 0.0) for x in operands]
        if kind == "select_n":
            choice = self._values[operands[0]]
            cases = [operands[1 + int(choice.value)]] if choice.is_number else operands[1:]
            return [(x, 0.0) for x in cases]
        if kind in ("max", "min", "abs") and self._values[node].is_number:
            chosen = [x for x in operands if self._values[x] is self._values[node]]
            return [(x, 0.0) for x in chosen[:1]]
        if kind == "mul":
            return [(x, self._lowest[y]) for x, y in (operands, operands[::-1])]
        if kind == "div":
            return [(operands[0], -self._lowest[operands[1]]), (operands[1], None)]
        if (kind == "log" or self._exponent(node) is not None) and self._lowest[operands[0]]:
            return [(operands[0], None)]
        return []

    def _lowest_power(self, node: Node) -> float:
        parts = self._parts(node)
        if not parts or node.kind == "log":
            return 0.0
        if (exponent := self._exponent(node)) is not None:
            return round(exponent * self._lowest[node.operands[0]], 9)
        return min(self._lowest[x] + shift for x, shift in parts if shift is not None)

    def _expand(self, node: Node, highest: float) -> _Series:
        builder, kind = self.builder, node.kind
        parts = [self.series[x] for x, _ in self._parts(node)]
        if node is self._small:
            return {(1.0, 0): self._term(builder.number(1, node))} if highest >= 1 else {}
        if not parts:
            value = self._values[node]
            return {} if value.equals(0) or highest < 0 else {(0.0, 0): self._term(value)}
        terms: list[tuple[tuple[float, int], _Term]] = []
        if kind == "select_n" and len(parts) > 1:
            zero = self._term(builder.number(0, node))
            for power in sorted({power for part in parts for power in part}):
                columns = zip(*(part.get(power, zero) for part in parts), strict=True)
                choice = self._values[node.operands[0]]
                terms.append((power, _Term(*(builder.copy(node, [choice, *c]) for c in columns))))
        elif kind in ("mul", "div"):
            if kind == "div":
                divisor = self._leading(node.operands[1])
                inverse = builder.arithmetic("div", builder.number(1, node), divisor)
                parts[1] = {(-self._lowest[node.operands[1]], 0): self._term(inverse)}
            for (a, b), x in parts[0].items():
                for (c, d), y in parts[1].items():
                    if a + c <= highest:
                        terms.append(((round(a + c, 9), b + d), self._combine("mul", x, y)))
        elif kind == "log" or self._exponent(node) is not None:
            base, *others = node.operands
            value = builder.copy(node, [self._leading(base), *(self._values[x] for x in others)])
            terms.append(((self._lowest[node], 0), self._term(value)))
            if kind == "log":
                terms.append(((0.0, 1), self._term(builder.number(self._lowest[base], node))))
        else:
            if kind in ("sub", "neg"):
                parts[-1] = {
                    power: _Term(builder.arithmetic("neg", x.coefficient), x.size)
                    for power, x in parts[-1].items()
                }
            terms = [item for part in parts for item in part.items()]
        series: _Series = {}
        for power, term in terms:
            if power[0] <= highest:
                series[power] = (
                    self._combine("add", series[power], term) if power in series else term
                )
        return series

    def _term(self, coefficient: Node) -> _Term:
        return _Term(coefficient, emit(self.builder, jnp.abs, coefficient))

    def _combine(self, kind: str, x: _Term, y: _Term) -> _Term:
        return _Term(*(self.builder.arithmetic(kind, *pair) for pair in zip(x, y, strict=True)))

    def _leading(self, node: Node) -> Node:
        """The node over its lowest power of s."""
        builder = self.builder
        if not self._lowest[node]:
            return self._values[node]
        terms = (
            builder.arithmetic(
                "mul", x.coefficient, builder.number(math.log(self._floor) ** b, node)
            )
            for (a, b), x in self.series[node].items()
            if a <= self._lowest[node] + 1e-9
        )
        return builder.total(terms) or builder.number(0, node)
