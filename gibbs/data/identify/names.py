"""The names that files give to the inputs."""

import functools
import re
import unicodedata
from typing import NamedTuple

from ..model import Variable
from .kinds import Kind, Role, kinds_of
from .units import parse_unit


class Meaning(NamedTuple):
    """Of two variables of one kind, convention takes that of lower `rank`."""

    kind: Kind
    rank: float
    units: str
    is_surface: bool = False


_KIND_OF_VALUE = r"(potential|pot\b\.?|conservative|practical(?!\W*salinity)|in.?situ)"
_LONGEST_NAME = 300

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
                return Meaning(kind, rank, rest or _units_in_sea_bird_name(stem, kind))
    return None


def _units_in_sea_bird_name(stem: str, kind: Kind) -> str:
    if kind.role is Role.TEMPERATURE and (found := re.search(r"(68|90)([cf]?)$", stem)):
        return f"ITS-{found[1]} {found[2]}"
    if kind is Kind.CONDUCTIVITY and (found := re.search(r"[01]([mu]?s)(c?m)$", stem)):
        return f"{found[1]}/{found[2]}"
    return {"pre": "psi", "prde": "psi", "prse": "psi", "depsf": "ft", "depff": "ft"}.get(stem, "")
