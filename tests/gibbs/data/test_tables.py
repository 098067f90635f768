"""CSV and TSV as people save them."""

import gsw
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from .expected import PLAIN, SP, assert_like_gsw, by_gsw, lat, lon, p, t

HEADER, BODY = PLAIN.split("\n", 1)

SAME = {
    "plain": PLAIN,
    "bom": PLAIN.encode("utf-8-sig"),
    "utf16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf16_unmarked": PLAIN.encode("utf-16-be"),
    "latin1": f"Salinity,Temperature (°C),Pressure [dbar],lon (°E),lat\n{BODY}".encode("latin-1"),
    "minus_sign": PLAIN.replace("-", "−").replace(",", "\t"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "decimal_commas": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
    "spaces": PLAIN.replace(",", "   "),
    "case_and_spaces": f" sp , T ,P, LON,Lat ,\n{BODY}",
    "titles": f"Salinity, temperature\n# SP, t, p\n\n{HEADER}\n\n# dive 1\n{BODY},,,,\n",
    "commented_header": f"# {PLAIN}",
    "erddap": f"psal,temp,pres,longitude,latitude\n1e-3,degree_C,decibar,degrees_east,\n{BODY}",
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in PLAIN.split()),
}  # fmt: skip


@pytest.mark.parametrize("name", SAME)
def test_saved_forms(convert, name):
    result = convert(SAME[name])
    assert_like_gsw(result.values)
    assert [row[:5] for row in result.rows] == [line.split(",") for line in BODY.split()]


def table(**columns):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    return "\n".join([",".join(columns), *(",".join(map(str, row)) for row in rows)])


C, SA = gsw.C_from_SP(SP, t, p), by_gsw()["absolute_salinity"]


