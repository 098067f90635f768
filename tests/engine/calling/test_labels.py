"""Kelvin for °C and the like: a warning for plain numbers, and a conversion for labelled ones."""

import dask
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs
from gibbs import ocean, seawater

t, p = np.array([10.0, 4, np.nan]), np.array([0, 1000, 3000.0])
model = ocean.Boussinesq(ocean.teos10)


def labelled(values, units):
    return xr.DataArray(values, dims="z", attrs={"units": units})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: seawater.density(35, 283.15, 0), "^t .* kelvin"),
        (lambda: seawater.density(35, [0, np.nan, 1e20, 283.15], 0), "^t .* kelvin"),
        (lambda: seawater.density(35, jnp.asarray(t + 273.15), p), "^t .* kelvin"),
        (lambda: seawater.density(35, np.ma.masked_less([283, -999], 0), 0), "^t .* kelvin"),
        (lambda: seawater.density(35, labelled(t + 273.15, "degC"), p), "^t .* kelvin"),
        (lambda: seawater.density(35, t, p * 1e4), "^p .* Pa$"),
        (lambda: seawater.density(35, 10, np.array([1e4, np.nan, 0, 1e7, 0])), "^p .* Pa$"),
        (lambda: seawater.density(35, np.array([0, 283.0, 0, 0, 0]), 0), "^t .* kelvin"),
        (lambda: model.buoyancy(35, 10, jnp.array([-5, -90, np.nan, 0, 0])), "^depth .* height"),
        (lambda: seawater.density(35, t, p=-p), "^p .* height"),
        (lambda: gibbs.salinity.SP_from_C(40, 283.15, 0), "^t .* kelvin"),
        (lambda: gibbs.water.pressure(20, 998), "^T .* look like °C"),
        (lambda: model.density_anomaly(30, 10, -1000), "^depth .* height"),
        (lambda: model.pressure_anomaly(35, t + 273.15, 10), "^T .* kelvin"),
        (lambda: model.pressure_anomaly(35, t, ocean.Layers(10, -500)), "^top .* height"),
    ],
)
def test_one_warning_names_the_argument_and_the_unit(call, message):
    for _ in range(2):  # The second call of a kind takes a shorter way.
        with pytest.warns(UserWarning, match=message) as caught:
            call()
        assert [x.filename for x in caught] == [__file__]


def test_a_height_for_a_depth_is_nan():
    with pytest.warns(UserWarning, match="height"):
        assert np.isnan(model.density_anomaly(30, 10, -1000))


def test_what_is_left_in_peace():
    """Any warning is an error here."""
    assert_allclose(seawater.density(35, [10, 283.15], 0)[0], gsw.rho_t_exact(35, 10, 0))
    assert np.isfinite(jax.jit(seawater.density)(35.0, 283.15, 0.0))
    for name in ("rho", "SP_from_C"):
        state = 35, labelled(t + 273.15, "K"), p
        assert_allclose(getattr(gibbs.gsw, name)(*state), getattr(gsw, name)(*state), rtol=1e-9)
    state = 35 + 0 * p, t + 273.15, p
    assert_allclose(gibbs.gsw.Nsquared(*state), gsw.Nsquared(*state), rtol=1e-9)
    assert gibbs.extend.pointwise("twice [1]")(lambda T: 2 * T)(labelled([3.0], "degC")) == 6


@pytest.mark.parametrize(
    "state",
    [
        (labelled([0.035] * 3, "kg kg-1"), labelled(t + 273.15, "K"), labelled(p * 1e4, "Pa")),
        (35, labelled(t + 273.15, "degrees_K"), labelled(p / 10, "bars")),
        (35, labelled(t * 1.8 + 32, "°F"), labelled(p * 100, "hPa")),
        # Labels that arithmetic has left behind
        (labelled([35] * 3, "kg/kg"), labelled(t, "K"), labelled(p, "Pa")),
        (labelled([35] * 3, "1e-3"), labelled(t, "degC"), labelled(p, "furlongs")),
    ],
)
@pytest.mark.parametrize("is_lazy", [False, True])
def test_a_label_counts_if_the_values_fit_it(state, is_lazy):
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        found = seawater.density(state[0], *(x.chunk(1) if is_lazy else x for x in state[1:]))
    assert_allclose(found, gsw.rho_t_exact(35, t, p), rtol=1e-13)


def test_labels_in_columns_and_in_kelvin():
    h = np.array([5.0, 20, 50])
    found = model.steric_height(35, labelled(t + 273.15, "K"), labelled(100 * h, "cm"), 35, 0)
    z = (np.cumsum(h) - h / 2) * 1026 * 9.81e-4
    assert_allclose(found.total, np.nansum(h * (gsw.rho(35, 0, z) - gsw.rho(35, t, z))) / 1026)
    # IAPWS-95, Table 7
    for T in (labelled([26.85], "degC"), labelled([300.0], "degC")):
        assert_allclose(gibbs.water.pressure(T, 996.556), 99241.8352, rtol=1e-9)


def test_a_huge_array_is_only_sampled():
    huge = np.broadcast_to(283.15, (10**6, 10**6))
    with pytest.warns(UserWarning, match="kelvin"), pytest.raises(ValueError, match="broadcast"):
        seawater.density(35, huge, [1, 2])
