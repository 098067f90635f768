"""The equations of state of ocean models, and their Boussinesq form."""

import equinox as eqx
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad

import gibbs
from gibbs import ocean
from tests.exact.models import DENSITIES, TABLES, XEOS, equation, simplified
from tests.support import assert_lowers, mostly_slow, slow
from tests.support import ocean as states

S, T, p = states(500)
NAMES = [*DENSITIES, "teos10_exact"]
NOT_IN_SITU = ["nemo_teos10", "nemo_eos80", "nemo_simplified"]
NEMO_AND_TRUE = ocean.nemo_teos10, ocean.roquet55
VARIABLES = dict.fromkeys(["roquet55", "roquet_spv", "teos10_48", "nemo_teos10"], ("SA", "CT"))
VARIABLES["nemo_simplified"] = "S", "T"


def slope(function, index, step):
    def moved(by):
        return function(*(x + by * (i == index) for i, x in enumerate((S + 1, T, p))))

    return (moved(step) - moved(-step)) / (2 * step)


@pytest.mark.filterwarnings("ignore:.*range")
@pytest.mark.parametrize("name", mostly_slow([x for x in DENSITIES if x != "teos10"], XEOS))
def test_against_xeos_or_the_source(name):
    eos, rho = equation(name), DENSITIES[name]
    assert eos.variables == VARIABLES.get(name, ("SP", "pt"))
    assert eos.is_in_situ == (name not in NOT_IN_SITU)
    assert_allclose(eos.density(S, T, p), rho(S, T, p), rtol=1e-13)
    names = ["thermal_expansion", "haline_contraction", "sound_speed", "dynamic_enthalpy"]
    ours, here = eos.evaluate(S + 1, T, p, names=names), rho(S + 1, T, p)
    assert_allclose(ours["thermal_expansion"], -slope(rho, 1, 1e-3) / here, atol=1e-11)
    assert_allclose(ours["haline_contraction"], slope(rho, 0, 1e-3) / here, rtol=1e-7)
    if name in NOT_IN_SITU:
        assert np.isnan([ours["sound_speed"], ours["dynamic_enthalpy"]]).all()
        return
    assert_allclose(ours["sound_speed"], (slope(rho, 2, 0.1) / 1e4) ** -0.5, rtol=1e-8)
    enthalpy = quad(lambda p: 1e4 / rho(S[0] + 1, T[0], p), 0, p[0])[0]
    assert_allclose(ours["dynamic_enthalpy"][0], enthalpy, rtol=1e-12)


def test_the_coefficients_that_roms_prints():
    found = ocean.roms.evaluate(35.5, 3, 5000, names=["thermal_expansion", "haline_contraction"])
    assert_allclose(found["thermal_expansion"], 2.1014611551470e-04, rtol=1e-12)
    assert_allclose(found["haline_contraction"], 7.2575037309946e-04, rtol=1e-12)


class TestNotInSitu:
    @pytest.mark.parametrize("name", mostly_slow(NOT_IN_SITU, ["nemo_simplified"]))
    @pytest.mark.parametrize("method", ["sound_speed", "dynamic_enthalpy"])
    def test_what_needs_the_compression_is_a_bad_point(self, name, method):
        """At the first state the simplified density has no slope in p; at the second it rises."""
        function = jax.value_and_grad(getattr(equation(name), method), (0, 1, 2))
        value, slopes = jax.jit(jax.vmap(function))(*np.float32([[35, 34], [10, 2], [0, 3000]]))
        assert np.isnan(value).all() and not np.any(slopes)

    def test_its_density_has_no_standard_name(self):
        own = ocean.EquationOfState.from_density(lambda S, T, p: 1000 + S, is_in_situ=False)
        assert "standard_name" not in own.density(xr.DataArray(35.0), 3, 0).attrs
        assert not own.is_in_situ and ocean.linear().is_in_situ and ocean.teos10_exact.is_in_situ

    @pytest.mark.slow
    def test_coefficients_are_over_the_models_own_density(self):
        names = ["thermal_expansion", "haline_contraction", "cabbeling", "thermobaricity"]
        ours, true = (x.evaluate(35.5, 3, 3000, names=names) for x in NEMO_AND_TRUE)
        ratio = DENSITIES["roquet55"](35.5, 3, 3000) / 1028.21993233072
        assert_allclose([ours[x] / true[x] for x in names], ratio, rtol=1e-11)
        assert round(100 * (ratio - 1), 1) == 1.3

    @pytest.mark.slow
    def test_differences_at_one_depth_are_those_in_situ(self):
        column = [34.6, 34.8, 34.9], [18.0, 12.0, 2.0], [20.0, 900.0, 3000.0]
        ours, true = (
            [*x.buoyancy_frequency_squared(*column), *x.steric_height(*column, 35, 0)]
            for x in map(ocean.Boussinesq, NEMO_AND_TRUE)
        )
        assert_allclose(ours, true, rtol=1e-11)


