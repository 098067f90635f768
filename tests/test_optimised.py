"""Every kind of program, with XLA's optimisations on, as the other tests have them off."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import gsw
import jax
import numpy as np
from numpy.testing import assert_allclose

import gibbs.gsw
from benchmarks.headline import FUNCTIONS
from benchmarks.states import arguments


def compare():
    jax.config.update("jax_enable_x64", True)
    for name in FUNCTIONS:
        ours, state = getattr(gibbs.gsw, name), list(arguments(name, 150_000).values())
        expected = getattr(gsw, name)(*state)
        results = [ours(*(x[:size] for x in state)) for size in (100, 20_000, None)]
        results += [ours(*map(jax.numpy.asarray, state)), jax.jit(ours)(*state)]
        for result in results:
            limit = 1e-10 * np.nanmax(abs(expected))
            assert_allclose(result, expected[: result.size], rtol=0, atol=limit, err_msg=name)
    p = np.arange(5, 3000, 20)[:, None] + np.arange(2000) % 64 / 16
    casts = 34 + p / 3000, 2 + 18 * np.exp(-p / 600), p
    expected = gsw.geo_strf_dyn_height(*casts)
    assert_allclose(gibbs.gsw.geo_strf_dyn_height(*casts), expected, rtol=1e-9)


def test_against_gsw_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setenv("GIBBS_NO_CACHE", "1")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pool.submit(compare).result()
