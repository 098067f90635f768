"""Functions along an axis: finding that axis in any kind of array, and keeping its labels."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, Literal

import jax.numpy as jnp
import numpy as np

from . import arguments as kinds
from .labelled import as_list, describe
from .quantities import quantity

Levels = Literal["same", "between", "targets"]
"""Where results lie: on the input's levels, between them, or on those of the last argument."""


def along(
    core: Callable[..., tuple[Any, ...]],
    arguments: dict[str, Any],
    labels: Sequence[str],
    levels: Levels,
    axis: int,
    dim: Hashable | None,
    coordinates: Sequence[str] = ("p",),
) -> tuple[Any, ...]:
    """Apply `core`, which works along the last axis of arrays that broadcast.

    Arguments named in `coordinates` lie along the axis if they have one dimension.
    """
    values = list(arguments.values())
    if any(kinds.is_instance(x, "xarray", "DataArray") for x in values):
        return _along_dimension(core, arguments, labels, levels, axis, dim, coordinates)
    if dim is not None:
        raise TypeError(f"dim={dim!r} needs xarray input; use axis= for other arrays")
    arrays = _axis_last(arguments, levels, axis, coordinates)
    results = core(*arrays)
    if levels == "between" and all(x.shape[-1:] in ((), (1,)) for x in arrays):
        results = tuple(result[..., :0] for result in results)
    xp = kinds.array_module(arrays)
    results = tuple(
        xp.moveaxis(result, -1, axis) if result.ndim > 1 else result for result in results
    )
    if xp is jnp:
        return results
    if any(kinds.is_instance(x, "pandas", "Series") for x in values) and results[0].ndim == 1:
        return _as_series(results, values, labels, levels)
    return tuple(kinds.mask_like(result, values) for result in results)


def neighbours(profile: Any) -> tuple[Any, Any]:
    """The values before and after each gap along the last axis, where it has a length."""
    if profile.shape[-1:] in ((), (1,)):
        return profile, profile
    return profile[..., :-1], profile[..., 1:]


def check_increasing(**profiles: Any) -> None:
    """Raise unless each profile that is not traced increases along the last axis, NaN aside."""
    for name, profile in profiles.items():
        if profile.ndim and not kinds.is_traced([profile]):
            values = np.asarray(profile)
            if (values[..., 1:] <= np.fmax.accumulate(values, axis=-1)[..., :-1]).any():
                raise ValueError(f"{name} must be increasing along the chosen axis")


def label_of(variable: Any, default: str) -> str:
    """The label of a result that is the same quantity as `variable`."""
    name, attrs = getattr(variable, "name", None), getattr(variable, "attrs", {})
    units, standard_name = attrs.get("units", "unknown"), attrs.get("standard_name", "")
    return f"{default if name is None else name} [{units}] {standard_name}"


def _axis_last(
    arguments: dict[str, Any], levels: Levels, axis: int, coordinates: Sequence[str]
) -> list[Any]:
    arrays = {name: kinds.as_jax_operand(x, name) for name, x in arguments.items()}
    ndim = max(x.ndim for x in arrays.values())
    if not -ndim <= axis < ndim:
        raise ValueError(f"axis {axis} does not exist in arrays of {ndim} dimensions")
    for name, x in arrays.items():
        if x.ndim > 1 or (x.ndim == 1 and name not in coordinates):
            x = x.reshape((1,) * (ndim - x.ndim) + x.shape)
            arrays[name] = kinds.array_module([x]).moveaxis(x, axis, -1)
    profiles = list(arrays)[: -1 if levels == "targets" else None]
    try:
        np.broadcast_shapes(*(arrays[name].shape for name in profiles))
        np.broadcast_shapes(*(x.shape[:-1] for x in arrays.values()))
    except ValueError:
        found = ", ".join(f"{name} {np.shape(x)}" for name, x in arguments.items())
        raise ValueError(f"the shapes do not match along axis {axis}: {found}") from None
    return list(arrays.values())


def _midpoints(labels: np.ndarray) -> np.ndarray | None:
    return labels[:-1] + np.diff(labels) / 2 if labels.dtype.kind in "fiuM" else None


