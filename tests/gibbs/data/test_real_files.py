"""Public instrument and model files, which are kept outside the project.

Set GIBBS_CASTS to their folder to run these.
"""

import os
from pathlib import Path

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from .expected import assert_like_gsw

CASTS = Path(os.environ.get("GIBBS_CASTS", ""))
pytestmark = pytest.mark.skipif(not CASTS.name, reason="GIBBS_CASTS is not set")


@pytest.mark.parametrize(
    ("name", "rows", "temperature", "pressure", "lon", "lat"),
    [
        ("sta0860.cnv", 88, "t068C", "prDM", 44 + 15.34 / 60, -25 - 27.85 / 60),
        ("CTD_with_sigma_e00.cnv", 199, "t068C", "prDM", -150 - 6.34 / 60, 39 + 16.23 / 60),
        ("missing_whitespace.cnv", 2072, "t090C", "prdM", 2 + 15.46 / 60, 51 + 34.21 / 60),
    ],
)
def test_sea_bird(convert, name, rows, temperature, pressure, lon, lat):
    result = convert(CASTS / name)
    SP, t = (
        result.values("sal00"),
        result.values(temperature) / (1.00024 if "68" in temperature else 1),
    )
    assert len(result.rows) == rows
    assert_like_gsw(
        result.values,
        SP > 50,
        SP=np.minimum(SP, 50),
        t=t,
        p=result.values(pressure),
        lon=lon,
        lat=lat,
    )


def test_salinity_from_conductivity_on_ipts68(convert):
    result = convert(CASTS / "sta0860.cnv", "--column", "conductivity=c0S/m")
    assert_allclose(result.values("practical_salinity"), result.values("sal00"), rtol=0, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "rows"), [("a23_00043_00001_ct1.csv", 1800), ("33RR20080204_mini_hy1.csv", 123)]
)
def test_woce(convert, name, rows):
    result = convert(CASTS / name)
    values = result.values
    lon, lat = (values("LONGITUDE"), values("LATITUDE")) if "hy1" in name else (-30.8327, -57.8015)
    assert len(result.rows) == rows
    assert_like_gsw(
        values,
        values("CTDSAL_FLAG_W") == 3,
        SP=values("CTDSAL"),
        t=values("CTDTMP"),
        p=values("CTDPRS"),
        lon=lon,
        lat=lat,
    )


def test_argo(convert):
    with xr.open_dataset(convert(CASTS / "D5900446_001.nc", out="out.nc").path) as saved:
        SP, t, p = (
            saved[f"{name}_ADJUSTED"].values.astype(float) for name in ("PSAL", "TEMP", "PRES")
        )
        assert_like_gsw(
            saved.get, SP=SP, t=t, p=p, lon=saved.LONGITUDE.item(), lat=saved.LATITUDE.item()
        )
    assert "no salinity" in convert(CASTS / "R13857_001.nc").error


def test_grid(convert):
    with xr.open_dataset(
        convert(CASTS / "atlantic_profiles.nc", out="out.nc").path, decode_times=False
    ) as saved:
        SP, theta, depth, lon, lat = (
            saved[n].values.astype(float) for n in ("salinity", "theta", "depth", "lon", "lat")
        )
        p = gsw.p_from_z(-depth[:, None, None], lat[:, None])
        SA = gsw.SA_from_SP(SP, p, lon, lat[:, None])
        assert_like_gsw(saved.get, SA=SA, t=gsw.pt_from_t(SA, theta - 273.15, 0, p), p=p)
