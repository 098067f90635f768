"""The official TEOS-10 check values at their official tolerances."""

import numpy as np
import pytest
from mpmath import mp, mpf

import gibbs.gsw
from tests.exact import toolbox
from tests.exact.arithmetic import DIGITS
from tests.exact.fits import FITS

from .cases import by_function
from .official import CHECKS, check_values, inputs, run
from .test_matlab_rest import CHECKS as MATLAB_ONLY

# Official values that are themselves off. Where ours are furthest from them, mpmath is the judge.
INEXACT = {
    "CT_SA_SA", "CT_SA_pt", "CT_pt_pt", "pt_SA_SA", "pt_SA_CT", "pt_CT_CT", "h_SA_SA", "u_SA_SA",
    "u_P", "u_P_CT_exact", "CT_maxdensity", "CTfreezing_SA", "CTfreezing_P", "CTfreezing_SA_poly",
    "tfreezing_SA", "tfreezing_P", "v_SA_SA_wrt_h", "rho_SA_SA_wrt_h", "enthalpy_diff",
}  # fmt: skip
# The script gives these no usable values: all NaN, or MATLAB's other interface. gsw covers them.
UNCHECKED = {"melting_seaice_into_seawater", "geostrophic_velocity", "deltaSA_atlas"}

_CHECKED = {c.function for c in CHECKS if c.comparisons}
NAMES = sorted(_CHECKED & set(gibbs.gsw.__all__) - UNCHECKED - set(MATLAB_ONLY))


def exactly(name, state):
    if name == "CT_freezing_first_derivatives_poly":
        return FITS[name](*state)
    with mp.workdps(DIGITS):
        return np.array(toolbox.DEFINITIONS[name](*map(mpf, state)), float, ndmin=1)


@pytest.mark.parametrize("name", by_function(NAMES))
def test_check_values(name):
    official = check_values()
    for check in (c for c in CHECKS if c.function == name):
        for shift in (0, -360, 360) if "long_" in check.arguments else (0,):
            results = run(check, shift)
            for key, output, tolerance in check.comparisons:
                expected, ours = np.squeeze(official[key]), np.squeeze(results[output])
                given = np.isfinite(expected)
                assert given.any() and np.isfinite(ours[given]).all(), key
                errors = abs(ours - expected)[given]
                if key in INEXACT:
                    state = [np.squeeze(x)[given] for x in np.broadcast_arrays(*inputs(check))]
                    worst, index = errors.argsort()[-3:], check.outputs.index(output)
                    right = [exactly(name, [float(x[i]) for x in state])[index] for i in worst]
                    errors = abs(ours[given][worst] - right)
                assert (errors < official[tolerance]).all(), key


def test_every_inexact_value_is_checked():
    assert INEXACT <= {key for c in CHECKS if c.function in NAMES for key, *_ in c.comparisons}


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
