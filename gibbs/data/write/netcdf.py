"""NetCDF-4 files that hold all of their input, and the results."""

import contextlib
import re
import shutil
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..compute.stream import Stream
from ..decoding import words
from ..identify.alignment import Frame
from ..identify.plan import Plan
from ..model import COMMENTS, HEADER, Data, Variable, block_shape, blocks
from ..read import numbers
from ..read.characters import Strings
from ..read.netcdf import attributes, is_classic, open_raw
from ..report import Report

_CODE = re.compile(r"^ *(?:0\d+|\d{16,}|\d+(?:[' ]\d+)+|\d+[eE]\d+) *$", re.MULTILINE)
_LABEL = re.compile(r"(?i)\W*(?:(?:st(?:atio)?n|sta|site|cast|cruise|event|bottle|sample)\W*)?_?"
                    r"(?:id|no|nr|nbr|num|number|name|label|code|version)?\W*")  # fmt: skip
_WHOLE = re.compile(r"\s*[+-]?\d{1,15}\s*")
_INHERITED = ("coordinates", "grid_mapping")
_MOST_LABELS = 100_000


def write_netcdf(
    path: Path, frame: Frame, plan: Plan, block: Sequence[int], results: Stream, report: Report
) -> None:
    data, field = frame.data, frame.field
    try:
        file = _copy_of(data.netcdf_file, path) if data.netcdf_file else _new(path, data)
        try:
            file.set_fill_off()
            inputs = {source.variable for source in plan.sources}
            names = _add_inputs(file, data, set(plan.outputs), inputs)
            group = file[field.group[:-1]] if field.group else file
            dims = [_dimension(file, names.get(dim, dim), n) for dim, n in field.sizes.items()]
            chunks = tuple(block) if any(dim.isunlimited() for dim in dims) else None
            inherited = {k: x for k, x in field.attrs.items() if k in _INHERITED}
            for name, quantity in plan.outputs.items():
                new = group.createVariable(
                    name, np.float64, dims, fill_value=np.nan, chunksizes=chunks
                )
                new.setncatts(quantity.attributes | inherited)
            for place, converted in results:
                for name, values in converted.values.items():
                    group[name][tuple(place.values()) or ...] = values
            file.setncatts(report.attributes())
        except BaseException:
            with contextlib.suppress(RuntimeError, OSError):
                file.close()
            raise
        file.close()
    except RuntimeError as error:  # All that the library says of a full disk
        raise OSError(None, f"{error}; is the disk full?") from None


def _new(path: Path, data: Data) -> Any:
    import netCDF4

    file = netCDF4.Dataset(path, "w")
    kept = {k: v for k, v in data.attrs.items() if k in (HEADER, COMMENTS) or not data.is_table}
    _set_attributes(file, {"Conventions": "CF-1.8"} | kept)
    return file


def _copy_of(source: Path, target: Path) -> Any:
    import netCDF4

    if not is_classic(source):
        shutil.copyfile(source, target)
        with contextlib.suppress(OSError):  # HDF5 files from other libraries cannot be added to.
            return netCDF4.Dataset(target, "a")
    copy = netCDF4.Dataset(target, "w")
    with open_raw(source) as original:
        _copy_group(original, copy)
    return copy


def _copy_group(original: Any, copy: Any) -> None:
    _set_attributes(copy, attributes(original))
    for name, dimension in original.dimensions.items():
        copy.createDimension(name, None if dimension.isunlimited() else len(dimension))
    for name, variable in original.variables.items():
        # NetCDF-4 keeps the name of a dimension for its coordinate.
        is_reserved = name in original.dimensions and variable.dimensions[:1] != (name,)
        name += "_" * is_reserved
        new = _create(copy, name, variable.dtype, variable.dimensions, attributes(variable))
        for index in blocks(variable.shape, block_shape(variable.shape)):
            new[index or ...] = variable[index or ...]
    for name, group in original.groups.items():
        _copy_group(group, copy.createGroup(name))


def _create(group: Any, name: str, dtype: Any, dims: Sequence[Any], attrs: dict[str, Any]) -> Any:
    try:
        fill = np.array(attrs.pop("_FillValue"), dtype)[()] if dtype is not str else None
    except (KeyError, ValueError, TypeError, OverflowError):
        fill = None
    attrs.pop("_FillValue", None)
    new = group.createVariable(name, dtype, dims, fill_value=fill)
    new.set_auto_maskandscale(False)
    new.set_auto_chartostring(False)
    _set_attributes(new, attrs)
    return new


