"""The peak memory of `gibbs convert` on synthetic NetCDF grids. It needs 6 GB of temporary disk."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

from .timing import show


def report() -> None:
    rows = [("points", "seconds", "peak MB")]
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "grid.nc"), Path(folder, "converted.nc")
        for levels in (10, 100):
            _write_grid(source, levels)
            start = time.perf_counter()
            command = [sys.executable, "-m", "gibbs", "convert", str(source), "-o", str(target)]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            if status:
                raise RuntimeError("gibbs convert failed")
            megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
            rows.append(
                (f"{levels * 10**6:,}", f"{time.perf_counter() - start:.0f}", f"{megabytes:.0f}")
            )
            target.unlink()
    show("gibbs convert, NetCDF to NetCDF", rows)


def _write_grid(path: Path, levels: int) -> None:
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
