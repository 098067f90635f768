"""Siblings of the awkward files: each rule on other spellings and layouts. All are synthetic."""

import json

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gibbs
from gibbs.data import model

LON, LAT = -24.75, 38.5
SP, T, DEPTH = np.array([[36.2, 35.4, 34.92], [18.4, 8.7, 2.6], [30.0, 760, 2960]])
P = gsw.p_from_z(-DEPTH, LAT)
SA = gsw.SA_from_SP(SP, P, LON, LAT)
IN_SITU, POTENTIAL = gsw.CT_from_t(SA, T, P), gsw.CT_from_pt(SA, T)
H, DOWN, GRID = np.array([60.0, 1400, 3000]), {"positive": "down", "units": "m"}, ("z", "y", "x")
NOMINAL = ("z", [5.0, 120, 700], DOWN | {"long_name": "Layer pseudo-depth, -z*"})


def column(values, dims=GRID, **attrs):
    return dims, np.reshape(values, (-1, 1, 1)), attrs


def grid(attrs=None, **changes):
    place = {"lon": ("x", [LON]), "lat": ("y", [LAT]), "z": ("z", DEPTH, DOWN)}
    variables = {"temp": column(T), "salt": column(SP)} | place | changes
    return xr.Dataset({k: x for k, x in variables.items() if x is not None}, attrs=attrs)


def cast(**changes):
    rows = {"temp": ("n", T), "salt": ("n", SP), "pres": ("n", P), "lon": LON, "lat": LAT}
    return xr.Dataset(rows | changes)


def twice(dim):
    return {name: ((dim, "n"), [x, x]) for name, x in (("temp", T), ("salt", SP))}


def check(data, CT=IN_SITU, **options):
    """The report, once the Conservative Temperature is right."""
    result = gibbs.convert(data, ["conservative_temperature"], **options)
    assert_allclose(np.ravel(result.conservative_temperature), np.ravel(CT), rtol=0, atol=1e-9)
    return result.attrs["gibbs_conversion"]


def refusal(data):
    with pytest.raises(gibbs.ConversionError) as caught:
        gibbs.convert(data)
    return str(caught.value)


EDGES = np.append(0, H.cumsum())
LAYERS = {
    "thickness": {"z": NOMINAL, "h": column(H, long_name="Layer Thickness", units="m")},
    "in cm, no coordinate": {"z": None, "thkcello": column(100 * H, units="cm")},
    "a plain coordinate": {"z": ("z", [25.0, 700, 2900], DOWN), "e3t": column(H)},
    "heights": {"z": NOMINAL, "e": column(-EDGES, ("zi", "y", "x"), long_name="Interface height")},
    "depths": {"z": NOMINAL, "w": column(EDGES, ("zi", "y", "x"), long_name="Interface depth")},
    "a bare h": {"z": NOMINAL, "h": column(H, units="m")},
    "other words": {"z": NOMINAL, "dl": column(H, long_name="Thickness of each layer")},
    "not u's": {"z": NOMINAL, "hu": column(H / 2, long_name="u-cell thickness"), "dzt": column(H)},
    "an index": {"z": ("z", [1, 2, 3], {"units": "layer"}), "thknss": column(H)},
    "densities": {"z": ("z", [1026.0, 1027, 1028], DOWN | {"long_name": "Layer"}), "h": column(H)},
    "middles": {"z": NOMINAL, "zMid": column(-DEPTH), "layerThickness": column(2 * H)},
}


@pytest.mark.parametrize("name", LAYERS)
@pytest.mark.parametrize("block", [1, 2, 2**20])
def test_layers_outrank_a_nominal_coordinate(name, block, monkeypatch):
    monkeypatch.setattr(model, "BLOCK_SIZE", block)
    check(grid(**LAYERS[name]))


