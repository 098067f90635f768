"""Published fits that no peer has, in NumPy, from the numbers and formulas of their sources."""

import json
from functools import partial

import gsw
import numpy as np
from scipy.optimize import newton

from tests.support import ROOT

TABLES = json.loads((ROOT / "tests" / "published" / "fits.json").read_text())
polynomial = np.polynomial.polynomial.polyval


def hamme_and_emerson(table, SP, pt):
    y = np.log((298.15 - pt) / (273.15 + pt))
    return np.exp(polynomial(y, table["a"]) + SP * polynomial(y, table["b"]))


def weiss(table, SP, pt):
    u, a = (1.00024 * pt + 273.15) / 100, table["a"]
    common = a[0] + a[1] / u + a[2] * np.log(u) + SP * polynomial(u, table["b"])
    if "m" not in table:
        return 1000 * np.exp(common + a[3] * u) / table["molar_volume_L"]
    m = table["m"]
    return np.exp(common + a[3] * u**2) / (
        1 - np.exp(m[0] - m[1] / u - m[2] * np.log(u) - m[3] * SP)
    )


def of_teos10(solubility, SA, CT, *place):
    return solubility(gsw.SP_from_SA(SA, *place), gsw.pt_from_CT(SA, CT))


def reference_cast(gamma_n):
    table = TABLES["reference_cast"]
    return [np.interp(gamma_n, table["gamma_n"], table[name]) for name in ("SA", "CT", "p")]


def CT_freezing_slopes(SA, p, air):
    """By complex steps, which lose no digit."""
    table, step = TABLES["CT_freezing"], 1e-30

    def CT(SA, p):
        air_free = sum(c * (SA / 100) ** (j / 2) * (p / 1e4) ** k for j, k, c in table["terms"])
        ratio = SA / 35.16504
        return air_free - air * (2.4 - table["a"] * ratio) * (1 + table["b"] * (1 - ratio)) / 1000

    return CT(SA + 1j * step, p).imag / step, CT(SA, p + 1j * step).imag / step / 1e4


def anomalies_from_chemistry(SP, alkalinity, carbon, nitrate, silicate):
    """IOC et al. (2010), eqs. A.4.9-A.4.12."""
    alkalinity, carbon = alkalinity - 0.0023 * SP / 35, carbon - 0.00208 * SP / 35
    return [
        -18.1 * alkalinity - 7.1 * carbon - 43.0 * nitrate + 0.1 * silicate,
        55.6 * alkalinity + 4.7 * carbon + 38.9 * nitrate + 50.7 * silicate,
        7.2 * alkalinity + 47.0 * carbon + 36.5 * nitrate + 96.0 * silicate,
        25.9 * alkalinity + 4.9 * carbon + 16.1 * nitrate + 60.2 * silicate,
    ]


def t68_by_rusby(t90):
    return t90 - polynomial(t90 / 630, [0, *TABLES["rusby"]["b"]])


def jackett_freezing(table, S, p, saturated):
    numerator, denominator = (
        sum(c * S ** (i / 2) * p**k for i, _, k, c in table[part])
        for part in ("numerator", "denominator")
    )
    return numerator / denominator + saturated * polynomial(S / 35, table["air"])


def jackett_bound(table, S, p):
    return table["bound"][0] + table["bound"][1] * S + table["bound"][2] * p


FITS = {
    "interp_ref_cast": reference_cast,
    "CT_freezing_first_derivatives_poly": CT_freezing_slopes,
    "anomalies_from_chemistry": anomalies_from_chemistry,
    "deltaSA_from_silicate": lambda silicate, lat: 98.24 * silicate,  # eq. A.5.1
    "t68_from_t90_rusby": t68_by_rusby,
    "t90_from_t68_rusby": lambda t68: newton(lambda t: t68_by_rusby(t) - t68, t68, tol=1e-13),
}
for gas in ("Arsol", "N2sol", "Nesol", "Hesol", "Krsol", "N2Osol"):
    form = hamme_and_emerson if TABLES[gas]["source"].startswith("Hamme") else weiss
    FITS[f"{gas}_SP_pt"] = partial(form, TABLES[gas])
    FITS[gas] = partial(of_teos10, FITS[f"{gas}_SP_pt"])
for name in (f"freezing_{kind}temperature" for kind in ("", "potential_", "conservative_")):
    FITS[name] = partial(jackett_freezing, TABLES[name])
    FITS[f"{name}_bound"] = partial(jackett_bound, TABLES[name])
