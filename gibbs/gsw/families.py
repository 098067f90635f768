"""The two enthalpy potentials behind gsw's functions of (SA, CT, p), and their decorators."""

from collections.abc import Callable, Sequence

from ..engine import calling
from ..engine.calling import FreshWater
from ..engine.calling.pointwise import Function
from ..potentials import EnthalpyRoquet2015
from ..properties.constants import LOWEST_SALINITY
from ..properties.phases.conservative_seawater import ConservativeSeawater
from ..properties.phases.equation_of_state import ExactEnthalpy
from ..standards import seawater

fitted = ConservativeSeawater(EnthalpyRoquet2015())
exact = ConservativeSeawater(ExactEnthalpy(seawater))


def pointwise(
    *labels: str, fresh_water: FreshWater = FreshWater.LIMIT, options: Sequence[str] = ()
) -> Callable[[Function], Function]:
    """The engine's decorator, down to -1 g/kg: gsw has a number wherever its formula allows."""
    return calling.pointwise(
        *labels, fresh_water=fresh_water, options=options, lowest_salinity=LOWEST_SALINITY
    )


def like(identity: Callable[..., object]) -> Callable[[Function], Function]:
    """`pointwise`, for gsw's name of an identity: with its labels and its way in fresh water."""
    call = calling.call_of(identity)
    return pointwise(*(x.label for x in call.quantities()), fresh_water=call.fresh_water())
