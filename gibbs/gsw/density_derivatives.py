"""The derivatives of density and specific volume, by the 75-term fit and exactly."""

from ..engine.calculus import Real
from . import results
from .families import exact, fitted, like

__all__ = [
    "rho_first_derivatives", "rho_first_derivatives_CT_exact", "rho_first_derivatives_wrt_enthalpy",
    "rho_first_derivatives_wrt_enthalpy_CT_exact", "rho_second_derivatives",
    "rho_second_derivatives_CT_exact", "rho_second_derivatives_wrt_enthalpy",
    "rho_second_derivatives_wrt_enthalpy_CT_exact", "specvol_first_derivatives",
    "specvol_first_derivatives_CT_exact", "specvol_first_derivatives_wrt_enthalpy",
    "specvol_first_derivatives_wrt_enthalpy_CT_exact", "specvol_second_derivatives",
    "specvol_second_derivatives_CT_exact", "specvol_second_derivatives_wrt_enthalpy",
    "specvol_second_derivatives_wrt_enthalpy_CT_exact",
]  # fmt: skip


@like(fitted.specvol_first_derivatives)
def specvol_first_derivatives(SA: Real, CT: Real, p: Real) -> results.SpecvolFirstDerivatives:
    """v_SA, v_CT and v_P, in m^3/kg per g/kg, K and Pa.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.SpecvolFirstDerivatives(*fitted.specvol_first_derivatives(SA, CT, p))


@like(exact.specvol_first_derivatives)
def specvol_first_derivatives_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolFirstDerivatives:
    """v_SA, v_CT and v_P, in m^3/kg per g/kg, K and Pa.

    From the Gibbs function of Feistel (2008).
    """
    return results.SpecvolFirstDerivatives(*exact.specvol_first_derivatives(SA, CT, p))


@like(fitted.specvol_first_derivatives_wrt_enthalpy)
def specvol_first_derivatives_wrt_enthalpy(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolFirstDerivativesWrtEnthalpy:
    """v_SA and v_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.SpecvolFirstDerivativesWrtEnthalpy(
        *fitted.specvol_first_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(exact.specvol_first_derivatives_wrt_enthalpy)
def specvol_first_derivatives_wrt_enthalpy_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolFirstDerivativesWrtEnthalpy:
    """v_SA and v_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return results.SpecvolFirstDerivativesWrtEnthalpy(
        *exact.specvol_first_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(fitted.specvol_second_derivatives)
def specvol_second_derivatives(SA: Real, CT: Real, p: Real) -> results.SpecvolSecondDerivatives:
    """v_SA_SA, v_SA_CT, v_CT_CT, v_SA_P and v_CT_P, in m^3/kg per g/kg, K and Pa.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.SpecvolSecondDerivatives(*fitted.specvol_second_derivatives(SA, CT, p))


@like(exact.specvol_second_derivatives)
def specvol_second_derivatives_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolSecondDerivatives:
    """v_SA_SA, v_SA_CT, v_CT_CT, v_SA_P and v_CT_P, in m^3/kg per g/kg, K and Pa.

    From the Gibbs function of Feistel (2008).
    """
    return results.SpecvolSecondDerivatives(*exact.specvol_second_derivatives(SA, CT, p))


@like(fitted.specvol_second_derivatives_wrt_enthalpy)
def specvol_second_derivatives_wrt_enthalpy(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolSecondDerivativesWrtEnthalpy:
    """v_SA_SA, v_SA_h and v_h_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.SpecvolSecondDerivativesWrtEnthalpy(
        *fitted.specvol_second_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(exact.specvol_second_derivatives_wrt_enthalpy)
def specvol_second_derivatives_wrt_enthalpy_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.SpecvolSecondDerivativesWrtEnthalpy:
    """v_SA_SA, v_SA_h and v_h_h of v(SA, h, p), in m^3/kg per g/kg and per J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return results.SpecvolSecondDerivativesWrtEnthalpy(
        *exact.specvol_second_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(fitted.rho_first_derivatives)
def rho_first_derivatives(SA: Real, CT: Real, p: Real) -> results.RhoFirstDerivatives:
    """rho_SA, rho_CT and rho_P, in kg/m^3 per g/kg, K and Pa.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.RhoFirstDerivatives(*fitted.rho_first_derivatives(SA, CT, p))


@like(exact.rho_first_derivatives)
def rho_first_derivatives_CT_exact(SA: Real, CT: Real, p: Real) -> results.RhoFirstDerivatives:
    """rho_SA, rho_CT and rho_P, in kg/m^3 per g/kg, K and Pa.

    From the Gibbs function of Feistel (2008).
    """
    return results.RhoFirstDerivatives(*exact.rho_first_derivatives(SA, CT, p))


@like(fitted.rho_first_derivatives_wrt_enthalpy)
def rho_first_derivatives_wrt_enthalpy(
    SA: Real, CT: Real, p: Real
) -> results.RhoFirstDerivativesWrtEnthalpy:
    """rho_SA and rho_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.RhoFirstDerivativesWrtEnthalpy(
        *fitted.rho_first_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(exact.rho_first_derivatives_wrt_enthalpy)
def rho_first_derivatives_wrt_enthalpy_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.RhoFirstDerivativesWrtEnthalpy:
    """rho_SA and rho_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return results.RhoFirstDerivativesWrtEnthalpy(
        *exact.rho_first_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(fitted.rho_second_derivatives)
def rho_second_derivatives(SA: Real, CT: Real, p: Real) -> results.RhoSecondDerivatives:
    """rho_SA_SA, rho_SA_CT, rho_CT_CT, rho_SA_P and rho_CT_P, in kg/m^3 per g/kg, K and Pa.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.RhoSecondDerivatives(*fitted.rho_second_derivatives(SA, CT, p))


@like(exact.rho_second_derivatives)
def rho_second_derivatives_CT_exact(SA: Real, CT: Real, p: Real) -> results.RhoSecondDerivatives:
    """rho_SA_SA, rho_SA_CT, rho_CT_CT, rho_SA_P and rho_CT_P, in kg/m^3 per g/kg, K and Pa.

    From the Gibbs function of Feistel (2008).
    """
    return results.RhoSecondDerivatives(*exact.rho_second_derivatives(SA, CT, p))


@like(fitted.rho_second_derivatives_wrt_enthalpy)
def rho_second_derivatives_wrt_enthalpy(
    SA: Real, CT: Real, p: Real
) -> results.RhoSecondDerivativesWrtEnthalpy:
    """rho_SA_SA, rho_SA_h and rho_h_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg.

    From the 75-term polynomial of Roquet et al. (2015), which holds where `infunnel`.
    """
    return results.RhoSecondDerivativesWrtEnthalpy(
        *fitted.rho_second_derivatives_wrt_enthalpy(SA, CT, p)
    )


@like(exact.rho_second_derivatives_wrt_enthalpy)
def rho_second_derivatives_wrt_enthalpy_CT_exact(
    SA: Real, CT: Real, p: Real
) -> results.RhoSecondDerivativesWrtEnthalpy:
    """rho_SA_SA, rho_SA_h and rho_h_h of rho(SA, h, p), in kg/m^3 per g/kg and per J/kg.

    From the Gibbs function of Feistel (2008).
    """
    return results.RhoSecondDerivativesWrtEnthalpy(
        *exact.rho_second_derivatives_wrt_enthalpy(SA, CT, p)
    )
