"""Each pointwise function against gsw with NumPy input, with labels, and lowered for devices."""

import inspect

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import gibbs.gsw
from benchmarks.states import POINTWISE, arguments
from tests.support import assert_is_a_unit, assert_lowers

from .cases import as_tuple, by_function

THEIRS = [n for n in dir(gsw) if callable(getattr(gsw, n)) and n[0] != "_"]
THEIRS = sorted(set(THEIRS) - {"indexer", "masked_array_support", "match_args_return"})

# How far gsw is off, as a share of the largest value, where that is more than rounding.
# test_where_gsw_is_inexact shows that the error is on its side.
GSW_ERROR = {
    "CT_freezing_first_derivatives": (1e-5, 2e-5),
    "CT_freezing_first_derivatives_poly": (1e-4, 0),
    "t_freezing_first_derivatives": (1e-5, 2e-5),
    "CT_second_derivatives": (1e-7,) * 3,
    "pt_second_derivatives": (1e-7,) * 3,
    "enthalpy_second_derivatives": (0.12, 0, 0),
    "rho_second_derivatives_wrt_enthalpy": (1e-3, 0, 0),
    "specvol_second_derivatives_wrt_enthalpy": (1e-3, 0, 0),
}
ROUNDING = 1e-10  # gsw stops some solves early, and rounds its derivative tables to 11 digits.


def test_names_arguments_and_defaults():
    def parameters(function):
        shown = inspect.signature(function).parameters
        return [(n, p.default) for n, p in shown.items() if n not in ("kwargs", "dim")]

    assert len(THEIRS) == 178
    for name in THEIRS:
        assert parameters(getattr(gibbs.gsw, name)) == parameters(getattr(gsw, name)), name
    for name in gibbs.gsw.__all__:
        function = getattr(gibbs.gsw, name)
        assert function.__name__ == name and function.__doc__


@pytest.mark.parametrize(
    "topic",
    [
        "conversions",
        "density",
        "energy",
        "freezing",
        "geostrophy",
        "ice",
        "interpolation",
        "stability",
        "utility",
    ],
)
def test_topic_modules(topic):
    theirs, ours = (
        vars(__import__(f"{p}.{topic}", fromlist=[topic])) for p in ("gsw", "gibbs.gsw")
    )
    assert set(theirs).intersection(THEIRS) <= set(ours)


@pytest.mark.parametrize("name", by_function(n for n in POINTWISE if n in THEIRS))
def test_against_gsw(name):
    given = {key: np.copy(x) for key, x in arguments(name, 1000, defaults=True).items()}
    for i, x in enumerate(given.values()):
        if x.ndim:
            x[i] = np.nan
    ours, theirs = (
        as_tuple(getattr(gibbs.gsw, name)(**given)),
        as_tuple(getattr(gsw, name)(**given)),
    )
    compared = np.ones(1000, bool)
    if name == "infunnel":  # gsw puts NaN inside the funnel.
        compared[:3] = False
    if name == "CT_from_rho":  # gsw misses roots near the density maximum.
        compared = np.isfinite(theirs[0]) | np.isnan(ours[0])
    for i, (a, b) in enumerate(zip(ours, theirs, strict=True)):
        share = ROUNDING + GSW_ERROR.get(name, (0,) * 5)[i]
        assert_array_equal(np.isnan(a)[compared], np.isnan(b)[compared])
        assert_allclose(a[compared], b[compared], rtol=0, atol=share * np.nanmax(abs(b), initial=0))
    assert np.isfinite(ours[0]).sum() > 200


def split(name, size):
    """The function of its arrays alone, and those arrays."""
    given = arguments(name, size)
    orders = {key: x for key, x in given.items() if not np.ndim(x)}
    arrays = {key: x for key, x in given.items() if np.ndim(x)}
    return (lambda arrays: as_tuple(getattr(gibbs.gsw, name)(**orders, **arrays))), arrays


@pytest.mark.parametrize("name", by_function(POINTWISE))
def test_results_have_labels_of_their_own(name):
    function, arrays = split(name, 8)
    given = {key: xr.DataArray(x, dims="x", attrs={"units": "psu"}) for key, x in arrays.items()}
    results = function(given)
    assert len({result.name for result in results}) == len(results)
    for result in results:
        assert result.dims == ("x",)
        assert_is_a_unit(result.units)


@pytest.mark.release
@pytest.mark.parametrize("name", by_function(POINTWISE))
def test_lowers_for_accelerators(name):
    assert_lowers(*split(name, 8))
