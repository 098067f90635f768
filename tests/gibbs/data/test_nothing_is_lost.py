"""The structure of a table, and what of it reaches the output."""

import csv
import tracemalloc

import numpy as np
import pytest
import xarray as xr

from .expected import PLAIN, assert_like_gsw, lat, lon
from .test_instrument_files import COLUMNS, NMEA, cnv

HEADER, *ROWS = (line.rsplit(",", 2)[0] for line in PLAIN.split())
PLACE = f"# Latitude: {lat}\n# Longitude: {lon}"


def with_line(line, above=PLACE):
    return "\n".join([above, HEADER, *ROWS[:2], line, ROWS[2]])


@pytest.mark.parametrize(
    "line",
    [
        "t,SP,p",
        "# t,SP,p",
        "sal00,t090,pr",
        "psu,degF,dbar",
        HEADER,
        "Latitude: 12,,",
        "% Station 8",
    ]
    + ["Latitude,12", "# lat=12 lon=-40"],
)
def test_a_second_table_or_station_is_refused(convert, line):
    assert "line 6 begins" in convert(with_line(line)).error


def test_values_that_do_not_match_their_names_give_no_position(convert):
    assert "--lon and --lat" in convert(with_line("", "# Lon Lat\n# 150 30.0 30 15.0")).error


def test_a_column_of_stations_needs_their_positions(convert):
    text = "\n".join([PLACE, f"{HEADER},Station", *(f"{x},P{i}" for i, x in enumerate(ROWS))])
    assert "--lon and --lat" in convert(text).error


@pytest.mark.parametrize("line", ["# the winch stopped", "# at 10:30, 2 min", "# padded,,"])
def test_a_comment_among_the_rows_is_kept(convert, line):
    result = convert(with_line(line) + "\n# End latitude: 31")
    assert_like_gsw(result.values)
    assert line.rstrip(",").replace(", ", ",") in result.cells("gibbs_conversion")[0]
    with xr.open_dataset(convert(with_line(line), out="out.nc").path) as saved:
        assert saved.source_header == PLACE and line[:8] in saved.source_comments


def test_joined_tables_with_their_own_positions_convert(convert):
    first = convert(PLAIN * 2)
    assert_like_gsw(lambda name: first.values(name)[4:])
    again = convert(first.path, out="again.csv")
    assert_like_gsw(lambda name: again.values(f"{name}_teos10")[4:])


def test_a_header_that_was_kept_is_not_taken_for_the_headings(convert):
    named = "--column salinity=a --column temperature=b --column pressure=c".split()
    first = convert(
        with_line("", f"{PLACE}\n# temp\n# sal\n# pres").replace(HEADER, "a,b,c"), *named
    )
    again = convert(first.path, "--properties", "density", out="again.csv")
    assert again.cells("density_teos10") == first.cells("density")


def test_a_long_header_fits_the_cells_of_a_spreadsheet(convert):
    lines = [f"# remark {n} " + "x" * 90 for n in range(500)]
    cells = convert("\n".join([*lines, PLAIN])).cells("gibbs_conversion")
    assert max(map(len, cells)) < 32_767
    first = cells[0].partition("header: ")[2].rpartition(" | record: ")[0]
    assert first + "".join(x.removeprefix("header: ") for x in cells[1:]) == " | ".join(lines)


def test_global_attributes_reach_a_table(convert, tmp_path):
    xr.Dataset({"SA": 35.0, "t": 10.0, "p": 0.0}, attrs={"license": "CC0"}).to_netcdf(
        tmp_path / "a"
    )
    assert "license = CC0" in convert(tmp_path / "a").cells("gibbs_conversion")[0]


@pytest.mark.parametrize("mark", [".", ","])
@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("code", ["12 345", "12 346", "1'000"]),
        ("line", ["1.1", "1.10", "1.2"]),
        ("Station", ["1.9", "1.10", "1.11"]),
        ("box", ["1e3", "2E5", "7"]),
        ("region", ["NA", "NA", "none"]),
        ("remark", ["1,5", "and", "2,000"]),
    ],
)
def test_text_stays_text(convert, name, cells, mark):
    lines = PLAIN.replace(",", ";").replace(".", mark).split()
    text = "\n".join(f"{line};{x}" for line, x in zip(lines, [name, *cells], strict=True))
    assert convert(text).cells(name) == cells
    with xr.open_dataset(convert(text, out="out.nc").path) as saved:
        assert saved[name].values.tolist() == cells and saved.SP.dtype == float


@pytest.mark.parametrize("end", [b"", b"\n"])
def test_a_cast_cut_off_in_a_row(convert, end):
    whole = cnv(COLUMNS, f"{NMEA}\n# nvalues = 90")
    assert "announces 90 rows" in convert(whole[:-5] + end, name="a.cnv").error
    assert "cut off" in convert(cnv(COLUMNS)[:-5], name="a.cnv").error
    assert "announces 90 rows" in convert(whole[:-1] + end, name="a.cnv").report


def test_a_letter_far_down_sets_the_encoding(convert):
    rows = ["SA,t,p,site", *["35,10,0," + "a" * 1000] * 1100, "35,10,0,Tromsø"]
    assert convert("\n".join(rows).encode("latin-1")).cells("site")[-1] == "Tromsø"


@pytest.mark.slow
@pytest.mark.parametrize("column", ["t_flag", "remark"])
def test_memory_goes_by_bytes(convert, tmp_path, column):
    cells = ["bad " * 8000, *["1"] * 20_000] if column == "t_flag" else ["x" * 30_000] * 2000
    with (tmp_path / "long.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["SA", "t", "p", column], *([35, 10, 0, x] for x in cells)])
    convert(PLAIN, out="warm.nc")
    tracemalloc.start()
    try:
        result = convert(tmp_path / "long.csv", out="out.nc")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    with xr.open_dataset(result.path) as saved:
        assert np.isnan(saved.density).sum() == (column == "t_flag")
    assert peak < 50e6