@pytest.mark.parametrize("chunks", [None, 2])
def test_layers_from_the_floor_up(chunks):
    data = grid(**LAYERS["thickness"]).isel(z=slice(None, None, -1))
    check(data.chunk(z=chunks) if chunks else data, IN_SITU[::-1])


@pytest.mark.parametrize(
    ("source", "z"),
    [
        ("GOTM", None),
        ("GETM", ("z", [1, 2, 3], {"units": "level"})),
        ("an ocean model", ("z", [1, 2, 3], {"long_name": "Layer index", "positive": "up"})),
    ],
)
def test_layers_that_are_counted_from_the_floor(source, z):
    data = grid({"source": source}, z=z, temp=column(T[::-1]), salt=column(SP[::-1]))
    check(data.assign(h=column(H[::-1], long_name="layer thickness")), POTENTIAL[::-1])


@pytest.mark.parametrize("z", [[-0.5, -1.5, -2.5], [0.0, 1, 2]])
def test_depths_a_metre_apart_are_no_index(z):
    nominal = ("z", z, NOMINAL[2] | {"positive": "up"})
    check(grid(z=nominal, h=column(H)))


def test_a_pseudo_depth_with_no_layers_must_be_confirmed():
    data = grid(z=("z", DEPTH, NOMINAL[2]))
    assert 'columns={"depth": "z"}' in refusal(data)
    check(data, columns={"depth": "z"})


@pytest.mark.parametrize("levels", [[1, 2], [0, 2]])
def test_thicknesses_of_some_of_the_layers_are_not_summed(levels):
    data = grid(e3t=column(H)).isel(z=levels)
    for source in (data, data.chunk()):
        assert "layers of e3t are not used" in check(source, IN_SITU[levels])


def test_true_levels_stand_beside_partial_cells_unless_the_layers_are_named():
    data = grid(thkcello=column([60.0, 1400, 1000]))
    assert "--column depth=thkcello" in check(data)
    check(
        grid(z=("z", [100.0, 900, 4000], DOWN), thkcello=column(H)), columns={"depth": "thkcello"}
    )


def test_what_is_not_the_depth_of_the_samples_is_refused():
    densities = ("z", [1026.0, 1027, 1028], DOWN | {"long_name": "Target potential density"})
    mesh = cast(pres=np.nan, depth=("node", [3500.0, 2000]), lon=("node", [LON] * 2))
    for data in (
        grid(z=densities),
        grid(z=None, pres=20.0),
        mesh.drop_vars("pres").assign(temp=mesh.temp + 0 * mesh.lon, salt=mesh.salt + 0 * mesh.lon),
    ):
        assert "no pressure or depth" in refusal(data)


@pytest.mark.parametrize("gauge", [30.0, ("scan", [30.0, 31])])
def test_one_gauge_does_not_serve_instruments_at_other_depths(gauge):
    check(cast(**twice("scan"), pres=gauge, depth=("n", DEPTH)), [IN_SITU] * 2)


def test_what_does_not_vary_along_the_instruments_is_refused():
    assert "no pressure" in refusal(cast(**twice("time"), pres=30.0))
    floor = cast(**twice("profile"), depth=("profile", [3500.0, 3600])).drop_vars("pres")
    assert "no pressure" in refusal(floor)
    named = cast(**twice("station"), profile_depth=("n", DEPTH, DOWN)).drop_vars("pres")
    check(named, [IN_SITU] * 2)
    check(cast(**twice("time"), pres=30.0, nominal_depth=("n", DEPTH)), [IN_SITU] * 2)


def test_one_gauge_copied_to_every_instrument_is_refused():
    assert "stays at 30.2 dbar" in refusal(cast(pres=("n", [P[0]] * 3), depth=("n", DEPTH)))


