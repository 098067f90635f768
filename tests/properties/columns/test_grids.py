"""The column operators on the grids that models have: ice shelves, vanished layers, sea floors."""

import dask
import dask.array as da
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean
from gibbs.ocean import Layers, Levels
from tests.support import assert_lowers, mostly_slow

from . import by_gsw

model, nan = ocean.Boussinesq(ocean.teos10), np.nan
h = np.array([4.0, 10, 20, 30, 50])
z = np.array([0.0, 7, 22, 60, 85])
S, T = np.array([34.6, 34.61, 34.63, 34.6, 34.9]), np.array([9.0, 8.95, 8, 8.5, 6])
GRIDS = {"layers": (Layers, h, by_gsw.of_layers), "levels": (Levels, z, by_gsw.of_levels)}


def everything(S, T, grid, **where):
    return (
        model.buoyancy_frequency_squared(S, T, grid, **where),
        model.pressure_anomaly(S, T, grid, **where),
        *model.steric_height(S, T, grid, 35.0, 10.0, **where),
        model.mixed_layer_depth(S, T, grid, **where),
        *model.convective_adjustment(S, T, grid, **where),
    )


def expected(*column):
    return *by_gsw.diagnostics(*column), *by_gsw.adjusted(*column)


def assert_all_close(found, wanted, rtol=1e-9):
    for ours, theirs in zip(found, wanted, strict=True):
        assert_allclose(ours, theirs, rtol=rtol, atol=1e-14)


def test_an_ice_shelf_turns_the_stratification_over():
    state = [34.60, 34.66, 34.72], [-2.5, -1.5, -0.5]
    N2 = [model.buoyancy_frequency_squared(*state, Layers(50, top))[0] for top in (0, 1000)]
    assert_allclose(N2, [4.19e-6, -2.08e-6], atol=5e-9)


def test_a_vanished_layer_does_not_end_the_mixed_layer():
    T, h = np.array([20, 20, 10, 20, 15.0]), np.array([20, 20, 1e-10, 40, 40])
    for grid in (h, h * [1, 1, -1, 1, 1], Layers([20, 20, 1e-3, 40, 40], min_thickness=1e-3)):
        assert_allclose(model.mixed_layer_depth(35, T, grid), 60.99, atol=5e-3)
    assert_allclose(model.mixed_layer_depth(35, T, Layers(h, min_thickness=0)), 30.14, atol=5e-3)


@pytest.mark.parametrize("top", [0.0, -1.5, 800.0])
@pytest.mark.parametrize("name", GRIDS)
def test_against_gsw_with_and_without_a_floor(name, top):
    kind, x, geometry = GRIDS[name]
    x = x + (top > 0 and kind is Levels) * (top + 1)
    wanted = expected(S, T, *geometry(x, top))
    assert_all_close(everything(S, T, kind(x, top)), wanted)
    deeper = np.r_[S, 36, 36], np.r_[T, 0, 0], np.r_[x, 2000, 3000]
    for i in range(3):
        state = [np.r_[y[:5], nan, nan] if i == j else y for j, y in enumerate(deeper)]
        found = everything(*state[:2], kind(state[2], top))
        assert_all_close([y[: np.size(w)] if y.ndim else y for y, w in zip(found, wanted)], wanted)  # noqa: B905
        assert_array_equal(found[0][4:], 0)
        assert_array_equal(np.array(found[6:])[:, 5:], np.array(state[:2])[:, 5:])


def test_a_least_thickness_that_float32_rounded_up_has_vanished():
    thickness = np.float32([20, 20, 1e-3, 40, 40])
    assert float(thickness[2]) > 1e-3
    grid = Layers(thickness, min_thickness=1e-3)
    assert_allclose(model.mixed_layer_depth(35, [20, 20, 10, 20, 15], grid), 60.99, atol=0.005)


def test_a_uniform_column_is_mixed_to_its_floor():
    assert model.mixed_layer_depth([35, 35, 35, nan], 20, [20, 20, 40, 100]) == 80
    masked = np.ma.masked_greater([35, 35, 35, 1e20], 99)
    assert model.mixed_layer_depth(masked, 20, [20, 20, 40, 100]) == 80


