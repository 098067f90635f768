"""The phases and equilibria of gibbs in the variables of the SIA library.

Those are SI units, with salinity in kg/kg and the dry-air fraction A = 1 - q. Where SIA sets an
equilibrium by other variables than gibbs does, SciPy inverts the function of gibbs.
"""

import functools
import itertools
from types import SimpleNamespace

from scipy.optimize import brentq, newton

import gibbs
from gibbs.extend import pointwise

T0, P0 = 273.15, 101325.0
sea = gibbs.seawater_iapws95
freezing = gibbs.Freezing(sea, gibbs.ice)
SATURATION = {"liq_air": gibbs.air_over_water, "ice_air": gibbs.air_over_ice}
MODELS = {
    "air": gibbs.air, "liq_air": gibbs.wet_air, "ice_air": gibbs.ice_air, "ice": gibbs.ice,
    "flu": gibbs.water, "sea": sea, "gsw": gibbs.seawater, "sea_ice": gibbs.SeaIce(freezing),
    "sea_vap": gibbs.sea_vapour,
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


def invert(function, target, guess):
    return newton(lambda x: function(x) - target, guess, x1=guess * 1.0001, rtol=1e-13, disp=False)


def between(function, target, low, high):
    return brentq(lambda x: function(x) - target, low, high, xtol=1e-13, rtol=1e-15)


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


@functools.cache
def phase(name, x, T, P):
    """Properties by SIA's names, and the derivatives of g by their orders in (x, T, P)."""
    if name in ("liq", "vap"):
        rho = float(gibbs.water.density_at(T, P, "liquid" if name == "liq" else "vapour"))
        y = fluid(T, rho)
        slopes = {(0, 0): y["gibbs_energy"], (1, 0): -y["entropy"], (0, 1): 1 / rho}
        slopes |= {(2, 0): -y["cp"] / T, (1, 1): y["expansion"] / rho, (0, 2): -y["kappa_t"] / rho}
        return y | slopes
    is_air = name.endswith("air")
    found = _everything(name)(*((1 - x, T, P) if is_air else (1e3 * x, T - T0, dbar(P))))
    unit = -1 if is_air else 1e3
    return {k: y * unit ** k[0] if k in orders(3) else y for k, y in found.items()}


def temperature(name, x, entropy, P):
    if name == "sea":
        return T0 + float(sea.temperature_from_entropy(1e3 * x, entropy, dbar(P)))
    if name == "air":
        return invert(lambda T: phase(name, x, T, P)["entropy"], entropy, 300.0)
    coldest = 200.0 if name == "ice_air" else 250.0
    return between(lambda T: phase(name, x, T, P)["entropy"], entropy, coldest, 370.0)


def enthalpy_derivatives(name, x, entropy, P):
    """Those of h(x, s, P), by Table 3 of Feistel (2008)."""
    T = temperature(name, x, entropy, P)
    g = phase(name, x, T, P)
    xT, TT, TP = g[1, 1, 0], g[0, 2, 0], g[0, 1, 1]
    return {
        (0, 0, 0): g["enthalpy"], (1, 0, 0): g[1, 0, 0], (0, 1, 0): T, (0, 0, 1): g[0, 0, 1],
        (2, 0, 0): g[2, 0, 0] - xT**2 / TT, (1, 1, 0): -xT / TT, (0, 2, 0): -1 / TT,
        (1, 0, 1): g[1, 0, 1] - xT * TP / TT, (0, 1, 1): -TP / TT,
        (0, 0, 2): g[0, 0, 2] - TP**2 / TT,
    }  # fmt: skip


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


def saturated(name, A=None, T=None, P=None, entropy=None):
    over = SATURATION[name]
    if entropy is not None:
        T, P = over.condensation_level(1 - A, temperature("air", A, entropy, 1e5), 1e5)
    elif A is None:
        A = 1 - over.saturation_humidity(T, P)
    elif T is None:
        T = over.saturation_temperature(1 - A, P)
    else:
        P = invert(lambda P: 1 / over.saturation_humidity(T, P), 1 / (1 - A), 1e5)
    return state(0, T, P, A)


def sea_air(SA, P, A=None, T=None):
    if A is None:
        return state(SA, T, P, 1 - gibbs.air_over_sea.saturation_humidity(1e3 * SA, T, P))
    return state(SA, gibbs.air_over_sea.saturation_temperature(1e3 * SA, 1 - A, P), P, A)


def _on_air_triple_line(P):
    q, T = gibbs.air_triple_line(P)
    return state(0, T, P, 1 - q)


def shares(x, wA, liquid):
    condensate = 1 - wA / x.A
    return {"air": wA / x.A, "liq": liquid * condensate, "ice": (1 - liquid) * condensate}


def of_parcel(x, parts, quantity):
    return sum(w * quantity(phase(name, x.A, x.T, x.P)) for name, w in parts.items())


def liq_ice_air(A=None, T=None, P=None, wA=None, entropy=None, liquid=None, wL=None, wI=None):
    """The state, with the mass fractions of the phases if the whole parcel is given."""

    def parcel_entropy(x):
        return of_parcel(x, shares(x, wA, liquid), lambda y: y["entropy"])

    if wL is not None:
        A, liquid = wA / (1 - wL - wI), wL / (wL + wI)
    if P is None:
        choices = [(lambda x: x.A, A), (lambda x: x.T, T), (parcel_entropy, entropy)]
        quantity, target = next(pair for pair in choices if pair[1] is not None)
        P = between(lambda P: quantity(_on_air_triple_line(P)), target, 620.0, 2e5)
    x = _on_air_triple_line(P)
    x.parts = wA and shares(x, wA, liquid)
    return x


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
