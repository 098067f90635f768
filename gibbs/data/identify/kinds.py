"""The kinds of input that a conversion takes, and the values that each can plausibly have."""

import enum

import numpy as np


class Role(enum.StrEnum):
    SALINITY = "salinity"
    TEMPERATURE = "temperature"
    PRESSURE = "pressure"
    LONGITUDE = "longitude"
    LATITUDE = "latitude"


class Kind(enum.Enum):
    """In order of preference within a role. Limits are in the library's own unit, which follows."""

    PRACTICAL_SALINITY = Role.SALINITY, -0.1, 50, "PSS-78"
    ABSOLUTE_SALINITY = Role.SALINITY, 0, 50, "g/kg"
    CONDUCTIVITY = Role.SALINITY, 0, 110, "mS/cm"
    REFERENCE_SALINITY = Role.SALINITY, 0, 50.2, "g/kg"
    PREFORMED_SALINITY = Role.SALINITY, 0, 50.1, "g/kg"
    IN_SITU_TEMPERATURE = Role.TEMPERATURE, -5, 45, "degC"
    CONSERVATIVE_TEMPERATURE = Role.TEMPERATURE, -5.5, 47, "degC"
    POTENTIAL_TEMPERATURE = Role.TEMPERATURE, -5.5, 45, "degC"
    SEA_PRESSURE = Role.PRESSURE, -10, 12000, "dbar"
    DEPTH = Role.PRESSURE, -5, 11500, "m"
    HEIGHT = Role.PRESSURE, -11500, 5, "m"
    LONGITUDE = Role.LONGITUDE, -360, 720, "degrees east"
    LATITUDE = Role.LATITUDE, -90, 90, "degrees north"

    def __init__(self, role: Role, lowest: float, highest: float, unit: str) -> None:
        self.role, self.lowest, self.highest, self.unit = role, lowest, highest, unit

    def covers(self, x: np.ndarray) -> np.ndarray:
        return (x >= self.lowest) & (x <= self.highest)

    @property
    def key(self) -> str:
        """Its name in options."""
        return self.name.lower()

    @property
    def word(self) -> str:
        """The shortest name in options that tells it from what has other units."""
        return self.key if self in (Kind.CONDUCTIVITY, Kind.DEPTH, Kind.HEIGHT) else self.role

    @property
    def is_position(self) -> bool:
        return self.role in (Role.LONGITUDE, Role.LATITUDE)

    def __str__(self) -> str:
        return self.key.replace("_", " ").replace("in situ", "in-situ")


def kinds_of(role: Role) -> list[Kind]:
    return [kind for kind in Kind if kind.role is role]


SALINITIES = tuple(kind for kind in kinds_of(Role.SALINITY) if kind is not Kind.CONDUCTIVITY)
