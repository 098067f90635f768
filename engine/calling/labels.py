"""The `units` and `standard_name` of an argument: kelvin is converted, and a conflict refused.

Arithmetic leaves labels stale, so that a label of another unit proves nothing but a doubt.
"""

import re
from collections.abc import Mapping

import numpy as np

from ..calculus.values import Real

_CELSIUS_ZERO, _LEAST_KELVIN = 273.15, 150.0

# The units that we know, by their dimension, each with its spellings
_DIMENSIONS: tuple[Mapping[str, str], ...] = (
    {"degC": "c cel celsius centigrade", "K": "k kelvin", "degF": "f fahrenheit"},
    {
        "dbar": "dbar decibar db",
        "Pa": "pa pascal n/m2 nm-2",
        "others": "hpa hectopascal mbar mb millibar kpa kilopascal mpa megapascal bar atm "
        "atmosphere psi",
    },
    {
        "m": "m metre meter",
        "others": "km kilometre kilometer cm centimetre centimeter mm millimetre millimeter "
        "ft foot feet fathom",
    },
    {"g/kg": "g/kg gkg-1 gram/kilogram", "kg/kg": "kg/kg kgkg-1 g/g gg-1 gram/gram"},
    {"mS/cm": "ms/cm mscm-1", "others": "s/m sm-1 mho/m us/cm uscm-1 µs/cm μs/cm ms/m msm-1"},
    {"degree": "", "others": "rad radian"},
    {"kg/m^3": "kg/m3 kgm-3", "others": "g/cm3 gcm-3 g/ml kg/l kgl-1"},
    {"J/kg": "j/kg jkg-1", "others": "kj/kg kjkg-1 j/g jg-1"},
    {"J/kg/K": "j/kg/k jkg-1k-1", "others": "kj/kg/k kjkg-1k-1 j/g/k jg-1k-1"},
    {"m/s": "m/s ms-1", "others": "cm/s cms-1"},
    {"mol/kg": "mol/kg molkg-1", "others": "umol/kg umolkg-1 µmol/kg μmol/kg mmol/kg mmolkg-1"},
)

_PRACTICAL, _ABSOLUTE = "sea_water_practical_salinity", "sea_water_absolute_salinity"
_POTENTIAL = "sea_water_potential_temperature"
_CONSERVATIVE = "sea_water_conservative_temperature"
# What an argument is and what its label says, and the function that turns the second into the first
_CONVERSIONS = {
    ("SA", _PRACTICAL): "salinity.SA_from_SP",
    ("SR", _PRACTICAL): "salinity.SR_from_SP",
    ("Sstar", _PRACTICAL): "salinity.Sstar_from_SP",
    ("SP", _ABSOLUTE): "salinity.SP_from_SA",
    ("SP", "sea_water_reference_salinity"): "salinity.SP_from_SR",
    ("SP", "sea_water_preformed_salinity"): "salinity.SP_from_Sstar",
    ("t", _CONSERVATIVE): "gsw.t_from_CT",
    ("pt", _CONSERVATIVE): "gsw.pt_from_CT",
    ("CT", _POTENTIAL): "gsw.CT_from_pt",
}


def check_kind(array: Real, name: str, kind: str) -> None:
    """Raise if `array` is labelled as another salinity or temperature than `kind`."""
    label = str(array.attrs.get("standard_name")).strip()
    if conversion := _CONVERSIONS.get((kind, label)):
        raise ValueError(
            f"{name} is labelled {label}, but must be {kind}. Convert it with gibbs.{conversion}, "
            f"or, if it is {kind} already, correct its standard_name"
        )


def in_unit(array: Real, name: str, unit: str, takes_kelvin: bool) -> Real:
    """`array` in `unit`, or an error if it is labelled with another of that dimension."""
    label = str(array.attrs.get("units"))
    word = re.sub(r"degrees?|deg|°|[\s_.*^{}]", "", label.lower().replace(" per ", "/"))
    units = next((x for x in _DIMENSIONS if unit in x), {})
    found = [x for x in units if {word, word.removesuffix("s")} & {*units[x].split()}]
    if not found or unit in found:
        return array
    if found == ["K"] and takes_kelvin:  # No water is at 150 °C or 150 K, so a stale label is safe.
        array = array.astype(np.float64)
        return array.where(array <= _LEAST_KELVIN, array - _CELSIUS_ZERO)
    raise ValueError(
        f"{name} is labelled {label!r}, but must be in {unit}. Pass a pint quantity, or convert it "
        f"and relabel it with .assign_attrs(units={unit!r}): arithmetic keeps the old label"
    )
