"""Omega surfaces, against a root-finder on gsw and the figures of neutralocean 2.4.1."""

import dask
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from jax.sharding import AxisType, PartitionSpec
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean
from gibbs.ocean import Levels
from tests.support import assert_lowers

from . import by_gsw

model, nan = ocean.Boussinesq(ocean.teos10), np.nan
z, lat = np.array([50.0, 400, 1100, 2000]), np.array([-30.0, 0, 30, 60])
RING, SECTOR = np.arange(0.0, 360, 72), np.array([330.0, 345, 0, 15, 30])
_noise = np.random.default_rng(0).normal(size=(2, 5, 4, 1))
S = np.array([34.2, 34.5, 34.7, 34.9]) + 0.08 * _noise[0]
T = np.array([12, 7, 3.4, 1.5]) + 0.6 * _noise[1]
S[2, 1] = T[2, 1] = S[3, 3] = nan


def wanted(lon, S=S, T=T, z=z, depth=800.0):
    return by_gsw.omega(S, T, z, lon, lat, (1, 2), depth, lon is RING)


@pytest.mark.slow
@pytest.mark.parametrize("lon", [RING, SECTOR])
def test_against_a_root_finder(lon):
    found = model.omega_surface(S, T, Levels(z), lon, lat, (lon[1] - 362, 33, 800))
    assert_allclose(found.depth, wanted(lon), rtol=0, atol=1e-6)
    assert found.depth[1, 2] == 800
    assert_allclose(found.residual, by_gsw.neutrality(*found[:3], lon, lat, lon is RING)[0], 1e-8)
    turned = model.omega_surface(
        S[::-1, ::-1], T[::-1, ::-1], Levels(z), lon[::-1], lat[::-1], (lon[1], 30, 800)
    )
    assert_allclose(turned.depth[::-1, ::-1], found.depth, rtol=0, atol=1e-6)


@pytest.mark.slow
def test_keeps_to_the_basin_of_its_pin():
    for fill in (nan, 0):
        state = np.array([S, T])
        state[:, 3] = fill
        found = model.omega_surface(*state, Levels(z), SECTOR, lat, (345, 30, 800))
        state[:, 3:] = nan
        assert_allclose(found.depth, wanted(SECTOR, *state), rtol=0, atol=1e-6)


@pytest.mark.slow
def test_a_level_ocean_has_a_level_surface():
    level = [np.broadcast_to(x[0, 0], S.shape) for x in (S, T)]
    for depth in (z[0], z[1], 777, z[-1]):
        found = model.omega_surface(*level, Levels(z), RING, lat, (0, 0, depth))
        assert_allclose(found.depth, depth, rtol=1e-12)
        assert found.residual < 1e-18


@pytest.mark.slow
def test_labelled_and_lazy_maps_in_any_order():
    coords = {"xt": ("xt", RING, {"axis": "X"}), "yt": ("yt", lat, {"units": "degrees_north"})}
    coords["zt"] = ("zt", z, {"positive": "down"})
    state = [
        xr.DataArray([x, x], coords, ("time", "xt", "yt", "zt")).transpose("zt", "yt", "time", "xt")
        for x in (S, T)
    ]
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        lazy = model.omega_surface(state[0].chunk(1), state[1], Levels(z), RING, lat, (72, 30, 800))
    named = model.omega_surface(*state, Levels(z), state[0].xt, state[0].yt, (72, 30, 800))
    for found in (lazy, named):
        assert found.depth.dims == ("yt", "time", "xt") and found.residual.dims == ("time",)
        assert_allclose(found.depth[:, 1].T, wanted(RING), rtol=0, atol=1e-6)
    upright = [np.moveaxis(x, -1, 0) for x in (S, T)]
    found = model.omega_surface(*upright, Levels(z), RING, lat, (72, 30, 800), axis=0)
    assert_allclose(found.depth, wanted(RING), rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("lon", "lat", "pin", "message"),
    [
        (RING, lat, (144, 0, 800), "not on land"),
        (RING, lat, (0, 0, 2500), "below the floor"),
        (RING, lat, (0, 0), "pin must be"),
        (RING, lat, (0, 80, 800), "within the map"),
        (SECTOR, lat, (180, 0, 800), "within the map"),
        (lat, RING, (0, 0, 800), "do not fit"),
        (RING[:, None] + 0 * lat, lat, (0, 0, 800), "must be vectors"),
        (RING[[0, 2, 1, 3, 4]], lat, (0, 0, 800), "lon must run one way"),
        (np.linspace(0, 360, 5), lat, (0, 0, 800), "no column twice"),
        (RING, lat + 40, (0, 40, 800), "within -90 to 90"),
    ],
)
def test_refusals(lon, lat, pin, message):
    with pytest.raises(ValueError, match=message):
        model.omega_surface(S, T, Levels(z), lon, lat, pin)


