"""Timing, and the report's tables."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from gibbs.cli.layout import aligned


def once(function: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    jax.block_until_ready(function(*arguments))
    return time.perf_counter() - start


def best(function: Callable[..., Any], *arguments: Any, seconds: float = 0.4) -> float:
    """The shortest of the calls that fit in `seconds`; at least three, unless they are slow."""
    times = [once(function, *arguments)]
    while sum(times) < seconds or (len(times) < 3 and sum(times) < 5 * seconds):
        times.append(once(function, *arguments))
    return min(times)


def warm_best(function: Callable[..., Any], *arguments: Any) -> float:
    once(function, *arguments)
    return best(function, *arguments)


def on_device(arguments: Sequence[Any]) -> list[Any]:
    return jax.block_until_ready([jnp.asarray(x) if np.ndim(x) else x for x in arguments])


def geometric_mean(values: Sequence[float]) -> float:
    return float(np.exp(np.mean(np.log(values))))


def show(title: str, rows: Sequence[Sequence[str]]) -> None:
    print(f"\n{title}\n{aligned(rows, left={0})}", flush=True)
