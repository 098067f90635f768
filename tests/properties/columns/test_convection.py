"""Convective adjustment."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import isotonic_regression

from gibbs import ocean

from . import by_gsw

model = ocean.Boussinesq(ocean.teos10)


def columns(count=200, size=12):
    rng = np.random.default_rng(0)
    noise = rng.normal(0, 1, (2, count, size)) * rng.uniform(0, 1, (count, 1)) ** 3
    S = np.linspace(34.5, 34.8, size) + 0.3 * noise[0]
    return S, np.linspace(4, 0, size) + 2 * noise[1], rng.uniform(1, 600, (count, size))


def test_random_columns_with_vanished_layers():
    S, T, h = columns()
    h *= np.where(np.random.default_rng(1).uniform(size=h.shape) < 0.2, 1e-12, 1)
    found, wet = np.array(model.convective_adjustment(S, T, h)), h > 1e-6
    wanted = np.array([S, T])
    for i, k in enumerate(wet):
        wanted[:, i, k] = by_gsw.adjusted(S[i, k], T[i, k], *by_gsw.of_layers(h[i, k]))
    is_kept = wanted == [S, T]
    assert 0.2 < is_kept[:, wet].mean() < 0.8
    assert_array_equal(found[is_kept], wanted[is_kept])
    assert_allclose(found, wanted, rtol=0, atol=1e-13)
    assert_allclose((found * h).sum(-1), (np.array([S, T]) * h).sum(-1), rtol=0, atol=1e-9)
    assert (model.buoyancy_frequency_squared(*found, h) >= 0).all()
    assert_array_equal(model.convective_adjustment(*found, h), found)


@pytest.mark.parametrize("size", [1, 2, 60])
def test_a_linear_equation_makes_it_an_isotonic_regression(size):
    (_, T, h), linear = columns(4, size), ocean.Boussinesq(ocean.linear())
    # Upside down, and with one cell that has to mix with all those above it.
    T[0], T[1, -1] = np.arange(size), 1e4
    found = linear.convective_adjustment(35.0, T, h)
    assert_array_equal(found.S, 35)
    for ours, column, weights in zip(found.T, T, h, strict=True):
        wanted = isotonic_regression(column, weights=weights, increasing=False).x
        assert_allclose(ours, wanted, rtol=0, atol=1e-12)


def test_a_lone_level_at_the_surface_and_its_label():
    T = xr.DataArray([283.15], dims="z", attrs={"units": "K"})
    found = model.convective_adjustment(35, T, ocean.Levels([0]))
    assert (found.S, found.T, found.T.units) == (35, 10, "degC")


def test_water_out_of_range_spoils_its_column_alone():
    S, T, h = columns(8)
    S[3, 5] = -2
    assert_array_equal(np.isnan(model.convective_adjustment(S, T, h).T).sum(1), 12 * np.eye(8)[3])


@pytest.mark.slow
def test_export_for_any_number_of_layers():
    def N2(S, T, h):
        return model.buoyancy_frequency_squared(*model.convective_adjustment(S, T, h), h)

    shape, (S, T, h) = jax.ShapeDtypeStruct(jax.export.symbolic_shape("b, n"), float), columns()
    found = jax.export.export(jax.jit(N2))(shape, shape, shape).call(S, T, h)
    for i in range(20):
        grid = by_gsw.of_layers(h[i])
        wanted = by_gsw.diagnostics(*by_gsw.adjusted(S[i], T[i], *grid), *grid)[0]
        assert_allclose(found[i], wanted, rtol=0, atol=1e-15)


@pytest.mark.slow
def test_a_second_derivative_in_the_thickness():
    def mixed(h):
        return model.convective_adjustment(35.0, np.array([5.0, 9, 1]), h).T[0]

    # Of (5 a + 9 b)/(a + b), at a = 10 and b = 30
    wanted = np.array([[240, 80, 0], [80, -80, 0], [0, 0, 0]]) / 40**3
    assert_allclose(jax.jit(jax.hessian(mixed))(np.array([10.0, 30, 50])), wanted, atol=1e-15)


@pytest.mark.slow
def test_the_climatology_keeps_its_heat_and_salt():
    ds = by_gsw.levitus()
    found = model.convective_adjustment(ds.SA, ds.CT, ds.thkcello)
    assert (model.buoyancy_frequency_squared(ds.SA, ds.CT, ds.thkcello) < 0).sum() > 200
    assert not (model.buoyancy_frequency_squared(*found, ds.thkcello) < 0).any()
    for new, old in zip(found, (ds.SA, ds.CT), strict=True):
        assert (new.name, new.dims) == (old.name, old.dims)
        assert_allclose(*((x * ds.thkcello).sum("depth") for x in (new, old)), rtol=0, atol=1e-9)


@pytest.mark.parametrize("fall", [1e-5, -1e-5, 1e-2, 0.9])
def test_float32_keeps_a_weak_stratification(fall):
    T = np.float32(1.5 + (24 + (fall > 0.1) * 25 - np.arange(50)) * fall)
    S, h = np.full(50, 34.9, "f4"), np.ones(50, "f4")
    single = jnp.asarray(S), jnp.asarray(T), ocean.Layers(jnp.asarray(h), 3000)
    S, T, h = (x.astype(float) for x in (S, T, h))
    wanted = by_gsw.diagnostics(S, T, *by_gsw.of_layers(h, 3000))[0]
    found = model.buoyancy_frequency_squared(*single)
    assert found.dtype == np.float32
    assert_allclose(found, wanted, rtol=1e-3)
    mixed = model.convective_adjustment(*single).T
    assert_allclose(mixed, T if fall > 0 else T.mean(), rtol=0 if fall > 0 else 3e-7)
