"""Pressure, height, gravity and rotation (IOC et al. 2010, section 3.32 and appendix D)."""

import math

import jax.numpy as jnp
import numpy as np

from ..properties.calculus import Real, nan_unless, solve
from ..properties.calling import pointwise
from ..properties.phase import absolute_pressure, sea_pressure
from .energy import enthalpy_SSO_0

__all__ = [
    "Abs_Pressure_from_p", "depth_from_z", "f", "grav", "p_from_Abs_Pressure", "p_from_z",
    "z_from_depth", "z_from_p",
]  # fmt: skip

MEAN_GRAVITY = 9.7963
"""m/s^2: the mean over the ocean (Griffies 2004)."""
RADIANS = math.pi / 180

_EARTH_ROTATION = 7.292115e-5  # rad/s (Groten 2004)
_GRAVITY_GRADIENT = 2.26e-7  # 1/m
_HIGHEST = 5.0  # m
_HEIGHT = "height [m] height_above_mean_sea_level"


def _surface_gravity(lat: Real) -> Real:
    sin2 = jnp.sin(lat * RADIANS) ** 2
    return 9.780327 * (1 + 5.2792e-3 * sin2 + 2.32e-5 * sin2**2)


@pointwise(_HEIGHT)
def z_from_p(
    p: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
) -> Real:
    """Height, in m and negative in the ocean, from sea pressure in dbar (eq. 3.32.3).

    It solves g (z - gamma z^2/2) = dynamic height + surface geopotential - `enthalpy_SSO_0`,
    all in m^2/s^2, with the dynamic height referred to the surface.
    """
    geopotential = geo_strf_dyn_height + sea_surface_geopotential - enthalpy_SSO_0(p)
    level = geopotential / _surface_gravity(lat)
    return 2 * level / (1 + jnp.sqrt(1 - 2 * _GRAVITY_GRADIENT * level))


def _check_sign(z: np.ndarray, **_: np.ndarray) -> None:
    if (z > _HIGHEST).any():
        raise ValueError(
            f"z is height, so its sign is negative below the surface; got {np.nanmax(z):g} m. "
            "For a depth, pass -depth"
        )


@pointwise("sea_pressure", check=_check_sign)
def p_from_z(
    z: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
) -> Real:
    """Sea pressure, in dbar, from height in m: the inverse of `z_from_p`.

    A height above 5 m is taken for a depth with the wrong sign: it raises, or is NaN if traced.
    """
    geopotential = _surface_gravity(lat) * z * (1 - _GRAVITY_GRADIENT * z / 2)
    enthalpy = geo_strf_dyn_height + sea_surface_geopotential - geopotential
    guess = enthalpy * (0.10281 + 2.3e-8 * enthalpy)
    p = solve(lambda p: enthalpy_SSO_0(p) - enthalpy, guess, scale=1e5, steps=2, halley=True)
    return nan_unless(z <= _HIGHEST, p)


@pointwise("gravity [m s-2]")
def grav(lat: Real, p: Real) -> Real:
    """Gravity g(lat) (1 - gamma z), in m/s^2, at sea pressure `p` (eq. D.3)."""
    return _surface_gravity(lat) * (1 - _GRAVITY_GRADIENT * z_from_p(p, lat))


@pointwise("coriolis_parameter [s-1] coriolis_parameter")
def f(lat: Real) -> Real:
    """The Coriolis parameter 2 Omega sin(lat), in rad/s."""
    return 2 * _EARTH_ROTATION * jnp.sin(lat * RADIANS)


@pointwise("depth [m] depth")
def depth_from_z(z: Real) -> Real:
    """Depth, -z, in m."""
    return -z


@pointwise(_HEIGHT)
def z_from_depth(depth: Real) -> Real:
    """Height, -depth, in m."""
    return -depth


@pointwise("absolute_pressure [Pa] sea_water_pressure")
def Abs_Pressure_from_p(p: Real) -> Real:
    """Absolute pressure 101325 + 10^4 p, in Pa."""
    return absolute_pressure(p)


@pointwise("sea_pressure")
def p_from_Abs_Pressure(Absolute_Pressure: Real) -> Real:
    """Sea pressure, in dbar, from absolute pressure in Pa."""
    return sea_pressure(Absolute_Pressure)
