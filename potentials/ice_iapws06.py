"""The Gibbs function of ice Ih: IAPWS R10-06 (2009); Feistel and Wagner (2006)."""

from typing import Any

import equinox as eqx
import jax.numpy as jnp

from .series import has_same_numbers, published, require_shapes
from .units import PA_PER_DBAR, T0

_TRIPLE_TEMPERATURE = 273.16  # K
_TRIPLE_PRESSURE = 611.657  # Pa

# Complex numbers are (real, imaginary).
_G0 = published(
    [
        -632020.233335886,
        0.655022213658955,
        -1.89369929326131e-08,
        3.39746123271053e-15,
        -5.56464869058991e-22,
    ]
)
_S0 = published(-3327.33756492168)
_T1 = published([0.0368017112855051, 0.0510878114959572])
_R1 = published([44.7050716285388, 65.6876847463481])
_T2 = published([0.337315741065416, 0.335449415919309])
_R2 = published(
    [
        [-72.597457432922, -78.100842711287],
        [-5.57107698030123e-05, 4.64578634580806e-05],
        [2.34801409215913e-11, -2.85651142904972e-11],
    ]
)


class IceIAPWS06(eqx.Module):
    """g(t, p) = g0(p) - s0 T + T_t Re[r1 B(t1) + r2(p) B(t2)] in J/kg.

    B(c) = (c - tau) ln(c - tau) + (c + tau) ln(c + tau) - 2 c ln c - tau^2/c with tau = T/T_t,
    and g0 and r2 are polynomials in p/P_t. The complex arithmetic is written out in real
    numbers, which is faster and runs on every accelerator.
    """

    g0: Any = eqx.field(default_factory=lambda: _G0)
    s0: Any = eqx.field(default_factory=lambda: _S0)
    t1: Any = eqx.field(default_factory=lambda: _T1)
    r1: Any = eqx.field(default_factory=lambda: _R1)
    t2: Any = eqx.field(default_factory=lambda: _T2)
    r2: Any = eqx.field(default_factory=lambda: _R2)

    def __call__(self, t: Any, p: Any) -> Any:
        require_shapes(self, g0=_G0, s0=_S0, t1=_T1, r1=_R1, t2=_T2, r2=_R2)
        tau = (T0 + t) / _TRIPLE_TEMPERATURE
        q = p * (PA_PER_DBAR / _TRIPLE_PRESSURE)
        g0 = sum(self.g0[k] * q**k for k in (4, 3, 2, 1))
        r2 = [sum(self.r2[k, part] * q**k for k in (2, 1, 0)) for part in (0, 1)]
        b1, b2 = _bracket(self.t1, tau), _bracket(self.t2, tau)
        real_part = self.r1[0] * b1[0] - self.r1[1] * b1[1] + (r2[0] * b2[0] - r2[1] * b2[1])
        # The two large constants meet first, which spares single precision their rounding.
        return (self.g0[0] - self.s0 * T0) + _TRIPLE_TEMPERATURE * real_part + (g0 - self.s0 * t)

    @property
    def is_published(self) -> bool:
        """Whether the coefficients are unchanged, as the tuned solves need."""
        return has_same_numbers(self, IceIAPWS06())


def _z_log_z(a: Any, b: Any) -> tuple[Any, Any]:
    """z ln z for z = a + ib in the upper half-plane."""
    log_modulus, angle = jnp.log(a * a + b * b) / 2, jnp.arctan2(b, a)
    return a * log_modulus - b * angle, b * log_modulus + a * angle


def _bracket(c: Any, tau: Any) -> tuple[Any, Any]:
    a, b = c[0], c[1]
    below, above, centre = _z_log_z(a - tau, b), _z_log_z(a + tau, b), _z_log_z(a, b)
    inverse = a / (a * a + b * b), -b / (a * a + b * b)
    real, imaginary = (below[n] + above[n] - 2 * centre[n] - tau**2 * inverse[n] for n in (0, 1))
    return real, imaginary
