"""Ten everyday functions against gsw, at a million points."""

from functools import partial
from typing import NamedTuple

import gsw
import jax

import gibbs.gsw

from .states import FUNCTIONS, arguments
from .timing import fastest, geometric_mean, on_device, once, show

SIZES = (10**6,)


class Timing(NamedTuple):
    """Seconds."""

    gsw: float
    first: float
    direct: float
    jitted: float
    numpy: float


Results = dict[int, dict[str, Timing]]


def measure() -> Results:
    jax.config.update("jax_enable_x64", True)
    return {size: {name: _time(name, size) for name in FUNCTIONS} for size in SIZES}


def _time(name: str, size: int) -> Timing:
    ours, host = getattr(gibbs.gsw, name), list(arguments(name, size).values())
    device = on_device(host)
    first = once(partial(ours, *device))
    theirs, *times = fastest(
        partial(getattr(gsw, name), *host),
        partial(ours, *device),
        partial(jax.jit(ours), *device),
        partial(ours, *host),
    )
    return Timing(theirs, first, *times)


def report(results: Results, where: str) -> None:
    for size, timings in sorted(results.items()):
        ratios = {n: [t.gsw / x for x in (t.direct, t.jitted, t.numpy)] for n, t in timings.items()}
        rows = [["function", "gsw ns/point", "JAX arrays", "in jax.jit", "NumPy", "first call s"]]
        for name, t in timings.items():
            rows.append(
                [
                    name,
                    f"{1e9 * t.gsw / size:.0f}",
                    *(f"{x:.1f}x" for x in ratios[name]),
                    f"{t.first:.2f}",
                ]
            )
        means = map(geometric_mean, zip(*ratios.values(), strict=True))
        rows.append(["geometric mean", "", *(f"{x:.1f}x" for x in means), ""])
        show(f"Speed-up over gsw, {size:,} float64 points, {where}", rows)
