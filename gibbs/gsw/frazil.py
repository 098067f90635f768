"""Seawater in equilibrium with suspended ice (McDougall et al. 2014, J. Phys. Oceanogr. 44)."""

from ..engine.calculus import Real
from ..properties.equilibria.frazil import Frazil
from . import results
from .families import like
from .freezing_line import exact_line, fitted_line

__all__ = ["frazil_properties", "frazil_properties_potential", "frazil_properties_potential_poly"]

_exact, _fitted = Frazil(exact_line), Frazil(fitted_line)


@like(_exact.frazil_properties)
def frazil_properties(SA_bulk: Real, h_bulk: Real, p: Real) -> results.FinalMixture:
    """SA (g/kg) and CT (°C) of the liquid, and the mass fraction of ice, at equilibrium.

        `SA_bulk` and `h_bulk` (J/kg) are those of the mixture. More than 90 % ice gives NaN.

    From the Gibbs function of Feistel (2008).
    """
    return results.FinalMixture(*_exact.frazil_properties(SA_bulk, h_bulk, p))


@like(_exact.frazil_properties_potential)
def frazil_properties_potential(SA_bulk: Real, h_pot_bulk: Real, p: Real) -> results.FinalMixture:
    """The results of `frazil_properties` from the mixture's potential enthalpy, in J/kg.

    From the Gibbs functions of seawater and ice.
    """
    return results.FinalMixture(*_exact.frazil_properties_potential(SA_bulk, h_pot_bulk, p))


@like(_fitted.frazil_properties_potential)
def frazil_properties_potential_poly(
    SA_bulk: Real, h_pot_bulk: Real, p: Real
) -> results.FinalMixture:
    """The results of `frazil_properties` from the mixture's potential enthalpy, in J/kg.

    From the fits of McDougall et al. (2014).
    """
    return results.FinalMixture(*_fitted.frazil_properties_potential(SA_bulk, h_pot_bulk, p))
