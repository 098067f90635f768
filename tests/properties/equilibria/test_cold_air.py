"""Air at saturation and aloft, and the wet bulb."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import gibbs
from gibbs import air_over_ice, air_over_water, wet_air
from tests import oracle
from tests.exact import equilibria
from tests.exact.arithmetic import with_slopes
from tests.support import slow

pytestmark = pytest.mark.xdist_group("cold air")
MASS_RATIO = 18.015268 / 28.96546


def log_vapour_pressure(T):
    """Murphy and Koop (2005), eq. 10."""
    bend = np.tanh(0.0415 * (T - 218.8)) * (
        53.878 - 1331.22 / T - 9.44523 * np.log(T) + 0.014025 * T
    )
    return 54.842763 - 6763.22 / T - 4.21 * np.log(T) + 0.000367 * T + bend


@pytest.mark.parametrize(
    ("name", "over", "T"),
    [slow("wet_air", "air_over_water", 293.15), slow("ice_air", "air_over_ice", 255)],
)
def test_saturated_air_follows_the_moist_adiabat(name, over, T):
    cloud, exact = getattr(gibbs, name), getattr(equilibria, over)
    state = [float(with_slopes(exact.saturation_humidity, (T, 1e5))[0][0]), T, 1e5]
    moist = with_slopes(equilibria.Cloud(exact).lapse_rate, state)[0][0]
    assert name == "ice_air" or abs(moist - 3.684e-4) < 5e-8
    near = T + np.linspace(0, 1e-4, 50)
    q = getattr(gibbs, over).saturation_humidity(near, 1e5)
    assert_allclose(cloud.lapse_rate(q * (1 - 1e-12), near, 1e5), moist, rtol=1e-5)
    dry = with_slopes(equilibria.air.lapse_rate, state)[0][0]
    assert_allclose(cloud.lapse_rate(q * (1 - 1e-10), near, 1e5), dry, rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_saturation_has_no_condensate_but_the_slope_of_a_cloud(dtype):
    T = np.linspace(200, 320, 500, dtype=dtype)
    q = air_over_water.saturation_humidity(T, 5e4).astype(dtype)
    fraction, slope = jax.jit(
        lambda q, T: jax.jvp(lambda q: wet_air.condensate_fraction(q, T, 5e4), [q], [1 + 0 * q])
    )(q, T)
    assert (fraction >= 0).all() and (fraction <= 1e3 * np.finfo(dtype).eps * q).all()
    assert_allclose(slope, 1 / (1 - q), rtol=1e-4)


@pytest.mark.slow
def test_seawater_at_its_freezing_or_boiling_point_is_liquid():
    SA = np.linspace(1, 40, 200)
    t = gibbs.freezing.temperature(SA, 100) - 1e-13
    assert_array_equal(gibbs.sea_ice.ice_fraction(SA, t, 100), 0)
    p = (gibbs.evaporation.vapour_pressure(SA, 60) - 101325) / 1e4
    assert_array_equal(gibbs.sea_vapour.vapour_fraction(SA, 60, p), 0)


@pytest.mark.slow
def test_the_vapour_pressure_of_murphy_and_koop():
    """Air of 10 Pa is too thin to raise it. Above 220 K, IAPWS-95 draws it down by up to 0.15 %."""
    for T, e, P, rtol in (
        (180, 0.011239, 10, 5e-5),
        (210, 1.23354, 10, 5e-5),
        (240, 37.667, 50, 2e-3),
    ):
        q = air_over_water.saturation_humidity(T, P)
        assert_allclose(P * q / (MASS_RATIO + (1 - MASS_RATIO) * q), e, rtol=rtol)
    assert np.isnan(air_over_water.saturation_humidity(122.9, 10))
    assert np.isnan(gibbs.water.density_at(230, 1e5, "liquid"))


@pytest.mark.slow
def test_from_240_K_up_the_liquid_is_that_of_iapws95():
    wanted = with_slopes(equilibria.air_over_water.saturation_humidity, (240, 4e4))[0][0]
    assert_allclose(air_over_water.saturation_humidity(240, 4e4), wanted, rtol=1e-11)


@pytest.mark.slow
def test_the_join_is_smooth():
    T = np.r_[np.linspace(215, 245, 3001), 220 - 1e-9, 240 - 1e-9, 220 + 1e-9, 240 + 1e-9]
    q, heat = air_over_water.saturation_humidity(T, 4e4), air_over_water.latent_heat(T, 4e4)
    for x in (q, heat):
        assert_allclose(x[-4:-2], x[-2:], rtol=1e-9)
    # Clausius and Clapeyron, for an ideal vapour
    slope = np.gradient(np.log(q[:-4]), T[:-4], edge_order=2)
    assert_allclose(slope, (heat / (461.52 * T**2))[:-4], rtol=2e-3)
    # The latent heat falls by the difference of the heat capacities.
    assert (abs(np.diff(heat[:-4]) / 0.01 + 4000) < 2500).all()


@pytest.mark.slow
def test_clear_air_aloft_and_air_drier_than_dry():
    state = 3.57e-5, 222.0, 3e4
    wanted = [
        float(oracle.air_density(*map(oracle.mpf, (q, *state[1:])))) for q in (state[0], 1e-30)
    ]
    q = np.array([state[0], -1e-6, -1e-5, -1.1e-5])
    for model in (gibbs.air, wet_air):
        assert_allclose(model.density(q, *state[1:]), [*wanted, wanted[1], np.nan], rtol=1e-12)
    assert_allclose(air_over_water.relative_humidity(q, *state[1:])[1:], [0, 0, np.nan], atol=1e-20)
    assert gibbs.air.water_chemical_potential(-1e-6, 250, 5e4) == -np.inf
    assert jax.grad(gibbs.air.entropy)(-1e-6, 250.0, 5e4) == 0


@pytest.mark.slow
def test_the_dew_point_and_condensation_level_aloft():
    """Against ideal gases. Real air holds 0.3 % more vapour here, which is worth 0.02 K."""
    q, T, P = 3.57e-5, 222.0, 3e4
    e = P * q / (MASS_RATIO + (1 - MASS_RATIO) * q)
    dew = brentq(lambda x: log_vapour_pressure(x) - np.log(e), 180, T)
    level = brentq(lambda x: log_vapour_pressure(x) - np.log(e * (x / T) ** 3.5), 180, T)
    assert_allclose(air_over_water.saturation_temperature(q, P), dew, rtol=0, atol=0.03)
    found = air_over_water.condensation_level(q, T, P)
    assert_allclose(found.temperature, level, rtol=0, atol=0.03)
    assert_allclose(found.pressure, P * (level / T) ** 3.5, rtol=1e-3)


@pytest.mark.slow
def test_the_wet_bulb_against_coolprop():
    """CoolProp's bulb is of ice below the freezing point."""
    rng = np.random.default_rng(0)
    T, P = rng.uniform(278, 473.15, 300), rng.uniform(5e4, 3e5, 300)
    most = np.minimum(np.nan_to_num(air_over_water.saturation_humidity(T, P), nan=1), 0.85)
    q = most * rng.uniform(0, 1, 300) ** 2
    q[:2], T[:2], P[:2] = (0.5, 0), (423.15, 473.15), 101325
    found = air_over_water.wet_bulb_temperature(q, T, P)
    is_liquid = found > 274
    assert is_liquid.sum() > 290 and abs(found[0] - 273.15 - 87.606) < 5e-4
    q, T, P = q[is_liquid], T[is_liquid], P[is_liquid]
    wanted = HAPropsSI("B", "T", T, "P", P, "W", q / (1 - q))
    assert_allclose(found[is_liquid], wanted, rtol=0, atol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("array", [np.asarray, jnp.float32])
def test_the_ice_bulb_against_coolprop(array):
    rng = np.random.default_rng(0)
    T, P = rng.uniform(200, 273, 200), rng.uniform(2e4, 1.1e5, 200)
    q = air_over_ice.saturation_humidity(T, P) * rng.uniform(0, 1, 200)
    wanted = HAPropsSI("B", "T", T, "P", P, "W", q / (1 - q))
    assert_allclose(air_over_ice.wet_bulb_temperature(*map(array, (q, T, P))), wanted, atol=0.02)


@pytest.mark.slow
def test_the_wet_bulb_at_its_ends():
    T = np.array([200, 230, 300, 370.0])
    saturated = air_over_water.saturation_humidity(T, 1e5)
    assert_allclose(air_over_water.wet_bulb_temperature(saturated, T, 1e5), T, rtol=1e-12)
    # Steam gives the boiling point: IAPWS-95, Table 8.
    assert_allclose(air_over_water.wet_bulb_temperature(1, 470, 932203.564), 450, rtol=1e-9)


@pytest.mark.slow
def test_a_sounding_against_metpy():
    """MetPy's gases are ideal, where real air holds up to 0.5 % more vapour and is 0.1 % denser.

    Its latent heat is linear in T, so its vapour pressure strays from that of Murphy and Koop too.
    """
    from metpy import calc
    from metpy.units import units

    def vapour_error(T):
        theirs = calc.saturation_vapor_pressure(T * units.K).m_as("Pa")
        return np.log(theirs) - log_vapour_pressure(T)

    P = np.arange(1000, 99, -25) * 100.0
    T = np.maximum(300 * (P / 1e5) ** 0.19, 205)
    Tq, Pq, dew = T * units.K, P * units.Pa, (T - np.linspace(3, 20, P.size)) * units.K
    q = calc.specific_humidity_from_dewpoint(Pq, dew).m_as("")
    density = calc.density(Pq, Tq, q / (1 - q) * units.dimensionless).m_as("kg/m^3")
    assert_allclose(wet_air.density(q, T, P), density, rtol=1e-3)

    # An error in the vapour pressure moves the dew point as Clausius and Clapeyron have it.
    error, kelvins = vapour_error(dew.m), 461.5 * dew.m**2 / (2.501e6 - 2600 * (dew.m - 273.15))
    found = air_over_water.saturation_temperature(q, P)
    assert (abs((found - dew.m) / kelvins - error) < 0.005).all()
    level, theirs = air_over_water.condensation_level(q, T, P), calc.lcl(Pq, Tq, dew)
    slack = 1.3 * kelvins * (abs(error) + 0.005)  # The dew point itself falls as the air rises.
    assert (abs(level.temperature - theirs[1].m_as("K")) < slack).all()
    # Along an adiabat P goes as T^3.5, and cold real air is 0.3 % off that exponent.
    slack = 3.5 * slack / found + 0.003 * np.log(P / level.pressure)
    assert (abs(level.pressure / theirs[0].m_as("Pa") - 1) < slack).all()
    humidity = calc.relative_humidity_from_dewpoint(Tq, dew).m * np.exp(vapour_error(T))
    assert_allclose(air_over_water.relative_humidity(q, T, P), humidity, rtol=0.005)
    # MetPy's wet bulb follows adiabats, where ours keeps its pressure.
    wet = calc.wet_bulb_temperature(Pq, Tq, dew).m_as("K")
    assert_allclose(air_over_water.wet_bulb_temperature(q, T, P), wet, atol=0.2)
    # Its moist adiabat keeps the latent heat of 0 °C, which is 2.6 % too much at 300 K.
    above = [calc.moist_lapse([p, p - 20] * units.Pa, t * units.K)[1].m for p, t in np.c_[P, T]]
    moist = wet_air.lapse_rate(air_over_water.saturation_humidity(T, P), T, P)
    assert_allclose(moist, (T - above) / 20, rtol=0.026)
