"""The vertical grids of ocean models, and the part of one between two depths."""

from collections.abc import Hashable
from typing import ClassVar

import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...engine.calculus import Real, Result
from ...engine.calling.arguments import array_module, is_traced
from ...engine.calling.units import in_right_units
from .cells import MIN_THICKNESS, Cells, check_min_thickness, check_window
from .operators import Grid, Operator, with_window


def _as_leaf(value: Real) -> Real:
    """A list as one array. Anything else stays, so that a grid can hold `in_axes` or shardings."""
    if not isinstance(value, list | tuple) or not all(map(_is_number, jax.tree.leaves(value))):
        return value
    is_jax = any(isinstance(x, jax.Array) for x in jax.tree.leaves(value))
    return jnp.asarray(value) if is_jax else np.asarray(value, float)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.number | np.ndarray | jax.Array)


@jax.tree_util.register_static
class _Fixed(float):
    """A number that is no leaf, so that `vmap` and a sharding can take its grid as a whole."""


def _as_setting(value: Real) -> Real:
    return _Fixed(value) if isinstance(value, int | float) else _as_leaf(value)


class Layers(Grid):
    """Layers of this `thickness`, from the top down, each with its tracers at its centre.

    All three are in m. `top` is the depth of the first layer's top, one for each column: the draft
    of an ice shelf, or minus the sea surface height. A layer no thicker than `min_thickness` is
    land or has vanished, and counts for nothing, whatever it holds. As a Python number,
    `min_thickness` is static.
    """

    thickness: Real = eqx.field(converter=_as_leaf)
    top: Real = eqx.field(default=0.0, converter=_as_leaf)
    min_thickness: Real = eqx.field(default=MIN_THICKNESS, converter=_as_setting)

    def __check_init__(self) -> None:
        least = self.min_thickness
        if _is_number(least) and not is_traced([least]):
            check_min_thickness(np.asarray(least))

    def between(self, shallow: Real, deep: Real) -> "Window":
        """The layers within these depths, in m. Those that are cut keep their tracers.

        Each depth is a number, which may be inf, or one for each column. It is measured as `top`
        is, so under a raised sea surface a window that begins at -inf holds more than one from 0.
        """
        return Window(self, shallow, deep)

    def _parts(self) -> dict[str, Real]:
        return {"thickness": self.thickness, "top": self.top, "min_thickness": self.min_thickness}


class Levels(Grid):
    """Samples at these values of `depth`, which increase, with interfaces midway between them.

    Both are in m below the sea surface at rest. The first cell starts at `top`, one for each
    column, and the last that holds water reaches as far below its depth as it does above. A level
    above `top` must hold NaN, as one inside an ice shelf does, unless it is within 2.4 m of the sea
    surface, where the offset of a pressure sensor may put it.
    """

    depth: Real = eqx.field(converter=_as_leaf)
    top: Real = eqx.field(default=0.0, converter=_as_leaf)

    def between(self, shallow: Real, deep: Real) -> "Window":
        """The layers that its cells make within these depths, in m, as for `Layers.between`."""
        return Window(self, shallow, deep)

    def _parts(self) -> dict[str, Real]:
        return {"depth": self.depth, "top": self.top}


class Window(Layers):
    """The `Layers` of a `grid` between the depths `shallow` and `deep`, which `between` gives.

    The cut is left to each operator, since only that knows the vertical and, from its tracers, the
    sea floor.
    """

    grid: Layers | Levels = eqx.field(kw_only=True)
    shallow: Real = eqx.field(kw_only=True)
    deep: Real = eqx.field(kw_only=True)

    # These follow from the three above, and so are no fields here. The thinnest cut still counts.
    thickness: ClassVar[Result] = property(lambda x: x.thickness_along())  # type: ignore[misc]
    top: ClassVar[Result] = property(lambda x: x._top())  # type: ignore[misc]
    min_thickness: ClassVar[Real] = 0.0  # type: ignore[misc]

    def __init__(self, grid: Layers | Levels, shallow: Real, deep: Real) -> None:
        self.grid, self.shallow, self.deep = grid, _as_setting(shallow), _as_setting(deep)
        if isinstance(self.shallow, float) and isinstance(self.deep, float):
            check_window(self.shallow, self.deep)

    def thickness_along(self, axis: int | None = None, *, dim: Hashable = None) -> Result:
        """How much of each cell lies within, in m. `thickness` is this with no `axis` or `dim`.

        The vertical is found as the operators find it. No tracer marks a sea floor here.
        """
        whole, *others = (parts := self._parts())
        if not np.ndim(parts[whole]):
            raise ValueError(f"the grid's {whole} is one number, for any count of cells")
        across = tuple(others) if np.ndim(parts[whole]) == 1 else ()
        cut = Operator(_thickness, ("thickness [m] cell_thickness",), "same", across=across)
        return cut(_NoWater(), self, axis, dim)[0]

    def _top(self) -> Result:
        given = {"top": self.grid.top, "shallow": self.shallow}
        top, shallow = in_right_units(given, {"shallow": "m"}, {})
        return array_module([top, shallow]).maximum(top, shallow)

    def _parts(self) -> dict[str, Real]:
        return with_window(self.grid._parts(), self.shallow, self.deep)


class _NoWater(eqx.Module):
    """The model of an operator that needs only the grid."""

    argument_units: ClassVar[dict[str, str]] = {}
    argument_kinds: ClassVar[dict[str, str]] = {}
    domain: ClassVar[None] = None


def _thickness(_: _NoWater, cells: Cells) -> tuple[Array, ...]:
    return cells.voided(cells.thickness)
