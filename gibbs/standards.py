"""The standard phases and equilibria: the published potentials put into the engine."""

from . import domains
from .freezing_fit import StandardFreezing
from .potentials import (
    EnthalpyRoquet2015,
    HumidAirIAPWS10,
    IceIAPWS06,
    SeawaterIAPWS08,
    WaterIAPWS95,
)
from .properties import (
    Air,
    AirOverSea,
    AirOverWater,
    EquationOfState,
    Evaporation,
    Fluid,
    Ice,
    LiquidGibbs,
    SeaIce,
    SeaVapour,
    Seawater,
    Sublimation,
    WetAir,
)
from .properties.columns.height import Height

seawater = Seawater(SeawaterIAPWS08(), domain=domains.SEAWATER)
"""TEOS-10 as oceanographers use it: Feistel (2008) over the IAPWS-09 water polynomial."""

seawater_iapws95 = Seawater(
    SeawaterIAPWS08(water=LiquidGibbs(WaterIAPWS95())), domain=domains.SEAWATER_IAPWS95
)
"""The primary standard: Feistel (2008) over IAPWS-95. Slower, and valid to 80 °C."""

teos10 = EquationOfState(EnthalpyRoquet2015(), ("SA", "CT"), domain=domains.GSW)
"""Of (SA, CT, p): the 75-term polynomial of Roquet et al. (2015), as gsw has it."""

height = Height(teos10)
ice = Ice(IceIAPWS06(), domain=domains.ICE)
water = Fluid(WaterIAPWS95(), domain=domains.WATER)
freezing = StandardFreezing(seawater, ice)
sea_ice = SeaIce(freezing, domain=domains.SEA_ICE)
evaporation = Evaporation(seawater_iapws95, water)
sublimation = Sublimation(ice, water)
sea_vapour = SeaVapour(evaporation)

air = Air(HumidAirIAPWS10(), domain=domains.AIR)
air_over_water, air_over_ice = AirOverWater(air, water), AirOverWater(air, ice)
air_over_sea = AirOverSea(air, seawater_iapws95)
wet_air, ice_air = WetAir(air_over_water), WetAir(air_over_ice)
