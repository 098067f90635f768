"""The column operators from gsw's density, for one column that is all water."""

import gsw
import numpy as np
import xarray as xr

from tests.support import ROOT


def rho(S, T, depth):
    return gsw.rho(S, T, depth * 1026 * 9.81e-4)


def of_layers(h, top=0.0):
    """The depths of the interfaces, with both ends, and of the samples."""
    edges = top + np.r_[0, np.cumsum(h)]
    return edges, edges[1:] - h / 2


def of_levels(z, top=0.0):
    edges = np.r_[top, (z[1:] + z[:-1]) / 2]
    return np.r_[edges, 2 * z[-1] - edges[-1]], z


def diagnostics(S, T, edges, z):
    """N^2, pressure anomaly, three steric heights against (35, 10), and the mixed layer."""
    h, inner, top = np.diff(edges), edges[1:-1], edges[0]
    N2 = 9.81 / 1026 * (rho(S[1:], T[1:], inner) - rho(S[:-1], T[:-1], inner)) / np.diff(z)
    anomaly, sigma = rho(S, T, z) - 1026, rho(S, T, top)
    pressure = 9.81 * (np.cumsum(h * anomaly) - (edges[1:] - z) * anomaly)
    steric = [h @ (rho(35, 10, z) - rho(*x, z)) / 1026 for x in ((S, T), (35, T), (S, 10))]
    limit = np.interp(top + 10, z, sigma) + 0.03
    mixed = edges[-1]
    for k in np.flatnonzero((z > top + 10) & (sigma > limit))[:1]:
        mixed = np.interp(limit, sigma[k - 1 : k + 1], z[k - 1 : k + 1])
    return N2, pressure, *steric, mixed - top


def adjusted(S, T, edges, _):
    """Mixes across the highest unstable interface, and starts again, until there is none."""
    S, T, h, pool = S.copy(), T.copy(), np.diff(edges), np.arange(S.size)
    while (bad := rho(S[:-1], T[:-1], edges[1:-1]) > rho(S[1:], T[1:], edges[1:-1])).any():
        k = bad.argmax()
        both = (pool == pool[k]) | (pool == pool[k + 1])
        pool[both] = pool[k]
        S[both], T[both] = (np.average(x[both], weights=h[both]) for x in (S, T))
    return S, T


def levitus():
    """The climatology, with SA and CT."""
    ds = xr.load_dataset(ROOT / "notebooks" / "data" / "levitus_4deg.nc")
    ds["SA"] = gsw.SA_from_SP(ds.so, ds.depth, ds.lon, ds.lat).drop_attrs(deep=False)
    ds["CT"] = gsw.CT_from_pt(ds.SA, ds.thetao).drop_attrs(deep=False)
    return ds