def test_a_salinity_from_another_depth_is_refused():
    data = cast(zt=((), 30.0, DOWN), zs=((), 30.0, DOWN)).drop_vars("pres")
    data.temp.attrs["coordinates"], data.salt.attrs["coordinates"] = "zt", "zs"
    check(data, gsw.CT_from_t(gsw.SA_from_SP(SP, P[0], LON, LAT), T, P[0]))
    assert "no salinity" in refusal(data.assign(zs=((), 1.0, DOWN)))


def test_one_pressure_still_serves_a_time_series():
    p = np.full(3, 20.0)
    check(cast(pres=20.0), gsw.CT_from_t(gsw.SA_from_SP(SP, p, LON, LAT), T, p))


def test_fields_of_the_surface():
    surface = {
        "temp": ("n", T, {"long_name": "Sea surface temperature"}),
        "salt": ("n", SP, {"long_name": "Salinity at the surface"}),
    }
    for p, depth in ((0, DEPTH), (gsw.p_from_z(-5, LAT), [5.0] * 3)):
        data = cast(**surface, depth=("n", depth)).drop_vars("pres")
        check(data, gsw.CT_from_t(gsw.SA_from_SP(SP, p, LON, LAT), T, p))
    check(cast(**surface).drop_vars("pres"), gsw.CT_from_t(gsw.SA_from_SP(SP, 0, LON, LAT), T, 0))
    barometer = cast(**surface, pres=("n", [1015.0] * 3, {"units": "hPa"}))
    check(barometer, gsw.CT_from_t(gsw.SA_from_SP(SP, 0, LON, LAT), T, 0))
    assert "'salt' is described as the surface" in refusal(cast(salt=surface["salt"]))
    check(cast(temp=("n", T, {"long_name": "Sub-surface temperature"})))
    assert "no salinity" in refusal(grid(salt=(("y", "x"), [[35.0]])))
    check(
        cast(temp=("n", T, {"long_name": "Potential temperature at surface pressure"})), POTENTIAL
    )


@pytest.mark.parametrize(
    "attrs",
    [
        {"veros_version": "1.5", "setup_settings": '{"eq_of_state_type": 3}'},
        {"history": "written by HYCOM"},
        {"filename": "MOM.res.nc"},
        {"source": "Model simulation"},
        {"FESOM_model": "FESOM2"},
        {"title": "Ocean forecast"},
        {"mip_era": "CMIP6"},
        {"source": "ECCO state estimate"},
        {"grid_type": "regular", "grid_tile": "N/A"},
    ],
)
def test_a_models_plain_temperature_is_potential(attrs):
    assert "as this is model output" in check(grid(attrs), POTENTIAL)


def test_a_model_gives_in_situ_temperature_only_where_it_says_so():
    roms = {"source": "ROMS"}
    check(grid(roms, temp=column(T, long_name="Sea water temperature")), POTENTIAL)
    check(grid(roms, temp=column(T, long_name="In-situ temperature")))
    stock = column(T, standard_name="sea_water_temperature")
    assert '"potential_temperature": "temp"' in refusal(grid({"source": "FVCOM"}, temp=stock))
    for source in ("HYCOM", "A reanalysis of profiles"):
        check(grid({"source": source}, temp=stock))


def test_observations_that_mention_a_model_stay_in_situ():
    check(cast().assign_attrs(comment="to validate ROMS", instrument_model="SBE 37"))
    check(cast(temp=("n", T, {"long_name": "Temperature, potentially biased"})))
    check(cast(POP=("n", [0.1, 0.2, 0.3])))
    check(grid({"featureType": "profile", "summary": "from a NEMO float"}))


@pytest.mark.parametrize(
    "said",
    [
        {"long_name": "POT.TEMP"},
        {"long_name": "Temperature (pot.)"},
        {"long_name": "Theta"},
        {"long_name": "Potential water temperature"},
        {"long_name": "Température potentielle"},
        {"units": "degC (potential)"},
        {"long_name": "Temperature", "comment": "Potential temperature, from the CTD"},
        {"standard_name": "potential_temperature"},
        {"standard_name": "sea_water_temperature", "long_name": "Pot. Temp."},
    ],
)
def test_other_words_for_potential(said):
    check(cast(temp=("n", T, said)), POTENTIAL)


