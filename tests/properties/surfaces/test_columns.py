"""Isopycnals, links, trajectories and classes, against gsw and SciPy."""

import dask
import dask.array as da
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean
from gibbs.ocean import Layers, Levels
from tests.support import assert_lowers, mostly_for_release

from . import by_gsw

model, nan = ocean.Boussinesq(ocean.teos10), np.nan
h = np.array([100.0, 300, 400, 700, 1000])
z = h.cumsum() - h / 2
S, T = np.array([34.2, 34.5, 34.7, 34.9, 34.88]), np.array([9, 5.8, 3.4, 1.5, 0.6])
BOTTLE, EDGES = (35.15, 5.5, 1400.0), np.array([31.0, 31.6, 32.2, 32.5])
CASTS = S + np.array([[0], [0.1], [-0.05]]), T + np.array([[0], [1], [0.3]])
FOLDED = np.full(5, 35.0), np.array([4.0, 9, 3, 8, 2])


def assert_same(found, wanted):
    assert_allclose(np.array(found), wanted, rtol=0, atol=1e-7)


class TestIsopycnal:
    @pytest.mark.parametrize("grid", [h, Levels(z)])
    def test_against_a_root_finder(self, grid):
        for sigma, p in ((27.0, 0), (36.9, 2000), (26.0, 0), (29.0, 0)):
            assert_same(model.isopycnal(S, T, grid, sigma, p), by_gsw.isopycnal(S, T, z, sigma, p))

    def test_is_the_shallowest_passage_to_denser_water(self):
        found = model.isopycnal(*FOLDED, h, 27.4)
        assert found.crossings == 4 and z[1] < found.depth < z[2]
        assert_same(found, by_gsw.isopycnal(*FOLDED, z, 27.4))
        assert_same(model.isopycnal(35, [4, 9], h[:2], 27.4), [nan, nan, nan, 1])

    @pytest.mark.parametrize("above", [1e-6, 0.01, 0.1, 0.14])
    def test_a_pair_of_crossings_between_two_samples(self, above):
        S, T = np.array([34.0, 35.9]), np.array([0.0, 12])
        sigma = gsw.sigma0(S, T).max() + above
        wanted = by_gsw.isopycnal(S, T, z[:2], sigma)
        assert wanted[3] == 2
        assert_same(model.isopycnal(S, T, h[:2], sigma), wanted)

    def test_the_density_of_a_sample_is_found_at_it(self):
        for depth, sigma in zip(z, gsw.sigma1(S, T), strict=True):
            assert_allclose(model.isopycnal(S, T, h, sigma, 1000)[::3], [depth, 1])

    def test_land_gives_no_surface(self):
        sigma, wanted = 27.0, by_gsw.isopycnal(S[:3], T[:3], z[:3], 27.0)
        for fill in (nan, 0):
            state = [np.r_[x[:3], fill, fill] for x in (S, T)]
            for grid in (h, h * [1, 1, 1, 0, 0], Levels(z)):
                assert_same(model.isopycnal(*state, grid, sigma), wanted)
                assert_same(model.isopycnal(*state, grid, 20.0), [nan, nan, nan, 0])
            assert_same(model.isopycnal(fill + 0 * S, fill, h, sigma), [nan, nan, nan, 0])
        in_ice = [np.r_[0, x[1:]] for x in (S, T)]
        assert np.isnan(model.isopycnal(*in_ice, Levels(z), 20.0).depth)
        assert_same(model.isopycnal(35, [5], [10], sigma), [nan, nan, nan, 0])

    def test_passes_over_a_vanished_layer(self):
        state = [np.insert(x, 1, y) for x, y in ((S, 39), (T, -1), (h, 0))]
        assert_same(model.isopycnal(*state, 26.9), by_gsw.isopycnal(S, T, z, 26.9))

    @pytest.mark.parametrize("bad", [nan, -999])
    def test_a_bad_sample_spoils_what_lies_below_it(self, bad):
        holed = np.r_[T[:3], bad, T[4]]
        assert_same(model.isopycnal(S, holed, h, 27.0), [*by_gsw.isopycnal(S, T, z, 27.0)[:3], nan])
        assert np.isnan(model.isopycnal(S, holed, h, 27.75)).all()

    def test_sigma_may_be_a_map_or_a_stack(self):
        sigma = np.array([27.0, 27.2, 27.4])
        wanted = [[by_gsw.isopycnal(*x, z, s)[0] for x in zip(*CASTS, strict=True)] for s in sigma]
        assert_same(model.isopycnal(*CASTS, h, sigma).depth, np.diag(wanted))
        assert_same(model.isopycnal(S, T, h, sigma).depth, np.array(wanted)[:, 0])
        upright = [x.T for x in CASTS]
        assert_same(model.isopycnal(*upright, h, sigma[:, None], axis=0).depth, wanted)
        named = [xr.DataArray(x, dims=("k", "x")) for x in upright]
        found = model.isopycnal(*named, h, xr.DataArray(sigma, dims="sigma"), dim="k")
        assert_same(found.depth.transpose("sigma", "x"), wanted)
        assert [x.units for x in found] == ["m", "g kg-1", "degC", "1"]

    @pytest.mark.slow
    def test_the_climatology(self):
        ds = by_gsw.march()
        found = np.array(model.isopycnal(ds.SA, ds.CT, Levels(ds.depth), 36.9, 2000))
        assert ((found[3] > 0).sum(), (found[3] > 1).sum()) == (2016, 11)
        SA, CT = ds.SA.values, ds.CT.values
        for index, count in np.ndenumerate(np.isfinite(SA).sum(-1)):
            column = [x[:count] for x in (SA[index], CT[index], ds.depth.values)]
            wanted = by_gsw.isopycnal(*column, 36.9, 2000) if count > 1 else [nan, nan, nan, 0]
            assert_same(found[:, *index], wanted)
        single = model.isopycnal(
            jnp.float32(SA), jnp.float32(CT), Levels(ds.depth.values), 36.9, 2e3
        )
        assert single.depth.dtype == np.float32
        assert_allclose(single.depth, found[0], rtol=0, atol=0.5)


