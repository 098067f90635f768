"""The equation of state of an ocean model, from its enthalpy (Jackett et al. 2006, eqs. B2-B4)."""

from collections.abc import Sequence
from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Jet, Real, Result, fresh_water_floor, integral, nan_unless
from ...engine.calling import Domain, FreshWater, pointwise
from ...potentials.protocol import (
    HasAnomaly,
    HasColumnExcess,
    HasDynamicPart,
    HasExcess,
    ModelFunction,
)
from ..constants import LOWEST_SALINITY, PA_PER_DBAR
from . import identities
from .phase import Properties, several_properties
from .seawater import Seawater


def _haline_label(eos: "EquationOfState") -> list[str]:
    return ["haline_contraction" + (" [1]" if eos.variables[0] == "SP" else "")]


def _density_label(eos: "EquationOfState") -> list[str]:
    return ["density" if eos.is_in_situ else "boussinesq_density [kg m-3]"]


class EquationOfState(Properties):
    """Properties of (S, T, p) from the specific enthalpy `enthalpy(S, T, p)`, in J/kg.

    S and T, in °C, are a salinity and a temperature that an adiabatic move leaves alone, so h_P is
    the specific volume v. `variables` names them. p is sea pressure in dbar, and derivatives in it
    are per Pa. Salinity may undershoot to -1. Source: IOC et al. (2010), sections 2.18-3.9.
    """

    potential: ModelFunction
    variables: tuple[str, str] = eqx.field(static=True)

    state_names: ClassVar[tuple[str, ...]] = ("S", "T", "p")
    lowest_salinity: ClassVar = LOWEST_SALINITY
    argument_units: ClassVar = {"T": "degC"}

    def __init__(
        self, enthalpy: ModelFunction, variables: tuple[str, str] = ("S", "T"),
        *, domain: Domain | None = None,
    ) -> None:  # fmt: skip
        self.potential, self.variables = _checked(enthalpy), (variables[0], variables[1])
        self.domain = domain

    @property
    def argument_kinds(self) -> dict[str, str]:
        S, T = self.variables
        return {"S": S, "S_ref": S, "S0": S, "T": T, "T_ref": T, "T0": T}

    @property
    def is_in_situ(self) -> bool:
        """Whether `density` is the water's own, with no function of pressure left out.

        A Boussinesq model may leave one out, since it drives no flow. Then `sound_speed` and
        `dynamic_enthalpy`, which need it, are NaN. The rest are those of the model's density.
        """
        return not isinstance(self.potential, _FromDensity) or self.potential.is_in_situ

    @staticmethod
    def from_density(
        rho: ModelFunction, variables: tuple[str, str] = ("S", "T"), *, is_in_situ: bool = True
    ) -> "EquationOfState":
        """From any `rho(S, T, p)` in kg/m^3. Its enthalpy is the integral of dP/rho.

        Give `is_in_situ=False` if it leaves out the compression that all waters share.
        """
        return EquationOfState(_FromDensity(_checked(rho), is_in_situ), variables)

    @staticmethod
    def from_seawater(seawater: Seawater) -> "EquationOfState":
        """Of (SA, CT), from a `Seawater`. Below SA = 0 the water counts as fresh."""
        if not isinstance(seawater, Seawater):
            raise TypeError(f"seawater must be a gibbs.Seawater; got {type(seawater).__name__}")
        return EquationOfState(ExactEnthalpy(seawater, clips=True), ("SA", "CT"))

    def _h(self, S: Real, T: Real, p: Real) -> Jet:
        return Jet(self.potential, S=S, t=T, p=p)

    def _v(self, S: Real, T: Real, p: Real) -> Jet:
        return Jet(self.specific_volume, S=S, t=T, p=p)

    def _if_in_situ(self, value: Real) -> Result:
        return value if self.is_in_situ else nan_unless(False, value)

    @pointwise("specific_volume")
    def specific_volume(self, S: Real, T: Real, p: Real) -> Result:
        """Specific volume v = h_P, in m^3/kg."""
        if isinstance(self.potential, _FromDensity):
            return 1 / self.density(S, T, p)
        return self._h(S, T, p).p

    @pointwise(_density_label)
    def density(self, S: Real, T: Real, p: Real) -> Result:
        """Density 1/v, in kg/m^3: the in-situ one if `is_in_situ`."""
        if isinstance(self.potential, _FromDensity):
            return Jet(self.potential.density, S=S, T=T, p=p).value
        return 1 / self.specific_volume(S, T, p)

    @pointwise("dynamic_enthalpy [J kg-1]")
    def dynamic_enthalpy(self, S: Real, T: Real, p: Real) -> Result:
        """The integral of v dP from the surface: enthalpy less potential enthalpy, in J/kg."""
        if isinstance(self.potential, HasDynamicPart):
            return self._if_in_situ(self.potential.dynamic_part(S, T, p))
        return self._h(S, T, p).value - self._h(S, T, 0.0).value

    @pointwise("thermal_expansion")
    def thermal_expansion(self, S: Real, T: Real, p: Real) -> Result:
        """Thermal expansion coefficient alpha = v_T/v, in 1/K."""
        return identities.thermal_expansion(self._v(S, T, p))

    @pointwise(_haline_label)
    def haline_contraction(self, S: Real, T: Real, p: Real) -> Result:
        """Haline contraction coefficient beta = -v_S/v, per unit of the salinity."""
        return identities.haline_contraction(self._v(S, T, p))

    @pointwise("sound_speed")
    def sound_speed(self, S: Real, T: Real, p: Real) -> Result:
        """Sound speed v/sqrt(-v_P), in m/s; infinite where nothing compresses."""
        v = self._v(S, T, p)
        return self._if_in_situ(v.value / jnp.sqrt(jnp.where(v.p == 0, 0.0, -v.p)))

    @pointwise("cabbeling [K-2]", fresh_water=FreshWater.DIVERGES)
    def cabbeling(self, S: Real, T: Real, p: Real) -> Result:
        """(v_TT + 2 r v_ST + r^2 v_SS)/v with r = alpha/beta, in 1/K^2."""
        return identities.cabbeling(self._v(S, T, p))

    @pointwise("thermobaric [K-1 Pa-1]")
    def thermobaricity(self, S: Real, T: Real, p: Real) -> Result:
        """(v_TP + (alpha/beta) v_SP)/v, in 1/(K Pa)."""
        return identities.thermobaricity(self._v(S, T, p))

    @several_properties
    def evaluate(self, S: Real, T: Real, p: Real, *, names: Sequence[str]) -> dict[str, Result]:
        """The properties called `names`, as a dict, from one compiled call."""
        return self._evaluate(names, S, T, p)


