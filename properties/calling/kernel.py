"""A formula applied to JAX arrays: bad points, fresh water and the gradient rule."""

import enum
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import get_opaque_trace_state

from ..calculus.formula import Formula, Order, directional, flatten, is_perturbed, zero_tangent
from ..calculus.graph import Graph
from ..calculus.replay import replay
from ..calculus.values import fresh_water_floor
from .arguments import is_traced

_PROBE = 1e3  # A result that still grows between this many floors and one floor diverges.
_GROWTH = 1.01


class FreshWater(enum.IntEnum):
    """How a function behaves at zero salinity, from the mildest case to the worst."""

    PLAIN = enum.auto()
    """It and its derivatives can be evaluated at 0 as they stand."""
    LIMIT = enum.auto()
    """It and its first derivatives have finite limits."""
    SLOPE_DIVERGES = enum.auto()
    """Its salinity derivative may diverge."""
    DIVERGES = enum.auto()
    """It may diverge itself."""


@dataclass(frozen=True)
class Layout:
    """The inputs of a formula: its parameters first, then one slot for each argument."""

    parameter_count: int
    defaults: tuple[float | None, ...]
    """For each slot, the constant compiled in, or None for an argument."""
    salinities: tuple[int, ...]
    """Positions among all inputs of the slots that hold a salinity."""
    fresh_water: FreshWater


class Kernel:
    """One public function in one precision, called with its parameters and then its arguments."""

    def __init__(self, formula: Formula, layout: Layout) -> None:
        self._formula, self._layout = formula, layout
        self.dtype, self.result_dtype = formula.dtype, formula.result_dtype
        self.result_count = formula.result_count
        first = layout.parameter_count
        self._positions = [*range(first)]
        self._positions += [first + i for i, d in enumerate(layout.defaults) if d is None]
        self._graphs: dict[tuple[Order, ...], Graph] = {}
        self._nested = jax.jit(self._broadcast_and_call)

    @cached_property
    def compiler_options(self) -> dict[str, Any]:
        """XLA stops at 256-bit vectors unless the outermost `jit` says otherwise."""
        # jaxlib 0.10 computes wrong arctangents in wider ones.
        wide = not {"acos", "asin", "atan", "atan2"} & self._graph(((),)).primitives()
        return {"xla_cpu_prefer_vector_width": 512} if wide else {}

    @cached_property
    def _outermost(self) -> Callable[..., list[jax.Array]]:
        return jax.jit(self._broadcast_and_call, compiler_options=self.compiler_options)

    def __call__(self, *inputs: Any) -> list[jax.Array]:
        return (self._outermost if is_outermost(inputs) else self._nested)(*inputs)

    def values(self, inputs: Sequence[Any]) -> list[jax.Array]:
        """The outputs, with no gradient rule attached."""
        return self._finish(self._evaluate, inputs)

    def _broadcast_and_call(self, *inputs: Any) -> list[jax.Array]:
        return self._finish(lambda orders, *x: self._ruled(orders)(*x), inputs)

    def _finish(self, evaluate: Callable[..., Any], inputs: Sequence[Any]) -> list[jax.Array]:
        first = self._layout.parameter_count
        types = self._formula.types
        parameters = [x.astype(t.dtype) for x, t in zip(inputs[:first], types, strict=False)]
        points = [jnp.asarray(x, self.dtype) for x in inputs[first:]]
        arrays = iter(_sharded_alike(jnp.broadcast_arrays(*(x for x in points if x.ndim))))
        points = [next(arrays) if x.ndim else x for x in points]
        return [_infinite(*pair) for pair in evaluate(((),), *parameters, *points)[0]]

    def _ruled(self, orders: tuple[Order, ...]) -> Callable[..., Any]:
        function = jax.custom_jvp(jax.jit(partial(self._evaluate, orders)))
        function.defjvp(partial(self._rule, orders), symbolic_zeros=True)
        return function

    def _evaluate(self, orders: tuple[Order, ...], *inputs: Any) -> list[list[tuple[Any, Any]]]:
        """For each order and output, its value and its `_divergence` (None if it has none)."""
        supply = iter(replay(self._graph(orders), inputs, self._per_point(inputs)))
        count = self.result_count
        return [
            [
                (next(supply), next(supply) if self._may_diverge(order) else None)
                for _ in range(count)
            ]
            for order in orders
        ]

    def _graph(self, orders: tuple[Order, ...]) -> Graph:
        if orders not in self._graphs:
            types = [self._formula.types[i] for i in self._positions]
            self._graphs[orders] = flatten(partial(self._at_point, orders), types, self.dtype)
        return self._graphs[orders]

    def _per_point(self, inputs: Sequence[Any]) -> list[bool]:
        return [i >= self._layout.parameter_count and x.ndim > 0 for i, x in enumerate(inputs)]

    def _may_diverge(self, order: Order) -> bool:
        if self._layout.fresh_water is FreshWater.SLOPE_DIVERGES:
            return any(i in self._layout.salinities for i in order)
        return self._layout.fresh_water is FreshWater.DIVERGES

    def _complete(self, inputs: Sequence[Any], floors: float = 1) -> list[Any]:
        """All inputs of the formula: defaults filled in, and zero salinity lifted to the floor."""
        layout, supply = self._layout, iter(inputs)
        slots = [None] * layout.parameter_count + list(layout.defaults)
        full = [next(supply) if d is None else np.asarray(d, self.dtype) for d in slots]
        if layout.fresh_water is not FreshWater.PLAIN:
            for i in layout.salinities:
                full[i] = jnp.maximum(full[i], fresh_water_floor(full[i]) * floors)
        return full

    def _at_point(self, orders: tuple[Order, ...], *inputs: Any) -> list[Any]:
        points = dict(zip(self._positions, inputs, strict=True))
        tests = [jnp.abs(x) < jnp.inf for x in inputs[self._layout.parameter_count :]]
        tests += [points[i] >= 0 for i in self._layout.salinities if i in points]
        good = reduce(jnp.logical_and, tests, jnp.asarray(True))
        outputs = []
        for order in orders:
            formula = self._formula.partial(*order)
            values = formula(*self._complete(inputs))
            probes = formula(*self._complete(inputs, _PROBE)) if self._may_diverge(order) else None
            for i, value in enumerate(values):
                blank = jnp.nan if value.dtype.kind == "f" else jnp.zeros_like(value)
                outputs.append(jnp.where(good, value, blank))
                if probes:
                    outputs.append(_divergence(outputs[-1], probes[i]))
        return outputs

    def _rule(
        self, orders: tuple[Order, ...], inputs: Sequence[Any], tangents: Sequence[Any]
    ) -> tuple[Any, Any]:
        """Tangents from the partial derivatives alone, which is all reverse mode then keeps."""
        first = self._layout.parameter_count
        moving = {i: tangent for i, tangent in enumerate(tangents) if is_perturbed(tangent)}
        coefficients = {i: moving.pop(i) for i in list(moving) if i < first}
        if not self._formula.is_real:
            results = self._ruled(orders)(*inputs)
            return results, jax.tree.map(zero_tangent, results)

        def raised(order: Order, i: int) -> Order:
            return tuple(sorted((*order, self._positions[i])))

        needed = tuple(sorted({*orders, *(raised(o, i) for o in orders for i in moving)}))
        table = dict(zip(needed, self._ruled(needed)(*inputs), strict=True))
        changes = []
        for order in orders:
            row = []
            for n, (value, divergence) in enumerate(table[order]):
                good = ~jnp.isnan(value)
                terms = [_term(good, table[raised(order, i)][n], d) for i, d in moving.items()]
                if coefficients:
                    terms.append(self._coefficient_term(order, n, good, inputs, coefficients))
                # Selecting, unlike multiplying, also stops a NaN cotangent from a bad point.
                zero = jnp.zeros_like(value)
                change = jnp.where(good, sum(terms[1:], terms[0]), zero) if terms else zero
                row.append((change, None if divergence is None else zero))
            changes.append(row)
        return [table[order] for order in orders], changes

    def _coefficient_term(
        self, order: Order, n: int, good: Any, inputs: Sequence[Any], tangents: dict[int, Any]
    ) -> Any:
        """The change of output `n` with the coefficients.

        Reverse mode sums over the points here, so bad points are first given a good one's state.
        """
        per_point = self._per_point(inputs)
        donor = jnp.argmax(good.ravel()) if good.size else slice(None)
        inputs = [
            jnp.where(good, x, x.ravel()[donor]) if varies and x.size else x
            for x, varies in zip(inputs, per_point, strict=True)
        ]
        tangents = {i: jnp.where(good.any(), d, jnp.zeros_like(d)) for i, d in tangents.items()}

        def function(*inputs: Any) -> Any:
            return self._formula.partial(*order)(*self._complete(inputs))[n]

        for _ in good.shape:
            function = jax.vmap(function, in_axes=[0 if varies else None for varies in per_point])
        return directional(function, inputs, tangents)


