"""The specific volumes of Roquet et al. (2015), Ocean Modelling 90, 29, as potentials."""

from typing import Any

import equinox as eqx
import jax.numpy as jnp

from .series import Series, has_same_numbers, powers, published, root_about
from .units import (
    MID_SALINITY,
    MID_TEMPERATURE,
    PA_PER_DBAR,
    PRESSURE_UNIT,
    SALINITY_UNIT,
    TEMPERATURE_UNIT,
)

_CP0 = 3991.86795711963  # J/(kg K)
_SALINITY_OFFSET = 24.0  # g/kg

# Specific volume in m^3/kg. (i, j): (v_ij0, v_ij1, ...)
_VOLUME = Series.of({
    (0, 0): (0.0010769995862, -6.0799143809e-05, 9.9856169219e-06, -1.1309361437e-06,
             1.053115308e-07, -1.2647261286e-08, 1.961350393e-09),
    (0, 1): (-1.5649734675e-05, 1.8505765429e-05, -1.1736386731e-06, -3.6527006553e-07,
             3.1454099902e-07),
    (0, 2): (2.7762106484e-05, -1.1716606853e-05, 2.130502874e-06, 2.8695905159e-07),
    (0, 3): (-1.6521159259e-05, 7.9279656173e-06, -4.6132540037e-07),
    (0, 4): (6.9111322702e-06, -3.4102187482e-06, -6.3352916514e-08),
    (0, 5): (-8.053961554e-07, 5.0736766814e-07),
    (0, 6): (2.0543094268e-07,),
    (1, 0): (-0.00031038981976, 2.4262468747e-05, -5.8484432984e-07, 3.6310188515e-07,
             -1.1147125423e-07),
    (1, 1): (3.5009599764e-05, -9.5677088156e-06, -5.5699154557e-06, -2.7295696237e-07),
    (1, 2): (-3.7435842344e-05, -2.3678308361e-07, 3.913738708e-07),
    (1, 3): (2.4141479483e-05, -3.4558773655e-06, 7.7618888092e-09),
    (1, 4): (-8.7595873154e-06, 1.2956717783e-06),
    (1, 5): (-3.30527589e-07,),
    (2, 0): (0.00066928067038, -3.4792460974e-05, -4.8122251597e-06, 1.674630378e-08),
    (2, 1): (-4.3592678561e-05, 1.1100834765e-05, 5.4620748834e-06),
    (2, 2): (3.590782276e-05, 2.9283346295e-06, -6.5731104067e-07),
    (2, 3): (-1.4353633048e-05, 3.1655306078e-07),
    (2, 4): (4.3703680598e-06,),
    (3, 0): (-0.00085047933937, 3.7470777305e-05, 4.9263106998e-06),
    (3, 1): (3.4532461828e-05, -9.8447117844e-06, -1.3544185627e-06),
    (3, 2): (-1.8698584187e-05, -4.88261392e-07),
    (3, 3): (2.2863324556e-06,),
    (4, 0): (0.00058086069943, -1.7322218612e-05, -1.7811974727e-06),
    (4, 1): (-1.1959409788e-05, 2.590922526e-06),
    (4, 2): (3.8595339244e-06,),
    (5, 0): (-0.00021092370507, 3.0927427253e-06),
    (5, 1): (1.3864594581e-06,),
    (6, 0): (3.1932457305e-05,),
})  # fmt: skip


def _integrated_in_pressure(volume: Series) -> Series:
    """The integral of v dP from the surface, term by term, in J/kg."""
    factors = [PRESSURE_UNIT * PA_PER_DBAR / (k + 1) for _, _, k in volume.exponents]
    exponents = tuple((i, j, k + 1) for i, j, k in volume.exponents)
    return Series(exponents, published(volume.coefficients * factors))


