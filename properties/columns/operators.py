"""How a function of one column's `Cells` takes a grid, and arrays of any kind."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import Literal, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...engine.calculus import Real, Result
from ...engine.calling import (
    Profile,
    along,
    check_increasing,
    per_column,
    refuse_where,
    same_levels,
)
from ...engine.calling.arguments import as_data_array, is_traced
from ...engine.calling.vertical import check_is_thickness, check_top_down, vertical_dimension
from .grids import Cells, Layers, Levels, check_min_thickness, highest_level
from .parcels import Model

_GRID = ("thickness", "depth", "top", "min_thickness")
_ONCE = ("top", "min_thickness", "threshold", "reference_depth")
_ALONG = ("thickness", "depth", "S_ref", "T_ref", "amount")

OfCells = Callable[..., tuple[Array, ...]]
OfArrays = Callable[[Mapping[str, Real]], tuple[Result, ...]]


class Operator(NamedTuple):
    """`function(model, cells, S, T, ...)`, with the labels and the levels of its results."""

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
        self, model: Model, grid: Real | Layers | Levels, axis: int | None, dim: Hashable,
        core: OfArrays | None = None, /, **given: Real,
    ) -> tuple[Result, ...]:  # fmt: skip
        """A `core` takes the place of `on_columns`, where the columns depend on each other."""
        if isinstance(grid, Levels):
            parts = {"depth": grid.depth, "top": grid.top}
        elif isinstance(grid, Layers):
            parts = {name: getattr(grid, name) for name in ("thickness", "top", "min_thickness")}
        else:
            parts = {"thickness": grid, "top": Layers.top, "min_thickness": Layers.min_thickness}
        given, parts = ({name: as_data_array(x) for name, x in y.items()} for y in (given, parts))
        targets = [*given][-1:] if self.levels == "targets" else []
        once = (*_ONCE, *self.across)
        tracers = [x for name, x in given.items() if name not in (*once, *targets)]
        check_is_thickness(parts.get("thickness", 0))
        if dim is None:
            dim = vertical_dimension(tracers, next(iter(parts.values())), axis)
            axis = axis if dim is None else None
        check_top_down([*tracers, *parts.values()], dim)
        profile = Profile(
            self.labels, self.levels, _ALONG, targets, once, _ONCE, self.across, by_position=False,
            units=model.argument_units, kinds=model.argument_kinds, domain=model.domain,
            markers=self.markers,
        )  # fmt: skip
        arguments = given | parts
        arguments |= {name: arguments.pop(name) for name in targets}
        on_arrays = partial(_by_name, core or partial(self.on_columns, model), tuple(arguments))
        return along(on_arrays, arguments, profile, -1 if axis is None else axis, dim)

    def on_columns(self, model: Model, given: Mapping[str, Real]) -> tuple[Result, ...]:
        """Of the tracers, the settings and the parts of the grid, each with the vertical last."""
        once = {name: x for name, x in given.items() if name in (*_ONCE, *self.across)}
        for name, x in once.items():
            if x.shape[-1:] not in ((), (1,)):
                raise ValueError(
                    f"{name} must be one number for each column, with no vertical axis"
                )
        targets = dict([*given.items()][-1:] if self.levels == "targets" else [])
        profiles = {name: x for name, x in given.items() if name not in once | targets}
        ordered = once | dict(zip(profiles, same_levels(*profiles.values()), strict=True)) | targets
        if "depth" in ordered:
            _check_levels(*(ordered[name] for name in ("depth", "top", "S", "T")))
        elif not is_traced([once["min_thickness"]]):
            check_min_thickness(np.asarray(once["min_thickness"]))
        column = _checkpointed if self.checkpoint else _on_column
        operator = self._replace(labels=())  # Labels must not cause a compilation.
        return per_column(column, model, [*ordered.values()], operator=operator, names=(*ordered,))


def _by_name(core: OfArrays, names: Sequence[str], *arrays: Real) -> tuple[Result, ...]:
    return core(dict(zip(names, arrays, strict=True)))


def _check_levels(depth: Real, top: Real, S: Real, T: Real) -> None:
    check_increasing("depth", depth, S, T)
    if is_traced([depth, top, S, T]):
        return
    depth, top, S, T = map(np.asarray, (depth, top, S, T))
    if (depth[..., :1] < top).any():
        rule = "a level with water in it lies above top; depth is positive down"
        refuse_where((depth < highest_level(top)) & ~np.isnan(S + T), rule, depth)


def _checkpointed(
    model: Model, *columns: Array, operator: Operator, names: Sequence[str]
) -> tuple[Array, ...]:
    column = partial(_on_column, model, operator=operator, names=names)
    return jax.checkpoint(column, prevent_cse=False)(*columns)


def _on_column(
    model: Model, *columns: Array, operator: Operator, names: Sequence[str]
) -> tuple[Array, ...]:
    if any(x.shape == (0,) for x in columns):  # No cell at all is as one that is missing.
        padded = (x if x.size else jnp.full_like(x, jnp.nan, shape=1) for x in columns)
        results = _on_column(model, *padded, operator=operator, names=names)
        return tuple(x[:0] if x.ndim and operator.levels != "targets" else x for x in results)
    once = (*_ONCE, *operator.across)
    given = {name: x[0] if name in once else x for name, x in zip(names, columns, strict=True)}
    if operator.zeros_are_missing:
        S, T = given["S"], given["T"]
        given["S"] = jnp.where((S == 0) & (T == 0) & (S > 0).any(), jnp.nan, S)
    others = [x for name, x in given.items() if name not in (*_GRID, "S", "T")]
    return operator.function(model, _cells(model, given), given["S"], given["T"], *others)


def _cells(model: Model, column: Mapping[str, Array]) -> Cells:
    is_missing = jnp.isnan(column["S"]) | jnp.isnan(column["T"])
    grid = column["depth" if "depth" in column else "thickness"]
    if span := model.domain and model.domain.range_of("depth"):
        grid = jnp.where(grid > span.high, jnp.inf, grid)  # a bad point, where NaN is the floor
    if "depth" in column:
        return Cells.of_levels(is_missing, grid, column["top"])
    return Cells.of_layers(is_missing, grid, column["top"], column["min_thickness"])
