"""Synthetic, seeded arguments for the pointwise functions of `gibbs.gsw`, chosen by name."""

import functools
import importlib
import inspect
from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

import gibbs.gsw
from gibbs.engine.calling import is_pointwise

POINTWISE = [name for name in gibbs.gsw.__all__ if is_pointwise(getattr(gibbs.gsw, name))]
FUNCTIONS = [
    "rho_t_exact",
    "cp_t_exact",
    "sound_speed_t_exact",
    "pt0_from_t",
    "CT_from_t",
    "t_freezing",
    "rho_ice",
    "rho",
    "alpha",
    "SA_from_SP",
]
ON_GPU = [*FUNCTIONS, "t_from_CT", "enthalpy_CT_exact"]

_RANGES = {
    "SA SP SR SK Sstar SA_bulk SA_ref": (2, 42),
    "t CT pt pt0 t68 t48 CT_ref": (0.5, 35),
    "p p_ref p_shallow p_deep pw depth": (0, 6000),
    "spycnl": (22, 28),
    "lon": (-180, 360),
    "lat": (-85, 89),
    "z": (-6000, 0),
    "C": (1, 60),
    "R Rt": (0.02, 1.3),
    "saturation_fraction": (0, 1),
    "entropy": (10, 450),
    "h": (6e4, 1.4e5),
    "h_bulk h_pot_bulk": (-1.5e5, 4e4),
    "w_Ih w_seaice": (0.001, 0.3),
    "t_Ih pt0_ice": (-40, -0.1),
    "t_seaice": (-7.5, -1),
    "SA_seaice": (0.5, 12),
    "pot_enthalpy_ice": (-4.2e5, -3.34e5),
    "Absolute_Pressure": (1e5, 6e7),
    "geo_strf_dyn_height sea_surface_geopotential": (-5, 5),
}
_RANGE_OF = {name: limits for names, limits in _RANGES.items() for name in names.split()}


@functools.lru_cache(maxsize=8)
def _uniform(name: str, limits: tuple[float, float], size: int) -> np.ndarray:
    return np.random.default_rng(list(name.encode())).uniform(*limits, size)


def _gsw() -> ModuleType:
    """Imported late, since the benchmark for a card runs without it."""
    return importlib.import_module("gsw")


def _ranges(function: str) -> dict[str, tuple[float, float]]:
    ranges = dict(_RANGE_OF)
    if "ice" in function.split("_") or "SA_freezing" in function:
        ranges |= dict.fromkeys(["t", "pt0"], (-40, -0.1))
    if "SA_freezing" in function or function == "pressure_freezing_CT":
        ranges |= dict.fromkeys(["t", "CT"], (-8, -1))
    if "melting" in function or "fraction_to_freeze" in function:
        ranges |= {"CT": (-2, 10), "p": (0, 2000)}
    if "Baltic" in function:
        ranges |= {"lon": (10, 30), "lat": (52, 66)}
    return ranges


def arguments(function: str, size: int, defaults: bool = False) -> dict[str, Any]:
    """Arguments for `gibbs.gsw.<function>`, in order; with `defaults`, the optional ones too."""
    ranges = _ranges(function)

    def draw(name: str) -> Any:
        return derived[name]() if name in derived else _uniform(name, ranges[name], size)

    derived: dict[str, Callable[[], Any]] = {
        "rho": lambda: _gsw().rho(draw("SA"), draw("CT"), draw("p")),
        "rho_ice": lambda: _gsw().rho_ice(draw("t"), draw("p")),
        "specvol_ice": lambda: _gsw().specvol_ice(draw("t"), draw("p")),
        "ns": lambda: 0,
        "nt": lambda: 1,
        "np": lambda: 1,
    }
    for name in [f"{kind}{level}" for kind in ("sigma", "spiciness") for level in range(3)]:
        derived[name] = lambda name=name: getattr(_gsw(), name)(draw("SA"), draw("CT"))  # type: ignore[misc]
    parameters = inspect.signature(getattr(gibbs.gsw, function)).parameters.values()
    return {p.name: draw(p.name) for p in parameters if defaults or p.default is p.empty}
