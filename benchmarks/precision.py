"""The largest error of float32 against float64 over the ocean's range."""

import jax.numpy as jnp
import numpy as np

import gibbs

from .timing import show

_PROPERTIES = [
    "density",
    "conservative_temperature",
    "potential_temperature",
    "sound_speed",
    "cp",
    "enthalpy",
    "entropy",
    "thermal_expansion",
    "haline_contraction",
]


def report() -> None:
    limits = ((0, 42), (-2, 40), (0, 10000), (0, 360), (-80, 90))
    rng = np.random.default_rng(0)
    SA, t, p, lon, lat = (rng.uniform(*x, 10**6).astype(np.float32) for x in limits)
    SA[:1000] = 0
    calls = [(getattr(gibbs.seawater, name), SA, t, p) for name in _PROPERTIES]
    calls += [
        (gibbs.freezing.temperature, SA, p),
        (gibbs.salinity.SA_from_SP.__wrapped__, SA, p, lon, lat),
    ]  # type: ignore[attr-defined]
    rows = []
    for function, *state in calls:
        error = abs(np.asarray(function(*map(jnp.asarray, state))) - function(*state)).max()
        name, units, _ = function.quantities()[0]
        rows.append((name, f"{error:.1e}", units))
    show("Largest error of float32 against float64, 1,000,000 random states", rows)
