"""Each row of the manual's tables of models, run against what that model computes.

Each model's pressure, depths and N² are written here from the formulas of its source.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pytest
import xeos
from numpy.testing import assert_allclose

from tests.exact.models import DENSITIES, TABLES, of_xeos, simplified
from tests.support import slow

from .manual import EQUATIONS, PAGE, SETUPS, prepared, quoted, run, stretched, table, tracers

pytestmark = pytest.mark.filterwarnings("ignore:.*range", "ignore:MOM6 'WRIGHT'")

RHO0, G, SSH = 1029.0, 9.8, 0.7
FACES = stretched(np.linspace(0, 1, 41))
THICKNESS, MIDDLE = np.diff(FACES), (FACES[1:] + FACES[:-1]) / 2
ANALYTIC = stretched((np.arange(40) + 0.5) / 40)  # of NEMO and ROMS: above the middle
PARTIAL = np.r_[np.ones(39), 0.2]
SIMPLIFIED = {
    "a0": 0.17, "b0": 0.75, "lambda1": 0.06, "lambda2": 5e-4, "mu1": 1.4e-4, "mu2": 1e-5,
    "nu": 2e-3,
}  # fmt: skip
NAMELISTS = {f"rn_{name}": x for name, x in SIMPLIFIED.items()} | {
    "RHO_T0_S0": 1000.0, "DRHO_DT": -0.2, "DRHO_DS": 0.8, "rhoNil": 999.8, "tAlpha": 2e-4,
    "sBeta": 7.4e-4, "tRef": 20.0, "sRef": 30.0, "thermal_expansion": 1.67e-4,
    "haline_contraction": 7.8e-4,
}  # fmt: skip
# The name of a published equation, or a formula
EXPECTED = {
    "MOM6": {
        "WRIGHT": "wright1997", "WRIGHT_REDUCED": "wright1997", "WRIGHT_FULL": "wright1997_full",
        "UNESCO": "jmd95", "JACKETT_MCD": "jmd95", "JACKETT_06": "jackett2006", "TEOS10": "teos10",
        "ROQUET_RHO": "roquet55", "NEMO": "roquet55", "ROQUET_SPV": "roquet_spv",
        "LINEAR": lambda S, T, p: 1000 - 0.2 * T + 0.8 * S,
    },
    "NEMO": {
        "ln_teos10": "nemo_teos10", "ln_eos80": "nemo_eos80",
        "ln_seos": partial(simplified, rho0=RHO0, **SIMPLIFIED),
    },
    "MITgcm": {
        "JMD95Z": "jmd95", "JMD95P": "jmd95", "MDJWF": "mdjwf", "TEOS10": "teos10_48",
        "LINEAR": lambda S, T, p: 999.8 * (1 + 7.4e-4 * (S - 30) - 2e-4 * (T - 20)),
    },
    "FESOM2": {"state_equation=1": "roms"},
    "ROMS": {"NONLIN_EOS": "roms"},
    "Veros": {
        "eq_of_state_type=5": "teos10_48",
        "eq_of_state_type=1": lambda S, T, p: 1024 * (1 + 7.8e-4 * (S - 35) - 1.67e-4 * (T - 9.85)),
    },
    "Oceananigans": {
        "TEOS10EquationOfState": "nemo_teos10",
        "LinearEquationOfState": lambda S, T, p: RHO0 * (1 - 1.67e-4 * T + 7.8e-4 * S),
    },
}  # fmt: skip


class Column(NamedTuple):
    """From the top down, but for `variables`, which are as the model names and stores them."""

    depth: np.ndarray
    p: np.ndarray
    jump: Callable
    """(rho, S, T) -> how much denser the lower water of each pair is, over a reference density."""
    variables: dict
    step: int = 1

    def as_stored(self):
        S, T = (x[:: self.step] for x in tracers(self.depth))
        return NAMELISTS | self.variables | {"S": S, "T": T}

    def frequency_squared(self, rho):
        return G * self.jump(rho, *tracers(self.depth)) / np.diff(self.depth)


def mean(x):
    return (x[1:] + x[:-1]) / 2


def slopes(rho, S, T, p, step=1e-3):
    in_S, in_T = (
        rho(S + step, T, p) - rho(S - step, T, p),
        rho(S, T + step, p) - rho(S, T - step, p),
    )
    return in_S / (2 * step), in_T / (2 * step)


def both_at(p, rho, S, T, rho0=RHO0):
    """With no `rho0`, it is over the mean of the two densities."""
    upper, lower = rho(S[:-1], T[:-1], p), rho(S[1:], T[1:], p)
    return (lower - upper) / (rho0 or (upper + lower) / 2)


def slopes_of_the_mean(p, rho, S, T):
    in_S, in_T = slopes(rho, mean(S), mean(T), p)
    return (in_S * np.diff(S) + in_T * np.diff(T)) / RHO0


def interpolated_slopes(rho, S, T):
    in_S, in_T = (np.interp(FACES[1:-1], ANALYTIC, x) for x in slopes(rho, S, T, ANALYTIC))
    return (in_S * np.diff(S) + in_T * np.diff(T)) / RHO0


def mom6():
    per_metre, variables = RHO0 * G / 1e4, {"RHO_0": RHO0, "G_EARTH": G, "h": THICKNESS}
    jump = partial(slopes_of_the_mean, per_metre * FACES[1:-1])
    return Column(MIDDLE, per_metre * MIDDLE, jump, variables)


def nemo():
    variables = {"rho0": RHO0, "grav": G, "gdept": ANALYTIC}
    return Column(ANALYTIC, ANALYTIC, interpolated_slopes, variables)


def mitgcm(is_hydrostatic):
    """The last cell is a partial one. The weight of the water is that of MDJWF."""
    variables = {"rhoConst": RHO0, "gravity": G, "rC": -MIDDLE, "ETAN": SSH}
    potential = np.zeros(40)
    for _ in range(10 * is_hydrostatic):
        p = RHO0 * (potential + G * MIDDLE) / 1e4
        weight = G * THICKNESS * (DENSITIES["mdjwf"](*tracers(MIDDLE), p) / RHO0 - 1)
        potential = G * SSH + weight.cumsum() - weight / 2
    p = RHO0 * (potential + G * MIDDLE) / 1e4
    variables |= {"drF": THICKNESS, "hFacC": PARTIAL, "PHIHYD": potential}
    return Column(MIDDLE, p, partial(both_at, p[1:]), variables)


def fesom():
    depth = FACES[:-1] + THICKNESS * PARTIAL / 2
    variables = {"density_0": RHO0, "g": G, "Z_3d_n": -depth}
    return Column(depth, depth, partial(both_at, mean(depth)), variables)


def roms():
    depth, faces = (x * (1 + SSH / 5000) - SSH for x in (ANALYTIC, FACES))
    variables = {"rho0": RHO0, "g": G, "z_r": -depth[::-1], "zeta": SSH}
    return Column(depth, depth, partial(both_at, faces[1:-1], rho0=None), variables, -1)


def veros():
    """From the middle of the last cell up, each face lies midway between two tracers."""
    depth = MIDDLE.copy()
    for k in range(39, 0, -1):
        depth[k - 1] = 2 * FACES[k] - depth[k]
    variables = {"rho_0": RHO0, "grav": G, "zt": -depth[::-1]}
    return Column(depth, depth, partial(both_at, depth[1:]), variables, -1)


def oceananigans():
    variables = {"reference_density": RHO0, "g": G, "z": -MIDDLE[::-1], "dz": THICKNESS[::-1]}
    return Column(MIDDLE, MIDDLE, partial(slopes_of_the_mean, FACES[1:-1]), variables, -1)


FIXED, HYDROSTATIC = (f"MITgcm, `selectP_inEOS_Zc={n}`" for n in (0, 2))
COLUMNS = {
    "MOM6": mom6, "NEMO": nemo, FIXED: partial(mitgcm, False), HYDROSTATIC: partial(mitgcm, True),
    "FESOM2": fesom, "ROMS": roms, "Veros": veros, "Oceananigans": oceananigans,
}  # fmt: skip
STENCILS = {row["Model"]: row for row in table("Its N²")}


def expected(setup, setting):
    """The model's density, and its check values."""
    found = EXPECTED[setup.split(",")[0]][setting]
    return DENSITIES.get(found, found), TABLES.get(found, {"checks": []})["checks"]


