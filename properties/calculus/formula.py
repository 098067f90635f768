"""A scalar function traced once, whose partial derivatives JAX derives once each.

A formula differentiates into calls to its own partials. Whatever is built on it therefore
stays a small graph, and any derivative of a potential is traced once in a process.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero

from .graph import Graph
from .replay import replay

Order = tuple[int, ...]
"""A partial derivative, as the sorted positions of the inputs it is taken in."""

_CACHE_SIZE = 4096
_precision: ContextVar[np.dtype | None] = ContextVar("precision", default=None)
_cache: OrderedDict[Hashable, "Closure"] = OrderedDict()
_cache_lock = threading.Lock()


def tracing_precision() -> np.dtype | None:
    """The precision of the formula being traced, or None outside one."""
    return _precision.get()


@contextmanager
def only_precision(dtype: np.dtype) -> Iterator[None]:
    """Settings under which float32 meets no float64."""
    with jax.enable_x64(dtype.itemsize == 8), jax.numpy_dtype_promotion("standard"):
        yield


@contextmanager
def tracing(dtype: np.dtype) -> Iterator[None]:
    """Trace in `dtype` alone and on no mesh, so that the result serves any later caller."""
    token = _precision.set(dtype)
    try:
        with (
            only_precision(dtype),
            jax.sharding.use_abstract_mesh(jax.sharding.AbstractMesh((), ())),
        ):
            yield
    finally:
        _precision.reset(token)


def as_scalar(value: Any) -> jax.Array:
    """`value` in the precision of the formula being traced."""
    return jnp.asarray(value, tracing_precision())


def in_precision(parameter: Any) -> Any:
    """Like `as_scalar`, but leaves integers as they are."""
    return as_scalar(parameter) if parameter.dtype.kind == "f" else parameter


def with_rule(function: Callable[..., Any], rule: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, differentiated by `rule` with symbolic zeros, and traced only once."""
    ruled = jax.custom_jvp(jax.jit(function))
    ruled.defjvp(rule, symbolic_zeros=True)
    return jax.jit(ruled)


def is_perturbed(tangent: Any) -> bool:
    return not isinstance(tangent, SymbolicZero) and tangent.dtype != jax.dtypes.float0


def zero_tangent(value: jax.Array) -> Any:
    if value.dtype.kind == "f":
        return jnp.zeros_like(value)
    return np.zeros(value.shape, jax.dtypes.float0)


def directional(
    function: Callable[..., Any], inputs: Sequence[Any], tangents: dict[int, Any]
) -> Any:
    """The forward-mode derivative of `function` along the tangents of some of its inputs."""

    def restricted(moving: dict[int, Any]) -> Any:
        return function(*(moving.get(i, value) for i, value in enumerate(inputs)))

    return jax.jvp(restricted, ({i: inputs[i] for i in tangents},), (tangents,))[1]


class Formula:
    """A function of scalars, and of any arrays of coefficients, to a list of scalars."""

    def __init__(
        self, graph: Graph, types: Sequence[Any], dtype: np.dtype, result_dtype: np.dtype
    ) -> None:
        self.types, self.dtype = tuple(types), dtype
        self.result_dtype, self.result_count = result_dtype, len(graph.outputs)
        self.is_real = result_dtype.kind == "f"  # A test or a code has no derivative.
        self._values = jax.jit(lambda *inputs: replay(graph, inputs))
        self._call = with_rule(self._values, self._rule)
        self._graph, self._root = graph, self
        self._order: Order = ()
        self._partials: dict[Order, Formula] = {(): self}

    def __call__(self, *inputs: Any) -> list[jax.Array]:
        return self._call(*inputs)

    @cached_property
    def has_loop(self) -> bool:
        return "scan" in self._graph.primitives()

    def partial(self, *positions: int) -> "Formula":
        """The derivative with respect to the scalar inputs at `positions`, repeats allowed."""
        root, order = self._root, tuple(sorted(self._order + positions))
        if order not in root._partials:
            lower = root.partial(*order[1:])
            one = np.ones((), self.types[order[0]].dtype)
            derived = trace(
                lambda *inputs: directional(lower._values, inputs, {order[0]: one}),
                self.types,
                self.dtype,
            ).formula
            derived._root, derived._order = root, order
            root._partials[order] = derived
        return root._partials[order]

    def tangents(self, inputs: Sequence[Any], tangents: Sequence[Any]) -> list[Any] | None:
        """The change of each output for changes of the inputs; None if none changes."""
        moving = {i: tangent for i, tangent in enumerate(tangents) if is_perturbed(tangent)}
        arrays = {i: moving.pop(i) for i in list(moving) if self.types[i].shape}
        terms = [directional(self._values, inputs, arrays)] if arrays else []
        for i, tangent in moving.items():
            terms.append(
                [slope * tangent.astype(slope.dtype) for slope in self.partial(i)(*inputs)]
            )
        return [sum(column[1:], column[0]) for column in zip(*terms, strict=True)] or None

    def _rule(self, inputs: Sequence[Any], tangents: Sequence[Any]) -> tuple[Any, Any]:
        values = self(*inputs)
        changes = self.tangents(inputs, tangents) if self.is_real else None
        return values, changes or [zero_tangent(value) for value in values]


@dataclass(frozen=True, eq=False)
class Closure:
    """A formula, with the outer tracers its function closed over as its leading inputs."""

    formula: Formula
    captured: tuple[Any, ...]
    structure: Any

    def __call__(self, *arguments: Any, order: Order = ()) -> Any:
        """The function, or a derivative of it; `order` counts positions in `arguments`."""
        formula = self.formula.partial(*(len(self.captured) + i for i in order))
        return jax.tree.unflatten(self.structure, formula(*self.captured, *arguments))


def type_of(value: Any) -> jax.ShapeDtypeStruct:
    return jax.ShapeDtypeStruct(value.shape, value.dtype)


def trace(function: Callable[..., Any], types: Sequence[Any], dtype: np.dtype) -> Closure:
    """Trace `function` on arguments of the given types."""
    with tracing(dtype):
        traced, results = jax.make_jaxpr(lambda *x: function(*x), return_shape=True)(*types)
    if shape := next((leaf.shape for leaf in jax.tree.leaves(results) if leaf.shape), None):
        raise ValueError(f"a potential must give one number for one state; it gave shape {shape}")
    captured = tuple(c for c in traced.consts if isinstance(c, jax.core.Tracer))
    constants = [None if isinstance(c, jax.core.Tracer) else c for c in traced.consts]
    graph = Graph(traced.jaxpr, constants, keep_rules=True)
    result_dtype = jax.tree.leaves(results)[0].dtype
    formula = Formula(graph, [*map(type_of, captured), *types], dtype, result_dtype)
    return Closure(formula, captured, jax.tree.structure(results))


def remember(key: Hashable, make: Callable[[], Closure]) -> Closure:
    """`make()`, kept under `key` unless it holds tracers that will go out of scope."""
    with _cache_lock:
        if key in _cache:
            _cache.move_to_end(key)
            return _cache[key]
    closure = make()
    if not closure.captured:
        with _cache_lock:
            closure = _cache.setdefault(key, closure)
            if len(_cache) > _CACHE_SIZE:
                _cache.popitem(last=False)
    return closure


def flatten(function: Callable[..., Any], types: Sequence[Any], dtype: np.dtype) -> Graph:
    """`function` as one flat graph, for values only."""
    with tracing(dtype):
        traced = jax.make_jaxpr(lambda *x: function(*x))(*types)
    return Graph(traced.jaxpr, traced.consts, keep_rules=False)
