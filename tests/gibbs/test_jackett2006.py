"""The check values and stated errors of Jackett et al. (2006)."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gibbs import jackett2006 as jackett


@pytest.mark.parametrize(
    ("name", "arguments", "printed"),
    [
        ("potential_temperature", (35, 20, 4000, 0), 19.2110837430117),
        ("density_from_potential", (35, 25, 2000), 1031.65056056576),
        ("density_from_potential", (20, 20, 1000), 1017.72886801964),
        ("density_from_potential", (40, 12, 8000), 1062.95279820631),
        ("density_from_conservative", (35, 25, 2000), 1031.65212332355),
        ("density_from_conservative", (20, 20, 1000), 1017.84289041198),
        ("conservative_from_potential", (20, 20), 20.4527496128276),
        ("conservative_from_potential", (0, 0), 0.0152835787935491),
        ("conservative_from_potential", (35, 0), 0),
        ("conservative_from_potential", (35, 25), 25),
        ("potential_from_conservative", (20, 20), 19.5562791060436),
        ("potential_from_conservative", (0, 0), -0.0144601364634479),
        ("potential_from_conservative", (35, 0), 0),
        ("potential_from_conservative", (35, 25), 25),
        ("freezing_temperature", (35, 200), -2.070973701805972),
        ("freezing_potential_temperature", (35, 200), -2.074408175943127),
        ("freezing_conservative_temperature", (35, 200), -2.071222603621528),
        ("freezing_temperature", (35, 200, True), -2.072991753480427),
        ("freezing_potential_temperature", (35, 200, True), -2.076426227617581),
        ("freezing_conservative_temperature", (35, 200, True), -2.073223432555101),
        ("freezing_temperature", (0, 0), 0.002518051674454129),
        ("freezing_potential_temperature", (0, 0), 0.002518051674454129),
        ("freezing_conservative_temperature", (0, 0), 0.01794500432452963),
    ],
)
def test_check_values(name, arguments, printed):
    assert getattr(jackett, name)(*arguments) == pytest.approx(printed, rel=1e-14, abs=1e-13)


@pytest.mark.parametrize(
    ("kind", "slopes"),
    [
        ("potential", (0.751047116469928, -0.257025521134914, 0.004317589133273301)),
        ("conservative", (0.7445335606836513, -0.2479523311966256, 0.004326286157945491)),
    ],
)
def test_derivatives_match_the_authors_software(kind, slopes):
    rho, alpha, beta, speed = (
        getattr(jackett, f"{name}_from_{kind}")(20, 20, 1000)
        for name in ("density", "alpha", "beta", "sound_speed")
    )
    assert_allclose([rho * beta, -rho * alpha, 1e4 / speed**2], slopes, rtol=1e-13)


def test_density_errors_over_the_funnel():
    rng = np.random.default_rng(0)
    p = rng.uniform(0, 8000, 8000)
    narrowing = np.minimum(p / 5500, 1)
    S = rng.uniform(30 * narrowing, 42)
    t = rng.uniform(jackett.freezing_temperature(S, 500), 33 - 21 * narrowing)
    theta = jackett.potential_temperature(S, t, p)
    CT = jackett.conservative_from_potential(S, theta)
    for fit in (
        jackett.density_from_potential(S, theta, p),
        jackett.density_from_conservative(S, CT, p),
    ):
        error = fit - jackett.seawater.density(S, t, p)
        assert np.sqrt(np.mean(error**2)) == pytest.approx(2.4e-3, rel=0.15)
        assert 5e-3 < abs(error).max() < 6.55e-3


@pytest.mark.parametrize("kind", ["", "potential_", "conservative_"])
def test_linear_bounds_lie_just_above_the_freezing_point(kind):
    S, p = np.meshgrid(np.linspace(0, 42, 43), np.linspace(0, 5000, 51))
    name = f"freezing_{kind}temperature"
    assert (
        0
        < (getattr(jackett, f"{name}_bound")(S, p) - getattr(jackett, name)(S, p, True)).min()
        < 0.01
    )