def assert_is_quoted(text, value):
    """To the digits that the manual prints."""
    assert f"{value:.{len(text.partition('.')[2])}f}" == text


def test_no_row_is_left_out():
    assert set(EQUATIONS) == {(model, x) for model in EXPECTED for x in EXPECTED[model]}
    assert set(SETUPS) == set(COLUMNS) == set(STENCILS)


def test_xeos_reads_the_settings_alike():
    """But for MITgcm's TEOS10, which it takes for the fit of 75 terms."""
    state = 35.5, 3.0, 3000.0
    for model, others in {"MOM6": {"WRIGHT_RED"}, "MITgcm": {"UNESCO", "TEOS10"}}.items():
        for setting in set(xeos.selectors_for(model)) - others - {"LINEAR"}:
            theirs = of_xeos(xeos.from_model(model, setting), *state)
            assert expected(model, setting)[0](*state) == theirs


def rows():
    for setup in SETUPS:
        for model, setting in EQUATIONS:
            if setup.split(",")[0] == model:
                is_quick = setting in ("ln_teos10", "NONLIN_EOS")
                yield (setup, setting) if is_quick else slow(setup, setting)


@pytest.mark.parametrize(("setup", "setting"), [*rows()])
def test_density(setup, setting):
    column, (rho, checks) = COLUMNS[setup](), expected(setup, setting)
    model, S, T, depth, _ = prepared(setup, setting, column.as_stored())
    ours = model.rho0 + model.density_anomaly(S, T, depth)
    assert (model.rho0, model.gravity) == (RHO0, G)
    assert_allclose(ours, rho(*tracers(column.depth), column.p), rtol=1e-12)
    for S, T, p, density in checks:
        anomaly = model.density_anomaly(S, T, p / model.pressure_gradient)
        assert_allclose(RHO0 + anomaly, density, rtol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("setup", STENCILS)
def test_how_far_apart_the_frequencies_are(setup):
    column, (setting,) = COLUMNS[setup](), quoted(STENCILS[setup]["Run with"])
    model, S, T, _, grid = prepared(setup, setting, column.as_stored())
    theirs = column.frequency_squared(expected(setup, setting)[0])
    gap = abs(model.buoyancy_frequency_squared(S, T, grid) / theirs - 1).max()
    if (figure := STENCILS[setup]["Largest difference"]) == "rounding":
        assert gap < 1e-9
    else:
        assert_is_quoted(figure.removesuffix(" %"), 100 * gap)


@pytest.mark.slow
def test_mitgcm_without_its_pressure():
    column, text = COLUMNS[HYDROSTATIC](), " ".join(PAGE.split())
    pattern = r"is ([\d.]+) kg/m³ off\. .*? estimate it as (`.*?`), which leaves ([\d.]+) kg/m³"
    before, estimate, after = re.search(pattern, text).groups()
    variables, theirs = column.as_stored(), DENSITIES["mdjwf"](*tracers(MIDDLE), column.p)
    model = prepared(HYDROSTATIC, "MDJWF", variables)[0]
    for figure, potential in (before, 0.0), (after, run(estimate, variables | {"model": model})):
        _, S, T, depth, _ = prepared(HYDROSTATIC, "MDJWF", variables | {"PHIHYD": potential})
        assert_is_quoted(figure, abs(RHO0 + model.density_anomaly(S, T, depth) - theirs).max())
