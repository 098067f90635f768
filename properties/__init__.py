"""Thermodynamics for any potential: the identities, the equilibria and the calculus under them."""

from .boussinesq import Boussinesq
from .equation_of_state import EquationOfState
from .evaporation import Evaporation, Sublimation
from .fluid import Fluid, LiquidGibbs, Saturation
from .freezing import Freezing
from .ice import Ice
from .sea_ice import SeaIce
from .seawater import Seawater

__all__ = [
    "Boussinesq",
    "EquationOfState",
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
