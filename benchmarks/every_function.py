"""Every pointwise function of `gibbs.gsw`: its first call, and its speed against gsw."""

import gsw
import numpy as np

import gibbs.gsw

from .states import POINTWISE, arguments
from .timing import best, on_device, once

SIZE = 10**6
_LONGEST_SECONDS = 0.5


def report() -> None:
    print(f"\n{'function':50}first call s  speed-up at {SIZE:,} points")
    for name in POINTWISE:
        ours, host = getattr(gibbs.gsw, name), list(arguments(name, SIZE).values())
        device = on_device(host)
        first, warm = once(ours, *device), best(ours, *device, seconds=0.1)
        ratio = f"{_gsw_seconds(name, host) / warm:.1f}x" if hasattr(gsw, name) else "not in gsw"
        print(f"{name:50}{first - warm:12.1f}  {ratio:>10}", flush=True)


def _gsw_seconds(name: str, host: list[np.ndarray]) -> float:
    """Its slowest functions are timed on a part of the points, and scaled."""

    def seconds(count: int) -> float:
        part = [x[:count] if np.ndim(x) else x for x in host]
        return best(getattr(gsw, name), *part, seconds=0.02) * SIZE / count

    return seconds(min(SIZE, int(SIZE * _LONGEST_SECONDS / seconds(2000))))
