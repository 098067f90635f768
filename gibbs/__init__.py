"""Autodiff-native TEOS-10: the thermodynamics of seawater, ice and water in JAX.

SA is in g/kg, t and CT in °C (ITS-90), p is sea pressure in dbar. Results are SI, per Pa.
"""

from . import checkout  # noqa: F401, I001 (it must come first)
from . import (
    constants,
    extend,
    gsw,
    jackett2006,
    ocean,
    potentials,
    salinity,
    temperature_scales,
    validity,
)
from .data import ConversionError, convert
from .example import example_cast
from .properties import Evaporation, Fluid, Freezing, Ice, SeaIce, Seawater, Sublimation
from .standards import (
    evaporation,
    freezing,
    ice,
    sea_ice,
    seawater,
    seawater_iapws95,
    sublimation,
    water,
)
from .triple import triple_line, triple_point
from .version import __version__

__all__ = [
    "ConversionError",
    "Evaporation",
    "Fluid",
    "Freezing",
    "Ice",
    "SeaIce",
    "Seawater",
    "Sublimation",
    "__version__",
    "constants",
    "convert",
    "evaporation",
    "example_cast",
    "extend",
    "freezing",
    "gsw",
    "ice",
    "jackett2006",
    "ocean",
    "potentials",
    "salinity",
    "sea_ice",
    "seawater",
    "seawater_iapws95",
    "sublimation",
    "temperature_scales",
    "triple_line",
    "triple_point",
    "validity",
    "water",
]
