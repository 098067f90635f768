"""Interpolation of casts to other pressures by the method of Barker and McDougall (2020).

Pressure increases along `axis`, or along `dim` of DataArrays. Levels with a NaN are skipped.
Above the first level its values hold; below the last, or with under three levels, results are NaN.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from ..engine.calculus import Real, Result
from ..engine.calling import Profile, check_increasing, label_of, per_column, same_levels
from ..engine.calling.arguments import as_jax_operand
from ..properties.columns import interpolation
from ..properties.constants import STANDARD_OCEAN_SALINITY
from . import results
from .dynamic_height import sea
from .families import along
from .temperature import CT_from_t, t_from_CT

__all__ = [
    "SA_CT_interp", "sa_ct_interp", "t_interp", "tracer_CT_interp", "tracer_ct_interp",
    "tracer_interp",
]  # fmt: skip

_RAMP = 0.33


def sa_ct_interp(
    SA: Real, CT: Real, p: Real, p_i: Real, axis: int = 0, *, dim: Hashable = None
) -> results.InterpolatedCast:
    """SA (g/kg) and CT (°C) at the pressures `p_i` (dbar), kept from freezing."""
    core = partial(_interpolate, interpolation.salinity_and_temperature, [])
    labels = ["absolute_salinity", "conservative_temperature"]
    return results.InterpolatedCast(
        *along(core, {"SA": SA, "CT": CT, "p": p, "p_i": p_i}, _profile(labels), axis, dim)
    )


def SA_CT_interp(
    SA: Real, CT: Real, p: Real, p_i: Real, axis: int = 0, *, dim: Hashable = None
) -> results.InterpolatedCast:
    """MATLAB's spelling of `sa_ct_interp`."""
    return sa_ct_interp(SA, CT, p, p_i, axis, dim=dim)


def tracer_ct_interp(
    tracer: Real, CT: Real, p: Real, p_i: Real, factor: float = 9.0, axis: int = 0,
    *, dim: Hashable = None,
) -> results.InterpolatedTracer:  # fmt: skip
    """A tracer and CT (°C) at `p_i` (dbar). `factor` is the ratio of their ranges, CT's on top."""
    core = partial(_interpolate, interpolation.tracer_and_temperature, [factor])
    labels = [label_of(tracer, "tracer"), "conservative_temperature"]
    return results.InterpolatedTracer(
        *along(core, {"tracer": tracer, "CT": CT, "p": p, "p_i": p_i}, _profile(labels), axis, dim)
    )


def tracer_CT_interp(
    tracer: Real, CT: Real, p: Real, p_i: Real, factor: float = 9.0, axis: int = 0,
    *, dim: Hashable = None,
) -> results.InterpolatedTracer:  # fmt: skip
    """MATLAB's spelling of `tracer_ct_interp`."""
    return tracer_ct_interp(tracer, CT, p, p_i, factor, axis, dim=dim)


def tracer_interp(
    tracer: Real, p: Real, p_i: Real, scale_factor: float = _RAMP, axis: int = 0,
    *, dim: Hashable = None,
) -> Result:  # fmt: skip
    """A tracer at `p_i`, rotated against a ramp of `scale_factor` times its largest step."""
    core = partial(_interpolate, interpolation.tracer_alone, [scale_factor])
    profile = _profile([label_of(tracer, "tracer")])
    return along(core, {"tracer": tracer, "p": p, "p_i": p_i}, profile, axis, dim)[0]


def t_interp(t: Real, p: Real, p_i: Real, axis: int = 0, *, dim: Hashable = None) -> Result:
    """In-situ temperature, in °C, by `tracer_interp` of its CT at the standard ocean's salinity."""
    return along(_in_situ, {"t": t, "p": p, "p_i": p_i}, _profile(["temperature"]), axis, dim)[0]


def _profile(labels: Sequence[str]) -> Profile:
    return Profile(labels, "targets", ("p", "p_i"), targets=["p_i"])


def _in_situ(t: Real, p: Real, p_i: Real) -> tuple[Real]:
    CT = CT_from_t(STANDARD_OCEAN_SALINITY, t, p)
    (CT,) = _interpolate(interpolation.tracer_alone, [_RAMP], CT, p, p_i)
    return (t_from_CT(STANDARD_OCEAN_SALINITY, CT, p_i),)


def _interpolate(function: Callable[..., Any], factors: list[Real], *arrays: Real) -> Any:
    *values, p, p_i = arrays
    check_increasing("p", p, *values)
    check_increasing("p_i", p_i)
    factors = [as_jax_operand(x, "factor") for x in factors]
    return per_column(function, sea, [*factors, *same_levels(*values, p), p_i])
