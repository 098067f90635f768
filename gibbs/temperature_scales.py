"""Conversions between the temperature scales ITS-90, IPTS-68 and IPTS-48, all in °C."""

from .domains import SCALES
from .engine.calculus import Real, Result, solve
from .engine.calling import pointwise

__all__ = [
    "t48_from_t90",
    "t68_from_t90",
    "t68_from_t90_rusby",
    "t90_from_t48",
    "t90_from_t68",
    "t90_from_t68_rusby",
]

_T68_PER_T90 = 1.00024
_RUSBY = (-0.148759, -0.267408, 1.08076, 1.269056, -4.089591, -1.871251, 7.438081, -3.536296)


@pointwise("temperature [degC]", domain=SCALES)
def t90_from_t68(t68: Real) -> Result:
    """t68/1.00024: the oceanographic form, for -2 to 40 °C (Saunders 1990)."""
    return t68 / _T68_PER_T90


@pointwise("temperature_ipts68 [degC]", domain=SCALES)
def t68_from_t90(t90: Real) -> Result:
    """1.00024 t90, as PSS-78 uses it (Saunders 1990)."""
    return t90 * _T68_PER_T90


@pointwise("temperature [degC]", domain=SCALES)
def t90_from_t48(t48: Real) -> Result:
    """ITS-90 by way of t68 = t48 - 4.4e-6 t48 (100 - t48), for the ocean's range."""
    return t90_from_t68(t48 - 4.4e-6 * t48 * (100 - t48))


@pointwise("temperature_ipts48 [degC]", domain=SCALES)
def t48_from_t90(t90: Real) -> Result:
    """The inverse of `t90_from_t48`."""
    return solve(lambda t48: t90_from_t48(t48) - t90, t90, scale=100.0, steps=3)


@pointwise("temperature_ipts68 [degC]", domain=SCALES)
def t68_from_t90_rusby(t90: Real) -> Result:
    """t90 - sum b_i (t90/630)^i, for -189 to 630 °C (Rusby 1991), as Feistel (2008) uses it.

    It differs from the oceanographic form by up to 0.63 mK between -2 and 40 °C.
    """
    return t90 - sum(b * (t90 / 630) ** i for i, b in enumerate(_RUSBY, start=1))


@pointwise("temperature [degC]", domain=SCALES)
def t90_from_t68_rusby(t68: Real) -> Result:
    """The inverse of `t68_from_t90_rusby`."""
    return solve(lambda t90: t68_from_t90_rusby(t90) - t68, t68, scale=100.0, steps=3)
