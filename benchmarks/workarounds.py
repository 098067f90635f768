"""What each workaround for XLA's CPU compiler is worth. One stays only if that is 10 % or more."""

import os
import subprocess
import sys

import numpy as np

from .timing import show

_TURNS = 3
_SCRIPT = """
import jax, numpy as np, gibbs
from benchmarks.timing import fastest, once
jax.config.update("jax_enable_x64", True)
rng = np.random.default_rng(0)
x = [rng.uniform(*limits, 10**6) for limits in {limits}]
x = {arranged}
call = lambda: gibbs.{function}(*x)
print(once(call), fastest(call, seconds=0.3)[0])
"""
_OCEAN, _WATER = ((2, 42), (0, 35), (0, 6000)), ((275, 360), (1e5, 1e8))
_CASES = {
    "log": ("seawater.entropy", _OCEAN),
    "wide_vectors": ("gsw.CT_from_t", _OCEAN),
    "used_once": ("gsw.t_freezing", (_OCEAN[0], _OCEAN[2], (0, 1))),
    "tied": ("water.density_at", _WATER),
    "one_pass": ("gsw.rho_alpha_beta", _OCEAN),
    "total": ("gsw.geo_strf_dyn_height", _OCEAN),
}
_POINTS, _CASTS = "[*map(jax.numpy.asarray, x)]", "[np.sort(y.reshape(200, -1), 0) for y in x]"


def report() -> None:
    rows = [["workaround", "function", "first call", "later calls"]]
    for name, (function, limits) in _CASES.items():
        arranged = _CASTS if name == "total" else _POINTS
        script = _SCRIPT.format(function=function, limits=limits, arranged=arranged)
        turns = [[_seconds(script, name), _seconds(script, "")] for _ in range(_TURNS)]
        without, usual = np.min(turns, axis=0)
        rows.append([name, function, *(f"{x:.2f}" for x in without / usual)])
    show("Time without each workaround over that with it, at 1,000,000 points", rows)


def _seconds(script: str, without: str) -> list[float]:
    settings = os.environ | {"GIBBS_WITHOUT_WORKAROUND": without}
    return [
        *map(float, subprocess.check_output([sys.executable, "-c", script], env=settings).split())
    ]
