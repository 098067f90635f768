"""Practical Salinity: PSS-78 (UNESCO 1981), extended below 2 by Hill et al. (1986).

C is conductivity in mS/cm, t is in °C (ITS-90) and p is sea pressure in dbar.
"""

from collections.abc import Sequence

import jax.numpy as jnp

from ..domains import SALINITY
from ..engine.calculus import Real, Result, nan_unless, solve
from ..engine.calling import pointwise
from ..temperature_scales import t68_from_t90

STANDARD_CONDUCTIVITY = 42.914
"""mS/cm, at SP = 35, 15 °C (IPTS-68) and 0 dbar (Culkin and Smith 1980)."""

_A = (0.0080, -0.1692, 25.3851, 14.0941, -7.0261, 2.7081)
_B = (0.0005, -0.0056, -0.0066, -0.0375, 0.0636, -0.0144)
_C = (0.6766097, 2.00564e-2, 1.104259e-4, -6.9698e-7, 1.0031e-9)
_D = (3.426e-2, 4.464e-4, 4.215e-1, -3.107e-3)
_E = (0.0, 2.070e-5, -6.370e-10, 3.989e-15)
_K = 0.0162
_JOIN = 2.0  # the salinity below which the extension applies


def _polynomial(coefficients: Sequence[Real], x: Real) -> Real:
    return sum(c * x**i for i, c in reversed(list(enumerate(coefficients))))


def _temperature_factor(t: Real) -> Real:
    excess = t68_from_t90(t) - 15
    return excess / (1 + _K * excess)


def _scale(root: Real, t: Real) -> Real:
    """PSS-78 itself, in the square root of the conductivity ratio R_t."""
    return _polynomial(_A, root) + _temperature_factor(t) * _polynomial(_B, root)


def _extension(root: Real, t: Real) -> Real:
    x, y = 400 * root**2, 10 * root
    correction = _A[0] / (1 + 1.5 * x + x**2) + _B[0] * _temperature_factor(t) / (
        1 + y + y**2 + y**3
    )
    return _scale(root, t) - correction


def _pressure_terms(t: Real, p: Real) -> tuple[Real, Real, Real, Real]:
    """r_t, and A, B and E of R_p = 1 + E/(B + A R)."""
    t68 = t68_from_t90(t)
    return (
        _polynomial(_C, t68),
        _D[2] + _D[3] * t68,
        _polynomial((1, *_D[:2]), t68),
        _polynomial(_E, p),
    )


@pointwise("hill_ratio [1]", domain=SALINITY)
def Hill_ratio_at_SP2(t: Real) -> Result:
    """The factor, near 1, that makes the extension meet PSS-78 at SP = 2 (IOC et al. 2010)."""
    guess = 0.26645 + 1.3e-4 * _temperature_factor(t)
    root = solve(lambda root: _scale(root, t) - _JOIN, guess, scale=0.3, steps=2, halley=True)
    return _JOIN / _extension(root, t)


@pointwise("practical_salinity", domain=SALINITY)
def SP_salinometer(Rt: Real, t: Real) -> Result:
    """Practical Salinity from a salinometer's conductivity ratio at bath temperature `t`."""
    root = jnp.sqrt(Rt)
    SP = _scale(root, t)
    SP = jnp.where(SP < _JOIN, Hill_ratio_at_SP2(t) * _extension(root, t), SP)
    # The extension dips 0.0003 below zero on its way to zero conductivity.
    return nan_unless(Rt >= 0, jnp.where((SP > 0) & (Rt > 0), SP, 0.0))


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_R(R: Real, t: Real, p: Real) -> Result:
    """Practical Salinity from the conductivity ratio C/(42.914 mS/cm)."""
    r_t, A, B, E = _pressure_terms(t, p)
    return SP_salinometer(R * (B + A * R) / (r_t * (B + A * R + E)), t)


@pointwise("practical_salinity", domain=SALINITY)
def SP_from_C(C: Real, t: Real, p: Real) -> Result:
    """Practical Salinity from conductivity in mS/cm. Zero gives 0, and less than zero NaN."""
    return nan_unless(C >= 0, SP_from_R(C / STANDARD_CONDUCTIVITY, t, p))


@pointwise("conductivity_ratio [1]", domain=SALINITY)
def R_from_SP(SP: Real, t: Real, p: Real) -> Result:
    """The conductivity ratio C/(42.914 mS/cm) of water with this Practical Salinity."""
    ratio = Hill_ratio_at_SP2(t)
    root = solve(
        lambda root: jnp.where(SP < _JOIN, ratio * _extension(root, t), _scale(root, t)) - SP,
        0.0028 + jnp.sqrt(8e-6 + SP / (26.5 + 1.4 * jnp.sqrt(SP))),
        scale=0.02 + 0.1 * jnp.sqrt(SP),
        steps=3,
        halley=True,
    )
    r_t, A, B, E = _pressure_terms(t, p)
    q = r_t * root**2
    # The positive root of A R^2 + (B - A q) R - q (B + E) = 0, in the form that does not cancel
    return 2 * q * (B + E) / (B - A * q + jnp.sqrt((B - A * q) ** 2 + 4 * A * q * (B + E)))


@pointwise("conductivity", domain=SALINITY)
def C_from_SP(SP: Real, t: Real, p: Real) -> Result:
    """The conductivity, in mS/cm, of water with this Practical Salinity."""
    return STANDARD_CONDUCTIVITY * R_from_SP(SP, t, p)
