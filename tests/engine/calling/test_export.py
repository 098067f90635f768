"""`jax.export` with symbolic shapes."""

import gsw
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gibbs.gsw

p = np.arange(5.0, 400, 40)
SA, CT = 34 + p / 500 + np.arange(3)[:, None] / 9, 20 - p / 30 + np.zeros((3, 1))
CASES = {
    "rho": lambda m, SA, CT, p: m.rho(SA, CT, p),
    "CT_from_t": lambda m, SA, CT, p: m.CT_from_t(SA, CT[:, :1], p),
    "Nsquared": lambda m, SA, CT, p: m.Nsquared(SA, CT, p[None], 30, axis=1)[0],
    "Turner_Rsubrho": lambda m, SA, CT, p: m.Turner_Rsubrho(SA, CT, p[None], axis=1)[0],
    "IPV": lambda m, SA, CT, p: m.IPV_vs_fNsquared_ratio(SA, CT, p[None], axis=1)[0],
    "dynamic height": lambda m, SA, CT, p: m.geo_strf_dyn_height(SA, CT, p[None], axis=1),
    "pchip": lambda m, SA, CT, p: m.pchip_interp(p, CT[0] ** 2, p + 7),
    "velocity": lambda m, SA, CT, p: m.geostrophic_velocity(SA * CT, p / 9, p / 7)[0],
}


def exported(function):
    casts, levels = jax.export.symbolic_shape("casts, levels")
    types = [jax.ShapeDtypeStruct(x, float) for x in ((casts, levels), (casts, levels), (levels,))]
    return jax.export.export(jax.jit(function))(*types).call


@pytest.mark.parametrize("name", CASES)
def test_values(name):
    call = exported(lambda *x: CASES[name](gibbs.gsw, *x))
    assert_allclose(call(SA, CT, p), CASES[name](gsw, SA, CT, p), rtol=1e-9)


def test_a_gradient():
    call = exported(jax.grad(lambda *x: gibbs.gsw.rho(*x).sum(), 2))
    assert_allclose(call(SA, CT, p), 1e4 * gsw.rho_first_derivatives(SA, CT, p)[2].sum(0), 1e-10)
