"""The route from files of any format to CSV or NetCDF."""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .compute.stream import Stream, stream
from .errors import ConversionError, require_extra
from .identify.history import recall
from .identify.plan import make_plan
from .model import block_shape, blocks
from .options import Options
from .read.in_memory import is_zarr
from .read.sources import NETCDF_SUFFIXES, Hints, read_files
from .report import Report
from .write.csv import write_csv
from .write.netcdf import write_netcdf
from .write.plot import PLOT_SUFFIXES, save_plot
from .write.replacing import replacing

_MOST_PLOTTED = 50_000
_CELLS_AT_ONCE = 2**19


@dataclass(frozen=True)
class Request:
    """`progress` is told what share of the work is done."""

    sources: Sequence[Path]
    target: Path
    options: Options = field(default_factory=Options)
    encoding: str | None = None
    decimal_mark: str | None = None
    scheduler: str | None = None
    plot: Path | None = None
    progress: Callable[[float], None] = lambda share: None

    @property
    def writes_netcdf(self) -> bool:
        return self.target.suffix.lower() in NETCDF_SUFFIXES


def convert_files(request: Request) -> list[str]:
    """Convert, and return the report. If anything fails, no file is written or changed."""
    _check_paths(request)
    samples: list[np.ndarray] = []
    with ExitStack() as stack, warnings.catch_warnings(action="ignore"):
        output = stack.enter_context(replacing(request.target))
        try:
            report = _convert(request, output, samples)
        except ConversionError as error:
            raise ConversionError(f"{', '.join(map(str, request.sources))}: {error}") from None
        if request.plot:
            picture = stack.enter_context(replacing(request.plot))
            save_plot(np.hstack(samples), request.sources[0].name, picture, request.plot.suffix)
    return report.lines()


def _convert(request: Request, output: Path, samples: list[np.ndarray]) -> Report:
    names = list(request.options.columns.values())
    with ExitStack() as stack:
        hints = Hints(request.encoding, request.decimal_mark, names, output.parent)
        data, history = recall(read_files(request.sources, hints, stack))
        plan, frame = make_plan(data, history, request.options)
        total, report, scheduler = math.prod(frame.field.shape), Report(plan), request.scheduler
        if not total:
            raise ConversionError("the file holds no data: one of its dimensions is empty")
        if scheduler and data.is_table:
            report.notes.append("--scheduler is for NetCDF and Zarr; this file was converted here")
            scheduler = None
        # Rows follow each other in C order, whatever the chunks of the source.
        stored = frame.field.chunks if request.writes_netcdf else None
        cells = sum(1 + getattr(v.values, "width", 0) // 16 for v in data.variables)
        most = None if request.writes_netcdf else _CELLS_AT_ONCE // (cells + len(plan.outputs)) + 1
        block = block_shape(frame.field.shape, stored, most)
        parts = frame.field.parts() if data.is_table else blocks(frame.field.shape, block)
        # An odd stride keeps clear of the round lengths that grids have.
        sample_every = total // _MOST_PLOTTED | 1 if request.plot else 0
        results = stack.enter_context(closing(stream(plan, frame, parts, sample_every, scheduler)))  # type: ignore[type-var]

        def counted() -> Stream:
            done = 0
            for place, converted in results:
                report.count(converted)
                samples.append(converted.sample)
                yield place, converted
                request.progress((done := done + converted.size) / total)
            report.require_results()

        if request.writes_netcdf:
            write_netcdf(output, frame, plan, block, counted(), report)
        else:
            write_csv(output, frame, plan, counted(), report)
    return report


def _check_paths(request: Request) -> None:
    for source in request.sources:
        if not (source.is_file() or is_zarr(source)):
            problem = (
                "is not a regular file or a Zarr store" if source.exists() else "does not exist"
            )
            raise ConversionError(f"the input {source} {problem}")
        for path in filter(None, (request.target, request.plot)):
            if path.exists() and path.samefile(source):
                raise ConversionError(
                    f"{path} is the input, which is never overwritten; choose another name"
                )
    if request.writes_netcdf:
        require_extra("writing NetCDF", "netCDF4")
    elif request.target.suffix.lower() != ".csv":
        raise ConversionError(
            f"the output {request.target} must end in .csv or .nc, which sets its format"
        )
    if request.plot:
        require_extra("--plot", "matplotlib")
        if request.plot.suffix.lower() not in PLOT_SUFFIXES:
            raise ConversionError(f"the plot {request.plot} must end in {', '.join(PLOT_SUFFIXES)}")
        if not request.plot.resolve().parent.is_dir():
            raise ConversionError(f"cannot write {request.plot}: its folder does not exist")
