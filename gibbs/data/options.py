"""What a user may say about a conversion."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .compute.outputs import output_names
from .errors import ConversionError
from .identify.kinds import Kind, Role

COLUMN_KEYS: dict[str, Kind | Role] = {
    **{kind.key: kind for kind in Kind},
    **{role.value: role for role in Role},
    "lon": Role.LONGITUDE,
    "lat": Role.LATITUDE,
}


@dataclass(frozen=True)
class Options:
    """The arguments of `gibbs.convert`, checked."""

    properties: Sequence[str] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    lon: float | None = None
    lat: float | None = None
    reference_salinity: bool = False
    sigma_t: float | None = None
    sigma_SP: float | None = None
    sigma_p: float | None = None
    pressure: float | None = None
    ignore_flags: bool = False
    accept: Mapping[str, str | Sequence[float | str]] = field(default_factory=dict)
    zeros: str | None = None

    def __post_init__(self) -> None:
        if self.properties is not None:
            if isinstance(self.properties, str) or not self.properties:
                raise ConversionError(
                    f"--properties needs a list of names; got {self.properties!r}"
                )
            if unknown := [name for name in self.properties if name not in output_names()]:
                choices = ", ".join(output_names())
                raise ConversionError(f"unknown property {unknown[0]!r}; choose from {choices}")
        if unknown := [key for key in self.columns if key not in COLUMN_KEYS]:
            raise ConversionError(
                f"{unknown[0]!r} is no kind of input; choose from {', '.join(COLUMN_KEYS)}"
            )
        if self.zeros not in (None, "land", "water"):
            raise ConversionError(f"--zeros must be land or water; got {self.zeros!r}")
        for role in Role:
            if len(keys := self._keys_for(role)) > 1:
                raise ConversionError(f"name one column for the {role}, not {' and '.join(keys)}")
        if self.pressure is not None and self._keys_for(Role.PRESSURE):
            raise ConversionError("give either --pressure or a column for the pressure, not both")
        for name, value, kind in (
            ("--lon", self.lon, Kind.LONGITUDE),
            ("--lat", self.lat, Kind.LATITUDE),
            ("--pressure", self.pressure, Kind.SEA_PRESSURE),
        ):
            if value is not None and not kind.lowest <= value <= kind.highest:
                raise ConversionError(
                    f"{name} must be from {kind.lowest} to {kind.highest}; got {value:g}"
                )
        for name, sigma in zip(("SP", "t", "p"), self.sigmas or (), strict=False):
            if not (math.isfinite(sigma) and sigma >= 0):
                raise ConversionError(f"--sigma-{name} must be a number, 0 or more; got {sigma:g}")

    @property
    def sigmas(self) -> tuple[float, ...] | None:
        """The standard uncertainties of salinity, temperature and pressure, if any was given."""
        given = (self.sigma_SP, self.sigma_t, self.sigma_p)
        return None if given == (None,) * 3 else tuple(float(sigma or 0) for sigma in given)

    def named_column(self, role: Role) -> tuple[str, Kind | None] | None:
        """The column that the user named for `role`, and its kind if they said that too."""
        for key in self._keys_for(role):
            meant = COLUMN_KEYS[key]
            return self.columns[key], meant if isinstance(meant, Kind) else None
        return None

    def _keys_for(self, role: Role) -> list[str]:
        return [k for k in self.columns if getattr(COLUMN_KEYS[k], "role", COLUMN_KEYS[k]) is role]
