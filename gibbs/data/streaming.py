"""Converting a dataset block by block on Dask, with only a few blocks in memory at once."""

import itertools
import math
import os
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from .blocks import blocks
from .datasets import convert_loaded, result_sizes
from .errors import ConversionError, require_extra
from .job import Job
from .recipe import Converted, Recipe
from .report import Report

_MOST_THREADS = 4  # Each block is itself computed on every core.
_CONNECT_SECONDS = 10


def stream(
    job: Job, recipe: Recipe, inputs: dict[Hashable, Any], block: Sequence[int], report: Report
) -> Iterator[tuple[tuple[slice, ...], Converted]]:
    """Each block's place and results, in order.

    No task runs while the caller has control, so it may write: HDF5 is not thread-safe.
    """
    import dask

    sizes = result_sizes(inputs)
    total, done = math.prod(sizes.values()), 0

    def task(place: tuple[slice, ...]) -> Any:
        index = dict(zip(sizes, place, strict=True))
        part = {key: x.isel(index, missing_dims="ignore") for key, x in inputs.items()}
        work = partial(convert_loaded, recipe, part, tuple(sizes), job.sample_every(total))
        return dask.delayed(work, name="convert", traverse=False)()

    places = blocks(tuple(sizes.values()), block)
    with _scheduler(job.scheduler) as (scheduler, width):
        while batch := list(itertools.islice(places, width)):
            for place, converted in zip(
                batch, dask.compute(*map(task, batch), scheduler=scheduler), strict=True
            ):
                report.count(converted)
                job.samples.append(converted.sample)
                yield place, converted
                job.progress((done := done + converted.size) / total)


@contextmanager
def _scheduler(address: str | None) -> Iterator[tuple[Any, int]]:
    """A Dask scheduler, and how many blocks keep it busy."""
    if address is None:
        yield "threads", min(os.cpu_count() or 1, _MOST_THREADS)
        return
    require_extra("--scheduler", "distributed")
    from distributed import Client, KilledWorker
    from distributed.comm import resolve_address

    try:
        resolve_address(address)  # A client that fails on a malformed address hangs at exit.
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConversionError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise ConversionError(f"the Dask scheduler at {address} has no workers") from None
        try:
            yield client, min(sum(client.nthreads().values()), 4 * _MOST_THREADS)
        except (KilledWorker, CancelledError, ImportError) as error:
            raise ConversionError(f"the Dask cluster could not do the work: {error}") from None
