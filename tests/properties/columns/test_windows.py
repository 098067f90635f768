"""Heat content, and the part of a grid between two depths."""

import pickle

import dask
import dask.array as da
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean
from gibbs.ocean import Layers, Levels
from tests.support import assert_lowers, mostly_for_release

from . import by_gsw
from .test_grids import assert_all_close, everything

model, nan, inf = ocean.Boussinesq(ocean.teos10), np.nan, np.inf
RHO_CP = 1026 * gsw.enthalpy(35, 1, 0)
h, z = np.array([100.0, 300, 500, 600, 900]), np.array([30.0, 250, 640, 1200, 1900])
S, T = np.array([35.4, 35.1, 34.6, 34.7, 34.9]), np.array([19.0, 12, 7, 4, 2.5])
GRIDS = {"layers": (Layers, h, by_gsw.of_layers), "levels": (Levels, z, by_gsw.of_levels)}


# Each part of a cut cell is weighed at its own pressure. For this the midpoint rule is exact.
thermobaric = ocean.Boussinesq(
    ocean.EquationOfState.from_density(lambda S, T, p: 998 + 0.8 * S - 0.2 * T * (1 + p / 1e4))
)


def heat(T, edges, shallow=-inf, deep=inf):
    return RHO_CP * T @ np.diff(np.clip(edges, shallow, deep))


def test_heat_content():
    assert_allclose(model.heat_content(T, h), 1026 * h @ gsw.enthalpy(S, T, 0), rtol=1e-14)
    assert_allclose(model.heat_content(T, h, cp=4000), 1026 * 4000 * h @ T, rtol=1e-14)
    floor, hole, fill = T + [0, 0, 0, nan, nan], T + [0, nan, 0, 0, 0], T + [0, 0, 0, 0, 1e20]
    found = model.heat_content([floor, hole, fill, nan * T], h)
    assert_allclose(found, [RHO_CP * h[:3] @ T[:3], nan, nan, nan])
    assert model.heat_content(T + 1e20 * (h > 100), h * (h == 100)) == RHO_CP * 1900
    with pytest.warns(UserWarning, match="^T .* kelvin"):
        assert np.isnan(model.heat_content(T + 273.15, h))


def test_its_labels():
    def labelled(kind, offset=0, units="degC"):
        attrs = {"standard_name": f"sea_water_{kind}_temperature", "units": units}
        return xr.DataArray(T + offset, dims="k", attrs=attrs)

    name = "integral_wrt_depth_of_sea_water_{}_temperature_expressed_as_heat_content"
    for eos, kind in ((ocean.teos10, "conservative"), (ocean.jmd95, "potential")):
        found = ocean.Boussinesq(eos).heat_content(labelled(kind, 273.15, "K"), h)
        assert (found.units, found.standard_name) == ("J m-2", name.format(kind))
        assert_allclose(found, RHO_CP * h @ T)
    with pytest.raises(ValueError, match="CT_from_pt"):
        model.heat_content(labelled("potential"), h)
    unit = pint.get_application_registry().Quantity
    window = Layers(h).between(unit(0.4, "km"), unit(0.9, "km"))
    assert_allclose(model.heat_content(T, window, unit(4, "kJ/kg/K")), 1026 * 4000 * 500 * 7)
    assert window.top == 400


@pytest.mark.slow
def test_every_operator_sees_the_cut_layers_where_they_are():
    window, cut = Layers(h).between(250, 2000), np.array([150.0, 500, 600, 500])
    assert isinstance(window, Layers) and window.top == 250
    assert_array_equal(window.thickness, [0, *cut])
    found = [x[1:] if x.ndim else x for x in everything(S, T, window)[:5]]
    assert_all_close(found, by_gsw.diagnostics(S[1:], T[1:], *by_gsw.of_layers(cut, 250))[:5])
    found = model.mixed_layer_depth(S, T, Layers(h).between(380, inf))
    cut = by_gsw.of_layers(np.r_[20, h[2:]], 380)
    assert_allclose(found, by_gsw.diagnostics(S[1:], T[1:], *cut)[-1])


def test_levels_keep_their_samples():
    wanted = by_gsw.diagnostics(S, T, *by_gsw.of_levels(z))
    window = Levels(z).between(0, inf)
    assert_allclose(model.steric_height(S, T, window, 35.0, 10.0), wanted[2:5], rtol=1e-9)
    found = model.buoyancy_frequency_squared(S, T, Levels(z).between(140, 1550))
    assert_allclose(found, wanted[0] * [0, 1, 1, 0], rtol=1e-9)