@pytest.mark.parametrize(
    "columns",
    [
        {"conductivity (S/m)": C / 10, "t": t, "p": p},
        {"cond_uS_cm": C * 1000, "temp_K": t + 273.15, "pressure (kPa)": 10 * p},
        {"C [ratio]": C / 42.914, "temperature (IPTS-68)": t * 1.00024, "p": p},
        {"SA": SA, "CT": gsw.CT_from_t(SA, t, p), "depth": -gsw.z_from_p(p, lat)},
        {"salinity (g/kg)": SA, "theta": gsw.pt0_from_t(SA, t, p), "p": p},
        {"SP": SP, "Temperature (potential)": gsw.pt0_from_t(SA, t, p), "p": p},
        {"SP": SP, "t68": t * 1.00024, "theta": t - 1, "p": p, "depth": p},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_kinds_and_units(convert, columns):
    assert_like_gsw(convert(table(**columns, lon=lon, lat=lat)).values)


def test_naming_by_hand(convert):
    text = table(a=C, b=gsw.t90_from_t68(t) * 1.00024**2, c=p, temp=0, temperature=0)
    options = "--column conductivity=a --column temperature=b --column pressure=c"
    options += " --unit a=mS/cm --unit temperature=IPTS-68"
    result = convert(text, *options.split(), "--lon", lon, "--lat", lat)
    assert_like_gsw(result.values)
    assert (
        "IPTS-68, converted" in result.report
        and "atlas 3.06" in result.cells("gibbs_conversion")[0]
    )


def test_reference_salinity(convert):
    assert_like_gsw(
        convert(table(SP=SP, t=t, p=p), "--reference-salinity").values, SA=gsw.SR_from_SP(SP)
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        (table(SP=SP, p=p, lon=lon, lat=lat), "no temperature"),
        (
            table(SP=SP, t=t, p=p),
            "--lon and --lat, or do without the anomaly with --reference-salinity",
        ),
        (table(SA=SA, t=t, depth=p), "give --lat"),
        (table(conductivity=C, t=t, p=p), "--unit conductivity=UNIT"),
        (table(SA=SA, temp=t, temperature=t, p=p), "--column temperature=temperature or"),
        (table(SA=SA, t=t, **{"pressure (furlongs)": p}), "'furlongs' is no unit"),
        ('SA,t,p\n35.5,10.5,"1,500"', "--decimal point"),
        ("SA,t,p\n35,5,10,5,1500", "line 2 has 5 fields"),
        ('SA,t,p\n35,10,0\n35,"10,0\n35,10,0\n', "line 3 is never closed"),
        (np.random.default_rng(0).bytes(5000), "binary"),
        (b"CDF\x01" + bytes(50), "rename"),
        ("SA,t,p\n" + "3" * 1_000_001, "limit of 1,000,000"),
        ("SA,t,p" + ",x" * 10_000, "limit of 10,000"),
    ],
    ids=lambda x: x[:20] if isinstance(x, str) else "bytes",
)
def test_refusals(convert, content, message):
    assert message in convert(content).error


def test_very_long_cells_are_kept(convert):
    heading, cell = "(" * 100_000, "1" * 100_000 + "x"
    result = convert(f"SA,t,p,{heading}\n35,10,0,{cell}")
    assert result.cells(heading) == [cell]


def test_thousands_separators(convert):
    assert_like_gsw(convert("SA;t;p\n35,5;10,5;1.500,5").values, SA=35.5, t=10.5, p=1500.5)
    assert_like_gsw(
        convert('SA,t,p\n35.5,10.5,"1,500"', "--decimal", "point").values, SA=35.5, t=10.5, p=1500
    )


def test_bad_values_are_counted_and_their_rows_kept(convert):
    bad = [
        "35,10,0,-999,30",
        "1999,10,0,0,30",
        "35,,0,0,30",
        "35,warm,0,0,30",
        "35,283,0,0,30",
        "35,0,0,0,-89",
    ]
    result = convert(PLAIN + "\n".join(bad))
    assert [",".join(row[:5]) for row in result.rows[3:]] == bad
    assert_like_gsw(lambda name: result.values(name)[:3])
    assert not any(cell for row in result.rows[3:] for cell in row[5:])
    for cause in [
        "a fill value for longitude",
        "an implausible practical salinity",
        "no value for in-situ",
        "no number",
        "a latitude south of the atlas",
    ]:
        assert f"1 with {cause}" in result.report
    assert "converted 3 of 9" in result.report


def test_formulas_stay_text_and_existing_columns_stay(convert):
    result = convert("SA,t,p,=cmd(),density\n35,-1.5,+5,=1+1,@x\n35,1e1,0,-2+3,-7\n")
    assert result.header[3:5] == ["'=cmd()", "density"]
    assert [row[:5] for row in result.rows] == [
        ["35", "-1.5", "+5", "'=1+1", "'@x"],
        ["35", "1e1", "0", "'-2+3", "-7"],
    ]
    assert_allclose(result.values("density_teos10"), gsw.rho_t_exact(35, [-1.5, 10], [5, 0]))


def test_our_own_output_keeps_its_units(convert):
    first = convert(f"SP,t,p,lon,lat\nPSU,IPTS-68,dbar,,\n{BODY}")
    again = convert(first.path, "--properties", "density", out="again.csv")
    assert again.cells("density_teos10") == first.cells("density")


def test_uncertainties(convert):
    result = convert(
        PLAIN, "--properties", "density,cp", "--sigma-t", 0.002, "--sigma-SP", 0.003, "--sigma-p", 2
    )
    assert result.header[5:-1] == ["density", "cp", "density_uncertainty", "cp_uncertainty"]
    state = np.array([SP, t, p])
    steps = np.diag([0.003, 0.002, 2])[:, :, None] / 10
    changes = [5 * (by_gsw(*state + d)["density"] - by_gsw(*state - d)["density"]) for d in steps]
    assert_allclose(
        result.values("density_uncertainty"), np.linalg.norm(changes, axis=0), rtol=1e-4
    )


def test_netcdf_output_and_plot(convert, tmp_path):
    text = table(station=["007", "a/b", "8"], **{"SP": SP, "t": t, "p": p, "O2 ml/l": 4})
    result = convert(text, "--lon", lon, "--lat", lat, "--plot", tmp_path / "ts.png", out="out.nc")
    with xr.open_dataset(result.path) as saved:
        assert_like_gsw(saved.get)
        assert (
            list(saved.station) == ["007", "a/b", "8"]
            and saved["O2 ml_l"].original_name == "O2 ml/l"
        )
        assert saved.density.standard_name == "sea_water_density" and saved.gibbs_version
    assert (tmp_path / "ts.png").read_bytes().startswith(b"\x89PNG")
