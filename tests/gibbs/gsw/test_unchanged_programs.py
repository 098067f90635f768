"""Programs written for gsw, with every kind of argument, give gsw's numbers."""

import subprocess
import sys

import gsw
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import gibbs
import gibbs.gsw as ours
from benchmarks.states import arguments
from tests.support import ROOT

from .cases import as_tuple

pytestmark = pytest.mark.filterwarnings("ignore:gsw's profile functions return arrays")

SA, CT = np.array([34, 34.1, 34.4, 34.8, 35]), np.array([20.0, 19, 15, 12, 8])
p = np.array([10.0, 20, 50, 100, 300])
ds = xr.Dataset({"SA": ("z", SA), "CT": ("z", CT), "p": ("z", p)}, {"z": p})


def test_results_pair_by_position_and_keep_their_labels():
    N2, expected = ours.Nsquared(ds.SA, ds.CT, ds.p)[0], gsw.Nsquared(SA, CT, p)[0]
    assert_allclose((N2 * ds.p.diff("z")).sum(), expected @ np.diff(p))
    assert_allclose((N2[1:] + N2[:-1]) / 2, (expected[1:] + expected[:-1]) / 2)
    assert N2.name == "buoyancy_frequency_squared" and list(N2.z) == [15, 35, 75, 200]
    assert_allclose(N2.sel(z=35), expected[1])
    assert len(N2.plot(ax=Figure().subplots())) == 1
    assigned = ds.assign(height=ours.geo_strf_dyn_height(ds.SA, ds.CT, ds.p))
    assert_allclose(assigned.height.sel(z=50), gsw.geo_strf_dyn_height(SA, CT, p)[2])
    assert "z" in ours.Nsquared(ds.SA, ds.CT, ds.p, dim="z")[0].xindexes
    with pytest.raises(ValueError, match="disagree"):
        ours.Nsquared(ds.SA, ds.CT, ds.p, axis=1, dim="z")


def test_dimensions_of_other_names_are_never_crossed():
    other = xr.DataArray(p, dims="pres")
    assert_allclose(ours.Nsquared(ds.SA, ds.CT, other), gsw.Nsquared(SA, CT, p))
    with pytest.raises(ValueError, match="p lies along"):
        ours.Nsquared(ds.SA, ds.CT, other, dim="z")
    with pytest.raises(ValueError, match="shapes do not match"):
        ours.Nsquared(ds.SA, ds.CT, other[:3])


def as_kind(kind, x, dims, rng):
    if kind == "series" and np.ndim(x) == 1:
        return pd.Series(x, index=rng.permutation(len(x)))
    if kind in ("named", "renamed", "indexed", "lazy"):
        dims = [d + "_other" * (kind == "renamed") for d in dims]
        coords = {d: rng.permutation(n) for d, n in zip(dims, np.shape(x), strict=True)}
        array = xr.DataArray(x, coords if kind == "indexed" else None, dims)
        return array.chunk() if kind == "lazy" else array
    return {"list": np.asarray(x).tolist(), "masked": np.ma.masked_invalid(x)}.get(kind, x)


KINDS = ["array", "list", "masked", "series", "named", "renamed", "indexed", "lazy"]
STATE = {"SA": "zx", "CT": "zx", "p": "zx"}
PROFILES = {
    "Nsquared": STATE | {"lat": "x"},
    "Turner_Rsubrho": STATE,
    "IPV_vs_fNsquared_ratio": STATE | {"p_ref": ""},
    "geo_strf_dyn_height": STATE | {"p_ref": ""},
    "geo_strf_steric_height": STATE | {"p": "z"},
    "sa_ct_interp": STATE | {"p_i": "ix"},
    "tracer_ct_interp": STATE | {"p_i": "ix"},
    "pchip_interp": {"p": "zx", "CT": "zx", "p_i": "i"},
    "distance": {"lon": "x", "lat": "x"},
    "geostrophic_velocity": {"CT": "zx", "lon": "x", "lat": "x"},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROFILES)
