"""The named tuples that functions of several results return."""

from typing import NamedTuple

from ..engine.calculus import Real


class RhoAlphaBeta(NamedTuple):
    """Density in kg/m^3, thermal expansion in 1/K and haline contraction in kg/g."""

    rho: Real
    alpha: Real
    beta: Real


class SpecvolAlphaBeta(NamedTuple):
    """Specific volume in m^3/kg, thermal expansion in 1/K and haline contraction in kg/g."""

    specvol: Real
    alpha: Real
    beta: Real


class RhoFirstDerivatives(NamedTuple):
    """Of density, in kg/m^3 per g/kg, K and Pa."""

    rho_SA: Real
    rho_CT: Real
    rho_P: Real


class RhoSecondDerivatives(NamedTuple):
    """Of density, in kg/m^3 per g/kg, K and Pa."""

    rho_SA_SA: Real
    rho_SA_CT: Real
    rho_CT_CT: Real
    rho_SA_P: Real
    rho_CT_P: Real


class RhoFirstDerivativesWrtEnthalpy(NamedTuple):
    """Of rho(SA, h, p), in kg/m^3 per g/kg and J/kg."""

    rho_SA: Real
    rho_h: Real


class RhoSecondDerivativesWrtEnthalpy(NamedTuple):
    """Of rho(SA, h, p), in kg/m^3 per g/kg and J/kg."""

    rho_SA_SA: Real
    rho_SA_h: Real
    rho_h_h: Real


class SpecvolFirstDerivatives(NamedTuple):
    """Of specific volume, in m^3/kg per g/kg, K and Pa."""

    v_SA: Real
    v_CT: Real
    v_P: Real


class SpecvolSecondDerivatives(NamedTuple):
    """Of specific volume, in m^3/kg per g/kg, K and Pa."""

    v_SA_SA: Real
    v_SA_CT: Real
    v_CT_CT: Real
    v_SA_P: Real
    v_CT_P: Real


class SpecvolFirstDerivativesWrtEnthalpy(NamedTuple):
    """Of v(SA, h, p), in m^3/kg per g/kg and J/kg."""

    v_SA: Real
    v_h: Real


class SpecvolSecondDerivativesWrtEnthalpy(NamedTuple):
    """Of v(SA, h, p), in m^3/kg per g/kg and J/kg."""

    v_SA_SA: Real
    v_SA_h: Real
    v_h_h: Real


class EnthalpyFirstDerivatives(NamedTuple):
    """Of enthalpy, in J/kg per g/kg and K."""

    h_SA: Real
    h_CT: Real


class EnthalpySecondDerivatives(NamedTuple):
    """Of enthalpy, in J/kg per g/kg and K."""

    h_SA_SA: Real
    h_SA_CT: Real
    h_CT_CT: Real


class EnthalpyFirstDerivativesWrtT(NamedTuple):
    """Of h(SA, t, p), in J/kg per g/kg, K and Pa."""

    h_SA: Real
    h_t: Real
    h_P: Real


class InternalEnergyFirstDerivatives(NamedTuple):
    """Of internal energy, in J/kg per g/kg, K and Pa."""

    u_SA: Real
    u_CT: Real
    u_P: Real


class InternalEnergySecondDerivatives(NamedTuple):
    """Of internal energy, in J/kg per g/kg, K and Pa."""

    u_SA_SA: Real
    u_SA_CT: Real
    u_CT_CT: Real
    u_SA_P: Real
    u_CT_P: Real


class EntropyFirstDerivatives(NamedTuple):
    """Of entropy, in J/(kg K) per g/kg and K."""

    eta_SA: Real
    eta_CT: Real


class EntropySecondDerivatives(NamedTuple):
    """Of entropy, in J/(kg K) per g/kg and K."""

    eta_SA_SA: Real
    eta_SA_CT: Real
    eta_CT_CT: Real


class CTFirstDerivatives(NamedTuple):
    """Of CT(SA, pt), in K per g/kg and K."""

    CT_SA: Real
    CT_pt: Real


class CTSecondDerivatives(NamedTuple):
    """Of CT(SA, pt), in K per g/kg and K."""

    CT_SA_SA: Real
    CT_SA_pt: Real
    CT_pt_pt: Real


