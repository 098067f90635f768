"""The official TEOS-10 checks, read from the MATLAB script and values that gsw installs."""

import functools
import re
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import gsw
import numpy as np

import gibbs.gsw

FOLDER = Path(gsw.__file__).parent / "tests"


class Check(NamedTuple):
    function: str
    arguments: str
    outputs: list
    comparisons: list  # (expected, computed, tolerance), by name


def _read_checks():
    script = re.sub(
        r"\.\.\.\s*\n", "", (FOLDER / "gsw_check_functions_save.m").read_text("latin-1")
    )
    lines = [line.replace(" ", "") for line in script.splitlines() if not line.startswith("%")]
    for line, following in zip(lines, lines[1:], strict=False):
        if call := re.fullmatch(r"(.+)=gsw_(\w+)\((.*)\);", line):
            pattern = r"gsw_cv\.(\w+)-gsw_cf\.(\w+)\)+>=gsw_cv\.(\w+)"
            outputs = re.findall(r"gsw_cf\.(\w+)", call[1])
            comparisons = re.findall(pattern, following)
            if "second_derivatives_wrt_enthalpy" in call[2]:  # The script compares other results.
                keys = [("rho" if call[2].startswith("rho") else "v") + x[1:] for x in outputs]
                comparisons = [(key, x, f"{key}_ca") for key, x in zip(keys, outputs, strict=True)]
            yield Check(call[2], call[3], outputs, comparisons)


CHECKS = list(_read_checks())


@functools.cache
def check_values(matlab=False):
    with np.load(FOLDER / "gsw_cv_v3_0.npz") as stored:
        values = dict(stored)
    if matlab:
        return values
    # Python's gsw interpolates with pchip, and keeps its own values for that.
    for name in ("geo_strf_dyn_height", "geo_strf_steric_height", "geo_strf_velocity"):
        values[name] = np.load(FOLDER / f"{name}.npy")
    return values


class _Computed:
    """The script's own results, which later checks take as arguments."""

    def __init__(self, shift):
        self._shift = shift

    def __getattr__(self, name):
        return run(next(check for check in CHECKS if name in check.outputs), self._shift)[name]


def inputs(check, longitude_shift=0):
    given = SimpleNamespace(**check_values())
    given.long_chck_cast = given.long_chck_cast + float(longitude_shift)
    arguments = eval(
        f"[{check.arguments}]", {"gsw_cv": given, "gsw_cf": _Computed(longitude_shift)}
    )
    if check.function == "CT_from_enthalpy_exact":  # The script has these two the wrong way round.
        arguments[:2] = arguments[1::-1]
    return arguments


def run(check, longitude_shift=0):
    results = getattr(gibbs.gsw, check.function)(*inputs(check, longitude_shift))
    return dict(
        zip(check.outputs, results if isinstance(results, tuple) else [results], strict=False)
    )
