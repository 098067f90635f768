"""The tables of models in the manual, and a column on which to run their code."""

import re

import numpy as np

from gibbs import ocean
from tests.support import ROOT

PAGE = (ROOT / "docs" / "ocean.md").read_text(encoding="utf-8")


def table(heading):
    """The rows of the table with a column of that name."""
    for block in re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE):
        header, _, *rows = (re.split(r" *\| *", x)[1:-1] for x in block.splitlines())
        if heading in header:
            return [dict(zip(header, row, strict=True)) for row in rows]
    raise LookupError(heading)


def quoted(cell):
    return re.findall("`(.*?)`", cell)


def run(cell, variables):
    """The one expression in a cell, given a model's variables."""
    (code,) = quoted(cell)
    return eval(code, vars(ocean) | {"np": np} | variables)


EQUATIONS = {
    (row["Model"], setting): row["`eos`"]
    for row in table("Setting")
    for setting in quoted(row["Setting"])
}
SETUPS = {row["Model"]: row for row in table("`model`")}


def prepared(setup, setting, variables):
    """The model, S, T, depth and grid, as a reader of that row would make them."""
    row = SETUPS[setup]
    step = {"top down": 1, "bottom up": -1}[row["Stored"]]
    variables = {name: x[..., ::step] if np.ndim(x) else x for name, x in variables.items()}
    variables["eos"] = run(EQUATIONS[setup.split(",")[0], setting], variables)
    model, depth, grid = (run(row[f"`{x}`"], variables) for x in ("model", "depth", "grid"))
    return model, variables["S"], variables["T"], depth, grid


def stretched(x):
    """The depth at a fraction x of the way through the layers."""
    return 500 * x + 4500 * x**2


def tracers(depth):
    return 34.7 + 0.8 * np.exp(-depth / 500), 2 + 18 * np.exp(-depth / 800)