def test_levels_inside_an_ice_shelf_hold_no_water():
    found = everything(np.r_[nan, S], np.r_[nan, T], Levels(np.r_[100, z + 300], 290.0))
    wanted = expected(S, T, *by_gsw.of_levels(z + 300, 290.0))
    assert_all_close([x[1:] if x.ndim else x for x in found], wanted)


def test_nan_with_water_below_spoils_what_depends_on_it():
    hole = np.array([0, 0, 0, nan, 0])
    wanted = expected(S, T, *by_gsw.of_layers(h))
    for state in ((S + hole, T, h), (S, T, h + hole), (S, T, h * [1, 1, 1, -1, 1])):
        N2, pressure, total, _, _, mixed, *adjusted = everything(*state)
        assert_allclose(N2, wanted[0] + [0, 0, nan, nan])
        assert_allclose(pressure, wanted[1] + [0, 0, 0, nan, nan])
        assert_allclose(mixed, wanted[5])
        assert np.isnan([total, *np.ravel(adjusted)]).all()


@pytest.mark.parametrize("grid", [h, 0 * h, nan * h, Levels(z)])
def test_a_column_of_nan_gives_nan(grid):
    assert np.isnan(np.hstack(everything(nan * S, T, grid))).all()


@pytest.mark.parametrize("xp", [np, jnp])
def test_columns_without_cells(xp):
    nothing = xp.ones((2, 0))
    assert model.pressure_anomaly(nothing, nothing, nothing).shape == (2, 0)
    assert model.buoyancy_frequency_squared(35, nothing, Levels(nothing)).shape == (2, 0)
    assert_array_equal(model.mixed_layer_depth(nothing, nothing, nothing), [nan, nan])


def awkward_columns(x):
    """Whole; with a floor; of one cell; of none; with a hole. Then where there is no water."""
    is_dry = np.arange(5) >= np.array([[5], [3], [1], [0], [5], [3]])
    state = np.array([np.where(is_dry, nan, y) for y in (S, T, x)])
    state[0, 4, 2] = nan
    state[2, 1], state[:2, 5] = x, (S, T)
    return state, is_dry


@pytest.mark.slow
@pytest.mark.parametrize("name", GRIDS)
def test_slopes_in_the_tracers_and_the_grid(name):
    kind, x, geometry = GRIDS[name]
    (state, is_dry), top = awkward_columns(x + 1), np.full(6, -0.5)
    state[2, 4, 1] = nan
    if kind is Layers:
        state[:, 3], state[2, 5, 1::2], is_dry[5] = 0, (1e-9, 0), [0, 1, 0, 1, 0]

    def ours(state, top):
        return jnp.column_stack(everything(*state[:2], kind(state[2], top)))

    def theirs(moves, count):
        S, T, x = (state[:, 0] + moves[:15].reshape(3, 5))[:, :count]
        return np.hstack(expected(S, T, *geometry(x, moves[15] - 0.5)))

    @jax.jit
    def both(state, top):
        return jax.jacfwd(ours, (0, 1))(state, top), jax.jacrev(ours, (0, 1))(state, top)

    wanted = np.array([theirs(d, 5) - theirs(-d, 5) for d in 1e-4 * np.eye(16)]).T / 2e-4
    for in_state, in_top in both(state, top):
        assert np.isfinite(in_state).all() and np.isfinite(in_top).all()
        assert_array_equal(np.asarray(in_state)[..., is_dry], 0)
        found = np.c_[in_state[0, :, :, 0].reshape(-1, 15), in_top[0, :, 0]]
        for row, right in zip(found, wanted, strict=True):
            assert_allclose(row, right, rtol=0, atol=1e-6 * abs(right).max())


@pytest.mark.slow
@pytest.mark.parametrize("name", GRIDS)
def test_float32_under_vmap(name):
    kind, x, geometry = GRIDS[name]

    def mapped(S, T, x, top):
        return jax.vmap(everything, (0, None, kind(None, 0)))(S, T, kind(x, top))

    state = [np.float32(y) for y in ([S, S], T, x, [0, -2])]
    found = jax.jit(mapped)(*state)
    assert {y.dtype for y in found} == {np.dtype(np.float32)}
    exact = [np.float64(y) for y in state]
    assert_all_close([y[1] for y in found], expected(exact[0][1], exact[1], *geometry(x, -2)), 5e-4)
    assert_lowers(jax.grad(lambda *x: sum(y.sum() for y in mapped(*x)), (0, 1, 2, 3)), *state)


