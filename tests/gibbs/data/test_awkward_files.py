"""Synthetic files that are awkward as real ones are, each with its right outcome."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs
from tests.support import slow

from .expected import first_options

FOLDER = Path(__file__).with_name("awkward")
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
# Where a refusal and a conversion are both right, these are the ones that gibbs refuses. The first
# options of the message then convert them, or else those given here.
REFUSED = {
    "barometer_beside_depth.csv": None,
    "depth_negative_mostly_surface.nc": None,
    "fahrenheit_no_unit.csv": None,
    "flag_negative.csv": None,
    "lazy_kelvin_labelled_celsius.nc": None,
    "lazy_pressure_in_bar.nc": None,
    "model_unlisted_grid.nc": None,
    "mooring_absolute_deep.nc": None,
    "nemo_teos10_stock_labels.nc": None,
    "pressure_bar_as_dbar.csv": None,
    "radians_no_model.nc": None,
    "salinity_fraction.nc": None,
    "t_is_time.csv": None,
    "underway_echo_sounder.csv": ["--pressure", "0"],
    "second_cast_ct1.csv": [],
    "surface_salinity_spread.nc": [],
    "two_stations_in_comments.csv": [],
}


def assert_values(result, case):
    for name, expected in case.get("values", {}).items():
        column = [x for x in result.header if x.startswith(name)][-1]
        assert_allclose(result.values(column), np.array(expected, float), rtol=0, atol=2e-5)


@pytest.mark.parametrize("name", [slow(x) if "no_limit" in x else x for x in EXPECTED])
def test_outcome(convert, name):
    case = EXPECTED[name]
    result = convert(FOLDER / name, *(options := case["options"]))
    if name in REFUSED or not {"values", "note_names"} & set(case):
        assert case["refusal_names"] in result.error
        if (options := REFUSED.get(name, [])) == []:
            return
        result = convert(FOLDER / name, *(options := options or first_options(result.error)))
    assert not result.error and case.get("note_names", "") in result.report
    assert_values(result, case)
    assert all(text in result.path.read_text("utf-8") for text in case.get("output_holds", ()))
    # Our own output, of either format, converts again with no option to the same.
    saved = convert(FOLDER / name, *options, out="out.nc")
    for first in (result, saved):
        again = convert(first.path, out="again.csv")
        assert not again.error
        assert_values(again, case)


@pytest.mark.filterwarnings("ignore::xarray.SerializationWarning", "ignore:Duplicate dimension")
@pytest.mark.parametrize(
    "name", [x if "lazy" in x else slow(x) for x in EXPECTED if x[-3:] == ".nc"]
)
def test_lazy_input_gets_the_same_decisions(name):
    def outcome(**how):
        with xr.open_dataset(FOLDER / name, decode_cf=False, **how) as data:
            try:
                return gibbs.convert(data, ["density"]).density.values.tolist()
            except gibbs.ConversionError as error:
                return str(error)

    if name not in ("repeated_dimension.nc", "scalar_named_like_dim.nc"):  # which xarray refuses
        np.testing.assert_equal(outcome(chunks=1), outcome())
