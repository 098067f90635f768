"""The identities of Feistel (2008) Table 18, written once for every kind of phase."""

import abc
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

import equinox as eqx
import jax.numpy as jnp

from ...engine.calculus import Jet, Real, solve
from ...engine.calling import FreshWater, is_function_of, pointwise
from ..constants import CELSIUS_ZERO, NORMAL_PRESSURE, PA_PER_DBAR


def absolute_pressure(p: Real) -> Real:
    """Pa, from sea pressure in dbar."""
    return NORMAL_PRESSURE + PA_PER_DBAR * p


def sea_pressure(P: Real) -> Real:
    """dbar, from absolute pressure in Pa."""
    return (P - NORMAL_PRESSURE) / PA_PER_DBAR


def is_published(*potentials: Any) -> bool:
    """Whether every potential is one whose first guesses and step counts have been checked."""
    return all(getattr(potential, "is_published", False) for potential in potentials)


def tuned(*potentials: Any, **settings: Any) -> dict[str, Any]:
    """Solver `settings` for the published potentials; others go on wherever those fall short."""
    return settings | {"retry": not is_published(*potentials)}


def require_parts(system: eqx.Module, **classes: type) -> None:
    """Raise unless each named field of an equilibrium is a phase of the right class."""
    for name, expected in classes.items():
        if not isinstance(part := getattr(system, name), expected):
            raise TypeError(
                f"{name} must be a gibbs.{expected.__name__}; got {type(part).__name__}"
            )


def derivative_label(name: str, variable_units: Sequence[str], order: Sequence[int]) -> str:
    per = (f"({unit})-{n}" for unit, n in zip(variable_units, order, strict=True) if n)
    return f"{name}_derivative_{'_'.join(map(str, order))} [{' '.join(['J kg-1', *per])}]"


def _derivative_label(phase: "Phase", order: Sequence[int]) -> list[str]:
    return [derivative_label("potential", phase.state_units, order)]


def derivative_behaviour(_: Any, order: Sequence[int]) -> FreshWater:
    return FreshWater.DIVERGES if order and order[0] else FreshWater.SLOPE_DIVERGES


def _evaluated_labels(model: Any, names: Sequence[str]) -> list[str]:
    return [getattr(model, name).labels()[0] for name in sorted(set(names))]


def _evaluated_fresh_water(model: Any, names: Sequence[str]) -> FreshWater:
    known = model.property_names()
    if isinstance(names, str) or not names:
        raise ValueError(f"names must be a list of one or more properties; got {names!r}")
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"unknown property {unknown[0]!r}; choose from {', '.join(known)}")
    return max(getattr(model, name).fresh_water() for name in names)


class Properties(eqx.Module):
    """A model whose methods are properties of one state."""

    state_names: ClassVar[tuple[str, ...]]

    @pointwise(_evaluated_labels, fresh_water=_evaluated_fresh_water, options=["names"])
    def evaluate(self, *state: Real, names: Sequence[str]) -> dict[str, Real]:
        """The properties called `names`, as a dict, from one compiled call."""
        _evaluated_fresh_water(self, names)
        return {name: getattr(self, name)(*state) for name in names}

    def property_names(self) -> list[str]:
        """The names that `evaluate` takes: every property of the state alone."""
        return [name for name in dir(type(self)) if is_function_of(self, name, self.state_names)]


