"""The named tuples that functions of several results return."""

from typing import NamedTuple

from ..engine.calculus import Result


class RhoAlphaBeta(NamedTuple):
    """Density in kg/m^3, thermal expansion in 1/K and haline contraction in kg/g."""

    rho: Result
    alpha: Result
    beta: Result


class SpecvolAlphaBeta(NamedTuple):
    """Specific volume in m^3/kg, thermal expansion in 1/K and haline contraction in kg/g."""

    specvol: Result
    alpha: Result
    beta: Result


class RhoFirstDerivatives(NamedTuple):
    """Of density, in kg/m^3 per g/kg, K and Pa."""

    rho_SA: Result
    rho_CT: Result
    rho_P: Result


class RhoSecondDerivatives(NamedTuple):
    """Of density, in kg/m^3 per g/kg, K and Pa."""

    rho_SA_SA: Result
    rho_SA_CT: Result
    rho_CT_CT: Result
    rho_SA_P: Result
    rho_CT_P: Result


class RhoFirstDerivativesWrtEnthalpy(NamedTuple):
    """Of rho(SA, h, p), in kg/m^3 per g/kg and J/kg."""

    rho_SA: Result
    rho_h: Result


class RhoSecondDerivativesWrtEnthalpy(NamedTuple):
    """Of rho(SA, h, p), in kg/m^3 per g/kg and J/kg."""

    rho_SA_SA: Result
    rho_SA_h: Result
    rho_h_h: Result


class SpecvolFirstDerivatives(NamedTuple):
    """Of specific volume, in m^3/kg per g/kg, K and Pa."""

    v_SA: Result
    v_CT: Result
    v_P: Result


class SpecvolSecondDerivatives(NamedTuple):
    """Of specific volume, in m^3/kg per g/kg, K and Pa."""

    v_SA_SA: Result
    v_SA_CT: Result
    v_CT_CT: Result
    v_SA_P: Result
    v_CT_P: Result


class SpecvolFirstDerivativesWrtEnthalpy(NamedTuple):
    """Of v(SA, h, p), in m^3/kg per g/kg and J/kg."""

    v_SA: Result
    v_h: Result


class SpecvolSecondDerivativesWrtEnthalpy(NamedTuple):
    """Of v(SA, h, p), in m^3/kg per g/kg and J/kg."""

    v_SA_SA: Result
    v_SA_h: Result
    v_h_h: Result


class EnthalpyFirstDerivatives(NamedTuple):
    """Of enthalpy, in J/kg per g/kg and K."""

    h_SA: Result
    h_CT: Result


class EnthalpySecondDerivatives(NamedTuple):
    """Of enthalpy, in J/kg per g/kg and K."""

    h_SA_SA: Result
    h_SA_CT: Result
    h_CT_CT: Result


class EnthalpyFirstDerivativesWrtT(NamedTuple):
    """Of h(SA, t, p), in J/kg per g/kg, K and Pa."""

    h_SA: Result
    h_t: Result
    h_P: Result


class InternalEnergyFirstDerivatives(NamedTuple):
    """Of internal energy, in J/kg per g/kg, K and Pa."""

    u_SA: Result
    u_CT: Result
    u_P: Result


class InternalEnergySecondDerivatives(NamedTuple):
    """Of internal energy, in J/kg per g/kg, K and Pa."""

    u_SA_SA: Result
    u_SA_CT: Result
    u_CT_CT: Result
    u_SA_P: Result
    u_CT_P: Result


class EntropyFirstDerivatives(NamedTuple):
    """Of entropy, in J/(kg K) per g/kg and K."""

    eta_SA: Result
    eta_CT: Result


class EntropySecondDerivatives(NamedTuple):
    """Of entropy, in J/(kg K) per g/kg and K."""

    eta_SA_SA: Result
    eta_SA_CT: Result
    eta_CT_CT: Result


class CTFirstDerivatives(NamedTuple):
    """Of CT(SA, pt), in K per g/kg and K."""

    CT_SA: Result
    CT_pt: Result


class CTSecondDerivatives(NamedTuple):
    """Of CT(SA, pt), in K per g/kg and K."""

    CT_SA_SA: Result
    CT_SA_pt: Result
    CT_pt_pt: Result


