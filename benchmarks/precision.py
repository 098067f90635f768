"""The largest error of float32 against float64 over the ocean's range."""

from collections.abc import Sequence
from typing import Any

import jax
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
SIZE = 10**5


def report() -> None:
    limits = ((0, 42), (-2, 40), (0, 10000), (0, 360), (-80, 90), (0, 1), (240, 310), (3e4, 1.1e5))
    rng = np.random.default_rng(0)
    SA, t, p, lon, lat, share, T, P = (rng.uniform(*x, SIZE).astype(np.float32) for x in limits)
    SA[:1000] = share[:1000] = 0
    q = (share * gibbs.air_over_water.saturation_humidity(T, P)).astype(np.float32)
    rows = [["", "seawater", "seawater_iapws95"]]
    for name in _PROPERTIES:
        models = gibbs.seawater, gibbs.seawater_iapws95
        rows.append([name, *(_error(getattr(model, name), SA, t, p) for model in models)])
    rows.append(["freezing.temperature", _error(gibbs.freezing.temperature, SA, p), ""])
    rows.append(["SA_from_SP", _error(gibbs.salinity.SA_from_SP, SA, p, lon, lat), ""])
    show(f"Largest error of float32 against float64, {SIZE:,} random states", rows)
    rows = [
        ["", "value", "gradient"],
        ["air.density", *_relative_errors(gibbs.air.density, [q, T, P])],
        [
            "saturation_humidity",
            *_relative_errors(gibbs.air_over_water.saturation_humidity, [T, P]),
        ],
    ]
    show("The same for humid air, relative", rows)


def _error(function: Any, *state: np.ndarray) -> str:
    single, double = (function(*(jnp.asarray(x, kind) for x in state)) for kind in ("f4", "f8"))
    return f"{abs(np.asarray(single) - np.asarray(double)).max():.1e}"


def _relative_errors(function: Any, state: Sequence[np.ndarray]) -> list[str]:
    @jax.jit
    def both(*state: jax.Array) -> jax.Array:
        value, pull_back = jax.vjp(function, *state)
        return jnp.stack([value, *pull_back(jnp.ones_like(value))])

    single, double = (np.asarray(both(*(x.astype(kind) for x in state))) for kind in ("f4", "f8"))
    errors = abs(single / double - 1)
    return [f"{errors[0].max():.1e}", f"{errors[1:].max():.1e}"]
