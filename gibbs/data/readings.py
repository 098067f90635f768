"""One input in the library's units, with the reason wherever it has no usable value."""

import enum
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..temperature_scales import t90_from_t68
from .kinds import Kind
from .units import Unit

Arrays = Mapping[Hashable, np.ndarray]

_USUAL_FILLS = (-999, -999.9, -999.99, -999.999, -9999, -9999.9, -99999, 9999, 99999)
_HUGE = 1e19  # the fill values of NetCDF and of most models are larger


class Cause(enum.IntEnum):
    """Why a value cannot be used."""

    NONE = 0
    MISSING = enum.auto()
    FILL_VALUE = enum.auto()
    NOT_A_NUMBER = enum.auto()
    BAD_QUALITY_FLAG = enum.auto()
    IMPLAUSIBLE = enum.auto()


class Flags(NamedTuple):
    """A variable of quality flags, and the values in it that reject a point."""

    key: Hashable
    bad: tuple[float, ...]


class Source(NamedTuple):
    """A variable with its flags and the fill values that its file declares."""

    key: Hashable
    flags: tuple[Flags, ...] = ()
    fills: tuple[float, ...] = ()

    def read(self, arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
        """Values and causes. Infinity stands for a cell that is no number."""
        values = np.asarray(arrays[self.key], np.float64)
        is_fill = np.isin(values, (*_USUAL_FILLS, *self.fills)) | (abs(values) > _HUGE)
        tests = [
            (np.isnan(values), Cause.MISSING),
            (np.isinf(values), Cause.NOT_A_NUMBER),
            (is_fill, Cause.FILL_VALUE),
            *((_is_among(arrays[key], bad), Cause.BAD_QUALITY_FLAG) for key, bad in self.flags),
        ]
        causes = [np.array(cause, np.uint8) for _, cause in tests]
        return values, np.select([failed for failed, _ in tests], causes, np.uint8(0))


@dataclass(frozen=True)
class Reading:
    """Where one input comes from: a `source`, or else a `constant`.

    Argo files have a second source, which is taken where the variable `mode` is A or D.
    """

    kind: Kind
    unit: Unit
    description: str
    source: Source | None = None
    constant: float = np.nan
    adjusted: Source | None = None
    mode: Hashable = None

    @property
    def sources(self) -> list[Source]:
        return [source for source in (self.source, self.adjusted) if source]

    def read(self, arrays: Arrays) -> tuple[np.ndarray, np.ndarray]:
        """Values, NaN where unusable, and the `Cause` for each."""
        if self.source is None:
            return np.asarray(self.constant), np.zeros((), np.uint8)
        values, causes = self.source.read(arrays)
        if self.adjusted:
            use = _is_among(arrays[self.mode], ("A", "D"))
            pairs = zip(self.adjusted.read(arrays), (values, causes), strict=True)
            values, causes = (np.where(use, *pair) for pair in pairs)
        values = np.where(causes, np.nan, values) * self.unit.scale + self.unit.offset
        if self.unit.is_ipts68:
            values = t90_from_t68(values)
        return screen(values, causes, self.kind)


def screen(values: np.ndarray, causes: np.ndarray, kind: Kind) -> tuple[np.ndarray, np.ndarray]:
    implausible = (values < kind.lowest) | (values > kind.highest)
    return np.where(implausible, np.nan, values), np.where(
        implausible, np.uint8(Cause.IMPLAUSIBLE), causes
    )


def _is_among(flags: np.ndarray, wanted: tuple[float | str, ...]) -> np.ndarray:
    """Flags come as numbers, text or bytes, and after masking as a mixture."""
    flags = np.asarray(flags)
    if flags.dtype.kind in "fiub":
        return np.isin(flags, [flag for flag in wanted if not isinstance(flag, str)])
    spellings = {form for flag in wanted for form in (flag, str(flag), str(flag).encode())}
    return np.isin(flags.astype(object), np.array(list(spellings), object))
