"""The salinity variables, the atlas and the temperature scales."""

import gsw
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import salinity
from gibbs import temperature_scales as scales
from tests.support import assert_printed

rng = np.random.default_rng(0)


@pytest.mark.parametrize(
    "box",
    [(-360, 720, -89, 90), (255, 297, 0, 24), (5, 47, 48, 71)],
    ids=["world", "Panama", "Baltic"],
)
def test_absolute_salinity(box):
    size = 100_000
    SP, p = rng.uniform(0, 42, size), rng.uniform(-1, 8000, size)
    lon, lat = rng.uniform(*box[:2], size), rng.uniform(*box[2:], size)
    lon[:5000], lat[:5000] = lon[:5000].round(), lat[:5000].round()
    assert_allclose(
        salinity.SA_from_SP(SP, p, lon, lat),
        gsw.SA_from_SP(SP, p, lon % 360, lat),
        rtol=0,
        atol=1e-12,
    )


def test_land_and_missing_positions():
    assert_array_equal(
        salinity.in_ocean([-30, -100, 90, np.nan], [30, 40, 45, 0]), [True, False, False, False]
    )
    assert salinity.SA_from_SP(30, 0, -100, 40) == pytest.approx(30 * 35.16504 / 35, abs=1e-14)
    assert salinity.SA_from_SP(-0.3, 0, -30, 30) == 0
    assert np.isnan(salinity.SA_from_SP(35, 0, [np.nan, 0, 0], [0, np.nan, 91])).all()


def test_atlas_is_differentiable_in_every_argument():
    state, step = np.array([34.5, 1234.0, 185.3, 31.1]), 1e-3 * np.eye(4)
    expected = [(gsw.SA_from_SP(*(state + d)) - gsw.SA_from_SP(*(state - d))) / 2e-3 for d in step]
    assert_allclose(
        jax.jit(jax.grad(lambda x: salinity.SA_from_SP(*x)))(state), expected, rtol=1e-5
    )


def test_the_six_conversions_are_consistent_in_the_baltic_too():
    SP, place = (
        np.array([34.5, 7.0]),
        (np.array([1500, 20]), np.array([185, 20]), np.array([31, 58])),
    )
    SA, Sstar = gsw.SA_from_SP(SP, *place), gsw.Sstar_from_SP(SP, *place)
    for function, given, expected in [
        (salinity.Sstar_from_SP, SP, Sstar), (salinity.SP_from_SA, SA, SP),
        (salinity.SP_from_Sstar, Sstar, SP), (salinity.SA_from_Sstar, Sstar, SA),
        (salinity.Sstar_from_SA, SA, Sstar),
    ]:  # fmt: skip
        assert_allclose(function(given, *place), expected, rtol=1e-14)
    SR = gsw.SR_from_SP(SP)
    assert_allclose(salinity.Ssoln_from_SP(SP, *place), SR + 1.75 * (SA - SR))
    assert_allclose(salinity.Sadd_from_SP(SP, *place), SR + 0.78 * (SA - SR))
    assert_allclose(
        salinity.SA_from_SP_river(7.0, 20, -100, 40, 0.087, 35.16504), SA[1], rtol=1e-14
    )


def test_river_mouth_where_the_atlas_has_an_anomaly():
    place = 1500.0, 185.0, 31.0
    expected = gsw.SA_from_SP(20.0, *place) + 0.2 * (1 - gsw.SR_from_SP(20.0) / 33.0)
    assert_allclose(salinity.SA_from_SP_river(20.0, *place, 0.2, 33.0), expected, rtol=1e-14)


def test_salinity_from_density_at_depth():
    rho = gsw.rho_t_exact(30.4, 12, 2500)
    expected = 30.4 - gsw.SR_from_SP(30)
    assert_allclose(salinity.deltaSA_from_rho_t_exact(rho, 30, 12, 2500), expected, rtol=1e-10)


def test_pss78_check_values():
    """Fofonoff and Millard (1983), whose temperatures are on IPTS-68."""
    SP = salinity.SP_from_R([1, 1.2, 0.65], np.array([15, 20, 5]) / 1.00024, [0, 2000, 1500])
    assert_printed(SP, [35, 37.245628, 27.995347], decimals=6)


def test_hill_extension():
    C, t = 10 ** rng.uniform(-2, 0.7, 1000), rng.uniform(-2, 35, 1000)
    SP = gsw.SP_from_C(C, t, 10)
    assert_allclose(salinity.SP_from_C(C, t, 10), SP, rtol=0, atol=1e-13)
    assert_allclose(salinity.C_from_SP(SP, t, 10), C, rtol=1e-11)
    assert_array_equal(salinity.SP_from_C([0, -1], 15, 0), [0, np.nan])


def test_anomalies_from_chemistry_and_silicate():
    """The coefficients of IOC et al. (2010), eqs. A.4.9-A.4.12 and A.5.1-A.5.5."""
    amounts = np.array([0.0023, 0.00208, 0, 0])[:, None] * 21 / 35 + 1e-3 * np.eye(4)
    expected = [
        (-18.1, -7.1, -43.0, 0.1),
        (55.6, 4.7, 38.9, 50.7),
        (7.2, 47.0, 36.5, 96.0),
        (25.9, 4.9, 16.1, 60.2),
    ]
    assert_allclose(
        salinity.anomalies_from_chemistry(21, *amounts), 1e-3 * np.array(expected), rtol=1e-10
    )
    assert salinity.deltaSA_from_silicate(1e-4, 0) == pytest.approx(98.24e-4)
    for basin, growth in {
        "southern": 0,
        "pacific": 0.3622,
        "indian": 0.3861,
        "atlantic": 1.0028,
    }.items():
        assert_allclose(
            1e4 * salinity.deltaSA_from_silicate(1e-4, [-50, 30], basin),
            [74.884, 74.884 * (1 + 2 * growth)],
        )
    with pytest.raises(ValueError, match="basin must be"):
        salinity.deltaSA_from_silicate(1, 0, "arctic")


def test_older_measures():
    """Standard Seawater has a chlorinity of 19.374 g/kg (Millero et al. 2008)."""
    assert_printed(salinity.chlorinity_from_SP(35), 19.374, decimals=3)
    assert_allclose(salinity.SP_from_chlorinity(10), 18.0655, rtol=1e-14)
    assert_allclose(salinity.SK_from_SP(gsw.SP_from_SK(20.0)), 20)
    assert_printed(salinity.molality_from_SA(35.16504), 1.1605813, decimals=7)


def test_temperature_scales():
    assert_printed(scales.t68_from_t90_rusby(26.841108231) - 26.841108231, 0.006736082, decimals=9)
    t = np.linspace(-2, 40, 9)
    assert_allclose(scales.t90_from_t68(t), gsw.t90_from_t68(t), rtol=1e-15)
    assert_allclose(scales.t90_from_t68_rusby(scales.t68_from_t90_rusby(t)), t, rtol=1e-14)
    assert_allclose(scales.t90_from_t48(scales.t48_from_t90(t)), t, rtol=1e-14)