@pytest.mark.parametrize("top", [0.0, -1.5, 200.0])
@pytest.mark.parametrize("name", GRIDS)
def test_windows_add_up(name, top):
    """In columns of every depth. Under the ice, the first level holds NaN."""
    kind, x, geometry = GRIDS[name]
    first = int(kind is Levels and top > x[0])
    counts = range(first + 1, 6)
    is_wet = (np.arange(5) >= first) & (np.arange(5) < np.array(counts)[:, None])
    state, grid = [np.where(is_wet, y, nan) for y in (S, T)], kind(x, top)
    spans = [(-inf, 0), (0, 50), (50, 400), (400, 700), (700, 2000), (2000, 1e6), (1e6, inf)]
    found = np.array([model.heat_content(state[1], grid.between(*span)) for span in spans])
    for n, ours in zip(counts, found.T, strict=True):
        edges = geometry(x[first:n], top)[0]
        assert_allclose(ours, [heat(T[first:n], edges, a, b) for a, b in spans], rtol=1e-13)
    assert_allclose(found.sum(0), model.heat_content(state[1], grid), rtol=1e-13)
    spans = [(-inf, 700), (700, 2000), (2000, 1e6), (1e6, inf)]
    parts = [thermobaric.steric_height(*state, grid.between(*x), 35.0, 0.0) for x in spans]
    assert_allclose(
        np.sum(parts, 0), thermobaric.steric_height(*state, grid, 35.0, 0.0), rtol=1e-11
    )
    assert_array_equal(parts[-1], 0)


@pytest.mark.parametrize("name", GRIDS)
def test_what_spoils_a_window(name):
    kind, x, geometry = GRIDS[name]
    edges, hole = geometry(x)[0], np.array([0, 0, nan, 0, 0])
    spans = np.array([[0, 100], [0, 700], [1600, 1700], [0, nan]]).T
    wanted = np.array([heat(T, edges, *span) for span in spans.T])
    wide = np.tile(T, (4, 1))
    found = model.heat_content(wide + hole, kind(x).between(*spans))
    assert_allclose(found, wanted + [0, nan, 0, nan])
    found = model.heat_content(wide, kind(x + hole).between(*spans))
    assert_allclose(found, wanted + [0, nan, nan, nan])
    assert np.isnan(model.heat_content(nan * wide, kind(x).between(*spans))).all()


def test_land_and_ice_hold_nothing():
    assert model.heat_content(0 * T, Layers(0 * h).between(0, 700)) == 0
    assert model.heat_content(T, Layers(h, 800).between(0, 700)) == 0
    assert model.heat_content(T, Layers(h).between(inf, inf)) == 0
    assert model.heat_content(T, Layers(h).between(2e4, inf)) == 0
    assert_array_equal(Levels(z, 200).between(0, 700).thickness, [0, 245, 255, 0, 0])
    assert [Layers(h, top).between(0, 700).top for top in (-1.5, 200)] == [0, 200]


@pytest.mark.slow
def test_a_window_of_a_window():
    outer = pickle.loads(pickle.dumps(Levels(z).between(200, 1000)))
    inner, edges = outer.between(0, 2000).between(500, inf), by_gsw.of_levels(z)[0]
    assert_allclose(model.heat_content(T, inner), heat(T, edges, 500, 1000))
    assert_array_equal(inner.thickness, [0, 0, 420, 80, 0])
    assert inner.top == 500 and model.heat_content(T, outer.between(1500, 2000)) == 0