@pytest.mark.slow
def test_gradients_in_the_simplified_parameters():
    defaults = TABLES["nemo_simplified"]["defaults"]
    found = jax.grad(lambda eos: eos.density(34.2, 3.0, 3000.0))(ocean.nemo_simplified())
    expected = [
        simplified(34.2, 3, 3000, **defaults | {name: x + 1e-30j}).imag / 1e-30
        for name, x in defaults.items()
    ]
    assert_allclose(jax.tree.leaves(found), expected, rtol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["teos10_48", "roms", "wright1997"])
def test_the_anomaly_has_the_gradient_of_density_in_every_coefficient(name):
    model = ocean.Boussinesq(equation(name), dbar_per_metre=1.0)
    ours = jax.grad(lambda m: m.density_anomaly(34.2, 3.0, 3000.0))(model)
    plain = jax.jit(jax.grad(lambda rho: rho(34.2, 3.0, 3000.0)))(model.eos.potential.density)
    assert_allclose(*(np.hstack(jax.tree.leaves(x)) for x in (ours.eos, plain)), rtol=1e-11)
    assert_allclose(ours.rho0, -1, rtol=1e-12)


def test_teos10_and_the_rest():
    theirs = {
        "density": gsw.rho, "specific_volume": gsw.specvol, "thermal_expansion": gsw.alpha,
        "haline_contraction": gsw.beta, "sound_speed": gsw.sound_speed, "cabbeling": gsw.cabbeling,
        "dynamic_enthalpy": gsw.dynamic_enthalpy, "thermobaricity": gsw.thermobaric,
    }  # fmt: skip
    for name, ours in ocean.teos10.evaluate(S, T, p, names=list(theirs)).items():
        expected = theirs[name](S, T, p)
        assert_allclose(ours, expected, rtol=0, atol=1e-9 * abs(expected).max(), err_msg=name)
    exact = gsw.rho_t_exact(S, gsw.t_from_CT(S, T, p), p)
    assert_allclose(ocean.teos10_exact.density(S, T, p), exact, rtol=1e-13)
    # The check value of Jackett et al. (2006), appendix A
    assert_allclose(ocean.jackett2006.density(35, 25, 2000), 1031.65056056576, rtol=1e-14)
    linear = ocean.linear(1020, 1e-4, 8e-4, 5, 30)
    assert_allclose(linear.density(S, T, p), 1020 * (1 - 1e-4 * (T - 5) + 8e-4 * (S - 30)))
    assert linear.sound_speed(35, 10, 0) == np.inf


def test_a_users_enthalpy():
    eos = ocean.EquationOfState(lambda S, T, p: 4000 * T + S**2 + p * (10 + T**2 / 1e4 - S / 100))
    v = (10 + T**2 / 1e4 - S / 100) / 1e4
    assert_allclose(eos.dynamic_enthalpy(S, T, p), 1e4 * p * v, rtol=1e-9)
    assert_allclose(eos.cabbeling(S, T, p), 2e-8 / v, rtol=1e-12)
    with pytest.raises(TypeError, match="eos must be a gibbs.ocean.EquationOfState"):
        ocean.Boussinesq(gibbs.seawater)


