"""The density rho(S, T, p) of each published equation of an ocean model, in NumPy.

It is that of xeos where xeos has one, and otherwise the formula and numbers of its source.
"""

import json
from functools import partial

import numpy as np
import xeos

from gibbs import ocean
from tests.support import ROOT

TABLES = json.loads((ROOT / "tests" / "published" / "models.json").read_text())
XEOS = {
    "roquet55": "teos10-poly55", "wright1997": "wright97-reduced", "jmd95": "jmd95",
    "wright1997_full": "wright97-full", "mdjwf": "mdjwf", "roquet_spv": "roquet-spv",
    "teos10": "teos10",
}  # fmt: skip


def equation(name):
    """Ours, of that name."""
    return ocean.nemo_simplified() if name == "nemo_simplified" else getattr(ocean, name)


def of_xeos(eos, S, T, p):
    return np.asarray(eos.rho(T, S, p))


def total(terms, x, y, z):
    return sum(c * x**i * y**j * z**k for i, j, k, c in terms)


def nemo_teos10(S, T, p):
    profile = np.polynomial.polynomial.polyval(p / 1e4, TABLES["nemo_teos10"]["profile"])
    return DENSITIES["roquet55"](S, T, p) - profile


def nemo_eos80(S, T, p):
    return total(TABLES["nemo_eos80"]["terms"], np.sqrt((S + 20) / 40), T / 40, p / 1e4)


def simplified(S, T, p, rho0, a0, b0, lambda1, lambda2, mu1, mu2, nu):
    dT, dS = T - 10, S - 35
    linear = b0 * dS - a0 * dT
    cabbeling = (a0 * lambda1 * dT**2 + b0 * lambda2 * dS**2) / 2 + nu * dT * dS
    return rho0 + linear - cabbeling - p * (a0 * mu1 * dT + b0 * mu2 * dS)


def roms(S, T, p):
    surface, K = (total(TABLES["roms"][x], np.sqrt(S), T, p) for x in ("surface", "modulus"))
    return surface / (1 - 0.1 * p / K)


def rational(table, S, T, p):
    above, below = (total(table[x], np.sqrt(S), T, p) for x in ("numerator", "denominator"))
    return above / below


DENSITIES = {name: partial(of_xeos, xeos.equation_of_state(x)) for name, x in XEOS.items()}
DENSITIES |= {name: partial(rational, TABLES[name]) for name in ("teos10_48", "jackett2006")}
DENSITIES |= {"nemo_teos10": nemo_teos10, "nemo_eos80": nemo_eos80, "roms": roms}
DENSITIES["nemo_simplified"] = partial(simplified, **TABLES["nemo_simplified"]["defaults"])
