"""Argo profiles and CF grids, streamed here and on a cluster. The fixtures are synthetic."""

import gsw
import netCDF4
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from gibbs.data import model

from .expected import SP, assert_like_gsw, lat, lon, p, t


def write_argo(path, form="NETCDF3_CLASSIC", per_parameter=False):
    """Three profiles: real time, delayed mode with one bad level, and one with a bad position."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, size in {
            "N_PROF": 3,
            "N_LEVELS": 3,
            "N_PARAM": 3,
            "STRING4": 4,
            "N_HISTORY": None,
        }.items():
            file.createDimension(name, size)

        def add(name, dims, values, **attributes):
            is_text = isinstance(values, str)
            new = file.createVariable(
                name,
                "S1" if is_text else "f8",
                dims.split(),
                fill_value=b" " if is_text else 99999.0,
            )
            new[:] = np.array(list(values), "S1").reshape(-1, *new.shape[1:]) if is_text else values
            new.setncatts(attributes)

        add("PLATFORM_NUMBER", "N_PROF STRING4", "17  17  =18 ")
        if per_parameter:
            add("STATION_PARAMETERS", "N_PROF N_PARAM STRING4", "PRESTEMPPSAL" * 3)
            add("PARAMETER_DATA_MODE", "N_PROF N_PARAM", "RRRDADAAA")
        else:
            add("DATA_MODE", "N_PROF", "RDA")
        add("POSITION_QC", "N_PROF", "114")
        add("LATITUDE", "N_PROF", [lat] * 3, standard_name="latitude", units="degree_north")
        add("LONGITUDE", "N_PROF", [lon] * 3, standard_name="longitude", units="degree_east")
        for name, values, kind, units in [
            ("PRES", p, "pressure", "decibar"),
            ("TEMP", t, "temperature", "degree_Celsius"),
            ("PSAL", SP, "salinity", "psu"),
        ]:
            described = {"standard_name": f"sea_water_{kind}", "units": units}
            add(name, "N_PROF N_LEVELS", [values, values + 1, values], **described)
            add(f"{name}_QC", "N_PROF N_LEVELS", "111444111")
            add(f"{name}_ADJUSTED", "N_PROF N_LEVELS", [[99999] * 3, values, values], **described)
            add(f"{name}_ADJUSTED_QC", "N_PROF N_LEVELS", "   213111")
        add("HISTORY_STEP", "N_HISTORY N_PROF STRING4", "ARGQ" * 6)
    return path


ARGO_MISSING = np.array([[0, 0, 0], [0, 0, 1], [1, 1, 1]], bool)


@pytest.mark.parametrize("per_parameter", [False, True])
def test_argo_to_netcdf_keeps_every_variable(convert, tmp_path, per_parameter):
    source = write_argo(tmp_path / "argo.nc", per_parameter=per_parameter)
    result = convert(source, out="out.nc")
    with (
        xr.open_dataset(result.path, decode_cf=False) as saved,
        xr.open_dataset(source, decode_cf=False) as given,
    ):
        assert_like_gsw(saved.get, missing=ARGO_MISSING)
        for name, variable in given.variables.items():
            assert saved.variables[name].identical(variable)
        assert "converted 5 of 9" in saved.gibbs_conversion


def test_argo_to_csv(convert, tmp_path):
    result = convert(write_argo(tmp_path / "argo.nc"))
    assert_like_gsw(lambda name: result.values(name).reshape(3, 3), missing=ARGO_MISSING)
    assert result.cells("PLATFORM_NUMBER")[::3] == ["17", "17", "'=18"]
    assert "kept only in NetCDF output: HISTORY_STEP" in result.report


@pytest.mark.parametrize(
    "form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"]
)
def test_truncated_files_are_refused(convert, tmp_path, form):
    whole = write_argo(tmp_path / "argo.nc", form).read_bytes()
    for length in (2, 100, len(whole) // 2, len(whole) - 5):
        assert "truncated" in convert(whole[:length], name="cut.nc").error
    assert not convert(whole, name="whole.nc").error


def test_damaged_and_unusable_files_are_refused(convert, tmp_path):
    values = ("k", np.random.default_rng(0).random(99_999))
    data, path = xr.Dataset({"SA": values, "t": values, "p": 0.0}), tmp_path / "whole.nc"
    data.to_netcdf(path, encoding={"SA": {"zlib": True}})
    damaged = path.read_bytes()[:30_000] + bytes(1000) + path.read_bytes()[31_000:]
    assert "damaged" in convert(damaged, name="damaged.nc", out="out.nc").error
    assert "cannot reach" in convert(path, "--scheduler", "none://").error
    data.assign(SA="salty").to_netcdf(path)
    assert "no salinity" in convert(path).error


@pytest.fixture
def grid(tmp_path, monkeypatch):
    """A packed model grid with land, cut into many blocks; and the cast that gsw should see."""
    monkeypatch.setattr(model, "BLOCK_SIZE", 50)
    rng, dims = np.random.default_rng(0), ("time", "lev", "y", "x")
    salinity, theta = (
        rng.uniform(33, 36, (2, 4, 5, 6)).round(3),
        rng.uniform(275, 300, (2, 4, 5, 6)),
    )
    salinity[:, :, 0, :2] = np.nan
    depth, (x, y) = (
        np.array([5, 50, 500, 3000.0]),
        np.meshgrid(np.arange(300, 330, 5.0), np.arange(0, 50, 10.0)),
    )
    data = xr.Dataset(
        {
            "so": (dims, salinity, {"standard_name": "sea_water_salinity", "units": "0.001"}),
            "temp": (dims, theta, {"long_name": "Potential temperature", "units": "K"}),
        },
        {
            "lev": ("lev", -100 * depth, {"units": "cm", "positive": "up"}),
            "TLONG": (("y", "x"), x, {"units": "degrees_east"}),
            "TLAT": (("y", "x"), y, {"units": "degrees_north"}),
        },
    )
    packing = {"dtype": "int16", "scale_factor": 0.001, "add_offset": 30.0, "_FillValue": 32767}
    data.to_netcdf(tmp_path / "grid.nc", encoding={"so": packing}, unlimited_dims=["time"])
    pressure = gsw.p_from_z(-depth[:, None, None], y)
    SA = gsw.SA_from_SP(salinity, pressure, x, y)
    return tmp_path / "grid.nc", {
        "SA": SA,
        "t": gsw.pt_from_t(SA, theta - 273.15, 0, pressure),
        "p": pressure,
    }


def test_grid(convert, grid):
    result = convert(grid[0], out="out.nc")
    with xr.open_dataset(result.path) as saved, xr.open_dataset(grid[0]) as given:
        assert_like_gsw(saved.get, **grid[1])
        assert_array_equal(saved.so, given.so)
        assert (
            saved.so.encoding["dtype"] == np.int16
            and "TLAT" in saved.density.encoding["coordinates"]
        )
    assert "16 with no value" in result.report
    table = convert(grid[0])
    assert_like_gsw(lambda name: table.values(name).reshape(2, 4, 5, 6), **grid[1])


@pytest.mark.release
@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_on_a_cluster_of_two_processes(convert, grid):
    from distributed import Client, LocalCluster

    settings = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        result = convert(grid[0], "--scheduler", cluster.scheduler_address, out="out.nc")
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(done) == 2 and all(done.values())
    with xr.open_dataset(result.path) as saved:
        assert_like_gsw(saved.get, **grid[1])