def density_anomaly(
    eos: EquationOfState, S: Real, T: Real, p: Real, rho0: Real, in_column: bool = False
) -> Real:
    """rho - rho0 for one state, without cancellation where the potential knows how.

    `in_column` asks for the form in which several pressures share the most work.
    """
    if isinstance(h := eos.potential, HasExcess):
        excess = h.column_excess if in_column and isinstance(h, HasColumnExcess) else h.excess
        surplus = rho0 * Jet(lambda p: excess(S, T, p, rho0), p=p).p
        return -rho0 * surplus * (1 + surplus) ** -1  # whose slopes need no further division
    if isinstance(h, _FromDensity) and isinstance(h.density, HasAnomaly):
        return h.density.anomaly(S, T, p, rho0)
    return eos.density(S, T, p) - rho0


def _checked(function: ModelFunction) -> ModelFunction:
    if not callable(function):
        raise TypeError(f"a potential is a function of (S, T, p); got {type(function).__name__}")
    return function


class _FromDensity(eqx.Module):
    density: ModelFunction
    is_in_situ: bool = eqx.field(default=True, static=True)

    def __call__(self, S: Real, T: Real, p: Real) -> Real:
        def volume(p: Real) -> Real:
            return 1 / Jet(self.density, S=S, T=T, p=p).value

        return PA_PER_DBAR * integral(volume, p)

    dynamic_part = __call__


class ExactEnthalpy(eqx.Module):
    """h(SA, CT, p) of a Gibbs function, in J/kg."""

    seawater: Seawater
    clips: bool = eqx.field(default=False, static=True)

    def __call__(self, SA: Real, CT: Real, p: Real) -> Real:
        SA = jnp.where(SA < 0, fresh_water_floor(SA), SA) if self.clips else SA
        return self.seawater.enthalpy_from_conservative(SA, CT, p)

    def dynamic_part(self, SA: Real, CT: Real, p: Real) -> Real:
        return self(SA, CT, p) - self.seawater.cp0 * CT
