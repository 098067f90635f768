"""What a variable is, to judge by its CF attributes, its units and its name."""

import re
import unicodedata
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .kinds import Kind, Role
from .units import parse_unit


@dataclass(frozen=True)
class Variable:
    """A column or variable. `key` finds its values, and differs from `name` if names repeat."""

    key: Hashable
    name: str
    attrs: Mapping[Any, Any] = field(default_factory=dict)
    dims: tuple[Hashable, ...] = ()
    holds_numbers: bool = True

    def text(self, attribute: str) -> str:
        return str(self.attrs.get(attribute, "")).strip()


class Meaning(NamedTuple):
    """Of two variables of one kind, convention takes that of lower `rank`."""

    kind: Kind
    rank: float
    units: str


_LONGEST_NAME = 300
_BY_STANDARD_NAME, _BY_NAME, _BY_ATTRIBUTES = 0, 10, 20

_STANDARD_NAMES = {
    "sea_water_practical_salinity": Kind.PRACTICAL_SALINITY,
    "sea_water_salinity": Kind.PRACTICAL_SALINITY,
    "sea_water_absolute_salinity": Kind.ABSOLUTE_SALINITY,
    "sea_water_electrical_conductivity": Kind.CONDUCTIVITY,
    "sea_water_temperature": Kind.IN_SITU_TEMPERATURE,
    "sea_water_potential_temperature": Kind.POTENTIAL_TEMPERATURE,
    "sea_water_conservative_temperature": Kind.CONSERVATIVE_TEMPERATURE,
    "sea_water_pressure": Kind.SEA_PRESSURE,
    "sea_water_pressure_due_to_sea_water": Kind.SEA_PRESSURE,
    "depth": Kind.DEPTH,
    "depth_below_geoid": Kind.DEPTH,
    "height_above_mean_sea_level": Kind.HEIGHT,
    "longitude": Kind.LONGITUDE,
    "latitude": Kind.LATITUDE,
}

# Patterns for names in lower case with nothing between the words. Within a kind, earlier ones
# are preferred: the primary sensor to the secondary, ITS-90 to IPTS-68, the CTD to the bottle.
_WATER = "(?:sea|seawater|water|ctd)?"
_NAMES = {
    Kind.PRACTICAL_SALINITY: (
        rf"sp|s|psal(?:adjusted)?|sal00|so|vosaline|sss|{_WATER}(?:practical)?(?:sal|salt|salin|salinity)"
        r"(?:practical)?\d?",
        "sal11|salnty|bottlesalinity",
    ),
    Kind.ABSOLUTE_SALINITY: (
        rf"sa|asal|ctdsa|gswsaa0|{_WATER}abs(?:olute)?sal(?:inity)?",
        "gswsaa1",
    ),
    Kind.CONDUCTIVITY: (
        rf"c|cndc(?:adjusted)?|{_WATER}(?:electrical)?(?:cond|conductivity)\d?|c(?:ond)?0[mu]?sc?m",
        "c(?:ond)?1[mu]?sc?m",
    ),
    Kind.IN_SITU_TEMPERATURE: (
        rf"t|ctdtmp|tempadjusted|t(?:0|4|v2|nc)?90[cf]?|{_WATER}(?:insitu)?(?:temp|temperature)(?:insitu)?\d?",
        "t(?:0|4|v2|nc)?68[cf]?",
        "t(?:1|38|3838|nc2)90[cf]|reftmp",
        "t(?:1|38|3838|nc2)68[cf]",
    ),
    Kind.CONSERVATIVE_TEMPERATURE: (
        rf"ct|ctdct|bigthetao|gswcta0|{_WATER}(?:con|cons|conservative)temp(?:erature)?",
        "temp(?:erature)?conservative",
        "gswcta1",
    ),
    Kind.POTENTIAL_TEMPERATURE: (
        rf"pt0?|thetao?|θ|ptemp|ptmp|votemper|potemp090[cf]|{_WATER}(?:po|pot|potential)temp(?:erature)?",
        "tpot|temp(?:erature)?pot(?:ential)?|potemp068[cf]",
        "potemp1(?:90|68)[cf]",
    ),
    Kind.SEA_PRESSURE: (
        rf"p|ctdprs|presadjusted|pr[ds]?m?|{_WATER}(?:prs|pres|press|pressure)\d?",
        "pr[ds]?e|pr50m",
    ),
    Kind.DEPTH: ("depth|deph|deptht|ctddepth|depsm", "depsf|depfm|depff"),
    Kind.LONGITUDE: ("lon|long|lng|longitude|navlon|lonrho|tlong|geolon",),
    Kind.LATITUDE: ("lat|latitude|navlat|latrho|tlat|geolat",),
}

