"""Gradients of the equilibria, salinity variables and older fits against difference quotients."""

import inspect

import numpy as np
import pytest

import gibbs

from .support import assert_gradient

RANGES = {
    "SA S SP SA1 SA2 Sstar SR_atlas Cl": (2, 40),
    "t theta CT t90 t68": (1, 35),
    "p": (0, 4000),
    "T": (280, 620),
    "P": (1e3, 5e7),
    "lon lat": (-60, 60),
    "w1 deltaSA_mouth": (0.1, 0.9),
    "alkalinity carbon nitrate silicate": (0, 0.003),
}
RANGE_OF = {name: limits for names, limits in RANGES.items() for name in names.split()}
FUNCTIONS = {
    "water": "saturation density_at",
    "evaporation": "vapour_pressure boiling_temperature latent_heat",
    "sublimation": "pressure enthalpy",
    "sea_ice": "ice_fraction density cp",
    "seawater": "heat_of_mixing osmotic_pressure",
    "freezing": "conservative_temperature_fit potential_temperature pressure",
    "salinity": "Ssoln_from_SP Sadd_from_SP SA_from_SP_river SA_from_Sstar Sstar_from_SA "
    "anomalies_from_chemistry deltaSA_from_silicate SP_from_chlorinity SK_from_SP",
    "temperature_scales": "t48_from_t90 t68_from_t90_rusby t90_from_t68_rusby",
    "jackett2006": " ".join(set(gibbs.jackett2006.__all__) - {"CP0", "seawater"}),
}
COLD = {"t": (-7, -3), "p": (0, 50)}
SPECIAL = {"sublimation": COLD, "sea_ice": COLD, "freezing": COLD, "evaporation": {"p": (-9, -6)}}


def check(function, ranges):
    rng, parameters = np.random.default_rng(0), inspect.signature(function).parameters.values()
    arrays = {p.name: rng.uniform(*ranges[p.name], 12) for p in parameters if p.default is p.empty}
    assert_gradient(lambda arrays: function(**arrays), arrays)


def cases():
    for owner, names in FUNCTIONS.items():
        group = "fluid" if owner in ("water", "evaporation", "sublimation") else owner
        for name in sorted(names.split()):
            yield pytest.param(owner, name, marks=pytest.mark.xdist_group(group))


@pytest.mark.parametrize(("owner", "name"), list(cases()))
def test_gradient(owner, name):
    check(getattr(getattr(gibbs, owner), name), RANGE_OF | SPECIAL.get(owner, {}))


@pytest.mark.xdist_group("fluid")
def test_triple_line():
    check(gibbs.triple_line, RANGE_OF)