def test_the_vertical_may_be_known_only_to_the_operator():
    """Five columns of five cells, so that no shape gives it away."""
    scale, deep = np.linspace(0.5, 1.5, 5), np.linspace(300, 1900, 5)
    cut = [np.diff(np.clip(by_gsw.of_layers(h * a)[0], 150, b)) for a, b in np.c_[scale, deep]]
    cut, wide = np.array(cut).T, np.outer(T, np.ones(5))
    lazy = da.from_array(np.outer(h, scale), 2), da.from_array(deep, 3)
    named = xr.DataArray(lazy[0], dims=("k", "x")), xr.DataArray(lazy[1], dims="x")
    cases = [
        (wide, np.outer(h, scale), deep, {"axis": 0}),
        (wide, *lazy, {"axis": 0}),
        (xr.DataArray(wide.T, dims=("x", "k")), *named, {"dim": "k"}),
    ]
    for tracer, thickness, bound, where in cases:
        with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
            window = Layers(thickness).between(150, bound)
            found = model.heat_content(tracer, window, **where), window.thickness_along(**where)
            assert np.shape(Layers(thickness).between(bound, inf).top) == (5,)
        assert_allclose(found[0], RHO_CP * T @ cut)
        assert_allclose(found[1], cut)
    with pytest.raises(ValueError, match="Pass dim="):
        _ = window.thickness
    for column in (h, xr.DataArray(h, dims="k")):
        found = Layers(column).between(150, named[1]).thickness
        assert_allclose(found.sum(-1) if column is h else found.sum("k"), deep - 150)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Layers(h).between(700, 0), "shallow must not lie below deep.* 700 and 0$"),
        (lambda: Levels(z).between(-700, 0), "positive down"),
        (lambda: model.heat_content([T, T], Layers(h).between(50, [60, 40])), "40 in column 1"),
        (lambda: model.heat_content([T, T], Layers(h).between(0, z[:3])), "shapes do not match"),
        (lambda: model.heat_content(T, Layers(h).between(0, z)), "deep must be one number"),
        (lambda: model.heat_content(T, Levels(z[::-1]).between(0, 9)), "depth must be increasing"),
        (lambda: model.heat_content(T[:4], h), "shapes do not match"),
        (lambda: Layers(10).between(0, 25).thickness, "one number, for any count of cells"),
    ],
)  # fmt: skip
def test_a_window_that_cannot_be(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.slow
def test_float32_under_vmap():
    """Cells that are not cut keep their digits, however thin and deep."""
    thickness = np.float32([[4000, 1e-3, 1e-5, 300, 9]] * 3)
    shallow = np.float32([3999.5, 0, 5000])

    def both(thickness, shallow):
        grid = Layers(thickness, 0 * shallow)
        whole = jax.vmap(lambda x: model.heat_content(T, x))(grid.between(0, inf))
        return whole, grid.between(shallow, 4100).thickness

    whole, cut = jax.jit(both)(thickness, shallow)
    assert whole.dtype == cut.dtype == np.float32
    assert_allclose(whole, RHO_CP * thickness @ T, rtol=3e-7)
    assert_array_equal(cut[:2, :3], [[0.5, *thickness[0, 1:3]], thickness[0, :3]])
    assert_allclose(cut[:2, 3:], [[99.999, 0]] * 2, atol=5e-4)
    assert np.isnan(cut[2]).all()
    assert_lowers(jax.grad(lambda *x: sum(y.sum() for y in both(*x)), (0, 1)), thickness, shallow)


@pytest.mark.slow
def test_a_bound_on_an_interface_has_the_slope_from_within():
    slopes = jax.jit(jax.grad(lambda x: model.heat_content(T, Layers(h).between(*x))))
    assert_allclose(slopes(np.array([100.0, 900])), [-RHO_CP * 12, RHO_CP * 7])
    assert_allclose(slopes(np.array([0.0, inf])), [-RHO_CP * T[0], 0])
    assert_array_equal(slopes(np.array([-inf, inf])), 0)


@pytest.mark.parametrize("name", mostly_for_release(GRIDS, ["levels"]))
def test_two_orders_of_slopes_in_a_scan(name):
    """In the tracer, grid, top and bounds. Heat is bilinear, so differences are exact."""
    kind, x, geometry = GRIDS[name]
    origin = np.r_[T, x, -1.5, 180, 1300]
    # Whole; with a floor; land as NaN; with no bound; and with a hole above the window
    state = np.tile(origin, (5, 1))
    state[1, 3:5], state[2, :10], state[3, 12], state[4, 0] = nan, nan, nan, nan

    def cost(state):
        grid = kind(state[:, 5:10], state[:, 10]).between(state[:, 11], state[:, 12])

        def step(total, _):
            return total + jnp.nansum(model.heat_content(state[:, :5], grid)) / 2, None

        return jax.lax.scan(step, 0.0, length=2)[0]

    def theirs(y):
        return heat(y[:5], geometry(y[5:10], y[10])[0], *y[11:])

    def gradient(y):
        return np.array([theirs(y + d) - theirs(y - d) for d in np.eye(13)]) / 2

    move = np.linspace(-1, 2, 13)
    found = jax.jit(lambda x: jax.jvp(jax.grad(cost), [x], [np.tile(move, (5, 1))]))(state)
    wanted = gradient(origin), (gradient(origin + move) - gradient(origin - move)) / 2
    for ours, right in zip(np.array(found), wanted, strict=True):
        assert_allclose(ours[[0, 4]], [right, right], rtol=0, atol=1e-11 * abs(right).max())
        assert np.isfinite(ours).all()
        assert not ours[2:4].any() and not ours[1, [3, 4, 8, 9]].any()


@pytest.mark.release
def test_the_climatology():
    ds = by_gsw.levitus().isel(month=0)
    feet = ds.thkcello.astype(float).cumsum("depth")
    cut = feet.clip(700, 2000) - (feet - ds.thkcello).clip(700, 2000)
    wanted = (RHO_CP * (ds.CT * cut).sum("depth")).where(ds.CT[0].notnull())
    found = model.heat_content(ds.CT.chunk(lat=20), Layers(ds.thkcello).between(700, 2000))
    assert_allclose(found, wanted, rtol=1e-12)
    grid = Levels(ds.depth)
    mixed = model.mixed_layer_depth(ds.SA, ds.CT, grid)
    parts = [model.heat_content(ds.CT, grid.between(*x)) for x in ((0, mixed), (mixed, inf))]
    assert_allclose(sum(parts), model.heat_content(ds.CT, grid), rtol=1e-10)
