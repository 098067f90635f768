"""What a variable is, to judge by its CF attributes, its units and its name."""

import functools
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from ..model import Variable
from .claims import Claim, agreed
from .kinds import SALINITIES, Kind, Role, kinds_of
from .units import parse_unit


class Meaning(NamedTuple):
    """Of two variables of one kind, convention takes that of lower `rank`."""

    kind: Kind
    rank: float
    units: str
    is_surface: bool = False


_KIND_OF_VALUE = r"(potential|pot\b\.?|conservative|practical(?!\W*salinity)|in.?situ)"
_LONGEST_NAME = 300
_BY_STANDARD_NAME, _BY_NAME, _BY_ATTRIBUTES = 0, 10, 20
_UNKNOWN_NAME = 5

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

# Patterns for names in lower case with nothing between the words. Within a kind, earlier ones
# are preferred: the primary sensor to the secondary, ITS-90 to IPTS-68, the CTD to the bottle.
_WATER = "(?:sea|seawater|water|ctd|sciwater|ctdseawater|calc|calculated|tsg|ocean)?"
_SENSOR = "(?:ctd|water|primary)?(?:[013-9]|0[01])?(?:ctd)?(?:mean|avg)?"
_SECOND = "(?:ctd)?(?:0?2|secondary)(?:ctd)?"
_SALINITY = rf"{_WATER}(?:prac|practical)?(?:sal|salt|sali|salin|salinity|psal)(?:practical)?"
_TEMPERATURE = rf"{_WATER}(?:insitu)?(?:temp|temperature|tmp)(?:insitu)?"
_CONDUCTIVITY = rf"{_WATER}(?:electric|electrical)?(?:cond|conductivity|cndc)"
_PRESSURE = "(?:prs|pres|press|pressure)"
_FIRST = "(?:start|begin|beg|initial|station|cast|ctd|gps|decimal)"
_NAMES = {
    Kind.PRACTICAL_SALINITY: (
        rf"sp|s|psaladjusted|sal00|so|soce|vosaline|san|psal(?:st|pr|cc)01|{_SALINITY}{_SENSOR}",
        rf"sal11|salnty|bottlesalinity|smn|{_SALINITY}{_SECOND}",
        "sss|sos|ssps|seasurfacesalinity",
    ),
    Kind.ABSOLUTE_SALINITY: (
        rf"sa|asal|ctdsa|gswsaa0|soabs|{_WATER}abs(?:olute)?sal(?:t|inity)?|salinityabsolute",
        "gswsaa1",
    ),
    Kind.CONDUCTIVITY: (
        rf"c|cndcadjusted|{_CONDUCTIVITY}{_SENSOR}|c(?:ond)?0[mu]?sc?m",
        rf"c(?:ond)?1[mu]?sc?m|{_CONDUCTIVITY}{_SECOND}",
    ),
    Kind.REFERENCE_SALINITY: ("sr|referencesalinity",),
    Kind.PREFORMED_SALINITY: ("sstar|preformedsalinity",),
    Kind.IN_SITU_TEMPERATURE: (
        rf"t|tempadjusted|te90|tan|wtemp|temp(?:st|pr|cc|s9)01|t(?:0|4|v2|nc)?90[cf]?|{_TEMPERATURE}{_SENSOR}",
        "t(?:0|4|v2|nc)?68[cf]?",
        rf"t(?:1|38|3838|nc2)90[cf]?|reftmp|tmn|{_TEMPERATURE}{_SECOND}",
        "t(?:1|38|3838|nc2)68[cf]?",
        "sst|tos|ssjt|seasurfacetemperature",
    ),
    Kind.CONSERVATIVE_TEMPERATURE: (
        rf"ct|ctdct|bigthetao|thetaocon|gswcta0|{_WATER}(?:con|cons|conservative)temp(?:erature)?",
        "temp(?:erature)?conservative|conservativetemperatureθ",
        "gswcta1",
    ),
    Kind.POTENTIAL_TEMPERATURE: (
        rf"pt0?|thetao?|θ|ptemp|ptmp|toce|votemper|potemp090[cf]?|{_WATER}(?:po|pot|potential)temp(?:erature)?",
        "tpot|temp(?:erature)?pot(?:ential)?|potentialtemperatureθ|potemp068[cf]?",
        "potemp1(?:90|68)[cf]",
    ),
    Kind.SEA_PRESSURE: (
        rf"sea{_PRESSURE}|presrel",
        rf"p|presadjusted|prespr01|pr[ds]?m?|{_WATER}{_PRESSURE}{_SENSOR}",
        rf"pr[ds]?e|pr50m|(?:abs|absolute|total){_PRESSURE}|{_WATER}{_PRESSURE}{_SECOND}",
    ),
    Kind.DEPTH: (
        "(?:sample|sampling|sensor|instrument|measurement|intake|bottle|obs|observation)depth|depthwater"
        "|depthofsample|depthsample",
        "depth|deph|dep|deptht|ctddepth|depthctd|depsm?|adepzz01",
        "depsf|depfm?|depff|z|nominaldepth",
    ),
    Kind.HEIGHT: ("zcor|zcoordinates|zmid|zrho",),
    Kind.LONGITUDE: (
        "(?:precise)?(?:lon|long|lng|longitude)|navlon|lonrho|tlong|geolon|xc|loncell",
        f"{_FIRST}lon(?:g|gitude)?|lon(?:g|gitude)?{_FIRST}",
    ),
    Kind.LATITUDE: (
        "(?:precise)?(?:lat|latitude)|navlat|latrho|tlat|geolat|yc|latcell",
        f"{_FIRST}lat(?:itude)?|lat(?:itude)?{_FIRST}",
    ),
}
# These count only in the units of their kind: models give the same names to distances.
_NEED_UNITS = re.compile("xc|yc|sr")
_SURFACE = re.compile(
    r"^(?:sst|sss|tos|sos|ssps|ssjt)\||(?<!sub.)\b(?:sea ?)?surface ?(?:(?!ref)\w+ ){0,2}(temp|sal)"
    r"|(?:temperature|salinity) (?:at|of) (?:the )?(?:sea |ocean )?surface(?! pres)"
)

