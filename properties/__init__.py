"""Thermodynamics for any potential: the identities, the equilibria and the calculus under them."""

from .evaporation import Evaporation, Sublimation
from .fluid import Fluid, LiquidGibbs, Saturation
from .freezing import Freezing
from .ice import Ice
from .sea_ice import SeaIce
from .seawater import Seawater

__all__ = [
    "Evaporation",
    "Fluid",
    "Freezing",
    "Ice",
    "LiquidGibbs",
    "Saturation",
    "SeaIce",
    "Seawater",
    "Sublimation",
]
