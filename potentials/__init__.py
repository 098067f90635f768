"""The scalar potentials, with their coefficients, sources and first guesses."""

from . import protocol
from .density_jackett1995 import DensityJackett1995
from .density_linear import LinearDensity
from .density_roquet2015 import DensityRoquet2015
from .density_simplified import SimplifiedDensity
from .density_wright1997 import DensityWright1997
from .enthalpy_roquet2015 import EnthalpyRoquet2015
from .humid_air_iapws10 import DryAirLemmon2000, HumidAirIAPWS10
from .ice_iapws06 import IceIAPWS06
from .seawater_feistel2003 import SeawaterFeistel2003
from .seawater_iapws08 import SalineIAPWS08, SeawaterIAPWS08
from .water_iapws09 import WaterIAPWS09
from .water_iapws95 import WaterIAPWS95

__all__ = [
    "DensityJackett1995",
    "DensityRoquet2015",
    "DensityWright1997",
    "DryAirLemmon2000",
    "EnthalpyRoquet2015",
    "HumidAirIAPWS10",
    "IceIAPWS06",
    "LinearDensity",
    "SalineIAPWS08",
    "SeawaterFeistel2003",
    "SeawaterIAPWS08",
    "SimplifiedDensity",
    "WaterIAPWS09",
    "WaterIAPWS95",
    "protocol",
]