def test_a_name_followed_by_its_symbol():
    check(cast().rename(temp="Conservative Temperature Θ"), T)
    check(cast().rename(temp="Potential Temperature θ"), POTENTIAL)


def test_a_title_speaks_for_the_only_temperature():
    data = grid({"title": "Climatology of potential temperature and salinity"})
    assert "as the file says 'climatology of potential" in check(data, POTENTIAL)
    check(data.assign(theta=column(T - 0.1)))


def test_a_name_that_contradicts_a_models_settings_is_refused():
    data = grid({"MITgcm_version": "c68", "eosType": "TEOS10"}, salt=column(SA))
    assert '{"conservative_temperature": "THETA"}' in refusal(data.rename(temp="THETA"))
    check(data.rename(temp="THETA"), T, columns={"conservative_temperature": "THETA"})


@pytest.mark.parametrize("factor", [0.1, 1.45, 10])
def test_a_pressure_in_another_unit_than_it_says(factor):
    unit = {0.1: "bar", 1.45: "psi", 10: "kPa"}[factor]
    assert f'{{"pressure": "{unit}"}}' in refusal(cast(pres=("n", factor * P), depth=("n", DEPTH)))


def test_a_depth_that_only_differs_is_named_and_fills_nothing():
    data = cast(pres=("n", [*P[:2], np.nan]), depth=("n", [3500.0] * 3))
    assert "depth is not used" in check(data, [*IN_SITU[:2], np.nan])
    check(cast(depth=("n", P / 1.0197)))
    assert "absolute" in check(cast(pres=("n", P + 10.1325), depth=("n", DEPTH)))


def test_a_point_that_its_depth_contradicts_gets_no_result():
    data = xr.concat([cast(depth=("n", DEPTH))] * 10, "n", data_vars="minimal")
    data.pres[-1] /= 10
    assert "1 with a depth that contradicts" in check(data, [*np.tile(IN_SITU, 10)[:-1], np.nan])


def test_depth_fills_what_is_missing_and_heeds_its_own_flag():
    data = cast(pres=("n", [P[0], -999, np.nan]), depth=("n", DEPTH), depth_qc=("n", [1, 1, 4]))
    assert "where it is missing, from depth" in check(data, [*IN_SITU[:2], np.nan])
    assert json.loads(gibbs.convert(data).gibbs_record)["was_screened"]
    assert "converted 1 of 3" in gibbs.convert(data, reference_salinity=True).gibbs_conversion
    check(data.assign(pres=("n", P), pres_qc=("n", [4, 1, 1])), [np.nan, IN_SITU[1], np.nan])


def test_positions_that_may_be_in_radians():
    radians = {"lon": ("x", np.radians([LON])), "lat": ("y", np.radians([LAT]))}
    assert "might be in radians" in refusal(grid({"source": "FVCOM"}, **radians))
    check(grid({"source": "FVCOM"}, **radians), POTENTIAL, units={"lon": "rad", "lat": "rad"})
    check(grid({"source": "MPAS"}, **radians), POTENTIAL)
    check(grid({"source": "MPAS"}), POTENTIAL)


GOOD = """good_data no_qc_performed probably_good value_changed interpolated_value not_evaluated
    passed_spike_test no_errors_found accepted acceptable_measurement nominal_value despiked
    GoodData not_evaluated_not_available_or_unknown value_adjusted_during_QC quality_unknown
    best_quality not_quality_controlled appears_to_be_correct PASS"""
UNKNOWN = """gradient bullseye value_in_excess rate_of_change calibration_expired correctable
    needs_adjustment validation_test fouled_unknown_cause passband_exceeded not_normal
    outside_valid_range less_reliable cannot_be_validated below_acceptable_limit"""
