"""Omega surfaces (Stanley, McDougall and Barker 2021, JAMES 13, e2020MS002436).

The error of neutrality across a face is e = rho_S dS + rho_T dT. Moving each column's point to
water denser by phi adds about the difference of phi to it, so the least sum of squares comes from
a Poisson equation in phi. Each sweep solves that and moves the points, until e has no divergence.
Derivatives are those of that last condition, by the implicit function theorem.
"""

from collections.abc import Mapping
from typing import NamedTuple

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Jet, Real, Result
from ...engine.calling import pointwise
from ...engine.calling.arguments import is_traced
from ...engine.calling.fields import per_field, with_axes_last
from ..columns.parcels import Model, Parcels
from .crossings import AT_DEPTH, Water, link
from .laplacian import Laplacian, beyond, outflow
from .sphere import faces, locate

_MOST_SWEEPS, _SWEEPS_THAT_GROW = 100, 6  # Later, columns at the rim would come and go for ever.
_LINKS_AT_ONCE = 512
_PLACE = ("lon", "lat", "pin_lon", "pin_lat")


def omega_surface(model: Model, given: Mapping[str, Real]) -> tuple[Result, ...]:
    given, back = with_axes_last(given, given["lon"], given["lat"], gather_all=True)
    start = AT_DEPTH.on_columns(model, {n: x for n, x in given.items() if n not in _PLACE})[0]
    if not is_traced(place := [given[name] for name in _PLACE]):
        (i, j), rules = locate(*(np.asarray(x, float).ravel() for x in place))
        rule = "the pin must lie between two good samples: not on land, nor below the floor"
        rules[rule] = is_traced([start]) or not np.isnan(np.asarray(start)[..., i, j, :]).any()
        if broken := [rule for rule, is_kept in rules.items() if not is_kept]:
            raise ValueError(broken[0])
    return tuple(map(back, per_field(_on_map, model, given, 2)))


class _Neutrality(Parcels):
    @pointwise("neutrality_error [kg m-3]")
    def error(self, depth1: Real, SA1: Real, T1: Real, depth2: Real, SA2: Real, T2: Real) -> Result:
        z, S, T = Water(depth1, SA1, T1).toward(Water(depth2, SA2, T2), 0.5)
        rho = Jet(self.model.density_anomaly, S=S, T=T, z=z)
        return rho.S * (SA2 - SA1) + rho.T * (T2 - T1)

    def across_faces(self, surface: Water, basin: Laplacian) -> Array:
        return jnp.where(basin.weights > 0, self.error(*surface, *map(beyond, surface)), 0)


class _Sweep(NamedTuple):
    surface: Water
    phi: Array
    relaxation: Array
    number: Array


def _settled(model: Model, casts: dict[str, Array], pinned: Water, whole: Laplacian) -> Water:
    """The surface, NaN where it does not reach. It starts as links from the pin to all columns."""
    tolerance = max(1e-11, 2500 * float(jnp.finfo(whole.tie.dtype).eps))  # kg/m^3

    def sweep(last: _Sweep) -> _Sweep:
        bottles = Water(*(x[..., None] for x in last.surface))
        moved = link(model, casts, bottles, last.relaxation * last.phi[..., None])
        surface = pinned.where(whole.tie > 0, Water(*(x[..., 0] for x in moved[:3])))
        surface = surface.where(whole.joined_to_tie(surface.is_there))
        surface = _grown(model, casts, whole, surface, last.number < _SWEEPS_THAT_GROW)
        basin = whole.within(surface.is_there)
        errors = _Neutrality(model).across_faces(surface, basin)
        phi = basin.solve_roughly(outflow(basin.weights * errors))
        phi = jnp.where(surface.is_there, phi - (phi * basin.tie).sum(), 0)
        # Weakly stratified columns overshoot by turns, which Aitken's relaxation damps.
        change = last.phi - phi
        aitken = last.relaxation * (last.phi * change).sum() / (change**2).sum()
        is_slow = (last.number > _SWEEPS_THAT_GROW) & (aitken > 0)
        relaxation = jnp.where(is_slow, jnp.clip(aitken, 0.1, 1.5), 1)
        return _Sweep(surface, phi, relaxation, last.number + 1)

    def goes_on(last: _Sweep) -> Array:
        return (last.number == 0) | (abs(last.phi).max() > tolerance) & (last.number < _MOST_SWEEPS)

    everywhere = Water(*(jnp.broadcast_to(x, whole.tie.shape) for x in pinned))
    first = _Sweep(everywhere, 0 * whole.tie, whole.tie.sum(), jnp.int32(0))
    last = lax.while_loop(goes_on, sweep, first)
    return last.surface.where(jnp.abs(last.phi).max() <= tolerance)


