"""The scalar potentials, with their coefficients, sources and first guesses."""

from .enthalpy_roquet2015 import EnthalpyRoquet2015
from .ice_iapws06 import IceIAPWS06
from .seawater_feistel2003 import SeawaterFeistel2003
from .seawater_iapws08 import SalineIAPWS08, SeawaterIAPWS08
from .water_iapws09 import WaterIAPWS09
from .water_iapws95 import WaterIAPWS95

__all__ = [
    "EnthalpyRoquet2015",
    "IceIAPWS06",
    "SalineIAPWS08",
    "SeawaterFeistel2003",
    "SeawaterIAPWS08",
    "WaterIAPWS09",
    "WaterIAPWS95",
]
