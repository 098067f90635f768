"""Conversion of a NetCDF file, which is streamed."""

import shutil
import tempfile
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .blocks import block_shape
from .datasets import prepare, result_sizes
from .errors import ConversionError
from .formats import csv_output, netcdf_output
from .formats.netcdf_input import open_netcdf
from .job import Job
from .recipe import Recipe
from .report import Report
from .streaming import stream

_ROWS_AT_ONCE = 2**16


def convert_netcdf_file(job: Job, output: Path) -> Report:
    with open_netcdf(job.source) as dataset:
        recipe, inputs = prepare(dataset, job.options)
        if 0 in result_sizes(inputs).values():
            raise ConversionError("the file holds no data: one of its dimensions is empty")
        report = Report(recipe)
        try:
            if job.writes_netcdf:
                _write_netcdf(job, output, recipe, inputs, report)
            else:
                _write_csv(job, output, dataset, recipe, inputs, report)
        except RuntimeError as error:
            if not str(error).startswith("NetCDF"):
                raise
            raise ConversionError(f"the file is damaged, or the disk is full ({error})") from None
    return report


def _write_netcdf(
    job: Job, output: Path, recipe: Recipe, inputs: dict[Hashable, Any], report: Report
) -> None:
    sizes = result_sizes(inputs)
    key, widest = max(inputs.items(), key=lambda item: item[1].ndim)
    stored = widest.encoding.get("preferred_chunks", {})
    block = block_shape(tuple(sizes.values()), [stored.get(dim, 1) for dim in sizes])
    with netcdf_output.copy_of(job.source, output) as file:
        netcdf_output.add_variables(file, recipe.outputs, tuple(sizes), block, file[key])
        for place, converted in stream(job, recipe, inputs, block, report):
            for name, values in converted.values.items():
                file[name][place] = values
        file.setncatts(report.attributes())


def _write_csv(
    job: Job,
    output: Path,
    dataset: Any,
    recipe: Recipe,
    inputs: dict[Hashable, Any],
    report: Report,
) -> None:
    sizes = result_sizes(inputs)
    columns = _columns(dataset, sizes)
    if left := [str(name) for name in dataset.variables if name not in columns]:
        job.notes.append(f"on other dimensions, so kept only in NetCDF output: {', '.join(left)}")
    block = block_shape(tuple(sizes.values()), most=_ROWS_AT_ONCE)
    first: tuple[str, ...] = ()
    # The first row carries the record, whose counts are known only at the end.
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="", dir=output.parent) as rest:
        for place, converted in stream(job, recipe, inputs, block, report):
            index = dict(zip(sizes, place, strict=True))
            cells = [_cells(x.isel(index, missing_dims="ignore"), index) for x in columns.values()]
            rows = zip(
                *cells, *map(csv_output.result_cells, converted.values.values()), strict=True
            )
            first = first or next(rows)
            csv_output.write_rows(rest, ((*row, "") for row in rows))
        units = {str(name): str(x.attrs.get("units", "")) for name, x in columns.items()}
        with output.open("w", encoding="utf-8", newline="") as file:
            csv_output.write_header(file, list(units), recipe)
            csv_output.write_rows(file, [(*first, csv_output.record_cell(report, recipe, units))])
            rest.seek(0)
            shutil.copyfileobj(rest, file)


def _columns(dataset: Any, sizes: Mapping[Hashable, int]) -> dict[Hashable, Any]:
    """Every variable that has one value, or one string, for each point; coordinates come first."""
    import xarray as xr

    decoded = xr.decode_cf(
        dataset, concat_characters=False, decode_times=False, decode_timedelta=False
    )
    columns = {dim: decoded[dim].variable for dim in sizes}
    for name, raw in dataset.variables.items():
        is_text = raw.dtype == "S1"
        if set(raw.dims[:-1] if is_text else raw.dims) <= set(sizes):
            columns[name] = raw if is_text else decoded.variables[name]
    return columns


def _cells(variable: Any, index: Mapping[Hashable, slice]) -> list[str]:
    import xarray as xr

    values, dims = variable.values, variable.dims
    if dims and dims[-1] not in index:  # the characters of a string
        values, dims = np.ascontiguousarray(values).view(f"S{values.shape[-1]}")[..., 0], dims[:-1]
    if values.dtype.kind in "fiu":
        text = np.where(values == values, values.astype(str), "")
    else:
        words = [
            x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in values.flat
        ]
        text = np.array([csv_output.as_text(word.strip()) for word in words]).reshape(values.shape)
    shape = {dim: part.stop - part.start for dim, part in index.items()}
    return xr.Variable(dims, text).set_dims(shape).values.ravel().tolist()
