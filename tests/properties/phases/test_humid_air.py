"""Humid air against IAPWS G8-10, and its gradients against 50-digit differences."""

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gibbs
from gibbs.extend import Jet, pointwise
from tests import oracle
from tests.properties.equilibria.sia_routines import helmholtz_table
from tests.properties.equilibria.sia_states import fluid, phase
from tests.support import assert_printed, published


def in_each_row(table, compute):
    """`compute(row)` gives a value for every column but the state."""
    columns = published(f"air_{table}")
    for row in (dict(zip(columns, x, strict=True)) for x in zip(*columns.values(), strict=True)):
        ours = compute(row)
        for name in set(row) - {"A", "T", "rho"}:
            assert_printed(ours[name], row[name], digits=9)


def by_name(derivatives):
    names = ("A", "T", "rho")
    return {
        ("f_" + "".join(n * x for n, x in zip(names[-len(k) :], k, strict=True))).rstrip("_"): y
        for k, y in derivatives.items()
        if isinstance(k, tuple)
    }


@pytest.mark.slow
@pytest.mark.xdist_group("air")
def test_tables_13_to_15():
    def humid(row):
        A, T, rho = row["A"], row["T"], row["rho"]
        P = float(gibbs.air.potential.pressure(1 - A, T, rho))
        y, mu = phase("air", A, T, P), gibbs.air.water_chemical_potential(1 - A, T, P)
        found = {"P": P, "h": y["enthalpy"], "g": y["gibbs_energy"], "s": y["entropy"]}
        found |= {"mu_W": mu, "cp": y["cp"], "w": y["soundspeed"]}
        return found | by_name(helmholtz_table("air_f")(A, T, rho))

    @pointwise(*["virial [1]"] * 9)
    def virials(T):
        humid_air = gibbs.potentials.HumidAirIAPWS10()
        jets = [Jet(lambda T: humid_air.virials(T)[i], T=T) for i in range(3)]
        return tuple(y for x in jets for y in (x.value, x.T, x.TT))

    names = [f"{x}{d}" for x in ("B_aw", "C_aaw", "C_aww") for d in ("", "_T", "_TT")]
    dry, mix = helmholtz_table("dry_f"), helmholtz_table("air_f_mix")
    in_each_row("table13", humid)
    in_each_row("table14_dry", lambda x: by_name(dry(1, x["T"], x["A"] * x["rho"])))
    in_each_row("table14_vapour", lambda x: by_name(fluid(x["T"], (1 - x["A"]) * x["rho"])))
    in_each_row("table15_mix", lambda x: by_name(mix(x["A"], x["T"], x["rho"])))
    in_each_row("table15_virials", lambda x: dict(zip(names, virials(x["T"]), strict=True)))


CASES = {
    "density": (gibbs.air.density, oracle.air_density, (0.012, 291.0, 9e4)),
    "saturation": (
        gibbs.air_over_ice.saturation_humidity,
        oracle.saturation_over_ice,
        (261.0, 7e4),
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("dtype", "rtol"), [(np.float64, 1e-11), (np.float32, 2e-4)])
@pytest.mark.parametrize("name", CASES)
def test_gradients(name, dtype, rtol):
    ours, exact, state = CASES[name]
    state = np.array(state, dtype)
    value, gradient = jax.jit(jax.value_and_grad(lambda x: ours(*x)))(state)
    orders = [[0] * state.size, *np.eye(state.size, dtype=int).tolist()]
    expected = [float(oracle.diff(exact, state.tolist(), order)) for order in orders]
    assert gradient.dtype == dtype
    assert_allclose([value, *gradient], expected, rtol=rtol)


@pytest.mark.slow
def test_dry_air_and_bad_points():
    q = jnp.array([0.0, -0.1, 1.1, np.nan])
    expected = [oracle.diff(oracle.air_density, (1e-8, 280, 1e5), (n, 0, 0)) for n in (0, 1)]
    density = gibbs.air.density(q, 280.0, 1e5)
    slope = jax.grad(lambda q: jnp.nansum(gibbs.air.density(q, 280.0, 1e5)))(q)
    assert_allclose(density, [float(expected[0]), *[np.nan] * 3], rtol=1e-7)
    assert_allclose(slope, [float(expected[1]), 0, 0, 0], rtol=1e-7)
    assert gibbs.air.water_chemical_potential(0, 280, 1e5) == -np.inf


@pytest.mark.slow
def test_virtual_temperature():
    virtual = float(gibbs.air.virtual_temperature(0.02, 300, 9e4))
    expected = oracle.air_density(*map(oracle.mpf, (0.02, 300, 9e4)))
    assert_allclose(gibbs.air.density(0, virtual, 9e4), float(expected), rtol=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mixture", "single", "state"),
    [
        pytest.param("liq_air", "air", (0.999, 290, 1e5), marks=pytest.mark.xdist_group("air")),
        pytest.param("liq_air", "air", (0.5, 380, 1e5), marks=pytest.mark.xdist_group("air")),
        pytest.param("sea_vap", "sea", (0.035, 274, 1e5), marks=pytest.mark.xdist_group("water")),
    ],
)
def test_a_mixture_of_one_phase_is_that_phase(mixture, single, state):
    expected = phase(single, *state)
    assert phase(mixture, *state) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.slow
def test_a_changed_coefficient_reaches_the_density():
    """To first order, a virial coefficient changes the density by -2 x_air x_water B rho_molar."""
    slopes = eqx.filter_grad(lambda f: f(0.01, 300.0, 1e5))(
        jax.tree.map(jnp.asarray, gibbs.air.density)
    )
    x, molar = 0.016, 1e5 / (8.3145 * 300)
    expected = -2 * x * (1 - x) * molar * 1.154 * 1e-6 * 3**-0.237
    assert_allclose(slopes.model.potential.helmholtz.B_aw.coefficients[0], expected, rtol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("state", [(263.5, 8.1e4), (272.0, 1.09e5)])
def test_the_first_guess_of_saturation_is_within_the_solves_tolerance(state):
    """A worse one would change no result, but cost a second step."""
    q = oracle.saturation_over_ice(*map(oracle.mpf, state))
    density, q = float(oracle.air_density(q, *state)), float(q)
    water = gibbs.ice.gibbs_energy(state[0] - 273.15, (state[1] - 101325) / 1e4)
    x, over_ideal = gibbs.air.potential.helmholtz.saturation_guess(water, *state)
    moles = np.array([q / 0.018015268, (1 - q) / 0.02896546])
    ideal = state[1] / (moles.sum() * 8.314472 * state[0])
    assert_allclose([x, ideal * np.exp(over_ideal)], [moles[0] / moles.sum(), density], rtol=1.5e-7)


@pytest.mark.slow
def test_the_rule_of_models_suits_the_ocean_but_not_brackish_water():
    """0.98 times the vapour pressure of Bolton (1980), as a specific humidity."""
    t = np.linspace(0, 32, 33)
    vapour = 611.2 * np.exp(17.67 * t / (t + 243.5))
    rule = 0.98 * 0.622 * vapour / (101325 - 0.378 * vapour)
    ocean, brackish = gibbs.air_over_sea.saturation_humidity([[35], [7]], t + 273.15, 101325)
    assert_allclose(rule, ocean, rtol=0.01)
    assert (rule < 0.985 * brackish).all()
