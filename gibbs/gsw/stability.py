"""The stability of a water column between its levels (IOC et al. 2010, sections 3.10-3.20).

Pressure increases along `axis`, or along `dim` of DataArrays. Results between levels are one
shorter, and the last of them is the pressure midway, in dbar.
"""

import functools
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, ParamSpec

import jax.numpy as jnp
import numpy as np

from ..domains import GSW
from ..engine.calculus import Real, Result, nan_unless
from ..engine.calling import (
    Profile,
    call_of,
    check_increasing,
    neighbours,
    on_layers,
    per_column,
    refuse_where,
    same_levels,
)
from ..engine.calling.arguments import array_module, as_numpy, is_traced
from ..properties import Seawater
from ..properties.columns import stability
from ..properties.constants import MEAN_GRAVITY
from ..standards import seawater, teos10
from . import results
from .density import specvol_alpha_beta
from .families import along, pointwise
from .height import grav

__all__ = [
    "IPV_vs_fNsquared_ratio", "Nsquared", "Nsquared_lowerlimit", "Nsquared_min", "Turner_Rsubrho",
    "grav", "isopycnal_vs_ntp_CT_ratio", "mlp", "specvol_alpha_beta", "stabilise_SA_const_t",
]  # fmt: skip

_layer = stability.Stability(teos10)
_stabiliser = stability.Stabiliser(_layer, Seawater(seawater.potential, domain=GSW))
_SALTIEST = 50.0  # g/kg
_HIGHEST = -1.5  # dbar
_MOST_LIMIT = 1e-3  # 1/s^2

Parameters = ParamSpec("Parameters")


def Nsquared(
    SA: Real, CT: Real, p: Real, lat: Real | None = None, axis: int = 0, *, dim: Hashable = None
) -> results.Buoyancy:
    """N^2 = g^2 (beta dSA - alpha dCT)/(v dP), in 1/s^2. Without `lat`, g is 9.7963 m/s^2."""
    arguments = {"SA": SA, "CT": CT, "p": p} | ({} if lat is None else {"lat": lat})
    return results.Buoyancy(
        *along(_buoyancy, arguments, Profile([stability.N2, "sea_pressure"], "between"), axis, dim)
    )


def Nsquared_min(
    SA: Real, CT: Real, p: Real, lat: Real | None = None, axis: int = 0, *, dim: Hashable = None
) -> results.LeastBuoyancy:
    """The lesser N^2, in 1/s^2, by the coefficients of either level (Barker and McDougall 2017).

    Then that level's p, specvol, alpha and beta, and the downward differences of SA, CT and p.
    """
    arguments = {"SA": SA, "CT": CT, "p": p} | ({} if lat is None else {"lat": lat})
    return results.LeastBuoyancy(
        *along(_least_buoyancy, arguments, Profile(stability.LEAST, "between"), axis, dim)
    )


def Turner_Rsubrho(
    SA: Real, CT: Real, p: Real, axis: int = 0, *, dim: Hashable = None
) -> results.Turner:
    """The Turner angle, in degrees, and the ratio (alpha dCT)/(beta dSA); NaN if dSA is 0."""
    profile = Profile([*stability.TURNER, "sea_pressure"], "between")
    return results.Turner(
        *along(partial(_between, _turner), {"SA": SA, "CT": CT, "p": p}, profile, axis, dim)
    )