def _grown(
    model: Model, casts: dict[str, Array], whole: Laplacian, surface: Water, may_grow: Array
) -> Water:
    """By a link from the mean water of a dry column's neighbours, whenever it gains one."""
    shape = whole.tie.shape

    def neighbours(surface: Water) -> Array:
        count = whole.around(surface.is_there.astype(np.int8))
        return jnp.where(may_grow & ~surface.is_there, count, 0)

    def grow(state: tuple[Water, Array]) -> tuple[Water, Array]:
        (surface, tried), count = state, neighbours(state[0])
        at = jnp.nonzero(count > tried, size=_LINKS_AT_ONCE, fill_value=shape)
        sums = (whole.around(jnp.nan_to_num(x))[at] for x in surface)
        bottles = Water(*((x / count[at].astype(x.dtype))[:, None] for x in sums))
        chosen = {name: jnp.broadcast_to(x, (*shape, x.shape[2]))[at] for name, x in casts.items()}
        pairs = zip(surface, link(model, chosen, bottles), strict=False)
        return Water(*(x.at[at].set(y[:, 0]) for x, y in pairs)), tried.at[at].set(count[at])

    first = surface, 0 * neighbours(surface)
    return lax.while_loop(lambda x: (neighbours(x[0]) > x[1]).any(), grow, first)[0]


def _on_map(model: Model, casts: dict[str, Array]) -> list[Array]:
    lon, lat, *pin = (casts.pop(name).ravel() for name in _PLACE)
    ((i, j), rules), (weights, areas) = locate(lon, lat, *pin), faces(lon, lat)
    depth0 = jnp.broadcast_to(casts.pop("depth0")[..., 0], weights.shape[1:])[i, j]

    def water(depth: Array) -> Water:
        found = AT_DEPTH.on_columns(model, casts | {"depth0": depth[..., None]})
        return Water(*(x[..., 0] for x in found))

    level = water(depth0)
    whole = Laplacian(weights, jnp.zeros_like(level.depth).at[i, j].set(1))
    pinned = Water(*(x[i, j] for x in level)).where(jnp.stack([*rules.values()]).all())
    arrays, others = eqx.partition((model, casts, pinned, whole), lambda x: is_traced([x]))
    settled = _settled(*eqx.combine(lax.stop_gradient(arrays), others))
    basin, neutrality = whole.within(settled.is_there), _Neutrality(model)
    # With the unknowns in units of density, the Jacobian is nearly the Laplacian.
    along_column = [settled.depth], [jnp.ones_like(whole.tie)]
    _, slope = jax.jvp(lambda z: neutrality.error(*settled, *water(z)), *along_column)
    slope = lax.stop_gradient(jnp.where(jnp.abs(slope) > 0, slope, 1))

    def imbalance(phi: Array) -> Array:
        depth = settled.depth + phi / slope
        errors = neutrality.across_faces(water(depth), basin)
        return jnp.where(whole.tie > 0, (depth - depth0) * slope, 0) - outflow(weights * errors)

    phi = lax.custom_root(imbalance, 0 * whole.tie, lambda _, root: root, basin.solve_like)
    surface = water(settled.depth + phi / slope)
    squares = (weights * neutrality.across_faces(surface, basin) ** 2).sum()
    area = jnp.where(squares > 0, jnp.where(basin.weights > 0, areas, 0).sum(), 1)
    rms = jnp.where(squares > 0, (jnp.where(squares > 0, squares, 1) / area) ** 0.5, 0)
    return [*surface, jnp.full_like(phi, jnp.where(settled.is_there.any(), rms, jnp.nan))]
