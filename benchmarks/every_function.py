"""Every pointwise function of `gibbs.gsw`: its first call, and its speed against gsw."""

from functools import partial

import gsw
import numpy as np

import gibbs.gsw

from .states import POINTWISE, arguments
from .timing import fastest, on_device, once

SIZE = 10**6
_LONGEST_SECONDS = 0.1  # gsw's slower functions are timed on a part of the points, and scaled.


def report() -> None:
    print(f"\n{'function':50}compiling, s  speed-up at {SIZE:,} points")
    for name in POINTWISE:
        host = list(arguments(name, SIZE).values())
        ours = partial(getattr(gibbs.gsw, name), *on_device(host))
        first = once(ours)
        if hasattr(gsw, name):
            count = min(SIZE, int(2000 * _LONGEST_SECONDS / once(_theirs(name, host, 2000))))
            theirs, warm = fastest(_theirs(name, host, count), ours, seconds=0.01)
            ratio = f"{theirs * SIZE / count / warm:.1f}x"
        else:
            warm, ratio = once(ours), "not in gsw"
        print(f"{name:50}{first - warm:12.1f}  {ratio:>10}", flush=True)


def _theirs(name: str, host: list[np.ndarray], count: int) -> partial[object]:
    return partial(getattr(gsw, name), *(x[:count] if np.ndim(x) else x for x in host))
