"""A real cast to try things on."""

from importlib.resources import files
from typing import NamedTuple

import numpy as np


class Cast(NamedTuple):
    """Practical Salinity, in-situ temperature (°C, ITS-90), sea pressure (dbar) and position."""

    SP: np.ndarray
    t: np.ndarray
    p: np.ndarray
    lon: float
    lat: float


def example_cast() -> Cast:
    """TEOS-10 check cast 1: 45 levels at 11° N, 142° E (IOC, SCOR and IAPSO 2010)."""
    lines = (files(__package__) / "demo_cast.csv").read_text().splitlines()
    SP, t, p, lon, lat = np.loadtxt(lines, delimiter=",", comments=("#", "SP"), unpack=True)
    return Cast(SP, t, p, float(lon[0]), float(lat[0]))
