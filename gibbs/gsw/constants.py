"""The constants that the MATLAB toolbox gives as functions (IOC et al. 2010, appendix D)."""

from ..properties import constants

__all__ = ["C3515", "P0", "SSO", "T0", "SonCl", "atomic_weight", "cp0", "uPS", "valence_factor"]


def T0() -> float:
    """273.15: 0 °C, in K."""
    return constants.CELSIUS_ZERO


def P0() -> float:
    """101325.0: one standard atmosphere, in Pa."""
    return constants.NORMAL_PRESSURE


def SSO() -> float:
    """35.16504: SA of the standard ocean, in g/kg."""
    return constants.STANDARD_OCEAN_SALINITY


def uPS() -> float:
    """1.0047154285714286: SR for each unit of SP, in g/kg."""
    return constants.REFERENCE_PER_PRACTICAL


def cp0() -> float:
    """3991.86795711963: potential enthalpy over CT, in J/(kg K)."""
    return constants.CP0


def C3515() -> float:
    """42.914: conductivity at SP = 35, t68 = 15 °C and 0 dbar, in mS/cm."""
    return 42.914


def SonCl() -> float:
    """1.80655: SP over chlorinity, in kg/g."""
    return 1.80655


def valence_factor() -> float:
    """1.2452898: the mean squared charge of sea salt's ions."""
    return constants.VALENCE_FACTOR


def atomic_weight() -> float:
    """31.4038218: the mean molar mass of sea salt, in g/mol."""
    return constants.SALT_MOLAR_MASS
