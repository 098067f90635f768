"""The layer operators, and columns on several devices."""

import pickle
import re

import equinox as eqx
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from jax.sharding import AxisType, NamedSharding, PartitionSpec
from numpy.testing import assert_allclose, assert_array_equal

import gibbs.gsw
from gibbs import ocean
from tests.support import assert_lowers, mostly_for_release

from . import by_gsw

model = ocean.Boussinesq(ocean.teos10)
water = ocean.Hydrostatic(ocean.teos10)
linear = ocean.Boussinesq(ocean.linear(1026, 2e-4, 7.5e-4, 10, 35))
h = np.array([4.0, 10, 20, 30, 50])
z = np.cumsum(h) - h / 2
S, T = 35 + z / 100, 15 - z / 20
GRADIENT = 1026 * (7.5e-4 / 100 + 2e-4 / 20)


def everything(model, S, T, h):
    return (
        model.buoyancy_frequency_squared(S, T, h),
        model.pressure_anomaly(S, T, h),
        *model.steric_height(S, T, h, 35.0, 10.0),
        model.mixed_layer_depth(S, T, h),
    )


@pytest.mark.parametrize("array", [np.asarray, jnp.asarray])
def test_closed_forms(array):
    N2, pressure, total, thermal, haline, mixed = everything(linear, *map(array, (S, T, h)))
    weight = 9.81 * h * (GRADIENT * z - 1026 * 1e-3)
    assert_allclose(N2, [9.81 / 1026 * GRADIENT] * 4)
    assert_allclose(pressure, np.cumsum(weight) - weight / 2)
    assert_allclose([thermal, haline], [2e-4 * (h @ (T - 10)), -7.5e-4 * (h @ (S - 35))])
    assert_allclose(total, thermal + haline)
    assert_allclose(mixed, 10 + 0.03 / GRADIENT)
    depths = linear.mixed_layer_depth(np.array([S] * 3), T, array(h), [0.5, 9, 0.5], [0, 0, 200])
    assert_allclose(depths, [2 + 0.5 / GRADIENT, 114, 114])


def test_against_gsw_on_fine_layers():
    z = np.arange(0.5, 1000)
    S, T, p = 35 - np.exp(-z / 300), 4 + 20 * np.exp(-z / 200), z * 1026 * 9.81e-4
    N2, p_mid = gsw.Nsquared(S, T, p)
    rho = gsw.rho((S[1:] + S[:-1]) / 2, (T[1:] + T[:-1]) / 2, p_mid)
    expected = N2 * (9.81 / 9.7963) ** 2
    assert_allclose(model.buoyancy_frequency_squared(S, T, 1.0), expected, rtol=1e-5)
    anomalies = [gsw.rho(35, 4, p) - gsw.rho(*x, p) for x in ((S, T), (35, T), (S, 4))]
    assert_allclose(model.steric_height(S, T, 1.0, 35, 4), np.sum(anomalies, 1) / 1026, rtol=1e-10)
    rise = np.diff(model.pressure_anomaly(S, T, 1.0))
    assert_allclose(rise, 9.81 * (rho - 1026), atol=1e-3)
    sigma = gsw.sigma0(S, T)
    expected = np.interp(np.interp(10, z, sigma) + 0.125, sigma, z)
    assert_allclose(model.mixed_layer_depth(S, T, 1.0, 0.125), expected, rtol=1e-9)


@pytest.mark.slow
def test_layers_of_no_thickness_count_for_nothing():
    gaps = [0, 2, 5, 5]
    state = [np.insert(x, gaps, fill) for x, fill in ((S, np.nan), (T, -1e30), (h, 0))]
    wet = state[2] > 0
    whole, holed = everything(model, S, T, h), everything(model, *state)
    assert_allclose(holed[0], np.r_[0, whole[0][[0, 1, 1, 2, 3]], 0, 0])
    assert_allclose(holed[1][wet], whole[1])
    assert_allclose(holed[2:], whole[2:])

    def total(*state):
        return sum(x.sum() for x in everything(model, *state))

    gradient = jax.jit(jax.grad(total, (0, 1, 2)))
    slopes = np.array(gradient(*state))
    assert_array_equal(slopes[:, ~wet], 0)
    moves = np.random.default_rng(0).normal(0, 1e-6, (3, 9)) * wet
    change = total(*state + moves) - total(*state - moves)
    assert_allclose(2 * (slopes * moves).sum(), change, rtol=1e-6)
    land = np.zeros((3, 9))
    assert total(*land) == 0 and not np.any(gradient(*land))
    assert_lowers(total, *state)


