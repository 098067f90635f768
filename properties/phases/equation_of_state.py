"""The equation of state of an ocean model, from its enthalpy (Jackett et al. 2006, eqs. B2-B4)."""

from collections.abc import Callable
from typing import Any, ClassVar

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Jet, Real, fresh_water_floor
from ...engine.calculus.models import split
from ...engine.calculus.quadrature import integral
from ...engine.calling import FreshWater, pointwise
from ..constants import PA_PER_DBAR
from .phase import Properties

Function = Callable[[Real, Real, Real], Real]


def _haline_label(eos: "EquationOfState") -> list[str]:
    return ["haline_contraction" + (" [1]" if eos.variables[0] == "SP" else "")]


class EquationOfState(Properties):
    """Properties of (S, T, p) from the specific enthalpy `enthalpy(S, T, p)`, in J/kg.

    S and T, in °C, are a salinity and a temperature that an adiabatic move leaves alone, so h_P is
    the specific volume v. `variables` names them. p is sea pressure in dbar, and derivatives in it
    are per Pa. Salinity may undershoot to -1. Source: IOC et al. (2010), sections 2.18-3.9.
    """

    potential: Function
    variables: tuple[str, str] = eqx.field(static=True)

    state_names: ClassVar[tuple[str, ...]] = ("S", "T", "p")
    lowest_salinity: ClassVar = -1.0
    argument_units: ClassVar = {"T": "degC"}

    def __init__(self, enthalpy: Function, variables: tuple[str, str] = ("S", "T")) -> None:
        self.potential, self.variables = _checked(enthalpy), (variables[0], variables[1])

    @staticmethod
    def from_density(rho: Function, variables: tuple[str, str] = ("S", "T")) -> "EquationOfState":
        """From any `rho(S, T, p)` in kg/m^3. Its enthalpy is the integral of dP/rho."""
        return EquationOfState(_FromDensity(_checked(rho)), variables)

    @staticmethod
    def from_seawater(seawater: Any) -> "EquationOfState":
        """Of (SA, CT), from a `Seawater`. Below SA = 0 the water counts as fresh."""
        if not hasattr(seawater, "enthalpy_from_conservative"):
            raise TypeError(f"seawater must be a gibbs.Seawater; got {type(seawater).__name__}")
        return EquationOfState(ExactEnthalpy(seawater, clips=True), ("SA", "CT"))

    def _h(self, S: Real, T: Real, p: Real) -> Jet:
        return Jet(self.potential, S=S, C=T, p=p)

    def _v(self, S: Real, T: Real, p: Real) -> Jet:
        return Jet(self.specific_volume, S=S, C=T, p=p)

    def anomaly(self, S: Real, T: Real, p: Real, rho0: Real) -> Real:
        """rho - rho0 for one state, without cancellation where the potential knows how."""
        if excess := getattr(self.potential, "excess", None):
            surplus = rho0 * Jet(lambda p: excess(S, T, p, rho0), p=p).p
            return -rho0 * surplus / (1 + surplus)
        if hasattr(density := getattr(self.potential, "density", None), "anomaly"):
            return density.anomaly(S, T, p, rho0)  # type: ignore[union-attr]
        return self.density(S, T, p) - rho0

    @pointwise("specific_volume")
    def specific_volume(self, *state: Real) -> Real:
        """Specific volume v = h_P, in m^3/kg."""
        if isinstance(self.potential, _FromDensity):
            return 1 / self.density(*state)
        return self._h(*state).p

    @pointwise("density")
    def density(self, *state: Real) -> Real:
        """In-situ density 1/v, in kg/m^3."""
        if isinstance(self.potential, _FromDensity):
            return Jet(self.potential.density, **dict(zip("STp", state, strict=True))).value
        return 1 / self.specific_volume(*state)

    @pointwise("dynamic_enthalpy [J kg-1]")
    def dynamic_enthalpy(self, *state: Real) -> Real:
        """The integral of v dP from the surface: enthalpy less potential enthalpy, in J/kg."""
        if hasattr(self.potential, "dynamic_part"):  # which spares the rounding of a difference
            return self.potential.dynamic_part(*state)
        return self._h(*state).value - self._h(state[0], state[1], 0.0).value

    @pointwise("thermal_expansion")
    def thermal_expansion(self, *state: Real) -> Real:
        """Thermal expansion coefficient alpha = v_T/v, in 1/K."""
        v = self._v(*state)
        return v.C / v.value

    @pointwise(_haline_label)
    def haline_contraction(self, *state: Real) -> Real:
        """Haline contraction coefficient beta = -v_S/v, per unit of the salinity."""
        v = self._v(*state)
        return -v.S / v.value

    @pointwise("sound_speed")
    def sound_speed(self, *state: Real) -> Real:
        """Sound speed v/sqrt(-v_P), in m/s; infinite where nothing compresses."""
        v = self._v(*state)
        return v.value / jnp.sqrt(jnp.where(v.p == 0, 0.0, -v.p))

    @pointwise("cabbeling [K-2]", fresh_water=FreshWater.DIVERGES)
    def cabbeling(self, *state: Real) -> Real:
        """(v_TT + 2 r v_ST + r^2 v_SS)/v with r = alpha/beta, in 1/K^2."""
        v = self._v(*state)
        r = _compensation(v)
        return (v.CC + r * (2 * v.SC + r * v.SS)) / v.value

    @pointwise("thermobaric [K-1 Pa-1]")
    def thermobaricity(self, *state: Real) -> Real:
        """(v_TP + (alpha/beta) v_SP)/v, in 1/(K Pa)."""
        v = self._v(*state)
        return (v.Cp + _compensation(v) * v.Sp) / v.value


def _compensation(v: Jet) -> Real:
    """alpha/beta, or 0 for water in which salt does nothing."""
    return jnp.where(v.S == 0, 0.0, -v.C / jnp.where(v.S == 0, 1.0, v.S))


def _checked(function: Function) -> Function:
    if not callable(function):
        raise TypeError(f"a potential is a function of (S, T, p); got {type(function).__name__}")
    return function


class _FromDensity(eqx.Module):
    density: Function

    def __call__(self, S: Real, T: Real, p: Real) -> Real:
        def volume(p: Real) -> Real:
            return 1 / Jet(self.density, S=S, T=T, p=p).value

        return PA_PER_DBAR * integral(volume, p, is_smooth=split(self)[0].is_ours)

    dynamic_part = __call__


class ExactEnthalpy(eqx.Module):
    """h(SA, CT, p) of a Gibbs function, in J/kg."""

    seawater: Any
    clips: bool = eqx.field(default=False, static=True)

    def __call__(self, SA: Real, CT: Real, p: Real) -> Real:
        SA = jnp.where(SA < 0, fresh_water_floor(SA), SA) if self.clips else SA
        return self.seawater.enthalpy_from_conservative(SA, CT, p)

    def dynamic_part(self, SA: Real, CT: Real, p: Real) -> Real:
        return self(SA, CT, p) - self.seawater.cp0 * CT
