"""What only the MATLAB toolbox has, against the official check values."""

import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gibbs.gsw as ours
from benchmarks.states import POINTWISE

from .cases import as_tuple
from .official import check_values

CAST = "SA_chck_cast CT_chck_cast p_chck_cast"
LAYERS = "SA_chck_cast CT_chck_cast delta_p_chck_cast"
DEPTHS = "SA_chck_cast CT_chck_cast p_chck_cast_shallow p_chck_cast_deep"
GASES = ["Arsol", "N2sol", "Nesol", "Hesol", "Krsol", "N2Osol"]
CHECKS = {
    **{gas: (f"{CAST} long_chck_cast lat_chck_cast", gas) for gas in GASES},
    **{f"{gas}_SP_pt": ("SP_chck_cast pt0_from_t", f"{gas}_SP_pt") for gas in GASES},
    **{name: ("", name) for name in ours.constants.__all__},
    "Gibbs_energy_t_exact": ("SA_chck_cast t_chck_cast p_chck_cast", "Gibbs_energy_t_exact"),
    "specvol_diff": (DEPTHS, "specvol_diff"),
    "specvol_diff_CT_exact": (DEPTHS, "specvol_diff_CT_exact"),
    "Nsquared_lowerlimit": ("p_chck_cast long_chck_cast lat_chck_cast", "n2_lowerlimit"),
    "Nsquared_min": (
        f"{CAST} lat_chck_cast",
        "n2min n2min_pmid n2min_specvol n2min_alpha n2min_beta n2min_dsa n2min_dct n2min_dp",
    ),
    "mlp": (CAST, "mlp"),
    "isopycnal_vs_ntp_CT_ratio": (f"{CAST} pr", "G_CT p_mid_G_CT"),
    "geo_strf_Montgomery": (f"{CAST} pr", "geo_strf_Montgomery"),
    "geo_strf_Cunningham": (f"{CAST} pr", "geo_strf_Cunningham"),
    "steric_height": (f"{CAST} pr", "geo_strf_steric_height"),
    "geo_strf_PISH": (f"{CAST} pr_05", "geo_strf_PISH"),
    "travel_time": (f"{CAST} 11", "travel_time"),
    "geo_strf_dyn_height_pc": (LAYERS, "geo_strf_dyn_height_pc geo_strf_dyn_height_pc_p_mid"),
    "geo_strf_isopycnal": (f"{CAST} pr Neutral_Density p_Neutral_Density", "geo_strf_isopycnal"),
    "geo_strf_isopycnal_pc": (
        f"{LAYERS} 26.8 3",
        "geo_strf_isopycnal_pc geo_strf_isopycnal_pc_p_mid",
    ),
    "tracer_interp": ("CT_chck_cast p_chck_cast p_i", "traceri_tracerinterp"),
    "t_interp": ("t_chck_cast p_chck_cast p_i", "ti_tinterp"),
    "SA_CT_interp": (f"{CAST} p_i", "SAi_SACTinterp CTi_SACTinterp"),
    "tracer_CT_interp": (f"{CAST} p_i", "traceri_tracerCTinterp CTi_tracerCTinterp"),
}
PROFILES = [name for name in CHECKS if CHECKS[name][0] and name not in POINTWISE]


def arguments(name):
    return [check_values(matlab=True).get(x, x) for x in CHECKS[name][0].split()]


def given(name):
    return [float(x) if isinstance(x, str) else x.astype(float) for x in arguments(name)]


@pytest.mark.slow
@pytest.mark.parametrize("name", CHECKS)
def test_check_values(name):
    official = check_values(matlab=True)
    results = as_tuple(getattr(ours, name)(*given(name)))
    for result, key in zip(results, CHECKS[name][1].split(), strict=True):
        # The stored tolerance of Krsol_SP_pt is thousands of times its values.
        tolerance = official.get(key.replace("Krsol_SP_pt", "Krsol") + "_ca", 1e-15)
        known = np.isfinite(expected := np.squeeze(official[key]))
        assert known.any() and np.squeeze(result).shape == expected.shape
        assert_allclose(
            np.squeeze(result)[known], expected[known], rtol=0, atol=tolerance, err_msg=key
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(PROFILES) - {"mlp"}))
def test_gradient(name):
    first, *rest = given(name)

    def total(first):
        return jnp.nansum(as_tuple(getattr(ours, name)(first, *rest))[0])

    move = np.random.default_rng(0).normal(0, 1e-7, first.shape)
    slope = (jax.jit(jax.grad(total))(first) * move).sum()
    assert_allclose(
        slope, (total(first + move) - total(first - move)) / 2, rtol=1e-3, equal_nan=False
    )


def test_mixed_layer_pressure():
    p = np.array([1.0, 5, 20, 40, 60, 80])
    CT = np.array([[20, 20, 20, 19.5, 18, 10], [25, 20, 20, 20, 20, 10], [25, 20, 15, 10, 9, 8]])
    assert_array_equal(ours.mlp(35, CT, p, axis=1), [40, 60, np.nan])
    assert np.isnan(ours.mlp(35, CT[0], p + 25))
    by_CT, by_p = jax.grad(lambda *x: ours.mlp(35, *x), (0, 1))(CT[0], p)
    assert_array_equal([by_CT, by_p], [0 * p, p == 40])


def test_reference_cast_in_sigma2():
    SA, CT, _ = ours.interp_ref_cast([31.180438497309524, 36.49245938644776], "s2")
    assert_allclose(gsw.sigma2(SA, CT), [31.1804, 36.4925], atol=2e-3)
