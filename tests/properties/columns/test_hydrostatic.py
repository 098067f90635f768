"""Columns that conserve mass, against specific volume that SciPy integrates."""

import pickle

import dask
import dask.array as da
import equinox as eqx
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pint
import pytest
import xarray as xr
import xeos
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

from gibbs import ocean
from gibbs.ocean import Layers, Levels
from tests.support import assert_lowers, mostly_for_release, plainly

water, nan = ocean.Hydrostatic(ocean.teos10), np.nan
S, T = np.array([33.0, 35.5, 34.7, 34.9, 34.7]), np.array([25.0, 12, 3, 2, 1])
MASS = np.array([2e3, 5e5, 4e6, 0.01, 2e6])  # The fourth is a film of 0.01 mm, 4.4 km down.
METHODS = ["thickness", "mass", "pressure"]


def column(S, T, mass, top=0.0, volume=gsw.specvol, gravity=9.81):
    """Thickness, mass and the pressure at each foot."""
    feet = top + gravity * np.cumsum(mass) / 1e4

    def thickness(S, T, mass, p):
        return quad(lambda m: volume(S, T, p + gravity * m / 1e4), 0, mass, epsabs=0, epsrel=1e-13)

    return (
        np.array([thickness(*x)[0] for x in zip(S, T, mass, [top, *feet], strict=False)]),
        mass,
        feet,
    )


def everything(water, S, T, mass, h, *top, **where):
    return [
        getattr(water, name)(S, T, x, *top, **where)
        for name, x in zip(METHODS, (mass, h, h), strict=True)
    ]


WANTED = np.array(column(S, T, MASS))
H = WANTED[0]


@pytest.mark.parametrize("top", [0.0, -3.0, 900.0])
def test_against_gsw(top):
    wanted = column(S, T, MASS, top)
    assert_allclose(everything(water, S, T, MASS, wanted[0], top), wanted, rtol=1e-11)


def test_one_layer_may_fill_the_deepest_trench():
    corners = np.array([[0.0, 0, 42, 80, 80], [-15, 50, -2, -15, 50]])
    wanted = np.array([column([S], [T], np.array([1.2e7])) for S, T in corners.T]).swapaxes(0, 1)
    assert_allclose(everything(water, *corners[..., None], 1.2e7, wanted[0]), wanted, rtol=1e-11)


def _by_xeos(name):
    return lambda S, T, p: 1 / float(xeos.equation_of_state(name).rho(T, S, p))


def _exactly(SA, CT, p):
    return gsw.specvol_t_exact(SA, gsw.t_from_CT(SA, CT, p), p)


def _gas(S, T, p):
    """An enthalpy whose branch point lies too near for any fixed rule of quadrature."""
    return 4000 * T + (1 + T / 100 - S / 100) * 40 * (100 + p) ** 0.9


def _density(S, T, p):
    return 1000 + 0.8 * S - 0.2 * T + 60 * p / (p + 1.3e4)


EQUATIONS = {
    "roquet55": (ocean.roquet55, _by_xeos("teos10-poly55")),
    "jmd95": (ocean.jmd95, _by_xeos("jmd95")),
    "exact": (ocean.teos10_exact, _exactly),
    "linear": (
        ocean.linear(),
        lambda S, T, p: 1 / 1026 / (1 - 2e-4 * (T - 10) + 7.5e-4 * (S - 35)),
    ),
    "density": (ocean.EquationOfState.from_density(_density), lambda *x: 1 / _density(*x)),
    "plain": (ocean.EquationOfState.from_density(plainly(_density)), lambda *x: 1 / _density(*x)),
    "enthalpy": (
        ocean.EquationOfState(_gas),
        lambda S, T, p: (1 + T / 100 - S / 100) * 36e-4 * (100 + p) ** -0.1,
    ),
}


@pytest.mark.parametrize("name", mostly_for_release(EQUATIONS, ["roquet55", "enthalpy"]))
def test_any_equation(name):
    eos, volume = EQUATIONS[name]
    wanted = column(S, T, MASS, 5.0, volume, 9.8)
    found = everything(ocean.Hydrostatic(eos, 9.8), S, T, MASS, wanted[0], 5.0)
    assert_allclose(found, wanted, rtol=1e-11)


@pytest.mark.slow
def test_float32_keeps_the_digits_of_a_film_at_depth():
    state = [jnp.asarray(x, "float32") for x in (S, T, MASS, H)]
    found = jax.jit(lambda *x: everything(water, *x))(*state)
    assert {x.dtype for x in found} == {np.dtype(np.float32)}
    assert_allclose(found, WANTED, rtol=5e-7)
    assert_lowers(lambda *x: everything(water, *x), *state)


