"""Functions along a dimension of xarray and pandas objects: pairing them, and labelling results."""

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..calculus.values import Real, Result
from . import arguments as kinds
from .arguments import is_dask, is_data_array
from .devices import keeping_device
from .domains import Domain
from .labelled import as_list, describe
from .quantities import quantity
from .vertical import check_same_labels

Core = Callable[..., tuple[Result, ...]]

_BETWEEN, _TARGETS = "_between_levels", "_target_levels"


class Profile(NamedTuple):
    """How the arguments and results of a function along an axis lie."""

    labels: Sequence[str]
    levels: Literal["same", "between", "targets", "none"]
    """Results are on the input's levels, between them, on those of the targets, or one a cast."""
    coordinates: Sequence[str] = ("p",)
    """Arguments that lie along the axis if they have one dimension."""
    targets: Sequence[str] = ()
    per_cast: Sequence[str] = ()
    """Arguments that may lack the axis."""
    once: Sequence[str] = ()
    """Those of `per_cast` that never have it, and so broadcast against the other axes."""
    across: Sequence[str] = ()
    """Those of `per_cast` that lack it whatever their shape, and so may add axes in front."""
    per_layer: Sequence[str] = ()
    """Arguments that may be one level shorter."""
    by_position: bool = True
    """Without `dim=`, pair arguments as gsw does, and give results that pair so too."""
    usual_dim: Hashable = None
    """The dimension to take, if the arguments have it, before that of `axis`."""
    units: Mapping[str, str] = {}
    kinds: Mapping[str, str] = {}
    """As for `pointwise`: what the arguments are, where their names do not say."""
    domain: Domain | None = None
    markers: Sequence[str] = ()
    """Vectors along other axes that the function needs whole, and Dask must not split."""

    def lacks_axis(self, name: str, shape: tuple[int, ...], ndim: int) -> bool:
        """Whether an argument of this shape spans only the other axes, of `ndim` in all."""
        if name in self.across:
            return bool(shape)
        if name in self.once and 0 < len(shape) < ndim - 1:
            return shape[-1] != 1
        return name in self.per_cast and 0 < len(shape) == ndim - 1


def label_of(variable: Real, default: str, units: str | None = None) -> str:
    """The label of a result that is the same quantity as `variable`, though perhaps in `units`."""
    name, attrs = getattr(variable, "name", None), getattr(variable, "attrs", {})
    units, standard_name = units or attrs.get("units", "unknown"), attrs.get("standard_name", "")
    return f"{default if name is None else name} [{units}] {standard_name}"


def _midpoints(labels: np.ndarray) -> np.ndarray | None:
    return labels[:-1] + np.diff(labels) / 2 if labels.dtype.kind in "fiuM" else None


def as_series(
    results: Sequence[Real], values: Sequence[Real], profile: Profile
) -> tuple[Result, ...]:
    import pandas as pd

    index: Real = next(x.index for x in values if isinstance(x, pd.Series))
    if profile.levels == "between":
        middle = None if isinstance(index, pd.RangeIndex) else _midpoints(index.to_numpy())
        index = index[:-1] if middle is None else pd.Index(middle, name=index.name)
    pairs = zip(results, profile.labels, strict=True)
    return tuple(pd.Series(result, index, name=quantity(label).name) for result, label in pairs)


def template_of(arguments: dict[str, Real], profile: Profile, dim: Hashable) -> Result:
    """The DataArray whose dimensions results take; None if no DataArray spans all the others."""
    apart = {*profile.targets, *profile.across}
    profiles = [x for name, x in arguments.items() if name not in apart]
    widest = max(filter(is_data_array, profiles), key=np.ndim, default=None)
    if widest is None or not widest.ndim:
        return None
    return widest if dim is not None or widest.ndim >= max(map(np.ndim, profiles)) else None


