"""The two enthalpy potentials behind gsw's functions of (SA, CT, p), and how they get its names."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..engine import calling
from ..potentials import EnthalpyRoquet2015
from ..properties.phases.conservative_seawater import ConservativeSeawater
from ..properties.phases.equation_of_state import ExactEnthalpy
from ..standards import seawater

LOWEST_SALINITY = -1.0
"""g/kg. Model output undershoots, and gsw has a number there wherever its formula allows."""
pointwise = partial(calling.pointwise, lowest_salinity=LOWEST_SALINITY)

fitted = ConservativeSeawater(EnthalpyRoquet2015())
exact = ConservativeSeawater(ExactEnthalpy(seawater))

_FITTED = "From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`."
_EXACT = "From the Gibbs function of Feistel (2008)."


def alias(call: Any, name: str, source: str = _EXACT) -> Callable[..., Any]:
    """A method of the engine as the function `gibbs.gsw.<name>`."""
    doc = f"{(call.__doc__ or '').strip()}\n\n    {source}".rstrip()
    call = getattr(call, "__wrapped__", call).down_to(LOWEST_SALINITY)
    return calling.as_function(call, name, __package__, doc)


def both(name: str, exact_name: str | None = None) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """One identity on both potentials: the 75-term function, and the one that ends in _CT_exact."""
    return (
        alias(getattr(fitted, name), name, _FITTED),
        alias(getattr(exact, name), exact_name or f"{name}_CT_exact"),
    )


def exact_and_poly(
    solved: Any, polynomial: Any, name: str
) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """One freezing or melting identity twice: exact, and as the function that ends in _poly."""
    return (
        alias(getattr(solved, name), name, "From the Gibbs functions of seawater and ice."),
        alias(
            getattr(polynomial, name), f"{name}_poly", "From the fits of McDougall et al. (2014)."
        ),
    )
