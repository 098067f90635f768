"""Functions along an axis: finding that axis in any kind of array."""

from collections.abc import Hashable, Sequence
from functools import partial

import jax.numpy as jnp
import numpy as np

from ..calculus.values import Real, Result
from . import arguments as kinds
from .arguments import is_dask, is_data_array
from .devices import keeping_device
from .domains import explain_ranges
from .labelled import as_list
from .profile_labels import (
    Core,
    Profile,
    ProfileError,
    along_dimension,
    as_series,
    in_chunk,
    on_block,
    template_of,
)
from .units import in_right_units, without_units


def along(
    core: Core, arguments: dict[str, Real], profile: Profile, axis: int, dim: Hashable | None
) -> tuple[Result, ...]:
    """Apply `core`, which works along the last axis of arrays that broadcast."""
    if profile.by_position:  # gsw reads no label.
        numbers = without_units(arguments, profile.units)
    else:
        numbers = in_right_units(arguments, profile.units, profile.kinds)
    arguments = dict(zip(arguments, map(kinds.as_data_array, numbers), strict=True))
    results = _along(core, arguments, profile, axis, dim)
    if profile.domain:
        explain_ranges(profile.domain, arguments)
    return results


def _along(
    core: Core, arguments: dict[str, Real], profile: Profile, axis: int, dim: Hashable | None
) -> tuple[Result, ...]:
    if (template := template_of(arguments, profile, dim)) is not None:
        return along_dimension(core, arguments, profile, template, axis, dim)
    if dim is not None:
        raise TypeError(f"dim={dim!r} needs xarray input; use axis= for other arrays")
    if not profile.by_position:
        kinds.check_pair_by_position(arguments)
    arguments = {name: x.data if is_data_array(x) else x for name, x in arguments.items()}
    values, (arrays, axis) = list(arguments.values()), _axis_last(arguments, profile, axis)
    is_lazy = any(map(is_dask, arrays))
    results = _lazily(core, list(arguments), arrays, profile) if is_lazy else core(*arrays)
    if profile.levels == "between" and all(x.shape[-1:] in ((), (1,)) for x in arrays):
        results = tuple(result[..., :0] for result in results)
    xp = kinds.array_module(results)
    if profile.levels == "none":
        results = tuple(result[..., 0][()] for result in results)
    else:
        results = tuple(_moved(x, -1, axis) for x in results)
    if xp is jnp or is_lazy:
        return results
    if not profile.by_position and any(kinds.is_instance(x, "pandas", "Series") for x in values):
        if results[0].ndim == 1 and profile.levels in ("same", "between"):
            return as_series(results, values, profile)
    return tuple(kinds.mask_like(result, values) for result in results)


def neighbours(profile: Real) -> tuple[Result, Result]:
    """The values before and after each gap along the last axis, where it has a length."""
    if profile.shape[-1:] in ((), (1,)):
        return profile, profile
    return profile[..., :-1], profile[..., 1:]


def check_increasing(name: str, levels: Real, *values: Real) -> None:
    """Raise unless `levels` increases along the last axis, wherever it and `values` are known."""
    if not levels.ndim or kinds.is_traced([levels]):
        return

    def falls(levels: np.ndarray) -> np.ndarray:
        return levels[..., 1:] <= np.fmax.accumulate(levels, axis=-1)[..., :-1]

    levels = np.asarray(levels)
    is_sound = (levels[..., 1:] > levels[..., :-1]).all() or not falls(levels).any()
    if is_sound or kinds.is_traced(values):
        return
    missing = np.isnan(sum(map(np.asarray, values)))
    levels = np.where(missing, np.nan, levels)
    is_wrong = np.insert(falls(levels), 0, False, axis=-1)
    refuse_where(is_wrong, f"{name} must be increasing along the chosen axis", levels)


def refuse_where(is_wrong: np.ndarray, rule: str, values: np.ndarray) -> None:
    """Raise if any level is wrong, with the place and the value of the first."""
    if is_wrong.any():
        *index, level = place = np.argwhere(is_wrong)[0].tolist()
        value = np.broadcast_to(values, is_wrong.shape)[tuple(place)]
        profile = f" of profile {index[0] if len(index) == 1 else tuple(index)}" if index else ""
        raise ProfileError(f"{rule}; got {value:g} at level {level}{profile}")


def _axis_last(arguments: dict[str, Real], profile: Profile, axis: int) -> tuple[list[Result], int]:
    """The arrays with the axis moved to the end, and where it was, counted from there."""
    stays_lazy = not profile.by_position and not kinds.is_traced(list(arguments.values()))
    arrays = {
        name: x if stays_lazy and is_dask(x) else kinds.as_jax_operand(x, name)
        for name, x in arguments.items()
    }
    ndim = max(x.ndim for name, x in arrays.items() if name not in profile.across)
    if not -ndim <= axis < ndim:
        raise ValueError(f"axis {axis} does not exist in arrays of {ndim} dimensions")
    for name, x in arrays.items():
        if profile.lacks_axis(name, x.shape, ndim):
            arrays[name] = x[..., None]
        elif x.ndim > 1 or (x.ndim == 1 and name not in profile.coordinates):
            arrays[name] = _moved(x[(None,) * (ndim - x.ndim)] if x.ndim < ndim else x, axis, -1)
    own = {*profile.targets, *profile.per_layer}
    try:
        jnp.broadcast_shapes(*(x.shape for name, x in arrays.items() if name not in own))
        jnp.broadcast_shapes(*(x.shape[:-1] for x in arrays.values()))
    except ValueError:
        found = ", ".join(f"{name} {np.shape(x)}" for name, x in arguments.items())
        raise ValueError(f"the shapes do not match along axis {axis}: {found}") from None
    return list(arrays.values()), axis % ndim - ndim


def _moved(x: Real, source: int, target: int) -> Result:
    """JAX would copy the array even if the axis stays."""
    if source % x.ndim == target % x.ndim:
        return x
    return kinds.array_module([x]).moveaxis(x, source, target)


def _lazily(
    core: Core, names: Sequence[str], arrays: Sequence[Real], profile: Profile
) -> tuple[Result, ...]:
    """`core` on Dask arrays. Any targets are the last."""
    import dask.array as da

    arrays = [x.rechunk(-1) if profile.markers and is_dask(x) else x for x in arrays]
    size = max(x.shape[-1] for x in arrays if x.ndim)
    lengths = {"same": size, "between": size - 1, "targets": arrays[-1].size, "none": 1}
    inputs = ",".join(f"(n{x.shape[-1]})" if x.ndim else "()" for x in arrays)
    count = len(profile.labels)
    work = partial(on_block, core, names, [x.ndim > 0 for x in arrays], False)
    results = da.apply_gufunc(
        keeping_device(partial(in_chunk, work)),
        f"{inputs}->{','.join(['(m)'] * count)}",
        *(x if is_dask(x) else np.asarray(x) for x in arrays),
        output_dtypes=[np.float64] * count if count > 1 else np.float64,
        output_sizes={"m": lengths[profile.levels]},
        allow_rechunk=True,
    )
    return tuple(as_list(results))


def on_layers(name: str, value: Real, *profiles: Real) -> Result:
    """`value` for each layer of the profiles, be it given for the layers or for the levels."""
    levels = max(x.shape[-1] if x.ndim else 1 for x in profiles)
    if value.shape[-1:] == (levels,):
        return sum(neighbours(value)) / 2
    if value.shape[-1:] not in ((), (1,), (levels - 1,)):
        raise ValueError(f"{name} must have one value, or one for each level or for each layer")
    return value
