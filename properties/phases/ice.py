"""Ice, or any other one-component phase with a Gibbs function."""

from typing import ClassVar

from ...engine.calculus import Real
from ...engine.calling import pointwise
from .phase import GibbsPhase


class Ice(GibbsPhase):
    """Properties of (t, p) from a Gibbs function `potential(t, p)` in J/kg.

    t is in °C (ITS-90) and p is sea pressure in dbar.
    """

    state_names: ClassVar = ("t", "p")
    state_units: ClassVar = ("K", "Pa")
    medium: ClassVar = "ice"

    @pointwise("potential_temperature")
    def potential_temperature(self, t: Real, p: Real, p_ref: Real = 0) -> Real:
        """The temperature, in °C, with the same entropy at `p_ref` (dbar)."""
        return self._adiabat((), self.entropy(t, p), p_ref, guess=t, steps=2)

    @pointwise("potential_enthalpy")
    def potential_enthalpy(self, t: Real, p: Real) -> Real:
        """The enthalpy after an isentropic move to the surface, in J/kg."""
        return self.enthalpy(self.potential_temperature(t, p), 0)

    @pointwise("pressure_coefficient [Pa K-1]")
    def pressure_coefficient(self, t: Real, p: Real) -> Real:
        """The rise of pressure with temperature at constant volume, -g_tp/g_pp, in Pa/K."""
        g = self._potential(t, p)
        return -g.tp / g.pp
