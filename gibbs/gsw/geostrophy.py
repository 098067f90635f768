"""Distances and geostrophic velocities between stations (IOC et al. 2010, section 3.27)."""

from collections.abc import Hashable

import jax.numpy as jnp
import numpy as np
from jax import lax

from ..domains import GSW
from ..engine.calculus import Real, Result
from ..engine.calling import Profile, neighbours
from ..engine.calling.arguments import array_module, is_data_array, working_precision
from ..properties.columns.height import RADIANS
from . import results
from .dynamic_height import geo_strf_dyn_height, geo_strf_steric_height
from .families import along, pointwise
from .height import f, z_from_p

__all__ = [
    "distance", "f", "geo_strf_dyn_height", "geo_strf_steric_height", "geostrophic_velocity",
    "z_from_p",
]  # fmt: skip

_EARTH_RADIUS = 6371000.0  # m
_POSITION = ("lon", "lat")
_DISTANCE, _VELOCITY = "distance [m]", "geostrophic_velocity [m s-1]"
_MIDPOINT = ("longitude [degrees_east] longitude", "latitude [degrees_north] latitude")


def distance(lon: Real, lat: Real, p: Real = 0, axis: int = -1, *, dim: Hashable = None) -> Result:
    """The great-circle distance, in m, between successive stations, at sea pressure `p`.

    Stations lie along `axis`, or along `dim` of DataArrays.
    """
    axis = -1 if np.ndim(lon) == 1 else axis
    arguments = {"lon": lon, "lat": lat, "p": p}
    profile = Profile([_DISTANCE], "between", _POSITION, usual_dim=_stations(lon))
    return along(_distances, arguments, profile, axis, dim)[0]


def geostrophic_velocity(
    geo_strf: Real, lon: Real, lat: Real, p: Real = 0, axis: int = 0, *, dim: Hashable = None
) -> results.GeostrophicVelocity:
    """The velocity, in m/s, to the left of a section, and the lon and lat midway between stations.

    It is the change of the streamfunction `geo_strf` (m^2/s^2) over f times the distance. `axis`
    is the vertical one, as in gsw. For DataArrays the stations lie along the dimension of `lon`,
    or along `dim` if `lon` has none.
    """
    if np.ndim(lon) != 1 or np.shape(lon) != np.shape(lat):
        raise ValueError(
            f"lon and lat must be 1-D and alike; got {np.shape(lon)} and {np.shape(lat)}"
        )
    position = {"lon": lon, "lat": lat}
    arguments = {"geo_strf": geo_strf, **position, "p": p}
    profile = Profile([_VELOCITY], "between", _POSITION, usual_dim=_stations(lon))
    velocity = along(
        _velocities, arguments, profile, 0 if axis else -1, dim and (_stations(lon) or dim)
    )
    profile = Profile(_MIDPOINT, "between", _POSITION)
    middle = along(_midpoints, position, profile, -1, dim and _stations(lon))
    return results.GeostrophicVelocity(*velocity, *middle)


def _stations(lon: Real) -> Hashable:
    return lon.dims[0] if is_data_array(lon) and lon.ndim == 1 else None


def _distances(lon: Real, lat: Real, p: Real) -> tuple[Real]:
    return (_arc(*neighbours(lon), *neighbours(lat), *neighbours(p)),)


def _velocities(geo_strf: Real, lon: Real, lat: Real, p: Real) -> tuple[Real]:
    divisor = _divisor(*neighbours(lat), *_distances(lon, lat, p))
    return (_velocity(*neighbours(geo_strf), divisor),)


def _midpoints(lon: Real, lat: Real) -> tuple[Real, ...]:
    lon, lat = GSW.screened({"lon": lon, "lat": lat})
    xp = array_module([lon, lat])
    dtype = np.float64 if xp is np else working_precision([lon, lat])
    return tuple(xp.asarray(sum(neighbours(x)) / 2, dtype) for x in (_unwrapped(lon), lat))


def _unwrapped(lon: Real) -> Real:
    """Longitudes with no jump of a whole turn, and a mean within half a turn of zero."""
    xp = array_module([lon])
    known = ~xp.isnan(lon)
    running_max = np.maximum.accumulate if xp is np else lax.cummax
    last_known = running_max(xp.where(known, xp.arange(lon.size), xp.argmax(known)))
    turns = xp.round(xp.diff(lon[last_known], prepend=lon[last_known[:1]]) / 360)
    lon = lon - 360 * xp.cumsum(turns)
    mean = xp.where(known, lon, 0).sum() / xp.maximum(known.sum(dtype=lon.dtype), 1)
    return lon - 360 * xp.round(mean / 360)


@pointwise(_DISTANCE)
def _arc(lon1: Real, lon2: Real, lat1: Real, lat2: Real, p1: Real, p2: Real) -> Real:
    def haversine(degrees: Real) -> Real:
        return jnp.sin(degrees * (RADIANS / 2)) ** 2

    east = jnp.cos(lat1 * RADIANS) * jnp.cos(lat2 * RADIANS) * haversine(lon2 - lon1)
    share = jnp.minimum(haversine(lat2 - lat1) + east, 1.0)
    angle = jnp.where(share > 0, 2 * jnp.arctan2(jnp.sqrt(share), jnp.sqrt(1 - share)), 0.0)
    return (_EARTH_RADIUS + z_from_p((p1 + p2) / 2, (lat1 + lat2) / 2)) * angle


@pointwise("f_times_distance [m s-1]")
def _divisor(lat1: Real, lat2: Real, length: Real) -> Real:
    return length * f((lat1 + lat2) / 2)


@pointwise(_VELOCITY)
def _velocity(geo_strf1: Real, geo_strf2: Real, divisor: Real) -> Real:
    return (geo_strf2 - geo_strf1) / divisor
