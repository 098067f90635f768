"""Toy potentials with closed-form answers, through the public API."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gibbs

R, C, A, B = 287.0, 1005.0, 40.0, 2e-3
SA, t, p = np.array([5.0, 35.0]), np.array([3.0, 25.0]), np.array([20.0, 4.0])
T, P = t + 273.15, 101325 + 1e4 * p


def salty_gas(SA, t, p):
    T, P = t + 273.15, 101325 + 1e4 * p
    return C * T * (1 - jnp.log(T / 273.15)) + R * T * jnp.log(P / 101325) + A * SA**2 - B * SA * P


@pytest.mark.slow
def test_every_seawater_property():
    toy = gibbs.Seawater(salty_gas)
    v, g_pp, s = R * T / P - B * SA, -R * T / P**2, C * np.log(T / 273.15) - R * np.log(P / 101325)
    h, mu = C * T + A * SA**2 - B * SA * P, 2 * A * SA - B * P
    g, theta = h - T * s, T * (101325 / P) ** (R / C)
    kappa_s = (-g_pp - (R / P) ** 2 * T / C) / v
    potential_enthalpy = C * theta + A * SA**2 - B * SA * 101325
    excess = A * SA**2
    expected = {
        "gibbs_energy": g, "entropy": s, "enthalpy": h, "specific_volume": v, "density": 1 / v,
        "helmholtz_energy": g - P * v, "internal_energy": h - P * v, "cp": C, "cv": C - R,
        "thermal_expansion": R / P / v, "isothermal_compressibility": -g_pp / v,
        "isentropic_compressibility": kappa_s, "sound_speed": np.sqrt(v / kappa_s),
        "lapse_rate": R * T / (P * C), "haline_contraction": B / v,
        "relative_chemical_potential": mu, "water_chemical_potential": g - SA * mu,
        "salt_chemical_potential": g + (1000 - SA) * mu, "water_enthalpy": h - SA * mu,
        "dilution_coefficient": 2 * A * SA, "barodiffusion_ratio": -1e4 * p * B / (2 * A),
        "osmotic_coefficient": excess / (SA / (31.4038218 * (1 - SA / 1000)) * 8.314472 * T),
        "osmotic_pressure": P * np.expm1(excess / (R * T)) / 1e4,
        "water_activity": np.exp(-0.018015268 * excess / (8.314472 * T)),
        "activity_coefficient": np.inf,  # It has no ideal solution to tend to.
        "potential_temperature": theta - 273.15, "potential_enthalpy": potential_enthalpy,
        "potential_density": 1 / (R * theta / 101325 - B * SA),
        "conservative_temperature": potential_enthalpy / 3991.86795711963,
    }  # fmt: skip
    assert sorted(expected) == toy.property_names()
    for name, ours in toy.evaluate(SA, t, p, names=list(expected)).items():
        assert_allclose(ours, expected[name], rtol=1e-11, err_msg=name)
    assert_allclose(
        toy.temperature_from_conservative(SA, expected["conservative_temperature"], p),
        t,
        rtol=1e-11,
    )


def test_freezing_of_linear_potentials():
    sea = gibbs.Seawater(lambda SA, t, p: 10 * p + 0.9 * SA**2 + 0 * t)
    line = gibbs.Freezing(sea, gibbs.Ice(lambda t, p: 1200 * t + 11 * p))
    frozen = -(0.9 * SA**2 + p) / 1200
    assert_allclose(line.temperature(SA, p), frozen, rtol=1e-12)
    assert_allclose(line.salinity_slope(SA, p), -1.8 * SA / 1200, rtol=1e-12)
    assert_allclose(line.pressure_slope(SA, p), -1e-4 / 1200, rtol=1e-12)
    assert_allclose(line.latent_heat(SA, p), 1200 * (273.15 + frozen), rtol=1e-12)
    assert_allclose(line.brine_salinity(frozen, p), SA, rtol=1e-10)
    assert_allclose(line.pressure(SA, frozen), p, rtol=1e-10)


def test_van_der_waals_fluid():
    critical_T, critical_rho = 300.0, 200.0
    b, a = 1 / (3 * critical_rho), 9 * R * critical_T / (8 * critical_rho)
    fluid = gibbs.Fluid(
        lambda T, rho: R * T * (jnp.log(rho / (1 - b * rho)) - 2.5 * jnp.log(T)) - a * rho
    )
    rho, hot = np.array([20.0, 400.0]), 350.0
    pressure = rho * R * hot / (1 - b * rho) - a * rho**2
    assert_allclose(fluid.pressure(hot, rho), pressure, rtol=1e-13)
    assert_allclose(fluid.cv(hot, rho), 2.5 * R, rtol=1e-12)
    assert_allclose(
        fluid.sound_speed(hot, rho) ** 2, 1.4 * R * hot / (1 - b * rho) ** 2 - 2 * a * rho
    )
    assert_allclose(fluid.density_at(hot, pressure), rho, rtol=1e-12)
    # Lekner (1982, Am. J. Phys. 50, 161) solves the coexistence curve in a parameter y.
    y = np.array([0.2, 1.2, 4.0, 8.0])  # down to a fifth of the critical temperature
    shape = (y * np.cosh(y) - np.sinh(y)) / (np.sinh(y) * np.cosh(y) - y)
    liquid, vapour = (1 / (b * (1 + 1 / (shape * np.exp(side * y)))) for side in (1, -1))
    boiling = a * (liquid + vapour) * (1 - b * liquid) * (1 - b * vapour) / R
    assert_allclose(fluid.saturation(boiling)[1:], [liquid, vapour], rtol=1e-9)
    P = vapour * R * boiling / (1 - b * vapour) - a * vapour**2
    assert_allclose(fluid.density_at(boiling, P * (1 + 1e-7)), liquid, rtol=1e-4)
    assert_allclose(fluid.density_at(boiling, P * (1 - 1e-7)), vapour, rtol=1e-4)


def test_a_potential_may_close_over_what_is_differentiated():
    def theta(c):
        gas = gibbs.Ice(
            lambda t, p: (t + 273.15) * (R * jnp.log(10.1325 + p) - c * jnp.log(t + 273.15))
        )
        return gas.potential_temperature(10.0, 3.0)

    ratio = np.log(10.1325 / 13.1325)
    assert_allclose(
        jax.grad(theta)(C), -283.15 * np.exp(R / C * ratio) * R * ratio / C**2, rtol=1e-10
    )


def test_a_solve_with_no_root_gives_nan_at_that_point_only():
    toy = gibbs.Seawater(lambda SA, t, p: p * (t**3 / 3 + (SA - 10) * t))
    roots = toy.temperature_of_maximum_density(np.array([1.0, 20.0]), 0.0)
    assert roots[0] == pytest.approx(3) and np.isnan(roots[1])


def test_wrong_parts_are_named():
    with pytest.raises(TypeError, match=r"function of \(SA, t, p\)"):
        gibbs.Seawater(3.0)
    with pytest.raises(TypeError, match="ice must be a gibbs.Ice"):
        gibbs.Freezing(gibbs.seawater, gibbs.water)
    with pytest.raises(ValueError, match="one number for one state"):
        gibbs.Ice(lambda t, p: jnp.stack([t, p])).density(0.0, 0.0)


def test_a_checkpoint_inside_a_potential_has_its_derivatives_and_those_of_its_coefficients():
    def curvature(weights):
        part = jax.checkpoint(lambda x, y: weights[0] * x**3 * jnp.exp(weights[1] * y))
        toy = gibbs.Seawater(lambda SA, t, p: part(SA * t, t * t) + p)
        return toy.cp(jnp.asarray(2.0), 0.5, 0.0) / -273.65

    # g = 8 a t^3 exp(b t^2), and cp = -T g_tt
    a, b, growth = 1.5, -1.0, np.exp(-0.25)
    bend, its_slope = 3 + 14 * b / 8 + 4 * b * b / 32, 14 / 8 + 8 * b / 32
    value, slopes = jax.value_and_grad(curvature)(jnp.array([a, b]))
    expected = 8 * growth * np.array([a * bend, bend, a * (its_slope + bend / 4)])
    assert_allclose([value, *slopes], expected, rtol=1e-13)
