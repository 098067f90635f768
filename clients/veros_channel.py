"""Veros's set-up "acc", a basin with a circumpolar channel, on an equation of state of gibbs.

Veros fixes its runtime settings when its core is first imported, so a process has one precision.
"""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import veros

from gibbs import ocean

INTERIOR = np.s_[2:-2, 2:-2]
_WITHOUT_REVERSE_MODE = (
    "tke eke neutral_diffusion skew_diffusion eke_isopycnal_diffusion kappaH_profile"
)


def configure(float_type: str = "float64") -> None:
    veros.runtime_settings.update(
        backend="jax", float_type=float_type, diskless_mode=True, loglevel="error",
        linear_solver="scipy_jax", use_special_tdma=False,
    )  # fmt: skip
    veros.logger.remove()


@contextlib.contextmanager
def simulation(eos: ocean.EquationOfState | None, differentiable: bool = False) -> Iterator[Any]:
    """Set up and ready to step. With no `eos`, it runs on Veros's own TEOS-10, its type 5."""
    from veros.setups.acc import ACCSetup

    class Quiet(ACCSetup):
        @veros.veros_routine
        def set_diagnostics(self, state: Any) -> None:
            state.diagnostics.clear()

    settings: dict[str, Any] = {"eq_of_state_type": 5}
    if differentiable:
        settings |= {f"enable_{name}": False for name in _WITHOUT_REVERSE_MODE.split()}
        settings |= {"kappaM_0": 1e-3, "kappaH_0": 1e-4}
    with ocean.veros.install(eos) if eos else contextlib.nullcontext():
        model = Quiet(override=settings)
        model.setup()
        yield model


def advance(model: Any, steps: int, state: Any = None) -> Any:
    """The variables after so many steps."""
    state = state or model.state
    for _ in range(steps):
        model.step(state)
    return state.variables


def present(variables: Any, name: str) -> jax.Array:
    return getattr(variables, name)[..., variables.tau]


def transport_after(model: Any, steps: int) -> Callable[[jax.Array], jax.Array]:
    """The eastward flow of the channel's upper kilometre, in Sv, as a function of a warming now."""

    def transport(warming: jax.Array) -> jax.Array:
        state = jax.tree.map(lambda x: x, model.state)
        start = state.variables
        with start.unlock():
            wet = jnp.zeros(start.maskT.shape).at[INTERIOR].set(warming) * start.maskT
            wet = wet.at[:2].set(wet[-4:-2]).at[-2:].set(wet[2:4])  # The channel is periodic.
            start.temp = start.temp + wet[..., None]
        end = advance(model, steps, state)
        area = end.dyt[:, None] * end.dzt * (end.zt > -1000) * (end.yt < -20)[:, None]
        return (present(end, "u")[17] * area)[2:-2].sum() / 1e6

    return transport
