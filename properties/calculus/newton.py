"""The one solver: Newton's method on values, the implicit function theorem for derivatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax
from jax.custom_derivatives import SymbolicZero

from .formula import Closure, Formula, as_scalar, flatten, trace, type_of, with_rule
from .replay import replay
from .values import Real

DEFAULT_STEPS = 12
_MOST_UNROLLED = 4  # Unrolled steps run faster, but copies of an inner loop only compile slower.

_State = tuple[Any, Any, Any, Any]  # the unknown, its bounds and the last step


def solve(
    residual: Callable[[Real], Real],
    guess: Real,
    *,
    scale: Real,
    steps: int = DEFAULT_STEPS,
    halley: bool = False,
    bounds: tuple[Real, Real] | None = None,
    bracket: bool = False,
) -> Real:
    """The root of `residual` near `guess`, or NaN if the last step shows no convergence.

    Derivatives of any order with respect to whatever `residual` closes over are exact. The
    number of steps is fixed, since stopping early would make the points of a sharded array
    wait for each other; with none, `guess` is taken to be the root.

    `scale` is the distance over which the residual bends appreciably; the root is good to
    rounding at that scale. `halley` adds the second derivative, for cubic convergence.
    Iterates stay within `bounds`. With `bracket`, the residual must rise: the bounds close
    in on the root, a step that leaves them bisects, and a falling residual gives NaN.
    """
    closure = _trace_unknown(residual, guess)
    equation = closure.formula
    method = _Method(equation, steps, halley, bracket, bounds is not None)

    def rule(primals: Sequence[Any], tangents: Sequence[Any]) -> tuple[Any, Any]:
        x = root(*primals)  # Calling itself is what makes every higher order right.
        inputs = [*primals[0], x]
        change = equation.tangents(inputs, [*tangents[0], _still(x)])
        if change is None:
            return x, jnp.zeros_like(x)
        return x, change[0] * (-1 / equation.partial(len(inputs) - 1)(*inputs)[0])

    root = with_rule(method.iterate, rule)
    settings = (guess, scale, *(bounds or (-jnp.inf, jnp.inf)))
    return root(closure.captured, *(lax.stop_gradient(as_scalar(value)) for value in settings))


def stationary_value(function: Callable[[Real], Real], point: Real) -> Real:
    """`function(point)`, where `point` comes from `solve` and makes `function` stationary.

    This is how one potential becomes another (a Legendre transform). By the envelope theorem
    the motion of the point drops out of first derivatives, so it is left out instead of being
    computed and multiplied by a rounding error. Higher derivatives do go through the solve.
    """
    closure = _trace_unknown(function, point)
    formula = closure.formula

    def rule(inputs: Sequence[Any], tangents: Sequence[Any]) -> tuple[Any, Any]:
        result = value(*inputs)
        change = formula.tangents(inputs, [*tangents[:-1], _still(inputs[-1])])
        return result, jnp.zeros_like(result) if change is None else change[0]

    value = with_rule(lambda *inputs: formula(*inputs)[0], rule)
    return value(*closure.captured, point)


def _trace_unknown(function: Callable[[Real], Real], like: Real) -> Closure:
    unknown = type_of(as_scalar(like))
    return trace(lambda x: as_scalar(function(x)), [unknown], unknown.dtype)


def _still(value: Any) -> SymbolicZero:
    return SymbolicZero(jax.typeof(value))


@dataclass(frozen=True)
class _Method:
    """The iteration itself, which is never differentiated."""

    equation: Formula
    steps: int
    halley: bool
    bracket: bool
    bounded: bool

    def iterate(self, known: Sequence[Any], guess: Any, scale: Any, low: Any, high: Any) -> Any:
        # A last step of this size leaves an error at rounding level.
        tolerance = scale * float(jnp.finfo(guess.dtype).eps) ** (1 / 3 if self.halley else 1 / 2)
        state = (guess, low, high, jnp.zeros_like(guess))
        if self.steps <= (1 if self.equation.has_loop else _MOST_UNROLLED):
            for _ in range(self.steps):
                state = self._move(state, self._step(*known, state[0]), tolerance)
        else:
            step = flatten(self._step, self.equation.types, self.equation.dtype)

            def advance(state: _State, _: None) -> tuple[_State, None]:
                return self._move(state, replay(step, [*known, state[0]])[0], tolerance), None

            state = lax.scan(advance, state, length=self.steps)[0]
        return jnp.where(jnp.abs(state[-1]) <= tolerance, state[0], jnp.nan)

    def _step(self, *inputs: Any) -> Any:
        """What to take off the unknown. It is one quotient, so that XLA computes it in one pass."""

        def derivative(order: int) -> Any:
            return self.equation.partial(*[len(inputs) - 1] * order)(*inputs)[0]

        value, slope = derivative(0), derivative(1)
        if self.bracket:
            slope = jnp.where(slope > 0, slope, jnp.nan)
        if not self.halley:
            return value / slope
        # Halley's step, kept within a factor of Newton's so that a small one means a root.
        square = slope * slope
        return value * slope / jnp.clip(square - value * derivative(2) / 2, square / 4, 2 * square)

    def _move(self, state: _State, step: Any, tolerance: Any) -> _State:
        x, low, high, _ = state
        moved = x - step
        if self.bracket:
            low, high = jnp.where(step < 0, x, low), jnp.where(step > 0, x, high)
            outside = ((moved < low) | (moved > high)) & (jnp.abs(step) > tolerance)
            moved = jnp.where(outside, (low + high) / 2, moved)
        elif self.bounded:
            moved = jnp.clip(moved, low, high)
        return moved, low, high, step