def test_a_bad_layer_spoils_only_its_column():
    for results in everything(model, np.array([S, np.where(h == 20, np.nan, S)]), T, h)[::5]:
        assert np.isfinite(results[0]).all() and np.isnan(results[1]).any()


@pytest.mark.slow
@pytest.mark.parametrize("jit", [jax.jit, eqx.filter_jit])
def test_the_methods_themselves_can_be_jitted(jit):
    found = [
        jit(model.buoyancy_frequency_squared)(S, T, h),
        jit(model.pressure_anomaly)(S, T, h),
        *jit(model.steric_height)(S, T, h, 35.0, 10.0),
        jit(pickle.loads(pickle.dumps(model.mixed_layer_depth)))(S, T, h),
    ]
    assert_allclose(
        np.hstack(found), np.hstack(by_gsw.diagnostics(S, T, *by_gsw.of_layers(h))), rtol=1e-9
    )


def test_axis_and_dim():
    expected = model.pressure_anomaly(S, T, h)
    assert_allclose(model.pressure_anomaly(S[:, None], T[:, None], h, axis=0)[:, 0], expected)
    ds = xr.Dataset({"S": (("z", "x"), np.c_[S, S]), "T": ("z", T), "h": ("z", h)}, {"z": z})
    assert_allclose(model.pressure_anomaly(ds.S, ds["T"], ds.h, dim="z").sel(x=1), expected)
    assert model.mixed_layer_depth(ds.S, ds["T"], ds.h, dim="z").dims == ("x",)


COLUMNS = {
    "layers": lambda S, T, p: everything(model, S, T, p)[::5],
    "levels": lambda S, T, p: everything(model, S, T, ocean.Levels(p, -p[..., 0]))[1:3],
    "convection": lambda S, T, p: tuple(model.convective_adjustment(70 - S, T, p)),
    "window": lambda S, T, p: (model.heat_content(T, ocean.Levels(p).between(5, S[..., 0])),),
    "thickness": lambda S, T, p: (water.thickness(S, T, 1e3 * p, p[..., 0]),),
    "pressure": lambda S, T, p: (water.pressure(S, T, p, p[..., 0]),),
    "dynamic": lambda S, T, p: (gibbs.gsw.geo_strf_dyn_height(S, T, p, 30.0, axis=-1),),
    "isopycnal": lambda S, T, z: model.isopycnal(S, T, z, S[..., 0] - 8.8)[:3],
    "link": lambda S, T, z: model.neutral_link(35.5, 13, 40, S, T, ocean.Levels(z))[:3],
    "classes": lambda S, T, z: (model.density_classes(z, S, T, z, [26.2, 26.5]),),
    "Nsquared": lambda S, T, p: gibbs.gsw.Nsquared(S, T, p, axis=-1),
    "pchip": lambda S, T, p: (gibbs.gsw.pchip_interp(p, S * T, np.array([5.0, 50]), axis=-1),),
}


PLACES = [(AxisType.Auto, 0), *((AxisType.Explicit, n) for n in (0, 1, 2))]
SHARDED = [(name, *place) for name in COLUMNS for place in PLACES]


