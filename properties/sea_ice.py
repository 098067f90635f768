"""Sea ice as an equilibrium mixture of ice and brine (IOC et al. 2010, section 3.34)."""

from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp

from .calculus import Real, fresh_water_floor, stationary_value
from .calling import pointwise
from .freezing import Freezing
from .phase import GibbsPhase


class SeaIceGibbs(eqx.Module):
    """g = (1 - w) g_brine + w g_ice in J/kg, at the ice fraction w that makes it least."""

    freezing: Freezing

    def __call__(self, SA: Real, t: Real, p: Real) -> Real:
        seawater, ice = self.freezing.seawater, self.freezing.ice.gibbs_energy(t, p)
        brine = self.brine_salinity(SA, t, p)
        mixture = stationary_value(
            lambda brine: ice + SA / brine * (seawater.gibbs_energy(brine, t, p) - ice), brine
        )
        frozen = jnp.where(self.is_pure_ice(SA, brine), ice, mixture)
        return jnp.where(self.is_melted(SA, t, p), seawater.gibbs_energy(SA, t, p), frozen)

    def is_melted(self, SA: Real, t: Real, p: Real) -> Real:
        return t >= self.freezing.temperature(SA, p)

    def is_pure_ice(self, SA: Real, brine: Real) -> Real:
        """Salt-free ice needs no brine, so it has no lowest temperature."""
        return (SA <= fresh_water_floor(SA)) & jnp.isnan(brine)

    def brine_salinity(self, SA: Real, t: Real, p: Real) -> Real:
        # A melted point solves for harmless brine instead: a NaN would spoil reverse mode.
        melted = self.is_melted(SA, t, p)
        brine = self.freezing.brine_salinity(jnp.where(melted, -2.0, t), jnp.where(melted, 0.0, p))
        return jnp.where(melted, SA, brine)


class SeaIce(GibbsPhase):
    """Properties of (SA, t, p) for ice and brine in equilibrium, with SA the bulk salinity.

    They are derivatives of the mixture's Gibbs function, so `cp`, `thermal_expansion` and the
    compressibilities include the melting that a change brings (IOC et al. 2010, eq. 3.34.5).
    Above the freezing point they are those of seawater. They are NaN where the brine would
    leave the range of `Freezing`: below -7.67 °C at the surface.
    """

    potential: SeaIceGibbs

    state_names: ClassVar = ("SA", "t", "p")
    state_units: ClassVar = ("g kg-1", "K", "Pa")
    medium: ClassVar = "sea_ice"

    def __init__(self, freezing: Freezing) -> None:
        self.potential = SeaIceGibbs(freezing)

    @pointwise("brine_salinity [g kg-1]")
    def brine_salinity(self, SA: Real, t: Real, p: Real) -> Real:
        """The Absolute Salinity of the liquid part, in g/kg."""
        return self.potential.brine_salinity(SA, t, p)

    @pointwise("ice_fraction [1]")
    def ice_fraction(self, SA: Real, t: Real, p: Real) -> Real:
        """The mass fraction of ice, 1 - SA/SA_brine."""
        brine = self.brine_salinity(SA, t, p)
        frozen = jnp.where(self.potential.is_pure_ice(SA, brine), 1.0, 1 - SA / brine)
        return jnp.where(self.potential.is_melted(SA, t, p), 0.0, frozen)
