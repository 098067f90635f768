"""Sparse power series in several variables, the form of most potentials and fits."""

import itertools
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike

from .units import MID_PRESSURE

Basis = Callable[[int], Any]
"""The function of one variable that goes with each exponent."""


def published(values: Any) -> np.ndarray:
    """Published numbers as an array that cannot be changed in place."""
    array = np.array(values, np.float64)
    array.flags.writeable = False
    return array


def has_same_numbers(model: eqx.Module, reference: eqx.Module) -> bool:
    """Whether `model` is `reference`, number for number, with nothing traced or refitted."""
    (leaves, structure), (expected, same) = jax.tree.flatten(model), jax.tree.flatten(reference)
    return operator.eq(structure, same) and all(
        isinstance(leaf, np.ndarray) and np.array_equal(leaf, value)
        for leaf, value in zip(leaves, expected, strict=True)
    )


def require_shape(name: str, values: Any, shape: tuple[int, ...]) -> None:
    """JAX would repeat the last coefficient for an index beyond the end."""
    if np.shape(values) != shape:
        raise ValueError(f"{name} must have the shape {shape}; got {np.shape(values)}")


def require_shapes(model: eqx.Module, **published: np.ndarray) -> None:
    """Raise unless these fields of the model have the shapes of the published arrays."""
    for name, array in published.items():
        require_shape(f"{type(model).__name__}.{name}", getattr(model, name), array.shape)


def is_within(x: jax.Array, limits: tuple[float, float]) -> jax.Array:
    """Whether a fit's range holds `x`, ends included."""
    return jnp.clip(x, *limits) == x


def as_part(
    function: Callable[[jax.Array, jax.Array], jax.Array],
) -> Callable[[jax.Array, jax.Array], jax.Array]:
    """Mark a large part of a potential, to be differentiated in its own two variables.

    The derivatives of the whole then share those of the part, by the chain rule.
    """

    def gibbs_part(x: jax.Array, y: jax.Array) -> jax.Array:  # The engine goes by this name.
        return function(x, y)

    return jax.jit(gibbs_part)


def powers(x: Any) -> Basis:
    """x^i."""
    return lambda i: x**i if i else 1.0


def half_powers(s: Any) -> Basis:
    """s^(i/2), with the root only in odd terms so that even ones are smooth at s = 0."""
    root = jnp.sqrt(s)
    return lambda i: powers(s)(i // 2) * (root if i % 2 else 1.0)


def half_powers_of_positive(s: Any) -> Basis:
    """`half_powers` whose odd terms are 0 below s = 0, where a model's advection may undershoot."""
    root = jnp.where(s > 0, jnp.sqrt(jnp.where(s > 0, s, 1.0)), 0.0)
    return lambda i: powers(s)(i // 2) * (root if i % 2 else 1.0)


class Series(eqx.Module):
    """The sum over n of `coefficients[n]` times the basis functions that `exponents[n]` selects."""

    exponents: tuple[tuple[int, ...], ...] = eqx.field(static=True)
    coefficients: Any

    def __check_init__(self) -> None:
        if shape := np.shape(self.coefficients):  # Leading axes may await `vmap`.
            require_shape("coefficients", self.coefficients, (*shape[:-1], len(self.exponents)))

    @classmethod
    def of(cls, table: Mapping[tuple[int, ...], Sequence[float | None]]) -> Self:
        """From `{leading exponents: coefficients by last exponent}`; None marks an absent term."""
        terms = {
            (*leading, last): value
            for leading, row in table.items()
            for last, value in enumerate(row)
            if value is not None
        }
        return cls(tuple(terms), published(list(terms.values())))

    def about(self, *origin: float) -> "Series":
        """The same polynomial in powers of each variable less its `origin`, by the binomial law.

        NumPy coefficients are combined in float64, whatever the precision of the state.
        """
        rows: dict[tuple[int, ...], np.ndarray] = {}
        for n, exponent in enumerate(self.exponents):
            ranges = (range(0 if x else i, i + 1) for i, x in zip(exponent, origin, strict=True))
            for lower in itertools.product(*ranges):
                factors = zip(exponent, lower, origin, strict=True)
                weight = math.prod(math.comb(i, k) * x ** (i - k) for i, k, x in factors)
                rows.setdefault(lower, np.zeros(len(self.exponents)))[n] = weight
        return Series(tuple(rows), (np.array(list(rows.values())) * self.coefficients).sum(axis=1))

    def less(self, exponent: tuple[int, ...], amount: Any) -> "Series":
        """With `amount` taken off one coefficient."""
        chosen = np.array([float(term == exponent) for term in self.exponents])
        return Series(self.exponents, self.coefficients - chosen * amount)

    def combined(self, weight: ArrayLike, other: "Series", other_weight: ArrayLike) -> "Series":
        """A weighted sum of two, term by term, so that what cancels does so before rounding."""
        exponents = tuple(dict.fromkeys(self.exponents + other.exponents))

        def spread(series: Series) -> jax.Array | np.ndarray:
            places = np.array([[float(a == b) for b in series.exponents] for a in exponents])
            return (places * series.coefficients).sum(axis=1)

        return Series(exponents, spread(self) * weight + spread(other) * other_weight)

    def __call__(self, *bases: Basis, nesting: Sequence[int] | None = None) -> Any:
        """The sum, with the variables nested from the outside in as `nesting` lists them.

        With the usual unknown outermost, a solve computes the inner sums only once. Explicit
        powers are used rather than Horner's rule because their derivatives cost no more than
        they do: one multiply-add a term, at any order.
        """
        require_shape("coefficients", self.coefficients, (len(self.exponents),))
        is_jax = isinstance(self.coefficients, jax.Array)
        numbers = jnp.unstack(self.coefficients) if is_jax else self.coefficients

        def total(terms: Sequence[int], axes: Sequence[int]) -> Any:
            if not axes:
                return numbers[terms[0]]

            def exponent(n: int) -> int:
                return self.exponents[n][axes[0]]

            groups = itertools.groupby(sorted(terms, key=exponent, reverse=True), exponent)
            parts = [total(list(group), axes[1:]) * bases[axes[0]](i) for i, group in groups]
            return sum(parts[1:], parts[0])

        return total(range(len(self.exponents)), nesting or range(len(bases)))


class Ratio(eqx.Module):
    """One series over another, each in S^(1/2), T and p."""

    numerator: Series
    denominator: Series

    def __call__(self, S: Any, T: Any, p: Any) -> Any:
        bases = half_powers_of_positive(S), powers(T), powers(p)
        return self.numerator(*bases) / self.denominator(*bases)

    def anomaly(self, S: jax.Array, T: jax.Array, p: jax.Array, rho0: jax.Array) -> jax.Array:
        """The ratio less `rho0`, as (N - rho0 D)/D about mid-depth, to keep float32's digits."""
        bases = half_powers_of_positive(S), powers(T), powers(p - MID_PRESSURE)
        excess, denominator = (
            series.about(0, 0, MID_PRESSURE)(*bases, nesting=(1, 0, 2))
            for series in (self.numerator.combined(1.0, self.denominator, -rho0), self.denominator)
        )
        return excess / denominator


def root_about(salinity: Any, centre: float, offset: float, unit: float) -> tuple[float, Any]:
    """x = sqrt((salinity + offset)/unit) at `centre`, and x less that, with no cancellation."""
    origin = math.sqrt((centre + offset) / unit)
    # The slope of a reciprocal needs no further division, as that of a quotient does.
    return origin, (salinity - centre) / unit * (
        jnp.sqrt((salinity + offset) / unit) + origin
    ) ** -1