def test_mixes_of_argument_kinds(name):
    rng = np.random.default_rng(list(name.encode()))
    columns = {"SA": SA, "CT": CT, "p": p, "p_i": np.array([15.0, 70, 200]), "p_ref": 50.0}
    for trial in range(40):
        plain, mixed = [], []
        for key, dims in PROFILES[name].items():
            if trial % 2 and "lon" not in PROFILES[name]:
                dims = dims.replace("x", "")
            x = columns.get(key, np.array([30.0, 31, 33, 34]) if dims else 30.0)
            plain.append(np.add.outer(x, [0, 0.1, 0.3, 0.4]) if len(dims) == 2 else x)
            mixed.append(as_kind(rng.choice(KINDS), plain[-1], dims, rng))
        results = as_tuple(getattr(ours, name)(*mixed))
        for a, b in zip(results, as_tuple(getattr(gsw, name)(*plain)), strict=True):
            assert np.shape(a) == b.shape
            assert_allclose(np.asarray(a), b, rtol=1e-8, atol=1e-12 * np.nanmax(abs(b)))


def test_references_for_each_cast_or_layer():
    casts, each = [np.array([x, x + 0.1]) for x in (SA, CT, p)], np.array([0.0, 100.0])
    expected = [gsw.geo_strf_dyn_height(*(x[i] for x in casts), each[i]) for i in (0, 1)]
    for p_ref in (each, each[:, None]):
        assert_allclose(ours.geo_strf_dyn_height(*casts, p_ref, axis=1), expected, atol=1e-10)
    expected = gsw.IPV_vs_fNsquared_ratio(*casts, each[:, None], axis=1)
    assert_allclose(ours.IPV_vs_fNsquared_ratio(*casts, each[:, None], axis=1), expected)
    expected = gsw.IPV_vs_fNsquared_ratio(SA, CT, p, 10 * p[1:])
    for state in ((SA, CT, p), (ds.SA, ds.CT, ds.p)):
        assert_allclose(ours.IPV_vs_fNsquared_ratio(*state, 10 * state[2][1:]), expected)
    assert_allclose(
        ours.geo_strf_dyn_height(SA, CT, p, ds.p[2]), gsw.geo_strf_dyn_height(SA, CT, p, 50)
    )


@pytest.mark.parametrize("fill", [-999.0, 1e20])
def test_a_fill_value_in_pressure_where_salinity_is_missing(fill):
    gap = np.arange(5) == 2
    found = ours.geo_strf_dyn_height(np.where(gap, np.nan, SA), CT, np.where(gap, fill, p))
    assert_allclose(found[~gap], gsw.geo_strf_dyn_height(SA[~gap], CT[~gap], p[~gap]))


def test_slightly_negative_salinity():
    cast = np.array([-0.4255, -0.3992, 10, 25, 30]), CT, np.arange(5.0, 50, 10)
    for name in ("geo_strf_dyn_height", "Nsquared", "Turner_Rsubrho", "IPV_vs_fNsquared_ratio"):
        assert_allclose(getattr(ours, name)(*cast), getattr(gsw, name)(*cast), rtol=1e-9)
    levels = np.arange(10.0, 300)
    lake = ours.sa_ct_interp(0 * SA, CT, p, levels)
    assert np.isfinite(gibbs.seawater.density(*lake, levels)).all()
    assert_allclose(ours.rho([-1, -1.1], 10, 0), [gsw.rho(-1, 10, 0), np.nan])


