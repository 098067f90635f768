"""The constants that the MATLAB toolbox gives as functions (IOC et al. 2010, appendix D)."""

from collections.abc import Callable

from ..properties import constants

__all__ = ["C3515", "P0", "SSO", "T0", "SonCl", "atomic_weight", "cp0", "uPS", "valence_factor"]


def _constant(name: str, value: float, meaning: str) -> Callable[[], float]:
    def function() -> float:
        return value

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"{value!r}: {meaning}."
    return function


T0 = _constant("T0", constants.CELSIUS_ZERO, "0 °C, in K")
P0 = _constant("P0", constants.NORMAL_PRESSURE, "one standard atmosphere, in Pa")
SSO = _constant("SSO", constants.STANDARD_OCEAN_SALINITY, "SA of the standard ocean, in g/kg")
uPS = _constant("uPS", constants.REFERENCE_PER_PRACTICAL, "SR for each unit of SP, in g/kg")
cp0 = _constant("cp0", constants.CP0, "potential enthalpy over CT, in J/(kg K)")
C3515 = _constant("C3515", 42.914, "conductivity at SP = 35, t68 = 15 °C and 0 dbar, in mS/cm")
SonCl = _constant("SonCl", 1.80655, "SP over chlorinity, in kg/g")
valence_factor = _constant(
    "valence_factor", constants.VALENCE_FACTOR, "the mean squared charge of sea salt's ions"
)
atomic_weight = _constant(
    "atomic_weight", constants.SALT_MOLAR_MASS, "the mean molar mass of sea salt, in g/mol"
)
