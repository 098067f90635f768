"""An equation of state in the Boussinesq approximation (Young 2010, J. Phys. Oceanogr. 40, 394)."""

from collections.abc import Hashable, Sequence
from typing import ClassVar, NamedTuple

import equinox as eqx

from ...engine.calculus import Jet, Real, Result, integral
from ...engine.calling import Domain, functions_of, label_of, pointwise, transformable
from ..constants import CP0, PA_PER_DBAR
from ..phases.equation_of_state import EquationOfState, density_anomaly
from ..phases.phase import require_parts, several_properties
from . import convection, layers
from .grids import Layers, Levels
from .operators import Operator
from .stability import N2

_FREQUENCY = Operator(layers.buoyancy_frequency_squared, (N2,), "between")
_PRESSURE = Operator(layers.pressure_anomaly, ("pressure_anomaly [Pa]",), "same")
_STERIC = Operator(
    layers.steric_height, tuple(f"{x}steric_height [m]" for x in ("", "thermo", "halo")), "none"
)
_MIXED_LAYER = Operator(
    layers.mixed_layer_depth,
    ("mixed_layer_depth [m] ocean_mixed_layer_thickness_defined_by_sigma_theta",),
    "none",
)
_HEAT_NAMES = {
    kind: f"integral_wrt_depth_of_sea_water_{word}_temperature_expressed_as_heat_content"
    for kind, word in {"CT": "conservative", "pt": "potential"}.items()
}


class Tracers(NamedTuple):
    """A model's own salinity and temperature, the latter in °C."""

    S: Result
    T: Result


class StericHeight(NamedTuple):
    """In m: the whole, and the parts of temperature and of salinity."""

    total: Result
    thermal: Result
    haline: Result


