"""Between a model's own variables and what a CTD reads, and the freezing point in the former."""

from typing import ClassVar, NamedTuple

import equinox as eqx

from .. import domains, salinity
from ..engine.calculus import Real, Result
from ..engine.calling import pointwise
from ..properties import EquationOfState
from ..properties.columns.boussinesq import Tracers
from ..standards import freezing, seawater

_SALINITIES = {
    "SA": "absolute_salinity", "SP": "practical_salinity", "SR": "reference_salinity",
    "Sstar": "preformed_salinity",
}  # fmt: skip
_TEMPERATURES = {"CT": "conservative_temperature", "pt": "potential_temperature"}


class Observed(NamedTuple):
    """Practical Salinity, and in-situ temperature in °C."""

    SP: Result
    t: Result


class _Variables(eqx.Module):
    """The conversions for one kind of salinity and one of temperature."""

    salinity: str = eqx.field(static=True)
    temperature: str = eqx.field(static=True)

    solutes: ClassVar = ("SP",)
    undershoots: ClassVar = dict.fromkeys(("S", "SP"), EquationOfState.lowest_salinity)
    argument_units: ClassVar = EquationOfState.argument_units
    domain: ClassVar = domains.OCEAN

    @property
    def argument_kinds(self) -> dict[str, str]:
        return {"S": self.salinity, "T": self.temperature}

    @pointwise("practical_salinity", "temperature")
    def to_observed(self, S: Real, T: Real, p: Real, lon: Real, lat: Real) -> Observed:
        if self.salinity == "SA":
            SP = salinity.SP_from_SA(S, p, lon, lat)
        elif self.salinity == "Sstar":
            SP = salinity.SP_from_Sstar(S, p, lon, lat)
        else:
            SP = S if self.salinity == "SP" else salinity.SP_from_SR(S)
        SA = S if self.salinity == "SA" else salinity.SA_from_SP(SP, p, lon, lat)
        if self.temperature == "CT":
            t = seawater.temperature_from_conservative(SA, T, p)
        else:
            t = seawater.temperature_from_potential(SA, T, p)
        return Observed(SP, t)

    @pointwise(lambda x: [_SALINITIES[x.salinity], _TEMPERATURES[x.temperature]])
    def from_observed(self, SP: Real, t: Real, p: Real, lon: Real, lat: Real) -> Tracers:
        SA = salinity.SA_from_SP(SP, p, lon, lat)
        if self.salinity == "Sstar":
            S = salinity.Sstar_from_SP(SP, p, lon, lat)
        else:
            S = {"SA": SA, "SP": SP, "SR": salinity.SR_from_SP(SP)}[self.salinity]
        T = getattr(seawater, _TEMPERATURES[self.temperature])(SA, t, p)
        return Tracers(S, T)

    @pointwise(lambda x: [f"freezing_{_TEMPERATURES[x.temperature]}"])
    def freezing_temperature(self, S: Real, p: Real) -> Result:
        SA = salinity.SR_from_SP(S) if self.salinity == "SP" else S
        return getattr(freezing, _TEMPERATURES[self.temperature])(SA, p)


_VARIABLES = {(S, T): _Variables(S, T) for S in _SALINITIES for T in _TEMPERATURES}


def _variables(eos: EquationOfState) -> _Variables:
    if not isinstance(eos, EquationOfState):
        raise TypeError(
            "eos must be a gibbs.ocean.EquationOfState, such as the eos of a Boussinesq; "
            f"got {type(eos).__name__}"
        )
    if eos.variables not in _VARIABLES:
        raise ValueError(
            f"the equation's variables, {eos.variables}, do not say which salinity and temperature "
            f"it takes. Build it with variables= one of {', '.join(_SALINITIES)} and one of "
            f"{', '.join(_TEMPERATURES)}"
        )
    return _VARIABLES[eos.variables]


def to_observed(eos: EquationOfState, S: Real, T: Real, p: Real, lon: Real, lat: Real) -> Observed:
    """What a CTD at `p` (dbar), `lon` and `lat` would read, given the variables of `eos`.

    The salinities are related by the anomaly atlas, and the temperatures by the entropy and the
    enthalpy of TEOS-10 (IOC et al. 2010, sections 2.5, 3.1 and 3.3). S from -1 to 0 counts as 0.
    """
    return _variables(eos).to_observed(S, T, p, lon, lat)


def from_observed(
    eos: EquationOfState, SP: Real, t: Real, p: Real, lon: Real, lat: Real
) -> Tracers:
    """The variables of `eos` from Practical Salinity and t (°C): the inverse of `to_observed`."""
    return _variables(eos).from_observed(SP, t, p, lon, lat)


def freezing_temperature(eos: EquationOfState, S: Real, p: Real) -> Result:
    """Where air-free seawater freezes at `p` (dbar), as the temperature of `eos`, in °C.

    It is the root of IOC et al. (2010), eq. 3.33.2. With no position there is no anomaly, so SP
    counts as Reference Salinity, and SR or Sstar as Absolute Salinity. S from -1 to 0 counts as 0.
    """
    return _variables(eos).freezing_temperature(S, p)