def along_dimension(
    core: Core,
    arguments: dict[str, Real],
    profile: Profile,
    template: Real,
    axis: int,
    dim: Hashable,
) -> tuple[Result, ...]:
    import xarray as xr

    by_position = dim is None and profile.by_position
    if dim is None and not -template.ndim <= axis < template.ndim:
        raise ValueError(f"axis {axis} does not exist in arrays of {template.ndim} dimensions")
    # The two defaults of axis cannot be told from a choice.
    if dim is not None and axis not in (0, -1) and template.dims[axis:][:1] != (dim,):
        raise ValueError(f"axis={axis} and dim={dim!r} disagree for {template.dims}; give only one")
    if dim is None:
        dim = profile.usual_dim if profile.usual_dim in template.dims else template.dims[axis]
    source = next((x for x in arguments.values() if dim in getattr(x, "dims", ())), None)
    if source is None:
        raise ValueError(f"no argument has the dimension {dim!r}; they have {template.dims}")
    pairing = _Pairing(profile, template, dim, source.sizes[dim], by_position)
    values = [pairing.labelled(name, x) for name, x in arguments.items()]
    own = {"same": dim, "between": _BETWEEN, "targets": _TARGETS, "none": None}[profile.levels]
    sizes = {dim: pairing.size, _BETWEEN: pairing.size - 1}
    sizes[_TARGETS] = max(x.sizes.get(_TARGETS, 0) for x in values)
    core_dims = [[d for d in (dim, _BETWEEN, _TARGETS) if d in x.dims] for x in values]
    lengths = {(d, n) for x in values for d, n in x.sizes.items()}
    fits = by_position and len(lengths) == len(dict(lengths))
    if not fits:
        check_same_labels(values, dim)
    has_levels = [*map(bool, core_dims)]
    work = functools.partial(on_block, core, list(arguments), has_levels, own is None)
    if any(x.chunks for x in values):
        marked = (x.dims for n, x in zip(arguments, values, strict=True) if n in profile.markers)
        if whole := set().union(*marked):  # To join the levels, Dask would split other axes.
            joined = ({d: -1 for d in x.dims if d in {*whole, dim}} for x in values)
            values = [x.chunk(to) if x.chunks else x for x, to in zip(values, joined, strict=True)]
        work = functools.partial(in_chunk, work)
    results = xr.apply_ufunc(
        keeping_device(work),
        *values,
        input_core_dims=core_dims,
        output_core_dims=[[] if own is None else [own]] * len(profile.labels),
        join="override" if fits else xr.get_options()["arithmetic_join"],
        keep_attrs=True,
        dask="parallelized",
        output_dtypes=[np.float64] * len(profile.labels),
        dask_gufunc_kwargs={
            "allow_rechunk": True,
            "output_sizes": {own: sizes[own]} if own else {},
        },
    )
    finished = []
    for result, label in zip(as_list(results), profile.labels, strict=True):
        if own in (_BETWEEN, _TARGETS):
            result = result.rename({own: pairing.result_dim})
        if own == _BETWEEN and dim in source.coords:
            if (middle := _midpoints(source[dim].values)) is not None:
                result = result.assign_coords({dim: (dim, middle, source[dim].attrs)})
        order = [pairing.result_dim if d == dim else d for d in template.dims]
        result = describe(result.transpose(*order, ..., missing_dims="ignore"), quantity(label))
        finished.append(result.drop_indexes(list(result.xindexes)) if by_position else result)
    return tuple(finished)


