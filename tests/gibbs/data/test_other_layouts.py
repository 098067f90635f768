"""Several inputs, packed files, Zarr, s-coordinates and ragged arrays; all synthetic."""

import bz2
import gzip
import lzma
import resource
import signal
import subprocess
import sys
import time

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gibbs.data.read import text

TABLE = b"salinity,temperature,pressure,lon,lat\n34.5,12,800,-30,40\n"


def density(SP, t, p, lon=-30, lat=40):
    return gsw.rho_t_exact(gsw.SA_from_SP(SP, p, lon, lat), t, p)


def grid():
    field = np.arange(12.0).reshape(3, 2, 2)
    axes = {"pressure": [0.0, 500, 2000], "lat": [10.0, 40], "lon": [-40.0, -30]}
    fields = {"salinity": 34 + field / 10, "temperature": 20 - field}
    data = xr.Dataset({key: (list(axes), x) for key, x in fields.items()}, axes)
    state = xr.broadcast(data.salinity, data.temperature, data.pressure, data.lon, data.lat)
    return data, density(*(x.values for x in state))


@pytest.fixture
def converted(convert, tmp_path):
    def converted(data, *options):
        data.to_netcdf(tmp_path / "in.nc")
        result = convert(tmp_path / "in.nc", *options, out="out.nc")
        assert not result.error
        return xr.load_dataset(result.path)

    return converted


@pytest.mark.parametrize(("packer", "suffix"), [(gzip, "gz"), (bz2, "bz2"), (lzma, "xz")])
def test_packed_text(convert, packer, suffix, monkeypatch):
    name, packed = f"in.csv.{suffix}", packer.compress(TABLE)
    assert_allclose(convert(packed, name=name).values("density"), density(34.5, 12, 800))
    assert "truncated" in convert(packed[:-12], name=name).error
    monkeypatch.setattr(text, "MOST_BYTES", 10_000)
    assert "at most 10,000 bytes" in convert(packer.compress(TABLE * 1000), name=name).error


def test_separate_files_one_of_them_packed(convert, tmp_path):
    data, expected = grid()
    data[["salinity"]].to_netcdf(salt := tmp_path / "s.nc")
    data[["temperature"]].to_netcdf(heat := tmp_path / "t.nc")
    (packed := tmp_path / "t.nc.gz").write_bytes(gzip.compress(heat.read_bytes()))
    assert "further input" in convert(heat).error
    result = xr.load_dataset(convert(packed, salt, out="out.nc").path)
    assert_allclose(result.density, expected, rtol=1e-12)
    xr.testing.assert_equal(result[list(data)], data)
    data[["salinity"]].assign_coords(lat=[40.0, 10]).to_netcdf(salt)
    assert "differ in 'lat'" in convert(heat, salt).error


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr(convert, tmp_path, version):
    data, expected = grid()
    packing = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -999}
    data.temperature[0, 0, 0] = expected[0, 0, 0] = np.nan
    data.to_zarr(tmp_path / "in.zarr", zarr_format=version, encoding={"temperature": packing})
    result = xr.load_dataset(convert(tmp_path / "in.zarr", out="out.nc").path)
    assert_allclose(result.density, expected, rtol=1e-12)
    assert_allclose(result.temperature, data.temperature)


