"""The one data model: variables with CF-style attributes, whose values are read on demand."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

REPORT = "gibbs_conversion"
"""The attribute, or the CSV column, that holds the report of a conversion."""
RECORD = "gibbs_record"
"""The attribute that holds the same for programs."""
HEADER, COMMENTS = "source_header", "source_comments"
"""The attributes that hold the lines above a table, and the comments among its rows."""
BLOCK_SIZE = 2**20

Place = Mapping[Hashable, slice]


@dataclass(frozen=True, eq=False)
class Variable:
    """A column or an array. `key` is unique, and differs from `name` if names repeat."""

    key: str
    name: str
    attrs: Mapping[Any, Any] = field(default_factory=dict)
    dims: tuple[Hashable, ...] = ()
    shape: tuple[int, ...] = ()
    values: Any = None
    """As stored, packed and with fill values. A tuple of slices reads a part."""
    form: Literal["numbers", "cells", "text", "other"] = "numbers"
    """Cells are text that may hold numbers."""
    decimal_mark: str = "."
    chunks: tuple[int, ...] | None = None
    group: str = ""
    is_lazy: bool = False
    """Whether to read it would start a user's Dask computation."""
    is_derived: bool = False
    """Whether a reader worked it out, so that it is not written."""
    edges: Sequence[int] = ()
    """For a column of a file, the rows that divide it into parts of a few megabytes."""

    def text(self, attribute: str) -> str:
        return str(self.attrs.get(attribute, "")).strip()

    def numbers(self, attribute: str) -> np.ndarray:
        """The numbers in an attribute, which may be written as text."""
        value = np.ravel(self.attrs.get(attribute, ()))
        if value.dtype.kind in "fiu":
            return value
        words = " ".join(x.decode() if isinstance(x, bytes) else str(x) for x in value)
        try:
            return np.array([x.rstrip("bfsL") for x in words.replace(",", " ").split()], float)
        except ValueError:
            return np.empty(0)

    @property
    def sizes(self) -> dict[Hashable, int]:
        return dict(zip(self.dims, self.shape, strict=True))

    @property
    def holds_numbers(self) -> bool:
        return self.form in ("numbers", "cells")

    def read(self, index: tuple[slice, ...] | None = None) -> np.ndarray:
        return np.asarray(self.values[index or (slice(None),) * len(self.dims)])

    def parts(self, most: int | None = None) -> Iterator[tuple[slice, ...]]:
        if self.edges:
            return ((slice(*ends),) for ends in itertools.pairwise(self.edges))
        return blocks(self.shape, block_shape(self.shape, self.chunks, most))


@dataclass
class Data:
    """`attrs` may give one position as `longitude` and `latitude`. `notes` are for the user."""

    variables: list[Variable]
    attrs: dict[Any, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_table: bool = False
    doubts: list[str] = field(default_factory=list)
    """What a reader could not settle, each with its remedy."""
    second_station: int = 0
    """The line from which the header's position may no longer hold."""
    netcdf_file: Path | None = None
    """A file whose copy holds the variables that were read from it."""

    def get(self, name: str, group: str = "") -> Variable | None:
        """The variable of that name in the group, or else in the nearest group above."""
        found = [v for v in self.variables if name in (v.name, v.key) and group.startswith(v.group)]
        return max(found, key=lambda v: len(v.group), default=None)


def unique_keys(names: Iterable[str]) -> list[str]:
    """A repeated name's second column gets the key "name#2"."""
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        seen[name] += 1
        keys.append(name if seen[name] == 1 else f"{name}#{seen[name]}")
    return keys


def unused_name(name: str, existing: Iterable[str]) -> str:
    """A name for a new variable that leaves every existing one as it is."""
    return unused_name(f"{name}_teos10", existing) if name in existing else name


def block_shape(
    shape: Sequence[int], stored: Sequence[int] | None = None, most: int | None = None
) -> tuple[int, ...]:
    """Whole chunks of the `stored` shape if they fit; without any, blocks follow C order."""
    most = min(most or BLOCK_SIZE, BLOCK_SIZE)
    block = [
        max(min(n, size), 1) for n, size in zip(stored or [1] * len(shape), shape, strict=True)
    ]
    for axis in range(len(block)):
        block[axis] = max(min(block[axis], most * block[axis] // math.prod(block)), 1)
    for axis in reversed(range(len(block))):
        block[axis] = max(min(block[axis] * (most // math.prod(block)), shape[axis]), 1)
    return tuple(block)


def blocks(shape: Sequence[int], block: Sequence[int]) -> Iterator[tuple[slice, ...]]:
    cuts = (
        [slice(start, min(start + step, size)) for start in range(0, size, step)]
        for size, step in zip(shape, block, strict=True)
    )
    return itertools.product(*cuts)
