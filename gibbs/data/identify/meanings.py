"""What a variable is, to judge by its CF attributes, its units and its name."""

import re
from collections.abc import Iterator

from ..model import Variable
from .claims import Claim, agreed
from .kinds import SALINITIES, Kind, Role, kinds_of
from .names import Meaning, bare_name, by_name, plain, spaced, split_units, stated_units
from .units import parse_unit

_UNKNOWN_NAME, _BY_NAME, _BY_ATTRIBUTES = 5, 10, 20  # ranks, after those by standard_name
_STANDARD_NAMES = {
    "sea_water_practical_salinity": Kind.PRACTICAL_SALINITY,
    "sea_water_salinity": Kind.PRACTICAL_SALINITY,
    "sea_surface_salinity": Kind.PRACTICAL_SALINITY,
    "sea_surface_temperature": Kind.IN_SITU_TEMPERATURE,
    "sea_water_absolute_salinity": Kind.ABSOLUTE_SALINITY,
    "sea_water_reference_salinity": Kind.REFERENCE_SALINITY,
    "sea_water_preformed_salinity": Kind.PREFORMED_SALINITY,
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

# These count only in the units of their kind: models give the same names to distances.
_NEED_UNITS = re.compile("xc|yc|sr")
_SURFACE = re.compile(
    r"^(?:sst|sss|tos|sos|ssps|ssjt)\||(?<!sub.)\b(?:sea ?)?surface ?(?:(?!ref)\w+ ){0,2}(temp|sal)"
    r"|(?:temperature|salinity) (?:at|of) (?:the )?(?:sea |ocean )?surface(?! pres)"
)

# The words for a kind, before or after "temperature" or "salinity"
_KIND_WORDS = {
    Kind.POTENTIAL_TEMPERATURE: "pot(?:en|enti[ae]l|entielle)?",
    Kind.CONSERVATIVE_TEMPERATURE: "cons?(?:erv|ervative)?",
    Kind.IN_SITU_TEMPERATURE: "in.?situ",
    Kind.ABSOLUTE_SALINITY: "abs(?:olute)?",
    Kind.REFERENCE_SALINITY: "reference(?:.composition)?",
    Kind.PREFORMED_SALINITY: "preformed",
    Kind.PRACTICAL_SALINITY: "practical",
}
# Names that files also give to the kinds that follow, and then describe better
_LOOSE = {
    Kind.IN_SITU_TEMPERATURE: (Kind.POTENTIAL_TEMPERATURE, Kind.CONSERVATIVE_TEMPERATURE),
    Kind.POTENTIAL_TEMPERATURE: (Kind.CONSERVATIVE_TEMPERATURE,),
    Kind.PRACTICAL_SALINITY: SALINITIES[1:],
    Kind.DEPTH: (Kind.HEIGHT,),
}
# Names of the usual kind that say more than "temperature" or "salinity"
_MEASURED = re.compile("psal|^sp$|ctdte?mp|tempctd|reftmp|^t.*(?:68|90)[cf]?$")
_STATISTIC = re.compile(r"\b(?:s\.?d|std|st(?:andard|d)? ?dev\w*|variance|uncertainty|error)\W*$")
_NO_DEPTH = re.compile(r"floor|bottom|bathym|sounder|^(?!.*depth).*(?:densit|index|thickness)")
OTHER_THINGS = re.compile(
    r"\b(?:air|atmospheric|bottom|floor|seafloor|sea ?bed|bathymetr\w+|anomaly|specific|error"
    r"|deviation|tendency|flux|(?:total|station) (?:water )?depth|water column|mixed layer)\b"
)


def meaning_of(variable: Variable) -> Meaning | None:
    name, units = bare_name(variable), stated_units(variable)
    named, standard_name = by_name(name), variable.text("standard_name")
    if named and _NEED_UNITS.fullmatch(plain(name)) and not parse_unit(units, named.kind, True):
        named = None
    long_name = spaced(variable.text("long_name"))
    if not standard_name and name in _STANDARD_NAMES and not named:
        standard_name = name
    if re.search(r"deviation|variance|error", variable.text("cell_methods")):
        return None
    is_statistic = _STATISTIC.search(long_name) or _STATISTIC.search(spaced(name))
    if not named and (is_statistic or re.search("(?i)_m(in|ax)$", name)):
        return None
    if standard_name in _STANDARD_NAMES:
        rank = named.rank if named else _UNKNOWN_NAME
        units = units or (named.units if named else "")
        found = Meaning(_STANDARD_NAMES[standard_name], rank, units)
    elif OTHER_THINGS.search(long_name):
        return None
    elif "_" in standard_name:  # One that CF lacks counts as a name; any other is something else.
        said = spaced(standard_name)
        is_other = OTHER_THINGS.search(said) or _NO_DEPTH.search(said)
        is_depth = named and named.kind is Kind.DEPTH and re.search(r"depth|vertical|\bz\b", said)
        if not (described := named if is_depth and not is_other else by_name(standard_name)):
            return None
        found = Meaning(described.kind, _BY_NAME + named.rank if named else _BY_ATTRIBUTES, units)
    elif named:
        found = Meaning(named.kind, _BY_NAME + named.rank, units or named.units)
    elif described := _by_attributes(variable, units):
        found = described
    else:
        return None
    if found.kind is Kind.DEPTH and _NO_DEPTH.search(long_name):
        return None
    if found.kind.is_position and plain(found.units) in ("min", "minutes", "sec", "seconds"):
        return None
    kind = next(iter(agreed([*stated_kinds(variable, found.kind)])), found.kind)
    is_surface = bool(_SURFACE.search(spaced(f"{name}|{standard_name}|{long_name}")))
    return found._replace(kind=kind, is_surface=is_surface)


def _by_attributes(variable: Variable, units: str) -> Meaning | None:
    if found := by_name(split_units(variable.text("long_name"))[0]):
        return Meaning(found.kind, _BY_ATTRIBUTES, units)
    if variable.text("positive") and parse_unit(units, Kind.DEPTH):
        return Meaning(Kind.DEPTH, _BY_ATTRIBUTES, units)
    if side := re.fullmatch("degrees?(?:(e|east)|n|north)", plain(units)):
        return Meaning(Kind.LONGITUDE if side[1] else Kind.LATITUDE, _BY_ATTRIBUTES, units)
    return None


def kinds_in(text: str, role: Role) -> list[Kind]:
    """Those that a text speaks of, in its order, and does not deny."""
    text = re.sub(r"\bno[tn]\W+(?:an? |the )?\w+", "", spaced(text))
    noun = r"[\s.-]*(?:(?:sea|water|ocean)\s*)*" + role[:3]
    words = ((kind, word) for kind, word in _KIND_WORDS.items() if kind.role is role)
    after = r"(?:[,(]|ture|ity)\s*{0}\b(?!\W*(?:dens|ener|vort|enth|pres)|\s*[:=])|^{0}\W*$"
    found = {k: re.search(rf"\b{word}{noun}|{after.format(word)}", text) for k, word in words}
    starts = {kind: x.start() for kind, x in found.items() if x}
    return sorted(starts, key=starts.__getitem__)


def stated_kinds(variable: Variable, guess: Kind) -> Iterator[Claim[Kind]]:
    """What its own name and attributes say, if it is of the role of `guess`."""
    name, standard_name = bare_name(variable), variable.text("standard_name")
    standard = _STANDARD_NAMES.get(standard_name)
    if standard and standard.role is guess.role and standard_name != "sea_water_salinity":
        loose = () if kinds_in(standard_name, guess.role) else _LOOSE.get(standard, ())
        yield Claim((standard, *loose), f"its standard_name is {standard_name}")
    if guess.role is Role.PRESSURE and guess is not Kind.SEA_PRESSURE:
        if variable.text("positive").lower() == "up":
            yield Claim((Kind.HEIGHT,), "it is positive up")
        elif guess is Kind.DEPTH and re.search("dep|down", f"{name} {variable.attrs}".lower()):
            yield Claim((Kind.DEPTH, Kind.HEIGHT), "it is described as a depth")
    if guess.role is not Role.TEMPERATURE and guess not in SALINITIES:
        return
    labels = [variable.text("long_name") or variable.text("description"), variable.text("units")]
    start = re.match(r"\S+ (?:sea ?|water )*(?:temp|sal)\w*", spaced(variable.text("comment")))
    for text in (name, *labels, "" if standard else standard_name, start[0] if start else ""):
        named = by_name(split_units(text)[0])
        if kinds := kinds_in(text, guess.role):
            yield Claim((kinds[0],), f"it is called {text!r}")
        elif named and named.kind.role is guess.role and named.kind is not Kind.CONDUCTIVITY:
            if named.kind is not kinds_of(guess.role)[0] or _MEASURED.search(plain(text)):
                yield Claim((named.kind, *_LOOSE.get(named.kind, ())), f"it is called {text!r}")
