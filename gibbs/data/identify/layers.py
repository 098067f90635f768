"""The depth of a model's layers, from their thicknesses or the heights of their interfaces."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from ..decoding import decode
from ..model import Data, Variable
from .alignment import Frame
from .kinds import Kind
from .models import Model
from .names import plain, stated_units
from .samples import sample
from .units import parse_unit

# For a name, a standard_name or a long_name in lower case with nothing between the words
_THICKNESS = "thkcello|e3t|hnode|h|dzt?|thknss|(?![uvw]|.*(?:change|anom|[uvw]point)).*thickness.*"
_INTERFACES = "e|.*interface(?:height|depth|elev).*|(?:height|depth|elev).*(?:interface|edge)s?"


@dataclass(frozen=True)
class _Middles:
    """Depths, read a few layers at a time so that a block never needs its whole column."""

    source: Variable
    axis: int
    sign: int
    """Of interfaces, which way is down; 0 for thicknesses."""
    is_upside_down: bool

    def __getitem__(self, index: tuple[slice, ...]) -> np.ndarray:
        def read(start: int, stop: int) -> np.ndarray:
            part = (*index[: self.axis], slice(start, stop), *index[self.axis + 1 :])
            return decode(self.source, self.source.read(part)).numbers

        count = self.source.shape[self.axis] - abs(self.sign)
        start, stop, _ = index[self.axis].indices(count)
        own, height = read(start, stop), stop - start
        if self.sign:
            return self.sign * (own + read(start + 1, stop + 1)) / 2
        first, last, order = (stop, count, -1) if self.is_upside_down else (0, start, 1)
        slabs = (read(i, min(i + height, last)) for i in range(first, last, height))
        above = sum(x.sum(self.axis, keepdims=True) for x in slabs)
        turned = (*[slice(None)] * self.axis, slice(None, None, order))
        return above + own[turned].cumsum(self.axis)[turned] - own / 2


def depth_of_layers(
    frame: Frame, dim: Hashable, named: Variable | None, model: Model | None
) -> Variable | None:
    """At their middles, along `dim`. Interfaces are preferred: they need no whole column."""
    for pattern, extra in ((_INTERFACES, 1), (_THICKNESS, 0)):
        for v in [named] if named else frame.data.variables:
            said = [plain(x) for x in (v.name, v.text("standard_name"), v.text("long_name"))]
            own = [d for d in v.dims if d not in frame.sizes] if extra else [dim]
            if len(own) != 1 or v.sizes.get(own[0]) != frame.sizes[dim] + extra or len(v.dims) < 2:
                continue
            is_so = any(re.fullmatch(pattern, x) for x in said)
            if not (is_so and parse_unit(stated_units(v) or "m", Kind.DEPTH)):
                continue
            axis, is_down = v.dims.index(own[0]), v.text("positive").lower() == "down"
            sign = extra * (1 if is_down or "depth" in said[0] + said[2] else -1)
            dims = (*v.dims[:axis], dim, *v.dims[axis + 1 :])
            middles = replace(
                v,
                attrs={"units": stated_units(v), "is_summed": not extra},
                dims=dims,
                shape=tuple(frame.sizes.get(d, n) for d, n in zip(dims, v.shape, strict=True)),
                values=_Middles(v, axis, sign, is_upside_down(frame.data, dim, model)),
            )
            if frame.align(middles):
                return middles
    return None


def is_upside_down(data: Data, dim: Hashable, model: Model | None) -> bool:
    """A coordinate that only counts the layers leaves it to `positive`, or to the model."""
    coordinate = next((v for v in data.variables if v.key == dim), None)
    levels = sample(coordinate) if coordinate else np.empty(0)
    is_index = any(np.array_equal(levels, first + np.arange(levels.size)) for first in (0, 1))
    is_length = coordinate and levels.size and parse_unit(stated_units(coordinate), Kind.DEPTH)
    if is_length or not is_index:
        return bool(abs(levels[0]) > abs(levels[-1]))
    said = coordinate.text("positive").lower() if coordinate else ""
    return said == "up" if said else bool(model and model.counts_upwards)
