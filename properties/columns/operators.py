"""How a function of one column's `Cells` takes a grid, and arrays of any kind."""

import abc
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from functools import partial, reduce
from typing import Literal, NamedTuple, Protocol

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...engine.calculus import Real, Result
from ...engine.calling import (
    Domain,
    Profile,
    along,
    check_increasing,
    per_column,
    refuse_where,
    same_levels,
)
from ...engine.calling.arguments import as_data_array, is_traced
from ...engine.calling.vertical import check_is_thickness, check_top_down, vertical_dimension
from .cells import MIN_THICKNESS, Cells, check_min_thickness, check_window, highest_level

_TRACERS = ("S", "T")
_GRID = ("thickness", "depth", "mass", "top", "min_thickness")
_ONCE = ("top", "min_thickness", "threshold", "reference_depth", "top_pressure")
_ALONG = ("thickness", "depth", "mass", "S_ref", "T_ref", "cp", "amount", "edges")

OfCells = Callable[..., tuple[Array, ...]]
OfArrays = Callable[[Mapping[str, Real]], tuple[Result, ...]]


class Described(Protocol):
    """What an operator asks of any model."""

    @property
    def argument_units(self) -> Mapping[str, str]: ...
    @property
    def argument_kinds(self) -> Mapping[str, str]: ...
    @property
    def domain(self) -> Domain | None: ...


class Grid(eqx.Module):
    """What an operator asks of any grid."""

    @abc.abstractmethod
    def _parts(self) -> dict[str, Real]:
        """Its arrays by name. The first lies along the vertical; the others are one a column."""


def with_window(parts: dict[str, Real], shallow: Real, deep: Real) -> dict[str, Real]:
    """The parts of a grid, and two more. Those of a window within a window have a prime."""
    primes = "'" * len([*windows(parts)])
    return parts | {f"shallow{primes}": shallow, f"deep{primes}": deep}


def windows(names: Collection[str]) -> Iterator[tuple[str, str]]:
    """The names of the two bounds of each."""
    primes = ""
    while f"shallow{primes}" in names:
        yield f"shallow{primes}", f"deep{primes}"
        primes += "'"


def _bounds(names: Collection[str]) -> tuple[str, ...]:
    return sum(windows(names), ())


class Operator(NamedTuple):
    """`function(model, cells, S, T, ...)`, with the labels and the levels of its results.

    It gets only those of S and T that the operator is given.
    """

    function: OfCells
    labels: tuple[str, ...]
    levels: Literal["same", "between", "targets", "none"]
    """With "targets", results are as long as the last argument, which is a vector of its own."""
    checkpoint: bool = True
    """Whether a gradient runs it again, in the cache, rather than keep its intermediate arrays."""
    across: tuple[str, ...] = ()
    """Arguments with no vertical axis, which broadcast against the columns."""
    zeros_are_missing: bool = False
    """Whether S = T = 0 is no water, in a column that also holds salt."""
    markers: tuple[str, ...] = ()
    """Arguments that lie along the other axes over which a `core` works."""

    def __call__(
        self, model: Described, grid: Real | Grid, axis: int | None, dim: Hashable,
        core: OfArrays | None = None, /, **given: Real,
    ) -> tuple[Result, ...]:  # fmt: skip
        """A `core` takes the place of `on_columns`, where the columns depend on each other."""
        if isinstance(grid, Grid):
            parts = grid._parts()
        else:
            parts = {"thickness": grid, "top": 0.0, "min_thickness": MIN_THICKNESS}
        given, parts = ({name: as_data_array(x) for name, x in y.items()} for y in (given, parts))
        targets = [*given][-1:] if self.levels == "targets" else []
        bounds = _bounds(parts)
        once = (*_ONCE, *bounds, *self.across)
        tracers = [x for name, x in given.items() if name not in (*once, *targets)]
        check_is_thickness(parts.get("thickness", 0))
        if dim is None:
            dim = vertical_dimension(tracers, next(iter(parts.values())), axis)
            axis = axis if dim is None else None
        check_top_down([*tracers, *parts.values()], dim)
        units = {**model.argument_units, **dict.fromkeys(bounds, "m")}
        profile = Profile(
            self.labels, self.levels, _ALONG, targets, once, (*_ONCE, *bounds), self.across,
            by_position=False, units=units, kinds=model.argument_kinds, domain=model.domain,
            markers=self.markers,
        )  # fmt: skip
        arguments = given | parts
        arguments |= {name: arguments.pop(name) for name in targets}
        on_arrays = partial(_by_name, core or partial(self.on_columns, model), tuple(arguments))
        return along(on_arrays, arguments, profile, -1 if axis is None else axis, dim)

    def on_columns(self, model: Described, given: Mapping[str, Real]) -> tuple[Result, ...]:
        """Of the tracers, the settings and the parts of the grid, each with the vertical last."""
        names = (*_ONCE, *_bounds(given), *self.across)
        once = {name: x for name, x in given.items() if name in names}
        for name, x in once.items():
            if x.shape[-1:] not in ((), (1,)):
                raise ValueError(
                    f"{name} must be one number for each column, with no vertical axis"
                )
        targets = dict([*given.items()][-1:] if self.levels == "targets" else [])
        profiles = {name: x for name, x in given.items() if name not in once | targets}
        ordered = once | dict(zip(profiles, same_levels(*profiles.values()), strict=True)) | targets
        if "depth" in ordered:
            _check_levels(ordered["depth"], ordered["top"], *_tracers(ordered))
        elif not is_traced([once["min_thickness"]]):
            check_min_thickness(np.asarray(once["min_thickness"]))
        for shallow, deep in windows(once):
            if not is_traced([once[shallow], once[deep]]):
                check_window(once[shallow], once[deep])
        column = _checkpointed if self.checkpoint else _on_column
        operator = self._replace(labels=())  # Labels must not cause a compilation.
        return per_column(column, model, [*ordered.values()], operator=operator, names=(*ordered,))


