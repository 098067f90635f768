"""Units as files spell them, and how each becomes the library's own."""

import re
import unicodedata
from typing import NamedTuple

from ..properties.constants import CELSIUS_ZERO, NORMAL_PRESSURE, PA_PER_DBAR
from ..salinity.practical import STANDARD_CONDUCTIVITY
from .kinds import Kind, Role


class Unit(NamedTuple):
    """value * scale + offset is in the library's unit, though perhaps still on IPTS-68."""

    name: str
    scale: float = 1.0
    offset: float = 0.0
    is_ipts68: bool = False

    def absolute(self) -> "Unit":
        """The same unit of pressure, counted from a vacuum."""
        return Unit(f"{self.name}, absolute", self.scale, -NORMAL_PRESSURE / PA_PER_DBAR)


def _table(*rows: tuple[str, Unit]) -> dict[str, Unit]:
    return {spelling: unit for spellings, unit in rows for spelling in spellings.split()}


_PSI = 0.6894757293168361  # dbar
_LENGTH = _table(
    ("m meter meters metre metres", Unit("m")),
    ("cm centimeter centimeters centimetre centimetres", Unit("cm", 0.01)),
    ("km kilometer kilometers kilometre kilometres", Unit("km", 1000)),
    ("ft foot feet", Unit("ft", 0.3048)),
)
_TEMPERATURE = _table(
    ("c degc celsius degcelsius centigrade degcentigrade oc", Unit("degC")),
    ("k degk kelvin kelvins degkelvin", Unit("K", 1, -CELSIUS_ZERO)),
    ("f degf fahrenheit degfahrenheit", Unit("degF", 5 / 9, -160 / 9)),
)
_SPELLINGS = {
    Kind.PRACTICAL_SALINITY: _table(
        ("1 psu pss pss78 psupss78 pss78psu 1e3 0001 001 ppt o/oo ‰ none unitless dimensionless "
         "practicalsalinityunit practicalsalinityunits", Unit("PSS-78")),
    ),
    Kind.ABSOLUTE_SALINITY: _table(
        ("g/kg gkg1 gkg gram/kilogram grams/kilogram 1e3 0001 ppt", Unit("g/kg")),
        ("kg/kg kgkg1", Unit("kg/kg", 1000)),
    ),
    Kind.CONDUCTIVITY: _table(
        ("ms/cm mscm1 mscm mmho/cm mmhos/cm ds/m dsm1 millisiemens/cm", Unit("mS/cm")),
        ("s/m sm1 sm mho/m mhos/m siemens/m siemens/meter siemens/metre", Unit("S/m", 10)),
        ("us/cm uscm1 uscm umho/cm umhos/cm microsiemens/cm", Unit("uS/cm", 1e-3)),
        ("ms/m msm1", Unit("mS/m", 1e-2)),
        ("ratio 1", Unit("ratio", STANDARD_CONDUCTIVITY)),
    ),
    Kind.SEA_PRESSURE: _table(
        ("dbar dbars db decibar decibars", Unit("dbar")),
        ("bar bars", Unit("bar", 10)),
        ("pa pascal pascals", Unit("Pa", 1e-4)),
        ("hpa mbar millibar", Unit("hPa", 1e-2)),
        ("kpa", Unit("kPa", 0.1)),
        ("mpa", Unit("MPa", 100)),
        ("psi psig", Unit("psi", _PSI)),
        ("psia", Unit("psi", _PSI).absolute()),
    ),
    Kind.DEPTH: _LENGTH,
    Kind.HEIGHT: _LENGTH,
    Kind.LONGITUDE: _table(
        ("deg dd decimaldeg dege degeast e east", Unit("degrees east")),
        ("degw degwest w west", Unit("degrees west", -1)),
    ),
    Kind.LATITUDE: _table(
        ("deg dd decimaldeg degn degnorth n north", Unit("degrees north")),
        ("degs degsouth south", Unit("degrees south", -1)),
    ),
}  # fmt: skip

_IPTS68 = re.compile(r"(?:i?p?ts|t)[\s_-]*(?:19)?68", re.IGNORECASE)
_SCALE = re.compile(r"(?:i?p?ts|t)(?:19)?(?:68|90)")


def names_ipts68(text: str) -> bool:
    return bool(_IPTS68.search(text))


def _squeezed(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    text = re.sub(r"degrees?|°", "deg", text.replace("μ", "u"))
    return re.sub(r"[\s_.,;^*()\[\]−-]", "", re.sub(r"[\s_]per[\s_]", "/", text))


def parse_unit(text: str, kind: Kind) -> Unit | None:
    """The unit that `text` names, or None if it is no unit of this kind."""
    spelling = _squeezed(text)
    if kind.role is Role.TEMPERATURE:
        bare = _SCALE.sub("", spelling)
        unit = _TEMPERATURE.get(bare or "c") if spelling else None
        return unit and unit._replace(is_ipts68=names_ipts68(spelling))
    if kind is Kind.SEA_PRESSURE and spelling.endswith("absolute"):
        unit = _SPELLINGS[kind].get(spelling.removesuffix("absolute"))
        return unit and unit.absolute()
    return _SPELLINGS[kind].get(spelling)


def is_any_unit(text: str) -> bool:
    return any(parse_unit(text, kind) for kind in Kind)


def unit_choices(kind: Kind) -> str:
    if kind.role is Role.TEMPERATURE:
        return "degC, K, degF or IPTS-68"
    return ", ".join(
        dict.fromkeys(unit.name for unit in _SPELLINGS[kind].values() if not unit.offset)
    )