def IPV_vs_fNsquared_ratio(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> results.LayerRatio:
    """The vertical gradient of potential density at `p_ref`, over that at the local pressure."""
    return _ratio(_vorticity_ratio, SA, CT, p, p_ref, axis, dim)


def isopycnal_vs_ntp_CT_ratio(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> results.LayerRatio:
    """The CT gradient on an isopycnal of `p_ref`, over that in the neutral plane (eq. 3.17.4)."""
    return _ratio(_layer.temperature_gradient_ratio, SA, CT, p, p_ref, axis, dim)


def mlp(SA: Real, CT: Real, p: Real, axis: int = 0, *, dim: Hashable = None) -> Result:
    """The mixed layer's pressure, in dbar: the deepest level within 0.3 kg/m^3 of the lightest.

    If that is under 20 dbar below the top, the water above 5 dbar is left out. If it still is, or
    the cast starts below 20 dbar, the result is NaN (de Boyer Montégut et al. 2004).
    """
    profile = Profile(["mixed_layer_pressure [dbar]"], "none")
    return along(_mixed_layer, {"SA": SA, "CT": CT, "p": p}, profile, axis, dim)[0]


@pointwise("buoyancy_frequency_squared_limit [s-2]")
def Nsquared_lowerlimit(p: Real, lon: Real, lat: Real) -> Result:
    """1e-7 (0.25 + 0.75 exp(-p/1000)), in 1/s^2 (Barker and McDougall 2017).

    It is the same at every position, and NaN for what is no position.
    """
    return nan_unless(p >= _HIGHEST, stability.usual_limit(p))


class _Default(float):
    """Tells a limit that was left out from the same number given."""


_LEAST = _Default(1e-9)  # 1/s^2


def _fourth_may_be_longitude(
    function: Callable[Parameters, Result],
) -> Callable[Parameters, Result]:
    """MATLAB's order is (SA, t, p, limit) or (SA, t, p, lon, lat)."""

    @functools.wraps(function)
    def sorting(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Real:
        lat = args[4] if len(args) > 4 else kwargs.get("lat")
        if len(args) < 4 or lat is None or kwargs.get("lon") is not None:
            return function(*args, **kwargs)
        if is_traced([args[3]]):
            is_limit = len(args) == 4
        else:
            size = abs(as_numpy(args[3], "lon"))
            is_limit = bool((size > 0).any() and not (size > _MOST_LIMIT).any())
        if is_limit and len(args) > 4:
            raise TypeError(
                "before lat, the fourth argument is the longitude, but this one looks like a "
                "limit: name it, as lon= or as Nsquared_lowerlimit="
            )
        if is_limit:
            return function(*args, **kwargs)
        moved: Callable[..., Real] = function
        return moved(*args[:3], _LEAST, *args[4:], **kwargs | {"lon": args[3]})

    return sorting


@_fourth_may_be_longitude
def stabilise_SA_const_t(
    SA: Real, t: Real, p: Real, Nsquared_lowerlimit: Real = _LEAST, lat: Real | None = None,
    axis: int = 0, *, lon: Real | None = None, dim: Hashable = None,
) -> Result:  # fmt: skip
    """SA, in g/kg, changed as little as makes `Nsquared_min` reach a limit at constant in-situ `t`.

    The limit, in 1/s^2, is a number or one for each layer. `lat` sets gravity. With a position and
    no limit, it is that of `Nsquared_lowerlimit`; as in MATLAB, lon and lat may be the fourth and
    fifth arguments. A cast that cannot reach its limit is NaN (Barker and McDougall 2017).
    """
    is_given = Nsquared_lowerlimit is not _LEAST
    if lon is not None and lat is None:
        raise TypeError("give lat with lon")
    if lon is not None and is_given:
        raise TypeError("lon only serves to find a limit: give it or Nsquared_lowerlimit, not both")
    limit = Nsquared_lowerlimit if is_given else float(_LEAST) if lat is None else None
    named = {"Nsquared_lowerlimit": limit, "lon": lon, "lat": lat}
    optional = {name: x for name, x in named.items() if x is not None}
    layers = ["Nsquared_lowerlimit"]
    profile = Profile(
        ["absolute_salinity"], "same", ("p", *layers), per_cast=("lon", "lat"), per_layer=layers
    )
    core = partial(_stabilised, tuple(optional))
    return along(core, {"SA": SA, "t": t, "p": p} | optional, profile, axis, dim)[0]


def _stabilised(names: Sequence[str], SA: Real, t: Real, p: Real, *more: Real) -> tuple[Real, ...]:
    check_increasing("p", p, SA, t)
    given, profiles = dict(zip(names, more, strict=True)), same_levels(SA, t, p)
    limit = given.get("Nsquared_lowerlimit", np.ones(()))
    limit = on_layers("Nsquared_lowerlimit", limit, *profiles)
    if limit.shape[-1:] not in ((), (1,)):
        limit = array_module([limit]).concatenate([limit, limit[..., -1:]], axis=-1)
    if "lat" in given:
        limit = _at_mean_gravity(limit, p, given.get("lon", 0), given["lat"])
    columns, times_usual = same_levels(limit, *profiles), "Nsquared_lowerlimit" not in given
    return per_column(stability.stabilised_salinity, _stabiliser, columns, times_usual=times_usual)


@pointwise("buoyancy_frequency_squared_limit [s-2]")
def _at_mean_gravity(limit: Real, p: Real, lon: Real, lat: Real) -> Real:
    return limit * (MEAN_GRAVITY / grav(lat, p)) ** 2


def _mixed_layer(SA: Real, CT: Real, p: Real) -> tuple[Real, ...]:
    check_increasing("p", p, SA, CT)
    return per_column(stability.mixed_layer_pressure, teos10, same_levels(SA, CT, p))


def _sides(profiles: Sequence[Real]) -> list[Real]:
    if len(profiles) > 3 and not is_traced(profiles[3:]):
        lat: np.ndarray = np.atleast_1d(np.asarray(profiles[3]))
        refuse_where(abs(lat) > 90, "lat is out of range: it must lie between -90 and 90", lat)
    return [side for profile in profiles for side in neighbours(profile)]


def _between(layer: Callable[..., Any], *profiles: Real, extra: Sequence[Real] = ()) -> Any:
    """`layer` of the values above and below each layer, and its pressure (the third profile)."""
    found = layer(*_sides(profiles), *extra)
    xp, like = array_module(found), found[0]
    (p,) = GSW.screened({"p": xp.asarray(profiles[2], like.dtype)})
    middle = xp.asarray(sum(neighbours(p)) / 2)
    return (*found, middle if middle.shape == like.shape else middle + xp.zeros_like(like))


def _buoyancy(*profiles: Real) -> tuple[Real, ...]:
    return _between(_layer.buoyancy, *profiles)


def _least_buoyancy(*profiles: Real) -> tuple[Real, ...]:
    return _layer.least_buoyancy(*_sides(profiles))


def _ratio(
    layer: Callable[..., object], SA: Real, CT: Real, p: Real, p_ref: Real, axis: int, dim: Hashable
) -> results.LayerRatio:
    profile = Profile([*call_of(layer).labels(), "sea_pressure"], "between", per_layer=["p_ref"])
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return results.LayerRatio(
        *along(partial(_with_reference, layer), arguments, profile, axis, dim)
    )


def _with_reference(layer: Callable[..., Any], *arrays: Real) -> tuple[Real, ...]:
    return _between(layer, *arrays[:3], extra=[on_layers("p_ref", arrays[3], *arrays[:3])])


def _clipped(SA: Real) -> Real:
    """As gsw's Turner angle and vorticity ratio take it."""
    return jnp.where(SA < 0, 0.0, jnp.minimum(SA, _SALTIEST))


@pointwise(*stability.TURNER)
def _turner(SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real) -> tuple[Real, ...]:
    return _layer.turner(_clipped(SA1), _clipped(SA2), CT1, CT2, p1, p2)


@pointwise("IPV_vs_fNsquared_ratio [1]")
def _vorticity_ratio(
    SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real, p_ref: Real
) -> tuple[Real, ...]:
    return _layer.vorticity_ratio(_clipped(SA1), _clipped(SA2), CT1, CT2, p1, p2, p_ref)
