"""Density surfaces from gsw and SciPy's root-finders, for columns that are all water."""

import functools

import gsw
import numpy as np
from scipy.optimize import brentq, fsolve

from ..columns import by_gsw
from ..columns.by_gsw import rho

RADIUS = 6371e3


@functools.cache
def march():
    """The climatology as (lon, lat, depth)."""
    return by_gsw.levitus().isel(month=0).transpose("lon", "lat", "depth")


def water(depth, S, T, z):
    return np.array([depth, np.interp(depth, z, S), np.interp(depth, z, T)])


def roots(excess, S, T, z):
    """Each depth at which `excess(depth, S, T)` changes sign, and whether it rises there."""
    fine = np.interp(np.arange(0, z.size - 0.99, 1 / 64), np.arange(z.size), z)
    is_denser = excess(*water(fine, S, T, z)) >= 0
    return [
        (
            brentq(lambda d: excess(*water(d, S, T, z)), *fine[k : k + 2], xtol=1e-12),
            is_denser[k + 1],
        )
        for k in np.flatnonzero(np.diff(is_denser))
    ]


def isopycnal(S, T, z, sigma, p=0):
    found = roots(lambda _, S, T: gsw.rho(S, T, p) - 1000 - sigma, S, T, z)
    return *water(next((d for d, rises in found if rises), np.nan), S, T, z), len(found)


def link(S0, T0, z0, S, T, z):
    found = roots(lambda d, S, T: rho(S, T, (d + z0) / 2) - rho(S0, T0, (d + z0) / 2), S, T, z)
    nearest = min((d for d, _ in found), key=lambda d: abs(d - z0), default=np.nan)
    return *water(nearest, S, T, z), len(found)


def trajectory(S, T, z, depth):
    chain = [(*water(depth, S[0], T[0], z), 1)]
    for cast in zip(S[1:], T[1:], strict=True):
        chain.append(link(*chain[-1][1:3], chain[-1][0], *cast, z))
    return np.transpose(chain)


def classes(amount, S, T, edges, p=0):
    """For cells none of which is uniform, unless the column has only one."""
    sigma = gsw.rho(S, T, p) - 1000
    sides = np.r_[sigma[0], (sigma[1:] + sigma[:-1]) / 2, sigma[-1]]
    low, high = np.sort([sides[:-1], sides[1:] + 1e-11 * (S.size == 1)], axis=0)
    bounds = np.r_[-np.inf, edges, np.inf][:, None]
    overlap = np.minimum(bounds[1:], high) - np.maximum(bounds[:-1], low)
    return overlap.clip(0) / (high - low) @ amount


def faces(lon, lat, is_periodic):
    """Of a regular map: the two columns of each face, the distance across it, and its length."""
    dx, dy = (RADIUS * np.radians(abs(x[1] - x[0])) for x in (lon, lat))
    for i, j in np.ndindex(lon.size, lat.size):
        if is_periodic or i + 1 < lon.size:
            yield (i, j), ((i + 1) % lon.size, j), dx * np.cos(np.radians(lat[j])), dy
        if j + 1 < lat.size:
            yield (i, j), (i, j + 1), dy, dx * np.cos(np.radians(lat[j : j + 2].mean()))


def neutrality(depth, S, T, lon, lat, is_periodic=True):
    """The rms error of a surface, and the map of its weighted divergence."""
    a, b, distance, length = map(np.array, zip(*faces(lon, lat, is_periodic), strict=True))
    a, b = tuple(a.T), tuple(b.T)
    z, S_mean, T_mean = ((x[a] + x[b]) / 2 for x in (depth, S, T))
    rho_S, rho_T, _ = gsw.rho_first_derivatives(S_mean, T_mean, z * 1026 * 9.81e-4)
    error = (rho_S * (S[b] - S[a]) + rho_T * (T[b] - T[a])) / distance
    area, error = distance * length * np.isfinite(error), np.nan_to_num(error)
    divergence = np.zeros(depth.shape)
    np.add.at(divergence, a, error * length)
    np.add.at(divergence, b, -error * length)
    return np.sqrt(area @ error**2 / area.sum()), divergence


def omega(S, T, z, lon, lat, index, depth, is_periodic):
    """Its depths, on a small map whose wet columns it all reaches."""
    wet = np.isfinite(S[..., 0])

    def equations(depths):
        surface = np.full((*wet.shape, 3), np.nan)
        surface[wet] = [water(*x, z) for x in zip(depths, S[wet], T[wet], strict=True)]
        divergence = neutrality(*np.moveaxis(surface, -1, 0), lon, lat, is_periodic)[1]
        divergence[index] = 1e-3 * (surface[index][0] - depth)
        return divergence[wet]

    found = np.full(wet.shape, np.nan)
    found[wet] = fsolve(equations, np.full(wet.sum(), depth), xtol=1e-11)
    return found


def slopes(function, x, step):
    """Central differences in each element of the vector `x`, along a new last axis."""
    moves = step * np.eye(x.size)
    return np.stack([(function(x + d) - function(x - d)) / (2 * d.sum()) for d in moves], -1)
