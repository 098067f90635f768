"""Conversion of an xarray Dataset, lazily if it is backed by Dask."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..properties.calling.labelled import as_list
from .options import Options
from .planning import plan
from .recipe import Converted, Recipe
from .report import Report
from .vocabulary import Variable, plain


def prepare(dataset: Any, options: Options) -> tuple[Recipe, dict[Hashable, Any]]:
    """The recipe for a dataset, and the xarray Variables that it reads, not yet loaded."""
    import xarray as xr

    # Undo any packing and fill values that the dataset was opened with.
    decoded = xr.decode_cf(
        dataset,
        concat_characters=False,
        decode_times=False,
        decode_timedelta=False,
        decode_coords=False,
    )
    found: dict[Hashable, Any] = {**decoded.variables, **_argo_modes(decoded)}
    variables = [
        Variable(key, str(key), x.attrs, x.dims, x.dtype.kind in "fiu") for key, x in found.items()
    ]
    recipe = plan(variables, options, _position_in(dataset.attrs))
    return recipe, {key: found[key] for key in recipe.keys}


def result_sizes(inputs: dict[Hashable, Any]) -> dict[Hashable, int]:
    """The dimensions of the results, in the order of the input that has the most."""
    widest_first = sorted(inputs.values(), key=lambda x: -x.ndim)
    return {dim: size for x in widest_first for dim, size in x.sizes.items()}


def convert_loaded(
    recipe: Recipe, inputs: dict[Hashable, Any], dims: Sequence[Hashable], sample_every: int = 0
) -> Converted:
    arrays = {
        key: x.load().set_dims({d: x.sizes.get(d, 1) for d in dims}).values
        for key, x in inputs.items()
    }
    return recipe.apply(arrays, sample_every)


def convert_dataset(dataset: Any, options: Options) -> Any:
    import xarray as xr

    recipe, inputs = prepare(dataset, options)
    dims, report = tuple(result_sizes(inputs)), Report(recipe)
    if any(x.chunks for x in inputs.values()):
        results = xr.apply_ufunc(
            partial(_on_block, recipe),
            *inputs.values(),
            output_core_dims=[()] * len(recipe.outputs),
            dask="parallelized",
            output_dtypes=[np.float64] * len(recipe.outputs),
            dask_gufunc_kwargs={"allow_rechunk": True},
        )
        values = [x.transpose(*dims).data for x in as_list(results)]
    else:
        report.count(converted := convert_loaded(recipe, inputs, dims))
        values = list(converted.values.values())
    pairs = zip(recipe.outputs.items(), values, strict=True)
    added = {name: (dims, data, quantity.attributes) for (name, quantity), data in pairs}
    return dataset.assign(added).assign_attrs(report.attributes())


def _on_block(recipe: Recipe, *blocks: np.ndarray) -> Any:
    results = tuple(recipe.apply(dict(zip(recipe.keys, blocks, strict=True))).values.values())
    return results if len(results) > 1 else results[0]


def _position_in(attrs: Any) -> tuple[float | None, float | None]:
    """The position of a single station, as global attributes give it."""
    known = {plain(str(name)): np.ravel(value) for name, value in attrs.items()}
    lon, lat = (known.get(name, np.empty(0)) for name in ("longitude", "latitude"))
    if all(x.size == 1 and x.dtype.kind in "fiu" for x in (lon, lat)):
        return float(lon[0]), float(lat[0])
    return None, None


def _argo_modes(dataset: Any) -> dict[Hashable, Any]:
    """Argo's synthetic profiles have a data mode for each parameter, in one table."""
    import xarray as xr

    if not {"PARAMETER_DATA_MODE", "STATION_PARAMETERS"} <= set(dataset.variables):
        return {}
    modes, names = dataset["PARAMETER_DATA_MODE"].variable, dataset["STATION_PARAMETERS"].values
    spelled = np.array([b"".join(_characters(x)).strip() for x in names.reshape(modes.size, -1)])
    letters = np.array(_characters(modes.values.ravel())).reshape(modes.shape)
    return {
        f"{name}_DATA_MODE": xr.Variable(
            modes.dims[:-1],
            np.where(
                (
                    np.isin(letters, [b"A", b"D"]) & (spelled == name.encode()).reshape(modes.shape)
                ).any(axis=-1),
                "D",
                "R",
            ),
        )
        for name in ("PRES", "TEMP", "PSAL", "CNDC")
    }


def _characters(cells: np.ndarray) -> list[bytes]:
    """Text as bytes; masking has put NaN for the blanks."""
    return [
        x.encode() if isinstance(x, str) else x if isinstance(x, bytes) else b" " for x in cells
    ]
