"""The freezing point of seawater, its derivatives and its inverses.

Results are NaN above 120 g/kg or 10000 dbar, and beyond the line from (50 g/kg, 10000 dbar) to
(120 g/kg, 5000 dbar).
"""

from functools import partial

import jax.numpy as jnp

from ..engine.calculus import Real, solve
from ..properties.equilibria.freezing import highest_freezing_pressure
from .families import exact_and_poly, pointwise
from .freezing_line import exact_line, fitted_line

__all__ = [
    "CT_freezing", "CT_freezing_first_derivatives", "CT_freezing_first_derivatives_poly",
    "CT_freezing_poly", "SA_freezing_from_CT", "SA_freezing_from_CT_poly", "SA_freezing_from_t",
    "SA_freezing_from_t_poly", "pot_enthalpy_ice_freezing",
    "pot_enthalpy_ice_freezing_first_derivatives",
    "pot_enthalpy_ice_freezing_first_derivatives_poly", "pot_enthalpy_ice_freezing_poly",
    "pressure_freezing_CT", "t_freezing", "t_freezing_first_derivatives",
    "t_freezing_first_derivatives_poly", "t_freezing_poly",
]  # fmt: skip

_both = partial(exact_and_poly, exact_line, fitted_line)

CT_freezing, CT_freezing_poly = _both("CT_freezing")
CT_freezing_first_derivatives, CT_freezing_first_derivatives_poly = _both(
    "CT_freezing_first_derivatives"
)
t_freezing, t_freezing_poly = _both("t_freezing")
t_freezing_first_derivatives, t_freezing_first_derivatives_poly = _both(
    "t_freezing_first_derivatives"
)
pot_enthalpy_ice_freezing, pot_enthalpy_ice_freezing_poly = _both("pot_enthalpy_ice_freezing")
pot_enthalpy_ice_freezing_first_derivatives, pot_enthalpy_ice_freezing_first_derivatives_poly = (
    _both("pot_enthalpy_ice_freezing_first_derivatives")
)
SA_freezing_from_CT, SA_freezing_from_CT_poly = _both("SA_freezing_from_CT")
SA_freezing_from_t, SA_freezing_from_t_poly = _both("SA_freezing_from_t")


@pointwise("freezing_pressure [dbar]")
def pressure_freezing_CT(SA: Real, CT: Real, saturation_fraction: Real) -> Real:
    """The sea pressure, in dbar, at which seawater freezes at `CT`; NaN if it is below 0."""
    highest = highest_freezing_pressure(SA)
    guess = (CT_freezing_poly(SA, 0, saturation_fraction) - CT) / 8.5e-4
    return solve(
        lambda p: CT_freezing(SA, p, saturation_fraction) - CT,
        jnp.clip(guess, 0, highest),
        scale=1e4,
        steps=5,
        bounds=(0.0, highest),
    )