NOT_GOOD = """unacceptable not_good bad_data_that_are_potentially_correctable flagged
    did_not_pass annual_sd_out not_accepted unreliable missing_value do_not_use invalid
    not_reported probably_bad uncorrectable failed_to_pass no_pass passed_but_suspect"""


@pytest.mark.parametrize("meaning", f"{GOOD} {NOT_GOOD} {UNKNOWN}".split())
def test_only_a_meaning_known_to_be_good_passes(meaning):
    flag = ("n", [1, 2, 7], {"flag_values": [1, 2], "flag_meanings": f"good {meaning}"})
    check(cast(salt_qc=flag), IN_SITU + [0, 0 if meaning in GOOD.split() else np.nan, np.nan])


@pytest.mark.parametrize(
    ("flags", "attrs"),
    [
        ([1, 0, 1], {"comment": "0 = bad, 1 = good"}),
        ([0, 1, 0], {"long_name": "Flag (0: passed; 1: suspect)"}),
        (["P", "G", "P"], {"flag_values": "P, G", "flag_meanings": "passed gradient"}),
        ([0, 2, 0], {"flag_masks": [1, 2], "flag_meanings": "stuck gradient"}),
    ],
)
def test_other_ways_to_state_a_flags_meanings(flags, attrs):
    check(cast(salt_qc=("n", flags, attrs)), IN_SITU + [0, np.nan, 0])


def test_a_flag_that_can_reject_nothing_has_not_screened():
    report = check(cast(salt_qc=("n", [1, 0, 1], {"flag_masks": [1], "flag_meanings": "good"})))
    assert "not heeded: salt_qc" in report and "screened" not in report


def test_a_flag_of_something_other_than_quality():
    modes = ("n", [1, 2, 1], {"flag_values": [1, 2], "flag_meanings": "real_time adjusted"})
    data = cast(salt=("n", SP, {"ancillary_variables": "mode"}), mode=modes)
    assert "not heeded: mode" in check(data)


@pytest.mark.parametrize(
    "mask",
    [
        {"tmask": column([1, 1, 0])},
        {"hFacC": column([1, 0.3, 0])},
        {"m": column([0, 0, 1], standard_name="land_binary_mask")},
        {"mask": column([0, 0, 1], flag_values=[0, 1], flag_meanings="sea land")},
        {"mask": column([1, 1, 0], long_name="Land-sea mask: 1 = sea ; 0 = land")},
        {"mask": column([1, 1, 0], option_0="land", option_1="water")},
        {"mask2d": column([0, 0, 1], comment="1 over land, 0 over the ocean")},
        {"mask_rho": column([1, 1, np.nan])},
        {"tmask": column([1, 1, 0], _FillValue=0)},
        {"tmask": column([1, 1, 0], source="ETOPO1 land", comment="A 0.1 land-sea mask")},
        {"mask": column([1, 1, 0], long_name="ocean = 1 land = 0")},
        {"KMT": column([48, 2, 0])},
        {"temp": column([*T[:2], 3e-4]), "salt": column([*SP[:2], 2e-4])},
    ],
)
def test_land(mask):
    data = grid(**mask).rename(temp="theta")
    assert "1 with land" in check(data, POTENTIAL + [0, 0, np.nan])


def test_a_mask_that_does_not_say_which_is_land():
    data = grid(mask=column([1, 1, 0]))
    assert 'accept={"mask": "1"} or accept={"mask": "0"}' in refusal(data)
    check(data, IN_SITU + [0, 0, np.nan], accept={"mask": [1]})
    check(data.assign(salt=column(SP + [0, 0, np.nan])), IN_SITU + [0, 0, np.nan])


