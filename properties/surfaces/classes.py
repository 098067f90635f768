"""What a column holds, shared among classes of potential density."""

from functools import reduce

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Real, Result
from ...engine.calling.arguments import array_module, as_jax_operand, is_traced
from ...engine.calling.fields import on_dimension
from ...engine.calling.units import in_right_units
from ..columns.cells import Cells
from ..columns.parcels import Model
from .crossings import ROUNDING, Scales, on_samples


def density_classes(
    model: Model, cells: Cells, S: Array, T: Array, p: Array, amount: Array, bounds: Array
) -> tuple[Array, ...]:
    """`bounds` has the denser edge of each class, which for the last is inf."""
    S, T = cells.tracers(S, T)
    sigma = Scales(model, is_link=False).excess(0, S, T, 0, 0, p, 1000 - model.rho0)
    is_good = cells.wet & jnp.isfinite(sigma + amount + cells.thickness)
    is_spoilt = (cells.wet & ~is_good).any() | (bounds[1:] <= bounds[:-1]).any()
    sigma, amount = jnp.where(is_good, sigma, 0), jnp.where(is_good, amount, 0)
    distance, upper, lower = cells.across_interfaces(lambda *x: x, [sigma], [sigma])
    is_inner, mean = distance > 0, (upper + lower) / 2
    top = jnp.where(jnp.pad(is_inner, (1, 0)), jnp.pad(mean, (1, 0)), sigma)
    foot = jnp.where(jnp.pad(is_inner, (0, 1)), jnp.pad(mean, (0, 1)), sigma)
    # A uniform cell lies just to the dense side of its density, and so of an edge there.
    is_uniform = jnp.abs(foot - top) < ROUNDING
    lightest = jnp.where(is_uniform, sigma + ROUNDING, jnp.where(top < foot, top, foot))
    per_sigma = 1 / jnp.where(is_uniform, ROUNDING**2, jnp.abs(foot - top))

    @jax.checkpoint  # or reverse mode would keep an array of cells by classes
    def lighter(amounts: Array, starts: Array, rates: Array) -> Array:
        shares = ((edges - start) * rate for start, rate in zip(starts, rates, strict=True))
        parts = (jnp.where(x <= 0, 0, jnp.where(x >= 1, 1, x)) for x in shares)
        return reduce(jnp.add, map(jnp.multiply, amounts, parts))

    # Eight cells at a time, and two turns at least, since XLA would do a lone one twice over.
    rows = [jnp.pad(x, (0, -x.size % 16)).reshape(-1, 8) for x in (amount, lightest, per_sigma)]
    edges, nothing = jnp.nan_to_num(bounds, posinf=1e4), jnp.zeros_like(amount, shape=bounds.shape)
    totals, _ = lax.scan(lambda total, x: (total + lighter(*x), None), nothing, rows)
    return cells.voided(jnp.where(is_spoilt, jnp.nan, jnp.diff(totals, prepend=0)))


CLASSES = on_samples(density_classes, levels="targets", across=("reference_pressure",))


def upper_bounds(edges: Real, is_labelled: bool) -> Result:
    """The edges, and inf; on the dimension `density_class` if the water is labelled."""
    edges = as_jax_operand(in_right_units({"edges": edges}, {"edges": "kg/m^3"}, {})[0], "edges")
    if edges.ndim != 1:
        raise ValueError(f"edges must be one vector for all columns; got the shape {edges.shape}")
    known = edges if is_traced([edges]) else np.asarray(edges)
    is_sigma = (abs(known) < np.inf).all() & (known[:1] < 900).all()  # and not 1027, say
    if not is_traced([known]) and not (is_sigma and all(np.diff(known) > 0)):
        raise ValueError(f"edges must increase, and be finite densities less 1000; got {edges}")
    xp = array_module([edges := edges + 0.0])
    inf = xp.full_like(edges, np.inf, shape=1)  # Unsound edges all become it, which gives NaN.
    bounds = xp.append(xp.where(is_sigma, edges, inf), inf)
    if not is_labelled or xp is not np:
        return bounds
    return on_dimension("density_class", bounds, sigma_from=np.r_[-np.inf, edges], sigma_to=bounds)