class Boussinesq(eqx.Module):
    """Properties of (S, T, depth), and of columns (S, T, grid), in m and positive down.

    `rho0` is in kg/m^3 and `gravity` in m/s^2. Pressure is depth times `dbar_per_metre`, by default
    rho0 g/10^4.

    A grid is `Layers` or `Levels`; a bare array is the thickness of layers. Cells run from the top
    down along `axis`, or `dim` of DataArrays. With neither, that is the last axis of plain arrays;
    of DataArrays, the dimension that CF marks as vertical, or the grid's only one. NaN from some
    cell to the end of a column is the sea floor, NaN with water below it spoils what depends on it,
    and a column of NaN gives NaN.
    """

    eos: EquationOfState
    rho0: Real = 1026.0
    gravity: Real = 9.81
    dbar_per_metre: Real | None = None

    lowest_salinity: ClassVar = EquationOfState.lowest_salinity
    argument_units: ClassVar = {
        "T": "degC", "T_ref": "degC", "T0": "degC", "S0": "g/kg", "depth0": "m", "cp": "J/kg/K",
        "sigma": "kg/m^3",
    }  # fmt: skip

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

    @property
    def domain(self) -> Domain | None:
        return self.eos.domain

    @property
    def argument_kinds(self) -> dict[str, str]:
        return self.eos.argument_kinds

    @pointwise("density_anomaly [kg m-3]")
    def density_anomaly(self, S: Real, T: Real, depth: Real) -> Result:
        """rho - rho0, in kg/m^3."""
        return density_anomaly(self.eos, S, T, depth * self.pressure_gradient, self.rho0)

    @pointwise("buoyancy [m s-2]")
    def buoyancy(self, S: Real, T: Real, depth: Real) -> Result:
        """-g (rho - rho0)/rho0, in m/s^2."""
        return -self.gravity / self.rho0 * self.density_anomaly(S, T, depth)

    @pointwise("potential_density")
    def potential_density(self, S: Real, T: Real, reference_pressure: Real = 0) -> Result:
        """rho(S, T, reference_pressure), in kg/m^3, with that pressure in dbar."""
        return self.rho0 + density_anomaly(self.eos, S, T, reference_pressure, self.rho0)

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
        return integral(lambda z: self.buoyancy(S, T, z), depth)

    @several_properties
    def evaluate(self, S: Real, T: Real, depth: Real, *, names: Sequence[str]) -> dict[str, Result]:
        """The properties called `names`, as a dict, from one compiled call."""
        return {name: getattr(self, name)(S, T, depth) for name in names}

    def property_names(self) -> list[str]:
        """The names that `evaluate` takes: every property of (S, T, depth)."""
        return functions_of(self, ("S", "T", "depth"))

    @transformable
    def buoyancy_frequency_squared(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, axis: int | None = None,
        *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """N^2 at the interfaces, in 1/s^2; 0 where there is no water on one side.

        Both waters are brought to the depth of the interface, and their difference in buoyancy is
        divided by the distance between their centres.
        """
        return _FREQUENCY(self, thickness, axis, dim, S=S, T=T)[0]

    @transformable
    def pressure_anomaly(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, axis: int | None = None,
        *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """The weight of the density anomaly from the top to each centre, in Pa: a midpoint rule."""
        return _PRESSURE(self, thickness, axis, dim, S=S, T=T)[0]

    @transformable
    def steric_height(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, S_ref: Real, T_ref: Real,
        axis: int | None = None, *, dim: Hashable = None,
    ) -> StericHeight:  # fmt: skip
        """The sum of (rho_ref - rho) thickness/rho0, in m: total, thermal and haline.

        The thermal part keeps `S_ref` and the haline part `T_ref`, so they need not add up.
        """
        return StericHeight(
            *_STERIC(self, thickness, axis, dim, S=S, T=T, S_ref=S_ref, T_ref=T_ref)
        )

    @transformable
    def heat_content(
        self, T: Real, grid: Real | Layers | Levels, cp: Real = CP0, axis: int | None = None,
        *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """The sum of rho0 cp T thickness, in J/m^2 above that of water at 0 °C.

        `cp`, in J/(kg K), is a number or one for each cell. The default is TEOS-10's cp0, which
        makes potential enthalpy of Conservative Temperature (IOC et al. 2010, section 3.3).
        """
        label = f"heat_content [J m-2] {_HEAT_NAMES.get(self.eos.variables[1], '')}"
        return Operator(layers.heat_content, (label,), "none")(self, grid, axis, dim, T=T, cp=cp)[0]

    @transformable
    def mixed_layer_depth(
        self, S: Real, T: Real, thickness: Real | Layers | Levels, threshold: Real = 0.03,
        reference_depth: Real = 10, axis: int | None = None, *, dim: Hashable = None,
    ) -> Result:  # fmt: skip
        """Where potential density first passes that at `reference_depth` by `threshold`, in m.

        It is interpolated linearly between centres. If it never does, the result is the floor. Both
        depths are measured from the grid's top, to which potential density refers too. The
        result is NaN if the first sample lies more than 50 m below `reference_depth`.
        """
        settings = {"threshold": threshold, "reference_depth": reference_depth}
        return _MIXED_LAYER(self, thickness, axis, dim, S=S, T=T, **settings)[0]

    @transformable
    def convective_adjustment(
        self, S: Real, T: Real, grid: Real | Layers | Levels, axis: int | None = None,
        *, dim: Hashable = None,
    ) -> Tracers:  # fmt: skip
        """S and T once unstable neighbours have mixed, so that no N^2 is negative.

        Means are weighted by thickness, which conserves heat and salt. Other cells keep their
        values exactly. Derivatives are those of the means, with the choice of cells held fixed.
        A bad cell might mix with any other, so it spoils all the water of its column.
        """
        labels = self._tracer_labels(S, T)
        adjust = Operator(convection.convective_adjustment, labels, "same", checkpoint=False)
        return Tracers(*adjust(self, grid, axis, dim, S=S, T=T))

    def _tracer_labels(self, S: Real, T: Real) -> tuple[str, str]:
        units = {"SA": "g kg-1", "SP": "1"}.get(self.eos.variables[0], "1e-3")
        return label_of(S, "salinity", units), label_of(T, "temperature", "degC")
