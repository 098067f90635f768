"""Seawater in equilibrium with suspended ice (McDougall et al. 2014, J. Phys. Oceanogr. 44)."""

from ..properties.equilibria.frazil import Frazil
from .families import alias, exact_and_poly
from .freezing_line import exact_line, fitted_line

__all__ = ["frazil_properties", "frazil_properties_potential", "frazil_properties_potential_poly"]

frazil_properties = alias(Frazil(exact_line).frazil_properties, "frazil_properties")
frazil_properties_potential, frazil_properties_potential_poly = exact_and_poly(
    Frazil(exact_line), Frazil(fitted_line), "frazil_properties_potential"
)