class _Pairing:
    """Gives each argument the dimensions of the template, so that none are crossed unasked."""

    def __init__(
        self, profile: Profile, template: Real, dim: Hashable, size: int, by_position: bool
    ) -> None:
        self._profile, self._template, self._by_position = profile, template, by_position
        self._dim, self.size, self.result_dim = dim, size, dim

    def labelled(self, name: str, x: Real) -> Result:
        import xarray as xr

        if name in self._profile.targets:
            return self._as_targets(name, x)
        if not np.ndim(x):
            return xr.DataArray(x.data if is_data_array(x) else kinds.as_numpy(x, name))
        foreign = is_data_array(x) and not set(x.dims) <= set(self._template.dims)
        if not is_data_array(x) or (foreign and self._by_position):
            x = self._by_shape(name, x, self._dim)
        elif foreign and self._dim not in x.dims and name not in (*self._profile.per_cast, "lat"):
            raise ValueError(f"{name} lies along {x.dims}, not {self._dim!r}: rename its dimension")
        if name in self._profile.per_layer and x.sizes.get(self._dim) == self.size - 1:
            return x.drop_vars(list(x.coords)).rename({self._dim: _BETWEEN})
        return x

    def _by_shape(self, name: str, x: Real, level: Hashable) -> Result:
        """As NumPy would broadcast it, with `level` for the name of the axis."""
        import xarray as xr

        data = x.data if is_data_array(x) else x if is_dask(x) else kinds.as_numpy(x, name)
        dims = [level if d == self._dim else d for d in self._template.dims]
        if self._profile.lacks_axis(name, data.shape, len(dims)):
            dims.remove(level)
        if data.ndim == 1 and name in self._profile.coordinates:
            dims = [level]
        sizes = {d: {1, n} for d, n in self._template.sizes.items()}
        shorter = {self.size - 1} if name in self._profile.per_layer else set()
        sizes[self._dim] = {1, self.size} | shorter
        named = dict(zip(dims[::-1], data.shape[::-1], strict=False))
        if data.ndim > len(dims) or any(n not in sizes.get(d, {n}) for d, n in named.items()):
            raise ValueError(
                f"the shapes do not match: {name} {data.shape}, "
                f"beside {dict(self._template.sizes)}. "
                "To pair by the names of dimensions, make it a DataArray and pass dim="
            )
        single = [d for d, n in named.items() if n == 1 and d != _TARGETS]
        return xr.DataArray(data, dims=dims[-data.ndim :]).squeeze(single)

    def _as_targets(self, name: str, x: Real) -> Result:
        """The target levels along a dimension of their own, whose name results take."""
        import xarray as xr

        if np.ndim(x) > 1 and not is_data_array(x):
            return self._by_shape(name, x, _TARGETS)
        if not is_data_array(x) or not x.ndim:
            levels = np.atleast_1d(kinds.as_numpy(x, name))
            coords = {_TARGETS: levels} if name == self._profile.targets[-1] else {}
            return xr.DataArray(levels, coords, [_TARGETS])
        own = [d for d in x.dims if d == self._dim or d not in self._template.dims]
        if len(own) > 1 and self._by_position:
            return self._by_shape(name, x, _TARGETS)
        if len(own) != 1:
            raise ValueError(f"the target levels need one dimension of their own; got {x.dims}")
        self.result_dim = own[0]
        return x.rename({own[0]: _TARGETS})


class ProfileError(ValueError):
    """Of one profile of many, whose index it gives."""


def in_chunk(work: Callable[..., object], *blocks: object) -> object:
    try:
        return work(*blocks)
    except ProfileError as error:
        raise ProfileError(f"{error} (counted within its Dask chunk)") from None


def on_block(
    core: Core, names: Sequence[str], has_levels: Sequence[bool], one_a_cast: bool, *blocks: Real
) -> Result:
    arrays = [kinds.as_jax_operand(x, name) for name, x in zip(names, blocks, strict=True)]
    pairs = list(zip(arrays, has_levels, strict=True))
    results = core(*(x if flag or not x.ndim else x[..., None] for x, flag in pairs))
    # xarray expects every result to span all the other dimensions.
    shape = np.broadcast_shapes(*(x.shape[:-1] if flag else x.shape for x, flag in pairs))
    results = tuple(np.broadcast_to(r, (*shape, r.shape[-1])).copy() for r in results)
    results = tuple(r[..., 0] for r in results) if one_a_cast else results
    return results if len(results) > 1 else results[0]
