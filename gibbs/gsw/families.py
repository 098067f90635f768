"""The two enthalpy potentials behind gsw's functions of (SA, CT, p), and their decorators."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial

from ..domains import GSW
from ..engine import calling
from ..engine.calculus import Real, Result
from ..engine.calling import Domain, FreshWater, Profile
from ..engine.calling.pointwise import Function
from ..engine.calling.profile_labels import Core
from ..potentials import EnthalpyRoquet2015
from ..properties.constants import LOWEST_SALINITY
from ..properties.phases.conservative_seawater import ConservativeSeawater
from ..properties.phases.equation_of_state import ExactEnthalpy
from ..standards import seawater

fitted = ConservativeSeawater(EnthalpyRoquet2015())
exact = ConservativeSeawater(ExactEnthalpy(seawater))


def pointwise(
    *labels: str | Callable[..., Sequence[str]],
    fresh_water: FreshWater | Callable[..., FreshWater] = FreshWater.LIMIT,
    options: Sequence[str] = (), check: Callable[..., None] | None = None, domain: Domain = GSW,
    undershoots: Mapping[str, float] | None = None,
) -> Callable[[Function], Function]:  # fmt: skip
    """The engine's decorator, down to -1 g/kg: gsw has a number wherever its formula allows."""
    return calling.pointwise(
        *labels, fresh_water=fresh_water, options=options, check=check, domain=domain,
        lowest_salinity=LOWEST_SALINITY, undershoots=undershoots,
    )  # fmt: skip


def like(identity: Callable[..., object], domain: Domain = GSW) -> Callable[[Function], Function]:
    """`pointwise`, for gsw's name of an identity: with its labels and its way in fresh water."""
    call = calling.call_of(identity)
    return pointwise(
        *(x.label for x in call.quantities()), fresh_water=call.fresh_water(), domain=domain,
        undershoots=call.definition.undershoots,
    )  # fmt: skip


def along(
    core: Core, arguments: dict[str, Real], profile: Profile, axis: int, dim: Hashable
) -> tuple[Result, ...]:
    """The engine's, with a value outside the domain taken as missing."""
    if profile.levels != "between":  # Those are pointwise, and hold to the domain themselves.
        core = partial(_screened, core, tuple(arguments))
    return calling.along(core, arguments, profile._replace(domain=GSW), axis, dim)


def _screened(core: Core, names: Sequence[str], *arrays: Real) -> tuple[Result, ...]:
    return core(*GSW.screened(dict(zip(names, arrays, strict=True))))
