"""The stability of a water column between its levels (IOC et al. 2010, sections 3.10-3.20).

Pressure increases along `axis`, or along `dim` of DataArrays. Results are one level shorter,
and the last of them is the pressure midway, in dbar.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

import jax.numpy as jnp
import numpy as np

from ..properties.calculus import Real, nan_unless
from ..properties.calling import along, neighbours, pointwise
from ..properties.calling.arguments import array_module, is_traced
from ..properties.constants import PA_PER_DBAR
from .density import specvol_alpha_beta
from .height import MEAN_GRAVITY, RADIANS, grav

__all__ = ["IPV_vs_fNsquared_ratio", "Nsquared", "Turner_Rsubrho", "grav", "specvol_alpha_beta"]

_N2 = "buoyancy_frequency_squared [s-2] square_of_brunt_vaisala_frequency_in_sea_water"
_TURNER = ("turner_angle [degree]", "stability_ratio [1]")
_IPV = "IPV_vs_fNsquared_ratio [1]"
_SALTIEST = 50.0  # g/kg; the ratios take saltier water to be this, as gsw does


def Nsquared(
    SA: Real, CT: Real, p: Real, lat: Real = None, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """N^2 = g^2 (beta dSA - alpha dCT)/(v dP), in 1/s^2. Without `lat`, g is 9.7963 m/s^2."""
    arguments = {"SA": SA, "CT": CT, "p": p} | ({} if lat is None else {"lat": lat})
    return along(_buoyancy_profile, arguments, [_N2, "sea_pressure"], "between", axis, dim)


def Turner_Rsubrho(
    SA: Real, CT: Real, p: Real, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The Turner angle, in degrees, and the ratio (alpha dCT)/(beta dSA); NaN if dSA is 0."""
    arguments, labels = {"SA": SA, "CT": CT, "p": p}, [*_TURNER, "sea_pressure"]
    return along(partial(_between, _turner), arguments, labels, "between", axis, dim)


def IPV_vs_fNsquared_ratio(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> tuple[Real, ...]:
    """The vertical gradient of potential density at `p_ref`, over that at the local pressure."""
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return along(partial(_between, _ipv), arguments, [_IPV, "sea_pressure"], "between", axis, dim)


def _between(layer: Callable[..., Sequence[Real]], *profiles: Real) -> tuple[Real, ...]:
    """`layer` of the values above and below each layer, and its pressure (the third profile)."""
    results = layer(*(side for profile in profiles for side in neighbours(profile)))
    xp, like = array_module(results), results[0]
    middle = xp.asarray(sum(neighbours(profiles[2])) / 2, like.dtype)
    return (*results, middle + xp.zeros_like(like))


def _buoyancy_profile(SA: Real, CT: Real, p: Real, lat: Real = None) -> tuple[Real, ...]:
    if lat is None:
        return _between(_buoyancy, SA, CT, p)
    if not is_traced([lat]) and (np.abs(np.asarray(lat)) > 90).any():
        raise ValueError("lat is out of range: it must lie between -90 and 90")
    return _between(_local_buoyancy, SA, CT, p, lat)


def _contrasts(SA1: Real, SA2: Real, CT1: Real, CT2: Real, p: Real) -> tuple[Real, Real, Real]:
    """v, alpha dCT and beta dSA of a layer, with differences taken upward."""
    v, alpha, beta = specvol_alpha_beta((SA1 + SA2) / 2, (CT1 + CT2) / 2, p)
    return v, alpha * (CT1 - CT2), beta * (SA1 - SA2)


@pointwise(_N2)
def _buoyancy(SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real) -> tuple[Real]:
    v, thermal, haline = _contrasts(SA1, SA2, CT1, CT2, (p1 + p2) / 2)
    return (MEAN_GRAVITY**2 * (thermal - haline) / (v * PA_PER_DBAR * (p2 - p1)),)


@pointwise(_N2)
def _local_buoyancy(
    SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real, lat1: Real, lat2: Real
) -> tuple[Real]:
    gravity = nan_unless(jnp.abs(lat1) <= 90, (grav(lat1, p1) + grav(lat2, p2)) / 2)
    return (_buoyancy(SA1, SA2, CT1, CT2, p1, p2)[0] * (gravity / MEAN_GRAVITY) ** 2,)


@pointwise(*_TURNER)
def _turner(SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real) -> tuple[Real, Real]:
    SA1, SA2 = jnp.minimum(SA1, _SALTIEST), jnp.minimum(SA2, _SALTIEST)
    _, thermal, haline = _contrasts(SA1, SA2, CT1, CT2, (p1 + p2) / 2)
    # In a mixed layer the angle is 0 by convention, and has no slope.
    mixed = (thermal == 0) & (haline == 0)
    angle = jnp.where(mixed, 0.0, jnp.arctan2(thermal + haline, thermal - haline))
    return angle / RADIANS, nan_unless(SA1 != SA2, thermal / haline)


@pointwise(_IPV)
def _ipv(
    SA1: Real, SA2: Real, CT1: Real, CT2: Real, p1: Real, p2: Real, p_ref1: Real, p_ref2: Real
) -> tuple[Real]:
    SA1, SA2 = jnp.minimum(SA1, _SALTIEST), jnp.minimum(SA2, _SALTIEST)
    local, potential = (
        jnp.subtract(*_contrasts(SA1, SA2, CT1, CT2, p / 2)[1:]) for p in (p1 + p2, p_ref1 + p_ref2)
    )
    return (nan_unless(local != 0, potential / local),)