@pytest.mark.parametrize("least", [{}, {"min_thickness": 0}, {"min_thickness": 1e-3}])
def test_layers_and_their_tops_map_as_a_whole(least):
    grid = Layers(np.array([h, 2 * h]), np.array([0.0, 900]), **least)
    wanted = [by_gsw.diagnostics(S, T, *by_gsw.of_layers(*x))[1] for x in ((h, 0), (2 * h, 900))]
    assert_allclose(jax.vmap(lambda x: model.pressure_anomaly(S, T, x))(grid), wanted, rtol=1e-9)
    assert len(jax.tree.leaves(grid)) == 2


def test_one_top_for_each_column():
    top = np.array([[0.0, 300, 900], [50, 0, 0]])
    wanted = [by_gsw.diagnostics(S, T, *by_gsw.of_layers(h, x))[0] for x in top.flat]
    wanted, wide = np.reshape(wanted, (2, 3, 4)), np.broadcast_to(S, (7, 2, 3, 5))
    assert_allclose(model.buoyancy_frequency_squared(wide, T, Layers(h, top))[6], wanted)
    wide = np.moveaxis(wide, -1, 1)
    found = model.buoyancy_frequency_squared(wide, T[:, None, None], Layers(h, top), axis=1)
    assert_allclose(found[6], np.moveaxis(wanted, -1, 0))


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (lambda: h[:4], "shapes do not match"),
        (lambda: Layers(h, top=np.zeros(5)), "top must be one number for each column"),
        (lambda: Layers(h, min_thickness=-1), "min_thickness must not be negative"),
        (lambda: Levels(z[[0, 2, 1, 3, 4]]), "depth must be increasing"),
        (lambda: Levels(z[[0, 1, 1, 3, 4]]), "depth must be increasing"),
        (lambda: Levels(z, top=5), "lies above top"),
    ],
)
def test_a_grid_that_cannot_be(grid, message):
    with pytest.raises(ValueError, match=message):
        model.pressure_anomaly(S, T, grid())


def test_such_a_grid_spoils_its_column_when_traced():
    @jax.jit
    def both(depth, top, least):
        grids = Levels(depth, top), Layers(h, min_thickness=least)
        return [model.pressure_anomaly(jnp.array([S] * 3), T, grid) for grid in grids]

    for found in both(np.array([z, z[::-1], z]), np.array([0.0, 0, 5]), np.array([0.0, -1, nan])):
        assert np.isfinite(found[0]).all() and np.isnan(found[1:]).all()


def test_a_fill_value_is_a_bad_point():
    filled, missing = (np.where(np.arange(5) == 2, x, T) for x in (-999, nan))
    found = everything(S, np.array([T, filled, missing]), h)
    assert_all_close([x[0] for x in found], expected(S, T, *by_gsw.of_layers(h)))
    assert np.isnan(found[-1][1]).all()
    for result in found:
        assert_array_equal(result[1], result[2])
    assert np.isnan(model.convective_adjustment(35, [[10], [-999]], 5).T[1])
    for grid in (Layers, Levels):
        filled = grid(np.array([10, 20, 30, 40, 1e20]))
        assert np.isnan(model.mixed_layer_depth(35, 10 + 0 * T, filled))
        assert np.isnan(model.buoyancy_frequency_squared(S, T, filled)[-1])


def test_a_mixed_layer_needs_a_sample_near_the_surface():
    assert np.isnan(model.mixed_layer_depth(S, T, Levels(z + 500)))
    assert np.isnan(model.mixed_layer_depth(S[:1], T[:1], Levels([1000])))
    coarse = by_gsw.diagnostics(S, T, *by_gsw.of_layers(np.full(5, 50.0)))[-1]
    assert_allclose(model.mixed_layer_depth(S, T, np.full(5, 50.0)), coarse)


def test_a_float_may_begin_just_above_the_sea():
    depth = np.r_[-0.4, z[1:]]
    wanted = by_gsw.diagnostics(S, T, by_gsw.of_levels(z)[0], depth)
    assert_allclose(model.buoyancy_frequency_squared(S, T, Levels(depth)), wanted[0])
    assert_allclose(model.mixed_layer_depth(S, T, Levels(depth)), wanted[-1])
    with pytest.raises(ValueError, match="above top.* profile 1"):
        model.mixed_layer_depth(S, T, Levels(np.array([z, z - 5])))


