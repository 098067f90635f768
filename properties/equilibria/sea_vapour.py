"""Seawater with its own vapour, as an equilibrium mixture."""

from typing import ClassVar

import jax.numpy as jnp

from ...engine.calculus import Real, Result
from ...engine.calling import pointwise
from ..constants import CELSIUS_ZERO
from ..phases.air import VAPOUR_GAS_CONSTANT
from ..phases.phase import absolute_pressure
from ..phases.saline_phase import SalinePhase
from .evaporation import Evaporation
from .mixture import Mixture, saturation_rounding


class SeaVapourGibbs(Mixture):
    evaporation: Evaporation

    def solution(self, c: Real, t: Real, p: Real) -> Real:
        return self.evaporation.seawater.gibbs_energy(c, t, p)

    def pure(self, t: Real, p: Real) -> Real:
        water = self.evaporation.water
        return water.gibbs_energy_at(CELSIUS_ZERO + t, absolute_pressure(p), "vapour")

    def equilibrium(self, c: Real, t: Real, p: Real) -> tuple[Real, Real]:
        liquid = self.evaporation.seawater.water_chemical_potential(c, t, p)
        # Far above the vapour pressure there is not even a metastable vapour.
        rounding = saturation_rounding(c) * VAPOUR_GAS_CONSTANT * (CELSIUS_ZERO + t)
        is_liquid = (liquid <= self.pure(t, p) + rounding) | jnp.isnan(self.pure(t, p))
        return self.evaporation.brine_salinity(t, absolute_pressure(p)), is_liquid


class SeaVapour(SalinePhase):
    """Properties of (SA, t, p) for brine and its vapour in equilibrium, with SA the bulk salinity.

    At and above the vapour pressure they are those of seawater. They are NaN where the brine would
    pass 120 g/kg.
    """

    potential: SeaVapourGibbs

    medium: ClassVar = "sea_vapour"

    def __init__(self, evaporation: Evaporation) -> None:
        self.potential, self.domain = SeaVapourGibbs(evaporation), evaporation.domain

    @pointwise("vapour_fraction [1]")
    def vapour_fraction(self, SA: Real, t: Real, p: Real) -> Result:
        """The mass fraction of vapour, 1 - SA/SA_brine."""
        return self.potential.pure_fraction(SA, t, p)
