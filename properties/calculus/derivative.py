"""The derivative operator: any mixed partial of a scalar function, by JAX's forward mode."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import equinox as eqx
import jax
import numpy as np

from ..constants import PA_PER_DBAR
from .formula import Closure, as_scalar, in_precision, remember, trace, type_of
from .models import Skeleton, split
from .values import Real


def trace_model(
    body: Callable[..., Any],
    skeleton: Skeleton,
    parameters: Sequence[Any],
    count: int,
    dtype: np.dtype,
    options: Hashable = (),
) -> Closure:
    """`body(model, scalars, options)` as a function of its parameters and `count` scalars."""

    def function(*inputs: Any) -> Any:
        return body(skeleton.fill(inputs[: len(parameters)]), inputs[len(parameters) :], options)

    def make() -> Closure:
        types = [
            jax.ShapeDtypeStruct(p.shape, dtype if p.dtype.kind == "f" else p.dtype)
            for p in parameters
        ]
        return trace(function, types + [jax.ShapeDtypeStruct((), dtype)] * count, dtype)

    return remember((body, skeleton, count, dtype, options), make)


def _call(model: Callable[..., Any], scalars: Sequence[Any], _: Hashable) -> Any:
    return as_scalar(model(*scalars))


class Jet:
    """All derivatives of a function at one state, named as the papers name them.

    `g = Jet(potential, S=SA, t=t, p=p)` gives `g.value`, `g.t`, `g.Sp`, `g.ttp` and so on.
    The keywords are single letters in the order of the function's arguments. The letter `p`
    is sea pressure in dbar, and derivatives in it are per Pa. Only what is asked for is
    computed. For use inside a `pointwise` function.
    """

    def __init__(self, function: Callable[..., Real], **state: Real) -> None:
        self._letters = "".join(state)
        scalars = [as_scalar(value) for value in state.values()]
        dtype = scalars[0].dtype
        if not isinstance(function, eqx.Module):
            # A closure is new on every call, so there is nothing to remember it by.
            self._closure = trace(
                lambda *x: _call(function, x, ()), [*map(type_of, scalars)], dtype
            )
            self._inputs = scalars
        else:
            skeleton, parameters = split(function)
            self._closure = trace_model(_call, skeleton, parameters, len(scalars), dtype)
            self._inputs = [*map(in_precision, parameters), *scalars]

    @property
    def value(self) -> Real:
        return self._closure(*self._inputs)

    def __getitem__(self, letters: str) -> Real:
        """The derivative in each of `letters`: `g["tp"]` is `g.tp`."""
        first = len(self._inputs) - len(self._letters)
        order = tuple(first + self._letters.index(letter) for letter in letters)
        return self._closure(*self._inputs, order=order) * PA_PER_DBAR ** -letters.count("p")

    def __getattr__(self, letters: str) -> Real:
        if letters.startswith("_") or not set(letters) <= set(self._letters):
            raise AttributeError(letters)
        return self[letters]

    def each(self, names: str) -> tuple[Real, ...]:
        """Several derivatives: `g.each("SS St tt")`."""
        return tuple(self[letters] for letters in names.split())

    def of_order(self, order: Sequence[int]) -> Real:
        """The derivative with `order[i]` differentiations in the i-th variable."""
        if len(order) != len(self._letters) or any(
            not isinstance(n, int | np.integer) or n < 0 for n in order
        ):
            raise ValueError(
                f"order must be {len(self._letters)} whole numbers, none negative; got {order}"
            )
        return self["".join(letter * n for letter, n in zip(self._letters, order, strict=True))]
