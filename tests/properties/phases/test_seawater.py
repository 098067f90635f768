"""The standard seawater, ice and freezing point against gsw's exact functions."""

import gsw
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gibbs
from gibbs import freezing, ice, seawater
from tests.support import ocean

SA, t, p = ocean()


def g(*order):
    return gsw.gibbs(*order, SA, t, p)


def test_density_and_temperatures_agree_to_rounding():
    assert_allclose(seawater.density(SA, t, p), gsw.rho_t_exact(SA, t, p), rtol=1e-12)
    assert_allclose(
        seawater.potential_density(SA, t, p, 2000), gsw.pot_rho_t_exact(SA, t, p, 2000), rtol=1e-12
    )
    CT = gsw.CT_from_t(SA, t, p)
    for ours, expected in [
        (seawater.potential_temperature(SA, t, p), gsw.pt0_from_t(SA, t, p)),
        (seawater.potential_temperature(SA, t, p, p[::-1]), gsw.pt_from_t(SA, t, p, p[::-1])),
        (seawater.conservative_temperature(SA, t, p), CT),
        (seawater.potential_enthalpy(SA, t, p) / 3991.86795711963, CT),
        (seawater.temperature_from_conservative(SA, CT, p), t),
        (seawater.temperature_from_enthalpy(SA, gsw.enthalpy_t_exact(SA, t, p), p), t),
        (seawater.temperature_from_entropy(SA, gsw.entropy_from_t(SA, t, p), p), t),
    ]:
        assert_allclose(ours, expected, rtol=0, atol=1e-10)


def test_reference_pressures_other_than_the_surface():
    p_ref = p[::-1]
    theta = gsw.pt_from_t(SA, t, p, p_ref)
    assert_allclose(seawater.temperature_from_potential(SA, theta, p, p_ref), t, atol=1e-10)
    enthalpy = gsw.enthalpy_t_exact(SA, theta, p_ref)
    assert_allclose(seawater.potential_enthalpy(SA, t, p, p_ref), enthalpy, atol=1e-7)
    cold = -3 * abs(t)
    expected = gsw.pt_from_t_ice(cold, p, p_ref)
    assert_allclose(ice.potential_temperature(cold, p, p_ref), expected, atol=1e-10)
    expected = gsw.enthalpy_ice(gsw.pt0_from_t_ice(cold, p), 0)
    assert_allclose(ice.potential_enthalpy(cold, p), expected, rtol=1e-13)


def test_osmosis_at_depth():
    pure, T = gsw.gibbs(0, 0, 0, 0, t, p), t + 273.15
    excess = seawater.osmotic_pressure(SA, t, p)
    assert_allclose(1e3 * gsw.chem_potential_water_t_exact(SA, t, p + excess), pure, atol=1e-8)
    molality = SA / (31.4038218 * (1 - SA / 1000))
    expected = (pure - g(0, 0, 0) + SA * g(1, 0, 0)) / (molality * 8.314472 * T)
    assert_allclose(seawater.osmotic_coefficient(SA, t, p), expected, rtol=1e-9)


def test_barodiffusion_ratio():
    assert_allclose(
        seawater.barodiffusion_ratio(SA, t, p), 1e4 * p * g(1, 0, 1) / g(2, 0, 0), rtol=1e-10
    )


def test_heat_of_mixing():
    h = [gsw.enthalpy_t_exact(salinity, t, p) for salinity in (SA, 2, 0.3 * SA + 1.4)]
    assert_allclose(
        seawater.heat_of_mixing(SA, 2, 0.3, t, p), h[2] - 0.3 * h[0] - 0.7 * h[1], atol=1e-9
    )
    with pytest.warns(UserWarning, match="w1 is outside"):
        assert np.isnan(seawater.heat_of_mixing(SA, 2, 1.2, t)).all()


