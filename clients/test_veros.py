"""Veros on gibbs. Each run has a process of its own. The fifth notebook checks reverse mode."""

import inspect
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gibbs import ocean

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