# The words for a kind, before or after "temperature" or "salinity"
KIND_WORDS = {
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


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def split_units(name: str) -> tuple[str, str]:
    """The name and the units in a heading such as "Temperature (degC)"."""
    if len(name) > _LONGEST_NAME:
        return name[:_LONGEST_NAME], ""
    name = re.sub(r"(?::(?:METAVAR|PRIMARYVAR|DOUBLE|FLOAT|INTEGER|SHORT))+$", "", name)  # ODV's
    name = re.sub(r" \([A-Z\d]{8}(?:_[A-Z]{4})?\)(?= \[)", "", name)  # ICES's code of a parameter
    pattern = r"(.+?)\s*[(\[{](.*)[)\]}]\s*" if name.rstrip()[-1:] in ")]}" else r"(.+?)\s*;\s*(.+)"
    found = re.fullmatch(pattern, unicodedata.normalize("NFKC", name.replace("º", "°")))
    if not found:
        return name, ""
    if word := re.match(rf"{_KIND_OF_VALUE}[\s,;]*", found[2], re.I):
        return f"{found[1]} {word[1]}", found[2][word.end() :]
    return found[1], found[2]


def stated_units(variable: Variable) -> str:
    return variable.text("units") or variable.text("unit") or split_units(variable.name)[1]


def bare_name(variable: Variable) -> str:
    return split_units(variable.name)[0]


def spaced(text: str) -> str:
    return text.lower().replace("_", " ")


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
    if not named and any(
        map(_STATISTIC.search, (re.sub("m(in|ax)$", "sd", spaced(name)), long_name))
    ):
        return None
    if standard_name in _STANDARD_NAMES:
        rank = _BY_STANDARD_NAME + (named.rank - _BY_NAME if named else _UNKNOWN_NAME)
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
        found = Meaning(described.kind, named.rank if named else _BY_ATTRIBUTES, units)
    elif named:
        found = named._replace(units=units or named.units)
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


@functools.lru_cache(maxsize=1024)
def by_name(name: str) -> Meaning | None:
    """By the whole name, or by its first words if the rest is a unit, as in "cond_mS_cm"."""
    name = re.sub(r"^G2(?=[a-z])", "", name)  # GLODAP's
    name = {"Θ": "CT", "S*": "Sstar"}.get(name.strip(), name)  # TEOS-10's, which `plain` would lose
    gaps = [gap.start() for gap in re.finditer(r"[\s_,/.]+", name[:80])]
    for cut in (len(name), *reversed(gaps)):
        stem, rest = plain(name[:cut]), name[cut:].strip(" _,/.")
        for kind, patterns in _NAMES.items():
            rank = next((i for i, x in enumerate(patterns) if re.fullmatch(x, stem)), None)
            units = (parse_unit(rest, x, True) for x in kinds_of(kind.role))
            if rank is not None and (not rest or any(units)):
                return Meaning(kind, _BY_NAME + rank, rest or _units_in_sea_bird_name(stem, kind))
    return None


def _units_in_sea_bird_name(stem: str, kind: Kind) -> str:
    if kind.role is Role.TEMPERATURE and (found := re.search(r"(68|90)([cf]?)$", stem)):
        return f"ITS-{found[1]} {found[2]}"
    if kind is Kind.CONDUCTIVITY and (found := re.search(r"[01]([mu]?s)(c?m)$", stem)):
        return f"{found[1]}/{found[2]}"
    return {"pre": "psi", "prde": "psi", "prse": "psi", "depsf": "ft", "depff": "ft"}.get(stem, "")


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
    words = ((kind, word) for kind, word in KIND_WORDS.items() if kind.role is role)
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
