"""What several test modules share."""

import csv
import re
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import jax
import numpy as np

from gibbs.properties.calculus.graph import flattened
from gibbs.properties.calculus.internals import is_tracer, type_of
from gibbs.properties.calculus.replay import replay
from gibbs.properties.calculus.tracing import from_jaxpr

ROOT = Path(__file__).parent.parent


def published(name):
    """The columns of a published table, as arrays."""
    lines = (ROOT / "tests" / "published" / f"{name}.csv").read_text().splitlines()[1:]
    header, *rows = csv.reader(lines)
    return dict(zip(header, np.array(rows, float).T, strict=True))


def assert_printed(ours, printed, digits=None, decimals=None, noise=0.0):
    """Within half a unit of the last printed digit, plus float64's own `noise` where stated."""
    for value, expected in np.broadcast(ours, printed):
        place = -decimals if digits is None else Decimal(float(expected)).adjusted() - digits + 1
        half = 0.5 * 10.0**place if expected or digits is None else 0.0
        assert abs(value - expected) <= half + noise, f"{value!r} is not {expected!r}"


def ocean(size=1000, seed=0):
    """Random SA, t and p over the ocean's range."""
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 42, size), rng.uniform(-2, 40, size), rng.uniform(0, 10000, size)


def _by_numpy(name, ufunc):
    traced = getattr(jax.lax, name)
    return lambda *x: traced(*x) if any(map(is_tracer, x)) else ufunc(*x)


# One operation at a time, NumPy is far quicker than JAX.
_UFUNCS = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide}
_LAX_BY_NUMPY = SimpleNamespace(
    **{name: getattr(jax.lax, name) for name in ("neg", "cond", "scan", "while_loop")},
    **{name: _by_numpy(name, ufunc) for name, ufunc in _UFUNCS.items()},
)


def quickly(function):
    """`function`, traced but not compiled: at a few points, compiling would take longest."""

    def run(*arguments):
        leaves, structure = jax.tree.flatten(arguments)
        results = []

        def flat(*leaves):
            results.append(function(*structure.unflatten(leaves)))
            return results[0]

        inputs = [*map(jax.numpy.asarray, leaves)]
        graph = from_jaxpr(jax.make_jaxpr(flat)(*inputs), [*map(type_of, inputs)], False)[0]
        with mock.patch(f"{replay.__module__}.lax", _LAX_BY_NUMPY), np.errstate(all="ignore"):
            values = replay(flattened(graph), inputs)
        return jax.tree.structure(results[0]).unflatten(values)

    return run


def assert_gradient(function, arrays):
    """The gradient of a function of a dict of arrays agrees with a difference quotient."""
    rng = np.random.default_rng(0)
    direction = {key: 1e-6 * np.ptp(x) * rng.uniform(0.5, 1, x.size) for key, x in arrays.items()}
    above, below = (
        jax.tree.leaves(function({key: x + side * direction[key] for key, x in arrays.items()}))
        for side in (1, -1)
    )
    changes = [a - b for a, b in zip(above, below, strict=True)]
    weights = [np.isfinite(d) / np.nanmax(abs(d), initial=1e-300) for d in changes]

    def total(arrays):
        results = jax.tree.leaves(function(arrays))
        return sum(jax.numpy.nansum(w * y) for w, y in zip(weights, results, strict=True))

    gradient = quickly(jax.grad(total))(arrays)
    ours = sum(2 * np.asarray(gradient[key]) * direction[key] for key in arrays)
    expected = sum(np.nan_to_num(w * d) for w, d in zip(weights, changes, strict=True))
    assert np.count_nonzero(weights[0]) >= 5
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-4, equal_nan=False)


def assert_lowers(function, *arguments):
    """In float32, for cuda and tpu, with no host callback, float64 or complex number."""
    types = jax.tree.map(lambda x: jax.ShapeDtypeStruct(np.shape(x), np.float32), arguments)
    exported = jax.export.export(jax.jit(function), platforms=["cuda", "tpu"])(*types)
    assert not re.search(r"f64>|complex<|custom_call", exported.mlir_module())


def plainly(function):
    """`function` with a loop that changes nothing, which sends it down the plain path."""

    def looping(first, *others):
        return function(jax.lax.fori_loop(0, 2, lambda _, x: -x, first), *others)

    return looping
