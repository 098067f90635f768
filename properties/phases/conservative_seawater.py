"""An equation of state of (SA, CT, p), with the derivatives and inverses that TEOS-10 names."""

from collections.abc import Callable

from ...engine.calculus import Jet, Real, Result, fresh_water_floor, solve
from ...engine.calling import FreshWater, derivative_labels, pointwise
from ..constants import STANDARD_OCEAN_SALINITY
from .equation_of_state import EquationOfState
from .phase import absolute_pressure

Results = tuple[Real, ...]

_FIRST, _SECOND = "SA CT P", "SA_SA SA_CT CT_CT SA_P CT_P"
_VOLUME, _DENSITY, _ENERGY = "m3 kg-1", "kg m-3", "J kg-1"
_DIVERGES = FreshWater.DIVERGES
_LOOPED = 5  # Few steps would do, but a loop compiles much sooner when h itself holds solves.


class ConservativeSeawater(EquationOfState):
    """Derivatives are per g/kg, per K and per Pa. Source: IOC et al. (2010)."""

    rho, specvol = EquationOfState.density, EquationOfState.specific_volume
    alpha, beta = EquationOfState.thermal_expansion, EquationOfState.haline_contraction
    thermobaric = EquationOfState.thermobaricity

    def __init__(self, enthalpy: Callable[[Real, Real, Real], Real]) -> None:
        super().__init__(enthalpy, ("SA", "CT"))

    def _at_constant_enthalpy(
        self, function: Callable[..., Real], SA: Real, CT: Real, p: Real
    ) -> Jet:
        def of_enthalpy(SA: Real, h: Real) -> Real:
            root = solve(lambda x: self.enthalpy(SA, x, p) - h, CT, scale=1.0, steps=0)
            return function(SA, root, p)

        return Jet(of_enthalpy, S=SA, h=self.enthalpy(SA, CT, p))

    @pointwise("enthalpy")
    def enthalpy(self, SA: Real, CT: Real, p: Real) -> Result:
        """Specific enthalpy h, in J/kg."""
        return self._h(SA, CT, p).value

    @pointwise("enthalpy_difference [J kg-1]")
    def enthalpy_diff(self, SA: Real, CT: Real, p_shallow: Real, p_deep: Real) -> Result:
        """h at `p_deep` less h at `p_shallow`, in J/kg."""
        return self.dynamic_enthalpy(SA, CT, p_deep) - self.dynamic_enthalpy(SA, CT, p_shallow)

    @pointwise("internal_energy")
    def internal_energy(self, SA: Real, CT: Real, p: Real) -> Result:
        """Specific internal energy u = h - P v, in J/kg."""
        return self.enthalpy(SA, CT, p) - absolute_pressure(p) * self.specvol(SA, CT, p)

    @pointwise("specific_volume_anomaly [m3 kg-1]")
    def specvol_anom(
        self, SA: Real, CT: Real, p: Real, SA_ref: Real = STANDARD_OCEAN_SALINITY, CT_ref: Real = 0
    ) -> Result:
        """v less that of water with `SA_ref` and `CT_ref` at the same pressure, in m^3/kg."""
        return self.specvol(SA, CT, p) - self.specvol(SA_ref, CT_ref, p)

    @pointwise("specific_volume_anomaly [m3 kg-1]")
    def specvol_anom_standard(self, SA: Real, CT: Real, p: Real) -> Result:
        """v less that of the standard ocean (35.16504 g/kg, CT = 0) at `p`, in m^3/kg."""
        return self.specvol_anom(SA, CT, p, STANDARD_OCEAN_SALINITY, 0)

    @pointwise("alpha_on_beta [g kg-1 K-1]")
    def alpha_on_beta(self, SA: Real, CT: Real, p: Real) -> Result:
        """alpha/beta = -v_CT/v_SA, in g/(kg K)."""
        v = self._v(SA, CT, p)
        return -v.t / v.S

    @pointwise("specific_volume", "thermal_expansion", "haline_contraction")
    def specvol_alpha_beta(self, SA: Real, CT: Real, p: Real) -> Results:
        """Specific volume (m^3/kg), alpha (1/K) and beta (kg/g)."""
        return self.specvol(SA, CT, p), self.alpha(SA, CT, p), self.beta(SA, CT, p)

    @pointwise("density", "thermal_expansion", "haline_contraction")
    def rho_alpha_beta(self, SA: Real, CT: Real, p: Real) -> Results:
        """Density (kg/m^3), alpha (1/K) and beta (kg/g)."""
        return self.rho(SA, CT, p), self.alpha(SA, CT, p), self.beta(SA, CT, p)

    @pointwise("isentropic_compressibility")
    def kappa(self, SA: Real, CT: Real, p: Real) -> Result:
        """Isentropic compressibility -v_P/v, in 1/Pa."""
        v = self._v(SA, CT, p)
        return -v.p / v.value

    @pointwise(*derivative_labels("h", _ENERGY, "SA CT"))
    def enthalpy_first_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """h_SA and h_CT, in J/kg per g/kg and per K."""
        return self._h(SA, CT, p).each("S t")

    @pointwise(*derivative_labels("h", _ENERGY, "SA_SA SA_CT CT_CT"), fresh_water=_DIVERGES)
    def enthalpy_second_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """h_SA_SA, h_SA_CT and h_CT_CT, in J/kg per g/kg and per K."""
        return self._h(SA, CT, p).each("SS St tt")

    @pointwise(*derivative_labels("u", _ENERGY, _FIRST))
    def internal_energy_first_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """u_SA, u_CT and u_P, in J/kg per g/kg, K and Pa."""
        return Jet(self.internal_energy, S=SA, t=CT, p=p).each("S t p")

    @pointwise(*derivative_labels("u", _ENERGY, _SECOND), fresh_water=_DIVERGES)
    def internal_energy_second_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """u_SA_SA, u_SA_CT, u_CT_CT, u_SA_P and u_CT_P, in J/kg per g/kg, K and Pa."""
        return Jet(self.internal_energy, S=SA, t=CT, p=p).each("SS St tt Sp tp")

    @pointwise(*derivative_labels("v", _VOLUME, _FIRST))
    def specvol_first_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """v_SA, v_CT and v_P, in m^3/kg per g/kg, K and Pa."""
        return self._v(SA, CT, p).each("S t p")

    @pointwise(*derivative_labels("v", _VOLUME, _SECOND), fresh_water=_DIVERGES)
    def specvol_second_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """v_SA_SA, v_SA_CT, v_CT_CT, v_SA_P and v_CT_P, in m^3/kg per g/kg, K and Pa."""
        return self._v(SA, CT, p).each("SS St tt Sp tp")

    @pointwise(*derivative_labels("rho", _DENSITY, _FIRST))
    def rho_first_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """rho_SA, rho_CT and rho_P, in kg/m^3 per g/kg, K and Pa."""
        return Jet(self.rho, S=SA, t=CT, p=p).each("S t p")

    @pointwise(*derivative_labels("rho", _DENSITY, _SECOND), fresh_water=_DIVERGES)
    def rho_second_derivatives(self, SA: Real, CT: Real, p: Real) -> Results:
        """rho_SA_SA, rho_SA_CT, rho_CT_CT, rho_SA_P and rho_CT_P, in kg/m^3 per g/kg, K and Pa."""
        return Jet(self.rho, S=SA, t=CT, p=p).each("SS St tt Sp tp")

    @pointwise(*derivative_labels("v", _VOLUME, "SA h"))
    def specvol_first_derivatives_wrt_enthalpy(self, SA: Real, CT: Real, p: Real) -> Results:
        """v_SA and v_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg."""
        return self._at_constant_enthalpy(self.specvol, SA, CT, p).each("S h")

    @pointwise(*derivative_labels("v", _VOLUME, "SA_SA SA_h h_h"), fresh_water=_DIVERGES)
    def specvol_second_derivatives_wrt_enthalpy(self, SA: Real, CT: Real, p: Real) -> Results:
        """v_SA_SA, v_SA_h and v_h_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg."""
        return self._at_constant_enthalpy(self.specvol, SA, CT, p).each("SS Sh hh")

    @pointwise(*derivative_labels("rho", _DENSITY, "SA h"))
    def rho_first_derivatives_wrt_enthalpy(self, SA: Real, CT: Real, p: Real) -> Results:
        """rho_SA and rho_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg."""
        return self._at_constant_enthalpy(self.rho, SA, CT, p).each("S h")

    @pointwise(*derivative_labels("rho", _DENSITY, "SA_SA SA_h h_h"), fresh_water=_DIVERGES)
    def rho_second_derivatives_wrt_enthalpy(self, SA: Real, CT: Real, p: Real) -> Results:
        """rho_SA_SA, rho_SA_h and rho_h_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg."""
        return self._at_constant_enthalpy(self.rho, SA, CT, p).each("SS Sh hh")

    @pointwise("absolute_salinity")
    def SA_from_rho(self, rho: Real, CT: Real, p: Real) -> Result:
        """Absolute Salinity, in g/kg, from density in kg/m^3; NaN outside 0 to 50 g/kg."""
        return solve(
            lambda SA: self.specvol(SA, CT, p) - 1 / rho,
            25.0,
            scale=100.0,
            steps=_LOOPED,
            bounds=(fresh_water_floor(rho), 50.0),
        )

    @pointwise("conservative_temperature_of_maximum_density [degC]")
    def CT_maxdensity(self, SA: Real, p: Real) -> Result:
        """The Conservative Temperature, in °C, at which alpha is zero."""
        guess = 4.2 - 0.23 * SA - 2e-3 * p
        return solve(lambda CT: self._v(SA, CT, p).t, guess, scale=100.0, steps=8)
