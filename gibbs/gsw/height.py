"""Pressure, height, gravity and rotation (IOC et al. 2010, section 3.32 and appendix D)."""

import jax.numpy as jnp
import numpy as np

from ..engine.calculus import Real, Result, nan_unless
from ..properties.columns.height import HEIGHT, RADIANS
from ..properties.phases.phase import absolute_pressure, sea_pressure
from ..standards import height
from .families import like, pointwise

__all__ = [
    "Abs_Pressure_from_p", "depth_from_z", "f", "grav", "p_from_Abs_Pressure", "p_from_z",
    "z_from_depth", "z_from_p",
]  # fmt: skip

_EARTH_ROTATION = 7.292115e-5  # rad/s (Groten 2004)
_HIGHEST = 5.0  # m


@like(height.height)
def z_from_p(
    p: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
) -> Result:
    """Height, in m and negative in the ocean, from sea pressure in dbar (eq. 3.32.3).

    It solves g (z - gamma z^2/2) = dynamic height + surface geopotential - the standard ocean's
    enthalpy, all in m^2/s^2, with the dynamic height referred to the surface.
    """
    return height.height(p, lat, geo_strf_dyn_height, sea_surface_geopotential)


@like(height.gravity)
def grav(lat: Real, p: Real) -> Result:
    """Gravity g(lat) (1 - gamma z), in m/s^2, at sea pressure `p` (eq. D.3)."""
    return height.gravity(lat, p)


def _check_sign(z: np.ndarray, **_: np.ndarray) -> None:
    if (z > _HIGHEST).any():
        raise ValueError(
            f"z is height, so its sign is negative below the surface; got {np.nanmax(z):g} m. "
            "For a depth, pass -depth"
        )


@pointwise("sea_pressure", check=_check_sign)
def p_from_z(
    z: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
) -> Result:
    """Sea pressure, in dbar, from height in m: the inverse of `z_from_p`.

    A height above 5 m is taken for a depth with the wrong sign: it raises, or is NaN if traced.
    """
    p = height.pressure(z, lat, geo_strf_dyn_height, sea_surface_geopotential)
    return nan_unless(z <= _HIGHEST, p)


@pointwise("coriolis_parameter [s-1] coriolis_parameter")
def f(lat: Real) -> Result:
    """The Coriolis parameter 2 Omega sin(lat), in rad/s."""
    return 2 * _EARTH_ROTATION * jnp.sin(lat * RADIANS)


@pointwise("depth [m] depth")
def depth_from_z(z: Real) -> Result:
    """Depth, -z, in m."""
    return -z


@pointwise(HEIGHT)
def z_from_depth(depth: Real) -> Result:
    """Height, -depth, in m."""
    return -depth


@pointwise("absolute_pressure [Pa] sea_water_pressure")
def Abs_Pressure_from_p(p: Real) -> Result:
    """Absolute pressure 101325 + 10^4 p, in Pa."""
    return absolute_pressure(p)


@pointwise("sea_pressure")
def p_from_Abs_Pressure(Absolute_Pressure: Real) -> Result:
    """Sea pressure, in dbar, from absolute pressure in Pa."""
    return sea_pressure(Absolute_Pressure)
