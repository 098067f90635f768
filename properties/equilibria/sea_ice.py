"""Sea ice as an equilibrium mixture of ice and brine (IOC et al. 2010, section 3.34)."""

from typing import ClassVar

import jax.numpy as jnp

from ...engine.calculus import Real, Result
from ...engine.calling import Domain, pointwise
from ..constants import CELSIUS_ZERO
from ..phases.saline_phase import SalinePhase
from .freezing import Freezing
from .mixture import Mixture

_ROUNDINGS = 8  # of an absolute temperature, by which a freezing point may be off


class SeaIceGibbs(Mixture):
    freezing: Freezing

    def solution(self, c: Real, t: Real, p: Real) -> Real:
        return self.freezing.seawater.gibbs_energy(c, t, p)

    def pure(self, t: Real, p: Real) -> Real:
        return self.freezing.ice.gibbs_energy(t, p)

    def equilibrium(self, c: Real, t: Real, p: Real) -> tuple[Real, Real]:
        # A melted point solves for harmless brine instead: a NaN would spoil reverse mode.
        rounding = _ROUNDINGS * float(jnp.finfo(t.dtype).eps) * CELSIUS_ZERO
        melted = t >= self.freezing.temperature(c, p) - rounding
        state = jnp.where(melted, -2.0, t), jnp.where(melted, 0.0, p)
        return self.freezing.brine_salinity(*state), melted


class SeaIce(SalinePhase):
    """Properties of (SA, t, p) for ice and brine in equilibrium, with SA the bulk salinity.

    They are derivatives of the mixture's Gibbs function, so `cp`, `thermal_expansion` and the
    compressibilities include the melting that a change brings (IOC et al. 2010, eq. 3.34.5).
    At and above the freezing point they are those of seawater. They are NaN where the brine would
    leave the range of `Freezing`: below -7.67 °C at the surface. For colder ice, `gibbs.brine` has
    published fits.
    """

    potential: SeaIceGibbs

    medium: ClassVar = "sea_ice"

    def __init__(self, freezing: Freezing, *, domain: Domain | None = None) -> None:
        self.potential, self.domain = SeaIceGibbs(freezing), domain or freezing.domain

    @pointwise("brine_salinity [g kg-1]")
    def brine_salinity(self, SA: Real, t: Real, p: Real) -> Result:
        """The Absolute Salinity of the liquid part, in g/kg."""
        return self.potential.composition(SA, t, p)

    @pointwise("ice_fraction [1]")
    def ice_fraction(self, SA: Real, t: Real, p: Real) -> Result:
        """The mass fraction of ice, 1 - SA/SA_brine."""
        return self.potential.pure_fraction(SA, t, p)
