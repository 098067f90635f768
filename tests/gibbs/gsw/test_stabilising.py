"""`stabilise_SA_const_t` against a general optimiser, and what it makes of each argument."""

import gsw
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

from gibbs.gsw import stabilise_SA_const_t as stabilise

pytestmark = pytest.mark.xdist_group("stabilising")

p = np.arange(10.0, 250, 20)
SA, t = 34.5 + p / 2000 + np.random.default_rng(0).normal(0, 0.03, 12), 10 - p / 500
USUAL = 1e-7 * (0.25 + 0.75 * np.exp(-(p[1:] - 10) / 1000))


def N2(SA, lat=None):
    """The lesser by the coefficients of either level, from gsw."""
    CT = gsw.CT_from_t(SA, t, p)
    v, alpha, beta = gsw.specvol_alpha_beta(SA, CT, p)
    rate = (9.7963 if lat is None else gsw.grav(lat, p)) ** 2 / v / 2e5
    sides = (slice(None, -1), slice(1, None))
    return np.minimum(*(rate[i] * (beta[i] * np.diff(SA) - alpha[i] * np.diff(CT)) for i in sides))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "keywords", "target", "lat"),
    [
        ([1e-7], {}, 1.2e-7, None),
        ([0], {}, 0, None),
        ([-1e-6], {}, -0.8e-6, None),
        ([], {"Nsquared_lowerlimit": 1e-5, "lat": 80}, 1.2e-5, 80),
        ([1e-5], {"lat": 0}, 1.2e-5, 0),
        ([-30, 30], {}, 1.2 * USUAL, 30),
        ([0, 30], {}, 1.2 * USUAL, 30),
        ([], {"lon": 1e-5, "lat": 30}, 1.2 * USUAL, 30),
    ],
)
def test_it_is_the_least_change_that_clears_the_limit(arguments, keywords, target, lat):
    found = stabilise(SA, t, p, *arguments, **keywords)
    limit = {"type": "ineq", "fun": lambda SA: 1e4 * (N2(SA, lat) - target)}
    best = minimize(lambda x: ((x - SA) ** 2).sum(), found, constraints=limit, tol=1e-14).x
    assert abs(best - SA).max() > 0.01
    assert (N2(found, lat) >= target - np.abs(target) / 6 - 1e-15).all()
    # The method takes one beta for both sides of a layer, which tells in steep gradients.
    assert_allclose(found, best, rtol=0, atol=2e-5 if np.max(target) < 1e-6 else 5e-5)


def test_a_stable_cast_is_left_alone():
    found = stabilise(SA, t, p, 1e-7)
    assert N2(SA).min() < 0 and N2(found).min() >= 1e-7
    assert_array_equal(stabilise(found, t, p, 1e-7), found)


def test_a_limit_that_could_be_dropped_is_refused():
    with pytest.raises(TypeError, match="looks like a limit"):
        stabilise(SA, t, p, 1e-5, 30)
    with pytest.raises(TypeError, match="not both"):
        stabilise(SA, t, p, Nsquared_lowerlimit=1e-5, lon=0, lat=30)


def test_what_has_not_converged_is_nan():
    """Cold fresh water over warm: the top would need a salinity below 0, so the rounds crawl."""
    found = stabilise(np.stack([SA, 0 * SA], 1), np.stack([t, 5 + p / 10], 1), p, 1e-7)
    assert_allclose(found[:, 0], stabilise(SA, t, p, 1e-7), rtol=1e-14)
    assert np.isnan(found[:, 1]).all()


def test_gaps_and_unknown_limits():
    gappy, kept = np.where(p == 90, np.nan, p), p != 90
    expected = stabilise(SA[kept], t[kept], p[kept], -30, 30)
    assert_allclose(stabilise(SA, t, gappy, -30, 30)[kept], expected, rtol=1e-14)
    found = stabilise(SA, t, p, np.where(p[1:] == 90, np.nan, 1e-7))
    assert p[np.isnan(found)].tolist() == [70, 90]
    assert np.isnan(stabilise(SA, t, p, np.nan, 30)).all()


def test_its_derivative():
    move = np.random.default_rng(1).normal(0, 1e-7, 12)
    change = jax.jit(lambda SA: jax.jvp(lambda x: stabilise(x, t, p, 1e-7), [SA], [move])[1])(SA)
    expected = stabilise(SA + move, t, p, 1e-7) - stabilise(SA, t, p, 1e-7)
    assert_allclose(change, expected, rtol=0, atol=1e-4 * abs(expected).max())


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0, 1e-9, 1e-6])
def test_float32_converges_as_far_as_it_can(limit):
    p = np.arange(1.0, 2000)[:, None]
    SA, t = 34 + p / 2000 + np.random.default_rng(2).normal(0, 0.01, (p.size, 8)), 25 - p / 90
    found = stabilise(*(jax.numpy.asarray(x, np.float32) for x in (SA, t, p)), limit)
    assert_allclose(found, stabilise(SA, t, p, limit), rtol=0, atol=2e-4, equal_nan=False)
