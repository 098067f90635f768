"""The Boussinesq form with its density surfaces."""

from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...engine.calculus import Real, Result
from ...engine.calling import label_of, transformable
from ...engine.calling.arguments import is_xarray
from ...engine.calling.fields import map_markers, marker_along
from ..columns import boussinesq as columns
from ..columns.grids import Layers, Levels
from . import classes, crossings, omega, trajectory


class Surface(NamedTuple):
    """Its depth in m and its water, NaN where it is absent, and how often the column has it."""

    depth: Result
    S: Result
    T: Result
    crossings: Result


class OmegaSurface(NamedTuple):
    """Maps of its depth in m and its water, and its rms error of neutrality, in kg/m^4."""

    depth: Result
    S: Result
    T: Result
    residual: Result


class Boussinesq(columns.Boussinesq):
    __doc__ = columns.Boussinesq.__doc__

    def _labels(self, S: Real, T: Real, last: str = "crossings [1]") -> tuple[str, ...]:
        return "depth [m]", *self._tracer_labels(S, T), last

    @transformable
    def isopycnal(
        self, S: Real, T: Real, grid: Real | Layers | Levels, sigma: Real,
        reference_pressure: Real = 0, axis: int | None = None, *, dim: Hashable = None,
    ) -> Surface:  # fmt: skip
        """The shallowest place where the water passes from lighter than `sigma` to denser.

        `sigma` is potential density less 1000 kg/m^3, at `reference_pressure` in dbar. It
        broadcasts against the columns, so it may be a map or a stack. S and T are linear between
        samples, and there is no surface beyond them. `crossings` counts those in either direction.
        """
        find = crossings.ISOPYCNAL._replace(labels=self._labels(S, T))
        target = {"sigma": sigma, "reference_pressure": reference_pressure}
        return Surface(*find(self, grid, axis, dim, S=S, T=T, **target))

    @transformable
    def density_classes(
        self, amount: Real, S: Real, T: Real, grid: Real | Layers | Levels, edges: Real,
        reference_pressure: Real = 0, axis: int | None = None, *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """The `amount` in each cell, such as a volume or a transport, summed in classes of sigma.

        It is spread evenly between the densities of the cell's interfaces: the mean of the two
        cells, or the cell's own at the top and the floor. `len(edges) + 1` classes take the place
        of the vertical, the outer two open. Water exactly on an edge is in the denser class.
        """
        label = label_of(amount, "amount").rpartition(" ")[0]  # A standard name is of a cell's.
        share = classes.CLASSES._replace(labels=(label,))
        given = {"reference_pressure": reference_pressure, "amount": amount}
        bounds = classes.upper_bounds(edges, any(map(is_xarray, (amount, S, T))))
        return share(self, grid, axis, dim, S=S, T=T, **given, edges=bounds)[0]

    @transformable
    def neutral_link(
        self, S0: Real, T0: Real, depth0: Real, S: Real, T: Real, grid: Real | Layers | Levels,
        axis: int | None = None, *, dim: Hashable = None,
    ) -> Surface:  # fmt: skip
        """Where a cast has the density of a bottle from `depth0`, in m, at their mean depth.

        Of several such places it is the nearest to `depth0`. Bottles broadcast against the columns.
        Source: Jackett and McDougall (1997), J. Phys. Oceanogr. 27, 237.
        """
        find = crossings.LINK._replace(labels=self._labels(S, T))
        bottle = {"depth0": depth0, "S0": S0, "T0": T0, "offset": 0.0}
        return Surface(*find(self, grid, axis, dim, S=S, T=T, **bottle))

    @transformable
    def neutral_trajectory(
        self, S: Real, T: Real, grid: Real | Layers | Levels, depth: Real, along: Hashable = 0,
        axis: int | None = None, *, dim: Hashable = None,
    ) -> Surface:  # fmt: skip
        """A chain of links from `depth`, in m, in the first cast, through the others in turn.

        `along` is the axis, or the dimension, from cast to cast. The result is NaN from where the
        chain meets the surface or the floor.
        """
        order = marker_along(along, max(S, T, key=np.ndim))
        find = crossings.AT_DEPTH._replace(labels=self._labels(S, T), markers=("order",))
        core = partial(trajectory.neutral_trajectory, self)
        return Surface(*find(self, grid, axis, dim, core, S=S, T=T, depth0=depth, order=order))

    @transformable
    def omega_surface(
        self, S: Real, T: Real, grid: Real | Layers | Levels, lon: Real, lat: Real,
        pin: tuple[Real, Real, Real], axis: int | None = None, *, dim: Hashable = None,
    ) -> OmegaSurface:  # fmt: skip
        """The surface through `pin`, (lon, lat, depth), with the least error of neutrality.

        That error is rho_S dS + rho_T dT over the distance, across each face of the basin that is
        joined to the pin's column. Arrays are (lon, lat, vertical), or as CF marks them. `lon` and
        `lat` are vectors in degrees, and longitude is periodic if it closes. A surface that has
        not converged is NaN. Source: Stanley, McDougall and Barker (2021), JAMES 13, e2020MS002436.
        """
        if len(pin) != 3 or np.ndim(pin[0]) or np.ndim(pin[1]):
            raise ValueError("pin must be one place and a depth: (lon, lat, depth)")
        lon, lat = map_markers(lon, lat, max(S, T, key=np.ndim), axis, dim)
        place = {"depth0": pin[2], "lon": lon, "lat": lat, "pin_lon": pin[0], "pin_lat": pin[1]}
        labels = self._labels(S, T, "rms_neutrality_error [kg m-4]")
        find = crossings.AT_DEPTH._replace(labels=labels, across=(*place,), markers=("lon", "lat"))
        core = partial(omega.omega_surface, self)
        depth, S, T, rms = find(self, grid, axis, dim, core, S=S, T=T, **place)
        corner = {x.dims[0]: 0 for x in (lon, lat) if is_xarray(x)}  # Every column holds the rms.
        rms = rms.isel(corner, drop=True) if is_xarray(rms) else rms[..., 0, 0][()]
        return OmegaSurface(depth, S, T, rms)