class TestLink:
    def test_check_value(self):
        """From neutralocean 2.4.1."""
        cast = S, [4, 2.8, 2.4, 1.5, 0.6], Levels([0, 500, 1000, 2000, 3000])
        found = ocean.Boussinesq(ocean.teos10, dbar_per_metre=1).neutral_link(*BOTTLE, *cast)
        assert_allclose(found.depth, 850.152133, rtol=0, atol=1e-6)

    def test_is_the_nearest_of_several(self):
        for depth in np.arange(0.0, 2500, 37):
            found = model.neutral_link(35, 6, depth, *FOLDED, Levels(z))
            assert_same(found, by_gsw.link(35, 6, depth, *FOLDED, z))
            assert found.crossings == 4

    def test_a_cast_links_to_itself(self):
        for k in range(5):
            assert_same(
                model.neutral_link(S[k], T[k], z[k], S, T, Levels(z)), [z[k], S[k], T[k], 1]
            )
        mixed = model.neutral_link(35, 9, 333.0, 35, [9, 9, 9, 4, 2], Levels(z))
        assert_allclose(mixed.depth, 333)

    def test_a_bottle_is_of_the_models_kind(self):
        SP = xr.DataArray(35.0, attrs={"standard_name": "sea_water_practical_salinity"})
        with pytest.raises(ValueError, match="S0 is labelled"):
            model.neutral_link(SP, 5, 100, S, T, Levels(z))

    def test_land_held_as_zeros_is_no_water(self):
        state = [np.r_[x[:3], 0, 0] for x in (S, T)]
        assert_same(model.neutral_link(34, 20, 900, *state, Levels(z)), [nan, nan, nan, 0])

    def test_a_bad_sample_spoils_only_a_link_that_it_might_beat(self):
        holed = FOLDED[0], FOLDED[1] + [0, 0, 0, nan, 0]
        wanted = by_gsw.link(35, 6, 100, *FOLDED, z)
        assert_same(model.neutral_link(35, 6, 100, *holed, Levels(z))[:3], wanted[:3])
        assert np.isnan(model.neutral_link(35, 6, 1500, *holed, Levels(z))).all()


