"""Veros on gibbs. Each run has a process of its own. The fifth notebook checks reverse mode."""

import inspect
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gibbs import ocean
from tests.gibbs.ocean import manual
from tests.gibbs.ocean.test_models import both_at

from . import veros_channel as channel


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def fields(equation, float_type):
    channel.configure(float_type)
    with channel.simulation(equation and getattr(ocean, equation)) as model:
        variables = channel.advance(model, 60)
        return {x: np.asarray(channel.present(variables, x)) for x in ("u", "v", "temp", "rho")}


def test_sixty_steps_agree_with_its_own_teos10():
    ours, theirs = apart(fields, "teos10", "float64"), apart(fields, None, "float64")
    velocity, expected = (np.stack([x["u"], x["v"]]) for x in (ours, theirs))
    error = np.linalg.norm(velocity - expected) / np.linalg.norm(expected)
    print(f"relative rms of velocity: {error:.1e}")
    assert 0 < error < 1e-4


def test_sixty_steps_in_float32():
    found = apart(fields, "teos10", "float32")
    assert all(x.dtype == np.float32 and np.isfinite(x).all() for x in found.values())
    assert abs(found["u"]).max() > 0.01


def eight_functions():
    channel.configure()
    from veros.core import density

    names = [name for name in vars(density) if name.startswith("get_") and name != "get_salt"]
    before = {name: getattr(density, name) for name in names}
    point = [np.array([x]) for x in (34.0, 12.0, 1500.0)]
    with channel.simulation(None) as model:
        working = set(names) - {"get_drhodp"}  # Its type 5 misspells a name there.
        theirs = {name: before[name](model.state, *point) for name in working}
        with ocean.veros.install(ocean.teos10):
            for name in theirs:
                ours = getattr(density, name)(model.state, *point)
                assert_allclose(ours, theirs[name], rtol=1e-3, err_msg=name)
    assert len(names) == 8 and all(getattr(density, name) is before[name] for name in names)
    with (
        mock.patch.object(density, "get_rho", inspect.unwrap),
        pytest.raises(RuntimeError, match="does not recognise"),
    ):
        ocean.veros.install(ocean.teos10)


def test_each_function_means_what_its_own_does_and_can_be_undone():
    apart(eight_functions)


def rows_of_the_manual():
    channel.configure()
    from veros.core.thermodynamics import calc_eq_of_state

    with channel.simulation(None) as simulation:
        vs, settings = simulation.state.variables, simulation.state.settings
    for kind in (1, 5):
        with settings.unlock(), vs.unlock():
            settings.eq_of_state_type = kind
            vs.update(calc_eq_of_state(simulation.state, vs.tau))
        S, T, rho, N2 = (
            np.asarray(channel.present(vs, x))[10, 20] for x in ("salt", "temp", "rho", "Nsqr")
        )
        given = {"S": S, "T": T, "zt": np.asarray(vs.zt)}
        given |= {"rho_0": settings.rho_0, "grav": settings.grav}
        model, S, T, depth, grid = manual.prepared("Veros", f"eq_of_state_type={kind}", given)
        rho, N2 = 1024 + rho[::-1], N2[-2::-1]
        assert_allclose(model.rho0 + model.density_anomaly(S, T, depth), rho, rtol=1e-12)
        jump = both_at(depth[1:], model.eos.density, S, T, model.rho0)
        assert_allclose(model.gravity * jump / np.diff(depth), N2, rtol=1e-9)
    return abs(model.buoyancy_frequency_squared(S, T, grid) / N2 - 1).max()


def test_its_rows_in_the_manual():
    """And the stencil by which tests/gibbs/ocean/test_models.py stands in for Veros."""
    assert f'"acc" it is {100 * apart(rows_of_the_manual):.1f} %' in manual.PAGE
