"""Memory, compilations, single calls and the other peers."""

import timeit
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import gsw
import jax
import numpy as np
from CoolProp.CoolProp import PropsSI

import gibbs
import gibbs.gsw

from .states import FUNCTIONS, arguments
from .timing import geometric_mean, on_device, show, speed_up

SIZE = 10**6
Row = tuple[str, str]


def report() -> None:
    rows = [
        *_compilations(),
        *_single_calls(),
        *_memory(),
        *_exact_density(),
        *_fluid(),
        *_growth(),
    ]
    show(f"Other measures, at {SIZE:,} float64 points unless stated", rows)


def _temporary_bytes(function: Callable[..., Any], size: int) -> float:
    shapes = [jax.ShapeDtypeStruct((size,), np.float64)] * 3
    analysis: Any = jax.jit(function).lower(*shapes).compile().memory_analysis()
    return analysis.temp_size_in_bytes / size


def _memory() -> Iterator[Row]:
    for name in ("rho_t_exact", "CT_from_t"):
        ours = getattr(gibbs.gsw, name)
        gradient = jax.grad(lambda *x: (ours(*x) ** 2).sum(), (0, 1, 2))
        for label, function in (("gradient", gradient), ("value", ours)):
            sizes = (_temporary_bytes(function, size) for size in (SIZE, 10 * SIZE))
            yield (
                f"temporary bytes a point, {label} of {name}, at 10^6 and 10^7",
                "{:.0f}, {:.0f}".format(*sizes),
            )
    for method in (gibbs.air.density, gibbs.air_over_sea.saturation_humidity):
        gradient = jax.value_and_grad(lambda *x: (method(*x) ** 2).sum(), (0, 1, 2))
        found = _temporary_bytes(gradient, SIZE)
        yield f"temporary bytes a point, gradient of air's {method.__name__}", f"{found:.0f}"


def _exact_density() -> Iterator[Row]:
    host = list(arguments("rho", SIZE).values())
    ratio = speed_up(partial(gsw.rho, *host), partial(gibbs.gsw.rho_CT_exact, *on_device(host)))
    yield "exact density from (SA, CT, p), against gsw's 75-term rho", f"{ratio:.1f}x"


def _fluid() -> Iterator[Row]:
    rng, few = np.random.default_rng(0), 10_000
    T, P = rng.uniform(275, 360, SIZE), rng.uniform(1e5, 1e8, SIZE)
    theirs = partial(PropsSI, "D", "T", T[:few], "P", P[:few], "Water")
    ratio = speed_up(theirs, partial(gibbs.water.density_at, *on_device([T, P]))) * SIZE / few
    yield f"IAPWS-95 density from T and P, against CoolProp on {few:,}", f"{ratio:.0f}x"


def _growth() -> Iterator[Row]:
    for kind, place in (("JAX", on_device), ("NumPy", list)):
        ratios = []
        for name in FUNCTIONS:
            large = list(arguments(name, 10 * SIZE).values())
            sizes = place(large), place([x[:SIZE] for x in large])
            ratios.append(speed_up(*(partial(getattr(gibbs.gsw, name), *x) for x in sizes)) / 10)
        yield (
            f"time per point at 10^7 over that at 10^6, {kind} arrays",
            f"{geometric_mean(ratios):.2f}",
        )


def _single_calls() -> Iterator[Row]:
    for name in ("rho_t_exact", "CT_from_t"):
        functions = getattr(gibbs.gsw, name), getattr(gsw, name)
        rounds = [
            [timeit.timeit(lambda: f(35.0, 10.0, 100.0), number=500) for f in functions]
            for _ in range(20)
        ]
        ours, theirs = np.min(rounds, axis=0)
        yield f"one warm scalar call of {name}, time over gsw's", f"{ours / theirs:.1f}"


def _compilations() -> Iterator[Row]:
    events: list[str] = []
    jax.monitoring.register_event_duration_secs_listener(
        lambda event, *_, **__: events.append(event)
    )
    # A model of its own has none of the compiled code that the other measures left.
    fresh = gibbs.Seawater(gibbs.seawater.potential, cp0=gibbs.constants.CP0 + 1e-9)
    for length in np.geomspace(20, 20_000, 200).astype(int) + np.arange(200):
        fresh.conservative_temperature(*arguments("CT_from_t", int(length)).values())
    yield (
        "compilations for 200 NumPy casts of different lengths",
        str(sum("backend_compile" in e for e in events)),
    )
