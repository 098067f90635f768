"""The Helmholtz function of fluid water: IAPWS R6-95; Wagner and Pruss (2002)."""

from collections.abc import Callable
from typing import Any

import equinox as eqx
import jax.numpy as jnp
from jax import Array

from .series import Series, as_part, has_same_numbers, powers, published, require_shapes
from .supercooled_murphy2005 import continued
from .water_saturation import CRITICAL_DENSITY, CRITICAL_TEMPERATURE, GAS_CONSTANT, WaterIsotherm

# n1, n2 (Feistel 2008, eq. 6.16) and n3
_IDEAL = published((-8.32044648374969, 6.68321052759323, 3.00632))
# n, gamma
_EINSTEIN = published((
    (0.012436, 1.28728967),
    (0.97315, 3.53734222),
    (1.2795, 7.74073708),
    (0.96956, 9.24437796),
    (0.24873, 27.5075105),
))  # fmt: skip
# Terms 1-51: c, d, t, n. The first seven have no exponential, marked c = 0.
_TERMS = (
    (0, 1, -0.5, 0.012533547935523),
    (0, 1, 0.875, 7.8957634722828),
    (0, 1, 1, -8.7803203303561),
    (0, 2, 0.5, 0.31802509345418),
    (0, 2, 0.75, -0.26145533859358),
    (0, 3, 0.375, -0.0078199751687981),
    (0, 4, 1, 0.0088089493102134),
    (1, 1, 4, -0.66856572307965),
    (1, 1, 6, 0.20433810950965),
    (1, 1, 12, -6.6212605039687e-05),
    (1, 2, 1, -0.19232721156002),
    (1, 2, 5, -0.25709043003438),
    (1, 3, 4, 0.16074868486251),
    (1, 4, 2, -0.040092828925807),
    (1, 4, 13, 3.9343422603254e-07),
    (1, 5, 9, -7.5941377088144e-06),
    (1, 7, 3, 0.00056250979351888),
    (1, 9, 4, -1.5608652257135e-05),
    (1, 10, 11, 1.1537996422951e-09),
    (1, 11, 4, 3.6582165144204e-07),
    (1, 13, 13, -1.3251180074668e-12),
    (1, 15, 1, -6.2639586912454e-10),
    (2, 1, 7, -0.10793600908932),
    (2, 2, 1, 0.017611491008752),
    (2, 2, 9, 0.22132295167546),
    (2, 2, 10, -0.40247669763528),
    (2, 3, 10, 0.58083399985759),
    (2, 4, 3, 0.0049969146990806),
    (2, 4, 7, -0.031358700712549),
    (2, 4, 10, -0.74315929710341),
    (2, 5, 10, 0.4780732991548),
    (2, 6, 6, 0.020527940895948),
    (2, 6, 10, -0.13636435110343),
    (2, 7, 10, 0.014180634400617),
    (2, 9, 1, 0.0083326504880713),
    (2, 9, 2, -0.029052336009585),
    (2, 9, 3, 0.038615085574206),
    (2, 9, 4, -0.020393486513704),
    (2, 9, 8, -0.0016554050063734),
    (2, 10, 6, 0.0019955571979541),
    (2, 10, 9, 0.00015870308324157),
    (2, 12, 8, -1.638856834253e-05),
    (3, 3, 16, 0.043613615723811),
    (3, 4, 22, 0.034994005463765),
    (3, 4, 23, -0.076788197844621),
    (3, 5, 23, 0.022446277332006),
    (4, 14, 10, -6.2689710414685e-05),
    (6, 3, 50, -5.5711118565645e-10),
    (6, 6, 44, -0.19905718354408),
    (6, 6, 46, 0.31777497330738),
    (6, 6, 50, -0.11841182425981),
)
_SERIES = Series(
    tuple((c, d, round(8 * t)) for c, d, t, _ in _TERMS), published([term[3] for term in _TERMS])
)
# Terms 52-54, all with d = 3: n, alpha, beta, gamma, epsilon
_GAUSSIAN_T = (0, 1, 4)
_GAUSSIAN = published((
    (-31.306260323435, 20, 150, 1.21, 1),
    (31.546140237781, 20, 150, 1.21, 1),
    (-2521.3154341695, 20, 250, 1.25, 1),
))  # fmt: skip
# Terms 55-56: a, b, B, n, C, D, A, beta
_NON_ANALYTIC = published((
    (3.5, 0.85, 0.2, -0.14874640856724, 28, 700, 0.32, 0.3),
    (3.5, 0.95, 0.2, 0.31806110878444, 32, 800, 0.32, 0.3),
))  # fmt: skip
_EXTENSION_TEMPERATURE = 130.0  # K
_EXTENSION_FACTOR = 0.278296458178592


