"""Columns whose pressure is the weight of their water, as in models that conserve mass."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import ClassVar

import equinox as eqx
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from ...engine.calculus import Real, Result
from ...engine.calling import Domain, refuse_where, transformable
from ...engine.calling.arguments import is_traced
from ..constants import PA_PER_DBAR
from ..phases.equation_of_state import EquationOfState
from ..phases.phase import require_parts
from .cells import Cells
from .grids import Layers, Levels
from .operators import Grid, Operator, windows
from .running import or_nan
from .slabs import Slabs
from .splines import product

_MIN_MASS = 1e-6  # kg/m^2


class Hydrostatic(eqx.Module):
    """Layers of (S, T) that are not Boussinesq: dP = g dm, and dz = v dm.

    `gravity` is in m/s^2. S and T are uniform in each layer, so its thickness is a difference of
    enthalpy over gravity (IOC et al. 2010, section 3.32). `top_pressure` is the sea pressure on
    the first layer, in dbar, one for each column: the weight of ice, say.

    The vertical, the sea floor, vanished layers and bad cells are as for `Boussinesq`. A thickness
    may be a grid, but its `top` must be 0, since a depth does not say what weighs on the water.
    """

    eos: EquationOfState
    gravity: Real = 9.81

    argument_units: ClassVar = {"T": "degC", "mass": "kg/m^2"}

    def __check_init__(self) -> None:
        require_parts(self, "gibbs.ocean", eos=EquationOfState)
        if isinstance(self.eos, EquationOfState) and not self.eos.is_in_situ:
            raise ValueError(
                "eos is not an in-situ density, so it does not give the weight of the water. "
                "For nemo_teos10 use roquet55, and for nemo_eos80 use jmd95"
            )
        if isinstance(self.gravity, int | float) and not self.gravity > 0:
            raise ValueError(f"gravity must be above 0; got {self.gravity}")

    @property
    def domain(self) -> Domain | None:
        return self.eos.domain

    @property
    def argument_kinds(self) -> dict[str, str]:
        return self.eos.argument_kinds

    @transformable
    def thickness(
        self, S: Real, T: Real, mass: Real, top_pressure: Real = 0, axis: int | None = None,
        *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """(h(S, T, p_foot) - h(S, T, p_top))/g, in m, of layers of this `mass`, in kg/m^2.

        A layer within 1e-6 kg/m^2 of zero has vanished. A mass further below zero is an error.
        """
        if isinstance(mass, Grid):
            raise TypeError("mass must be an array, in kg/m^2; a grid holds metres")
        core, grid = partial(_of_masses, self), _Masses(mass)
        return _THICKNESS(self, grid, axis, dim, core, S=S, T=T, top_pressure=top_pressure)[0]

    @transformable
    def mass(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, top_pressure: Real = 0,
        axis: int | None = None, *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """The mass of layers of this `thickness` in m, in kg/m^2: the inverse of `thickness`."""
        core = partial(_of_grid, _MASS, self)
        return _MASS(self, thickness, axis, dim, core, S=S, T=T, top_pressure=top_pressure)[0]

    @transformable
    def pressure(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, top_pressure: Real = 0,
        axis: int | None = None, *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """`top_pressure` and g times the `mass` above the foot of each layer, in dbar.

        A cell with no water adds nothing, so the last of a column has the bottom pressure.
        """
        core = partial(_of_grid, _PRESSURE, self)
        return _PRESSURE(self, thickness, axis, dim, core, S=S, T=T, top_pressure=top_pressure)[0]


class _Masses(Grid):
    """Layers that are measured in kg/m^2, as the extents of their `Cells` then are."""

    mass: Real

    def _parts(self) -> dict[str, Real]:
        return {"mass": self.mass, "top": 0.0, "min_thickness": _MIN_MASS}


def _of_masses(water: Hydrostatic, given: Mapping[str, Real]) -> tuple[Result, ...]:
    S, T, mass = given["S"], given["T"], given["mass"]
    if not is_traced([S, T, mass]) and np.fmin.reduce(np.asarray(mass), None, initial=0) < 0:
        S, T, mass = map(np.atleast_1d, (S, T, mass))
        refuse_where((mass < -_MIN_MASS) & ~np.isnan(S + T), "mass must not be negative", mass)
    return _THICKNESS.on_columns(water, given)


def _of_grid(
    operator: Operator, water: Hydrostatic, given: Mapping[str, Real]
) -> tuple[Result, ...]:
    top, starts = given["top"], [given[shallow] for shallow, _ in windows(given)]
    if not is_traced([top, *starts]):
        if np.any(abs(np.asarray(top)) > 0) or any(np.any(np.asarray(x) > 0) for x in starts):
            raise ValueError(
                "the grid's top must be 0, since a depth does not say what weighs on the water. "
                "Pass the thickness of its cells, and that weight as top_pressure"
            )
    return operator.on_columns(water, given)


def _below(water: Hydrostatic, p: Array, mass: Array) -> Array:
    """The pressure under that much more water."""
    return p + product(mass, jnp.asarray(water.gravity / PA_PER_DBAR))


def _thickness(
    water: Hydrostatic, cells: Cells, S: Array, T: Array, top_pressure: Array
) -> tuple[Array, ...]:
    if water.domain:
        (top_pressure,) = water.domain.screened({"p": top_pressure})
    S, T = cells.tracers(S, T)
    p = _below(water, top_pressure, jnp.where(cells.wet, or_nan(cells.interfaces[:-1]), 0))
    found = Slabs(water.eos, water.gravity).thickness(S, T, p, cells.thickness)
    # Used twice, it keeps a loop of its own, which XLA's CPU compiler then vectorises.
    return cells.voided(or_nan(found))


def _mass_and_pressure(
    water: Hydrostatic, cells: Cells, S: Array, T: Array, top_pressure: Array
) -> tuple[Array, ...]:
    """Layer after layer, since each is compressed by all above it."""
    slabs = Slabs(water.eos, water.gravity)

    def step(p: Array, layer: tuple[Array, ...]) -> tuple[Array, tuple[Array, Array]]:
        S, T, thickness = layer
        mass = slabs.mass(S, T, jnp.where(thickness == 0, top_pressure, p), thickness)
        return (foot := _below(water, p, mass)), (mass, foot)

    layers = *cells.tracers(S, T), cells.thickness
    start = top_pressure + jnp.zeros_like(
        layers[0][0]
    )  # so that in `shard_map` it varies as they do
    found = lax.scan(step, start, layers)[1]
    return cells.voided(*(jnp.where(cells.top == 0, or_nan(x), jnp.nan) for x in found))


def _mass(water: Hydrostatic, cells: Cells, *state: Array) -> tuple[Array, ...]:
    return _mass_and_pressure(water, cells, *state)[:1]


def _pressure(water: Hydrostatic, cells: Cells, *state: Array) -> tuple[Array, ...]:
    return _mass_and_pressure(water, cells, *state)[1:]


_THICKNESS = Operator(_thickness, ("thickness [m] cell_thickness",), "same")
_MASS = Operator(_mass, ("mass [kg m-2] sea_water_mass_per_unit_area",), "same")
_PRESSURE = Operator(_pressure, ("sea_pressure",), "same")