# A description can say that a variable with a vague name is of a particular kind.
_QUALIFIERS = {
    Kind.IN_SITU_TEMPERATURE: {
        "potential": Kind.POTENTIAL_TEMPERATURE,
        "conservative": Kind.CONSERVATIVE_TEMPERATURE,
    },
    Kind.POTENTIAL_TEMPERATURE: {"conservative": Kind.CONSERVATIVE_TEMPERATURE},
    Kind.PRACTICAL_SALINITY: {"absolute": Kind.ABSOLUTE_SALINITY},
}
_OTHER_THINGS = re.compile(r"\b(?:air|atmospheric|bottom|floor|bathymetry|anomaly|specific)\b")


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def split_units(name: str) -> tuple[str, str]:
    """The name and the units in a heading such as "Temperature (degC)"."""
    if len(name) > _LONGEST_NAME:
        return name[:_LONGEST_NAME], ""
    found = re.fullmatch(r"(.+?)\s*[(\[{](.*)[)\]}]\s*", unicodedata.normalize("NFKC", name))
    if not found:
        return name, ""
    if word := re.match(r"(potential|conservative|practical|in.?situ)[\s,;]*", found[2], re.I):
        return f"{found[1]} {word[1]}", found[2][word.end() :]
    return found[1], found[2]


def stated_units(variable: Variable) -> str:
    return variable.text("units") or variable.text("unit") or split_units(variable.name)[1]


def meaning_of(variable: Variable) -> Meaning | None:
    units, named = stated_units(variable), _by_name(split_units(variable.name)[0])
    standard_name = variable.text("standard_name")
    if not standard_name and split_units(variable.name)[0] in _STANDARD_NAMES and not named:
        standard_name = split_units(variable.name)[0]
    if standard_name in _STANDARD_NAMES:
        rank = _BY_STANDARD_NAME + (named.rank - _BY_NAME if named else 0)
        found = Meaning(
            _STANDARD_NAMES[standard_name], rank, units or (named.units if named else "")
        )
    elif "_" in standard_name or _OTHER_THINGS.search(variable.text("long_name").lower()):
        return None
    elif named:
        found = named._replace(units=units or named.units)
    elif described := _by_attributes(variable, units):
        found = described
    else:
        return None
    return found._replace(kind=_qualified(found, variable))


def _by_name(name: str) -> Meaning | None:
    """By the whole name, or by its first words if the rest is a unit, as in "cond_mS_cm"."""
    cuts = [
        len(name),
        *(gap.start() for gap in reversed(list(re.finditer(r"[\s_,/.]+", name[:80])))),
    ]
    for cut in cuts:
        stem, rest = plain(name[:cut]), name[cut:].strip(" _,/.")
        for kind, patterns in _NAMES.items():
            rank = next(
                (i for i, pattern in enumerate(patterns) if re.fullmatch(pattern, stem)), None
            )
            if rank is not None and (
                not rest or any(parse_unit(rest, k) for k in Kind if k.role is kind.role)
            ):
                return Meaning(kind, _BY_NAME + rank, rest or _units_in_sea_bird_name(stem, kind))
    return None


def _units_in_sea_bird_name(stem: str, kind: Kind) -> str:
    if kind.role is Role.TEMPERATURE and (found := re.search(r"(68|90)([cf]?)$", stem)):
        return f"ITS-{found[1]} {found[2]}"
    if kind is Kind.CONDUCTIVITY and (found := re.search(r"[01]([mu]?s)(c?m)$", stem)):
        return f"{found[1]}/{found[2]}"
    return {"pre": "psi", "prde": "psi", "prse": "psi", "depsf": "ft", "depff": "ft"}.get(stem, "")


def _by_attributes(variable: Variable, units: str) -> Meaning | None:
    if found := _by_name(split_units(variable.text("long_name"))[0]):
        return Meaning(found.kind, _BY_ATTRIBUTES, units)
    if variable.text("positive") and parse_unit(units, Kind.DEPTH):
        return Meaning(Kind.DEPTH, _BY_ATTRIBUTES, units)
    for kind, pattern in (
        (Kind.LONGITUDE, "degrees?_?e(ast)?"),
        (Kind.LATITUDE, "degrees?_?n(orth)?"),
    ):
        if re.fullmatch(pattern, units.lower()):
            return Meaning(kind, _BY_ATTRIBUTES, units)
    return None


def _qualified(found: Meaning, variable: Variable) -> Kind:
    if found.kind is Kind.DEPTH and variable.text("positive").lower() == "up":
        return Kind.HEIGHT
    description = variable.text("long_name").lower()
    for word, kind in _QUALIFIERS.get(found.kind, {}).items():
        if re.search(rf"{word}\s+(?:sea\s?water\s+)?(?:temp|sal)|,\s*{word}", description):
            return kind
    says_practical = re.search(
        r"practical|^sp\b|^psal",
        f"{variable.name} {description} {variable.text('standard_name')}".lower(),
    )
    in_mass_units = not parse_unit(found.units, found.kind) and parse_unit(
        found.units, Kind.ABSOLUTE_SALINITY
    )
    if found.kind is Kind.PRACTICAL_SALINITY and in_mass_units and not says_practical:
        return Kind.ABSOLUTE_SALINITY
    return found.kind
