"""The valid range that a variable declares (CF section 2.5.1), unless it is itself a mistake."""

import numpy as np

from ..decoding import packing
from ..model import Variable
from .inputs import ANY
from .kinds import Kind, Role
from .samples import sample
from .units import Unit

_ROUNDING = 2e-7  # of a limit and a value that were stored in different precisions
_ORDINARY = {Role.SALINITY: 35.0, Role.TEMPERATURE: 10.0}


def valid_range(
    variable: Variable, kind: Kind, unit: Unit, notes: list[str]
) -> tuple[float, float]:
    """In the variable's unpacked units."""
    low, high = declared = _declared(variable)
    if declared == ANY:
        return ANY
    ends = sorted(unit.converted(np.array(declared)))
    seen, is_height = sample(variable), kind is Kind.HEIGHT
    if kind.role is Role.PRESSURE and abs(ends[is_height]) <= 1:  # The surface is no limit.
        low, high = (low, np.inf) if is_height else (-np.inf, high)
    seen = seen[kind.covers(unit.converted(seen))]
    covered = min(ends[1], kind.highest) - max(ends[0], kind.lowest)
    ordinary = _ORDINARY.get(kind.role)
    is_narrow = covered < (kind.highest - kind.lowest) / 2
    is_unusual = not ends[0] <= ordinary <= ends[1] if ordinary else is_narrow
    rejects_most = ((seen < low) | (seen > high)).mean() > 0.5 if seen.size else bool(ordinary)
    if low >= high or (is_unusual and rejects_most):
        notes.append(
            f"the valid range of {variable.name} (valid_min {declared[0]:g}, valid_max "
            f"{declared[1]:g}) would reject most plausible values, so it is not heeded"
        )
        return ANY
    return low - _ROUNDING * abs(low), high + _ROUNDING * abs(high)


def _declared(variable: Variable) -> tuple[float, float]:
    both = variable.numbers("valid_range")
    ends = map(variable.numbers, ("valid_min", "valid_max"))
    given = [both[:1], both[1:]] if both.size == 2 else list(ends)
    scale, offset = packing(variable)
    stored = getattr(variable.values, "dtype", np.dtype(float))

    def limit(x: np.ndarray, default: float) -> float:
        if x.size != 1 or np.isnan(x[0]):
            return default
        is_packed = x.dtype.kind in "iu" or x.dtype == stored
        return float(x[0]) * scale + offset if is_packed else float(x[0])

    low, high = limit(given[0], -np.inf * scale), limit(given[1], np.inf * scale)
    return (high, low) if scale < 0 else (low, high)
