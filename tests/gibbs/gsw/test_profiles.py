"""Profile functions against gsw on synthetic casts with gaps, and their gradients."""

import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gibbs.gsw as ours
from tests.support import assert_lowers, mostly_slow

from .cases import as_tuple

rng = np.random.default_rng(0)
p = np.cumsum(rng.uniform(2, 40, (30, 5)), axis=0).round(1) + 0.03  # off the kinks at whole steps
SA = 34 + p / 500 + rng.normal(0, 0.1, p.shape)
CT = 20 * np.exp(-p / 300) + rng.normal(0, 0.3, p.shape)
SA[20:, 1], CT[[0, 7, 8], 2], SA[1:, 4] = np.nan, np.nan, np.nan
lon, lat = np.array([178, 179.5, -179, -178, -176.0]), np.array([20, 21, 21.5, 23, 24.0])
targets = np.broadcast_to(np.linspace(0, 700, 50)[:, None], (50, 5))

CALLS = {
    "Nsquared": lambda m, SA, CT, p: m.Nsquared(SA, CT, p),
    "Nsquared_lat": lambda m, SA, CT, p: m.Nsquared(SA.T, CT.T, p.T, lat[:, None], axis=1),
    "Turner": lambda m, SA, CT, p: m.Turner_Rsubrho(SA, CT, p),
    "IPV": lambda m, SA, CT, p: m.IPV_vs_fNsquared_ratio(SA, CT, p, 1000),
    "dynamic": lambda m, SA, CT, p: m.geo_strf_dyn_height(SA, CT, p),
    "deep_reference": lambda m, SA, CT, p: m.geo_strf_dyn_height(
        SA, CT, p, 500.25, max_dp=7, interp_method="linear"
    ),
    "high_reference": lambda m, SA, CT, p: m.geo_strf_dyn_height(SA, CT, p + 20, 7.5),
    # Only this interpolation feels where the level added above a cast lies.
    "high_reference_mrst": lambda m, SA, CT, p: m.geo_strf_dyn_height(
        SA, CT, p + 20, 7.5, max_dp=3, interp_method="mrst"
    ),
    "unrefined": lambda m, SA, CT, p: m.geo_strf_dyn_height(SA, CT, p, max_dp=200),
    "mrst": lambda m, SA, CT, p: m.geo_strf_steric_height(
        SA.T, CT.T, p.T, 100, axis=1, max_dp=3, interp_method="mrst"
    ),
    "sa_ct_interp": lambda m, SA, CT, p: m.sa_ct_interp(SA, CT, p, targets),
    "tracer_interp": lambda m, SA, CT, p: m.tracer_ct_interp(SA, CT, p, targets, 4.0),
    "pchip": lambda m, SA, CT, p: m.pchip_interp(p[:, :4], CT[:, :4], targets[::-1, 0].copy()),
    "distance": lambda m, SA, CT, p: m.distance(lon, CT[1], p),
    "velocity": lambda m, SA, CT, p: m.geostrophic_velocity(SA, lon, CT[1]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_against_gsw(name):
    for a, b in zip(*(as_tuple(CALLS[name](m, SA, CT, p)) for m in (ours, gsw)), strict=True):
        assert a.shape == b.shape
        assert_allclose(a, b, rtol=0, atol=1e-9 * np.nanmax(abs(b)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    mostly_slow(
        [name for name in CALLS if "reference" not in name and name != "unrefined"],
        quick=["Nsquared", "dynamic", "pchip"],
    ),
)
def test_gradient_and_lowering(name):
    def total(SA, CT, p, library=ours):
        return sum(jnp.nansum(x) for x in as_tuple(CALLS[name](library, SA, CT, p)))

    moves = np.random.default_rng(1).normal(0, 1e-7, (3, *p.shape))
    moves[2] *= "interp" not in name and name != "mrst"  # Those round pressure to 0.001 dbar.
    state = np.array([SA, CT, p])
    gradient = np.array(jax.jit(jax.grad(total, (0, 1, 2)))(*state))
    assert_allclose(
        (gradient * moves).sum(),
        (total(*state + moves, gsw) - total(*state - moves, gsw)) / 2,
        rtol=1e-4,
        equal_nan=False,
    )
    assert_lowers(total, *state)


def test_dynamic_height_is_exactly_zero_at_the_reference():
    levels = np.array([0.3, 10.7, 55.55, 120.1])
    assert ours.geo_strf_dyn_height([34, 34.2, 34.9, 35], [20, 19, 9, 4], levels, 55.55)[2] == 0


def test_interpolation_does_not_freeze_water():
    cast = [34, 34.3, 34.3, 34.6, 34.7], [1.5, -1.95, -1.97, -2.6, 1], [0, 50, 60, 200, 300]
    fine = np.arange(0.0, 301, 5)
    assert_allclose(
        ours.sa_ct_interp(*cast, fine), gsw.sa_ct_interp(*map(np.array, cast), fine), atol=1e-10
    )


@pytest.mark.filterwarnings("ignore:gsw's profile functions return arrays")
def test_masked_arrays_and_series():
    masked = ours.geo_strf_dyn_height(np.ma.masked_invalid(SA), CT, p)
    assert_array_equal(masked.mask, np.isnan(gsw.geo_strf_dyn_height(SA, CT, p)))
    cast = pd.DataFrame({"SA": SA[:, 0], "CT": CT[:, 0], "p": p[:, 0]}, index=np.arange(30) * 2.0)
    assert ours.rho(cast.SA, cast.CT, 0).index.equals(cast.index)
    found, wanted = (x.geo_strf_dyn_height(cast.SA, cast.CT, cast.p) for x in (ours, gsw))
    assert_allclose(found[1:] - found[:-1], np.diff(wanted), rtol=1e-7)
    assert type(found) is type(ours.Nsquared(cast.SA, cast.CT, cast.p)[0]) is np.ndarray


def test_a_fill_value_is_a_missing_level():
    filled, missing = (np.where(np.arange(30) == 3, x, CT[:, 0]) for x in (-999, np.nan))
    for name in ("geo_strf_dyn_height", "Nsquared"):
        found = getattr(ours, name)(SA[:, 0], filled, p[:, 0])
        wanted = getattr(gsw, name)(SA[:, 0], missing, p[:, 0])
        assert_allclose(np.array(found, ndmin=2)[0], np.array(wanted, ndmin=2)[0], rtol=1e-7)
    assert_allclose(ours.Nsquared([35] * 3, [9, 8, 7], [0, 10, 1e20]).p_mid, [5, np.nan])
    section = ours.geostrophic_velocity([[1, 2, 3], [1, 1e20, 3]], [0, 1, -999], [30] * 3)
    assert_array_equal(np.isnan(section.velocity), [[False, True], [True, True]])
    assert_allclose(section.mid_lon, [0.5, np.nan])


def test_an_error_names_its_profile():
    levels = np.tile(np.arange(4.0)[:, None], 9)
    levels[2, 7] = 1
    with pytest.raises(ValueError, match="got 1 at level 2 of profile 7"):
        ours.geo_strf_dyn_height(35 + 0 * levels, 10 + 0 * levels, levels)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.geo_strf_dyn_height(SA, CT, p[::-1]), "p must be increasing"),
        (lambda: ours.geo_strf_dyn_height(SA, CT, p, interp_method="cubic"), "interp_method"),
        (lambda: ours.geo_strf_dyn_height(SA, CT, p, max_dp=0), "max_dp"),
        (lambda: ours.sa_ct_interp(SA, CT, p, [5, 1]), "p_i must be increasing"),
        (lambda: ours.Nsquared(SA, CT, p, 91), "lat is out of range"),
        (lambda: ours.Nsquared(SA, CT[1:], p), "shapes do not match"),
        (lambda: ours.Nsquared(SA, CT, p, axis=2), "axis 2"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
