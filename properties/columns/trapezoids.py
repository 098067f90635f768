"""The trapezoid rule on a fine even grid, at a cost that does not grow with the grid.

Within a layer the integrand is smooth, so its sum over m even points is that over a few Gauss
nodes of the discrete (Gram) polynomials. With n nodes that is exact for m <= n, and for
polynomials of degree below 2 n.
"""

import functools
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

_MOST_TABULATED = 512


class Grid(NamedTuple):
    """For each layer, its bounds and the `size` even points between them."""

    top: Array
    bottom: Array
    first: Array
    step: Array
    size: Array

    @classmethod
    def stepping_from(cls, start: Array, step: float, top: Array, bottom: Array) -> "Grid":
        """One grid through all layers."""
        passed = jnp.floor((top - start) / step) + 1
        count = jnp.maximum(jnp.ceil((bottom - start) / step) - passed, 0)
        return cls(top, bottom, start + step * passed, jnp.full_like(top, step), count)

    @classmethod
    def dividing(cls, longest: float, top: Array, bottom: Array) -> "Grid":
        """Each layer in equal steps."""
        parts = jnp.maximum(jnp.ceil((bottom - top) / longest), 1)
        step = (bottom - top) / parts
        return cls(top, bottom, top + step, step, parts - 1)

    def rule(self, order: int) -> tuple[Array, Array]:
        """Nodes and weights, along a new first axis, that give each layer's trapezoid sum."""
        top, bottom, count = self.top, self.bottom, self.size
        first, step = jnp.where(count > 0, self.first, top), jnp.where(count > 0, self.step, 0)
        last = first + step * (count - 1)
        row = jnp.clip(count, 0, _MOST_TABULATED).astype(np.int32)
        # Beyond the table, the rule tends to Gauss-Legendre as 1/count^2.
        share = (_MOST_TABULATED / jnp.maximum(count, _MOST_TABULATED))[None] ** 2
        # Each half of a layer has its bound, its outermost point and half of the symmetric rule.
        # Choosing among these, unlike joining them, lets XLA compute them where they are used.
        kind = np.arange(order // 2 + 2, dtype=np.int32)[:, None]
        is_lower = np.array([False, True])[:, None, None]

        table = np.pad(np.stack(_gram_rules(order))[:, : order // 2], ((0, 0), (2, 0), (0, 0)))
        table = table.reshape(order + 4, -1).astype(top.dtype)
        found = table[:, -1:] + share * (jnp.asarray(table.T)[row].T - table[:, -1:])
        offsets, weights = jnp.split((step * count)[None] * found, 2)

        def halves(upper: Array, lower: Array) -> Array:
            return jnp.where(is_lower, lower, upper)

        def joined(bound: Array, outermost: Array, inner: Array) -> Array:
            chosen = jnp.where(kind == 0, bound, jnp.where(kind == 1, outermost, inner))
            return chosen.reshape(order + 4, top.size)

        middle, gap = (first + last)[None, None] / 2, halves(first - top, bottom - last)
        nodes = joined(halves(top, bottom), halves(first, last), middle + halves(offsets, -offsets))
        return nodes, joined(gap / 2, (gap - step[None, None]) / 2, weights)


@functools.cache
def _gram_rules(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights over m, for each m and lastly the limit (Golub and Welsch 1969)."""
    m, k = np.array([1, *range(1, _MOST_TABULATED + 1), np.inf])[:, None], np.arange(1, order)
    jacobi = np.zeros((len(m), order, order))
    jacobi[:, k, k - 1] = np.sqrt(k**2 * np.maximum(1 - (k / m) ** 2, 0) / (16 * k**2 - 4))
    nodes, vectors = np.linalg.eigh(jacobi)
    weights = vectors[:, 0].T ** 2
    # For m below the order, several nodes are 0 and share their weight in any way.
    return nodes.T, (weights + weights[::-1]) / 2
