"""`gibbs demo`, `gibbs point`, and how the command fails."""

import json
import os
import subprocess
import sys

import gsw
import numpy as np
import pytest
from numpy.testing import assert_allclose

from gibbs.cli.app import run
from gibbs.data.write import csv as csv_output
from tests.support import ROOT

from .expected import PLAIN


def test_demo(capsys):
    assert run(["demo"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[4:49]]
    p, SP, t, SA, _, rho, _, _, _, rho_t, _ = np.array(rows, float).T
    assert_allclose(SA, gsw.SA_from_SP(SP, p, 142, 11), atol=1e-4)
    assert_allclose(rho_t, -rho * gsw.alpha_wrt_t_exact(SA, t, p), atol=1e-5)


def test_point(capsys):
    assert run(["point", "--SA", "35", "-t", "-1.5", "-p", "1000", "--gradients", "--json"]) == 0
    density = json.loads(capsys.readouterr().out)["properties"]["density"]
    rho = gsw.rho_t_exact(35, -1.5, 1000)
    assert (density["value"], density["unit"]) == (pytest.approx(rho, rel=1e-14), "kg m-3")
    assert density["gradient"]["SA"] == pytest.approx(rho * gsw.beta_const_t_exact(35, -1.5, 1000))
    assert run(["point", "--SA", "0", "-t", "10", "-p", "0"]) == 0
    assert ["relative_chemical_potential", "-inf", "J", "g-1"] in map(
        str.split, capsys.readouterr().out.split("\n")
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("point --SA salty -t 10 -p 0", "Invalid value for '--SA'"),
        ("point --SA -1 -t 10 -p 0", "0 to 120 g/kg"),
        ("point --SA 35 -t nan -p 0", "-15 to 50"),
        ("point --SA 35 -t 283.15 -p 0", "-15 to 50"),
        ("point --SA 35 -t 10", "-p"),
        ("convert absent.csv -o out.csv", "absent.csv does not exist"),
        ("convert in.csv -o in.csv", "never overwritten"),
        ("convert in.csv -o link.csv", "never overwritten"),
        ("convert in.csv -o out.xlsx", ".csv or .nc"),
        ("convert in.csv -o absent/out.csv", "cannot write"),
        ("convert in.csv -o out.csv --plot absent/ts.png", "cannot write"),
        ("convert in.csv -o out.csv --properties rho", "unknown property 'rho'"),
        ("convert in.csv -o out.csv --lat 95", "--lat must be"),
        ("convert in.csv -o out.csv --sigma-t -1", "--sigma-t must be"),
        ("convert in.csv -o out.csv --column t", "KEY=VALUE"),
        ("convert in.csv -o out.csv --column temperature=x", "no single column is named 'x'"),
        ("convert in.csv -o out.csv --encoding klingon", "not a text encoding"),
    ],
)
def test_bad_input_gives_one_line(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(PLAIN)
    (tmp_path / "link.csv").symlink_to("in.csv")
    assert run(arguments.split()) != 0
    out, error = capsys.readouterr()
    assert not out and error.count("\n") == 1 and message in error
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "in.csv": PLAIN,
        "link.csv": PLAIN,
    }


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failure_leaves_the_earlier_output_whole(convert, tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    (tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(csv_output, "result_cells", fail)
    assert convert(PLAIN).error
    assert (tmp_path / "out.csv").read_text() == "earlier"


@pytest.mark.slow
@pytest.mark.parametrize("writable", [True, False])
def test_compilation_cache_and_the_core_install(tmp_path, writable):
    (tmp_path / "in.csv").write_text(PLAIN)
    cache = tmp_path / ("cache" if writable else "in.csv")
    extras = dict.fromkeys(["xarray", "pandas", "dask", "netCDF4", "matplotlib", "gsw"])
    blocked = f"import sys; sys.modules.update({extras})"
    command = [
        sys.executable,
        "-c",
        f"{blocked}; from gibbs.cli import main; main()",
        "convert",
        "in.csv",
        "-o",
        "out.csv",
    ]
    environment = os.environ | {
        "XDG_CACHE_HOME": str(cache),
        "GIBBS_CACHE_DIR": "",
        "GIBBS_NO_CACHE": "",
        "PYTHONPATH": str(ROOT),
        "JAX_COMPILATION_CACHE_DIR": "",
    }
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert bool(list(tmp_path.glob("cache/gibbs/*"))) == writable