class TestTheVertical:
    wanted = by_gsw.diagnostics(S, T, *by_gsw.of_layers(h))[0]

    def section(self, **coords):
        return [xr.DataArray(np.c_[x, x], coords, ("lev", "lon")) for x in (S, T, h)]

    @pytest.mark.parametrize(
        "coords",
        [
            {"lev": ("lev", z, {"axis": "Z"})},
            {
                "lev": ("lev", z, {"positive": "down"}),
                "floor": ("lon", [9, 9], {"positive": "down"}),
            },
            {"lev": ("lev", z, {"units": "dbar"})},
            {"lev": ("lev", -z, {"positive": "down"})},
            {"zt": ("lev", z, {"standard_name": "depth"})},
        ],
    )
    def test_is_what_cf_marks(self, coords):
        found = model.buoyancy_frequency_squared(*self.section(**coords))
        assert_allclose(found.isel(lon=1), self.wanted)

    @pytest.mark.parametrize("grid", [xr.DataArray(h, dims="lev"), h])
    def test_is_the_only_one_of_the_grid(self, grid):
        found = model.buoyancy_frequency_squared(*self.section()[:2], grid)
        assert_allclose(found.isel(lon=1), self.wanted)

    def test_is_never_guessed(self):
        mesh = [xr.DataArray(np.c_[x, x], dims=("nz1", "nod2")) for x in (S, T, h)]
        for arrays in (mesh, [x.T for x in mesh], [x.variable for x in mesh]):
            with pytest.raises(ValueError, match="Pass dim="):
                model.mixed_layer_depth(*arrays)
        assert_allclose(model.buoyancy_frequency_squared(*mesh, dim="nz1")[:, 1], self.wanted)

    @pytest.mark.parametrize(
        ("dim", "attrs"),
        [("lon", {}), ("Latitude", {}), ("xt", {"axis": "X"}), ("yh", {"units": "degrees_north"})],
    )
    def test_is_not_found_in_a_map(self, dim, attrs):
        level = [xr.DataArray([x, x], {dim: (dim, z, attrs)}, ("time", dim)) for x in (S, T)]
        with pytest.raises(ValueError, match="Pass dim="):
            model.steric_height(*level, 10.0, 35.0, 10.0)

    def test_is_the_last_of_plain_arrays_beside_a_labelled_grid(self):
        found = model.buoyancy_frequency_squared(np.array([S, S]), T, xr.DataArray(h, dims="lev"))
        assert_allclose(found[1], self.wanted)

    @pytest.mark.parametrize(("lev", "positive"), [(-z[::-1], "up"), (z[::-1], "down")])
    @pytest.mark.parametrize("where", [{}, {"axis": 0}, {"axis": -2}, {"dim": "lev"}])
    def test_must_run_down(self, lev, positive, where):
        with pytest.raises(ValueError, match="'lev' runs from the bottom up"):
            model.pressure_anomaly(*self.section(lev=("lev", lev, {"positive": positive})), **where)

    def test_is_no_thickness(self):
        S, T, _ = self.section(lev=("lev", z, {"axis": "Z"}))
        for grid in (S.lev, Layers(S.lev)):
            with pytest.raises(ValueError, match="Levels"):
                model.mixed_layer_depth(S, T, grid)

    def test_must_have_the_same_labels(self):
        *tracers, grid = self.section(lev=("lev", z / [1, 1, 7, 7, 7], {"axis": "Z"}))
        rounded = grid.assign_coords(lev=grid.lev.astype("float32"))
        for function in (model.pressure_anomaly, model.buoyancy_frequency_squared):
            with pytest.raises(ValueError, match="labels along 'lev' differ"):
                function(*tracers, rounded)
            with pytest.raises(ValueError, match="labels along 'lev' differ"):
                function(*tracers, grid[:3])

    def test_yields_to_an_axis(self):
        section = self.section(lev=("lev", z, {"axis": "Z"}))
        assert model.buoyancy_frequency_squared(*section, axis=-1).shape == (5, 1)