class CTFirstDerivativesWrtT(NamedTuple):
    """Of CT(SA, t, p), in K per g/kg, K and Pa."""

    CT_SA: Result
    CT_t: Result
    CT_P: Result


class PtFirstDerivatives(NamedTuple):
    """Of pt(SA, CT), in K per g/kg and K."""

    pt_SA: Result
    pt_CT: Result


class PtSecondDerivatives(NamedTuple):
    """Of pt(SA, CT), in K per g/kg and K."""

    pt_SA_SA: Result
    pt_SA_CT: Result
    pt_CT_CT: Result


class CTFreezingDerivatives(NamedTuple):
    """Of the Conservative freezing temperature, in K per g/kg and Pa."""

    CTfreezing_SA: Result
    CTfreezing_P: Result


class TFreezingDerivatives(NamedTuple):
    """Of the in-situ freezing temperature, in K per g/kg and Pa."""

    tfreezing_SA: Result
    tfreezing_P: Result


class IceEnthalpyDerivatives(NamedTuple):
    """Of the potential enthalpy of ice at freezing, in J/kg per g/kg and Pa."""

    pot_enthalpy_ice_freezing_SA: Result
    pot_enthalpy_ice_freezing_P: Result


class FrazilRatios(NamedTuple):
    """Ratios of the changes of SA in g/kg, CT in K and P in Pa."""

    dSA_dCT_frazil: Result
    dSA_dP_frazil: Result
    dCT_dP_frazil: Result


class FinalMixture(NamedTuple):
    """The liquid's SA in g/kg and CT in °C, and the mass fraction of ice."""

    SA_final: Result
    CT_final: Result
    w_Ih_final: Result


class FinalSeawater(NamedTuple):
    """In g/kg and °C, once all has melted."""

    SA_final: Result
    CT_final: Result


class IceToFreeze(NamedTuple):
    """In g/kg and °C at freezing, and the mass fraction of ice that melted."""

    SA_freeze: Result
    CT_freeze: Result
    w_Ih: Result


class SeaIceToFreeze(NamedTuple):
    """In g/kg and °C at freezing, and the mass fraction of sea ice that melted."""

    SA_freeze: Result
    CT_freeze: Result
    w_seaice: Result


class CTFromRho(NamedTuple):
    """In °C: the warmer answer, and the colder or NaN."""

    CT: Result
    CT_multiple: Result


class TFromRho(NamedTuple):
    """In °C: the warmer answer, and the colder or NaN."""

    t: Result
    t_multiple: Result


class WaterMass(NamedTuple):
    """In g/kg and °C."""

    SA: Result
    CT: Result


class Salinities(NamedTuple):
    """Absolute and Preformed Salinity, in g/kg."""

    SA: Result
    Sstar: Result


class ReferenceCast(NamedTuple):
    """In g/kg, °C and dbar."""

    SA: Result
    CT: Result
    p: Result


class InterpolatedCast(NamedTuple):
    """In g/kg and °C."""

    SA_i: Result
    CT_i: Result


class InterpolatedTracer(NamedTuple):
    """In the tracer's own unit, and °C."""

    tracer_i: Result
    CT_i: Result


class Buoyancy(NamedTuple):
    """N^2 in 1/s^2, and the pressure midway between levels in dbar."""

    N2: Result
    p_mid: Result


class LeastBuoyancy(NamedTuple):
    """N^2 in 1/s^2; the state of the level that gave it, and the downward differences."""

    N2: Result
    p: Result
    specvol: Result
    alpha: Result
    beta: Result
    dSA: Result
    dCT: Result
    dp: Result


class Turner(NamedTuple):
    """The Turner angle in degrees, the stability ratio, and their pressure in dbar."""

    Tu: Result
    Rsubrho: Result
    p_mid: Result


class LayerRatio(NamedTuple):
    """A ratio of gradients, and the pressure midway between levels in dbar."""

    ratio: Result
    p_mid: Result


class LayerStreamfunction(NamedTuple):
    """In m^2/s^2, and the pressure amid each layer in dbar."""

    geo_strf: Result
    p_mid: Result


class GeostrophicVelocity(NamedTuple):
    """In m/s, and the position midway between stations in degrees."""

    velocity: Result
    mid_lon: Result
    mid_lat: Result