@pytest.mark.parametrize("land", [0, 1])
def test_a_filler_shows_which_side_of_a_mask_is_land(land):
    sea, filler = cast(lsm=1 - land), cast(lsm=land, salt=("n", [35.0] * 3))
    data = xr.concat([sea, filler], "x", data_vars="all")
    assert "3 with land" in check(data, [IN_SITU, [np.nan] * 3])
    data = xr.concat([sea, cast(lsm=land)], "x", data_vars="all")
    assert "nothing says which value is land" in refusal(data)


def test_a_second_instrument_is_named_and_comes_with_its_own_inputs():
    first = cast(temp=("n", T + 1), salt=("n", SP - 1), pres=("n", P / 2))
    data = xr.merge(
        [
            x.rename({name: f"{name}_{n}" for name in ("temp", "salt", "pres")})
            for n, x in ((1, first), (2, cast()))
        ],
        compat="equals",
    )
    assert "not converted: temp_1;" in check(data, columns={"temperature": "temp_2"})


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("name", ["in.nc", "in.zarr"])
def test_a_second_group_comes_with_its_own_inputs(convert, tmp_path, name):
    first = cast(pres=("n", P / 2, {"standard_name": "sea_water_pressure"}))
    groups = {"/": cast()[["lon", "lat"]], "a": first, "b": cast()[["temp", "salt", "pres"]]}
    tree = xr.DataTree.from_dict(groups | {"c": xr.Dataset({"u": ("n", [1.0])})})
    (tree.to_zarr if "zarr" in name else tree.to_netcdf)(tmp_path / name)
    result = convert(tmp_path / name, "--column", "temperature=b/temp", out="out.nc")
    assert "not converted: a/temp" in result.report
    with xr.open_datatree(result.path) as saved:
        assert_allclose(saved["b/conservative_temperature"], IN_SITU)
        assert_allclose([saved["a/pres"], saved["b/pres"]], [P / 2, P])


def test_units_as_tools_write_them():
    check(
        cast(
            temp=("n", T, {"units": "(no units)"}),
            pres=("n", P, {"units": "10000.0 Pa", "standard_name": "sea_water_pressure"}),
            salt=("n", SP, {"units": "grams salt per kilogram seawater", "long_name": "practical"}),
            X=((), LON, {"units": "(degree E)"}),
        ).drop_vars("lon")
    )


def in_two_columns(**changes):
    fields = {
        "theta": (("z", "x"), np.transpose([T, T])),
        "salt": (("z", "x"), np.transpose([SP, SP])),
    }
    return grid(temp=None, lon=("x", [LON, LON]), lat=((), LAT), **fields | changes)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "floor",
    [
        {"mbathy": ("x", [3, 1])},
        {"maxLevelCell": ("x", [3, 1])},
        {"bottom_level": ("x", [3, 1])},
        {"deptho": (("y", "x"), [[2500.0, 25]])},
    ],
)
def test_cells_below_the_floor_are_land(floor, order):
    expected = np.transpose([POTENTIAL, POTENTIAL + [0, np.nan, np.nan]])
    check(in_two_columns(**floor).isel(z=slice(None, None, order)), expected[::order])


def test_zeros_in_a_lake():
    def lake(theta):
        return in_two_columns(theta=(("z", "x"), theta), salt=(("z", "x"), np.zeros((3, 2))))

    under_ice, with_land, both = np.array(
        [[[0, 0], [2, 2], [4, 4]], [[1, 0], [2, 0], [4, 0]], [[0, 0], [2, 0], [4, 0]]], float
    )
    check(lake(under_ice), gsw.CT_from_pt(0, under_ice), reference_salinity=True)
    expected = np.where(with_land, gsw.CT_from_pt(0, with_land), np.nan)
    check(lake(with_land), expected, reference_salinity=True)
    assert 'zeros="water" or zeros="land"' in refusal(lake(both))
    check(lake(both), gsw.CT_from_pt(0, both), reference_salinity=True, zeros="water")


