"""Thermodynamics for any potential: the identities, the equilibria and the calculus under them."""

from .air import Air
from .boussinesq import Boussinesq
from .equation_of_state import EquationOfState
from .evaporation import Evaporation, Sublimation
from .fluid import Fluid, LiquidGibbs, Saturation
from .freezing import Freezing
from .ice import Ice
from .saturated_air import AirOverSea, AirOverWater, WetAir
from .sea_ice import SeaIce
from .sea_vapour import SeaVapour
from .seawater import Seawater

__all__ = [
    "Air",
    "AirOverSea",
    "AirOverWater",
    "Boussinesq",
    "EquationOfState",
    "Evaporation",
    "Fluid",
    "Freezing",
    "Ice",
    "LiquidGibbs",
    "Saturation",
    "SeaIce",
    "SeaVapour",
    "Seawater",
    "Sublimation",
    "WetAir",
]
