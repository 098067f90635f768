"""The Helmholtz function of humid air: IAPWS G8-10; Feistel et al. (2010), Ocean Sci. 6, 91."""

from typing import Any

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from .humid_air_saturation import saturated_air
from .series import Series, as_part, powers, published, require_shapes
from .water_iapws95 import WaterIAPWS95
from .water_saturation import CRITICAL_DENSITY, CRITICAL_TEMPERATURE, GAS_CONSTANT

AIR_MOLAR_MASS, WATER_MOLAR_MASS = 0.02896546, 0.018015268  # kg/mol
_MOLAR_GAS_CONSTANT = 8.314472  # J/(mol K)
_DRY_GAS_CONSTANT = 8.31451 / AIR_MOLAR_MASS  # J/(kg K); the value dry air was fitted with
_REDUCING_TEMPERATURE, _REDUCING_DENSITY = 132.6312, 10447.7 * AIR_MOLAR_MASS  # K, kg/m^3

# n1 to n13. n4 and n5 make entropy and enthalpy zero at 273.15 K and 101325 Pa.
_IDEAL = published((
    6.057194e-08, -2.10274769e-05, -0.000158860716, 9.7450251743948, 10.0986147428912,
    -0.00019536342, 2.490888032, 0.791309509, 0.212236768, -0.197938904, 25.36365, 16.90741,
    87.31279,
))  # fmt: skip
# l, i, j, n
_TERMS = (
    (0, 1, 0, 0.118160747229), (0, 1, 0.33, 0.713116392079), (0, 1, 1.01, -1.61824192067),
    (0, 2, 0, 0.0714140178971), (0, 3, 0, -0.0865421396646), (0, 3, 0.15, 0.134211176704),
    (0, 4, 0, 0.0112626704218), (0, 4, 0.2, -0.0420533228842), (0, 4, 0.35, 0.0349008431982),
    (0, 6, 1.35, 0.000164957183186), (1, 1, 1.6, -0.101365037912), (1, 3, 0.8, -0.17381369097),
    (1, 5, 0.95, -0.0472103183731), (1, 6, 1.25, -0.0122523554253), (2, 1, 3.6, -0.146629609713),
    (2, 3, 6, -0.0316055879821), (2, 11, 3.25, 0.000233594806142), (3, 1, 3.5, 0.0148287891978),
    (3, 3, 15, -0.00938782884667),
)  # fmt: skip
_RESIDUAL = Series(
    tuple((c, i, round(100 * j)) for c, i, j, _ in _TERMS), published([x[3] for x in _TERMS])
)
# Harvey and Huang (2007), by thousandths of the exponent; Hyland and Wexler (1983)
_B_AW = Series(((-237,), (-1048,), (-3183,)), published((66.5687, -238.834, -176.755)))
_C_AAW = Series.of({(): (0.000482737, 0.00105678, -0.00656394, 0.0294442, -0.0319317)})
_C_AWW = Series.of({(): (-10.728876, 34.7802, -38.3383, 33.406)})


class DryAirLemmon2000(eqx.Module):
    """f(T, rho) = R T (a0 + ar) in J/kg: Lemmon et al. (2000), J. Phys. Chem. Ref. Data 29, 331.

    T is in K and rho in kg/m^3; delta = rho/(302.622 kg/m^3) and tau = (132.6312 K)/T.
    """

    ideal: Any = eqx.field(default_factory=lambda: _IDEAL)
    series: Series = _RESIDUAL

    def __call__(self, T: Any, rho: Any, share: Any = 1.0) -> Any:
        """With a `share` of the density, but without the ln(share) that this adds to a0."""
        require_shapes(self, ideal=_IDEAL)
        n, delta, tau = self.ideal, rho / _REDUCING_DENSITY, _REDUCING_TEMPERATURE / T
        log_tau = jnp.log(tau)
        ideal = sum(n[i] * tau ** (i - 3) for i in range(5)) + n[5] * tau * jnp.sqrt(tau)
        ideal += n[6] * log_tau + sum(n[i] * jnp.log(1 - jnp.exp(-n[i + 3] * tau)) for i in (7, 8))
        # ln(2/3 + exp(n13 tau)), in a form that float32 can hold in the cold
        ideal += n[9] * (n[12] * tau + jnp.log(1 + 2 / 3 * jnp.exp(-n[12] * tau)))

        @as_part
        def residual(delta: Array, log_tau: Array) -> Array:
            return self.series(
                lambda c: jnp.exp(-(delta**c)) if c else 1.0,
                powers(delta),
                lambda j: jnp.exp(j / 100 * log_tau) if j else 1.0,
            )

        return _DRY_GAS_CONSTANT * T * (jnp.log(delta) + ideal + residual(share * delta, log_tau))


class HumidAirIAPWS10(eqx.Module):
    """f(q, T, rho) = q f_V(T, q rho) + A f_dry(T, A rho) + f_mix in J/kg, with A = 1 - q.

    q is specific humidity in kg/kg, T is in K and rho in kg/m^3. It holds from 193 to 473 K and
    up to 5 MPa, from dry to saturated air.
    """

    dry: DryAirLemmon2000 = DryAirLemmon2000()
    vapour: WaterIAPWS95 = WaterIAPWS95()
    B_aw: Series = _B_AW
    C_aaw: Series = _C_AAW
    C_aww: Series = _C_AWW

    def __call__(self, q: Any, T: Any, rho: Any) -> Any:
        A, delta, tau = 1 - q, rho / CRITICAL_DENSITY, CRITICAL_TEMPERATURE / T
        phi = self.vapour.ideal_part(delta, tau) + self.vapour.residual_part(q * delta, tau)
        # The logarithms of the shares stand apart, so that dry air has finite derivatives in rho.
        dilution = T * (GAS_CONSTANT * _x_log_x(q) + _DRY_GAS_CONSTANT * _x_log_x(A))
        return (
            q * (GAS_CONSTANT * T * phi)
            + A * self.dry(T, rho, A)
            + dilution
            + self.mixing(q, T, rho)
        )

    def saturation_guess(self, potential: Array, T: Array, P: Array) -> tuple[Array, Array]:
        """For vapour of that chemical potential: its mole fraction, and ln(rho/rho_ideal)."""
        return saturated_air(potential, T, P)

    def mixing(self, q: Any, T: Any, rho: Any) -> Any:
        """f_mix = 2 n_A n_W rho R T (B_aw + (3/4) rho (n_A C_aaw + n_W C_aww)), n in mol/kg."""
        B, C_aaw, C_aww = self.virials(T)
        air, water = (1 - q) / AIR_MOLAR_MASS, q / WATER_MOLAR_MASS
        third = 0.75 * rho * (air * C_aaw + water * C_aww)
        return 2 * _MOLAR_GAS_CONSTANT * air * water * rho * T * (B + third)

    def virials(self, T: Any) -> tuple[Any, Any, Any]:
        """The air-water coefficients B_aw in m^3/mol, and C_aaw and C_aww in m^6/mol^2."""
        log_T, inverse = jnp.log(T / 100), powers(100 / T)
        B = self.B_aw(lambda d: jnp.exp(d / 1000 * log_T))
        return 1e-6 * B, 1e-6 * self.C_aaw(inverse), -1e-6 * jnp.exp(self.C_aww(inverse))


def _x_log_x(x: Any) -> Any:
    return x * jnp.log(jnp.where(x == 0, 1e-30, x))
