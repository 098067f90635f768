"""Functions of DataArrays, and `gibbs.convert` on datasets and data frames."""

import dask.array
import gsw
import jax
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs
import gibbs.gsw

from .expected import SP, assert_like_gsw, lat, lon, p, t

pressure = xr.DataArray(p, {"z": ("z", p, {"units": "dbar"})}, name="p")
SA = xr.DataArray(
    [SP, SP + 0.5],
    {"x": [1, 2], "z": pressure.z},
    name="salt",
    attrs={"units": "psu", "source": "CTD"},
)
CT = xr.DataArray([t, t - 1], SA.coords).T


def never_compute(*_, **__):
    raise AssertionError("the input was computed")


def test_results_have_their_own_labels():
    rho, alpha, _ = gibbs.gsw.rho_alpha_beta(SA, CT, pressure)
    assert_allclose(rho, gsw.rho(SA.values, CT.values.T, p))
    assert (rho.name, rho.dims, rho.z.units) == ("density", ("x", "z"), "dbar")
    assert rho.attrs == {
        "long_name": "density",
        "units": "kg m-3",
        "standard_name": "sea_water_density",
    }
    assert alpha.units == "K-1" and "standard_name" not in alpha.attrs
    assert "standard_name" not in gibbs.ice.density(-CT, 0).attrs
    both = gibbs.seawater.evaluate(SA, CT, 0, names=["sound_speed", "cp"])
    assert {name: x.units for name, x in both.items()} == {
        "sound_speed": "m s-1",
        "cp": "J kg-1 K-1",
    }


def test_dask_stays_lazy_and_float64():
    with jax.enable_x64(False), dask.config.set(scheduler=never_compute):
        lazy = gibbs.seawater.density(SA.astype(np.float32).chunk(x=1), CT, pressure)
        height = gibbs.gsw.geo_strf_dyn_height(SA.chunk(x=1, z=2), CT, pressure, dim="z")
    assert lazy.chunks and height.chunks and lazy.dtype == np.float64
    assert_allclose(lazy.compute(), gsw.rho_t_exact(SA.values, CT.values.T, p), rtol=1e-14)
    assert_allclose(
        height.compute(), gsw.geo_strf_dyn_height(SA.values, CT.values.T, p, axis=1), rtol=1e-9
    )


def test_profile_functions_keep_their_labels():
    N2, middle = gibbs.gsw.Nsquared(SA, CT, pressure, lat=xr.DataArray([10, 20], dims="x"), dim="z")
    assert_allclose(N2, gsw.Nsquared(SA.values, CT.values.T, p, np.array([[10], [20]]), axis=1)[0])
    assert (N2.dims, N2.units, list(N2.x), middle.units) == (("x", "z"), "s-2", [1, 2], "dbar")
    assert_allclose(N2.z, (p[1:] + p[:-1]) / 2)
    assert list(gibbs.gsw.sa_ct_interp(SA, CT, pressure, [10, 600], dim="z")[1].z) == [10, 600]
    stations = xr.DataArray([10.0, 11], {"x": SA.x})
    velocity, *_ = gibbs.gsw.geostrophic_velocity(SA, stations, stations)
    assert_allclose(
        velocity.T, gsw.geostrophic_velocity(SA.values.T, stations.values, stations.values)[0]
    )
    with pytest.raises(ValueError, match="no argument has the dimension 'depth'"):
        gibbs.gsw.Nsquared(SA, CT, pressure, dim="depth")


def cast(**attributes):
    return xr.Dataset(
        {
            "a": (
                "z",
                gsw.C_from_SP(SP, t, p) / 10,
                {"standard_name": "sea_water_electrical_conductivity", "units": "S m-1"},
            ),
            "b": (
                "z",
                t + 273.15,
                {"standard_name": "sea_water_temperature", "units": "K"} | attributes,
            ),
            "c": ("z", 1e4 * p + 101325, {"standard_name": "sea_water_pressure", "units": "Pa"}),
            "temp": ("z", t + 5, {"standard_name": "air_temperature"}),
        },
        {"lon": lon, "lat": lat},
    )


def test_dataset():
    given = cast()
    result = gibbs.convert(given)
    assert_like_gsw(result.get)
    assert result[list(given)].drop_attrs(deep=False).identical(given) and not given.attrs
    assert "S/m, converted to mS/cm" in result.gibbs_conversion
    assert (result.gibbs_version, result.density.units) == (gibbs.__version__, "kg m-3")
    lazy = gibbs.convert(given.chunk(z=2))
    assert lazy.density.chunks
    assert_like_gsw(lazy.compute().get)


def test_only_a_sample_of_lazy_input_is_read():
    read = set()

    def salinity(block, block_id):
        read.add(block_id)
        return block + 35

    zeros = dask.array.zeros((200, 5, 300), chunks=(1, 5, 300))
    fields = {"salt": zeros.map_blocks(salinity, meta=np.empty((0, 0, 0))), "temp": zeros + 10}
    data = xr.Dataset({name: (("time", "pres", "x"), x) for name, x in fields.items()})
    result = gibbs.convert(data.assign(pres=100.0 * np.arange(5)), ["cp"], lon=lon, lat=lat)
    assert 0 < len(read) <= 30
    SA = gsw.SA_from_SP(35, 400, lon, lat)
    assert_allclose(result.cp[7, 4, 0], gsw.cp_t_exact(SA, 10, 400), rtol=1e-13)


def test_a_scale_named_in_the_description_counts():
    assert_like_gsw(
        gibbs.convert(
            cast(comment="IPTS-68").assign(a=("z", SP, {"standard_name": "sea_water_salinity"}))
        ).get,
        t=t / 1.00024,
    )


def test_data_frame():
    frame = pd.DataFrame(
        {"PSAL": ["34.5", "?", "35"], "Temp": t, "name": list("abc")}, pd.Index(p, name="pres")
    )
    result = gibbs.convert(frame, lon=lon, lat=lat)
    assert_like_gsw(result.get, missing=[False, True, False])
    assert (
        result[frame.columns].equals(frame)
        and "1 with no number" in result.attrs["gibbs_conversion"]
    )


def test_errors_name_the_keyword():
    with pytest.raises(gibbs.ConversionError, match='units={"conductivity": "UNIT"}'):
        gibbs.convert(pd.DataFrame({"cond": [3.0], "t": 1, "p": 0}))
    with pytest.raises(gibbs.ConversionError, match="reference_salinity=True"):
        gibbs.convert(pd.DataFrame({"SP": [3.0], "t": 1, "p": 0}))
    with pytest.raises(TypeError, match="Dataset or a pandas DataFrame"):
        gibbs.convert("cast.cnv")