class CTFirstDerivativesWrtT(NamedTuple):
    """Of CT(SA, t, p), in K per g/kg, K and Pa."""

    CT_SA: Real
    CT_t: Real
    CT_P: Real


class PtFirstDerivatives(NamedTuple):
    """Of pt(SA, CT), in K per g/kg and K."""

    pt_SA: Real
    pt_CT: Real


class PtSecondDerivatives(NamedTuple):
    """Of pt(SA, CT), in K per g/kg and K."""

    pt_SA_SA: Real
    pt_SA_CT: Real
    pt_CT_CT: Real


class CTFreezingDerivatives(NamedTuple):
    """Of the Conservative freezing temperature, in K per g/kg and Pa."""

    CTfreezing_SA: Real
    CTfreezing_P: Real


class TFreezingDerivatives(NamedTuple):
    """Of the in-situ freezing temperature, in K per g/kg and Pa."""

    tfreezing_SA: Real
    tfreezing_P: Real


class IceEnthalpyDerivatives(NamedTuple):
    """Of the potential enthalpy of ice at freezing, in J/kg per g/kg and Pa."""

    pot_enthalpy_ice_freezing_SA: Real
    pot_enthalpy_ice_freezing_P: Real


class FrazilRatios(NamedTuple):
    """Ratios of the changes of SA in g/kg, CT in K and P in Pa."""

    dSA_dCT_frazil: Real
    dSA_dP_frazil: Real
    dCT_dP_frazil: Real


class FinalMixture(NamedTuple):
    """The liquid's SA in g/kg and CT in °C, and the mass fraction of ice."""

    SA_final: Real
    CT_final: Real
    w_Ih_final: Real


class FinalSeawater(NamedTuple):
    """In g/kg and °C, once all has melted."""

    SA_final: Real
    CT_final: Real


class IceToFreeze(NamedTuple):
    """In g/kg and °C at freezing, and the mass fraction of ice that melted."""

    SA_freeze: Real
    CT_freeze: Real
    w_Ih: Real


class SeaIceToFreeze(NamedTuple):
    """In g/kg and °C at freezing, and the mass fraction of sea ice that melted."""

    SA_freeze: Real
    CT_freeze: Real
    w_seaice: Real


class CTFromRho(NamedTuple):
    """In °C: the warmer answer, and the colder or NaN."""

    CT: Real
    CT_multiple: Real


class TFromRho(NamedTuple):
    """In °C: the warmer answer, and the colder or NaN."""

    t: Real
    t_multiple: Real


class WaterMass(NamedTuple):
    """In g/kg and °C."""

    SA: Real
    CT: Real


class Salinities(NamedTuple):
    """Absolute and Preformed Salinity, in g/kg."""

    SA: Real
    Sstar: Real


class ReferenceCast(NamedTuple):
    """In g/kg, °C and dbar."""

    SA: Real
    CT: Real
    p: Real


class InterpolatedCast(NamedTuple):
    """In g/kg and °C."""

    SA_i: Real
    CT_i: Real


class InterpolatedTracer(NamedTuple):
    """In the tracer's own unit, and °C."""

    tracer_i: Real
    CT_i: Real


class Buoyancy(NamedTuple):
    """N^2 in 1/s^2, and the pressure midway between levels in dbar."""

    N2: Real
    p_mid: Real


class LeastBuoyancy(NamedTuple):
    """N^2 in 1/s^2; the state of the level that gave it, and the downward differences."""

    N2: Real
    p: Real
    specvol: Real
    alpha: Real
    beta: Real
    dSA: Real
    dCT: Real
    dp: Real


class Turner(NamedTuple):
    """The Turner angle in degrees, the stability ratio, and their pressure in dbar."""

    Tu: Real
    Rsubrho: Real
    p_mid: Real


class LayerRatio(NamedTuple):
    """A ratio of gradients, and the pressure midway between levels in dbar."""

    ratio: Real
    p_mid: Real


class LayerStreamfunction(NamedTuple):
    """In m^2/s^2, and the pressure amid each layer in dbar."""

    geo_strf: Real
    p_mid: Real


class GeostrophicVelocity(NamedTuple):
    """In m/s, and the position midway between stations in degrees."""

    velocity: Real
    mid_lon: Real
    mid_lat: Real