def test_zeros_in_the_sea_where_a_mask_has_water():
    zeros = {"theta": (("z", "x"), np.outer(T, [1, 0])), "salt": (("z", "x"), np.outer(SP, [1, 0]))}
    data = in_two_columns(**zeros, mask_rho=("x", [1, 1]))
    assert "0 where a mask has water" in refusal(data)
    check(data, np.outer(POTENTIAL, [1, np.nan]), zeros="land")


def test_currents_on_a_grid_speak_for_a_model():
    currents = {"uo": column(0 * T), "zos": (("y", "x"), [[0.1]])}
    check(grid(**currents))  # one place, as of a mooring
    data = xr.concat([grid(**currents), grid(**currents, lon=("x", [LON + 1]))], "x", "minimal")
    assert 'columns={"potential_temperature": "temp"}' in refusal(data)


def test_words_in_attributes():
    check(cast(temp=("n", 1.8 * T + 32, {"long_name": "Temperature in Fahrenheit"})))
    check(cast(temp=("n", 1.8 * T + 32)).assign_attrs(temperature_units="degF"))
    check(cast(temp=("n", T, {"standard_name": "sea_water_temperature", "comment": "not theta"})))
    theta = gsw.pt_from_t(SA, T, P, 1000)
    check(cast(theta=("n", theta, {"reference_pressure": 1000})).drop_vars("temp"))
    for said in ({"comment": "Stored as potential temperature"}, {"note": "logged in kelvin"}):
        assert "is in doubt" in refusal(cast(temp=("n", T, said)))
    check(cast(temp=("n", T, {"comment": "Values are potential temperature"})), POTENTIAL)
    check(cast(temp=("n", T, {"long_name": "Potential temperature at 500 m"})), POTENTIAL)
    level = cast(reference_pressure=2000.0).rename(temp="theta")
    assert '{"temperature": "degC at 2000 dbar"}' in refusal(level)
    settings = {"namelist": "&nameos ln_teos10 = .TRUE."}
    assert "settings name TEOS-10" in refusal(cast().rename(temp="thetao").assign_attrs(settings))
    said = {"standard_name": "sea_water_potential_temperature", "long_name": "Conservative temp."}
    assert '"conservative_temperature": "temp"' in refusal(cast(temp=("n", T, said)))


@pytest.mark.parametrize("name", ["ocean_depth", "depth_below_sea_surface", "sensor_depth"])
def test_a_depth_whose_standard_name_cf_lacks(name):
    check(cast(depth=("n", DEPTH, {"standard_name": name})).drop_vars("pres"))
    floor = cast(depth=("n", DEPTH, {"standard_name": f"sea_floor_{name}"})).drop_vars("pres")
    assert "no pressure" in refusal(floor)


def test_layers_under_an_ice_shelf_are_refused():
    data = grid(**LAYERS["thickness"], landIceDraft=(("y", "x"), [[-400.0]]))
    assert "'landIceDraft' puts the top of the water 400 m down" in refusal(data)


@pytest.mark.parametrize("nsigma", [None, 2])
def test_sigma_over_z(nsigma):
    sigma, zlev, eta = [-0.1, -0.6, np.nan], [np.nan, np.nan, -2000], 1.5
    terms = "sigma: sig eta: ssh depth: floor depth_c: upper zlev: zlev" + " nsigma: n" * bool(
        nsigma
    )
    level = {"standard_name": "ocean_sigma_z_coordinate", "formula_terms": terms}
    fill = np.nan_to_num if nsigma else np.array  # as before CF 1.9
    data = grid(z=("z", [-10.0, -60, -2000], level), sig=("z", fill(sigma)), zlev=("z", fill(zlev)))
    p = gsw.p_from_z([-10.15, -60.9, -2001.5], LAT)
    expected = gsw.CT_from_pt(gsw.SA_from_SP(SP, p, LON, LAT), T)
    check(data.assign(ssh=eta, floor=3000.0, upper=100.0, n=2), expected)
