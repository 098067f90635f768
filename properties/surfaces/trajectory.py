"""A chain of neutral links through a row of casts."""

from collections.abc import Mapping

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Real
from ...engine.calling.fields import per_field, with_axes_last
from ..columns.parcels import Model
from .crossings import AT_DEPTH, LINK, Results, Water, link


def neutral_trajectory(model: Model, given: Mapping[str, Real]) -> Results:
    """The casts follow each other along the axis of the argument `order`."""
    casts, back = with_axes_last({n: x for n, x in given.items() if n != "order"}, given["order"])
    if given["order"].shape[-1] > 1 or casts["depth0"].shape[-2] > 1:
        raise ValueError("along must run from cast to cast: not down them, nor along depth")
    starts = AT_DEPTH.on_columns(model, casts)  # in all casts, so that all are checked
    first = Water(*(x[..., :1, :] for x in starts))
    if isinstance(first.depth, np.ndarray):  # One by one, so that no number of casts recompiles.
        chain = [(*first, np.where(np.isnan(first.depth), 0.0, 1.0))]
        for i in range(1, starts[0].shape[-2]):
            cast = {name: x[..., [i % x.shape[-2]], :] for name, x in casts.items()}
            chain.append(link(model, cast, Water(*chain[-1][:3])))
        return tuple(back(np.concatenate(x, -2)) for x in zip(*chain, strict=True))
    casts |= zip(LINK.across, first, strict=False)
    return tuple(map(back, per_field(_chain, model, casts, 1)))


def _chain(model: Model, casts: dict[str, Array]) -> list[Array]:
    first = Water(*(casts.pop(name)[0] for name in LINK.across[:3]))
    count = max(x.shape[0] for x in casts.values())

    def step(last: Results, cast: dict[str, Array]) -> tuple[Results, Results]:
        return (link(model, cast, Water(*last[:3])),) * 2

    rest = {name: jnp.broadcast_to(x, (count, x.shape[1]))[1:] for name, x in casts.items()}
    start = *first, first.is_there.astype(first.depth.dtype)
    return [*map(jnp.append, start, lax.scan(step, start, rest)[1])]
