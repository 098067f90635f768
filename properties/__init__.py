"""Thermodynamics for any potential: `phases`, their `equilibria`, `columns` and `surfaces`."""

from .columns.hydrostatic import Hydrostatic
from .equilibria.cloud import WetAir
from .equilibria.evaporation import Evaporation, Sublimation
from .equilibria.freezing import BasalMelt, Freezing
from .equilibria.saturated_air import AirOverSea, AirOverWater, CondensationLevel
from .equilibria.sea_ice import SeaIce
from .equilibria.sea_vapour import SeaVapour
from .phases.air import Air
from .phases.equation_of_state import EquationOfState
from .phases.fluid import Fluid, LiquidGibbs, Saturation
from .phases.ice import Ice
from .phases.seawater import Seawater
from .surfaces.boussinesq import Boussinesq

__all__ = [
    "Air",
    "AirOverSea",
    "AirOverWater",
    "BasalMelt",
    "Boussinesq",
    "CondensationLevel",
    "EquationOfState",
    "Evaporation",
    "Fluid",
    "Freezing",
    "Hydrostatic",
    "Ice",
    "LiquidGibbs",
    "Saturation",
    "SeaIce",
    "SeaVapour",
    "Seawater",
    "Sublimation",
    "WetAir",
]
