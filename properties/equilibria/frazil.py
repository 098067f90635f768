"""Seawater in equilibrium with suspended ice (McDougall et al. 2014, J. Phys. Oceanogr. 44)."""

from collections.abc import Callable

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Real, solve
from ...engine.calling import pointwise
from ..constants import LOWEST_SALINITY
from .freezing import highest_freezing_salinity
from .freezing_line import FreezingLine, Results

MIXTURE = ("absolute_salinity", "conservative_temperature", "ice_fraction [1]")

_UNDERSHOOTS = {"SA_bulk": LOWEST_SALINITY}
_MOST_ICE = 0.9
_ROUGH_LATENT_HEAT = 3.4e5  # J/kg


def _ice_fraction(
    SA_bulk: Real, h_bulk: Real, p: Real, enthalpies: Callable[[Real], tuple[Real, Real]]
) -> tuple[Real, Real]:
    """The ice fraction, and whether all has melted, given h of both phases at freezing."""

    def excess(w: Real) -> Real:
        liquid, solid = enthalpies(SA_bulk / (1 - w))
        return h_bulk - (1 - w) * liquid - w * solid

    heat = excess(0.0)
    most = jnp.minimum(1 - SA_bulk / highest_freezing_salinity(p), _MOST_ICE)
    guess = jnp.clip(-heat / _ROUGH_LATENT_HEAT, 0, most)
    w = solve(excess, guess, scale=1.0, steps=6, bounds=(0.0, most))
    return jnp.where(heat >= 0, 0.0, w), heat >= 0


class Frazil(eqx.Module):
    line: FreezingLine

    @pointwise(*MIXTURE, undershoots=_UNDERSHOOTS)
    def frazil_properties(self, SA_bulk: Real, h_bulk: Real, p: Real) -> Results:
        """SA (g/kg) and CT (°C) of the liquid, and the mass fraction of ice, at equilibrium.

        `SA_bulk` and `h_bulk` (J/kg) are those of the mixture. More than 90 % ice gives NaN.
        """
        freezing = self.line.freezing
        seawater, ice = freezing.seawater, freezing.ice

        def enthalpies(SA: Real) -> tuple[Real, Real]:
            t = freezing.temperature(SA, p)
            return seawater.enthalpy(SA, t, p), ice.enthalpy(t, p)

        w, melted = _ice_fraction(SA_bulk, h_bulk, p, enthalpies)
        SA = SA_bulk / (1 - w)
        t = jnp.where(
            melted,
            seawater.temperature_from_enthalpy(SA_bulk, h_bulk, p),
            freezing.temperature(SA, p),
        )
        return SA, seawater.conservative_temperature(SA, t, p), w

    @pointwise(*MIXTURE, undershoots=_UNDERSHOOTS)
    def frazil_properties_potential(self, SA_bulk: Real, h_pot_bulk: Real, p: Real) -> Results:
        """The results of `frazil_properties` from the mixture's potential enthalpy, in J/kg."""
        line, cp0 = self.line, self.line.freezing.seawater.cp0

        def enthalpies(SA: Real) -> tuple[Real, Real]:
            return cp0 * line.CT_freezing(SA, p, 0), line.pot_enthalpy_ice_freezing(SA, p)

        w, melted = _ice_fraction(SA_bulk, h_pot_bulk, p, enthalpies)
        SA = SA_bulk / (1 - w)
        return SA, jnp.where(melted, h_pot_bulk / cp0, line.CT_freezing(SA, p, 0)), w