def _set_attributes(holder: Any, attrs: dict[Any, Any]) -> None:
    for name, value in attrs.items():
        with contextlib.suppress(AttributeError):  # a name that the library keeps for itself
            try:
                holder.setncattr(name, value)
            except (TypeError, ValueError):
                holder.setncattr(name, str(value))


def _dimension(file: Any, dim: Hashable, size: int) -> Any:
    path, _, name = str(dim).rpartition("/")
    group = file.createGroup(path) if path else file
    return group.dimensions[name] if name in group.dimensions else group.createDimension(name, size)


def _add_inputs(
    file: Any, data: Data, taken: set[str], inputs: set[Variable]
) -> dict[Hashable, str]:
    """Write what the file does not hold yet. A table's dimension may need another name."""

    def free_name(wanted: str, group: str = "") -> str:
        name = re.sub(r"[/\x00-\x1f\x7f]|^\W", "_", wanted[:200]).strip() or "column"
        while group + name in taken:
            name += "_"
        taken.add(group + name)
        return name

    stored = [v.values.characters if isinstance(v.values, Strings) else v for v in data.variables]
    pairs = zip(data.variables, stored, strict=True)
    wanted = [
        (v, x) for v, x in pairs
        if not v.is_derived and v.form != "other"
        if getattr(x.values, "path", "") != data.netcdf_file
    ]  # fmt: skip
    names = [free_name(v.name, v.group) for v, _ in wanted]
    renamed = {dim: free_name(str(dim)) for dim in data.variables[0].dims if data.is_table}
    for name, (shown, variable) in zip(names, wanted, strict=True):
        sizes = zip(variable.dims, variable.shape, strict=True)
        dims = [_dimension(file, renamed.get(dim, dim), size) for dim, size in sizes]
        dtype, attrs = _stored_type(variable, variable in inputs), dict(variable.attrs)
        if variable.form == "cells":
            kept = ("long_name", "units", *(("missing_value",) if dtype == np.float64 else ()))
            attrs = {key: attrs[key] for key in kept if attrs.get(key)}
        group = file.createGroup(shown.group[:-1]) if shown.group else file
        attrs |= {"original_name": shown.name} if name != shown.name else {}
        new = _create(group, name, dtype, dims, attrs)
        for index in variable.parts():
            new[index or ...] = _as_stored(variable, variable.read(index), dtype)
    return renamed


def _stored_type(variable: Variable, is_input: bool) -> Any:
    """Cells are numbers if that loses nothing: not with a word, a code like 007, or 1.10."""
    if variable.form != "cells":
        dtype = variable.values.dtype
        is_kept = variable.form == "numbers" or dtype == "S1"
        return np.int8 if dtype.kind == "b" else dtype if is_kept else str
    is_whole, is_measured = True, is_input or variable.text("units") or "[" in variable.name
    seen: dict[str, float] = {}
    for cells in (variable.read(index).tolist() for index in variable.parts()):
        values = numbers.parse(cells, variable.decimal_mark)
        if np.isinf(values).any() or (not is_input and _CODE.search("\n".join(cells))):
            return str
        is_whole = is_whole and all(map(_WHOLE.fullmatch, cells))
        if not is_measured and len(seen) < _MOST_LABELS:
            seen |= zip(map(str.strip, cells), values.tolist(), strict=True)
    values = np.array([x for cell, x in seen.items() if cell])
    fractions = values[values % 1 > 0]
    is_label = fractions.size and _LABEL.fullmatch(variable.name)
    if is_label or len(set(fractions)) < fractions.size or (values.size and np.isnan(values).all()):
        return str
    return np.int64 if is_whole else np.float64


def _as_stored(variable: Variable, raw: np.ndarray, dtype: Any) -> np.ndarray:
    if variable.form != "cells":
        return words(raw) if dtype is str else raw.astype(dtype, copy=False)
    if dtype is str:
        return np.array([cell.replace("\0", "\ufffd") for cell in raw], object)
    return numbers.parse(raw, variable.decimal_mark).astype(dtype)
