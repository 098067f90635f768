"""The climatology, and neutralocean and xgcm set to the same problem as gibbs."""

import warnings
from pathlib import Path
from typing import NamedTuple

import gsw
import neutralocean
import numba
import numpy as np
import xarray as xr
import xgcm
from neutralocean.eos.gsw import specvol, specvol_s_t
from neutralocean.grid.rectilinear import build_grid
from scipy.ndimage import zoom

DBAR_PER_METRE = 1026 * 9.81e-4
_CLIMATOLOGY = Path(__file__).parent.parent / "notebooks" / "data" / "levitus_4deg.nc"


@numba.njit
def density(S: float, T: float, depth: float) -> float:
    return 1 / specvol(S, T, depth * DBAR_PER_METRE)


@numba.njit
def density_slopes(S: float, T: float, depth: float) -> tuple[float, float]:
    v_S, v_T = specvol_s_t(S, T, depth * DBAR_PER_METRE)
    return -v_S * density(S, T, depth) ** 2, -v_T * density(S, T, depth) ** 2


class Ocean(NamedTuple):
    """S and T are (lon, lat, depth)."""

    S: np.ndarray
    T: np.ndarray
    depth: np.ndarray
    lon: np.ndarray
    lat: np.ndarray

    @classmethod
    def in_march(cls) -> "Ocean":
        ds = xr.load_dataset(_CLIMATOLOGY).isel(month=0).transpose("lon", "lat", "depth")
        SA = gsw.SA_from_SP(ds.so, ds.depth, ds.lon, ds.lat)
        arrays = SA, gsw.CT_from_pt(SA, ds.thetao), ds.depth, ds.lon, ds.lat
        return cls(*map(np.ascontiguousarray, arrays))

    def at_one_degree(self) -> "Ocean":
        """Interpolated linearly, within the same coasts."""

        def finer(x: np.ndarray) -> np.ndarray:
            ring = np.pad(x, [(1, 1), (0, 0), (0, 0)], "wrap")
            return zoom(ring, (4, 4, 1), order=1, mode="nearest", grid_mode=True)[4:-4]

        wet = np.isfinite(self.S)
        weight = np.where(wet.repeat(4, 0).repeat(4, 1), finer(wet * 1.0), np.nan)
        S, T = (finer(np.nan_to_num(x)) / weight for x in (self.S, self.T))
        return Ocean(S, T, self.depth, np.arange(0.5, 360), np.arange(-79.5, 80))

    def isopycnal(self, sigma: float, p: float) -> np.ndarray:
        target = {"ref": p / DBAR_PER_METRE, "isoval": 1000 + sigma}
        with warnings.catch_warnings(action="ignore"):
            return neutralocean.potential_surf(*self[:3], eos=density, diags=False, **target)[2]

    def faces(self) -> dict[str, object]:
        step = self.lat[1] - self.lat[0]
        dy = np.radians(step) * 6371e3
        dx, southern = (dy * np.cos(np.radians(x)) for x in (self.lat, self.lat - step / 2))
        return build_grid(self.S.shape[:2], (True, False), dx, dy, dy, southern)

    def omega(self, lon: float, lat: float, depth: float) -> tuple[np.ndarray, ...]:
        """Its depth, S and T."""
        pin = abs(self.lon - lon).argmin(), abs(self.lat - lat).argmin()
        settings = {"eos": density, "eos_s_t": density_slopes, "diags": False, "output": False}
        with warnings.catch_warnings(action="ignore"):
            S, T, z, _ = neutralocean.omega_surf(*self[:3], self.faces(), pin, depth, **settings)
        return z, S, T

    def rms_error(self, depth: np.ndarray, S: np.ndarray, T: np.ndarray) -> float:
        return neutralocean.ntp_epsilon_errors_norms(S, T, depth, self.faces(), density_slopes)[0]

    def interfaces(self, p: float) -> np.ndarray:
        """The potential density of each, less 1000 kg/m^3, which xgcm must be given."""
        sigma = np.pad(gsw.rho(*self[:2], p) - 1000, [(0, 0), (0, 0), (1, 1)], "edge")
        upper, lower = sigma[..., :-1], sigma[..., 1:]
        return np.where(np.isnan(lower), upper, (upper + lower) / 2)


_COLUMN = xr.Dataset(coords={"cell": np.arange(15), "interface": np.arange(16)})
_AXES = {"Z": {"center": "cell", "outer": "interface"}}
_GRID = xgcm.Grid(_COLUMN, coords=_AXES, autoparse_metadata=False)


def classes(amount: np.ndarray, interfaces: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """By xgcm's conservative transform, with outer classes that hold all the rest."""
    cells = xr.DataArray(amount, dims=("lon", "lat", "cell"), name="amount")
    sigma = xr.DataArray(interfaces, dims=("lon", "lat", "interface"), name="sigma")
    bins = np.r_[-100, edges, 100]
    return _GRID.transform(cells, "Z", bins, target_data=sigma, method="conservative").values