@pytest.mark.slow
def test_a_network_as_density():
    class Network(eqx.Module):
        layers: eqx.nn.MLP

        def __call__(self, S, T, p):
            return 1026 + 10 * self.layers(jnp.stack([S / 35, T / 20, p / 2000]))

    network = Network(eqx.nn.MLP(3, "scalar", 8, 1, key=jax.random.key(0)))
    model = ocean.Boussinesq(ocean.EquationOfState.from_density(network), dbar_per_metre=1.0)
    expected = -9.81 / 1026 * (network(35.0, 10.0, 3000.0) - 1026)
    assert_allclose(jax.jit(jax.grad(model.dynamic_enthalpy, 2))(35.0, 10.0, 3000.0), expected)
    ours = eqx.filter_grad(lambda m: m.density_anomaly(35.0, 10.0, 3000.0))(model)
    theirs = eqx.filter_grad(lambda f: f(35.0, 10.0, 3000.0))(network)
    for a, b in zip(jax.tree.leaves(ours), jax.tree.leaves(theirs), strict=True):
        assert_allclose(a, b, rtol=1e-12)


def test_boussinesq_form():
    model, depth = ocean.Boussinesq(ocean.teos10, 1030.0, 9.8), p / (1030 * 9.8e-4)
    rho = gsw.rho(S, T, p)
    assert_allclose(model.density_anomaly(S, T, depth), rho - 1030, rtol=0, atol=1e-11)
    assert_allclose(model.buoyancy(S, T, depth), -9.8 * (rho / 1030 - 1), rtol=0, atol=1e-13)
    assert_allclose(
        model.thermal_expansion(S, T, depth), gsw.alpha(S, T, p) * rho / 1030, atol=1e-13
    )
    assert_allclose(
        model.haline_contraction(S, T, depth), gsw.beta(S, T, p) * rho / 1030, rtol=1e-9
    )
    expected = quad(lambda z: 9.8 * (1 - gsw.rho(30, 8, z * 1030 * 9.8e-4) / 1030), 0, 6000)[0]
    assert_allclose(model.dynamic_enthalpy(30, 8, 6000), expected, rtol=1e-12)


@pytest.mark.parametrize("name", mostly_slow(DENSITIES, ["teos10", "roquet55", "teos10_48"]))
def test_float32_anomaly(name):
    model = ocean.Boussinesq(equation(name))
    state = [x.astype(np.float32) for x in states(200_000)]
    ours = model.density_anomaly(*map(jnp.asarray, state))
    assert ours.dtype == np.float32
    assert abs(np.asarray(ours) - model.density_anomaly(*state)).max() < 2e-5


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_undershoots_and_land(name):
    model = ocean.Boussinesq(equation(name))
    state = np.float32([[-1, -1e-3, 0, 0], [5, 5, 0, 0], [100, 100, 0, 3000]])

    def total(*state):
        return (model.buoyancy(*state) + model.thermal_expansion(*state)).sum()

    results = jax.jit(jax.value_and_grad(total, (0, 1, 2)))(*state)
    assert all(np.isfinite(x).all() for x in jax.tree.leaves(results))
    assert_lowers(total, *state)


@pytest.mark.parametrize("name", mostly_slow(NAMES, ["teos10", "roquet55", "jmd95"]))
def test_states_beyond_any_ocean(name):
    eos, T = equation(name), np.array([50, 50.1, 10, 10, 10, 10])
    p, is_bad = np.array([0, 0, 12000, 12001, -21, -21.1]), np.array([0, 1, 0, 1, 0, 1], bool)
    names = ["density", "sound_speed", "dynamic_enthalpy"] if eos.is_in_situ else ["density"]
    for x in eos.evaluate(30, T, p, names=names).values():
        assert_array_equal(np.isnan(x), is_bad)
    model, depth = ocean.Boussinesq(eos), np.array([0, 0, 11900, 11950, -20, -20.01])
    for method in (model.density_anomaly, model.dynamic_enthalpy):
        assert_array_equal(np.isnan(method(30, T, depth)), is_bad)