class Phase(Properties):
    """A phase whose properties all follow from one potential.

    In the formulas g is the specific Gibbs energy, subscripts are partial derivatives, and T
    and P are absolute temperature and pressure. Source: Feistel (2008), Table 18.
    """

    potential: Callable[..., Real]

    state_units: ClassVar[tuple[str, ...]]

    def __check_init__(self) -> None:
        if not callable(self.potential):
            raise TypeError(
                f"a potential is a function of ({', '.join(self.state_names)}); "
                f"got {type(self.potential).__name__}"
            )

    @abc.abstractmethod
    def _potential(self, *state: Real) -> Jet:
        """The potential and its derivatives in the variables of the state."""

    @abc.abstractmethod
    def _gibbs(self, *state: Real) -> tuple[Jet, Real, Real]:
        """g with its derivatives in t and p; and T and P."""

    @pointwise(_derivative_label, fresh_water=derivative_behaviour, options=["order"])
    def derivative(self, *state: Real, order: Sequence[int]) -> Real:
        """Any partial derivative of the potential, in J/kg per g/kg, K, Pa or kg/m^3.

        `order` counts the differentiations in each variable of the state: for seawater,
        `order=(0, 1, 1)` is g_tp.
        """
        return self._potential(*state).of_order(order)

    @pointwise("gibbs_energy", fresh_water=FreshWater.SLOPE_DIVERGES)
    def gibbs_energy(self, *state: Real) -> Real:
        """Specific Gibbs energy g, in J/kg."""
        return self._gibbs(*state)[0].value

    @pointwise("helmholtz_energy", fresh_water=FreshWater.SLOPE_DIVERGES)
    def helmholtz_energy(self, *state: Real) -> Real:
        """Specific Helmholtz energy g - P g_p, in J/kg."""
        g, _, P = self._gibbs(*state)
        return g.value - P * g.p

    @pointwise("entropy", fresh_water=FreshWater.SLOPE_DIVERGES)
    def entropy(self, *state: Real) -> Real:
        """Specific entropy -g_t, in J/(kg K)."""
        return -self._gibbs(*state)[0].t

    @pointwise("enthalpy")
    def enthalpy(self, *state: Real) -> Real:
        """Specific enthalpy g - T g_t, in J/kg."""
        g, T, _ = self._gibbs(*state)
        return g.value - T * g.t

    @pointwise("internal_energy")
    def internal_energy(self, *state: Real) -> Real:
        """Specific internal energy g - T g_t - P g_p, in J/kg."""
        g, _, P = self._gibbs(*state)
        return self.enthalpy(*state) - P * g.p

    @pointwise("cp")
    def cp(self, *state: Real) -> Real:
        """Isobaric heat capacity -T g_tt, in J/(kg K)."""
        g, T, _ = self._gibbs(*state)
        return -T * g.tt

    @pointwise("cv")
    def cv(self, *state: Real) -> Real:
        """Isochoric heat capacity T (g_tp^2 - g_tt g_pp)/g_pp, in J/(kg K)."""
        g, T, _ = self._gibbs(*state)
        return T * (g.tp**2 / g.pp - g.tt)

    @pointwise("thermal_expansion")
    def thermal_expansion(self, *state: Real) -> Real:
        """Thermal expansion coefficient g_tp/g_p, in 1/K."""
        g = self._gibbs(*state)[0]
        return g.tp / g.p

    @pointwise("isothermal_compressibility")
    def isothermal_compressibility(self, *state: Real) -> Real:
        """Isothermal compressibility -g_pp/g_p, in 1/Pa."""
        g = self._gibbs(*state)[0]
        return -g.pp / g.p

    @pointwise("isentropic_compressibility")
    def isentropic_compressibility(self, *state: Real) -> Real:
        """Isentropic compressibility (g_tp^2 - g_tt g_pp)/(g_p g_tt), in 1/Pa."""
        g = self._gibbs(*state)[0]
        return (g.tp**2 - g.tt * g.pp) / (g.p * g.tt)

    @pointwise("sound_speed")
    def sound_speed(self, *state: Real) -> Real:
        """Sound speed sqrt(g_p/kappa_s), with kappa_s the isentropic compressibility, in m/s."""
        return jnp.sqrt(self._gibbs(*state)[0].p / self.isentropic_compressibility(*state))

    @pointwise("lapse_rate")
    def lapse_rate(self, *state: Real) -> Real:
        """Adiabatic lapse rate -g_tp/g_tt, in K/Pa."""
        g = self._gibbs(*state)[0]
        return -g.tp / g.tt


class GibbsPhase(Phase):
    """A phase whose potential is g itself, with t in °C and p in dbar as its last two variables."""

    def _potential(self, *state: Real) -> Jet:
        return Jet(self.potential, **dict(zip("Stp"[-len(state) :], state, strict=True)))

    def _gibbs(self, *state: Real) -> tuple[Jet, Real, Real]:
        return self._potential(*state), CELSIUS_ZERO + state[-2], absolute_pressure(state[-1])

    @pointwise("specific_volume")
    def specific_volume(self, *state: Real) -> Real:
        """Specific volume g_p, in m^3/kg."""
        return self._potential(*state).p

    @pointwise("density")
    def density(self, *state: Real) -> Real:
        """In-situ density 1/g_p, in kg/m^3."""
        return 1 / self.specific_volume(*state)

    def _adiabat(
        self, composition: Sequence[Real], entropy: Real, p: Real, guess: Real, steps: int
    ) -> Real:
        """The temperature at which the phase has this entropy at pressure p."""
        return solve(
            lambda t: self.entropy(*composition, t, p) - entropy,
            guess,
            scale=CELSIUS_ZERO + guess,
            **tuned(self.potential, steps=steps, halley=True),
        )
