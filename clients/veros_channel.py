"""Veros's set-up "acc", a basin with a circumpolar channel, on an equation of state of gibbs.

Veros fixes its runtime settings when its core is first imported, so a process has one precision.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import jax
import veros

from gibbs import ocean


def configure(float_type: str = "float64") -> None:
    veros.runtime_settings.update(
        backend="jax", float_type=float_type, diskless_mode=True, loglevel="error",
        linear_solver="scipy_jax", use_special_tdma=False,
    )  # fmt: skip
    veros.logger.remove()


@contextlib.contextmanager
def simulation(eos: ocean.EquationOfState | None) -> Iterator[Any]:
    """Set up and ready to step. With no `eos`, it runs on Veros's own TEOS-10, its type 5."""
    from veros.setups.acc import ACCSetup

    class Quiet(ACCSetup):
        @veros.veros_routine
        def set_diagnostics(self, state: Any) -> None:
            state.diagnostics.clear()

    with ocean.veros.install(eos) if eos else contextlib.nullcontext():
        model = Quiet(override={"eq_of_state_type": 5})
        model.setup()
        yield model


def advance(model: Any, steps: int) -> Any:
    """The variables after so many steps."""
    for _ in range(steps):
        model.step(model.state)
    return model.state.variables


def present(variables: Any, name: str) -> jax.Array:
    return getattr(variables, name)[..., variables.tau]