def cost(S, T, z, depth, stretch=1):
    found = model.omega_surface(
        S, T, Levels(z), RING.astype(S.dtype), stretch * lat.astype(S.dtype), (72, 30, depth)
    )
    return (
        jnp.nansum(found.depth**2) / 1e6
        + jnp.nansum(found.T)
        + 1e9 * jnp.nan_to_num(found.residual)
    )


def their_cost(S, T, z, depth, stretch=1):
    depths = by_gsw.omega(S, T, z, RING, stretch * lat, (1, 2), depth, True)
    surface = np.vectorize(by_gsw.water, signature="(),(n),(n),(n)->(3)")(depths, S, T, z)
    rms = by_gsw.neutrality(*np.moveaxis(surface, -1, 0), RING, stretch * lat)[0]
    return np.nansum(depths**2) / 1e6 + np.nansum(surface[..., 2]) + 1e9 * rms


STATE = S, T, z, np.float64(800), np.float64(1)


def directions():
    rng = np.random.default_rng(1)
    for i, size in enumerate([0.1, 1, 100, 100, 0.1]):
        yield [size * rng.normal(size=x.shape) * (i == j) for j, x in enumerate(STATE)]


def moved(direction, by):
    return [x + by * d for x, d in zip(STATE, direction, strict=True)]


@pytest.mark.slow
def test_gradient():
    slopes = jax.jit(jax.grad(cost, range(5)))
    found = slopes(*STATE)
    for d in directions():
        difference = (their_cost(*moved(d, 1e-3)) - their_cost(*moved(d, -1e-3))) / 2e-3
        assert_allclose(sum(map(np.vdot, found, d)), difference, rtol=1e-5)
    assert not np.array(found[:2])[:, np.isnan(S)].any()
    for in_one in slopes(
        S, T, z, np.float64(2500), STATE[4]
    ):  # Traced, a pin below the floor gives NaN.
        assert_array_equal(in_one, 0)


@pytest.mark.release
def test_a_second_derivative_through_scan():
    d = [*directions()][1]

    def along(by):
        return jax.lax.scan(lambda x, _: (x, cost(*moved(d, x))), by, length=1)[1][0]

    ends = [their_cost(*moved(d, by)) for by in (-0.01, 0, 0.01)]
    assert_allclose(jax.jit(jax.grad(jax.grad(along)))(0.0), np.diff(ends, 2)[0] / 1e-4, rtol=1e-3)


@pytest.mark.release
def test_float32_under_vmap():
    state = [np.float32(x) for x in STATE[:3]] + [np.float32([800, 900])]
    both = jax.vmap(jax.value_and_grad(cost, 3), (None, None, None, 0))
    value, slope = jax.jit(both)(*state)
    ends = [their_cost(S, T, z, depth) for depth in (899.0, 900.0, 901.0)]
    assert value.dtype == np.float32
    assert_allclose([value[1], slope[1]], [ends[1], (ends[2] - ends[0]) / 2], rtol=1e-3)
    assert_lowers(both, *state)