def test_cells_without_water_add_nothing():
    places, is_wet = [0, 2, 5, 5], np.insert(np.ones(5, bool), [0, 2, 5, 5], False)
    fills = [nan, 1e20, 35, nan], [0, -999, nan, nan], [0, 1e-9, 5, -999], [0, -1e-9, 5, nan]
    state = (np.insert(x, places, y) for x, y in zip((S, T, MASS, H), fills, strict=True))
    found = np.array(everything(water, *state))
    assert_allclose(found[:, is_wet], WANTED, rtol=1e-11)
    assert_array_equal(found[:2, ~is_wet], 0)
    assert_allclose(found[2, ~is_wet], [0, *WANTED[2, [1, 4, 4]]], rtol=1e-11)
    land = np.zeros(5)
    assert_array_equal(everything(water, *[land] * 4, 7.0), [land, land, land + 7])
    assert np.isnan(everything(water, nan * S, T, MASS, H)).all()


def test_a_bad_cell_spoils_what_depends_on_it():
    hole, below = np.array([[0, 0, nan, 0, 0], [0, 0, nan, nan, nan]])
    for bad in (T + hole, np.where(hole == 0, T, -999)):
        found = everything(water, S, bad, MASS, H)
        assert_allclose(found, WANTED + [hole, below, below], rtol=1e-11)
    for h in (H + hole, H * [1, 1, -1, 1, 1]):
        assert_allclose(everything(water, S, T, MASS + hole, h), WANTED + below, rtol=1e-11)


def test_pressure_beyond_the_domain_is_nan():
    wanted = np.array(column(S, T, MASS, 7000.0))
    found = everything(water, np.array([S] * 3), T, MASS, wanted[0], [7000, nan, -50])
    assert_allclose(np.array(found)[:, 0], wanted + [0, 0, 0, 0, nan], rtol=1e-11)
    assert np.isnan(np.array(found)[:, 1:]).all()


