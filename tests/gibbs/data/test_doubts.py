"""What speaks against a default: each table converts rightly, at once or on the second try."""

import itertools

import gsw
import numpy as np
import pytest

from .expected import SP, assert_like_gsw, first_options, lat, lon, p, t

DEPTH, C = -gsw.z_from_p(p, lat), gsw.C_from_SP(SP, t, p)
SA = gsw.SA_from_SP(SP, p, lon, lat)
THETA, CT, FAHRENHEIT = gsw.pt0_from_t(SA, t, p), gsw.CT_from_t(SA, t, p), 1.8 * t + 32
SECOND = [False, True, False]


def table(header="", **changes):
    usual = {"lon": lon, "lat": lat, "pres": p, "temp": t, "sal": SP}
    columns = {name: x for name, x in (usual | changes).items() if x is not None}
    rows = zip(*np.broadcast_arrays(*map(np.array, columns.values())), strict=True)
    lines = [",".join(f'"{x}"' for x in columns), *(",".join(map(str, row)) for row in rows)]
    return "\n".join([header, *lines]).lstrip()


def renamed(old, name, values, header="", **changes):
    return table(header, **{old: None, name: values}, **changes)


AGREEING = {
    "a unit in a line": table("# temp: degF", temp=FAHRENHEIT),
    "a unit in a sentence": table("# All temperatures are in degrees Fahrenheit.", temp=FAHRENHEIT),
    "units in a list": renamed("pres", "depth", DEPTH / 0.3048, "# Columns: lon, depth (ft), temp"),
    "a unit in cells": table("Pressure units,kPa,,,", pres=10 * p),
    "a scale": table("% Temperature is on IPTS-68", temp=t * 1.00024),
    "potential": table("# temp is potential temperature", temp=THETA),
    "theta": table("# temp = theta", temp=THETA),
    "a level": renamed("temp", "theta", THETA, "# theta at 1000 m is steady"),
    "conservative": table("# temperature: conservative\n# sal: absolute", temp=CT, sal=SA),
    "not potential": table("# temperature is in situ, not potential temperature"),
    "a model": table("# Output of a MITgcm run", temp=THETA),
    "its settings": table("# NEMO output, ln_teos10 = .true.", temp=CT, sal=SA),
    "casts for a model": table("# CTD casts, to validate ROMS"),
    "other things": table("# Air temperature: degF\n# Pressure range 5 psia"),
    "other potentials": table("# Potential density is left out\n# Salinity reference: P160"),
    "theta at depth": renamed("temp", "pt (degC, ref. 4000 dbar)", gsw.pt_from_t(SA, t, p, 4000)),
    "reference": renamed("sal", "Reference Salinity (g/kg)", gsw.SR_from_SP(SP)),
    "preformed": renamed("sal", "S* (g/kg)", gsw.Sstar_from_SP(SP, p, lon, lat)),
    "heights": renamed("pres", "z", -DEPTH),
    "t beside theta": renamed("temp", "t", t, theta=THETA),
    "the floor": table(depth=[4000, 4010, 3990]),
    "a nominal depth": table(nominal_depth=[10, 450, 1800]),
    "LongStart": table(lon=None, lat=None, LongStart=lon, LatStart=lat, LongEnd=0.5, LatEnd=0.5),
    "a small table": table(f"Station,Lat,Lon\nP4,{lat},{lon}\n", lon=None, lat=None),
    "a deviation": renamed("temp", "TEMP_MEAN", t, TEMP_STDDEV=0.003, temp_min=t - 1),
    "a flag of oxygen": table(oxygen=200, oxygen_flag=[0, 1, 4]),
    "a discharge": table(Q=[120.5, 130, 90], **{"pass": [1, 2, 3]}),
    "one code": table(sal_flag=1, temp_flag=0, flag=222),
    "a legend": table("# sal_flag: 1 = checked, 6 = interpolated", sal_flag=[1, 6, 1]),
    "a second unit": table(tempf=FAHRENHEIT),
}  # fmt: skip
CONFLICTING = {
    "degF": table(temp=FAHRENHEIT),
    "degF called degC": renamed("temp", "temp (degC)", FAHRENHEIT),
    "kelvin": table(temp=t + 273.15),
    "cm": renamed("pres", "depth", 100 * DEPTH),
    "kPa": table(pres=10 * p),
    "a fraction": table(sal=SP / 1000),
    "a fraction called psu": renamed("sal", "sal (psu)", SP / 1000),
    "S/m called mS/cm": renamed("sal", "cond (mS/cm)", C / 10),
    "radians": table(lon=np.radians(lon), lat=np.radians(lat)),
    "swapped": table(lon=lat, lat=lon),
    "negative depths": renamed("pres", "depth", -DEPTH),
    "a word of feet": renamed("pres", "depth", DEPTH / 0.3048, "# The depth was logged in feet"),
    "a list of units": table("# Units: deg, deg, dbar, degF, psu", temp=FAHRENHEIT),
    "a word of potential": table("# Profiles of potential temperature", temp=THETA),
    "an abbreviation": table("# pot. temp. and salinity", temp=THETA),
    "an unknown model": table("# COHERENS output", temp=THETA),
    "a word of absolute": table("# We give Absolute Salinity here", sal=SA),
    "a word of the air": table("# Pressure includes the atmosphere", pres=p + 10.1325),
    "a word of a model": table("# From HYCOM, at one point", temp=THETA),
    "a word of a level": renamed("temp", "theta", gsw.pt_from_t(SA, t, p, 2000),
                                 "# theta referenced to 2000 dbar"),
    "a barometer": table(pres=[1013, 1014, 1012], depth=DEPTH),
    "a dead gauge": table(pres=0.0, depth=DEPTH),
    "absolute bar": table(pres=p / 10 + 1.01325, depth=DEPTH),
    "t counts": renamed("temp", "t", [0.5, 1.5, 2.5], CT=CT),
    "s is a distance": renamed("sal", "s", [0, 10, 20], SA=SA),
    "all at once": table(temp=FAHRENHEIT, sal=SP / 1000, pres=None, depth=-DEPTH, sal_flag=0,
                         lon=np.radians(lon), lat=np.radians(lat)),
}  # fmt: skip
FLAGGED = {
    **{
        name: table(**{name: [1, 4, 1]})
        for name in "salinityQC S_flag sal_status salf F_Sal qt temp_qual Quality QF"
        " qc_code Flag_row qflag status sal_err_flag".split()
    },
    **{
        name: table(**{name: [0, 1, 0]})
        for name in "bad_data ignore temp_is_bad reject_sal outlier".split()
    },
    **{name: table(**{name: [1, 0, 1]}) for name in "good sal_ok valid".split()},
    "truths": table(sal_bad=["False", "True", "False"]),
    "words": table(qc=["good", "Suspect", ""]),
    "letters": table(Q_sal=["", "S", "A"]),
    "a legend": table("# flag: 0 = bad, 1 = good", sal_flag=[1, 0, 1]),
    "half a legend": table("# sal_flag is 1 if bad", sal_flag=[0, 1, 0]),
    "a legend in lines": table("# Flags\n# 1: good\n# 2: bad", flag=[1, 2, 1]),
    "a legend backwards": table("# QC codes: good = 0, rejected = -3", sal_qc=[0, -3, 0]),
    "a legend in the name": table(**{"sal_flag (1 = good)": [1, 0, 1]}),
    "a scheme": table("# Flags follow Argo", sal_flag=[8, 4, 5]),
    "on the depth": table(depth=DEPTH, depth_flag=[1, 4, 1]),
    "on the conductivity": table(**{"cond (mS/cm)": C, "cond_qc": [1, 4, 1]}),
    "by place": table(flag=[1, 4, 1], oxygen=200, Flag=[4, 1, 1]),
}
UNEXPLAINED = {
    "0 and 1": table(flag=[0, 1, 0]),
    "0 and 1 called QC": table(temp_qc=[0, 1, 0]),
    "a list of columns": table("# 1: raw data\n# Quality checked against WOCE", flag=[0, 1, 0]),
    "0 and 2": table(sal_flag=[0, 2, 0]),
    "6": table(sal_flag=[2, 6, 2]),
    "-1": table(sal_flag=[1, -1, 1]),
    "-9": table(qsal=[1, -9, 1]),
    "a mark": table(flag=["", "*", ""]),
    "a word": table(sal_status=["ok", "fouled", "ok"]),
    "truths": table(sal_flag=["no", "yes", "no"]),
}


