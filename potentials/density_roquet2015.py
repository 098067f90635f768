"""The 55-term Boussinesq density of Roquet et al. (2015), Ocean Modelling 90, 29.

The defaults are the numbers of the authors' polyTEOS10, as the package xeos 0.2.3 lists them.
"""

from typing import Any

import equinox as eqx

from .series import Series, powers, root_about
from .units import MID_SALINITY, MID_TEMPERATURE, PRESSURE_UNIT, SALINITY_UNIT, TEMPERATURE_UNIT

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

    x = sqrt((SA + `offset`)/`unit`), by default with 32 and 40.188617 g/kg; y = CT/(40 °C) and
    z = p/(10000 dbar). With no `profile` r0, it is not the in-situ density.
    """

    series: Series = _R
    profile: Series | None = _PROFILE
    offset: float = eqx.field(default=32.0, static=True)
    unit: float = eqx.field(default=SALINITY_UNIT, static=True)

    def __call__(self, SA: Any, CT: Any, p: Any) -> Any:
        return self.anomaly(SA, CT, p, 0.0)

    def anomaly(self, SA: Any, CT: Any, p: Any, rho0: Any) -> Any:
        """rho - rho0, re-centred on the ocean so that float32 keeps its digits."""
        origin, x = root_about(SA, MID_SALINITY, self.offset, self.unit)
        series = self.series.about(origin, MID_TEMPERATURE / TEMPERATURE_UNIT, 0)
        y, z = (CT - MID_TEMPERATURE) / TEMPERATURE_UNIT, powers(p / PRESSURE_UNIT)
        rest = series.less((0, 0, 0), rho0)(powers(x), powers(y), z, nesting=(2, 1, 0))
        return rest if self.profile is None else self.profile(z) + rest


NEMO_TEOS10 = DensityRoquet2015(profile=None)
"""As NEMO runs it: a function of depth alone drives no flow."""

NEMO_EOS80 = DensityRoquet2015(Series.of({
    (0, 0): (953.56891948, 10.748601068, 1.0375676547, 0.018729078427),
    (0, 1): (10.087518651, -15.852644587, 2.1836324814, 0.38306136687),
    (0, 2): (-25.579830599, 9.999486186, -1.2548163097),
    (0, 3): (16.846451198, -3.4866102017),
    (0, 4): (-8.0812310102, 0.59503008642),
    (0, 5): (1.2079167803,),
    (0, 6): (-0.24520288837,),
    (1, 0): (171.36499189, -17.8170435, -3.4249470629, -0.05723849524),
    (1, 1): (-13.647741861, -0.76639383522, -0.3445367432),
    (1, 2): (24.043512327, -0.19467067787),
    (1, 3): (-21.482926901, 0.2222915562),
    (1, 4): (10.102374985,),
    (1, 5): (0.11515380987,),
    (2, 0): (-375.01039454, 22.181366768, 2.0542026429),
    (2, 1): (8.8478359933, 4.1144627302),
    (2, 2): (-16.80750399, -1.217755433),
    (2, 3): (10.108954054,),
    (2, 4): (-4.8340368631,),
    (3, 0): (518.5681042, -16.750916338),
    (3, 1): (-7.2329388377, -0.66955877448),
    (3, 2): (8.3811577084,),
    (3, 3): (-0.6267595144,),
    (4, 0): (-372.64470465, 4.1202230403),
    (4, 1): (1.4774410611,),
    (4, 2): (-1.9771060192,),
    (5, 0): (143.02533998,),
    (5, 1): (0.20036720553,),
    (6, 0): (-22.856621162,),
}), profile=None, offset=20.0, unit=40.0)  # fmt: skip
"""Of Practical Salinity and potential temperature: the fit to EOS-80 in eosbn2 of NEMO 4."""
