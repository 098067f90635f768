"""The command line of the benchmarks."""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import gsw
import jax

from . import every_function, headline, large_grid, plot, precision, targets


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Ratios against gsw and CoolProp."
    )
    parser.add_argument(
        "--plot", type=Path, default=Path("benchmark.png"), help="where the picture goes"
    )
    parser.add_argument(
        "--every-function", action="store_true", help="time all of gibbs.gsw instead"
    )
    parser.add_argument("--large-grid", action="store_true", help="convert 10^8 points instead")
    options = parser.parse_args()
    jax.config.update("jax_enable_x64", True)
    device = jax.devices()[0].device_kind
    print(
        f"jax {jax.__version__} on {device}, {os.cpu_count()} cores; gsw {gsw.__version__} uses one"
    )
    if options.every_function:
        every_function.report()
    if options.large_grid:
        large_grid.report()
    if options.every_function or options.large_grid:
        return
    runs = {"all cores": headline.measure()}
    headline.report(runs["all cores"], "all cores")
    targets.report()
    precision.report()
    if hasattr(os, "sched_setaffinity"):
        runs["one core"] = _on_one_core()
        headline.report(runs["one core"], "one core")
    plot.save(runs, options.plot)
    print(f"\nwrote {options.plot}")


def _on_one_core() -> headline.Results:
    """A new process, since XLA counts its cores once, at the start."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(headline.measure).result()
    finally:
        os.sched_setaffinity(0, cores)


if __name__ == "__main__":
    main()
