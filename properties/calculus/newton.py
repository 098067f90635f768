"""The one solver: Newton's method on values, the implicit function theorem for derivatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import jax.numpy as jnp
from jax import lax

from . import context, internals
from .context import as_scalar
from .derivative import partials
from .formula import Closure, Formula, trace
from .graph import Builder, Callee, Graph, Node
from .internals import Type, type_of
from .loops import repeat
from .memory import memory
from .tracing import emit
from .values import Real

DEFAULT_STEPS = 12
_MOST_UNROLLED = 4  # Unrolled steps run faster, but many or large ones are slow to compile.
_MOST_UNROLLED_OPERATIONS = 700

_Residual = Callable[[Any, int], Any]  # the derivative of some order at a value of the unknown


def solve(
    residual: Callable[[Real], Real],
    guess: Real,
    *,
    scale: Real,
    steps: int = DEFAULT_STEPS,
    halley: bool = False,
    bounds: tuple[Real, Real] | None = None,
    bracket: bool = False,
    retry: bool = False,
) -> Real:
    """The root of `residual` near `guess`, or NaN if `steps` Newton steps show no convergence.

    Derivatives of any order with respect to whatever `residual` closes over are exact. With no
    steps, `guess` is taken to be the root.

    `scale` is the distance over which the residual bends appreciably; the root is good to
    rounding at that scale. `halley` adds the second derivative, for cubic convergence.
    Iterates stay within `bounds`. With `bracket`, the residual must rise: the bounds close
    in on the root, a step that leaves them bisects, and a falling residual gives NaN. With
    `retry`, points that a few `steps` do not settle start again, for up to twelve.
    """
    method = _Method(steps, halley, bracket, bounds is not None, retry)
    settings = [as_scalar(x) for x in (guess, scale, *(bounds or (-jnp.inf, jnp.inf)))]
    if not context.is_graph():
        return _solve_plainly(residual, method.patient() if retry else method, settings)
    closure = _trace_unknown(residual, settings[0])
    return internals.mark_call(Root(closure.formula, method), [*closure.captured, *settings])[0]


def stationary_value(function: Callable[[Real], Real], point: Real) -> Real:
    """`function(point)`, where `point` comes from `solve` and makes `function` stationary.

    This is how one potential becomes another (a Legendre transform). By the envelope theorem
    the motion of the point drops out of first derivatives, so it is left out instead of being
    computed and multiplied by a rounding error. Higher derivatives do go through the solve.
    """
    point = as_scalar(point)
    if not context.is_graph():
        return as_scalar(function(point))
    closure = _trace_unknown(function, point)
    return internals.mark_call(_Stationary(closure.formula), [*closure.captured, point])[0]


def _trace_unknown(function: Callable[[Real], Real], like: Any) -> Closure:
    return trace(lambda x: as_scalar(function(x)), [type_of(like)], like.dtype)


def _solve_plainly(residual: Callable[[Real], Real], method: "_Method", settings: list[Any]) -> Any:
    tracing = context.now()
    axes = tracing.varying if tracing else internals.varying_axes(settings)
    guess, *limits = (internals.vary(lax.stop_gradient(x), axes) for x in settings)

    def find(function: Callable[[Any], Any], guess: Any) -> Any:
        def at(x: Any, order: int) -> Any:
            return partials(function, [x])(order=(0,) * order)

        return method.iterate(at, guess, *limits, unrolled=False)

    def divide(linear: Callable[[Any], Any], change: Any) -> Any:
        return change / partials(linear, [jnp.ones_like(guess)])(order=(0,))

    return lax.custom_root(lambda x: as_scalar(residual(x)), guess, find, divide)


@dataclass(frozen=True)
class _Stationary:
    formula: Formula

    @property
    def results(self) -> Sequence[Type]:
        return self.formula.results

    @property
    def body(self) -> Graph:
        return self.formula.body

    def tangents(
        self, builder: Builder, operands: list[Node], results: list[Node], changes: list[Any]
    ) -> list[Node | None]:
        return self.formula.tangents(builder, operands, results, [*changes[:-1], None])


@dataclass(frozen=True)
class Root:
    """A callee of what the equation captured, then the guess, the scale and the two bounds."""

    equation: Formula
    method: "_Method"

    @property
    def results(self) -> Sequence[Type]:
        return self.equation.results

    @property
    def body(self) -> Graph:
        types = [*self.equation.types[:-1], *self.equation.types[-1:] * 4]
        return memory.by_value(self, lambda: trace(self._find, types, types[-1].dtype).formula.body)

    def tangents(
        self, builder: Builder, operands: list[Node], results: list[Node], changes: list[Any]
    ) -> list[Node | None]:
        # The root itself is an operand of its slope, which makes every higher order right.
        state = [*operands[:-4], *results]
        change = self.equation.tangents(builder, state, None, [*changes[:-4], None])[0]
        if change is None:
            return [None]
        slope = builder.call(self.equation.partial(len(state) - 1), state)[0]
        inverse = builder.arithmetic("div", builder.number(-1, slope), slope)
        return [builder.arithmetic("mul", change, inverse)]

    def _find(self, *inputs: Any) -> Any:
        known, settings, method = inputs[:-4], inputs[-4:], self.method

        def at(x: Any, order: int) -> Any:
            return self.equation.partial(*[len(known)] * order)(*known, x)[0]

        method = method.patient() if method.retry else method
        return method.iterate(at, *settings, unrolled=method.steps <= 1 or self._unrolls(method))

    def _unrolls(self, method: "_Method") -> bool:
        if method.steps > _MOST_UNROLLED:
            return False
        graph = self.equation.flat
        work = graph.reached_from(graph.inputs[-1:])
        return len(work) <= _MOST_UNROLLED_OPERATIONS and all(n.kind != "call" for n in graph.nodes)

    def hasty(self) -> "Root":
        """With only the steps that a good guess needs."""
        return Root(self.equation, replace(self.method, retry=False))


def hasty_graph(formula: Formula) -> Graph | None:
    """`formula.flat` with no solve retried, and NaN in every result where one would have been.

    None if that is no quicker, or a result could not be NaN.
    """
    builder = _Hasty()
    outputs = builder.inline(formula.body, [*map(builder.input, formula.types)])
    doubt = builder.total(builder.roots)
    if doubt is None or any(x.type != doubt.type for x in outputs):
        return None
    graph = builder.finish([emit(builder, _unless_nan, doubt, x) for x in outputs])
    return None if any(node.kind == "call" for node in graph.nodes) else graph


def _unless_nan(doubt: Any, value: Any) -> Any:
    return jnp.where(doubt == doubt, value, jnp.nan)


class _Hasty(Builder):
    def __init__(self) -> None:
        super().__init__(lambda _: True)
        self.roots: dict[Node, None] = {}

    def call(self, callee: Callee, operands: Sequence[Node]) -> list[Node]:
        if not (isinstance(callee, Root) and callee.method.retry):
            return super().call(callee, operands)
        results = super().call(callee.hasty(), operands)
        self.roots[results[0]] = None
        return results


@dataclass(frozen=True)
class _Method:
    """The iteration itself, which is never differentiated."""

    steps: int
    halley: bool
    bracket: bool
    bounded: bool
    retry: bool

    def patient(self) -> "_Method":
        """For a guess that may be poor."""
        steps = max(self.steps, DEFAULT_STEPS)
        return replace(self, steps=steps, halley=self.halley and self.bracket, retry=False)

    def iterate(
        self, residual: _Residual, guess: Any, scale: Any, low: Any, high: Any, *, unrolled: bool
    ) -> Any:
        if not self.steps:
            return guess
        # A last step of this size leaves an error at rounding level.
        tolerance = scale * float(jnp.finfo(guess.dtype).eps) ** (1 / 3 if self.halley else 1 / 2)

        def advance(x: Any, _: Any, *bracket: Any) -> list[Any]:
            step = self._step(residual, x)
            moved = x - step
            if not self.bracket:
                return [jnp.clip(moved, low, high) if self.bounded else moved, step]
            below, above = jnp.where(step < 0, x, bracket[0]), jnp.where(step > 0, x, bracket[1])
            outside = ((moved < below) | (moved > above)) & (jnp.abs(step) > tolerance)
            return [jnp.where(outside, (below + above) / 2, moved), step, below, above]

        def unfinished(_: Any, step: Any, *__: Any) -> Any:
            return (jnp.abs(step) > tolerance) | (step == jnp.inf)

        state = [guess, jnp.inf, *((low, high) if self.bracket else ())]
        for _ in range(self.steps if unrolled else 0):
            state = advance(*state)
        if not unrolled:
            state = repeat(advance, state, self.steps, unfinished)
        return jnp.where(jnp.abs(state[1]) <= tolerance, state[0], jnp.nan)

    def _step(self, residual: _Residual, x: Any) -> Any:
        """What to take off the unknown. It is one quotient, so that XLA computes it in one pass."""
        value, slope = residual(x, 0), residual(x, 1)
        if self.bracket:
            slope = jnp.where(slope > 0, slope, jnp.nan)
        if not self.halley:
            return value / slope
        # Halley's step, kept within a factor of Newton's so that a small one means a root.
        square = slope * slope
        return value * slope / jnp.clip(square - value * residual(x, 2) / 2, square / 4, 2 * square)
