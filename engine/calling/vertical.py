"""Which dimension of DataArrays is the vertical, and whether its labels are sound."""

import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..calculus.values import Real
from .arguments import is_data_array

if TYPE_CHECKING:
    import xarray as xr

_STANDARD_NAMES = re.compile(
    "depth|height|altitude|model_level_number|sea_water_pressure.*|ocean_.*_coordinate.*"
)
_PRESSURE_UNITS = re.compile("[hk]?pa|(d|m|deci|milli)?bars?")
_USUAL_NAMES = re.compile(r"z(_?[a-z])?|k|(n?lev|depth|layer|pres)\w*|s_rho|st_ocean|nvertlevels")
_LON_OR_LAT = re.compile("lon|lat|longitude|latitude|degrees?_?(e|n|east|north)")


class _Unstated(int):
    """An axis that the caller did not choose, though it reads as a number."""


LAST_OR_VERTICAL = _Unstated(-1)


def vertical_dimension(arrays: Sequence[Real], grid: Real) -> Hashable | None:
    """The one that CF marks so (section 4.3), or the grid's only one; else None."""
    labelled = [x for x in (*arrays, grid) if is_data_array(x)]
    if not labelled or max(map(np.ndim, labelled)) < max(map(np.ndim, (*arrays, grid))):
        return None  # A plain array spans them all, so they pair by position.
    sizes = {dim: size for x in labelled for dim, size in x.sizes.items()}
    coordinates = [c for x in labelled for c in x.coords.values() if c.ndim == 1]
    marked = [
        *{c.dims[0]: None for c in coordinates if c.name == c.dims[0] and _is_vertical(c.attrs)}
    ] or [*{c.dims[0]: None for c in coordinates if _is_surely_vertical(c.attrs)}]
    if len(marked) > 1:
        raise ValueError(f"{marked} are all marked as vertical; put them on one, or pass dim=")
    if marked or (is_data_array(grid) and grid.ndim == 1):
        return (marked or grid.dims)[0]
    dims: Sequence[Hashable] = max((x.dims for x in labelled), key=len)
    if np.ndim(grid) == 1 and len(fit := [d for d in dims if sizes[d] == len(grid) > 1]) == 1:
        return fit[0]
    likely = [d for d in dims if _USUAL_NAMES.fullmatch(str(d).lower())]
    if likely and dims[-1] not in likely:
        warnings.warn(
            f"nothing marks the vertical, so columns run along the last dimension, {dims[-1]!r}. "
            f"If {likely[0]!r} is the vertical, pass dim={likely[0]!r}",
            stacklevel=4,
        )
    elif dims and any(_is_horizontal(x[dims[-1]]) for x in labelled if dims[-1] in x.dims):
        warnings.warn(
            f"columns run along the last dimension, but {dims[-1]!r} is horizontal. Pass dim=, "
            "or keep the vertical of a single level, as .isel(depth=[0]) does",
            stacklevel=4,
        )
    return None


def check_top_down(arrays: Sequence[Real], dim: Hashable) -> None:
    """Raise if the coordinate of `dim` is a height that rises, or a depth that falls.

    Its sign tells which, since models often have `positive` wrong.
    """
    for x in filter(is_data_array, arrays):
        if dim in x.dims and dim in x.coords and _is_vertical(x[dim].attrs):
            z = x[dim].values
            if z.dtype.kind not in "fi" or z.size < 2:
                continue
            is_depth = (z >= 0).all() and str(x[dim].attrs.get("positive")).lower() != "up"
            if (is_depth or (z <= 0).all()) and (np.diff(np.abs(z)) < 0).all():
                raise ValueError(
                    f"{dim!r} runs from the bottom up, but columns run from the top down. Turn it "
                    f"over with .isel({{{dim!r}: slice(None, None, -1)}})"
                )


def check_same_labels(arrays: Sequence["xr.DataArray"], dim: Hashable, may_select: bool) -> None:
    """Raise if xarray's join would drop levels; only warn if one array selects from the others."""
    labels = [x.indexes[dim] for x in arrays if dim in x.indexes]
    if all(x.equals(labels[0]) for x in labels):
        return
    shared, counts = len(set.intersection(*map(set, labels))), [*map(len, labels)]
    if shared < (min(counts) if may_select else max(counts)):
        raise ValueError(
            f"the arguments' labels along {dim!r} differ: of {counts} levels they share {shared}. "
            "Select the same levels in all, or give them one coordinate with .assign_coords"
        )
    if shared < max(counts):
        warnings.warn(
            f"columns hold only the {shared} levels of {dim!r} that all the arguments have",
            stacklevel=6,
        )


def _axes(attributes: Mapping[str, object]) -> set[str]:
    return {str(attributes.get(key)).upper() for key in ("axis", "cartesian_axis")}


def _is_horizontal(coordinate: "xr.DataArray") -> bool:
    attributes = coordinate.attrs
    words = (coordinate.name, attributes.get("standard_name"), attributes.get("units"))
    is_named = any(_LON_OR_LAT.fullmatch(str(x).lower()) for x in words)
    return is_named or bool(_axes(attributes) & {"X", "Y"})


def _is_surely_vertical(attributes: Mapping[str, object]) -> bool:
    """Of an auxiliary coordinate, where `positive` or a pressure may be those of the sea floor."""
    is_named = bool(_STANDARD_NAMES.fullmatch(str(attributes.get("standard_name"))))
    return is_named or "Z" in _axes(attributes)


def _is_vertical(attributes: Mapping[str, object]) -> bool:
    return (
        _is_surely_vertical(attributes)
        or str(attributes.get("positive")).lower() in ("up", "down")
        or bool(_PRESSURE_UNITS.fullmatch(str(attributes.get("units")).lower()))
    )
