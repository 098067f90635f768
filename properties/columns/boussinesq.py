"""An equation of state in the Boussinesq approximation (Young 2010, J. Phys. Oceanogr. 40, 394)."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

import equinox as eqx

from ...engine.calculus import Jet, Real, Result
from ...engine.calculus.models import split
from ...engine.calculus.quadrature import integral
from ...engine.calling import Profile, along, per_column, pointwise, same_levels
from ..constants import PA_PER_DBAR
from ..phases.equation_of_state import EquationOfState
from ..phases.phase import require_parts
from . import layers
from .stability import N2

_STERIC = [f"{kind}steric_height [m]" for kind in ("", "thermo", "halo")]
_MIXED = "mixed_layer_depth [m] ocean_mixed_layer_thickness_defined_by_sigma_theta"
_SETTINGS = ("threshold", "reference_depth")


class StericHeight(NamedTuple):
    """In m: the whole, and the parts of temperature and of salinity."""

    total: Result
    thermal: Result
    haline: Result


class Boussinesq(eqx.Module):
    """Properties of (S, T, depth), and of layers (S, T, thickness), in m and positive down.

    `rho0` is in kg/m^3 and `gravity` in m/s^2. Pressure is depth times `dbar_per_metre`, by default
    rho0 g/10^4. Layers run from the top down along `axis`, or `dim` of DataArrays. One of zero
    thickness is land or has vanished: it counts for nothing, whatever it holds.
    """

    eos: EquationOfState
    rho0: Real = 1026.0
    gravity: Real = 9.81
    dbar_per_metre: Real | None = None

    lowest_salinity: ClassVar = EquationOfState.lowest_salinity
    argument_units: ClassVar = {"T": "degC", "T_ref": "degC"}

    def __check_init__(self) -> None:
        require_parts(self, "gibbs.ocean", eos=EquationOfState)
        for name in ("rho0", "gravity", "dbar_per_metre"):
            if isinstance(value := getattr(self, name), int | float) and not value > 0:
                raise ValueError(f"{name} must be above 0; got {value}")

    @property
    def pressure_gradient(self) -> Result:
        """dbar for each metre of depth."""
        hydrostatic = self.rho0 * self.gravity / PA_PER_DBAR
        return hydrostatic if self.dbar_per_metre is None else self.dbar_per_metre

    @pointwise("density_anomaly [kg m-3]")
    def density_anomaly(self, S: Real, T: Real, depth: Real) -> Result:
        """rho - rho0, in kg/m^3."""
        return self.eos.anomaly(S, T, depth * self.pressure_gradient, self.rho0)

    @pointwise("buoyancy [m s-2]")
    def buoyancy(self, S: Real, T: Real, depth: Real) -> Result:
        """-g (rho - rho0)/rho0, in m/s^2."""
        return -self.gravity / self.rho0 * self.density_anomaly(S, T, depth)

    # These two are over rho0, not rho, so they are not the alpha and beta of `identities`.
    @pointwise("thermal_expansion")
    def thermal_expansion(self, S: Real, T: Real, depth: Real) -> Result:
        """-rho_T/rho0, in 1/K."""
        return -Jet(self.density_anomaly, S=S, T=T, z=depth).T / self.rho0

    @pointwise(lambda model: model.eos.haline_contraction.labels())
    def haline_contraction(self, S: Real, T: Real, depth: Real) -> Result:
        """rho_S/rho0, per unit of the salinity."""
        return Jet(self.density_anomaly, S=S, T=T, z=depth).S / self.rho0

    @pointwise("boussinesq_dynamic_enthalpy [J kg-1]")
    def dynamic_enthalpy(self, S: Real, T: Real, depth: Real) -> Result:
        """The integral of buoyancy from the surface to `depth`, in J/kg."""
        return integral(lambda z: self.buoyancy(S, T, z), depth, is_smooth=split(self)[0].is_ours)

    def buoyancy_frequency_squared(
        self, S: Real, T: Real, thickness: Real, axis: int = -1, *, dim: Hashable = None
    ) -> Result:
        """N^2 at the interfaces, in 1/s^2; 0 where there is no water on one side.

        Both waters are brought to the depth of the interface, and their difference in buoyancy is
        divided by the distance between their centres.
        """
        state = {"S": S, "T": T, "thickness": thickness}
        return self._on(layers.buoyancy_frequency_squared, state, [N2], "between", axis, dim)[0]

    def pressure_anomaly(
        self, S: Real, T: Real, thickness: Real, axis: int = -1, *, dim: Hashable = None
    ) -> Result:
        """The weight of the density anomaly above each centre, by the midpoint rule, in Pa."""
        state = {"S": S, "T": T, "thickness": thickness}
        return self._on(
            layers.pressure_anomaly, state, ["pressure_anomaly [Pa]"], "same", axis, dim
        )[0]

    def steric_height(
        self, S: Real, T: Real, thickness: Real, S_ref: Real, T_ref: Real, axis: int = -1,
        *, dim: Hashable = None,
    ) -> StericHeight:  # fmt: skip
        """The sum of (rho_ref - rho) thickness/rho0, in m: total, thermal and haline.

        The thermal part keeps `S_ref` and the haline part `T_ref`, so they need not add up.
        """
        state = {"S": S, "T": T, "thickness": thickness, "S_ref": S_ref, "T_ref": T_ref}
        return StericHeight(*self._on(layers.steric_height, state, _STERIC, "none", axis, dim))

    def mixed_layer_depth(
        self, S: Real, T: Real, thickness: Real, threshold: Real = 0.03, reference_depth: Real = 10,
        axis: int = -1, *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """Where potential density first passes that at `reference_depth` by `threshold`, in m.

        It is interpolated linearly between centres. If it never does, the result is the floor.
        """
        state = {"threshold": threshold, "reference_depth": reference_depth}
        state |= {"S": S, "T": T, "thickness": thickness}
        return self._on(layers.mixed_layer_depth, state, [_MIXED], "none", axis, dim)[0]

    def _on(
        self, function: Callable[..., Any], state: dict[str, Real], labels: Sequence[str],
        levels: Any, axis: int, dim: Hashable,
    ) -> tuple[Real, ...]:  # fmt: skip
        profile = Profile(
            labels, levels, ("thickness", "S_ref", "T_ref"), per_cast=_SETTINGS, by_position=False,
            units=self.argument_units,
        )  # fmt: skip
        core = partial(_columns, function, self, sum(name in state for name in _SETTINGS))
        return along(core, state, profile, axis, dim)


def _columns(function: Callable[..., Any], model: Boussinesq, settings: int, *arrays: Any) -> Any:
    if any(x.shape[-1:] not in ((), (1,)) for x in arrays[:settings]):
        raise ValueError("threshold and reference_depth must each be one number for a column")
    return per_column(function, model, [*arrays[:settings], *same_levels(*arrays[settings:])], 0.0)
