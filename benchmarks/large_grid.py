"""The peak memory of `gibbs convert` on synthetic files. It needs 6 GB of temporary disk."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

from .timing import show

# A child starts with its parent's peak, so a small process stands between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.check_output(sys.argv[1:]); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def report() -> None:
    rows = [("format", "points", "seconds", "peak MB")]
    cases = [(".csv", _write_table, 10**6), (".csv", _write_table, 10**7)]
    cases += [(".csv", _write_long_cells, 9000)]
    cases += [(".nc", _write_grid, 10**7), (".nc", _write_grid, 10**8)]
    for suffix, write, points in cases:
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, f"input{suffix}"), Path(folder, f"converted{suffix}")
            write(source, points)
            start = time.perf_counter()
            command = [sys.executable, "-m", "gibbs", "convert", str(source), "-o", str(target)]
            peak = subprocess.check_output([sys.executable, "-c", _PEAK, *command])
            seconds = time.perf_counter() - start
        megabytes = int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        rows.append((suffix, f"{points:,}", f"{seconds:.0f}", f"{megabytes:.0f}"))
    show("gibbs convert, to the same format", rows)


def _write_table(path: Path, rows: int) -> None:
    low, high = (33, 0, 0, -180, -80), (37, 25, 5000, 180, 89)
    values = np.random.default_rng(0).uniform(low, high, (10**5, 5))
    part = "".join("{:.4f},{:.4f},{:.2f},{:.4f},{:.4f}\n".format(*row) for row in values.tolist())
    with path.open("w") as file:
        file.writelines(["salinity,temperature,pressure,lon,lat\n", *[part] * (rows // 10**5)])


def _write_long_cells(path: Path, rows: int) -> None:
    """Each flag has 33 kB."""
    with path.open("w") as file:
        file.write("SA,t,p,t_flag\n")
        file.writelines(f"35,10,{row},good {row} {'x' * 33_000}\n" for row in range(rows))


def _write_grid(path: Path, points: int) -> None:
    levels = points // 10**6
    axes = {
        "pressure": np.linspace(0, 5000, levels),
        "lat": np.linspace(-80, 89, 1000),
        "lon": np.arange(1000) * 0.36,
    }
    rng = np.random.default_rng(0)
    with netCDF4.Dataset(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", (name,))[:] = values
        for name, limits in {"salinity": (33, 37), "temperature": (0, 25)}.items():
            variable = file.createVariable(name, "f4", tuple(axes))
            for level in range(levels):
                variable[level] = rng.uniform(*limits, (1000, 1000))
