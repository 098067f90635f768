"""The equations of state of ocean models, and their Boussinesq form with its column operators.

The `variables` of each say which salinity and temperature it takes. The published ones share one
domain, outside which they are NaN. `linear` and your own have none.
"""

from .. import domains, standards
from ..engine.calculus import Real
from ..potentials import (
    DensityJackett1995,
    DensityRoquet2015,
    DensityWright1997,
    LinearDensity,
    SimplifiedDensity,
)
from ..potentials.density_jackett1995 import ROMS
from ..potentials.density_rational import JACKETT_2006, MCDOUGALL_2003, TEOS10_48
from ..potentials.density_roquet2015 import NEMO_EOS80, NEMO_TEOS10
from ..potentials.density_wright1997 import FULL_RANGE
from ..potentials.enthalpy_roquet2015 import ROQUET_SPV
from ..properties import Boussinesq, EquationOfState, Hydrostatic
from ..properties.columns.boussinesq import StericHeight, Tracers
from ..properties.columns.grids import Layers, Levels
from ..properties.surfaces.boussinesq import OmegaSurface, Surface
from . import veros
from .observations import Observed, freezing_temperature, from_observed, to_observed

__all__ = [
    "Boussinesq", "EquationOfState", "Hydrostatic", "Layers", "Levels", "Observed", "OmegaSurface",
    "StericHeight", "Surface", "Tracers", "freezing_temperature", "from_observed", "jackett2006",
    "jmd95", "linear", "mdjwf", "nemo_eos80", "nemo_simplified", "nemo_teos10", "roms", "roquet55",
    "roquet_spv", "teos10", "teos10_48", "teos10_exact", "to_observed", "veros", "wright1997",
    "wright1997_full",
]  # fmt: skip

_ABSOLUTE, _PRACTICAL = ("SA", "CT"), ("SP", "pt")


def _published(eos: EquationOfState) -> EquationOfState:
    return EquationOfState(eos.potential, eos.variables, domain=domains.OCEAN)


teos10 = _published(standards.teos10)
"""Of (SA, CT, p): the 75-term polynomial of Roquet et al. (2015), as gsw has it."""
teos10_exact = _published(EquationOfState.from_seawater(standards.seawater))
"""Of (SA, CT, p), from the Gibbs function of Feistel (2008)."""
roquet55 = _published(EquationOfState.from_density(DensityRoquet2015(), _ABSOLUTE))
"""Of (SA, CT, p): the 55-term Boussinesq density of Roquet et al. (2015)."""
roquet_spv = _published(EquationOfState(ROQUET_SPV, _ABSOLUTE))
"""Of (SA, CT, p): the 55-term specific volume of Roquet et al. (2015)."""
teos10_48 = _published(EquationOfState.from_density(TEOS10_48, _ABSOLUTE))
"""Of (SA, CT, p): the 48-term ratio of IOC et al. (2010), appendix K as first issued."""
nemo_teos10 = _published(EquationOfState.from_density(NEMO_TEOS10, _ABSOLUTE, is_in_situ=False))
"""Of (SA, CT, p): `roquet55` less its reference profile, as in NEMO. Not the in-situ density."""
nemo_eos80 = _published(EquationOfState.from_density(NEMO_EOS80, _PRACTICAL, is_in_situ=False))
"""Of (SP, pt, p): NEMO's fit to EOS-80, in the form of `nemo_teos10`. Not the in-situ density."""
wright1997 = _published(EquationOfState.from_density(DensityWright1997(), _PRACTICAL))
"""Of (SP, pt, p): Wright (1997), fitted to the reduced range."""
wright1997_full = _published(EquationOfState.from_density(FULL_RANGE, _PRACTICAL))
"""Of (SP, pt, p): Wright (1997), fitted to the full range."""
jmd95 = _published(EquationOfState.from_density(DensityJackett1995(), _PRACTICAL))
"""Of (SP, pt, p): Jackett and McDougall (1995)."""
roms = _published(EquationOfState.from_density(ROMS, _PRACTICAL))
"""Of (SP, pt, p): the form of `jmd95`, with the bulk modulus that ROMS and FESOM share."""
mdjwf = _published(EquationOfState.from_density(MCDOUGALL_2003, _PRACTICAL))
"""Of (SP, pt, p): McDougall et al. (2003)."""
jackett2006 = _published(EquationOfState.from_density(JACKETT_2006, _PRACTICAL))
"""Of (SP, pt, p): Jackett et al. (2006), Table A2."""


def linear(
    rho0: Real = 1026, alpha: Real = 2e-4, beta: Real = 7.5e-4, T0: Real = 10, S0: Real = 35,
    variables: tuple[str, str] = ("S", "T"),
) -> EquationOfState:  # fmt: skip
    """rho = rho0 (1 - alpha (T - T0) + beta (S - S0)), in kg/m^3, of any kind of S and T."""
    return EquationOfState.from_density(LinearDensity(rho0, alpha, beta, T0, S0), variables)


def nemo_simplified(
    rho0: Real = 1026.0, a0: Real = 0.1655, b0: Real = 0.76554, lambda1: Real = 0.05952,
    lambda2: Real = 7.4914e-4, mu1: Real = 1.497e-4, mu2: Real = 1.109e-5, nu: Real = 2.4341e-3,
    variables: tuple[str, str] = ("S", "T"),
) -> EquationOfState:  # fmt: skip
    """rho0 - a0 (1 + lambda1 dT/2 + mu1 p) dT + b0 (1 - lambda2 dS/2 - mu2 p) dS - nu dT dS.

    This is NEMO's simplified density, after Vallis (2006), in kg/m^3, with dT = T - 10 °C,
    dS = S - 35 and p in dbar. The defaults are those of NEMO 4's reference namelist. It is not the
    in-situ density: `mu1` and `mu2` make it thermobaric, not compressible.
    """
    density = SimplifiedDensity(rho0, a0, b0, lambda1, lambda2, mu1, mu2, nu)
    return _published(EquationOfState.from_density(density, variables, is_in_situ=False))
