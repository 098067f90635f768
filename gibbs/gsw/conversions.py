"""Conversions of salinity, temperature, entropy and height, gathered as gsw gathers them."""

from .density import SA_from_rho
from .density_inverse import CT_from_rho
from .height import p_from_z, z_from_p
from .salinity import (
    C_from_SP,
    SA_from_SP,
    SA_from_Sstar,
    SP_from_C,
    SP_from_SA,
    SP_from_SK,
    SP_from_SR,
    SP_from_Sstar,
    SR_from_SP,
    Sstar_from_SA,
    Sstar_from_SP,
    deltaSA_from_SP,
)
from .temperature import (
    CT_from_enthalpy,
    CT_from_entropy,
    CT_from_pt,
    CT_from_t,
    adiabatic_lapse_rate_from_CT,
    entropy_from_pt,
    entropy_from_t,
    pt0_from_t,
    pt_from_CT,
    pt_from_entropy,
    pt_from_t,
    t90_from_t48,
    t90_from_t68,
    t_from_CT,
)

__all__ = [
    "CT_from_enthalpy", "CT_from_entropy", "CT_from_pt", "CT_from_rho", "CT_from_t", "C_from_SP",
    "SA_from_SP", "SA_from_Sstar", "SA_from_rho", "SP_from_C", "SP_from_SA", "SP_from_SK",
    "SP_from_SR", "SP_from_Sstar", "SR_from_SP", "Sstar_from_SA", "Sstar_from_SP",
    "adiabatic_lapse_rate_from_CT", "deltaSA_from_SP", "entropy_from_pt", "entropy_from_t",
    "p_from_z", "pt0_from_t", "pt_from_CT", "pt_from_entropy", "pt_from_t", "t90_from_t48",
    "t90_from_t68", "t_from_CT", "z_from_p",
]  # fmt: skip
