"""Constants of TEOS-10 and the Reference Composition of sea salt (Feistel 2008, Tables 13-16)."""

from types import MappingProxyType
from typing import NamedTuple

from .properties.constants import (
    AIR_MOLAR_MASS,
    AVOGADRO_CONSTANT,
    CELSIUS_ZERO,
    CP0,
    GAS_CONSTANT,
    NORMAL_PRESSURE,
    REFERENCE_PER_PRACTICAL,
    SALT_MOLAR_MASS,
    STANDARD_OCEAN_SALINITY,
    VALENCE_FACTOR,
    WATER_MOLAR_MASS,
)

__all__ = [
    "AIR_MOLAR_MASS",
    "AVOGADRO_CONSTANT",
    "CELSIUS_ZERO",
    "CP0",
    "GAS_CONSTANT",
    "NORMAL_PRESSURE",
    "REFERENCE_COMPOSITION",
    "REFERENCE_PER_PRACTICAL",
    "SALT_MOLAR_MASS",
    "SALT_PARTICLES_PER_GRAM",
    "STANDARD_OCEAN_SALINITY",
    "VALENCE_FACTOR",
    "WATER_MOLAR_MASS",
    "Solute",
]

SALT_PARTICLES_PER_GRAM = AVOGADRO_CONSTANT / SALT_MOLAR_MASS


class Solute(NamedTuple):
    """One constituent of sea salt; its molar mass is in g/mol."""

    valence: int
    molar_mass: float
    mole_fraction: float

    @property
    def mass_fraction(self) -> float:
        return self.mole_fraction * self.molar_mass / SALT_MOLAR_MASS


REFERENCE_COMPOSITION = MappingProxyType(
    {
        "Na+": Solute(1, 22.98976928, 0.4188071),
        "Mg2+": Solute(2, 24.3050, 0.0471678),
        "Ca2+": Solute(2, 40.078, 0.0091823),
        "K+": Solute(1, 39.0983, 0.0091159),
        "Sr2+": Solute(2, 87.62, 0.0000810),
        "Cl-": Solute(-1, 35.453, 0.4874839),
        "SO42-": Solute(-2, 96.0626, 0.0252152),
        "HCO3-": Solute(-1, 61.01684, 0.0015340),
        "Br-": Solute(-1, 79.904, 0.0007520),
        "CO32-": Solute(-2, 60.0089, 0.0002134),
        "B(OH)4-": Solute(-1, 78.8404, 0.0000900),
        "F-": Solute(-1, 18.9984032, 0.0000610),
        "OH-": Solute(-1, 17.00733, 0.0000071),
        "B(OH)3": Solute(0, 61.8330, 0.0002807),
        "CO2": Solute(0, 44.0095, 0.0000086),
    }
)
"""Table 15, after Millero et al. (2008)."""
