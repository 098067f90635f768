"""A first guess of saturated air at the sea surface, so close that one Newton step confirms it.

`scripts/fit_saturation_guess.py` fitted the two series to IAPWS G8-10. No result depends on them.
"""

import jax.numpy as jnp
from jax import Array

from .series import Basis, Series, is_within, powers
from .water_saturation import GAS_CONSTANT

TEMPERATURES, PRESSURES = (263.0, 313.0), (8e4, 1.1e5)  # K, Pa

# Each in powers of P/(1e5 Pa), of the rough mole fraction, and of (273.16 K)/T - 1
FRACTION = Series.of({
    (0, 0): (-0.000515107997, 0.00733737688, 0.0130226449, -1.33306158, 0.91545621, -2.49052259),
    (1, 0): (0.00275115304, 0.00862187041, 0.00852518226),
    (1, 1): (0.156056643, 1.09069892, 5.27387054, 21.8963702, 45.9844564),
    (1, 2): (-0.164437011, -2.13195343, 17.3496654, 969.718268, 12853.051, 75114.3506, 166771.526),
    (2, 0): (8.42590917e-06,),
    (2, 1): (0.00185214476, 0.00976629004),
    (2, 2): (3.19398366, 96.175895, 1273.80328, 9220.40209, 36134.6167, 60482.9819),
})  # fmt: skip
DENSITY = Series.of({
    (0, 0): (-1.38875148e-06,),
    (1, 0): (0.000590945665, 0.0034953603, 0.00346524545),
    (1, 1): (0.0020610629, 0.00474164716),
    (1, 2): (0.0871038573, 0.548998568, 1.30057258, 0.66231114),
    (2, 2): (0.0211764724, 0.365826707, 2.54743297, 6.5010705),
})  # fmt: skip


def rough_fraction(potential: Array, T: Array, P: Array) -> tuple[Array, list[Basis]]:
    """The mole fraction of vapour with that chemical potential, to 1 %; and the series' bases."""
    cold = 273.16 / T - 1
    x = 611.657 / P * jnp.exp(potential / (GAS_CONSTANT * T) - cold * (19.85 - 2 * cold))
    return x, [powers(P / 1e5), powers(x), powers(cold)]


def saturated_air(potential: Array, T: Array, P: Array) -> tuple[Array, Array]:
    """That mole fraction, and the log of the density over an ideal gas's, to 1e-7; or NaN."""
    x, bases = rough_fraction(potential, T, P)
    is_fitted = is_within(T, TEMPERATURES) & is_within(P, PRESSURES)
    return jnp.where(is_fitted, x * (1 + FRACTION(*bases)), jnp.nan), DENSITY(*bases)