@pytest.mark.mesh
@pytest.mark.parametrize(
    ("name", "axis_type", "vmaps"),
    mostly_for_release(SHARDED, [(name, *PLACES[i % 4]) for i, name in enumerate(COLUMNS)]),
)
def test_sharded_columns_stay_sharded(name, axis_type, vmaps):
    function = COLUMNS[name]
    for _ in range(vmaps):
        function = jax.vmap(function)

    def both(*state):
        results, pull = jax.vjp(function, *state)
        return results, pull(results)

    state = [x + np.linspace(0, 1, 16).reshape(4, 4, 1) for x in (S, T, z)]
    mesh = jax.make_mesh((2, 2), ("x", "y"), axis_types=(axis_type,) * 2)
    sharding = NamedSharding(mesh, PartitionSpec("x", "y"))
    with jax.set_mesh(mesh):
        parts = jax.device_put(state, sharding)
        compiled = jax.jit(both).lower(*parts).compile()
        results, slopes = compiled(*parts)
    assert not re.search("all-(reduce|gather|to-all)|collective-", compiled.as_text())
    assert all(x.sharding.is_equivalent_to(sharding, x.ndim) for x in (*results, *slopes))
    for ours, expected in zip(results, COLUMNS[name](*state), strict=True):
        assert_allclose(ours, expected, rtol=1e-9, atol=1e-13)


@pytest.mark.mesh
@pytest.mark.parametrize("name", mostly_for_release([*COLUMNS][:-3], ["pressure", "classes"]))
def test_only_one_argument_varies_in_a_users_shard_map(name):
    def function(T):
        return COLUMNS[name](S, T, z)

    wide, spec = T + np.linspace(0, 0.3, 4)[:, None], PartitionSpec("x")
    with jax.set_mesh(jax.make_mesh((4,), ("x",))):
        mapped = jax.shard_map(function, in_specs=spec, out_specs=spec)
        found = jax.jit(mapped)(jax.device_put(wide, spec))
    for ours, expected in zip(found, function(wide), strict=True):
        assert_allclose(ours, expected, rtol=1e-9, atol=1e-13)


@pytest.mark.mesh
def test_gradient_in_a_coefficient_under_vmap_over_an_explicit_axis():
    def cost(alpha, T):
        model = ocean.Boussinesq(ocean.linear(1026, alpha, 7.5e-4, 10, 35))
        return jax.vmap(lambda T: model.buoyancy_frequency_squared(S, T, h))(T).mean() + alpha

    with jax.set_mesh(jax.make_mesh((4,), ("x",), axis_types=(AxisType.Explicit,))):
        slope = jax.grad(cost)(2e-4, jax.device_put(np.array([T] * 4), PartitionSpec("x")))
    assert_allclose(slope, 9.81 / 20 + 1)


@pytest.mark.slow
def test_traced_pressure_that_does_not_increase():
    p = np.array([z, z[[0, 2, 1, 3, 4]], z[[0, 1, 1, 3, 4]]])
    for name in ("dynamic", "pchip"):
        (ours,) = jax.jit(COLUMNS[name])(S, T, p)
        assert np.isfinite(ours[0]).all() and np.isnan(ours[1:]).all()


def test_a_masked_repeated_pressure_leaves_the_gradient_finite():
    p = np.array([10.0, 20, 20, 100, 300])

    def total(*state):
        return jnp.where(np.diff(p) > 0, gibbs.gsw.Nsquared(*state)[0], 0).sum()

    slopes = jax.grad(total, (0, 1, 2))(S, T, p)
    assert np.isfinite(slopes).all()
    with np.errstate(divide="ignore"):
        above, below = (gsw.Nsquared(S, T + d * z, p)[0][[0, 2, 3]].sum() for d in (1e-6, -1e-6))
    assert_allclose(slopes[1] @ z, (above - below) / 2e-6, rtol=1e-6)


@pytest.mark.parametrize("name", mostly_for_release(COLUMNS, ["levels", "Nsquared", "pchip"]))
def test_clean_input_under_strict_settings(name):
    state = [jnp.array([x, x + 1]) for x in (S, T, z)]
    with jax.debug_nans(), jax.numpy_rank_promotion("raise"):
        slopes = jax.grad(lambda x: COLUMNS[name](*x)[0].sum())(state)
        assert np.isfinite(COLUMNS[name](S, T, z)[0]).all() and np.isfinite(slopes).all()
