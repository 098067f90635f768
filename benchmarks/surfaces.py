"""Density surfaces on the climatology, against neutralocean and xgcm."""

from collections.abc import Callable
from functools import partial

import numpy as np
from xgcm.transform import interp_1d_conservative as kernel

from gibbs import ocean

from .surface_peers import Ocean, classes
from .timing import fastest, on_device, once, show

PIN, EDGES = (182.1, -1.9, 1000.0), np.linspace(33, 37.2, 50)

model = ocean.Boussinesq(ocean.teos10)


def _calls(sea: Ocean) -> dict[str, tuple[Callable[[], object], Callable[..., object]]]:
    """The peer's, and ours as a function of an amount, S and T."""
    grid, amount, interfaces = ocean.Levels(sea.depth), 0 * sea.S + 1, sea.interfaces(2000)

    def share(*state: np.ndarray) -> object:
        return model.density_classes(*state, grid, EDGES, 2000)

    return {
        "isopycnal": (
            partial(sea.isopycnal, 36.9, 2000),
            lambda _, S, T: model.isopycnal(S, T, grid, 36.9, 2000),
        ),
        "density_classes": (lambda: classes(amount, sea.interfaces(2000), EDGES), share),
        "  against xgcm's kernel alone": (partial(kernel, amount, interfaces, EDGES), share),
        "omega_surface": (
            partial(sea.omega, *PIN),
            lambda _, S, T: model.omega_surface(S, T, grid, sea.lon, sea.lat, PIN),
        ),
    }


def report() -> None:
    coarse = Ocean.in_march()
    for degrees, sea in ((4, coarse), (1, coarse.at_one_degree())):
        host = [0 * sea.S + 1, sea.S, sea.T]
        rows = [("", "JAX arrays", "NumPy", "first call, s")]
        for name, (theirs, ours) in _calls(sea).items():
            calls = [partial(ours, *arrays) for arrays in (on_device(host), host)]
            first = once(calls[1])
            peer, *times = fastest(theirs, *calls, seconds=0.3)
            rows.append((name, *(f"{peer / x:.2f}" for x in times), f"{first:.1f}"))
        show(f"Speed-up over neutralocean and xgcm, at {degrees} degrees", rows)