@pytest.mark.parametrize("name", AGREEING)
def test_evidence_that_agrees_converts(convert, name):
    result = convert(AGREEING[name])
    assert not result.error
    assert_like_gsw(result.values)
    again = convert(result.path, out="again.csv")
    assert_like_gsw(lambda name: again.values(f"{name}_teos10"))


@pytest.mark.parametrize("name", CONFLICTING)
def test_a_conflict_is_refused_with_the_options_that_settle_it(convert, name):
    refusal = convert(CONFLICTING[name]).error
    assert "is in doubt" in refusal
    assert_like_gsw(convert(CONFLICTING[name], *first_options(refusal)).values)


@pytest.mark.parametrize("name", FLAGGED)
def test_a_flag_that_is_understood_screens(convert, name):
    result = convert(FLAGGED[name])
    assert not result.error
    assert_like_gsw(result.values, missing=SECOND)
    assert_like_gsw(convert(FLAGGED[name], "--ignore-flags").values)


@pytest.mark.parametrize("name", UNEXPLAINED)
def test_a_code_that_nothing_explains_is_refused(convert, name):
    refusal = convert(UNEXPLAINED[name]).error
    assert "--ignore-flags" in refusal
    result = convert(UNEXPLAINED[name], *first_options(refusal))
    assert_like_gsw(result.values, missing=SECOND)


