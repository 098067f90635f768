"""Libraries that import gsw themselves give the same results after `gibbs.gsw.install()`."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs.gsw


def synthetic_cast():
    rng, depth = np.random.default_rng(0), np.arange(1.0, 1500)
    t = 2 + 16 * np.exp(-depth / 400) + rng.normal(0, 0.01, depth.size)
    return depth, t, 34.2 + depth / 2500


def mixsea_results():
    import mixsea

    depth, t, SP = synthetic_cast()
    results = {}
    for method in ("teos", "bulk", "endpt", "teosp1"):
        eps, N2 = mixsea.overturn.eps_overturn(depth, t, SP, -170.0, -9.0, N2_method=method)
        results |= {f"eps {method}": eps, f"N2 {method}": N2}
    results["adiabatic"] = mixsea.nsq.adiabatic_leveling(depth, SP, t, -170.0, -9.0, bin_width=100)
    return results


def gsw_xarray_results():
    import gsw
    import gsw_xarray

    depth, t, SP = synthetic_cast()
    columns = {"sea_water_practical_salinity": SP, "sea_water_temperature": t}
    columns |= {"sea_water_pressure": depth, "longitude": 0 * t - 170, "latitude": 0 * t - 9}
    data = xr.Dataset({key: ("z", x, {"standard_name": key}) for key, x in columns.items()})
    data.sea_water_temperature.attrs["units"] = "degC"
    p = data.sea_water_pressure
    # gsw-xarray 0.5 fails on the `**kwargs` of gsw 3.6.23's ufuncs, so there gsw is called plainly.
    if hasattr(gsw, "_gsw_ufuncs"):
        data["SA"] = gsw.SA_from_SP(data.sea_water_practical_salinity, p, -170, -9)
        data["CT"] = gsw.CT_from_t(data.SA, data.sea_water_temperature, p)
        sigma0, Turner = gsw.sigma0(data.SA, data.CT), gsw.Turner_Rsubrho(data.SA, data.CT, p)
    else:
        data["SA"] = data.gsw.SA_from_SP(SP="sea_water_practical_salinity")
        data["CT"] = data.gsw.CT_from_t(t="sea_water_temperature")
        sigma0, Turner = data.gsw["sigma0"], data.gsw.Turner_Rsubrho(axis=0)
    results = {"CT": data.CT.values, "sigma0": sigma0.values, "Turner": Turner[0]}
    results["N2"], results["p_mid"] = gsw_xarray.Nsquared(data.SA, data.CT, p, data.latitude)
    results["z"] = gsw_xarray.z_from_p(p, data.latitude)
    results["height"] = gsw_xarray.geo_strf_dyn_height(data.SA, data.CT, p)
    return results


def run(results, on_gibbs):
    if on_gibbs:
        gibbs.gsw.install()
    import gsw

    assert hasattr(gsw, "_gsw_ufuncs") != on_gibbs
    return results()


@pytest.mark.parametrize("results", [mixsea_results, gsw_xarray_results])
def test_same_results(results):
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        ours, theirs = (pool.submit(run, results, on_gibbs).result() for on_gibbs in (True, False))
    for name, expected in theirs.items():
        assert np.isfinite(expected).sum() > 50, name
        assert type(ours[name]) is type(expected), name
        assert getattr(ours[name], "attrs", None) == getattr(expected, "attrs", None), name
        assert_allclose(ours[name], expected, rtol=1e-6, atol=1e-14, err_msg=name)