def test_dask_stays_lazy():
    arrays = [da.from_array(np.c_[x, x, x], (2, 2)) for x in (S, T)]
    labelled = [xr.DataArray(x, dims=("k", "x")) for x in arrays]
    top = da.full(3, 500.0, chunks=1)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        bare = everything(*arrays, Layers(h, top), axis=0)
        named = everything(
            *labelled, Layers(xr.DataArray(h, dims="k"), xr.DataArray(top, dims="x"))
        )
    for results in (bare, named):
        found = [np.asarray(x)[..., 2] for x in dask.compute(*results)]
        assert_all_close(found, expected(S, T, *by_gsw.of_layers(h, 500.0)))


@pytest.mark.slow
@pytest.mark.parametrize("name", GRIDS)
def test_the_climatology(name):
    ds, (kind, _, geometry) = by_gsw.levitus().isel(month=0), GRIDS[name]
    x = ds.thkcello.astype(float) if kind is Layers else ds.depth
    lazy = everything(ds.SA.chunk(lat=20), ds.CT, kind(x))
    found = [y.transpose("lat", "lon", ...).values for y in lazy]
    columns = [y.transpose("lat", "lon", ...).values for y in xr.broadcast(ds.SA, ds.CT, x)]
    counts = np.isfinite(columns[0]).sum(-1)
    assert (found[0] < 0).any(-1).sum() > 100 and (counts == 0).sum() > 1000
    for index, count in np.ndenumerate(counts):
        if not count:
            assert np.isnan(np.hstack([y[index] for y in found])).all()
            continue
        S, T, x = (y[index][:count] for y in columns)
        for ours, theirs in zip(found, expected(S, T, *geometry(x)), strict=True):
            ours = np.atleast_1d(ours[index])[: np.size(theirs)]
            assert_allclose(ours, theirs, rtol=1e-8, atol=1e-14)


@pytest.mark.slow
def test_many_columns_go_block_by_block():
    top = np.linspace(0, 900, 20_000).reshape(4, -1)
    wide = np.broadcast_to(S, (*top.shape, 5))
    for array in (np.asarray, jnp.asarray):
        found = everything(array(wide), T, Layers(h, top))
        for index in ((0, 0), (2, 1234), (3, 4999)):
            wanted = expected(S, T, *by_gsw.of_layers(h, top[index]))
            assert_all_close([x[index] for x in found], wanted)
    slopes = jax.jit(jax.grad(lambda top: model.pressure_anomaly(wide, T, Layers(h, top)).sum()))
    ends = (by_gsw.diagnostics(S, T, *by_gsw.of_layers(h, top[2, 1234] + d))[1] for d in (1, -1))
    assert_allclose(slopes(top)[2, 1234], np.subtract(*ends).sum() / 2, rtol=1e-8)


OPERATORS = {
    "buoyancy_frequency_squared": (model.buoyancy_frequency_squared, 0),
    "pressure_anomaly": (model.pressure_anomaly, 1),
    "steric_height": (lambda *x: model.steric_height(*x, 35.0, 10.0).total, 2),
    "mixed_layer_depth": (model.mixed_layer_depth, 5),
    "convective_adjustment": (lambda *x: model.convective_adjustment(*x).T, 7),
}


@pytest.mark.parametrize("name", mostly_slow(OPERATORS, quick=["buoyancy_frequency_squared"]))
def test_second_derivatives_of_many_columns(name):
    """Against differences of differences in gsw, with land that adds nothing."""
    operator, result = OPERATORS[name]
    wide, direction = np.tile(T, (20_000, 1)), np.array([1.0, -0.5, 0.3, 0.8, -1.1])
    wide[::2] = nan

    def cost(T):
        found = operator(S, T, h)
        return (jnp.where(jnp.isnan(found), 0, found) ** 2).sum()

    def forward(T):
        return jax.jvp(jax.grad(cost), [T], [jnp.broadcast_to(direction, T.shape)])[1]

    def backward(T):
        return jax.grad(lambda T: (jax.grad(cost)(T) @ direction).sum())(T)

    def theirs(move):
        return np.sum(expected(S, T + move, *by_gsw.of_layers(h))[result] ** 2)

    moves = 1e-3 * direction, -1e-3 * direction
    ahead, behind = (
        np.array([theirs(m + d) - theirs(m - d) for d in 1e-3 * np.eye(5)]) for m in moves
    )
    wanted = (ahead - behind) / 4e-6
    for found in jax.jit(lambda T: [forward(T), backward(T)])(wide):
        assert_array_equal(found[::2], 0)
        assert_allclose(found[-1], wanted, rtol=0, atol=1e-3 * abs(wanted).max() + 1e-12)
