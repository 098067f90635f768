"""One conversion of a file: what was asked for, and what it gathers on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .options import Options

NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
_MOST_PLOTTED = 50_000


@dataclass
class Job:
    """`progress` is told what share of the work is done."""

    source: Path
    target: Path
    options: Options = field(default_factory=Options)
    encoding: str | None = None
    decimal_mark: str | None = None
    scheduler: str | None = None
    plot: Path | None = None
    progress: Callable[[float], None] = lambda share: None
    notes: list[str] = field(default_factory=list, init=False)
    samples: list[np.ndarray] = field(default_factory=list, init=False)

    @property
    def writes_netcdf(self) -> bool:
        return self.target.suffix.lower() in NETCDF_SUFFIXES

    def sample_every(self, size: int) -> int:
        # An odd stride keeps clear of the round lengths that grids have.
        return size // _MOST_PLOTTED | 1 if self.plot else 0