class TestTrajectory:
    wanted = by_gsw.trajectory(*CASTS, z, 700.0)

    def test_along_any_axis(self):
        assert_same(model.neutral_trajectory(*CASTS, Levels(z), 700), self.wanted)
        upright = [x.T for x in CASTS]
        assert_same(model.neutral_trajectory(*upright, Levels(z), 700, 1, axis=0), self.wanted)
        named = [xr.DataArray(x, dims=("k", "station")) for x in upright]
        found = model.neutral_trajectory(*named, Levels(z), 700, "station", dim="k")
        assert_same(found, self.wanted)
        assert_same(model.neutral_trajectory([S], [T], Levels(z), 700), self.wanted[:, :1])

    def test_several_at_once(self):
        found = model.neutral_trajectory(*CASTS, Levels(z), [[700], [z[-1]]])
        assert_same(np.array(found)[:, 0], self.wanted)
        assert_same(found.depth[1], by_gsw.trajectory(*CASTS, z, z[-1])[0])

    def test_ends_at_the_surface_or_the_floor(self):
        for warming in (-7, 9):
            state = CASTS[0] + (warming < 0), CASTS[1] + [[0], [warming], [0]]
            state = np.array([S, state[0][1], S]), np.array([T, state[1][1].clip(0), T])
            found = model.neutral_trajectory(*state, Levels(z), 700)
            assert_array_equal(found.depth, [700, nan, nan])
        for depth in (10, 2001):
            assert np.isnan(model.neutral_trajectory(*CASTS, Levels(z), depth).depth).all()

    @pytest.mark.parametrize(
        ("arguments", "message"),
        [
            ((Levels(z), 700, 1), "from cast to cast"),
            ((Levels(z), [700, 800, 900]), "from cast to cast"),
            ((Levels(z), 700, "station"), "no axis of the casts"),
            ((Levels(np.array([z, z, z[::-1]])), 700), "must be increasing"),
        ],
    )
    def test_refusals(self, arguments, message):
        with pytest.raises(ValueError, match=message):
            model.neutral_trajectory(*CASTS, *arguments)


class TestClasses:
    def test_against_overlaps(self):
        amount = h * [1, -2, 3, 0.5, 1]
        for state in ((S, T), FOLDED):
            found = model.density_classes(amount, *state, h, EDGES, 1000)
            assert_allclose(found, by_gsw.classes(amount, *state, EDGES, 1000), atol=1e-9)
        assert_allclose(model.density_classes(h, S, T, h, []), [h.sum()])

    def test_take_the_place_of_the_vertical(self):
        wanted = [by_gsw.classes(h, *x, EDGES[:2], 1000) for x in zip(*CASTS, strict=True)]
        found = model.density_classes(h, *(x.T for x in CASTS), h, EDGES[:2], 1000, axis=0)
        assert_allclose(found.T, wanted, atol=1e-9)
        found = model.density_classes(*map(pd.Series, (h, S, T)), h, EDGES[:2], 1000)
        assert_allclose(found, wanted[0], atol=1e-9)

    def test_uniform_water_on_an_edge_is_in_the_denser_class(self):
        for t in np.linspace(0, 25, 20):
            edges = gsw.sigma0(35, t) + np.array([-1, 0, 1])
            assert_array_equal(model.density_classes(h, 35, t + 0 * T, h, edges), [0, 0, 2500, 0])

    def test_land_holds_nothing_and_a_bad_cell_spoils_its_column(self):
        wanted = by_gsw.classes(h[:3], S[:3], T[:3], EDGES, 1000)
        for fill in (nan, 0):
            state = [np.r_[x[:3], fill, fill] for x in (h, S, T)]
            assert_allclose(model.density_classes(*state, h, EDGES, 1000), wanted, atol=1e-9)
        gapped = [np.insert(x[:3], 1, y) for x, y in ((h, nan), (S, 39), (T, -1), (h, 0))]
        assert_allclose(model.density_classes(*gapped, EDGES, 1000), wanted, atol=1e-9)
        hole = np.array([0, nan, 0, 0, 0])
        for state in ((h + hole, S, T), (h, S + hole, T), (h, S * nan, T)):
            assert np.isnan(model.density_classes(*state, h, EDGES)).all()

    @pytest.mark.parametrize("edges", [[27, 26], [27, 27], [26, nan], [26, np.inf], [[26, 27]], 27])
    def test_edges_that_cannot_be(self, edges):
        with pytest.raises(ValueError, match="edges must"):
            model.density_classes(h, S, T, h, edges)

    def test_full_densities_are_no_edges(self):
        with pytest.raises(ValueError, match="less 1000"):
            model.density_classes(h, S, T, h, [1027.2, 1027.6])

    @pytest.mark.slow
    def test_such_edges_give_nan_when_traced(self):
        share = jax.jit(lambda edges: model.density_classes(h, S, T, h, edges))
        for edges in ([27, 26.0], [26, nan], [-np.inf, 26], [1027.2, 1027.6]):
            assert np.isnan(share(np.array(edges))).all()

    @pytest.mark.slow
    def test_the_climatology_is_conserved(self):
        ds, edges = by_gsw.march().transpose("depth", "lat", "lon"), np.linspace(33, 37.2, 30)
        found = model.density_classes(ds.thkcello, ds.SA, ds.CT, Levels(ds.depth), edges, 2000)
        assert found.dims == ("density_class", "lat", "lon") and found.units == ds.thkcello.units
        assert_array_equal(found.sigma_from[1:], edges)
        assert_allclose(found.sum(), 8_597_567.25, rtol=1e-14)
        assert (found.fillna(0) >= 0).all() and (found[0] > 0).any() and (found[-1] > 0).any()

    @pytest.mark.slow
    def test_keeps_no_array_of_cells_by_classes(self):
        def total(S, T):
            return (model.density_classes(T, S, T, 10.0, np.linspace(20, 29, 400)) ** 2).sum()

        state = [jax.ShapeDtypeStruct((211, 400), float)] * 2
        used = jax.jit(jax.grad(total, (0, 1))).lower(*state).compile().memory_analysis()
        assert used.temp_size_in_bytes < 211 * 400 * 400 * 8 / 4


