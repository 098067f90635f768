"""Humid air against CoolProp's HAPropsSI, and the time of its first calls."""

from functools import partial

import jax
import numpy as np
from CoolProp.HumidAirProp import HAPropsSI

import gibbs
import gibbs.gsw

from .states import arguments
from .timing import on_device, once, show, speed_up

SIZE, FEW = 10**6, 5000


def report() -> None:
    rng = np.random.default_rng(0)
    q, T, P = (rng.uniform(*x, SIZE) for x in ((0, 0.003), (275, 310), (5e4, 1.05e5)))
    ratio = q[:FEW] / (1 - q[:FEW])
    pairs = {
        "density": (
            partial(HAPropsSI, "Vha", "T", T[:FEW], "P", P[:FEW], "W", ratio),
            partial(gibbs.air.density, *on_device([q, T, P])),
        ),
        "saturation humidity": (
            partial(HAPropsSI, "W", "T", T[:FEW], "P", P[:FEW], "R", 1.0),
            partial(gibbs.air_over_water.saturation_humidity, *on_device([T, P])),
        ),
    }
    rows = [(name, f"{speed_up(*calls) * SIZE / FEW:.0f}x") for name, calls in pairs.items()]
    rows += _over_the_sea(on_device([rng.uniform(30, 38, SIZE), T, 9.5e4 + P / 10]))
    cloud = on_device([0.02 + q[:100], T[:100], P[:100]])
    for name, function in {
        "condensation_level": gibbs.air_over_water.condensation_level,
        "latent_heat over the sea": gibbs.air_over_sea.latent_heat,
        "wet_air.lapse_rate": gibbs.wet_air.lapse_rate,
    }.items():
        rows.append((f"first call of {name}", f"{once(partial(function, *cloud)):.1f} s"))
    show(f"Humid air at {SIZE:,} points, against HAPropsSI on {FEW:,}", rows)


def _over_the_sea(surface: list[jax.Array]) -> list[tuple[str, str]]:
    """In units of the same work for `gibbs.gsw.CT_from_t`."""
    ocean = on_device([*arguments("CT_from_t", SIZE).values()])
    cases = [(gibbs.air_over_sea.saturation_humidity, surface), (gibbs.gsw.CT_from_t, ocean)]
    first = []
    for function, state in cases:
        jax.clear_caches()
        gradient = jax.jit(jax.grad(lambda *x: function(*x).sum(), (0, 1, 2)))
        first.append(once(partial(gradient, *state)))
    warm = speed_up(*(partial(function, *state) for function, state in cases))
    return [
        ("saturation humidity over the sea, time over CT_from_t's", f"{warm:.0f}"),
        ("  its first gradient, likewise", f"{first[0] / first[1]:.0f}"),
    ]
