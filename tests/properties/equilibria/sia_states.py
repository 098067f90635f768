"""The phases and equilibria of gibbs in the variables of the SIA library.

Those are SI units, with salinity in kg/kg and the dry-air fraction A = 1 - q.
"""

import functools
import itertools
from types import SimpleNamespace

import gibbs
from gibbs.extend import Jet, pointwise

T0, P0 = 273.15, 101325.0
sea = gibbs.seawater_iapws95
freezing = gibbs.Freezing(sea, gibbs.ice)
SATURATION = {"liq_air": gibbs.air_over_water, "ice_air": gibbs.air_over_ice}
MODELS = {
    "air": gibbs.air, "liq_air": gibbs.wet_air, "ice_air": gibbs.ice_air, "ice": gibbs.ice,
    "flu": gibbs.water, "sea": sea, "gsw": gibbs.seawater, "sea_ice": gibbs.SeaIce(freezing),
    "sea_vap": gibbs.sea_vapour, "sal": gibbs.Seawater(gibbs.potentials.SalineIAPWS08()),
}  # fmt: skip
PROPERTIES = {
    "gibbs_energy": "gibbs_energy", "helmholtz_energy": "helmholtz_energy", "entropy": "entropy",
    "enthalpy": "enthalpy", "internal_energy": "internal_energy", "cp": "cp", "cv": "cv",
    "expansion": "thermal_expansion", "kappa_t": "isothermal_compressibility",
    "kappa_s": "isentropic_compressibility", "soundspeed": "sound_speed", "lapserate": "lapse_rate",
}  # fmt: skip


def dbar(P):
    return (P - P0) / 1e4


def pascal(p):
    return P0 + 1e4 * p


def orders(count):
    return [x for x in itertools.product(range(3), repeat=count) if sum(x) <= 2]


@functools.cache
def _everything(name):
    """One compiled call for all properties and derivatives of a phase."""
    model = MODELS[name]
    count, methods = len(model.state_names), dict(PROPERTIES)
    methods |= {"pressure": "pressure"} if name == "flu" else {"density": "density"}

    @pointwise(*["x [1]"] * (len(methods) + len(orders(count))))
    def table(a, b, c):
        state = (a, b, c)[-count:]
        values = [getattr(model, method)(*state) for method in methods.values()]
        return (*values, *(model.derivative(*state, order=x) for x in orders(count)))

    return lambda *state: dict(zip([*methods, *orders(count)], table(*state), strict=True))


@functools.cache
def fluid(T, rho):
    return _everything("flu")(0, T, rho) | {"density": rho}


@pointwise(*["g [1]"] * 6, options=["branch"])
def _gibbs_of_fluid(T, P, branch):
    g = Jet(lambda T, P: gibbs.water.gibbs_energy_at(T, P, branch), T=T, P=P)
    return tuple(map(g.of_order, orders(2)))


@pointwise(*["h [1]"] * 10)
def enthalpy_derivatives(SA, entropy, p):
    return tuple(sea.enthalpy_derivative(SA, entropy, p, order=x) for x in orders(3))


@functools.cache
def phase(name, x, T, P):
    """Properties by SIA's names, and the derivatives of g by their orders in (x, T, P)."""
    if name in ("liq", "vap"):
        branch = "liquid" if name == "liq" else "vapour"
        slopes = dict(zip(orders(2), _gibbs_of_fluid(T, P, branch), strict=True))
        return fluid(T, float(gibbs.water.density_at(T, P, branch))) | slopes
    is_air = name.endswith("air")
    found = _everything(name)(*((1 - x, T, P) if is_air else (1e3 * x, T - T0, dbar(P))))
    unit = -1 if is_air else 1e3
    return {k: y * unit ** k[0] if k in orders(3) else y for k, y in found.items()}


def state(SA, T, P, A=None):
    return SimpleNamespace(SA=float(SA), T=float(T), P=float(P), A=A and float(A))


def sea_ice(SA=None, T=None, P=None):
    if SA is None:
        return state(freezing.brine_salinity(T - T0, dbar(P)) / 1e3, T, P)
    if T is None:
        return state(SA, T0 + freezing.temperature(1e3 * SA, dbar(P)), P)
    return state(SA, T, pascal(freezing.pressure(1e3 * SA, T - T0)))


def sea_vap(SA=None, T=None, P=None):
    if SA is None:
        return state(gibbs.evaporation.brine_salinity(T - T0, P) / 1e3, T, P)
    if T is None:
        return state(SA, T0 + gibbs.evaporation.boiling_temperature(1e3 * SA, dbar(P)), P)
    return state(SA, T, gibbs.evaporation.vapour_pressure(1e3 * SA, T - T0))


def ice_vap(T=None, P=None):
    if T is None:
        return state(0, T0 + gibbs.sublimation.temperature(P), P)
    return state(0, T, gibbs.sublimation.pressure(T - T0))


def sea_ice_vap(SA=None, T=None, P=None):
    if SA is not None:
        t, P = gibbs.triple_line(1e3 * SA)
        return state(SA, T0 + t, P)
    P = P or ice_vap(T).P
    SA, t = gibbs.triple_line_from_pressure(P)
    return state(SA / 1e3, T0 + t, P)


def saturated(name, P, A=None, T=None):
    if A is None:
        return state(0, T, P, 1 - SATURATION[name].saturation_humidity(T, P))
    return state(0, SATURATION[name].saturation_temperature(1 - A, P), P, A)


def sea_air(SA, P, A=None, T=None):
    if A is None:
        return state(SA, T, P, 1 - gibbs.air_over_sea.saturation_humidity(1e3 * SA, T, P))
    return state(SA, gibbs.air_over_sea.saturation_temperature(1e3 * SA, 1 - A, P), P, A)


def liq_ice_air(P):
    q, T = gibbs.air_triple_line(P)
    return state(0, T, P, 1 - q)


EQUILIBRIA = {
    "liq_ice_air": liq_ice_air,
    "sea_ice_vap": sea_ice_vap,
    "ice_liq": functools.partial(sea_ice, 0.0),
    "liq_vap": functools.partial(sea_vap, 0.0),
    "liq_air": functools.partial(saturated, "liq_air"),
    "ice_air": functools.partial(saturated, "ice_air"),
    "ice_vap": ice_vap,
    "sea_ice": sea_ice,
    "sea_vap": sea_vap,
    "sea_air": sea_air,
}
