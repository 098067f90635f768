"""The sigma and s-coordinates of ocean models (CF section 4.3.3 and appendix D)."""

import re
from collections.abc import Callable
from functools import partial
from inspect import signature

import numpy as np

from ...engine.calling.spellings import Conversion
from ..errors import ConversionError
from ..model import Variable
from .alignment import Frame
from .inputs import Input
from .kinds import Kind
from .names import stated_units
from .samples import sample
from .units import Unit, parse_unit

_PARAMETRIC = re.compile(r"ocean_(s|sigma(_z|/general)?|double_sigma)_coordinate(_g\d)?")
_ADD_A_DEPTH = "add a depth, and name it with --column depth=NAME"
_LENGTHS = ("eta", "depth", "depth_c", "zlev", "zice")
_OPTIONAL = {"eta": 0.0, "zice": 0.0, "nsigma": np.nan}
# What ROMS and CROCO call the terms, as variables or as global attributes
_USUAL_NAMES = {
    "c": ("Cs_r", "Cs_rho"), "eta": ("zeta",), "depth": ("h",), "depth_c": ("hc",),
    "a": ("theta_s",), "b": ("theta_b",), "zice": ("zice",),
}  # fmt: skip
Array = np.ndarray


# Each gives the height above the datum, under CF's names for the terms.
def _sigma(sigma: Array, eta: Array, depth: Array) -> Array:
    return eta + sigma * (depth + eta)


def _s(s: Array, eta: Array, depth: Array, a: Array, b: Array, depth_c: Array) -> Array:
    a = np.maximum(a, 1e-8)  # With no stretching, C is s.
    near_floor = np.tanh(a * (s + 0.5)) / (2 * np.tanh(a / 2)) - 0.5
    c = (1 - b) * np.sinh(a * s) / np.sinh(a) + b * near_floor
    return eta * (1 + s) + depth_c * s + (depth - depth_c) * c


def _s_g1(s: Array, c: Array, eta: Array, depth: Array, depth_c: Array) -> Array:
    at_rest = depth_c * s + (depth - depth_c) * c
    return at_rest + eta * (1 + at_rest / depth)


def _s_g2(s: Array, c: Array, eta: Array, depth: Array, depth_c: Array) -> Array:
    return _sigma((depth_c * s + depth * c) / (depth_c + depth), eta, depth)


def _sigma_z(
    sigma: Array, eta: Array, depth: Array, depth_c: Array, zlev: Array, nsigma: Array, k: Array
) -> Array:
    """Before CF 1.9 both sigma and zlev had values at all levels, and nsigma chose."""
    upper = _sigma(sigma, eta, np.minimum(depth_c, depth))
    lower = np.where(np.isnan(sigma) | (k >= nsigma), -abs(zlev), np.nan)
    return np.where(np.isnan(zlev) | ((k < nsigma) & ~np.isnan(sigma)), upper, lower)


_FORMULAS: dict[str, Callable[..., Array]] = {
    "ocean_sigma_coordinate": _sigma,
    "ocean_sigma_z_coordinate": _sigma_z,
    "ocean_s_coordinate": _s,
    "ocean_s_coordinate_g1": _s_g1,
    "ocean_s_coordinate_g2": _s_g2,
}


def is_parametric(variable: Variable) -> bool:
    by_name = re.fullmatch(r"s_rho|sigma|siglay|sc_r", variable.name.lower())
    is_axis = variable.name in variable.dims or "formula_terms" in variable.attrs
    is_stated = _PARAMETRIC.fullmatch(variable.text("standard_name"))
    return bool(is_stated or (by_name and is_axis and variable.form == "numbers"))


def depth_of_levels(level: Variable, frame: Frame) -> Input:
    """Depth below the free surface, which sets the pressure, with the draft of ROMS's ice shelf."""
    name = _formula_name(level, frame)
    if name not in _FORMULAS:
        raise ConversionError(
            f"the vertical coordinate {level.name!r} is {name or 'dimensionless'}, with no formula "
            f"that gibbs evaluates; {_ADD_A_DEPTH}"
        )
    pairs = re.findall(r"(\w+)\s*:\s*(\S+)", level.text("formula_terms"))
    stated = {term.lower(): x for term, x in pairs}
    terms, scales = {}, {}
    for term in (*signature(_FORMULAS[name]).parameters, "zice"):
        names = [*filter(None, [stated.get(term)]), *_USUAL_NAMES.get(term, ())]
        found = _find(names, level, frame) or (level if term in ("s", "sigma") else None)
        if term == "k":  # counted from the surface
            first, *_, last = np.tile(sample(level), 2)
            k = np.arange(level.shape[0])[:: -1 if first < min(last, 0) else 1]
            found = Variable("k", "k", {}, level.dims, level.shape, k)
        if found and term in ("s", "sigma") and sample(found).max(initial=0) > 0:
            raise ConversionError(f"{found.key!r} is not from -1 to 0; {_ADD_A_DEPTH}")
        if found and (aligned := frame.align(found)):
            unit = parse_unit(stated_units(found), Kind.DEPTH) if term in _LENGTHS else None
            terms[term], scales[term] = aligned, unit.scale if unit else 1.0
        elif term not in _OPTIONAL:
            raise ConversionError(
                f"the formula_terms of {level.name!r} need {[*names, term][0]!r} on the dimensions "
                f"of {frame.field.name!r}; give the grid file that has it as a further input"
            )
    used = ", ".join(x.variable.key for term, x in terms.items() if term != "k")
    description, formula = f"{level.name} (m; {name} of {used})", partial(_depth, name, scales)
    return Input(Kind.DEPTH, Unit(Conversion("m")), description, formula=formula, terms=terms)


def _formula_name(level: Variable, frame: Frame) -> str:
    name = level.text("standard_name").replace("sigma/general", "sigma")
    transform = _find(["Vtransform"], level, frame)
    if transform and not transform.shape and name in ("", *list(_FORMULAS)[-2:]):
        return f"ocean_s_coordinate_g{int(transform.read())}"
    if not name and frame.data.attrs.get("VertCoordType") == "NEW":
        return "ocean_s_coordinate_g2"
    return name


def _find(names: list[str], level: Variable, frame: Frame) -> Variable | None:
    for name in names:
        alike = (v for v in frame.data.variables if v.name.lower() == name.lower())
        variable = frame.data.get(name, level.group) or next(alike, None)
        if variable and variable.form == "numbers":
            return variable
        values = np.squeeze(frame.data.attrs.get(name, ""))
        if values.dtype.kind in "fiu" and values.shape in ((), level.shape):
            return Variable(name, name, {}, level.dims[: values.ndim], values.shape, values)
    return None


def _depth(name: str, scales: dict[str, float], **stored: Array) -> Array:
    terms = _OPTIONAL | {term: x * scales[term] for term, x in stored.items()}
    draft = np.nan_to_num(abs(terms["zice"]))
    terms["depth"] = terms["depth"] - draft
    with np.errstate(all="ignore"):
        z = _FORMULAS[name](*(terms[term] for term in signature(_FORMULAS[name]).parameters))
    return draft + terms["eta"] - z
