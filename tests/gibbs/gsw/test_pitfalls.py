"""Cases that have bitten gsw's users, and the deliberate differences from it."""

import gsw as theirs
import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gibbs.gsw as gsw
from tests import oracle
from tests.support import assert_printed, ocean


def test_positions():
    assert gsw.SA_from_SP(7, 0, 380, 58) == gsw.SA_from_SP(7, 0, 20, 58)
    assert_printed(gsw.SA_from_SP(7, 0, 380, 58), 7.102608, decimals=6)
    assert_printed(gsw.SA_from_SP(0.1, -0.5, -100, 40), 0.10047154, decimals=8)
    assert np.isnan(gsw.SA_from_SP(35, 0, np.nan, 10))


def test_zero_and_negative_salinity():
    assert_allclose(gsw.SA_from_SP(-0.5, 0, -30, 30), theirs.SA_from_SP(-0.5, 0, -30, 30))
    assert gsw.SP_from_C(0, 15, 0) == 0
    assert gsw.gibbs(1, 0, 0, 0, 10, 0) == -np.inf


def test_pressure_derivative_of_the_haline_slope():
    assert_printed(gsw.specvol_second_derivatives([35], 10, 1000)[3], 1.3197992e-15, digits=8)


def test_a_positive_depth():
    with pytest.raises(ValueError, match="sign"):
        gsw.p_from_z([-10, 1000], 30)
    assert_array_equal(
        np.isnan(jax.jit(gsw.p_from_z)(np.array([-10.0, 1000]), 30.0)), [False, True]
    )


@pytest.mark.parametrize("order", [(1, 1, 1), (0, 4, 0), (3, 0, 1)])
def test_gibbs_to_any_order(order):
    expected = oracle.diff(oracle.g, (35, 10, 1000), order) / 10000 ** order[2]
    assert_allclose(gsw.gibbs(*order, 35, 10, 1000), float(expected), rtol=1e-10)


def test_arrays_of_orders():
    assert_allclose(
        gsw.gibbs([0, 1, 0], [1, 0, 1], 1, 35, 10, 0),
        theirs.gibbs([0, 1, 0], [1, 0, 1], 1, 35, 10, 0),
    )
    assert_allclose(
        gsw.gibbs_ice([0, 2], 0, -3, [[0], [9]]), theirs.gibbs_ice([0, 2], 0, -3, [[0], [9]])
    )
    with pytest.raises(ValueError, match="nt must hold whole numbers"):
        gsw.gibbs(0, 0.5, 0, 35, 10, 0)


def test_in_situ_from_potential_temperature():
    SA, t, p = ocean()
    assert_allclose(gsw.t_from_pt0(SA, theirs.pt0_from_t(SA, t, p), p), t, rtol=0, atol=1e-10)


def test_the_coldest_ice():
    t = np.linspace(-268, 0, 200)
    assert_allclose(gsw.pt_from_pot_enthalpy_ice(theirs.enthalpy_ice(t, 0)), t, rtol=0, atol=1e-9)
