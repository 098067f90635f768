"""NetCDF-4 files that hold all of their input, to which results are added."""

import re
import shutil
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...properties.calling import Quantity
from .. import numbers
from ..blocks import block_shape, blocks
from ..table import Table
from .netcdf_input import is_classic

ROW = "row"


def copy_of(source: Path, target: Path) -> Any:
    """A copy of a NetCDF file, open for writing."""
    import netCDF4

    if not is_classic(source):
        shutil.copyfile(source, target)
        try:
            return netCDF4.Dataset(target, "a")
        except OSError:  # HDF5 files from other libraries can be read, but not added to.
            pass
    copy = netCDF4.Dataset(target, "w")
    with netCDF4.Dataset(source.resolve()) as original:
        _copy_group(original, copy)
    return copy


def _copy_group(original: Any, copy: Any) -> None:
    copy.setncatts(original.__dict__)
    for name, dimension in original.dimensions.items():
        copy.createDimension(name, None if dimension.isunlimited() else len(dimension))
    for name, variable in original.variables.items():
        attributes = dict(variable.__dict__)
        fill = attributes.pop("_FillValue", None)
        new = copy.createVariable(name, variable.dtype, variable.dimensions, fill_value=fill)
        new.setncatts(attributes)
        for each in (variable, new):
            each.set_auto_maskandscale(False)
            each.set_auto_chartostring(False)
        for block in blocks(variable.shape, block_shape(variable.shape)):
            new[block] = variable[block]
    for name, group in original.groups.items():
        _copy_group(group, copy.createGroup(name))


def from_table(table: Table, mark: str, target: Path, reserved: Sequence[str]) -> tuple[Any, str]:
    """A file with one variable for each column, open for writing, and the name of its dimension."""
    import netCDF4

    file = netCDF4.Dataset(target, "w")
    file.setncatts(
        {"Conventions": "CF-1.8"} | ({"source_header": table.header} if table.header else {})
    )
    taken = set(reserved)

    def free_name(wanted: str) -> str:
        name = re.sub(r"[/\x00-\x1f\x7f]|^\W", "_", wanted[:200]).strip() or "column"
        while name in taken:
            name += "_"
        taken.add(name)
        return name

    names = [free_name(variable.name) for variable in table.variables]
    row = free_name(ROW)
    file.createDimension(row, len(table.columns[0]))
    for name, variable, cells in zip(names, table.variables, table.columns, strict=True):
        values = _typed(cells, mark)
        is_text = values.dtype == object
        new = file.createVariable(name, str if is_text else values.dtype, (row,))
        new[:] = values
        kept = ("long_name", "units", *(("missing_value",) if values.dtype.kind == "f" else ()))
        new.setncatts({key: variable.attrs[key] for key in kept if variable.attrs.get(key)})
        if name != variable.name:
            new.original_name = variable.name
    return file, row


def _typed(cells: Sequence[str], mark: str) -> np.ndarray:
    """Numbers if that loses nothing; text if a cell is no number, or is a code such as 007."""
    values = numbers.parse(cells, mark)
    if np.isinf(values).any() or any(re.fullmatch(r"\s*(0\d+|\d{16,})\s*", cell) for cell in cells):
        return np.array([cell.replace("\0", "\ufffd") for cell in cells], object)
    is_whole = all(re.fullmatch(r"\s*[+-]?\d{1,15}\s*", cell) for cell in cells)
    return values.astype(np.int64) if is_whole else values


def add_variables(
    file: Any,
    outputs: Mapping[str, Quantity],
    dims: Sequence[Hashable],
    block: Sequence[int],
    like: Any = None,
) -> None:
    """Empty variables for the results, on the coordinates of the variable `like`."""
    is_growing = any(file.dimensions[dim].isunlimited() for dim in dims)
    inherited = {
        k: v
        for k, v in getattr(like, "__dict__", {}).items()
        if k in ("coordinates", "grid_mapping")
    }
    file.set_fill_off()
    for name, quantity in outputs.items():
        chunks = tuple(block) if is_growing else None
        new = file.createVariable(
            name, np.float64, tuple(dims), fill_value=np.nan, chunksizes=chunks
        )
        new.setncatts(quantity.attributes | inherited)
