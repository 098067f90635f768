"""Speed where people call it: one cast, a short script, a gradient, a changed model."""

import os
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Iterator
from functools import partial

import equinox as eqx
import gsw
import jax
import numpy as np

import gibbs
import gibbs.gsw

from .states import FUNCTIONS, arguments
from .timing import fastest, geometric_mean, on_device, once, show, speed_up

SIZE = 10**6
LENGTHS = (1, 10, 50, 200, 500, 2000, 10**4, 10**5, 10**6, 10**7)
Row = tuple[str, str]

_SCRIPT = """
import numpy as np
import gibbs.gsw as gsw
p = np.linspace(1, 2000, 500)
SA = gsw.SA_from_SP(34 + p / 2000, p, -30, 30)
CT = gsw.CT_from_t(SA, 20 - p / 120, p)
gsw.sigma0(SA, CT), gsw.z_from_p(p, 30), gsw.sound_speed(SA, CT, p), gsw.CT_freezing(SA, p, 0)
gsw.Nsquared(SA, CT, p, 30), gsw.geo_strf_dyn_height(SA, CT, p)
"""
_COEFFICIENTS = "import equinox, gibbs; equinox.filter_grad(lambda f: f({}))(gibbs.{})"
_FIRST_CALLS = {
    "coefficient gradient of osmotic_coefficient": _COEFFICIENTS.format(
        "35.0, 10.0, 100.0", "seawater.osmotic_coefficient"
    ),
    "coefficient gradient of sea_ice.density": _COEFFICIENTS.format(
        "5.0, -4.0, 10.0", "sea_ice.density"
    ),
    "coefficient gradient of water.pressure": _COEFFICIENTS.format("300.0, 1e3", "water.pressure"),
    "gibbs point --gradients": (
        "from gibbs.cli.app import run; run('point --SA 35 -t 10 -p 100 --gradients'.split())"
    ),
    "Hessian of seawater_iapws95.temperature_from_conservative": (
        "import jax, gibbs; f = lambda x: gibbs.seawater_iapws95.temperature_from_conservative(*x)"
        "; jax.jacfwd(jax.jacfwd(f))(jax.numpy.array([35.0, 10.0, 100.0])).block_until_ready()"
    ),
}


def by_length(lengths: tuple[int, ...] = LENGTHS) -> dict[int, list[float]]:
    """The speed-up of each headline function on NumPy arrays; one point is Python numbers."""
    return {length: [_warm(name, length) for name in FUNCTIONS] for length in lengths}


def _warm(name: str, length: int) -> float:
    host = [x if length > 1 else float(x[0]) for x in arguments(name, length).values()]
    calls = [partial(getattr(library, name), *host) for library in (gsw, gibbs.gsw)]
    repeats = max(1, 20_000 // (length + 100))
    calls[1]()
    rounds = range(15 if length < 10**5 else 3 if length < 10**7 else 1)
    theirs, ours = np.min([[timeit.timeit(f, number=repeats) for f in calls] for _ in rounds], 0)
    return theirs / ours


def report(ratios: dict[int, list[float]]) -> None:
    rows = [
        (f"warm NumPy call, {length:,} points", f"{geometric_mean(found):.2f}x")
        for length, found in ratios.items()
    ]
    show("Everyday work", [*rows, *changed_model(), *script(), *first_calls()])


def changed_model() -> Iterator[Row]:
    state = on_device(list(arguments("CT_from_t", SIZE).values()))
    for kind, array in (("NumPy", np.asarray), ("JAX", jax.numpy.asarray)):
        changed = jax.tree.map(lambda x: array(x * (1 + 1e-6)), gibbs.seawater)
        calls = (partial(m.conservative_temperature, *state) for m in (gibbs.seawater, changed))
        yield (
            f"CT with changed {kind} coefficients, against the published",
            f"{speed_up(*calls):.2f}x",
        )
    fit = eqx.filter_jit(eqx.filter_grad(lambda f, *x: (f(*x) ** 2).sum()))
    published = partial(gibbs.seawater.conservative_temperature, *state)
    ratio = speed_up(published, partial(fit, changed.conservative_temperature, *state))
    yield "its gradient in all coefficients, against the published value", f"{ratio:.2f}x"


def _process(code: str, folder: str) -> None:
    settings = {"GIBBS_CACHE_DIR": folder, "GIBBS_NO_CACHE": "0", "JAX_ENABLE_X64": "1"}
    # As in an installed package, Python keeps its byte code.
    settings |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": _BYTE_CODE.name}
    command = [sys.executable, "-c", code]
    subprocess.run(command, env=os.environ | settings, check=True, stdout=subprocess.DEVNULL)


_BYTE_CODE = tempfile.TemporaryDirectory()


def script() -> Iterator[Row]:
    def first_run() -> None:
        with tempfile.TemporaryDirectory() as empty:
            _process(_SCRIPT, empty)

    with tempfile.TemporaryDirectory() as folder:
        _process(_SCRIPT, folder)
        calls = (partial(_process, code, folder) for code in ("import jax", _SCRIPT))
        unit, later, first = fastest(*calls, first_run, seconds=0)
    yield "a script of one cast, in units of importing JAX: first run", f"{first / unit:.1f}"
    yield "  later runs", f"{later / unit:.1f}"


def first_calls() -> Iterator[Row]:
    for label, code in _FIRST_CALLS.items():
        with tempfile.TemporaryDirectory() as empty:
            yield f"{label}, whole process", f"{once(partial(_process, code, empty)):.1f} s"
