"""The MATLAB toolbox's other streamfunctions and integrals (IOC et al. 2010, sections 3.28-3.32).

Pressure increases along `axis`, or along `dim` of DataArrays. Their dynamic height, D, is by the
"mrst" interpolation, with each layer cut into equal steps of at most 1 dbar.
"""

from collections.abc import Hashable
from functools import partial

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..engine.calculus import Real, Result
from ..engine.calling import Profile, per_column, same_levels
from ..engine.calling.arguments import is_traced
from ..properties.columns import casts
from . import results
from .dynamic_height import DYNAMIC, STERIC, as_height, down_casts, integrate, sea
from .families import along
from .reference_cast import interp_ref_cast

__all__ = [
    "geo_strf_Cunningham", "geo_strf_Montgomery", "geo_strf_PISH", "geo_strf_dyn_height_pc",
    "geo_strf_isopycnal", "geo_strf_isopycnal_pc", "steric_height", "travel_time",
]  # fmt: skip

_ISOPYCNAL = "isopycnal_streamfunction [m2 s-2]"


def geo_strf_Montgomery(
    SA: Real, CT: Real, p: Real, p_ref: Real, axis: int = 0, *, dim: Hashable = None
) -> Result:
    """D + P `specvol_anom_standard`, in m^2/s^2, with P the sea pressure in Pa (eq. 3.28.1)."""
    core, label = partial(integrate, casts.montgomery), "montgomery_streamfunction [m2 s-2]"
    return down_casts(core, label, {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}, axis, dim)


def geo_strf_Cunningham(
    SA: Real, CT: Real, p: Real, p_ref: Real, axis: int = 0, *, dim: Hashable = None
) -> Result:
    """D + `dynamic_enthalpy` - `enthalpy_SSO_0`, in m^2/s^2 (eq. 3.29.2)."""
    core, label = partial(integrate, casts.cunningham), "cunningham_streamfunction [m2 s-2]"
    return down_casts(core, label, {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}, axis, dim)


def steric_height(
    SA: Real, CT: Real, p: Real, p_ref: Real, axis: int = 0, *, dim: Hashable = None
) -> Result:
    """D over 9.7963 m/s^2, in m."""
    core = partial(as_height, scheme=casts.Scheme())
    return down_casts(core, STERIC, {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}, axis, dim)


def geo_strf_PISH(
    SA: Real, CT: Real, p: Real, p_ref: Real, axis: int = 0, *, dim: Hashable = None
) -> Result:
    """Steric height integrated in pressure from the surface to `p_ref`, in kg/s^2: one a cast."""
    core = partial(integrate, casts.integrated_steric_height)
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref}
    return down_casts(
        core, "pressure_integrated_steric_height [kg s-2]", arguments, axis, dim, "none"
    )


def travel_time(
    SA: Real, CT: Real, p: Real, lat: Real, axis: int = 0, *, dim: Hashable = None
) -> Result:
    """-2 times the integral of v/(c g) dP, in s: the round trip of sound, negative as in MATLAB."""
    core, arguments = (
        partial(integrate, casts.travel_time),
        {"SA": SA, "CT": CT, "p": p, "lat": lat},
    )
    return down_casts(core, "acoustic_travel_time [s]", arguments, axis, dim)


def geo_strf_dyn_height_pc(
    SA: Real, CT: Real, delta_p: Real, axis: int = 0, *, dim: Hashable = None
) -> results.LayerStreamfunction:
    """D, in m^2/s^2 from the surface, and p amid uniform layers `delta_p` dbar thick."""
    profile = Profile([DYNAMIC, "sea_pressure"], "same", ("delta_p",))
    return results.LayerStreamfunction(
        *along(_layered, {"SA": SA, "CT": CT, "delta_p": delta_p}, profile, axis, dim)
    )


def _layered(*profiles: Real) -> tuple[Real, ...]:
    return per_column(casts.layered_dynamic_height, sea, same_levels(*profiles))


def geo_strf_isopycnal(
    SA: Real, CT: Real, p: Real, p_ref: Real, Neutral_Density: Real, p_Neutral_Density: Real,
    A: str = "gn", axis: int = 0, *, dim: Hashable = None,
) -> Result:  # fmt: skip
    """The streamfunction of McDougall and Klocker (2010) on density surfaces, in m^2/s^2.

    The surfaces, as `interp_ref_cast` takes them, and the pressures at which each cast crosses
    them, lie along the axis (eq. 3.30.1).
    """
    surfaces = {"Neutral_Density": Neutral_Density, "p_Neutral_Density": p_Neutral_Density}
    arguments = {"SA": SA, "CT": CT, "p": p, "p_ref": p_ref} | surfaces
    # As in MATLAB, one dimension beside casts in two is one value for each cast.
    profile = Profile([_ISOPYCNAL], "targets", targets=list(surfaces), per_cast=["p_ref"])
    return along(partial(_on_surfaces, A), arguments, profile, axis, dim)[0]


def _on_surfaces(A: str, *arrays: Real) -> tuple[Real, ...]:
    density, crossing = same_levels(*arrays[4:])
    return integrate(casts.isopycnal, *arrays[:4], *interp_ref_cast(density, A), crossing)


def geo_strf_isopycnal_pc(
    SA: Real, CT: Real, delta_p: Real, gamma_n: Real, layer_index: Real, A: str = "gn",
    axis: int = 0, *, dim: Hashable = None,
) -> results.LayerStreamfunction:  # fmt: skip
    """`geo_strf_isopycnal`, and p, at the middle of uniform layers, which are counted from 1."""
    layers = {"gamma_n": gamma_n, "layer_index": layer_index}
    arguments = {"SA": SA, "CT": CT, "delta_p": delta_p} | layers
    profile = Profile([_ISOPYCNAL, "sea_pressure"], "targets", ("delta_p", *layers), list(layers))
    return results.LayerStreamfunction(
        *along(partial(_in_layers, A), arguments, profile, axis, dim)
    )


def _in_layers(A: str, *arrays: Real) -> tuple[Real, ...]:
    profiles, (density, number) = same_levels(*arrays[:3]), same_levels(*arrays[3:])
    count = profiles[0].shape[-1]
    if not is_traced([number]) and not np.isin(number, np.arange(1, count + 1)).all():
        raise ValueError(f"layer_index must be whole numbers from 1 to {count}")
    return per_column(_layer_column, sea, [*profiles, *interp_ref_cast(density, A), number])


def _layer_column(sea: casts.Sea, SA: Array, CT: Array, *rest: Array) -> tuple[Array, Array]:
    thickness, *reference, number = rest
    exists = (number >= 1) & (number <= SA.size)
    index = jnp.where(exists, number - 1, 0).astype(np.int32)
    profiles = (SA, CT, *casts.layered_dynamic_height(sea, SA, CT, thickness))
    SA, CT, height, p = (jnp.where(exists, y[index], jnp.nan) for y in profiles)
    return height + casts.isopycnal_correction(sea, (SA, CT, p), tuple(reference)), p