def _as_series(
    results: Sequence[Any], values: Sequence[Any], labels: Sequence[str], levels: Levels
) -> tuple[Any, ...]:
    import pandas as pd

    index: Any = next(x.index for x in values if isinstance(x, pd.Series))
    if levels == "between":
        middle = None if isinstance(index, pd.RangeIndex) else _midpoints(index.to_numpy())
        index = index[:-1] if middle is None else pd.Index(middle, name=index.name)
    elif levels == "targets":
        index = values[-1].index if isinstance(values[-1], pd.Series) else np.atleast_1d(values[-1])
    return tuple(
        pd.Series(r, index, name=quantity(x).name) for r, x in zip(results, labels, strict=True)
    )


def _along_dimension(
    core: Callable[..., tuple[Any, ...]],
    arguments: dict[str, Any],
    labels: Sequence[str],
    levels: Levels,
    axis: int,
    dim: Hashable | None,
    coordinates: Sequence[str],
) -> tuple[Any, ...]:
    import xarray as xr

    labelled = [x for x in arguments.values() if isinstance(x, xr.DataArray)]
    widest = max(labelled, key=lambda x: x.ndim)
    dim = widest.dims[axis] if dim is None else dim
    source = next((x for x in labelled if dim in x.dims), None)
    if source is None:
        raise ValueError(f"no argument has the dimension {dim!r}; they have {widest.dims}")
    names, values = list(arguments), list(arguments.values())
    result_dim, size = dim, source.sizes[dim] - (levels == "between")
    if levels == "targets":
        values[-1], result_dim = _label_targets(values[-1], dim, labelled[0].dims)
        size = values[-1].sizes[_TARGETS]
    for i, x in enumerate(values):
        if not isinstance(x, xr.DataArray) and np.ndim(x):
            if np.ndim(x) > 1 or names[i] not in coordinates:
                raise TypeError(f"{names[i]} has no dimension names; make it a DataArray too")
            values[i] = xr.DataArray(x, dims=[dim])
    core_dims = [[d for d in (dim, _TARGETS) if d in getattr(x, "dims", ())] for x in values]
    working_dim = {"same": dim, "between": _BETWEEN, "targets": _TARGETS}[levels]
    results = xr.apply_ufunc(
        partial(_on_block, core, names, [bool(dims) for dims in core_dims]),
        *values,
        input_core_dims=core_dims,
        output_core_dims=[[working_dim]] * len(labels),
        join=xr.get_options()["arithmetic_join"],
        keep_attrs=True,
        dask="parallelized",
        output_dtypes=[np.float64] * len(labels),
        dask_gufunc_kwargs={"allow_rechunk": True, "output_sizes": {working_dim: size}},
    )
    finished = []
    for result, label in zip(as_list(results), labels, strict=True):
        if levels != "same":
            result = result.rename({working_dim: result_dim})
        if levels == "between" and dim in source.coords:
            middle = _midpoints(source[dim].values)
            if middle is not None:
                result = result.assign_coords({dim: (dim, middle, source[dim].attrs)})
        order = [result_dim if d == dim else d for d in widest.dims]
        finished.append(
            describe(result.transpose(*order, ..., missing_dims="ignore"), quantity(label))
        )
    return tuple(finished)


_BETWEEN, _TARGETS = "_between_levels", "_target_levels"


def _label_targets(targets: Any, dim: Hashable, dims: Sequence[Hashable]) -> tuple[Any, Hashable]:
    """The target levels along a dimension of their own, and the name results give it."""
    import xarray as xr

    if not isinstance(targets, xr.DataArray) or not targets.ndim:
        levels = np.atleast_1d(targets)
        return xr.DataArray(levels, {_TARGETS: levels}, [_TARGETS]), dim
    own = [d for d in targets.dims if d == dim or d not in dims]
    if len(own) != 1:
        raise ValueError(f"the target levels need one dimension of their own; got {targets.dims}")
    return targets.rename({own[0]: _TARGETS}), own[0]


def _on_block(
    core: Callable[..., tuple[Any, ...]],
    names: Sequence[str],
    has_levels: Sequence[bool],
    *blocks: Any,
) -> Any:
    arrays = [kinds.as_jax_operand(x, name) for name, x in zip(names, blocks, strict=True)]
    results = core(
        *(
            x if flag or not x.ndim else x[..., None]
            for x, flag in zip(arrays, has_levels, strict=True)
        )
    )
    # xarray expects every result to span all the other dimensions.
    shape = np.broadcast_shapes(
        *(x.shape[:-1] if flag else x.shape for x, flag in zip(arrays, has_levels, strict=True))
    )
    results = tuple(np.broadcast_to(r, (*shape, r.shape[-1])).copy() for r in results)
    return results if len(results) > 1 else results[0]