def _by_name(core: OfArrays, names: Sequence[str], *arrays: Real) -> tuple[Result, ...]:
    return core(dict(zip(names, arrays, strict=True)))


def _tracers(given: Mapping[str, Real]) -> list[Result]:
    return [given[name] for name in _TRACERS if name in given]


def _check_levels(depth: Real, top: Real, *tracers: Real) -> None:
    check_increasing("depth", depth, *tracers)
    if not tracers or is_traced([depth, top, *tracers]):
        return
    depth, top = np.asarray(depth), np.asarray(top)
    if (depth[..., :1] < top).any():
        rule = "a level with water in it lies above top; depth is positive down"
        is_wet = ~np.isnan(sum(map(np.asarray, tracers)))
        refuse_where((depth < highest_level(top)) & is_wet, rule, depth)


def _checkpointed(
    model: Described, *columns: Array, operator: Operator, names: Sequence[str]
) -> tuple[Array, ...]:
    column = partial(_on_column, model, operator=operator, names=names)
    return jax.checkpoint(column, prevent_cse=False)(*columns)


def _on_column(
    model: Described, *columns: Array, operator: Operator, names: Sequence[str]
) -> tuple[Array, ...]:
    if any(x.shape == (0,) for x in columns):  # No cell at all is as one that is missing.
        padded = (x if x.size else jnp.full_like(x, jnp.nan, shape=1) for x in columns)
        results = _on_column(model, *padded, operator=operator, names=names)
        return tuple(x[:0] if x.ndim and operator.levels != "targets" else x for x in results)
    bounds = _bounds(names)
    once = (*_ONCE, *bounds, *operator.across)
    given = {name: x[0] if name in once else x for name, x in zip(names, columns, strict=True)}
    if operator.zeros_are_missing:
        S, T = given["S"], given["T"]
        given["S"] = jnp.where((S == 0) & (T == 0) & (S > 0).any(), jnp.nan, S)
    others = [x for name, x in given.items() if name not in (*_GRID, *bounds, *_TRACERS)]
    cells = _cells(model, given)
    for shallow, deep in windows(names):
        cells = cells.between(given[shallow], given[deep])
    return operator.function(model, cells, *_tracers(given), *others)


def _cells(model: Described, column: Mapping[str, Array]) -> Cells:
    kind = next(name for name in ("depth", "thickness", "mass") if name in column)
    grid, top, tracers = column[kind], column["top"], _tracers(column)
    is_missing = reduce(jnp.logical_or, map(jnp.isnan, tracers or [grid]))
    if kind == "mass":
        cells = Cells.of_layers(is_missing, grid, top, column["min_thickness"])
        return cells._replace(is_void=cells.is_void | (cells.wet & (grid < 0)).any())
    if span := model.domain and model.domain.range_of("depth"):
        grid = jnp.where(grid > span.high, jnp.inf, grid)  # a bad point, where NaN is the floor
    if kind == "thickness":
        return Cells.of_layers(is_missing, grid, top, column["min_thickness"])
    if not tracers:  # They would be NaN inside an ice shelf.
        is_missing |= grid < highest_level(top)
    return Cells.of_levels(is_missing, grid, top)