def test_a_code_beyond_the_sample_is_refused_too(convert):
    rows = ["35,10,5,0"] * 100_000
    rows[40_000] = "35,10,5,1"
    assert "--accept flag=" in convert("\n".join(["SA,t,p,flag", *rows])).error


def test_one_message_names_all_that_is_missing(convert):
    refusal = convert(table(lon=None, pres=None, sal=None, cond=C, temp=t + 273.15)).error
    for option in ("--lon", "--pressure", "--unit conductivity=", "--unit temperature=K"):
        assert option in refusal


@pytest.mark.parametrize(
    ("text", "option"),
    [
        (table(temp=[30.1, 31, 33], pres=[5, 10, 20], lat=75), "--unit temperature=degF"),
        (renamed("temp", "temp (degC)", t, "# temp: degF"), "--unit temperature=degF"),
        (renamed("temp", "temp (degC)", [66, 40, 38]), "--unit temperature=degF"),
        (renamed("temp", "Θ", CT), "--column conservative_temperature="),
        (table("# ROMS output at the CTD station"), "--column potential_temperature=temp"),
        (renamed("sal", "Reference Salinity (psu)", SP), "--column reference_salinity="),
        (renamed("sal", "cond (uS/cm @25C)", 1e3 * C), "--unit conductivity=uS/cm"),
        (renamed("sal", "cond (mS/cm)", C, "# cond is normalised to 25 °C"), "--unit conductivity"),
        (renamed("pres", "pres (mbar)", [1012, 1013, 1015]), "--pressure"),
        (table(pres=[1012, 1013, 1015], wind_speed=4), "--pressure"),
        (renamed("pres", "depth", [40, 55, 90], air_temp=9, lat=[54, 55, 56]), "--pressure"),
        (renamed("pres", "depth", 3500), "--pressure"),
        (renamed("pres", "depth", [40, 55, 90], "# Ferrybox", lat=[54, 55, 56]), "--pressure"),
        (renamed("pres", "depth", [4, 55, 90], "# depth: from the echo sounder"), "--pressure"),
        (renamed("pres", "depth", [3000, 4000, 5000], lon=[lon, -150, -149]), "--pressure"),
        (table(pres=1.5 * p + [30, 0, -900], depth=DEPTH), "--column depth=depth"),
    ],
    ids=itertools.count(),
)
def test_other_doubts(convert, text, option):
    assert option in convert(text).error


def test_a_lake_may_be_that_fresh(convert):
    state = {"lon": -87.0, "lat": 47.5}
    result = convert(table(sal=SP / 1000, pres=p / 10, **state))
    assert_like_gsw(result.values, SP=SP / 1000, p=p / 10, **state)


def test_a_mooring_may_stay_at_one_depth(convert):
    result = convert(renamed("pres", "depth", 25.0))
    assert_like_gsw(result.values, p=gsw.p_from_z(-25, lat))