class WaterIAPWS95(eqx.Module):
    """f(T, rho) = R T (phi0 + phir) in J/kg, with delta = rho/rho_c and tau = T_c/T.

    T is in K and rho in kg/m^3. Below 130 K the ideal part has the extension of IAPWS G9-12.
    """

    ideal: Any = eqx.field(default_factory=lambda: _IDEAL)
    einstein: Any = eqx.field(default_factory=lambda: _EINSTEIN)
    series: Series = _SERIES
    gaussian: Any = eqx.field(default_factory=lambda: _GAUSSIAN)
    non_analytic: Any = eqx.field(default_factory=lambda: _NON_ANALYTIC)

    def __call__(self, T: Any, rho: Any) -> Any:
        require_shapes(
            self, ideal=_IDEAL, einstein=_EINSTEIN, gaussian=_GAUSSIAN, non_analytic=_NON_ANALYTIC
        )
        delta, tau = rho / CRITICAL_DENSITY, CRITICAL_TEMPERATURE / T
        return GAS_CONSTANT * T * (self.ideal_part(delta, tau) + self.residual_part(delta, tau))

    def ideal_part(self, delta: Any, tau: Any) -> Any:
        """phi0 = ln delta + n1 + n2 tau + n3 ln tau + sum n ln(1 - exp(-gamma tau))."""
        n1, n2, n3 = self.ideal
        vibration = sum(n * jnp.log(1 - jnp.exp(-gamma * tau)) for n, gamma in self.einstein)
        return jnp.log(delta) + n1 + n2 * tau + n3 * jnp.log(tau) + vibration + _extension(tau)

    def residual_part(self, delta: Any, tau: Any) -> Any:
        """phir: sum n delta^d tau^t exp(-delta^c), and five terms for the critical region."""

        @as_part
        def phi(delta: Array, tau: Array) -> Array:
            eighth = jnp.sqrt(jnp.sqrt(jnp.sqrt(tau)))
            total = self.series(
                lambda c: jnp.exp(-(delta**c)) if c else 1.0,
                powers(delta),
                lambda t: tau ** (t // 8) * eighth ** (t % 8),
            )
            for t, (n, alpha, beta, gamma, epsilon) in zip(_GAUSSIAN_T, self.gaussian, strict=True):
                peak = n * tau**t * jnp.exp(-beta * (tau - gamma) ** 2)
                total += peak * (delta**3 * jnp.exp(-alpha * (delta - epsilon) ** 2))
            return total + sum(_non_analytic(delta, tau, *row) for row in self.non_analytic)

        return phi(delta, tau)

    @property
    def is_published(self) -> bool:
        """Whether the coefficients are unchanged, as the tuned solves need."""
        return has_same_numbers(self, WaterIAPWS95())

    def isotherm(self, T: Any) -> WaterIsotherm:
        """First guesses for the solves at this temperature."""
        return WaterIsotherm(T)

    def supercooled(self, liquid: Callable[[Array, Array], Array], T: Array, P: Array) -> Array:
        """The Gibbs energy `liquid(T, P)`, in J/kg, continued from 240 K down to 123 K."""
        return continued(liquid, self.ideal_part, T, P)


def _non_analytic(delta: Any, tau: Any, *row: Any) -> Any:
    """n Delta^b delta psi."""
    a, b, B, n, C, D, A, beta = row
    # The offset is below rounding in the result, and keeps the logarithm finite at delta = 1.
    log_q = 2 * jnp.log(jnp.abs(delta - 1) + jnp.where(delta == 1, 1e-10, 0.0))
    theta = 1 - tau + A * jnp.exp(log_q / (2 * beta))
    distance = theta**2 + B * jnp.exp(a * log_q)
    return n * delta * jnp.exp(b * jnp.log(distance) - C * (delta - 1) ** 2 - D * (tau - 1) ** 2)


def _extension(tau: Any) -> Any:
    e = CRITICAL_TEMPERATURE / _EXTENSION_TEMPERATURE
    logarithmic = -3 * (tau + e) * (jnp.log(tau) - jnp.log(e)) / e**2
    algebraic = -1 / (2 * tau) - 9 / (2 * e) + 9 * tau / (2 * e**2) + tau**2 / (2 * e**3)
    return jnp.where(tau > e, _EXTENSION_FACTOR * (logarithmic + algebraic), 0.0)
