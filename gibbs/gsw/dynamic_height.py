"""Dynamic height (IOC et al. 2010, section 3.27)."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from ..engine.calculus import Real, Result
from ..engine.calling import Profile, check_increasing, per_column, same_levels
from ..engine.calling.units import without_units
from ..freezing_fit import AirFreeFreezing
from ..properties.columns import casts
from ..properties.constants import MEAN_GRAVITY
from ..standards import teos10
from .families import along

__all__ = ["geo_strf_dyn_height", "geo_strf_steric_height"]

sea = casts.Sea(teos10, AirFreeFreezing())
DYNAMIC, STERIC = "dynamic_height_anomaly [m2 s-2]", "steric_height_anomaly [m]"

_WIDEST_STEP = 1e6  # dbar; any wider one gives the same


def geo_strf_dyn_height(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, max_dp: float = 1.0,
    interp_method: str = "pchip", *, dim: Hashable = None,
) -> Result:  # fmt: skip
    """The integral of `specvol_anom_standard` dP from `p` to `p_ref`, in m^2/s^2.

    Pressure increases along `axis`, or along `dim` of DataArrays. SA and CT are interpolated,
    by "pchip", "linear" or "mrst", to steps of at most `max_dp` dbar. Levels with a NaN are
    skipped, the first level's values hold up to `p_ref`, and a cast that ends above `p_ref` is NaN.
    """
    core = partial(integrate, casts.dynamic_height, scheme=_scheme(max_dp, interp_method))
    return down_casts(core, DYNAMIC, {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}, axis, dim)


def geo_strf_steric_height(
    SA: Real, CT: Real, p: Real, p_ref: Real = 0, axis: int = 0, max_dp: float = 1.0,
    interp_method: str = "pchip", *, dim: Hashable = None,
) -> Result:  # fmt: skip
    """`geo_strf_dyn_height` over 9.7963 m/s^2, in m."""
    core = partial(as_height, scheme=_scheme(max_dp, interp_method))
    return down_casts(core, STERIC, {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}, axis, dim)


def _scheme(max_dp: Any, method: str) -> casts.Scheme:
    if method not in casts.METHODS:
        raise ValueError(f"interp_method must be one of {', '.join(casts.METHODS)}; got {method!r}")
    step = float(without_units({"max_dp": max_dp})[0])
    if not step > 0:
        raise ValueError(f"max_dp must be above 0; got {max_dp}")
    return casts.Scheme(method, min(step, _WIDEST_STEP), divides_layers=False)


def down_casts(
    core: Callable[..., Any], label: str, arguments: dict[str, Real], axis: int, dim: Hashable,
    levels: Any = "same",
) -> Real:  # fmt: skip
    """`core` of SA, CT, p and one number for each cast."""
    return along(
        core, arguments, Profile([label], levels, per_cast=list(arguments)[3:]), axis, dim
    )[0]


def integrate(
    function: Callable[..., Any], SA: Real, CT: Real, p: Real, each: Real, *targets: Real,
    **settings: Any,
) -> tuple[Real, ...]:  # fmt: skip
    if each.shape[-1:] not in ((), (1,)):
        raise ValueError("p_ref, or lat, must be one number for each cast")
    check_increasing("p", p, SA, CT)
    return per_column(function, sea, [each, *same_levels(SA, CT, p), *targets], **settings)


def as_height(*arrays: Real, scheme: casts.Scheme) -> tuple[Real]:
    return (integrate(casts.dynamic_height, *arrays, scheme=scheme)[0] / MEAN_GRAVITY,)
