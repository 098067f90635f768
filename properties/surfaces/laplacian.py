"""The weighted Laplacian of a map whose axes wrap around, and solves with it."""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.scipy.sparse.linalg import bicgstab, cg

_BOOST = 1.4  # of each coarser level, since blocks of one value are too stiff
_MOST_ITERATIONS = 5000

Linear = Callable[[Array], Array]


def beyond(x: Array) -> Array:
    """The value across each cell's two faces: those towards the next index on either axis."""
    return jnp.stack([jnp.roll(x, -1, 0), jnp.roll(x, -1, 1)])


def _behind(faces: Array | tuple[Array, Array]) -> Array:
    return jnp.roll(faces[0], 1, 0) + jnp.roll(faces[1], 1, 1)


def outflow(flux: Array) -> Array:
    return flux[0] + flux[1] - _behind(flux)


class Laplacian(NamedTuple):
    weights: Array  # of each cell's two faces; 0 where they are shut
    tie: Array  # how strongly each cell is held to zero

    def __call__(self, x: Array) -> Array:
        east, north = (self.weights[i] * (x - jnp.roll(x, -1, i)) for i in (0, 1))
        return self.tie * x + east + north - _behind((east, north))

    def within(self, cells: Array) -> "Laplacian":
        return Laplacian(jnp.where(cells & beyond(cells), self.weights, 0), self.tie)

    def around(self, x: Array) -> Array:
        """The sum over each cell's neighbours."""
        ahead, own = (jnp.where(self.weights > 0, y, 0) for y in (beyond(x), x))
        return ahead[0] + ahead[1] + _behind(own)

    def joined_to_tie(self, cells: Array) -> Array:
        def spread(state: tuple[Array, Array]) -> tuple[Array, Array]:
            return state[1], cells & (state[1] | (self.around(state[1].astype(np.int8)) > 0))

        first = jnp.zeros_like(cells), cells & (self.tie > 0)
        return lax.while_loop(lambda x: (x[0] != x[1]).any(), spread, first)[1]

    def solve_roughly(self, right: Array) -> Array:
        return cg(self, right, M=self._multigrid(), tol=1e-3, maxiter=_MOST_ITERATIONS)[0]

    def solve_like(self, matrix: Linear, right: Array) -> Array:
        """For a matrix that is near this one, but need not be symmetric: a solution, or NaN."""
        eps, M = float(jnp.finfo(right.dtype).eps), self._multigrid()

        def solve(matrix: Linear, right: Array) -> Array:
            size = jnp.abs(right).max()
            right /= jnp.where(size > 0, size, 1)
            x = bicgstab(matrix, right, M=M, tol=eps ** (2 / 3), maxiter=_MOST_ITERATIONS)[0]
            is_solved = jnp.abs(matrix(x) - right).max() <= eps**0.5 * jnp.abs(x).max()
            return jnp.where(is_solved, x * size, jnp.nan)

        return lax.custom_linear_solve(matrix, right, solve, solve)

    def _multigrid(self) -> Linear:
        """Jacobi's step on the cells, added to those on ever larger blocks of two by two."""
        diagonal = self.tie + self.weights[0] + self.weights[1] + _behind(self.weights)
        step = jnp.where(diagonal > 0, 1 / diagonal, 0)
        if max(self.tie.shape) <= 2:
            return lambda x: step * x
        blocks = np.indices(self.tie.shape) // 2
        is_outer = np.array([x != np.roll(x, -1, axis) for axis, x in enumerate(blocks)])
        coarse = Laplacian(*map(_summed, (jnp.where(is_outer, self.weights, 0), self.tie)))
        M, inside = coarse._multigrid(), np.s_[: self.tie.shape[0], : self.tie.shape[1]]
        return lambda x: step * x + _BOOST * M(_summed(x)).repeat(2, 0).repeat(2, 1)[inside]


def _summed(x: Array) -> Array:
    x = jnp.pad(x, [(0, 0)] * (x.ndim - 2) + [(0, size % 2) for size in x.shape[-2:]])
    return x[..., ::2, ::2] + x[..., 1::2, ::2] + x[..., ::2, 1::2] + x[..., 1::2, 1::2]