# Each as (ours, gsw's), of the tracers of three casts, their grid or its depths, and a target.
CASES = {
    "isopycnal": (
        lambda S, T, grid, x: model.isopycnal(S, T, grid, 31.9 + x, 1000 + 100 * x)[:3],
        lambda S, T, z, x: np.transpose(
            [by_gsw.isopycnal(*y, z, 31.9 + x, 1000 + 100 * x)[:3] for y in zip(S, T, strict=True)]
        ),
    ),
    "link": (
        lambda S, T, grid, x: model.neutral_link(35.15 + x, 5.5 + x, 1400 + 99 * x, S, T, grid)[:3],
        lambda S, T, z, x: np.transpose(
            [
                by_gsw.link(35.15 + x, 5.5 + x, 1400 + 99 * x, *y, z)[:3]
                for y in zip(S, T, strict=True)
            ]
        ),
    ),
    "trajectory": (
        lambda S, T, grid, x: model.neutral_trajectory(S, T, grid, 700 + 100 * x)[:3],
        lambda S, T, z, x: by_gsw.trajectory(S, T, z, 700 + 100 * x)[:3],
    ),
    "classes": (
        lambda S, T, grid, x: (
            model.density_classes(T, S, T, grid, x + EDGES.astype(x.dtype), 1e3).T
        ),
        lambda S, T, z, x: np.transpose(
            [by_gsw.classes(y[1], *y, x + EDGES, 1000) for y in zip(S, T, strict=True)]
        ),
    ),
}
STATE = np.r_[np.ravel(CASTS), h / 100, 0]


def of_state(name, kind):
    """Ours and gsw's, of one vector. Ours has a floor beneath, and a cast of land after."""
    ours, theirs = CASES[name]

    def with_land(state):
        S, T = jnp.pad(state[:30].reshape(2, 3, 5), [(0, 0), (0, 1), (0, 1)], constant_values=nan)
        h = 100 * jnp.append(state[30:35], 1)
        grid = Layers(h) if kind is Layers else Levels(h.cumsum() - h / 2)
        return jnp.asarray(ours(S, T, grid, state[35]))[:, :3].ravel()

    def by_hand(state):
        h = 100 * state[30:35]
        return np.ravel(theirs(*state[:30].reshape(2, 3, 5), h.cumsum() - h / 2, state[35]))

    return with_land, by_hand


@pytest.mark.parametrize(
    ("name", "kind"),
    mostly_for_release(
        [(name, kind) for name in CASES for kind in (Layers, Levels)],
        slow=[("isopycnal", Levels), ("trajectory", Layers), ("classes", Layers)],
    ),
)
def test_first_and_second_derivatives_through_scan(name, kind):
    ours, theirs = of_state(name, kind)
    rng = np.random.default_rng(0)
    weights, direction = rng.normal(size=theirs(STATE).size), rng.normal(size=STATE.size) / 10

    def cost(state):
        return jax.lax.scan(lambda x, _: (x, ours(x) @ weights), state, length=1)[1][0]

    def slopes(state):
        return by_gsw.slopes(lambda x: theirs(x) @ weights, state, 1e-4)

    found = jax.jit(lambda x: jax.jvp(jax.value_and_grad(cost), [x], [direction]))(STATE)
    (value, gradient), (_, product) = found
    assert_allclose(value, theirs(STATE) @ weights, rtol=1e-9)
    wanted = slopes(STATE)
    assert_allclose(gradient, wanted, rtol=1e-5, atol=1e-7 * abs(wanted).max())
    wanted = (slopes(STATE + 2e-3 * direction) - slopes(STATE - 2e-3 * direction)) / 4e-3
    assert_allclose(product, wanted, rtol=0, atol=1e-4 * abs(wanted).max())