class EnthalpyRoquet2015(eqx.Module):
    """h(SA, CT, p) = cp0 CT + integral of v dP, in J/kg (Jackett et al. 2006, eqs. B2-B4).

    v = sum v_ijk x^i y^j z^k, with x = sqrt((SA + 24 g/kg)/(40.188617 g/kg)), y = CT/(40 °C)
    and z = p/(10000 dbar). The default is the fit of 75 terms.
    """

    series: Series = _integrated_in_pressure(_VOLUME)

    def __call__(self, SA: Any, CT: Any, p: Any) -> Any:
        return _CP0 * CT + self._integral(SA, CT, p, nesting=(1, 0, 2))

    @property
    def is_published(self) -> bool:
        """Whether the coefficients are unchanged, as the tuned solves need."""
        return has_same_numbers(self, EnthalpyRoquet2015())

    def dynamic_part(self, SA: Any, CT: Any, p: Any) -> Any:
        """h - cp0 CT. Two pressures share its inner sums, whose rounding then cancels."""
        return self._integral(SA, CT, p, nesting=(2, 1, 0))

    def excess(self, SA: Any, CT: Any, p: Any, rho0: Any) -> Any:
        """h - cp0 CT - P/rho0, re-centred on the ocean so that float32 keeps its digits."""
        return self._excess(SA, CT, p, rho0, nesting=(1, 0, 2))

    def column_excess(self, SA: Any, CT: Any, p: Any, rho0: Any) -> Any:
        """The same. Two pressures share its inner sums, but its slopes in SA and CT cost more."""
        return self._excess(SA, CT, p, rho0, nesting=(2, 1, 0))

    def _excess(self, SA: Any, CT: Any, p: Any, rho0: Any, nesting: tuple[int, ...]) -> Any:
        origin, x = root_about(SA, MID_SALINITY, _SALINITY_OFFSET, SALINITY_UNIT)
        series = self.series.about(origin, MID_TEMPERATURE / TEMPERATURE_UNIT, 0)
        series = series.less((0, 0, 1), PRESSURE_UNIT * PA_PER_DBAR / rho0)
        y = (CT - MID_TEMPERATURE) / TEMPERATURE_UNIT
        return series(powers(x), powers(y), powers(p / PRESSURE_UNIT), nesting=nesting)

    def _integral(self, SA: Any, CT: Any, p: Any, nesting: tuple[int, ...]) -> Any:
        x = jnp.sqrt((SA + _SALINITY_OFFSET) / SALINITY_UNIT)
        y, z = CT / TEMPERATURE_UNIT, p / PRESSURE_UNIT
        return self.series(powers(x), powers(y), powers(z), nesting=nesting)


# The fit of 55 terms, and the profile that is added to it. The numbers are MOM6's, as the package
# xeos 0.2.3 lists them.
_VOLUME_55 = Series.of({
    (0, 0): (0.0010772899069, -1.6889436589e-05, 1.0500241168e-06, -4.150345419e-07),
    (0, 1): (-1.494965264e-05, 1.5355844621e-05, -3.8541359685e-06, -1.1293871415e-07),
    (0, 2): (2.7546851539e-05, -9.6659393016e-06, 1.7178343158e-06),
    (0, 3): (-1.6506828994e-05, 3.1134283336e-06),
    (0, 4): (6.7896174634e-06, -5.6590253863e-07),
    (0, 5): (-7.2535743349e-07,),
    (0, 6): (1.904136557e-07,),
    (1, 0): (-0.00031263658781, 2.1106556158e-05, 1.9600661704e-06, 3.5627020989e-07),
    (1, 1): (3.1866349188e-05, 2.0914122241e-06, 1.0157632247e-06),
    (1, 2): (-3.6597334199e-05, -7.0686982208e-07),
    (1, 3): (2.4412359055e-05, 7.9562529879e-08),
    (1, 4): (-8.7951832993e-06,),
    (1, 5): (-3.4680559205e-07,),
    (2, 0): (0.00067615860683, -2.1322804368e-05, -2.1666693382e-06),
    (2, 1): (-3.807068761e-05, -5.7751479725e-06),
    (2, 2): (3.4489154625e-05, 1.4488066593e-06),
    (2, 3): (-1.4606740723e-05,),
    (2, 4): (4.4249040774e-06,),
    (3, 0): (-0.00086127884515, 1.7347655458e-05),
    (3, 1): (2.9818473563e-05, 1.0767234341e-06),
    (3, 2): (-1.7663254122e-05,),
    (3, 3): (2.3293406656e-06,),
    (4, 0): (0.00059010812596, -4.3209400767e-06),
    (4, 1): (-1.0011321965e-05,),
    (4, 2): (3.5965131935e-06,),
    (5, 0): (-0.00021503943538,),
    (5, 1): (1.0751931163e-06,),
    (6, 0): (3.2678954455e-05,),
})  # fmt: skip
_PROFILE_55 = Series.of({
    (0, 0): (None, -4.4015007269e-05, 6.9232335784e-06, -7.5004675975e-07, 1.7009109288e-08,
             -1.6884162004e-08, 1.961350393e-09),
})  # fmt: skip
ROQUET_SPV = EnthalpyRoquet2015(_integrated_in_pressure(_VOLUME_55.combined(1.0, _PROFILE_55, 1.0)))
