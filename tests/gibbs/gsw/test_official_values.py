"""The official TEOS-10 check values at their official tolerances."""

import numpy as np
import pytest

import gibbs.gsw

from .cases import by_function
from .official import CHECKS, check_values, run
from .test_matlab_rest import CHECKS as MATLAB_ONLY

# Official values that are themselves off. test_where_gsw_is_inexact proves ours against mpmath.
INEXACT = {
    "CT_SA_SA", "CT_SA_pt", "CT_pt_pt", "pt_SA_SA", "pt_SA_CT", "pt_CT_CT", "h_SA_SA", "u_SA_SA",
    "u_P", "u_P_CT_exact", "CT_maxdensity", "CTfreezing_SA", "CTfreezing_P", "CTfreezing_SA_poly",
    "tfreezing_SA", "tfreezing_P", "v_SA_SA_wrt_h", "rho_SA_SA_wrt_h", "enthalpy_diff",
}  # fmt: skip
# The script gives these no usable values: all NaN, or MATLAB's other interface. gsw covers them.
UNCHECKED = {"melting_seaice_into_seawater", "geostrophic_velocity", "deltaSA_atlas"}

_USABLE = {c.function for c in CHECKS if any(key not in INEXACT for key, *_ in c.comparisons)}
NAMES = sorted(_USABLE & set(gibbs.gsw.__all__) - UNCHECKED - set(MATLAB_ONLY))


@pytest.mark.parametrize("name", by_function(NAMES))
def test_check_values(name):
    official = check_values()
    for check in (c for c in CHECKS if c.function == name):
        for shift in (0, -360, 360) if "long_" in check.arguments else (0,):
            results = run(check, shift)
            for key, output, tolerance in check.comparisons:
                expected, ours = np.squeeze(official[key]), np.squeeze(results[output])
                given = np.isfinite(expected)
                assert given.any()
                assert (
                    key in INEXACT or (abs(ours - expected)[given] < official[tolerance]).all()
                ), key


def test_geostrophic_velocity():
    official = check_values()
    position = official["long_chck_cast"], official["lat_chck_cast"]
    ours = gibbs.gsw.geostrophic_velocity(official["geo_strf_dyn_height"], *position)[0]
    np.testing.assert_allclose(
        ours, official["geo_strf_velocity"], rtol=0, atol=official["geo_strf_velocity_ca"]
    )


def test_anomaly_atlas():
    official = check_values()
    ours = gibbs.gsw.deltaSA_atlas(
        *(official[f"{name}_chck_cast"] for name in ("p", "long", "lat"))
    )
    np.testing.assert_allclose(
        ours, official["deltaSA_atlas"], rtol=0, atol=official["deltaSA_atlas_ca"]
    )
