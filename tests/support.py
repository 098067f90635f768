"""What several test modules share."""

import csv
import re
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

import jax
import numpy as np
import pytest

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


def assert_is_a_unit(units):
    """A number, or powers of the symbols that results are in, as UDUNITS writes them."""
    symbols = set(re.findall("[A-Za-z]+", units.replace("1e-3", "")))
    known = "kg g m s K degC Pa dbar J mol umol nmol L atm mS cm degree".split()
    assert units and symbols <= set(known), units


def ocean(size=1000, seed=0):
    """Random SA, t and p over the ocean's range."""
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 42, size), rng.uniform(-2, 40, size), rng.uniform(0, 10000, size)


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


@contextmanager
def next_checkpoint():
    """With the `jax.checkpoint` that is to replace today's."""
    if (before := jax.config.values.get("jax_remat3")) is None:
        pytest.skip("this JAX has only one checkpoint")
    jax.config.update("jax_remat3", True)
    try:
        yield
    finally:
        jax.config.update("jax_remat3", before)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def mostly_for_release(cases, slow):
    """Parameters of which `make test-all` takes only the `slow` ones, and `make test` none."""
    tiers = (pytest.mark.slow if x in slow else pytest.mark.release for x in cases)
    values = (x if isinstance(x, tuple) else [x] for x in cases)
    return [pytest.param(*x, marks=tier) for x, tier in zip(values, tiers, strict=True)]


def mostly_slow(cases, quick):
    """Parameters of which `make test` takes only the `quick` ones."""
    return [x if x in quick else slow(x) for x in cases]