@pytest.mark.parametrize("transform", [1, 2])
def test_roms(converted, transform):
    s, C = np.array([-0.8, -0.3])[:, None, None], np.array([-0.6, -0.1])[:, None, None]
    h, zeta, hc = np.array([[500.0, 3000]]), np.array([[0.7, -1.2]]), 200.0
    if transform == 1:
        rest = hc * s + (h - hc) * C
        z = rest + zeta * (1 + rest / h)
    else:
        z = zeta + (zeta + h) * (hc * s + h * C) / (hc + h)
    flat, full = ("eta_rho", "xi_rho"), ("ocean_time", "s_rho", "eta_rho", "xi_rho")
    level = {
        "standard_name": f"ocean_s_coordinate_g{transform}",
        "formula_terms": "s: s_rho C: Cs_r eta: zeta depth: h depth_c: hc",
    }
    result = converted(
        xr.Dataset(
            {
                "temp": (full, 8 + 0 * z[None], {"long_name": "potential temperature"}),
                "salt": (full, 35 + 0 * z[None], {"long_name": "salinity"}),
                "zeta": (("ocean_time", *flat), zeta[None]),
                "h": (flat, h, {"long_name": "bathymetry at RHO-points", "units": "meter"}),
                "Cs_r": ("s_rho", C.ravel()),
                "hc": hc,
                "lon_rho": (flat, [[-30.0, -30]], {"units": "degree_east"}),
                "lat_rho": (flat, [[40.0, 40]], {"units": "degree_north"}),
            },
            {"s_rho": ("s_rho", s.ravel(), level)},
        )
    )
    p = gsw.p_from_z(z - zeta, 40)
    SA = gsw.SA_from_SP(35, p, -30, 40)
    assert_allclose(result.density[0], gsw.rho_t_exact(SA, gsw.pt_from_t(SA, 8, 0, p), p))


@pytest.mark.parametrize("is_indexed", [False, True])
def test_ragged_arrays(converted, is_indexed):
    station = np.array([1, 0, 1] if is_indexed else [0, 0, 1])
    link = (
        ("obs", station, {"instance_dimension": "profile"})
        if is_indexed
        else ("profile", [2, 1], {"sample_dimension": "obs"})
    )
    lon, lat, p = np.array([-30.0, 190]), np.array([40.0, 45]), np.array([1000.0, 2000, 3000])
    data = {"salinity": ("obs", [34.0] * 3), "temperature": ("obs", [3.0] * 3), "link": link}
    data |= {"pressure": ("obs", p), "lon": ("profile", lon), "lat": ("profile", lat)}
    expected = density(34, 3, p, lon[station], lat[station])
    assert_allclose(converted(xr.Dataset(data)).density, expected, rtol=1e-12)


def test_flag_masks_and_the_switch_that_ignores_them(converted):
    data, expected = grid()
    bits = np.zeros(expected.shape, "i1")
    bits[0], bits[1] = 1, 3
    meanings = {"flag_masks": np.array([1, 2], "i1"), "flag_meanings": "adjusted sensor_failure"}
    data["status"] = (data.salinity.dims, bits, meanings)
    data.salinity.attrs["ancillary_variables"] = "status"
    assert_allclose(converted(data).density, np.where(bits == 3, np.nan, expected))
    assert_allclose(converted(data, "--ignore-flags").density, expected)


def command(folder, rows, output):
    (folder / "in.csv").write_bytes(TABLE + TABLE.splitlines(True)[1] * rows)
    return [sys.executable, "-m", "gibbs", "convert", folder / "in.csv", "-o", folder / output]


@pytest.mark.slow
@pytest.mark.parametrize("output", ["out.nc", "out.csv"])
def test_a_full_disk(tmp_path, output):
    program, *arguments = command(tmp_path, 2000, output)
    limit = f"import resource; resource.setrlimit({resource.RLIMIT_FSIZE}, (4096, 4096))"
    code = f"{limit}; from gibbs.cli import main; main()"
    done = subprocess.run([program, "-c", code, *arguments[2:]], capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and output in done.stderr
    assert [x.name for x in tmp_path.iterdir()] == ["in.csv"]


def test_a_hang_up_leaves_nothing(tmp_path):
    program, *arguments = command(tmp_path, 1_000_000, "out.csv")
    # Under nohup a child inherits the ignored signal, which the command rightly leaves ignored.
    heed = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)"
    code = f"{heed}; from gibbs.cli import main; main()"
    process = subprocess.Popen([program, "-c", code, *arguments[2:]], stderr=subprocess.DEVNULL)
    while not list(tmp_path.glob(".out*")) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(signal.SIGHUP)
    assert process.wait() != 0
    assert [x.name for x in tmp_path.iterdir()] == ["in.csv"]
