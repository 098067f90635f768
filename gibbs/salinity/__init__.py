"""The salinity variables of TEOS-10 and the conversions among them, under gsw's names."""

from .absolute import Fdelta, SA_from_SP, SA_from_SP_Baltic, SA_from_SP_river, SA_from_Sstar, Sadd_from_SP, SP_from_SA, SP_from_SA_Baltic, SP_from_Sstar, Ssoln_from_SP, Sstar_from_SA, Sstar_from_SP, deltaSA_from_SP
from .atlas import ATLAS_VERSION, SAAR, deltaSA_atlas, in_baltic, in_ocean
from .measured import SA_from_rho_t_exact, anomalies_from_chemistry, deltaSA_from_rho_t_exact, deltaSA_from_silicate
from .practical import C_from_SP, Hill_ratio_at_SP2, R_from_SP, SP_from_C, SP_from_R, SP_salinometer
from .reference import SK_from_SP, SP_from_chlorinity, SP_from_SK, SP_from_SR, SR_from_SP, chlorinity_from_SP, ionic_strength_from_SA, molality_from_SA

__all__ = ['ATLAS_VERSION', 'C_from_SP', 'Fdelta', 'Hill_ratio_at_SP2', 'R_from_SP', 'SAAR', 'SA_from_SP', 'SA_from_SP_Baltic', 'SA_from_SP_river', 'SA_from_Sstar', 'SA_from_rho_t_exact', 'SK_from_SP', 'SP_from_C', 'SP_from_R', 'SP_from_SA', 'SP_from_SA_Baltic', 'SP_from_SK', 'SP_from_SR', 'SP_from_Sstar', 'SP_from_chlorinity', 'SP_salinometer', 'SR_from_SP', 'Sadd_from_SP', 'Ssoln_from_SP', 'Sstar_from_SA', 'Sstar_from_SP', 'anomalies_from_chemistry', 'chlorinity_from_SP', 'deltaSA_atlas', 'deltaSA_from_SP', 'deltaSA_from_rho_t_exact', 'deltaSA_from_silicate', 'in_baltic', 'in_ocean', 'ionic_strength_from_SA', 'molality_from_SA']
