"""Decide, from descriptions alone, what a conversion reads and what it adds."""

from collections.abc import Collection, Sequence

from .errors import ConversionError
from .kinds import Kind, Role
from .options import Options
from .outputs import (
    DEFAULT_OUTPUTS,
    NEED_PRACTICAL_SALINITY,
    Route,
    output_quantity,
    uncertainty_quantity,
)
from .readings import Reading
from .recipe import Recipe
from .selection import Selector
from .units import Unit
from .vocabulary import Variable

Position = tuple[float | None, float | None]

_WORKED_OUT_ON_THE_WAY = {
    Kind.CONDUCTIVITY: "practical_salinity",
    Kind.POTENTIAL_TEMPERATURE: "in_situ_temperature",
    Kind.CONSERVATIVE_TEMPERATURE: "in_situ_temperature",
    Kind.DEPTH: "sea_pressure",
    Kind.HEIGHT: "sea_pressure",
}


def plan(
    variables: Sequence[Variable], options: Options, header: Position = (None, None)
) -> Recipe:
    """`header` is the longitude and latitude that a file gives for all its rows."""
    selector = Selector(variables, options)
    field, temperature = _required(selector, Role.TEMPERATURE)
    salinity = _required(selector, Role.SALINITY, within=field)[1]
    if salinity.kind is Kind.CONDUCTIVITY and temperature.kind is not Kind.IN_SITU_TEMPERATURE:
        raise ConversionError(
            f"salinity from conductivity needs the in-situ temperature, but {field.name!r} is "
            f"{temperature.kind}; name another with --column temperature=NAME"
        )
    pressure = _required(selector, Role.PRESSURE, within=field)[1]

    def coordinate(kind: Kind, by_hand: float | None, in_header: float | None) -> Reading | None:
        if by_hand is None and (found := selector.choose(kind.role, within=field)):
            return found[1]
        for value, origin in ((by_hand, "as given"), (in_header, "from the header")):
            if value is not None and kind.lowest <= value <= kind.highest:
                return Reading(
                    kind, Unit(kind.unit), f"{value:.6g} ({origin})", constant=float(value)
                )
        return None

    def position() -> list[Reading | None]:
        return [
            coordinate(Kind.LONGITUDE, options.lon, header[0]),
            coordinate(Kind.LATITUDE, options.lat, header[1]),
        ]

    wants_practical = bool(NEED_PRACTICAL_SALINITY.intersection(options.properties or ()))
    uses_atlas = not options.reference_salinity and (
        salinity.kind is not Kind.ABSOLUTE_SALINITY or wants_practical
    )
    place = position() if uses_atlas else []
    if None in place:
        absolute = selector.choose(Role.SALINITY, [Kind.ABSOLUTE_SALINITY], field)
        if wants_practical or not absolute or absolute[1].kind is not Kind.ABSOLUTE_SALINITY:
            lacking = " or ".join(
                name for name, x in zip(("longitude", "latitude"), place, strict=True) if not x
            )
            raise ConversionError(
                f"no {lacking} was found, and Absolute Salinity depends on the position; "
                "give --lon and --lat, or do without the anomaly with --reference-salinity"
            )
        salinity, uses_atlas, place = absolute[1], False, []
    if not place and pressure.kind is not Kind.SEA_PRESSURE:
        place = [coordinate(Kind.LATITUDE, options.lat, header[1])]
        if None in place:
            raise ConversionError(f"pressure from {pressure.kind} needs the latitude; give --lat")

    readings = [salinity, temperature, pressure, *filter(None, place)]
    extras = [_WORKED_OUT_ON_THE_WAY[r.kind] for r in readings if r.kind in _WORKED_OUT_ON_THE_WAY]
    names = tuple(dict.fromkeys(options.properties or [*DEFAULT_OUTPUTS, *extras]))
    quantities = [
        *map(output_quantity, names),
        *map(uncertainty_quantity, names if options.sigmas else ()),
    ]
    return Recipe(
        {reading.kind.role: reading for reading in readings},
        Route(salinity.kind is Kind.ABSOLUTE_SALINITY, temperature.kind, uses_atlas),
        names,
        options.sigmas,
        {unused_name(q.name, {variable.name for variable in variables}): q for q in quantities},
    )


def _required(
    selector: Selector, role: Role, within: Variable | None = None
) -> tuple[Variable, Reading]:
    if found := selector.choose(role, within=within):
        return found
    wanted = {Role.SALINITY: "salinity or conductivity", Role.PRESSURE: "pressure or depth"}.get(
        role, role
    )
    where = f" on the dimensions of {within.name!r}" if within and selector.choose(role) else ""
    raise ConversionError(
        f"no {wanted}{where} was found among {selector.listing()}; "
        f"if it is there, name it with --column {role}=NAME"
    )


def unused_name(name: str, existing: Collection[str]) -> str:
    """A name for a new variable that leaves every existing one as it is."""
    return unused_name(f"{name}_teos10", existing) if name in existing else name
