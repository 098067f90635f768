"""Conversion of a file of any format to CSV or NetCDF."""

from contextlib import ExitStack

import numpy as np

from .errors import ConversionError, require_extra
from .formats.netcdf_input import is_netcdf
from .job import NETCDF_SUFFIXES, Job
from .netcdf_files import convert_netcdf_file
from .plot import PLOT_SUFFIXES, save_plot
from .replacing import replacing
from .text_files import convert_text_file

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".cnv")


def convert_file(job: Job) -> list[str]:
    """Convert, and return the report. If anything fails, no file is written or changed."""
    _check_paths(job)
    with ExitStack() as stack:
        output = stack.enter_context(replacing(job.target))
        picture = job.plot and stack.enter_context(replacing(job.plot))
        try:
            report = (convert_netcdf_file if _reads_netcdf(job) else convert_text_file)(job, output)
        except ConversionError as error:
            raise ConversionError(f"{job.source}: {error}") from None
        if job.plot and picture:
            save_plot(np.hstack(job.samples), job.source.name, picture, job.plot.suffix)
    return [*report.lines(), *(f"note: {note}" for note in job.notes)]


def _check_paths(job: Job) -> None:
    if not job.source.is_file():
        problem = "is not a regular file" if job.source.exists() else "does not exist"
        raise ConversionError(f"the input {job.source} {problem}")
    for path in filter(None, (job.target, job.plot)):
        if path.exists() and path.samefile(job.source):
            raise ConversionError(
                f"{path} is the input, which is never overwritten; choose another name"
            )
    if job.writes_netcdf:
        require_extra("writing NetCDF", "netCDF4")
    elif job.target.suffix.lower() != ".csv":
        raise ConversionError(
            f"the output {job.target} must end in .csv or .nc, which sets its format"
        )
    if job.plot:
        require_extra("--plot", "matplotlib")
        if job.plot.suffix.lower() not in PLOT_SUFFIXES:
            raise ConversionError(f"the plot {job.plot} must end in {', '.join(PLOT_SUFFIXES)}")


def _reads_netcdf(job: Job) -> bool:
    found, suffix = is_netcdf(job.source), job.source.suffix.lower()
    if found and suffix in _TEXT_SUFFIXES:
        raise ConversionError(
            "the file is binary NetCDF, not a text table; rename it to end in .nc"
        )
    if not found and suffix in NETCDF_SUFFIXES:
        raise ConversionError("the file is not NetCDF, or is truncated before its first bytes")
    return found
