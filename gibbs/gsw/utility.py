"""Shape-preserving interpolation of any variable."""

from collections.abc import Hashable

from ..engine.calculus import Real, Result
from ..engine.calling import Profile, along, check_increasing, label_of, per_column, same_levels
from ..properties.columns import interpolation

__all__ = ["pchip_interp"]


def pchip_interp(x: Real, y: Real, xi: Real, axis: int = 0, *, dim: Hashable = None) -> Result:
    """`y` at `xi`, by a piecewise cubic that does not overshoot (Fritsch and Butland 1984).

    `x` increases along `axis`, or along `dim` of DataArrays. Points with a NaN are skipped, and
    beyond the ends the end values hold. With under two points the result is NaN.
    """
    arguments = {"x": x, "y": y, "xi": xi}
    profile = Profile([label_of(y, "y")], "targets", ("x", "xi"), targets=["xi"])
    return along(_interpolate, arguments, profile, axis, dim)[0]


def _interpolate(x: Real, y: Real, xi: Real) -> tuple[Real, ...]:
    check_increasing("x", x, y)
    return per_column(interpolation.pchip, None, [*same_levels(x, y), xi])
