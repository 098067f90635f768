"""Where we differ from gsw or its check values by more than rounding, mpmath sides with us."""

import gsw
import numpy as np
import pytest
from mpmath import mpf
from numpy.testing import assert_allclose

import gibbs.gsw
from tests import oracle

from .cases import group
from .official import check_values

STATE = (34.0, 8.0, 3000.0)
SECOND = [(2, 0), (1, 1), (0, 2)]


def volume(enthalpy):
    return lambda SA, CT, p: oracle.mp.diff(lambda x: enthalpy(SA, CT, x), p) / 10000


def internal_energy(enthalpy):
    return lambda SA, CT, p: (
        enthalpy(SA, CT, p) - (101325 + 10000 * p) * volume(enthalpy)(SA, CT, p)
    )


def at_enthalpy(power):
    def function(SA, CT, p):  # CT only stands for the enthalpy at the central salinity.
        h = oracle.fitted_enthalpy(mpf(STATE[0]), CT, p)
        moved = oracle.root(lambda x: oracle.fitted_enthalpy(SA, x, p) - h, CT)
        return volume(oracle.fitted_enthalpy)(SA, moved, p) ** power

    return function


def fitted_freezing(SA, p, air):
    """The air term of the polynomial in the freezing notes; the rest has no bearing on it."""
    ratio = SA / mpf("35.16504")
    return (
        -air
        * (mpf("2.4") - mpf("0.502500117621") * ratio)
        * (1 + mpf("0.05700064989972") * (1 - ratio))
        / 1000
    )


CASES = {
    "CT_second_derivatives": (oracle.CT_from_pt, STATE[:2], dict(enumerate(SECOND))),
    "pt_second_derivatives": (oracle.pt_from_CT, STATE[:2], dict(enumerate(SECOND))),
    "enthalpy_second_derivatives": (oracle.fitted_enthalpy, STATE, {0: (2, 0, 0)}),
    "internal_energy_first_derivatives": (
        internal_energy(oracle.fitted_enthalpy),
        STATE,
        {2: (0, 0, 1)},
    ),
    "internal_energy_first_derivatives_CT_exact": (
        internal_energy(oracle.exact_enthalpy),
        STATE,
        {2: (0, 0, 1)},
    ),
    "internal_energy_second_derivatives": (
        internal_energy(oracle.fitted_enthalpy),
        STATE,
        {0: (2, 0, 0)},
    ),
    "specvol_second_derivatives_wrt_enthalpy": (at_enthalpy(1), STATE, {0: (2, 0, 0)}),
    "rho_second_derivatives_wrt_enthalpy": (at_enthalpy(-1), STATE, {0: (2, 0, 0)}),
    "t_freezing_first_derivatives": (
        oracle.freezing_temperature,
        (34.0, 500.0, 1.0),
        {0: (1, 0, 0), 1: (0, 1, 0)},
    ),
    "CT_freezing_first_derivatives": (
        oracle.freezing_conservative_temperature,
        (34.0, 500.0, 1.0),
        {0: (1, 0, 0), 1: (0, 1, 0)},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.xdist_group(group(n))) for n in CASES]
)
def test_derivatives(name):
    reference, state, orders = CASES[name]
    ours = getattr(gibbs.gsw, name)(*np.array(state)[:, None])
    for i, order in orders.items():
        in_pressure = order[1] if "freezing" in name else sum(order[2:])
        assert_allclose(
            ours[i], float(oracle.diff(reference, state, order)) / 1e4**in_pressure, rtol=1e-11
        )


def test_air_term_of_the_fitted_freezing_slope():
    saturated, air_free = gibbs.gsw.CT_freezing_first_derivatives_poly(34, 500, [1, 0])[0]
    assert_allclose(
        saturated - air_free,
        float(oracle.diff(fitted_freezing, (34, 500, 1), (1, 0, 0))),
        rtol=1e-10,
    )


def test_temperature_of_maximum_density_at_great_depth():
    root = oracle.root(
        lambda CT: oracle.diff(oracle.fitted_enthalpy, (34.9, CT, 6131), (0, 1, 1)), -19
    )
    assert_allclose(gibbs.gsw.CT_maxdensity([34.9], 6131), float(root), rtol=0, atol=1e-12)


def test_enthalpy_difference_at_great_depth():
    """The check value comes from a table of the integral that is rounded to 11 digits."""
    official = check_values()
    names = ("SA_chck_cast", "CT_chck_cast", "p_chck_cast_shallow", "p_chck_cast_deep")
    SA, CT, shallow, deep = (float(official[name][-1, 0]) for name in names)
    exact = float(
        oracle.fitted_enthalpy(mpf(SA), CT, deep) - oracle.fitted_enthalpy(mpf(SA), CT, shallow)
    )
    ours = gibbs.gsw.enthalpy_diff([SA], CT, shallow, deep)[0]
    assert (
        abs(ours - exact)
        < official["enthalpy_diff_ca"]
        < abs(official["enthalpy_diff"][-1, 0] - exact)
    )


def test_both_temperatures_of_brackish_water_are_found():
    rho = gsw.rho(2, [3.9, 5, 6.5], 0)
    warm, cold = gibbs.gsw.CT_from_rho(rho, 2, 0)
    assert_allclose(warm, [3.9, 5, 6.5], atol=1e-9)
    assert_allclose(gsw.rho(2, cold, 0), rho, rtol=1e-15)
    assert (cold < gsw.CT_maxdensity(2, 0)).all()