def test_a_grid_is_the_thickness_of_its_cells():
    film = Layers(H, min_thickness=1e-3)
    assert_array_equal(water.mass(S, T, film), water.mass(S, T, H * [1, 1, 1, 0, 1]))
    h = np.array([10.0, 10, 20, 40, 0])
    for grid in (
        Levels([5, 15, 25, 55, 105]).between(0, 80),
        Layers(h + [0, 0, 0, 9, 9]).between(0, 80),
    ):
        assert_allclose(water.pressure(S, T, grid), water.pressure(S, T, h), rtol=1e-14)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: water.thickness(S, T, [MASS, -MASS]), ValueError, "level 0 of profile 1"),
        (lambda: water.thickness(35, 10, [-5]), ValueError, "mass must not be negative; got -5"),
        (lambda: water.thickness(S, T, MASS[:4]), ValueError, "shapes do not match.* mass"),
        (lambda: water.thickness(S, T, Layers(H)), TypeError, "mass must be an array"),
        (lambda: water.pressure(S, T, H, H), ValueError, "top_pressure must be one number"),
        (lambda: water.pressure(S, T, Layers(H, 300)), ValueError, "top must be 0.* top_pressure"),
        (lambda: water.mass(S, T, Levels(H.cumsum(), -1)), ValueError, "top must be 0"),
        (lambda: water.mass(S, T, Layers(H).between(700, 2000)), ValueError, "top must be 0"),
        (lambda: ocean.Hydrostatic(ocean.teos10, -9.81), ValueError, "gravity must be above 0"),
        (lambda: ocean.Hydrostatic(water), TypeError, "eos must be a gibbs.ocean.EquationOfState"),
        (lambda: ocean.Hydrostatic(ocean.nemo_teos10), ValueError, "not an in-situ density"),
    ],
)  # fmt: skip
def test_what_cannot_be(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.slow
def test_that_spoils_its_column_when_traced():
    thickness = jax.jit(water.thickness)(S, T, np.array([MASS, MASS * [1, 1, 1, 1, -1]]))
    pressure = jax.jit(water.pressure)(np.array([S, S]), T, Layers(H, np.array([0.0, 300])))
    assert_allclose([thickness[0], pressure[0]], WANTED[::2], rtol=1e-11)
    assert np.isnan([thickness[1], pressure[1]]).all()


def test_labels_units_and_laziness():
    def section(x, **attrs):
        data = da.from_array(np.c_[x, x], (2, 1))
        return xr.DataArray(
            data, {"lev": ("lev", range(5), {"axis": "Z"})}, ("lev", "x"), None, attrs
        )

    state = section(S), section(T + 273.15, units="K"), section(MASS, units="kg m-2"), section(H)
    top = xr.DataArray([900.0, 0], dims="x")
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        named = everything(pickle.loads(pickle.dumps(water)), *state, top)
        bare = everything(water, state[0].data, T[:, None], MASS, H, top.values, axis=0)
    assert [(x.name, x.units, x.dims) for x in named] == [
        (*x, ("lev", "x"))
        for x in (("thickness", "m"), ("mass", "kg m-2"), ("sea_pressure", "dbar"))
    ]
    for results in (named, bare):
        assert_allclose(np.array(dask.compute(*results))[..., 1], WANTED, rtol=1e-11)
    unit = pint.get_application_registry().Quantity
    found = water.thickness(S, T, unit(MASS / 10, "g/cm^2"), unit(90, "bar"))
    assert_allclose(found, column(S, T, MASS, 900.0)[0], rtol=1e-11)
    with pytest.raises(ValueError, match="mass is labelled 'g cm-2'"):
        water.thickness(*state[:2], section(MASS, units="g cm-2"))
    with pytest.raises(ValueError, match="CT_from_pt"):
        water.mass(S, section(T, standard_name="sea_water_potential_temperature"), H)


def _by_gsw(name, S, T, amount, top, gravity):
    """The inverse comes of rescaling the masses until they have that thickness."""
    mass = amount if name == "thickness" else 1030 * amount
    for _ in range(0 if name == "thickness" else 12):
        mass = mass * amount / column(S, T, mass, top, gravity=gravity)[0]
    return column(S, T, mass, top, gravity=gravity)[METHODS.index(name)]


@pytest.mark.parametrize("name", mostly_for_release(METHODS, ["thickness", "pressure"]))
def test_two_orders_of_slopes_under_vmap_and_scan(name):
    """Along one direction in all the arguments, against differences in gsw. Land adds nothing."""
    amount = np.array([300.0, 900, 2000]) * (1030 if name == "thickness" else 1)
    origin = S[:3], T[:3], amount, 100.0, 9.81
    direction = np.array([1.0, -2, 0.5]), np.array([2.0, 3, -1]), amount / 9, 300.0, 0.3
    cells = np.array(origin[:3])
    # Whole; with a floor of NaN; with a vanished layer and a bad one; land as zeros, and as NaN
    state = np.stack([cells, cells + [0, nan, nan], cells * [0, nan, 1], 0 * cells, nan * cells], 1)
    is_dry = np.array([[0, 0, 0], [0, 1, 1], [1, 1, 0], [1, 1, 1], [1, 1, 1]], bool)
    weights = np.zeros((5, 3)) + [[1], [0], [0], [0], [0]]

    def cost(inputs, weights):
        *state, top, gravity = inputs
        method = jax.vmap(getattr(ocean.Hydrostatic(ocean.teos10, gravity), name), (0, 0, 0, None))

        def step(total, _):
            found = method(*state, top)
            return total + (weights * jnp.where(jnp.isnan(found), 0, found)).sum() / 2, None

        return jax.lax.scan(step, 0.0, length=2)[0]

    @jax.jit
    def slopes(inputs, weights):
        moves = [jnp.broadcast_to(d, np.shape(x)) for d, x in zip(direction, inputs, strict=True)]
        both = jax.jvp(lambda x: jax.grad(cost)(x, weights), [inputs], [moves])
        return both, [sum(map(jnp.vdot, x, moves)) for x in both]

    def theirs(step):
        return _by_gsw(name, *(x + step * d for x, d in zip(origin, direction, strict=True))).sum()

    inputs, (a, b, c, d, e) = [*state, *origin[3:]], map(theirs, 0.02 * np.arange(-2, 3))
    first, second = slopes(inputs, weights)[1]
    assert_allclose(first, (8 * (d - b) - (e - a)) / 0.24, rtol=1e-9)
    assert_allclose(second, (16 * (d + b) - (e + a) - 30 * c) / 0.0048, rtol=1e-6)
    for found in slopes(inputs, 1 + 0 * weights)[0]:
        assert all(np.isfinite(x).all() for x in found)
        assert_array_equal(np.array(found[:3])[:, is_dry], 0)


@pytest.mark.release
def test_slopes_in_the_coefficients_of_an_equation():
    def bottom(eos):
        return ocean.Hydrostatic(eos).pressure(np.r_[S, nan], np.r_[T, nan], np.r_[H, 9])[-1]

    slopes = eqx.filter_grad(bottom)(ocean.linear(alpha=jnp.asarray(2e-4)))
    assert_allclose(jax.tree.leaves(slopes), [-9.81e-4 * 1026 * H @ (T - 10)], rtol=1e-11)


@pytest.mark.release
def test_many_columns_go_block_by_block():
    top = np.linspace(0, 900, 20_000)
    wanted = column(S, T, MASS, top[1234])
    for array in (np.asarray, jnp.asarray):
        found = everything(water, array(np.tile(S, (top.size, 1))), T, MASS, wanted[0], top)
        assert_allclose(np.array(found)[:, 1234], wanted, rtol=1e-11)