def is_outermost(inputs: Sequence[Any]) -> bool:
    """Whether a `jit` called now on `inputs` is run rather than traced into something else."""
    now = get_opaque_trace_state()
    with jax.core.eval_context():
        return now == get_opaque_trace_state() and not is_traced(inputs)


def _sharded_alike(arrays: Sequence[jax.Array]) -> Sequence[jax.Array]:
    """Where sharding is part of the type, a replicated array takes that of a sharded one."""
    sharded = next((x for x in arrays if any(jax.typeof(x).sharding.spec)), None)
    return arrays if sharded is None else [x + jnp.zeros_like(sharded) for x in arrays]


def _divergence(value: Any, probe: Any) -> Any:
    """Zero, or where the result diverges a number of its sign whose square overflows."""
    huge = jnp.sign(value) * (float(jnp.finfo(value.dtype).max) ** 0.9)
    return jnp.where(jnp.abs(value) > _GROWTH * jnp.abs(probe), huge, 0.0)


def _infinite(value: Any, divergence: Any) -> Any:
    return value if divergence is None else value + divergence * jnp.abs(divergence)


def _term(good: Any, derivative: tuple[Any, Any], tangent: Any) -> Any:
    slope, divergence = derivative
    term = jnp.where(good, slope, jnp.zeros_like(slope)) * tangent
    # Infinity in two finite factors, so that a zero tangent gives 0 rather than NaN.
    return term if divergence is None else term + (tangent * divergence) * jnp.abs(divergence)
