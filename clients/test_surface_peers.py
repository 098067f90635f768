"""Density surfaces on the climatology, against neutralocean and xgcm."""

import neutralocean
import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks import surface_peers as peers
from gibbs import ocean

model, sea = ocean.Boussinesq(ocean.teos10), peers.Ocean.in_march()
grid, settings = ocean.Levels(sea.depth), {"eos": peers.density, "tol_p": 1e-9}


def test_isopycnal():
    found = model.isopycnal(sea.S, sea.T, grid, 36.9, 2000)
    is_single = (found.crossings == 1) & np.isfinite(found.depth)
    assert is_single.sum() > 2000
    assert_allclose(found.depth[is_single], sea.isopycnal(36.9, 2000)[is_single], rtol=0, atol=2e-4)


@pytest.mark.parametrize("bottle", [(35.15, 5.5, 1400.0), (34.7, 1.0, 3000.0), (35.0, 15.0, 100.0)])
def test_links(bottle):
    found = model.neutral_link(*bottle, sea.S, sea.T, grid)
    single = np.argwhere(found.crossings == 1)
    assert len(single) > 900
    for i, j in single:
        cast = sea.S[i, j], sea.T[i, j], sea.depth
        wanted = neutralocean.ntp_bottle_to_cast(*bottle, *cast, **settings)[2]
        assert_allclose(found.depth[i, j], wanted, rtol=0, atol=1e-6)


def test_trajectories_along_every_meridian():
    casts = sea.S[:, 8:], sea.T[:, 8:]
    found = model.neutral_trajectory(*casts, grid, 900.0, along=1)
    is_single = np.logical_and.accumulate(found.crossings == 1, axis=1)
    assert is_single.sum() > 1000
    for S, T, depth, mask in zip(*casts, found.depth, is_single, strict=True):
        if mask[0]:
            P = np.broadcast_to(sea.depth, S.shape).copy()
            wanted = neutralocean.neutral_trajectory(S, T, P, 900.0, **settings)[2]
            assert_allclose(depth[mask], wanted[mask], rtol=0, atol=1e-6)


def test_classes():
    amount, edges = sea.T * np.gradient(sea.depth), np.linspace(33, 37.2, 50)
    found, wet = model.density_classes(amount, sea.S, sea.T, grid, edges, 2000), amount == amount
    wanted = np.nan_to_num(peers.classes(amount, sea.interfaces(2000), edges))  # NaN if empty
    scale = np.nansum(abs(amount), -1, keepdims=True)
    assert (abs(found - wanted) < 1e-10 * scale)[wet[..., 0]].all()


@pytest.mark.parametrize("is_fine", [False, True])
def test_omega(is_fine):
    water, pin = sea.at_one_degree() if is_fine else sea, (182.1, -1.9, 1000.0)
    found = model.omega_surface(water.S, water.T, grid, water.lon, water.lat, pin)
    wanted = water.omega(*pin)
    assert_allclose(found.residual, water.rms_error(*found[:3]), rtol=1e-8)
    assert_allclose(found.residual, water.rms_error(*wanted), rtol=0.02)
    assert_allclose(np.isfinite(found.depth).sum(), np.isfinite(wanted[0]).sum(), rtol=0.01)
