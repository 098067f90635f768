"""On a device of your own: whether its numbers are right, and how near it comes to a plain copy.

This needs only JAX, Equinox, NumPy and Typer.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

import gibbs
from gibbs.engine.calling.devices import chosen

from . import columns
from .states import ON_GPU, arguments
from .timing import fastest, gradient_of, show

SIZE = 10**7
_CHECKED = 10**5  # points, which the CPU computes too
_DTYPES = ("float64", "float32")
_MOST_APART = {"float64": 1e-9, "float32": 1e-3}  # of the range of a result
# Rounding to float32 may choose another cell of the atlas, or mix other layers, at a few points.
_SHARE_CHECKED = {"float64": 1.0, "float32": 0.999}


class Case(NamedTuple):
    label: str
    function: Callable[..., object]
    state: Sequence[np.ndarray]
    """In float32, so that either precision starts from the same numbers."""

    def sample(self) -> list[np.ndarray]:
        return [x[: _CHECKED // x[0].size].astype(np.float64) for x in self.state]


def _points(size: int) -> Iterator[Case]:
    for name in ON_GPU:
        function, state = getattr(gibbs.gsw, name), _rounded(arguments(name, size).values())
        yield Case(name, function, state)
        yield Case("  its gradient", gradient_of(function), state)


def _columns(size: int) -> Iterator[Case]:
    model = columns.model
    state = _rounded(columns.state(size // columns.LAYERS, columns.LAYERS)[:3])
    operators = {
        "buoyancy_frequency_squared": model.buoyancy_frequency_squared,
        "pressure_anomaly": model.pressure_anomaly,
        "steric_height": lambda *x: model.steric_height(*x, 35.0, 0.0).total,
        "mixed_layer_depth": model.mixed_layer_depth,
        "convective_adjustment": lambda *x: model.convective_adjustment(*x).T,
    }
    for name, operator in operators.items():
        yield Case(name, operator, state)
        yield Case("  its gradient", gradient_of(operator), state)


def _hessian_product(size: int) -> Case:
    def stepped(SA: jax.Array, CT: jax.Array, p: jax.Array) -> jax.Array:
        def step(CT: jax.Array, _: None) -> tuple[jax.Array, None]:
            return CT + 1e-2 * (gibbs.gsw.rho(SA, CT, p) - 1030), None

        return jax.lax.scan(step, CT, length=4)[0]

    def product(*state: jax.Array) -> object:
        return jax.jvp(gradient_of(stepped), state, jax.tree.map(jnp.ones_like, state))[1]

    state = _rounded(arguments("rho", size).values())
    return Case("Hessian-vector product, 4 steps of rho", product, state)


def _rounded(arrays: Iterable[np.ndarray]) -> list[np.ndarray]:
    return [x.astype(np.float32) for x in arrays]


def report(name: str, size: int = SIZE) -> None:
    cpu = jax.devices("cpu")[0]
    with gibbs.use_device(name):
        device = chosen() or cpu
    rows = [["", *(x for kind in (*_DTYPES, "NumPy") for x in (f"{kind} ms", "share", "apart"))]]
    cases = [*_points(size), *_columns(size), _hessian_product(size)]
    # Compiling takes most of the time, and can use every core. It ends before anything is timed.
    with ThreadPoolExecutor() as pool:
        lowered = (
            program
            for case in cases
            for program in (
                _lowered(case.function, case.sample(), "float64", cpu),
                *(_lowered(case.function, case.state, dtype, device) for dtype in _DTYPES),
            )
        )
        programs = iter([*pool.map(jax.stages.Lowered.compile, lowered)])
    for case in cases:
        expected, cells = next(programs)(*jax.device_put(case.sample(), cpu)), []
        for dtype in _DTYPES:
            state = jax.device_put([x.astype(dtype) for x in case.state], device)
            cells += _measured(partial(next(programs), *state), expected, dtype, device)
        if case.label in ON_GPU:
            with gibbs.use_device(name):
                call = partial(case.function, *(x.astype(np.float64) for x in case.state))
                cells += _measured(call, expected, "float64", device)
        rows.append([case.label, *cells, "", "", ""][: len(rows[0])])
    show(f"{device.device_kind}, {size:,} points", rows)
    print(
        "share: the time of a plain copy of as many bytes as go in and out, over ours; for NumPy,\n"
        "of a copy to the device and back. apart: from float64 on the CPU, over a result's range."
    )
    if any("WRONG" in cell for row in rows for cell in row):
        sys.exit(f"the numbers of {name} are not those of the CPU")


def _lowered(
    function: Callable[..., object], state: Sequence[np.ndarray], dtype: str, device: jax.Device
) -> jax.stages.Lowered:
    place = jax.device_put(0.0, device).sharding
    types = [jax.ShapeDtypeStruct(x.shape, dtype, sharding=place) for x in state]
    return jax.jit(function).lower(*types)


def _measured(call: partial[object], expected: object, dtype: str, device: jax.Device) -> list[str]:
    found = jax.tree.leaves(call())
    apart = max(map(partial(distance, dtype), found, jax.tree.leaves(expected)))
    if isinstance(found[0], np.ndarray):
        copy = partial(_there_and_back, call.args, device)
    else:
        moved = sum(x.nbytes for x in (*call.args, *found))
        copy = partial(_copied, jnp.ones(moved // 8, np.float32, device=device))
    bound, ours = fastest(copy, call, seconds=0.03)
    verdict = "" if apart <= _MOST_APART[dtype] else " WRONG"
    return [f"{1e3 * ours:.2f}", f"{bound / ours:.1%}", f"{apart:.0e}{verdict}"]


def distance(dtype: str, found: jax.Array | np.ndarray, expected: jax.Array) -> float:
    """From `expected` to the start of `found`, over the former's range. NaN matches only NaN."""
    found, wanted = np.asarray(found, np.float64)[: len(expected)], np.asarray(expected)
    is_same = (found == wanted) | (np.isnan(found) & np.isnan(wanted))
    with np.errstate(invalid="ignore"):
        errors = np.where(is_same, 0, np.nan_to_num(abs(found - wanted), nan=np.inf, posinf=np.inf))
    worst = np.quantile(errors, _SHARE_CHECKED[dtype], method="higher")
    return float(worst and worst / np.ptp(wanted[np.isfinite(wanted)]))


_copied = jax.jit(jnp.copy)


def _there_and_back(arrays: Sequence[np.ndarray], device: jax.Device) -> np.ndarray:
    return np.array(jax.block_until_ready(jax.device_put(arrays, device, may_alias=False))[0])
