"""Stored values as numbers and as text: cells, packing and fill values (CF 2.5 and 8.1)."""

import enum
from typing import NamedTuple

import numpy as np

from .errors import ConversionError
from .model import Variable
from .read import numbers

_USUAL_FILLS = (-999, -999.9, -999.99, -999.999, -9999, -9999.9, -99999, 9999, 99999, -9.99e-29)
_HUGE = 1e19  # the fill values of NetCDF and of most models are larger
_DEFAULT_FILLS = {"i2": -32767, "i4": -2147483647}


class Cause(enum.IntEnum):
    """Why a value cannot be used."""

    NONE = 0
    MISSING = enum.auto()
    FILL_VALUE = enum.auto()
    NOT_A_NUMBER = enum.auto()
    BAD_QUALITY_FLAG = enum.auto()
    OUTSIDE_VALID_RANGE = enum.auto()
    IMPLAUSIBLE = enum.auto()
    CONTRADICTED = enum.auto()
    LAND = enum.auto()
    SOUTH_OF_THE_ATLAS = enum.auto()
    REJECTED_BEFORE = enum.auto()


class Values(NamedTuple):
    """Numbers, which are NaN wherever there is a cause."""

    numbers: np.ndarray
    causes: np.ndarray

    def without(self, failed: np.ndarray, cause: Cause | np.ndarray) -> "Values":
        """An earlier cause stands."""
        if not np.any(failed):
            return self
        fresh = failed & (self.causes == 0)
        causes = np.where(fresh, np.asarray(cause, np.uint8), self.causes)
        return Values(np.where(fresh, np.nan, self.numbers), causes)


def packing(variable: Variable) -> tuple[float, float]:
    found = []
    for name, default in (("scale_factor", 1.0), ("add_offset", 0.0)):
        given = variable.numbers(name)
        if name in variable.attrs and given.size != 1:
            raise ConversionError(f"the {name} of {variable.name!r} is not a number")
        found.append(float(str(given[0])) if given.size else default)  # float32's 0.001 is 0.001
    return found[0], found[1]


def declared_missing(variable: Variable, raw: np.ndarray) -> np.ndarray:
    fills = np.concatenate([variable.numbers("_FillValue"), variable.numbers("missing_value")])
    if "_FillValue" not in variable.attrs and raw.dtype.str[1:] in _DEFAULT_FILLS:
        fills = np.append(fills, _DEFAULT_FILLS[raw.dtype.str[1:]])
    with np.errstate(over="ignore"):
        return np.isin(raw, fills.astype(raw.dtype) if raw.dtype.kind == "f" else fills)


def unpacked(variable: Variable, raw: np.ndarray) -> np.ndarray:
    if raw.dtype.kind == "i" and variable.text("_Unsigned").lower() == "true":
        raw = raw.astype(raw.dtype.str.replace("i", "u"))
    scale, offset = packing(variable)
    values = raw.astype(np.float64)
    return values if (scale, offset) == (1, 0) else values * scale + offset


def decode(variable: Variable, raw: np.ndarray, hemispheres: str = "") -> Values:
    """With `hemispheres`, the letters for + and -, a cell may hold degrees and minutes."""
    is_cells = variable.form in ("cells", "text")
    if variable.form == "text":
        raw = words(raw)
    if is_cells:
        raw = numbers.parse(raw.ravel(), variable.decimal_mark, hemispheres).reshape(raw.shape)
    values = Values(unpacked(variable, raw), np.zeros(raw.shape, np.uint8))
    x = values.numbers
    values = values.without(np.isnan(x), Cause.MISSING).without(np.isinf(x), Cause.NOT_A_NUMBER)
    values = values.without(
        declared_missing(variable, raw), Cause.FILL_VALUE if is_cells else Cause.MISSING
    )
    usual = np.array(_USUAL_FILLS, raw.dtype if raw.dtype.kind == "f" else float)
    return values.without(np.isin(x, usual) | (abs(x) > _HUGE), Cause.FILL_VALUE)


def words(raw: np.ndarray) -> np.ndarray:
    """Text without its padding, in as much memory as it needs. Masking may have put NaN in it."""
    text = [x.decode(errors="replace") if isinstance(x, bytes) else x for x in raw.ravel().tolist()]
    bare = ["" if x is None or x != x else str(x).strip() for x in text]
    return np.array(bare, object).reshape(raw.shape)