@pytest.mark.parametrize("name", mostly_for_release(CASES, slow=["link"]))
def test_float32_under_vmap_with_no_gradient_from_land(name):
    ours, theirs = CASES[name]
    state = np.float32(np.pad(CASTS, [(0, 0), (0, 3), (0, 1)], constant_values=nan))
    state[:, 4], state[:, 5, :2] = 0, [[30, 30.1], [25, 24]]  # land as zeros; water too light
    depth = np.float32([*z, 3000])

    def total(state, depth, x):
        found = jnp.asarray(ours(*state, Levels(depth), x))
        return jnp.nansum(found if name != "classes" else found[:, :4]), found

    slopes = jax.vmap(jax.grad(total, (0, 1, 2), has_aux=True), (None, None, 0))
    (in_state, *others), found = jax.jit(slopes)(state, depth, np.float32([0, 0.1]))
    assert found.dtype == np.float32
    assert_allclose(found[1, :, :3], theirs(*CASTS, z, 0.1), rtol=1e-4, atol=1e-3)
    assert all(np.isfinite(x).all() for x in (in_state, *others)) and in_state[:, :, :3].any()
    assert not in_state[:, :, 3:].any() and not in_state[..., 5].any()
    assert_lowers(slopes, state, depth, np.float32([0, 0.1]))


@pytest.mark.parametrize(
    "name", mostly_for_release(["isopycnal", "link", "classes"], slow=["link"])
)
def test_many_columns_go_block_by_block(name):
    ours, theirs = CASES[name]
    copies, x = 8192, np.float64(0)
    S, T = np.tile(CASTS, (1, copies, 1))
    assert_same(ours(S, T, Levels(z), x), np.tile(theirs(*CASTS, z, x), copies))

    def along(by):
        def step(by, _):
            return by, jnp.sum(jnp.asarray(ours(S, T + by, Levels(z), x)) ** 2) / copies

        return jax.lax.scan(step, by, length=1)[1][0]

    found = jax.jit(lambda by: jax.jvp(jax.grad(along), [by], [1.0]))(0.0)
    ends = [np.sum(np.square(theirs(CASTS[0], CASTS[1] + by, z, x))) for by in (-1e-3, 0, 1e-3)]
    assert_allclose(found, [(ends[2] - ends[0]) / 2e-3, np.diff(ends, 2)[0] / 1e-6], rtol=1e-4)


@pytest.mark.parametrize("name", CASES)
def test_dask_stays_lazy(name):
    ours, theirs = CASES[name]
    bare = [da.from_array(x, (2, 2)) for x in CASTS]
    named = [xr.DataArray(x, {"depth": ("depth", z, {"axis": "Z"})}, ("x", "depth")) for x in bare]
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        results = [ours(*x, Levels(z), np.float64(0)) for x in (bare, named)]
    for found in dask.compute(*results):
        assert_same(found, theirs(*CASTS, z, 0))


@pytest.mark.parametrize(
    "name", mostly_for_release(["own", "teos10_exact", "jmd95", "nemo_teos10"], slow=["own"])
)
def test_other_equations(name):
    def own(S, T, p):
        return 1027 + 0.8 * (S - 35) - 0.05 * T * (1 + p / 4e3) - 0.006 * T**2 + 0.0045 * p

    eos = ocean.EquationOfState.from_density(own) if name == "own" else getattr(ocean, name)
    other, rng = ocean.Boussinesq(eos, dbar_per_metre=1), np.random.default_rng(0)
    state = np.array([S + rng.normal(0, 0.05, (500, 5)), T + rng.normal(0, 0.3, (500, 5))])
    for array, error in ((np.asarray, 1e-11), (jnp.float32, 5e-4)):
        depth, *water, _ = map(np.float64, other.neutral_link(34.6, 4.5, 900, *array(state), h))
        p = (depth + 900) / 2
        assert abs(eos.density(*water, p) - eos.density(34.6, 4.5, p)).max() < error