def test_gsw_and_a_users_equation_go_further():
    assert_allclose(gibbs.gsw.rho(120, 100, 15000), gsw.rho(120, 100, 15000), rtol=1e-12)
    assert np.isfinite(ocean.Boussinesq(ocean.linear()).buoyancy(30, 120, [-100, 10])).all()


@pytest.mark.parametrize(
    ("function", "state"),
    [
        slow(gibbs.freezing.basal_melt, (2.0, 300.0, 1e-4, 3e-6)),
        slow(gibbs.air_over_sea.saturation_humidity, (290.0, 1e5)),
    ],
)
def test_undershoots_at_the_surface_and_under_ice(function, state):
    def first(SA):
        return jax.tree.leaves(function(SA, *state))[0]

    SA = np.array([0, -0.05, -1, -1.01])
    found, slopes = jax.jit(lambda x: jax.jvp(first, [x], [jnp.ones(4)]))(SA)
    assert_allclose([found, first(SA)], [found[0] * np.array([1, 1, 1, np.nan])] * 2, rtol=1e-10)
    assert found[0] > 0 and not slopes[1:].any()


class TestBasalMelt:
    SA, t, p = np.array([34.5, 30, 34.5]), np.array([0.5, 8, -2.4]), np.array([800.0, 20, 500])

    def test_the_quadratic_of_a_straight_freezing_line(self):
        """cp = 4000, mu_water - g_ice = -(1200 t + 70 SA + p), and L = 1200 T."""

        def heat(t):
            return 4000 * (t - (t + 273.15) * jnp.log1p(t / 273.15))

        sea = gibbs.Seawater(lambda SA, t, p: heat(t) + 70 * SA * jnp.log(SA) + 10 * p)
        line = gibbs.Freezing(sea, gibbs.Ice(lambda t, p: heat(t) + 1200 * t + 11 * p))
        melt, SA_b, t_b = line.basal_melt(self.SA, self.t, self.p, 1e-4, 3e-6)
        for i, (SA, t, p) in enumerate(zip(self.SA, self.t, self.p, strict=True)):
            x = np.polynomial.Polynomial([0, 1])
            frozen = -(70 * x + p) / 1200
            balance = 1e-4 * 4000 * (t - frozen) * x - 3e-6 * (SA - x) * 1200 * (273.15 + frozen)
            root = balance.roots().max()
            assert_allclose([SA_b[i], t_b[i]], [root, frozen(root)], rtol=1e-11)
            assert_allclose(melt[i], 3e-6 * (SA - root) / root, rtol=1e-9)

    @pytest.mark.slow
    def test_fresh_water_that_freezes_faster_than_salt_can_leave(self):
        """Any trace of salt gathers at the ice, whose growth then tends to gamma_S."""
        melt, SA_b, t_b = gibbs.freezing.basal_melt([0, 1e-9, -0.01], -0.8, 500, 1e-4, 5.05e-7)
        assert_allclose(melt, -5.05e-7, rtol=1e-8)
        assert_allclose(t_b, gsw.t_freezing(SA_b, 500, 0), atol=1e-10)

    @pytest.mark.slow
    def test_salt_and_heat_are_conserved(self):
        SA, t, p = self.SA, self.t, self.p
        melt, SA_b, t_b = gibbs.freezing.basal_melt(SA, t, p, 1e-4, 3e-6, t_ice=-20)
        assert list(melt > 0) == [True, True, False]
        assert_allclose(t_b, gsw.t_freezing(SA_b, p, 0), atol=1e-10)
        assert_allclose(3e-6 * (SA - SA_b), melt * SA_b, rtol=1e-9)
        warming = np.where(melt > 0, gsw.enthalpy_ice(t_b, p) - gsw.enthalpy_ice(-20, p), 0)
        taken = melt * (gsw.latentheat_melting(SA_b, p) + warming)
        assert_allclose(1e-4 * gsw.cp_t_exact(SA, t, p) * (t - t_b), taken, rtol=1e-9)
        lake, still = gibbs.freezing.basal_melt([0, 35], 2, 0, [1e-4, 0], [3e-6, 0], -20).melt_rate
        assert lake > 0 == still
