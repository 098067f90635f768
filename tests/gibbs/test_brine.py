"""The fits for cold brine. The numbers were computed with SAMSIM, Icepack and SMRT 1.7.3."""

import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import brine
from tests.support import assert_lowers

LIQUIDUS = {
    "vancoppenolle2019": {
        -2: 35.3668, -5: 81.19375, -7.5: 113.31328125, -10: 140.45, -20: 209.2, -30: 238.35,
        -36: 250.1856,
    },
    "turner2013": {
        -2: 35.6426477395, -5: 84.5844013182, -7.5: 121.728438433, -10: 141.988099375,
        -7.636296885516735: 123.66702800276086, -20: 211.710823999, -30: 270.953701915,
        -35: 297.356832063,
    },
}  # fmt: skip
FROM_TEOS10 = {"vancoppenolle2019": [-1.2, -3.2, -4.6], "turner2013": [-0.9, 0.2, 3.8]}


@pytest.mark.parametrize("name", LIQUIDUS)
def test_a_liquidus(name):
    fit, (t, Sb) = getattr(brine, name), np.array([*LIQUIDUS[name].items()]).T
    assert_allclose(fit.salinity(t), Sb, rtol=1e-11)
    assert_allclose(fit.temperature(Sb), t, rtol=1e-11)
    assert_allclose(Sb[:3] - gsw.SA_freezing_from_t(t[:3], 0, 0), FROM_TEOS10[name], atol=0.05)
    assert np.isnan(fit.salinity([-1, 0.01, -36.21, np.nan])[1:]).all()
    assert np.isnan(fit.temperature([1, -1e-9, fit.salinity(-36.2) + 0.01, 1e4])[1:]).all()
    assert_lowers(jax.grad(fit.temperature), 100.0)


@pytest.mark.parametrize(("dtype", "atol"), [(np.float64, 1e-12), (np.float32, 1e-4)])
@pytest.mark.parametrize("name", LIQUIDUS)
def test_the_inverse_holds_to_both_ends(name, dtype, atol):
    fit, t = getattr(brine, name), jnp.linspace(-36.2, 0, 2001, dtype=dtype)
    back, slopes = jax.jit(lambda t: jax.jvp(lambda t: fit.temperature(fit.salinity(t)), [t], [t]))(
        t
    )
    assert_allclose([back, slopes], [t, t], rtol=0, atol=atol)


def test_density():
    found = brine.density([35.6426477395, 141.988099375, 211.710823999, -1, 400])
    assert_allclose(
        found, [1028.54155148, 1117.03381586, 1178.48979553, np.nan, np.nan], rtol=1e-11
    )
    assert np.isfinite(brine.density(brine.turner2013.salinity(-36.2)))


def test_volume_fraction():
    wanted = {
        -1: 0.251224161577, -5: 0.0497985049584, -7.5: 0.0349497240641, -10: 0.0277331834482,
        -20: 0.0168448364671, -25: 0.00871243810992, -29: 0.00482583629978,
    }  # fmt: skip
    assert_allclose(brine.volume_fraction(5, list(wanted)), list(wanted.values()), rtol=1e-11)
    S, t = np.array([[5, 5, 5, 0, 0, 5, 5, -1], [-0.2, -0.01, 0, -5, 0, 0.1, -30.1, -5]])
    assert_array_equal(brine.volume_fraction(S, t), [1, 1, 1, 0, 0, *[np.nan] * 3])
    assert_array_equal(jax.grad(lambda t: jnp.nansum(brine.volume_fraction(S, t)))(t), 0)
