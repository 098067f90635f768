"""The operators of `gibbs.ocean` on synthetic columns, in units of `density_anomaly` on them."""

from collections.abc import Callable
from functools import partial

import jax
import numpy as np

from gibbs import ocean
from gibbs.engine.calculus import Real

from .timing import fastest, on_device, show

COLUMNS, LAYERS = 10**5, 50

model, water = ocean.Boussinesq(ocean.teos10), ocean.Hydrostatic(ocean.teos10)


def state(columns: int, layers: int) -> list[np.ndarray]:
    """S, T, thickness and depth. About a third of the interfaces are unstable."""
    rng = np.random.default_rng(0)
    h = rng.uniform(0.2, 1.8, (columns, layers)) * 3000 / layers
    z = h.cumsum(1) - h / 2
    return [34 + z / 3000, 2 + 18 * np.exp(-z / 600) + rng.normal(0, 0.3, z.shape), h, z]


def _calls(
    S: Real, T: Real, h: Real, z: Real, floored: Real, mass: Real
) -> dict[str, Callable[[], object]]:
    levels, place = ocean.Levels(z), (z, -30.0, 20.0)
    return {
        "density_anomaly": partial(model.density_anomaly, S, T, z),
        "buoyancy_frequency_squared": partial(model.buoyancy_frequency_squared, S, T, h),
        "  with a floor of NaN and a top": partial(
            model.buoyancy_frequency_squared, floored, T, ocean.Layers(h, h[:, 0])
        ),
        "  on Levels": partial(model.buoyancy_frequency_squared, S, T, levels),
        "pressure_anomaly": partial(model.pressure_anomaly, S, T, h),
        "steric_height": partial(model.steric_height, S, T, h, 35.0, 0.0),
        "heat_content": partial(model.heat_content, T, h),
        "  between two depths": partial(model.heat_content, T, ocean.Layers(h).between(700, 2000)),
        "  between two, on Levels": partial(model.heat_content, T, levels.between(700, 2000)),
        "potential_density": partial(model.potential_density, S, T, 2000.0),
        "mixed_layer_depth": partial(model.mixed_layer_depth, S, T, h),
        "convective_adjustment": partial(model.convective_adjustment, S, T, h),
        "Hydrostatic.thickness": partial(water.thickness, S, T, mass),
        "Hydrostatic.mass": partial(water.mass, S, T, h),
        "Hydrostatic.pressure": partial(water.pressure, S, T, h),
        "to_observed": partial(ocean.to_observed, model.eos, S, T, *place),
        "from_observed": partial(ocean.from_observed, model.eos, S, T, *place),
        "freezing_temperature": partial(ocean.freezing_temperature, model.eos, S, z),
    }


def report() -> None:
    host = state(COLUMNS, LAYERS)
    host.append(np.where(host[3] < np.linspace(50, 4000, COLUMNS)[:, None], host[0], np.nan))
    host.append(1030 * host[2])
    ratios = []
    for arrays in (on_device(host), host):
        calls = _calls(*arrays)
        unit, *times = fastest(*calls.values(), seconds=0.3)
        ratios.append([f"{x / unit:.1f}" for x in times])
    rows = [("operator", "JAX arrays", "NumPy"), *zip(list(calls)[1:], *ratios, strict=True)]
    show(f"Time over density_anomaly's, {COLUMNS:,} columns of {LAYERS} layers", rows)
    _growth()


def _growth() -> None:
    states = [on_device(state(COLUMNS // 5, layers)[:3]) for layers in (LAYERS, 10 * LAYERS)]
    adjust = model.convective_adjustment
    gradient = jax.grad(lambda *x: (adjust(*x).T ** 2).sum(), (0, 1, 2))
    rows = [("", "time", "memory")]
    for name, function in (("value", adjust), ("gradient", gradient)):
        programs = [jax.jit(function).lower(*x).compile() for x in states]
        few, many = fastest(*(partial(f, *x) for f, x in zip(programs, states, strict=True)))
        used = [x.memory_analysis() for x in programs]
        small, large = (x.temp_size_in_bytes + x.output_size_in_bytes for x in used)
        rows.append((name, f"{many / few:.1f}", f"{large / small:.1f}"))
    show(f"convective_adjustment: {10 * LAYERS} layers over {LAYERS}", rows)