@pytest.mark.parametrize(
    "name",
    "rho sound_speed SA_from_SP SR_from_SP Sstar_from_SP deltaSA_from_SP SA_from_SP_Baltic "
    "SP_from_SA SP_from_SA_Baltic melting_ice_SA_CT_ratio_poly".split(),
)
def test_pointwise_functions_of_negative_salinity(name):
    given = list(arguments(name, 50).values())
    given[0] = np.linspace(-0.99, -1e-9, 50)
    with np.errstate(invalid="ignore"):
        expected = getattr(gsw, name)(*given)
    known = np.isfinite(expected)
    assert known.any()
    assert_allclose(getattr(ours, name)(*given)[known], expected[known], rtol=1e-9, atol=1e-15)


def test_masked_results():
    masked = np.ma.masked_array(SA, fill_value=-99.0)
    N2 = ours.Nsquared(masked, CT, [10, 20, 20, 100, 300])[0]
    with np.errstate(divide="ignore"):
        assert_allclose(N2.mean(), gsw.Nsquared(masked, CT, [10, 20, 20, 100, 300])[0].mean())
    assert N2.fill_value == ours.rho(masked, CT, p).fill_value == -99


def test_units_are_converted_or_refused():
    Q = pint.UnitRegistry().Quantity
    expected = gsw.rho(SA, CT, 1000)
    assert_allclose(ours.rho(Q(SA * 1e3, "mg/kg"), Q(CT + 273.15, "K"), Q(100, "bar")), expected)
    assert_allclose(
        gibbs.ocean.teos10.density(SA, Q(CT, "degC"), xr.DataArray(Q([10.0] * 5, "MPa"))), expected
    )
    assert_allclose(ours.Nsquared(SA, CT, Q(p / 10, "bar")), gsw.Nsquared(SA, CT, p))
    assert_allclose(ours.SP_from_C(Q(4, "S/m"), 10, 0), gsw.SP_from_C(40, 10, 0))
    with pytest.raises(TypeError, match="p is in meter"):
        ours.rho(35, 10, Q(100, "m"))
    assert_allclose(gibbs.salinity.deltaSA_from_silicate(Q(0.1, "mmol/kg"), 0), 98.24e-4)


def test_levels_closer_than_the_rounding():
    close = np.array([10, 20, 20.0003, 100, 300])
    assert_allclose(ours.sa_ct_interp(SA, CT, close, close), [SA, CT])
    assert_array_equal(np.isfinite(ours.sa_ct_interp(SA, CT, close, [15, 60])), True)


@pytest.mark.slow
def test_install_stands_in_for_gsw():
    script = """
import inspect, sys
import gsw as real, numpy as np, pandas as pd, xarray as xr, gibbs.gsw
cast = [pd.Series(x) for x in ([34.0, 35], [20.0, 10], [0.0, 100])]

gibbs.gsw.install()
import gsw, gsw.freezing
from gsw._utilities import indexer, match_args_return
assert gsw is not real and gsw.__version__ == real.__version__
star = {}
exec("from gsw import *", star)
assert set(star) >= {name for name in dir(real) if name[0] != "_"}
for name in gibbs.gsw.names.FUNCTIONS:
    ours, theirs = (dict(inspect.signature(getattr(x, name)).parameters) for x in (gsw, real))
    theirs.pop("kwargs", None)
    assert list(ours.items()) == list(theirs.items()), name
for kind in (pd.Series, xr.DataArray):
    N2 = gsw.stability.Nsquared(*map(kind, cast))[0]
    assert type(N2) is np.ndarray and np.allclose(N2, real.Nsquared(*cast)[0], rtol=1e-9, atol=0)
out = gsw.rho([35, 34], 10, 0, out=np.zeros(2), where=[True, False])
assert np.allclose(out, [real.rho(35, 10, 0), 0])
assert match_args_return(lambda x: 1 / x)(np.ma.masked_equal([1, 2], 2)).mask.tolist() == [0, 1]
for order in "CF":
    assert list(indexer((2, 3, 4), 1, order)) == list(real.indexer((2, 3, 4), 1, order))
gibbs.gsw.uninstall()
assert sys.modules["gsw"] is real
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
