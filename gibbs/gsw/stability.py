"""The stability of a water column between its levels (IOC et al. 2010, sections 3.10-3.20).

Pressure increases along `axis`, or along `dim` of DataArrays. Results between levels are one
shorter, and the last of them is the pressure midway, in dbar.
"""

import inspect
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import jax.numpy as jnp
import numpy as np

from ..properties.calculus import Real, nan_unless
from ..properties.calling import (
    Profile,
    along,
    check_increasing,
    neighbours,
    on_layers,
    per_column,
    same_levels,
)
from ..properties.calling.arguments import array_module, is_traced
from ..properties.columns import stability
from ..standards import seawater, teos10
from .density import specvol_alpha_beta
from .families import pointwise
from .height import grav

__all__ = [
    "IPV_vs_fNsquared_ratio", "Nsquared", "Nsquared_lowerlimit", "Nsquared_min", "Turner_Rsubrho",
    "grav", "isopycnal_vs_ntp_CT_ratio", "mlp", "specvol_alpha_beta", "stabilise_SA_const_t",
]  # fmt: skip

_layer = stability.Stability(teos10)
_stabiliser = stability.Stabiliser(_layer, seawater)
_SALTIEST = 50.0  # g/kg
_HIGHEST = -1.5  # dbar


def Nsquared(
    SA: Real, CT: Real, p: Real, lat: Real = None, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """N^2 = g^2 (beta dSA - alpha dCT)/(v dP), in 1/s^2. Without `lat`, g is 9.7963 m/s^2."""
    arguments = {"SA": SA, "CT": CT, "p": p} | ({} if lat is None else {"lat": lat})
    return along(
        _buoyancy, arguments, Profile([stability.N2, "sea_pressure"], "between"), axis, dim
    )


def Nsquared_min(
    SA: Real, CT: Real, p: Real, lat: Real = None, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The lesser N^2, in 1/s^2, by the coefficients of either level (Barker and McDougall 2017).

    Then that level's p, specvol, alpha and beta, and the downward differences of SA, CT and p.
    """
    arguments = {"SA": SA, "CT": CT, "p": p} | ({} if lat is None else {"lat": lat})
    return along(_least_buoyancy, arguments, Profile(stability.LEAST, "between"), axis, dim)


def Turner_Rsubrho(
    SA: Real, CT: Real, p: Real, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The Turner angle, in degrees, and the ratio (alpha dCT)/(beta dSA); NaN if dSA is 0."""
    profile = Profile([*stability.TURNER, "sea_pressure"], "between")
    return along(partial(_between, _turner), {"SA": SA, "CT": CT, "p": p}, profile, axis, dim)


def IPV_vs_fNsquared_ratio(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The vertical gradient of potential density at `p_ref`, over that at the local pressure."""
    return _ratio(inspect.unwrap(_vorticity_ratio), SA, CT, p, p_ref, axis, dim)


def isopycnal_vs_ntp_CT_ratio(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The CT gradient on an isopycnal of `p_ref`, over that in the neutral plane (eq. 3.17.4)."""
    return _ratio(_layer.temperature_gradient_ratio, SA, CT, p, p_ref, axis, dim)


def mlp(SA: Real, CT: Real, p: Real, axis: int = 0, *, dim: Hashable = None) -> Real:
    """The mixed layer's pressure, in dbar: the deepest level within 0.3 kg/m^3 of the lightest.

    If that is under 20 dbar below the top, the water above 5 dbar is left out. If it still is, or
    the cast starts below 20 dbar, the result is NaN (de Boyer Montégut et al. 2004).
    """
    profile = Profile(["mixed_layer_pressure [dbar]"], "none")
    return along(_mixed_layer, {"SA": SA, "CT": CT, "p": p}, profile, axis, dim)[0]


@pointwise("buoyancy_frequency_squared_limit [s-2]")
def Nsquared_lowerlimit(p: Real, lon: Real, lat: Real) -> Real:
    """1e-7 (0.25 + 0.75 exp(-p/1000)), in 1/s^2, at any position (Barker and McDougall 2017)."""
    return nan_unless(p >= _HIGHEST, 1e-7 * (0.25 + 0.75 * jnp.exp(-p / 1000)))


_usual_limit = Nsquared_lowerlimit


def stabilise_SA_const_t(
    SA: Real, t: Real, p: Real, Nsquared_lowerlimit: Real = 1e-9, lat: Real = None, axis: int = 0,
    *, lon: Real = None, dim: Hashable = None,
) -> Real:  # fmt: skip
    """SA, in g/kg, changed as little as makes `Nsquared_min` reach a limit at constant in-situ `t`.

    The limit, in 1/s^2, is a number or one for each layer. With a position, which as in MATLAB may
    be the fourth and fifth arguments, it is `Nsquared_lowerlimit` (Barker and McDougall 2017).
    """
    if lon is not None and lat is None:
        raise TypeError("give lat with lon")
    arguments = {"SA": SA, "t": t, "p": p}
    arguments |= {"Nsquared_lowerlimit": Nsquared_lowerlimit} if lat is None else {}
    limit = ["Nsquared_lowerlimit"]
    profile = Profile(["absolute_salinity"], "same", ("p", *limit), per_layer=limit)
    return along(_stabilised, arguments, profile, axis, dim)[0]


def _stabilised(SA: Real, t: Real, p: Real, limit: Real = None) -> tuple[Real, ...]:
    check_increasing("p", p, SA, t)
    profiles = same_levels(SA, t, p)
    if limit is None:
        limit = _usual_limit(sum(neighbours(profiles[2])) / 2, 0, 0)
    limit = on_layers("Nsquared_lowerlimit", limit, *profiles)
    if limit.shape[-1:] not in ((), (1,)):
        limit = array_module([limit]).concatenate([limit, limit[..., -1:]], axis=-1)
    return per_column(stability.stabilised_salinity, _stabiliser, same_levels(limit, *profiles))


def _mixed_layer(SA: Real, CT: Real, p: Real) -> tuple[Real, ...]:
    check_increasing("p", p, SA, CT)
    return per_column(stability.mixed_layer_pressure, teos10, same_levels(SA, CT, p))


def _sides(profiles: Sequence[Real]) -> list[Real]:
    if (
        len(profiles) > 3
        and not is_traced(profiles[3:])
        and (abs(np.asarray(profiles[3])) > 90).any()
    ):
        raise ValueError("lat is out of range: it must lie between -90 and 90")
    return [side for profile in profiles for side in neighbours(profile)]


def _between(layer: Callable[..., Any], *profiles: Real, extra: Sequence[Real] = ()) -> Any:
    """`layer` of the values above and below each layer, and its pressure (the third profile)."""
    results = layer(*_sides(profiles), *extra)
    xp, like = array_module(results), results[0]
    middle = xp.asarray(sum(neighbours(profiles[2])) / 2, like.dtype)
    return (*results, middle if middle.shape == like.shape else middle + xp.zeros_like(like))


def _buoyancy(*profiles: Real) -> tuple[Real, ...]:
    return _between(_layer.buoyancy, *profiles)


def _least_buoyancy(*profiles: Real) -> tuple[Real, ...]:
    return _layer.least_buoyancy(*_sides(profiles))


def _ratio(layer: Any, SA: Real, CT: Real, p: Real, p_ref: Real, axis: int, dim: Hashable) -> Any:
    profile = Profile([*layer.labels(), "sea_pressure"], "between", per_layer=["p_ref"])
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return along(partial(_with_reference, layer), arguments, profile, axis, dim)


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
