"""A planned conversion, applied to NumPy arrays in this process or in a worker."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..properties.calling import Quantity
from ..salinity import SP_from_C
from ..standards import height
from .kinds import Kind, Role
from .outputs import Route, derive, uncertainty
from .readings import Arrays, Cause, Reading, screen

_CAUSES = {
    Cause.MISSING: "no value for {}",
    Cause.FILL_VALUE: "a fill value for {}",
    Cause.NOT_A_NUMBER: "no number for {}",
    Cause.BAD_QUALITY_FLAG: "a bad quality flag on {}",
    Cause.IMPLAUSIBLE: "an implausible {}",
}
_BEYOND_THE_FORMULAS = "a state beyond the range of a formula"
PLOTTED = ("absolute_salinity", "conservative_temperature", "sea_pressure")


class Converted(NamedTuple):
    """New variables, the points that lack them counted by their first cause, and a plot's share."""

    values: dict[str, np.ndarray]
    size: int
    rejected: Counter[str]
    sample: np.ndarray


@dataclass(frozen=True)
class Recipe:
    """`outputs` has the quantities `names`, then any uncertainties, under their new names."""

    readings: Mapping[Role, Reading]
    route: Route
    names: tuple[str, ...]
    sigmas: tuple[float, ...] | None
    outputs: Mapping[str, Quantity]

    @property
    def value_keys(self) -> list[Hashable]:
        return list(dict.fromkeys(s.key for r in self.readings.values() for s in r.sources))

    @property
    def keys(self) -> list[Hashable]:
        """Every variable that is read: values, flags and data modes."""
        readings = self.readings.values()
        flags = [flags.key for r in readings for source in r.sources for flags in source.flags]
        return list(
            dict.fromkeys([*self.value_keys, *flags, *(r.mode for r in readings if r.adjusted)])
        )

    def apply(self, arrays: Arrays, sample_every: int = 0) -> Converted:
        """Convert arrays that broadcast. Every `sample_every`-th point is kept for a plot."""
        state, causes = self._inputs(arrays)
        shape = np.broadcast_shapes(*(x.shape for x in causes.values()))
        rejected: Counter[str] = Counter()
        bad = np.zeros(shape, bool)
        for role, cause in causes.items():
            fresh = np.broadcast_to(cause, shape)[(cause != 0) & ~bad]
            for code, count in zip(*np.unique(fresh, return_counts=True), strict=True):
                rejected[_CAUSES[Cause(code)].format(self.readings[role].kind)] += int(count)
            bad |= cause != 0
        results = list(derive(state, self.route, self.names))
        if self.sigmas:
            results += [uncertainty(state, self.sigmas, self.route, name) for name in self.names]
        results = [np.where(bad, np.nan, result) for result in results]
        if count := int((np.any([np.isnan(result) for result in results], axis=0) & ~bad).sum()):
            rejected[_BEYOND_THE_FORMULAS] = count
        sample = np.empty((len(PLOTTED), 0))
        if sample_every:
            few = [np.broadcast_to(x, shape)[~bad][::sample_every] for x in state]
            sample = np.array(derive(few, self.route, PLOTTED))
        return Converted(dict(zip(self.outputs, results, strict=True)), bad.size, rejected, sample)

    def _inputs(self, arrays: Arrays) -> tuple[Sequence[np.ndarray], dict[Role, np.ndarray]]:
        read = {role: reading.read(arrays) for role, reading in self.readings.items()}
        causes = {role: pair[1] for role, pair in read.items()}
        # A position that was not read is not used either.
        salinity, T, p, lon, lat = (
            read[role][0] if role in read else np.zeros(()) for role in Role
        )
        vertical = self.readings[Role.PRESSURE].kind
        if vertical is not Kind.SEA_PRESSURE:
            p = height.pressure(-p if vertical is Kind.DEPTH else p, lat)
        if self.readings[Role.SALINITY].kind is Kind.CONDUCTIVITY:
            salinity, causes[Role.SALINITY] = screen(
                SP_from_C(salinity, T, p), causes[Role.SALINITY], Kind.PRACTICAL_SALINITY
            )
        return (np.maximum(salinity, 0.0), T, p, lon, lat), causes
