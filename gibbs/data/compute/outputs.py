"""The variables that a conversion can add, and their uncertainties."""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import jax.numpy as jnp

from ...engine.calculus import Jet, Real
from ...engine.calling import Quantity, pointwise, quantity
from ...salinity import SA_from_SP, SP_from_SA, SP_from_SR, SR_from_SP
from ...standards import freezing, seawater
from ..identify.kinds import Kind

DEFAULT_OUTPUTS = (
    "absolute_salinity",
    "conservative_temperature",
    "potential_temperature",
    "density",
    "sound_speed",
    "freezing_temperature",
)


class Route(NamedTuple):
    """How the state follows from the inputs. Without the atlas, SA is taken to be SR."""

    is_absolute: bool
    temperature: Kind
    uses_atlas: bool
    reference: float
    """The sea pressure of a potential temperature, in dbar."""


class _State(NamedTuple):
    SA: Real
    t: Real
    p: Real
    SP: Callable[[], Real]


_BEYOND_SEAWATER: dict[str, tuple[str, Callable[[_State], Real]]] = {
    "absolute_salinity": ("absolute_salinity", lambda s: s.SA),
    "practical_salinity": ("practical_salinity", lambda s: s.SP()),
    "reference_salinity": ("reference_salinity", lambda s: SR_from_SP(s.SP())),
    "in_situ_temperature": ("temperature", lambda s: s.t),
    "sea_pressure": ("sea_pressure", lambda s: s.p),
    "freezing_temperature": ("freezing_temperature", lambda s: freezing.temperature(s.SA, s.p)),
    "sigma0": (
        "sigma0 [kg m-3] sea_water_sigma_theta",
        lambda s: seawater.potential_density(s.SA, s.t, s.p) - 1000,
    ),
}
NEED_PRACTICAL_SALINITY = frozenset({"practical_salinity", "reference_salinity"})


@functools.cache
def output_names() -> list[str]:
    return sorted([*_BEYOND_SEAWATER, *seawater.property_names()])


def output_quantity(name: str) -> Quantity:
    if name in _BEYOND_SEAWATER:
        return quantity(_BEYOND_SEAWATER[name][0])._replace(name=name)
    return getattr(seawater, name).quantities()[0]


def uncertainty_quantity(name: str) -> Quantity:
    _, units, standard_name = output_quantity(name)
    units = "K" if units == "degC" else units
    return Quantity(
        f"{name}_uncertainty", units, standard_name and f"{standard_name} standard_error"
    )


def derive(inputs: Sequence[Real], route: Route, names: Sequence[str]) -> tuple[Real, ...]:
    """The outputs `names` from SP or SA, a temperature on ITS-90, p, lon and lat."""
    salinity, temperature, p, lon, lat = inputs
    SA = salinity
    if not route.is_absolute:
        SA = SA_from_SP(salinity, p, lon, lat) if route.uses_atlas else SR_from_SP(salinity)

    def practical() -> Real:
        if not route.is_absolute:
            return salinity
        return SP_from_SA(SA, p, lon, lat) if route.uses_atlas else SP_from_SR(SA)

    t = temperature
    if route.reference:
        t = seawater.potential_temperature(SA, temperature, route.reference, p)
    elif route.temperature is Kind.POTENTIAL_TEMPERATURE:
        t = seawater.temperature_from_potential(SA, temperature, p)
    elif route.temperature is Kind.CONSERVATIVE_TEMPERATURE:
        t = seawater.temperature_from_conservative(SA, temperature, p)
    state = _State(SA, t, p, practical)
    return tuple(
        _BEYOND_SEAWATER[name][1](state)
        if name in _BEYOND_SEAWATER
        else getattr(seawater, name)(SA, t, p)
        for name in names
    )


def uncertainty(inputs: Sequence[Real], sigmas: Sequence[float], route: Route, name: str) -> Real:
    """The standard uncertainty of one output, for independent errors of the first three inputs."""
    (S, temperature, p, lon, lat), (sigma_SP, sigma_t, sigma_p) = inputs, sigmas
    return _propagate(S, temperature, p, lon, lat, sigma_SP, sigma_t, sigma_p, route, name)


@pointwise("uncertainty [unknown]", options=["route", "name"])
def _propagate(
    S: Real,
    temperature: Real,
    p: Real,
    lon: Real,
    lat: Real,
    sigma_SP: Real,
    sigma_t: Real,
    sigma_p: Real,
    route: Route,
    name: str,
) -> Real:
    output = Jet(lambda *x: derive([*x, lon, lat], route, [name])[0], S=S, t=temperature, P=p)
    sigma_S = SR_from_SP(sigma_SP) if route.is_absolute else sigma_SP
    return jnp.sqrt(
        (output.S * sigma_S) ** 2 + (output.t * sigma_t) ** 2 + (output.P * sigma_p) ** 2
    )