class TestFreezing:
    SA = np.random.default_rng(1).uniform(0, 120, 1000)
    p = np.random.default_rng(2).uniform(0, 1, 1000) * np.minimum((190 - SA) / 0.014, 1e4)
    air = np.random.default_rng(3).uniform(0, 1, 1000)

    @pytest.mark.slow
    def test_temperatures(self):
        state = self.SA, self.p, self.air
        frozen = gsw.t_freezing(*state)
        assert_allclose(freezing.temperature(*state), frozen, rtol=0, atol=1e-10)
        assert_allclose(
            freezing.conservative_temperature(*state), gsw.CT_freezing(*state), rtol=0, atol=1e-10
        )
        theta = gsw.pt0_from_t(self.SA, frozen, self.p)
        assert_allclose(freezing.potential_temperature(*state), theta, rtol=0, atol=1e-10)
        assert_allclose(
            freezing.brine_salinity(frozen, self.p, self.air), self.SA, rtol=0, atol=1e-9
        )
        assert_allclose(freezing.pressure(self.SA, frozen, self.air), self.p, rtol=0, atol=1e-7)

    @pytest.mark.slow
    def test_slopes_are_the_closed_forms_of_clausius_clapeyron_and_raoult(self):
        SA, p = self.SA, self.p
        t = gsw.t_freezing(SA, p, 0)
        g_S = {order: gsw.gibbs(1, *order, SA, t, p) for order in [(1, 0), (0, 1)]}
        entropy_gain = gsw.gibbs_ice(1, 0, t, p) - gsw.gibbs(0, 1, 0, SA, t, p) + SA * g_S[1, 0]
        volume_gain = gsw.gibbs(0, 0, 1, SA, t, p) - SA * g_S[0, 1] - gsw.gibbs_ice(0, 1, t, p)
        assert_allclose(freezing.pressure_slope(SA, p), volume_gain / entropy_gain, rtol=1e-11)
        raoult = -SA * gsw.gibbs(2, 0, 0, SA, t, p) / entropy_gain
        assert_allclose(freezing.salinity_slope(SA, p), raoult, rtol=1e-11)
        assert_allclose(freezing.latent_heat(SA, p), (273.15 + t) * entropy_gain, rtol=1e-12)

    def test_polynomial(self):
        fit = freezing.conservative_temperature_fit
        assert abs(fit(self.SA, self.p, 0) - gsw.CT_freezing(self.SA, self.p, 0)).max() < 6e-4
        assert_allclose(
            fit(self.SA, self.p), gsw.CT_freezing_poly(self.SA, self.p, 1), rtol=0, atol=1e-12
        )

    @pytest.mark.parametrize("name", ["temperature", "latent_heat", "conservative_temperature_fit"])
    def test_range(self, name):
        SA, p = np.transpose([(50, 1e4), (120, 5e3), (85, 7500), (86, 7500), (121, 0), (0, 10001)])
        assert_array_equal(np.isnan(getattr(freezing, name)(SA, p)), [False] * 3 + [True] * 3)

    def test_inverses_are_nan_where_nothing_freezes(self):
        assert np.isnan(freezing.brine_salinity([0.1, -9], 0)).all()
        assert np.isnan(freezing.pressure(35, [-1.8, -12])).all()


class TestSeaIce:
    SA, t, p = (
        np.array([4.0, 10.0, 35.0]),
        np.array([-6.0, -2.5, -3.0]),
        np.array([0.0, 50.0, 500.0]),
    )

    @staticmethod
    def mixture(of_brine, of_ice, SA, t, p):
        brine = gsw.SA_freezing_from_t(t, p, 0)
        return SA / brine * of_brine(brine, t, p) + (1 - SA / brine) * of_ice(t, p)

    @pytest.mark.slow
    def test_properties_include_the_latent_parts(self):
        SA, t, p, step = self.SA, self.t, self.p, 1e-4
        h, v = (
            [self.mixture(*parts, SA, t + d, p) for d in (-step, 0, step)]
            for parts in [
                (gsw.enthalpy_t_exact, gsw.enthalpy_ice),
                (gsw.specvol_t_exact, gsw.specvol_ice),
            ]
        )
        ours = gibbs.sea_ice.evaluate(
            SA, t, p, names=["ice_fraction", "enthalpy", "density", "cp", "thermal_expansion"]
        )
        assert_allclose(ours["ice_fraction"], 1 - SA / gsw.SA_freezing_from_t(t, p, 0), rtol=1e-10)
        assert_allclose(ours["enthalpy"], h[1], rtol=1e-10)
        assert_allclose(ours["density"], 1 / v[1], rtol=1e-12)
        assert_allclose(ours["cp"], (h[2] - h[0]) / (2 * step), rtol=1e-7)
        assert_allclose(ours["thermal_expansion"], (v[2] - v[0]) / (2 * step * v[1]), rtol=1e-7)

    @pytest.mark.slow
    def test_ends_are_seawater_and_pure_ice(self):
        SA, t = [35, 0, 0, 5], [1, -3, -20, -20]
        expected = [gsw.cp_t_exact(35, 1, 0), gsw.cp_ice(-3, 0), gsw.cp_ice(-20, 0), np.nan]
        assert_allclose(gibbs.sea_ice.cp(SA, t, 0), expected, rtol=1e-10)
        assert_allclose(gibbs.sea_ice.ice_fraction(SA, t, 0), [0, 1, 1, np.nan])


def test_ice_potential_temperature():
    cold = -3 * abs(t)
    assert_allclose(
        ice.potential_temperature(cold, p), gsw.pt0_from_t_ice(cold, p), rtol=0, atol=1e-10
    )