@pytest.mark.mesh
@pytest.mark.release
@pytest.mark.parametrize("axis_type", [AxisType.Auto, AxisType.Explicit])
def test_a_map_and_a_section_that_are_sharded(axis_type):
    with jax.set_mesh(jax.make_mesh((4,), ("y",), axis_types=(axis_type,))):
        state = jax.device_put([S, T], PartitionSpec(None, "y"))
        found = model.omega_surface(*state, Levels(z), RING, lat, (72, 30, 800))
        chains = [model.neutral_trajectory(*state, Levels(z), 800, i).depth for i in (0, 1)]
        times = jax.device_put(np.array([S] * 4), PartitionSpec("y"))
        several = model.omega_surface(times, T, Levels(z), RING, lat, (72, 30, 800)).depth
    assert_allclose([found.depth, *np.array(several)], [wanted(RING)] * 5, rtol=0, atol=1e-6)
    assert_allclose(np.array(chains[0])[:, 0], by_gsw.trajectory(S[:, 0], T[:, 0], z, 800)[0])
    assert_allclose(np.array(chains[1])[0], by_gsw.trajectory(S[0], T[0], z, 800)[0])


@pytest.mark.mesh
@pytest.mark.release
def test_a_gradient_within_shard_map():
    def slope(depth):
        return jax.grad(cost, 3)(S, T, z, depth[0])[None]

    spec, depths = PartitionSpec("pin"), np.array([700.0, 750, 800, 850])
    with jax.set_mesh(jax.make_mesh((4,), ("pin",))):
        on_shards = jax.shard_map(slope, in_specs=spec, out_specs=spec, check_vma=False)
        found = jax.jit(on_shards)(jax.device_put(depths, spec))
    ends = [[their_cost(S, T, z, depth + by) for depth in depths] for by in (0.1, -0.1)]
    assert_allclose(found, np.subtract(*ends) / 0.2, rtol=1e-5)


@pytest.mark.slow
def test_the_climatology():
    ds = by_gsw.march()
    found = model.omega_surface(ds.SA, ds.CT, Levels(ds.depth), ds.lon, ds.lat, (182, -2, 1000))
    rms, divergence = by_gsw.neutrality(*(x.values for x in (*found[:3], ds.lon, ds.lat)))
    assert found.depth.count() == 2027 and abs(divergence).max() < 1e-9
    assert_allclose(rms, 1.354e-9, rtol=0.02)
    assert_allclose(found.residual, rms, rtol=1e-8)
    # Here weakly stratified columns overshoot by turns.
    deep = model.omega_surface(ds.SA, ds.CT, Levels(ds.depth), ds.lon, ds.lat, (178, -2, 4708.1))
    assert abs(by_gsw.neutrality(*(x.values for x in (*deep[:3], ds.lon, ds.lat)))[1]).max() < 1e-9
    assert deep.depth.count() > 800


@pytest.mark.release
def test_the_climatology_in_float32_with_its_gradient():
    ds = by_gsw.march()
    SA, CT, z, lon, lat = (x.values for x in (ds.SA, ds.CT, ds.depth, ds.lon, ds.lat))

    def mean_depth(CT):
        found = model.omega_surface(SA, CT, Levels(z), lon, lat, (182, -2, 1000))
        return jnp.nanmean(found.depth), found

    slopes = jax.jit(jax.grad(mean_depth, has_aux=True))
    (double, _), (single, found) = slopes(CT), slopes(np.float32(CT))
    assert_allclose(by_gsw.neutrality(*np.float64(found[:3]), lon, lat)[0], 1.354e-9, rtol=0.02)
    assert not double[np.isnan(CT)].any() and not single[np.isnan(CT)].any()
    direction = np.random.default_rng(0).normal(size=CT.shape)
    ends = [mean_depth(CT + by * direction)[0] for by in (1e-6, -1e-6)]
    assert_allclose(np.vdot(double, direction), np.subtract(*ends) / 2e-6, rtol=1e-4)
    assert np.linalg.norm(np.float64(single) - double) < 0.02 * np.linalg.norm(double)
