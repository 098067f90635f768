"""Arrays of characters as strings (CF section 2.2), and Argo's table of data modes."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..decoding import words
from ..model import Variable

# A table of modes by parameter, and the variable that names its parameters
_MODE_TABLES = {
    "PARAMETER_DATA_MODE": "STATION_PARAMETERS",
    "TRAJECTORY_PARAMETER_DATA_MODE": "TRAJECTORY_PARAMETERS",
}
_PARAMETERS = ("PRES", "TEMP", "PSAL", "CNDC")


@dataclass(frozen=True)
class Strings:
    """Characters joined along their last dimension."""

    characters: Variable

    @property
    def width(self) -> int:
        return self.characters.shape[-1]

    def __getitem__(self, index: tuple[slice, ...]) -> np.ndarray:
        letters = np.ascontiguousarray(self.characters.read((*index, slice(None))), "S1")
        return letters.view(f"S{letters.shape[-1]}")[..., 0]


def with_strings(variables: list[Variable]) -> list[Variable]:
    """A last dimension of characters is a string's length, unless it counts something else too."""
    counting = {d for v in variables for d in (v.dims[:-1] if _is_characters(v) else v.dims)}

    def joined(v: Variable) -> Variable:
        if not (_is_characters(v) and v.dims and v.shape[-1]) or v.dims[-1] in counting:
            return v
        return dataclasses.replace(
            v, dims=v.dims[:-1], shape=v.shape[:-1], values=Strings(v), chunks=None
        )

    variables = [*map(joined, variables)]
    return [*variables, *_modes({v.key: v for v in variables})]


def _is_characters(variable: Variable) -> bool:
    return variable.form == "text" and variable.values.dtype == "S1"


def _modes(variables: dict[str, Any]) -> Iterator[Variable]:
    for table, listing in _MODE_TABLES.items():
        if table not in variables or listing not in variables:
            continue
        modes, names = variables[table], words(variables[listing].read())
        letters, dims = words(modes.read()), modes.dims[:-1]
        if letters.shape[-1:] != names.shape[-1:] or letters.ndim < names.ndim:  # joined already
            raw = np.ascontiguousarray(modes.read(), f"S{names.shape[-1]}")
            letters, dims = words(raw[..., None].view("S1")), modes.dims
        for name in _PARAMETERS:
            mode = np.where((np.isin(letters, ["A", "D"]) & (names == name)).any(axis=-1), "D", "R")
            key = f"{name}_DATA_MODE"
            yield Variable(key, key, {}, dims, mode.shape, mode, "text", is_derived=True)
