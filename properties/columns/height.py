"""Height, pressure and gravity (IOC et al. 2010, section 3.32 and appendix D)."""

import math

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Real, Result, solve
from ...engine.calling import Domain, pointwise
from ..constants import STANDARD_OCEAN_SALINITY
from ..phases.equation_of_state import EquationOfState
from ..phases.phase import tuned

RADIANS = math.pi / 180
HEIGHT = "height [m] height_above_mean_sea_level"

_GRAVITY_GRADIENT = 2.26e-7  # 1/m


def _surface_gravity(lat: Real) -> Real:
    sin2 = jnp.sin(lat * RADIANS) ** 2
    return 9.780327 * (1 + 5.2792e-3 * sin2 + 2.32e-5 * sin2**2)


class Height(eqx.Module):
    """Hydrostatic balance of the standard ocean (35.16504 g/kg, 0 °C), and departures from it."""

    eos: EquationOfState

    @property
    def domain(self) -> Domain | None:
        return self.eos.domain

    def _enthalpy(self, p: Real) -> Real:
        return self.eos.dynamic_enthalpy(STANDARD_OCEAN_SALINITY, 0, p)

    @pointwise(HEIGHT)
    def height(
        self, p: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
    ) -> Result:
        """Height, in m and negative in the ocean, from sea pressure in dbar (eq. 3.32.3).

        It solves g (z - gamma z^2/2) = dynamic height + surface geopotential - the standard ocean's
        enthalpy, all in m^2/s^2, with the dynamic height referred to the surface.
        """
        geopotential = geo_strf_dyn_height + sea_surface_geopotential - self._enthalpy(p)
        level = geopotential / _surface_gravity(lat)
        return 2 * level / (1 + jnp.sqrt(1 - 2 * _GRAVITY_GRADIENT * level))

    @pointwise("sea_pressure")
    def pressure(
        self, z: Real, lat: Real, geo_strf_dyn_height: Real = 0, sea_surface_geopotential: Real = 0
    ) -> Result:
        """Sea pressure, in dbar, from height in m: the inverse of `height`."""
        geopotential = _surface_gravity(lat) * z * (1 - _GRAVITY_GRADIENT * z / 2)
        enthalpy = geo_strf_dyn_height + sea_surface_geopotential - geopotential
        guess = enthalpy * (0.10281 + 2.3e-8 * enthalpy)
        settings = tuned(self.eos.potential, steps=2, halley=True)
        return solve(lambda p: self._enthalpy(p) - enthalpy, guess, scale=1e5, **settings)

    @pointwise("gravity [m s-2]")
    def gravity(self, lat: Real, p: Real) -> Result:
        """Gravity g(lat) (1 - gamma z), in m/s^2, at sea pressure `p` (eq. D.3)."""
        return _surface_gravity(lat) * (1 - _GRAVITY_GRADIENT * self.height(p, lat))
