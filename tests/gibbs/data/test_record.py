"""A second conversion goes by the record of the first, not by the words of its report."""

import json

import gsw
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs

TWINS = "SP,t | x,t | x,t | x,p\n34.5,1,50.2,3,2000\n"
OPTIONS = ("--column", "potential_temperature=t | x#2", "--unit", "temperature=degF")
PLACE = ("--lon", -30.123456789012, "--lat", 20)
SA = gsw.SA_from_SP(34.5, 2000, -30.123456789012, 20)
CT = gsw.CT_from_pt(SA, (50.2 - 32) / 1.8)
AGAIN = ("--properties", "conservative_temperature")


def test_the_documented_form(convert):
    cell = convert(TWINS, *OPTIONS, *PLACE, *AGAIN).cells("gibbs_conversion")[0]
    record, units = (json.loads(x.partition(": ")[2]) for x in cell.split(" | ")[-2:])
    assert units == {"conservative_temperature": "degC"}
    assert record == {
        "format": 2,
        "inputs": {
            "practical_salinity": {"variable": "SP", "unit": "PSS-78"},
            "potential_temperature": {"variable": "t | x#2", "unit": "degF"},
            "sea_pressure": {"variable": "p", "unit": "dbar"},
            "longitude": {"constant": -30.123456789012},
            "latitude": {"constant": 20},
        },
        "added": ["conservative_temperature"],
        "without_atlas": False,
        "was_screened": False,
    }


@pytest.mark.parametrize("suffix", ["csv", "nc"])
def test_the_same_twin_is_taken_again(convert, suffix):
    first = convert(TWINS, *OPTIONS, *PLACE, out=f"first.{suffix}")
    again = convert(first.path, *AGAIN, out="again.csv")
    assert_allclose(again.values("conservative_temperature_teos10"), CT, rtol=1e-9)


@pytest.fixture
def converted():
    data = xr.Dataset({"SP": ("n", [34.5]), "t": ("n", [50.2]), "p": ("n", [2000.0])})
    named = {"columns": {"potential_temperature": "t"}, "units": {"t": "degF"}}
    return gibbs.convert(data, ["density"], lon=PLACE[1], lat=20, **named)


def test_the_words_do_not_matter(converted):
    again = gibbs.convert(converted.assign_attrs(gibbs_conversion="gibbs 9: umgerechnet"))
    assert_allclose(again.conservative_temperature, CT, rtol=1e-12)


@pytest.mark.parametrize(
    ("record", "cause"),
    [('{"format": 3}', "format is 3"), ('{"format": 2', "damaged"), ("", "missing")],
)
def test_a_record_that_cannot_be_read_is_named(converted, record, cause):
    again = gibbs.convert(
        converted.assign_attrs(gibbs_record=record), units={"t": "degF"}, lon=0, lat=0
    )
    assert "cannot be read" in again.gibbs_conversion and cause in again.gibbs_conversion


def test_a_screened_point_stays_dropped_through_two_more_conversions(convert, tmp_path):
    t = xr.Variable("n", [10.0, 29.0], {"valid_max": 25.0, "valid_min": -2.0})
    xr.Dataset({"SP": ("n", [35.0, 35]), "t": t, "p": ("n", [5.0, 9])}).to_netcdf(tmp_path / "a.nc")
    result = convert(tmp_path / "a.nc", *PLACE, *AGAIN)
    for n in (1, 2):
        result = convert(result.path, *AGAIN, out=f"again{n}.csv")
        cells = result.cells("conservative_temperature" + "_teos10" * n)
        assert cells[0] and not cells[1]
