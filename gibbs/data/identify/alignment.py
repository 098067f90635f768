"""Laying other variables on the temperature's dimensions, ragged arrays too (CF section 9.3)."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..decoding import Cause, decode
from ..errors import ConversionError
from ..model import Data, Place, Variable

# A key on the samples, and the variable that lists the keys (Argo trajectories)
_KEYS = (("CYCLE_NUMBER", "CYCLE_NUMBER_INDEX"),)
# Dimensions that run in step with TIME if they are as long (OceanSITES, Copernicus)
_IN_STEP = ("LATITUDE", "LONGITUDE", "POSITION")
_FIRST = slice(0, 1)
_VERTICAL = r"depth|^deph|^pres|lev(?:el)?s?$|lay(?:er)?s?$|^n?z_?[tlc1]?$"


class Link(NamedTuple):
    """For each point along `dim`, an index into another dimension; -1 for none."""

    dim: Hashable
    targets: np.ndarray

    def then(self, index: np.ndarray) -> "Link":
        return Link(self.dim, np.append(index, -1)[self.targets])


@dataclass(frozen=True, eq=False)
class Aligned:
    """A variable as the points of the results see it."""

    variable: Variable
    links: tuple[Link | None, ...]
    """For each of its dimensions; None for one that the results have, or of length 1."""

    @property
    def dims(self) -> set[Hashable]:
        own = zip(self.variable.sizes.items(), self.links, strict=True)
        return {link.dim if link else dim for (dim, size), link in own if link or size != 1}

    def request(self, place: Place) -> tuple[slice, ...]:
        """The part of the variable that a block needs."""
        parts = []
        for dim, link in zip(self.variable.dims, self.links, strict=True):
            if link is None:
                parts.append(place.get(dim, _FIRST))
            else:
                used = (index := link.targets[place[link.dim]])[index >= 0]
                parts.append(slice(int(used.min()), int(used.max()) + 1) if used.size else _FIRST)
        return tuple(parts)

    def arrange(self, part: np.ndarray, place: Place, blank: object) -> np.ndarray:
        """That part, so that it broadcasts against the block."""
        dims = list(self.variable.dims)
        for axis, (link, wanted) in enumerate(zip(self.links, self.request(place), strict=True)):
            if link:
                index, dims[axis] = link.targets[place[link.dim]], link.dim
                part = part.take(np.maximum(index - wanted.start, 0), axis)
                absent = (index < 0).reshape((-1,) + (1,) * (part.ndim - axis - 1))
                part = np.where(absent, np.asarray(blank, part.dtype), part)
        order = [dims.index(dim) for dim in place if dim in dims]
        shape = [part.shape[dims.index(dim)] if dim in dims else 1 for dim in place]
        order += [i for i in range(part.ndim) if i not in order]
        return part.transpose(order).reshape(shape)


class Frame:
    """The dimensions of the results, and those that can be reached from them."""

    def __init__(self, data: Data, field: Variable) -> None:
        if len(set(field.dims)) < len(field.dims):
            raise ConversionError(f"{field.name!r} has one dimension twice")
        self.data, self.field, self.sizes = data, field, field.sizes
        self._links: dict[Hashable, Link] = {}
        while new := {d: x for d, x in self._neighbours() if not self._reaches(d)}:
            self._links |= new
        self.vertical = self._marked(_VERTICAL, "positive", "Z")
        self.in_time = self._marked("time|date|juld|^(?:n_prof|profiles?|casts?)$", "calendar", "T")

    def _marked(self, pattern: str, attribute: str, axis: str) -> set[Hashable]:
        """The dimensions that a name, or CF's marks on a coordinate, show to be of one kind."""
        found = {dim for dim in self.sizes if re.search(pattern, str(dim).rpartition("/")[2], re.I)}
        for v in (v for v in self.data.variables if len(v.dims) == 1):
            is_marked = axis in (v.text("axis"), v.text("cartesian_axis")) or v.text(attribute)
            if (is_marked and v.key in v.dims) or (axis == "T" and re.search(pattern, v.key, re.I)):
                found.add(v.dims[0])
        return {dim for dim in found if self.sizes.get(dim, 1) > 1}

    def place(self, index: tuple[slice, ...]) -> Place:
        return dict(zip(self.sizes, index, strict=True))

    def align(self, variable: Variable) -> Aligned | None:
        """None if it has a dimension that has nothing to do with the results."""
        if any(size != 1 and not self._reaches(dim) for dim, size in variable.sizes.items()):
            return None
        links = tuple(self._links.get(dim) for dim in variable.dims)
        spanned = [x.dim if x else dim for dim, x in zip(variable.dims, links, strict=True)]
        is_empty = 0 in variable.shape and 0 not in self.sizes.values()
        return None if len(set(spanned)) < len(spanned) or is_empty else Aligned(variable, links)

    def from_nearest_in_cycle(self, aligned: Aligned, is_known: np.ndarray) -> Aligned | None:
        """A float's position is fixed at the surface, on other records than its measurements."""
        cycles = self.data.get(_KEYS[0][0], self.field.group)
        if not (cycles and cycles.dims == aligned.variable.dims == self.field.dims):
            return None
        if len(cycles.dims) != 1 or is_known.all() or not (known := np.flatnonzero(is_known)).size:
            return None
        cycle, here = cycles.read(), np.arange(is_known.size)
        after = np.searchsorted(known, here)
        sides = known[np.clip([after - 1, after], 0, known.size - 1)]
        distance = np.where(cycle[sides] == cycle, abs(sides - here), np.inf)
        nearest = np.where(np.isfinite(distance.min(0)), sides[distance.argmin(0), here], here)
        return Aligned(aligned.variable, (Link(cycles.dims[0], nearest),))

    def _reaches(self, dim: Hashable) -> bool:
        return dim in self.sizes or dim in self._links

    def _link(self, dim: Hashable) -> Link:
        return self._links.get(dim) or Link(dim, np.arange(self.sizes[dim]))

    def _neighbours(self) -> Iterator[tuple[Hashable, Link]]:
        lists = [v for v in self.data.variables if len(v.dims) == 1 and v.form == "numbers"]
        sizes = {dim: size for v in self.data.variables for dim, size in v.sizes.items()}

        def named(v: Variable, attribute: str) -> Hashable:
            names = (x + v.text(attribute) for x in (v.group, ""))
            return next((name for name in names if name in sizes), None)

        counts = [(v, dim) for v in lists if (dim := named(v, "sample_dimension"))]
        for v, samples in counts:
            if self._reaches(samples) and not self._reaches(v.dims[0]):
                yield from self._contiguous(v, samples, counts, sizes)
        for v in lists:
            instances = named(v, "instance_dimension")
            if instances and self._reaches(v.dims[0]) and not self._reaches(instances):
                index = _whole(v, -1)
                index[(index < 0) | (index >= sizes[instances])] = -1
                yield instances, self._link(v.dims[0]).then(index)
        for names in _KEYS:
            keys, listed = (self.data.get(name, self.field.group) for name in names)
            if keys and listed and {keys, listed} <= {*lists} and self._reaches(keys.dims[0]):
                where = {key: i for i, key in enumerate(listed.read().tolist())}
                index = np.array([where.get(key, -1) for key in keys.read().tolist()], np.int64)
                yield listed.dims[0], self._link(keys.dims[0]).then(index)
        for dim in _IN_STEP:
            if "TIME" in self.sizes and sizes.get(dim) == self.sizes["TIME"]:
                yield dim, self._link("TIME")

    def _contiguous(
        self,
        own: Variable,
        samples: Hashable,
        counts: list[tuple[Variable, Hashable]],
        sizes: dict[Hashable, int],
    ) -> Iterator[tuple[Hashable, Link]]:
        """The instances; and, as in WOD, the samples of other variables that have as many."""

        def rows(count: Variable, dim: Hashable) -> tuple[np.ndarray, np.ndarray]:
            lengths = _whole(count, 0)
            if (lengths < 0).any() or lengths.sum() > sizes[dim]:
                raise ConversionError(f"{count.name!r} does not fit the dimension {dim!r}")
            return lengths, np.cumsum(lengths) - lengths

        lengths, starts = rows(own, samples)
        instance = np.repeat(np.arange(lengths.size), lengths)
        link, spare = self._link(samples), np.full(sizes[samples] - instance.size, -1)
        yield own.dims[0], link.then(np.append(instance, spare))
        for other, dim in counts:
            # The levels of one cast are matched only for names that say they are, as WOD's do.
            if other.dims == own.dims and dim != samples and re.search("_obs$", str(dim)):
                try:
                    other_lengths, other_starts = rows(other, dim)
                except ConversionError:
                    continue
                index = np.arange(instance.size) + (other_starts - starts)[instance]
                index[(other_lengths != lengths)[instance]] = -1
                yield dim, link.then(np.append(index, spare))


def _whole(variable: Variable, blank: int) -> np.ndarray:
    raw = variable.read()
    is_missing = decode(variable, raw).causes == Cause.MISSING
    return np.where(is_missing, blank, np.nan_to_num(raw)).astype(np.int64)
