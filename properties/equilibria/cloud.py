"""Air with its condensate, as an equilibrium mixture (Feistel et al. 2010)."""

import jax.numpy as jnp

from ...engine.calculus import Real, Result, fresh_water_floor, nan_unless
from ...engine.calling import pointwise
from ..phases.air_phase import AirPhase
from ..phases.ice import Ice
from .evaporation import rough_vapour_pressure
from .mixture import Mixture, saturation_rounding
from .saturated_air import AirOverWater


class CloudGibbs(Mixture):
    """The mixture whose solution is the gas, and whose solute is dry air."""

    saturation: AirOverWater

    def solute(self, c: Real) -> Real:
        return 1 - c

    def solution(self, c: Real, t: Real, p: Real) -> Real:
        return self.saturation.air.gibbs_energy(c, t, p)

    def pure(self, t: Real, p: Real) -> Real:
        return self.saturation._general()._water(0, t, p)

    def equilibrium(self, c: Real, t: Real, p: Real) -> tuple[Real, Real]:
        saturated = self.saturation.saturation_humidity(t, p)
        is_ice = isinstance(self.saturation.condensed, Ice)
        boils = jnp.isnan(saturated) & (rough_vapour_pressure(t, is_ice) > 0.8 * p)
        is_clear = c < saturated * (1 - saturation_rounding(c))
        return saturated, is_clear | boils | (c <= fresh_water_floor(c))


class WetAir(AirPhase):
    """Properties of (q, T, P) for air and its condensate in equilibrium; q is all the water.

    They are derivatives of the mixture's Gibbs function, so `cp` includes the latent heat and
    `lapse_rate` is the moist adiabat's. Below saturation they are those of humid air. Within
    rounding of it, 1e-11 of q or 3e-4 in float32, air is saturated, with the slopes of a cloud.
    """

    potential: CloudGibbs

    def __init__(self, saturation: AirOverWater) -> None:
        if not isinstance(saturation, AirOverWater):
            raise TypeError(
                f"saturation must be a gibbs.AirOverWater; got {type(saturation).__name__}"
            )
        self.potential, self.domain = CloudGibbs(saturation), saturation.domain

    @property
    def medium(self) -> str:
        return "ice_air" if isinstance(self.potential.saturation.condensed, Ice) else "wet_air"

    @pointwise("condensate_fraction [1]")
    def condensate_fraction(self, q: Real, T: Real, P: Real) -> Result:
        """The mass fraction of liquid or ice."""
        return nan_unless(q <= 1, self.potential.pure_fraction(q, T, P))
