"""The 55-term Boussinesq density of Roquet et al. (2015), Ocean Modelling 90, 29.

The numbers are those of the authors' polyTEOS10, as the package xeos 0.2.3 lists them.
"""

from typing import Any

import equinox as eqx

from .series import Series, powers, root_about
from .units import MID_SALINITY, MID_TEMPERATURE, PRESSURE_UNIT, SALINITY_UNIT, TEMPERATURE_UNIT

_SALINITY_OFFSET = 32.0  # g/kg

# kg/m^3. (i, j): (r_ij0, r_ij1, ...)
_R = Series.of({
    (0, 0): (801.89615746, 19.681925209, 2.0660924175, -0.023342758797),
    (0, 1): (26.010145068, -13.336301113, 2.0564311499, 0.37969820455),
    (0, 2): (-37.074170417, 6.7080479603, -1.2419983026),
    (0, 3): (21.661789529, -2.4649669534),
    (0, 4): (-8.3627885467, 0.5592793597),
    (0, 5): (0.54048723791,),
    (0, 6): (-0.19083568888,),
    (1, 0): (866.72408165, -42.549998214, -4.9527603989, -0.018507636718),
    (1, 1): (-65.281885265, -4.4870114575, -0.21311365518),
    (1, 2): (61.548258127, 3.5063081279),
    (1, 3): (-33.449108469, -0.55077101279),
    (1, 4): (11.311538584,),
    (1, 5): (0.48169980163,),
    (2, 0): (-1786.4682637, 50.774768218, 2.5019633244),
    (2, 1): (81.770425108, 5.0042598061),
    (2, 2): (-60.362551501, -1.8795372996),
    (2, 3): (19.717078466,),
    (2, 4): (-5.3563304045,),
    (3, 0): (2037.5295546, -30.938076334),
    (3, 1): (-56.888046321, -0.65399043664),
    (3, 2): (29.130021253,),
    (3, 3): (-3.1742946532,),
    (4, 0): (-1284.9161071, 6.6051753097),
    (4, 1): (17.681814114,),
    (4, 2): (-5.4723692739,),
    (5, 0): (432.27585684,),
    (5, 1): (-1.9193502195,),
    (6, 0): (-60.579916612,),
})  # fmt: skip
_PROFILE = Series.of({
    (): (None, 46.494977072, -5.2099962525, 0.22601900708, 0.064326772569, 0.015616995503,
         -0.0017243708991),
})  # fmt: skip


class DensityRoquet2015(eqx.Module):
    """rho(SA, CT, p) = r0(z) + sum r_ijk x^i y^j z^k, in kg/m^3.

    x = sqrt((SA + 32 g/kg)/(40.188617 g/kg)), y = CT/(40 °C) and z = p/(10000 dbar).
    """

    series: Series = _R
    profile: Series = _PROFILE

    def __call__(self, SA: Any, CT: Any, p: Any) -> Any:
        return self.anomaly(SA, CT, p, 0.0)

    def anomaly(self, SA: Any, CT: Any, p: Any, rho0: Any) -> Any:
        """rho - rho0, re-centred on the ocean so that float32 keeps its digits."""
        origin, x = root_about(SA, MID_SALINITY, _SALINITY_OFFSET, SALINITY_UNIT)
        series = self.series.about(origin, MID_TEMPERATURE / TEMPERATURE_UNIT, 0)
        y, z = (CT - MID_TEMPERATURE) / TEMPERATURE_UNIT, powers(p / PRESSURE_UNIT)
        rest = series.less((0, 0, 0), rho0)(powers(x), powers(y), z, nesting=(2, 1, 0))
        return self.profile(z) + rest
