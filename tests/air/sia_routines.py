"""Each routine of the SIA library that gibbs can express, by a pattern of its name."""

import functools
import math
import re

import gibbs
from gibbs.constants import AIR_MOLAR_MASS, GAS_CONSTANT, SALT_MOLAR_MASS, WATER_MOLAR_MASS
from gibbs.extend import Jet, pointwise

from ..support import quickly
from . import sia_states as states
from .sia_states import EQUILIBRIA, PROPERTIES, SATURATION, T0, dbar, phase, sea

CP0 = gibbs.constants.CP0
PROPERTY = f"({'|'.join([*PROPERTIES, 'density'])})"
_humid = gibbs.potentials.HumidAirIAPWS10()
_ROUTINES = []


def routine(pattern):
    return lambda function: _ROUTINES.append((re.compile(pattern), function)) or function


def find(name):
    """A function of the inputs, or None. The first pattern that fits is taken."""
    for pattern, function in _ROUTINES:
        if match := pattern.fullmatch(name):
            return functools.partial(function, *match.groups())
    return None


def order(inputs):
    return tuple(inputs.pop(key) for key in list(inputs) if key.startswith("d_"))


@functools.cache
def helmholtz_table(part):
    """The derivatives of a part of the Helmholtz function of air, by orders in (A, T, rho)."""
    parts = {"air_f": _humid, "air_f_mix": _humid.mixing, "dry_f": lambda _, *x: _humid.dry(*x)}

    @pointwise(*["f [1]"] * 10)
    def table(A, T, rho):
        f = Jet(lambda A, T, rho: parts[part](1 - A, T, rho), A=A, T=T, r=rho)
        return tuple(map(f.of_order, states.orders(3)))

    return lambda *state: dict(zip(states.orders(3), table(*state), strict=True))


@routine("(air_f|air_f_mix|dry_f)")
def _(part, A=1.0, **x):
    orders = (0, *order(x))[-3:]
    return helmholtz_table(part)(A, x["T"], x["rho"])[orders]


@routine(f"air_f_(?:{PROPERTY}|pressure)")
def _(name, A, T, rho):
    P = float(gibbs.air.potential.pressure(1 - A, T, rho))
    return phase("air", A, T, P)[name] if name else P


@routine(r"flu_(\w+)")
def _(name, **x):
    key = order(x) or name
    return states.fluid(**x)[key]


@routine("(air|liq|vap|ice|sea|liq_air|ice_air|sea_ice|sea_vap)_g")
def _(name, **x):
    orders = order(x)
    return phase(name, *(0, *x.values())[-3:])[orders]


@routine("(air|sea|liq_air|ice_air)_h")
def _(name, **x):
    orders = order(x)
    return states.enthalpy_derivatives(name, *x.values())[orders]


@routine(f"(air|liq|vap|ice|sea)_(?:g_)?{PROPERTY}(?:_t)?")
@routine(f"(liq_air|ice_air)_g_{PROPERTY}")
@routine(f"(sea_ice|sea_vap)_{PROPERTY}_sea(?:ice|vap)")
def _(name, quantity, **x):
    return phase(name, *(0, *x.values())[-3:])[quantity]


@routine(f"(air|sea|liq_air_h|ice_air_h)_(?:{PROPERTY}|temperature)")
def _(name, quantity, **x):
    name, (share, entropy, P) = name.removesuffix("_h"), x.values()
    T = states.temperature(name, share, entropy, P)
    return phase(name, share, T, P)[quantity] if quantity else T


@routine("(air|sea|liq_air|ice_air)_pot(temp|density|enthalpy)")
def _(name, quantity, **x):
    share, T, P, P_ref = x.values()
    if name == "air":
        theta = float(gibbs.air.potential_temperature(1 - share, T, P, P_ref))
    else:
        theta = states.temperature(name, share, phase(name, share, T, P)["entropy"], P_ref)
    return theta if quantity == "temp" else phase(name, share, theta, P_ref)[quantity]


def mole_fraction(A):
    return 1 / (1 + A * WATER_MOLAR_MASS / ((1 - A) * AIR_MOLAR_MASS))


def water_potential(name, x, T, P):
    g = phase(name, x, T, P)
    return g[0, 0, 0] - x * g[1, 0, 0]


def contraction(name, *state):
    return -phase(name, *state)[1, 0, 1] * phase(name, *state)["density"]


def saline(key, SA, T, P):
    return phase("sea", SA, T, P)[key] - pure_water(key, T, P)


def pure_water(key, T, P):
    if isinstance(key, tuple):
        return 0 if key[0] else phase("liq", 0, T, P)[key[1:]]
    return phase("liq", 0, T, P)[key]


def ocean(method, SA, T, P, **options):
    return getattr(sea, method)(1e3 * SA, T - T0, dbar(P), **options)


def mixing(quantity, SA1, SA2, w1, T, P):
    return getattr(sea, f"{quantity}_of_mixing")(1e3 * SA1, 1e3 * SA2, w1, T - T0, dbar(P))


def log_activity(SA, T, P):
    return math.log(ocean("activity_coefficient", SA, T, P))


for _name, _function in {
    "air_g_chempot_vap": lambda A, T, P: gibbs.air.water_chemical_potential(1 - A, T, P),
    "air_g_contraction": lambda A, T, P: contraction("air", A, T, P),
    "ice_chempot": lambda T, P: phase("ice", 0, T, P)["gibbs_energy"],
    "ice_specific_volume": lambda T, P: phase("ice", 0, T, P)[0, 1],
    "ice_p_coefficient": lambda T, P: -phase("ice", 0, T, P)[1, 1] / phase("ice", 0, T, P)[0, 2],
    "sea_g_contraction_t": lambda SA, T, P: contraction("sea", SA, T, P),
    "sea_beta_t": lambda SA, T, P: contraction("sea", SA, T, P),
    "sea_alpha_t": lambda SA, T, P: phase("sea", SA, T, P)["expansion"],
    "sea_chempot_h2o": lambda SA, T, P: water_potential("sea", SA, T, P),
    "s(?:ea|al)_chempot_rel": lambda SA, T, P: phase("sea", SA, T, P)[1, 0, 0],
    "s(?:ea|al)_osm_coeff": functools.partial(ocean, "osmotic_coefficient"),
    "sea_temp_maxdensity": lambda SA, P: T0 + sea.temperature_of_maximum_density(1e3 * SA, dbar(P)),
    "sea_sa": lambda T, P, rho: sea.salinity_from_density(rho, T - T0, dbar(P)) / 1e3,
    "sea_liq_osmoticpressure": lambda **x: 1e4 * ocean("osmotic_pressure", **x),
    "sea_ctmp_from_ptmp0": lambda SA, theta: T0 + phase("sea", SA, theta, 101325)["enthalpy"] / CP0,
    "sea_ptmp0_from_ctmp": lambda SA, CT: T0 + sea.potential_from_conservative(1e3 * SA, CT - T0),
    "sea_ice_dtfdp": lambda SA, P: -states.freezing.pressure_slope(1e3 * SA, dbar(P)),
    "sea_ice_dtfds": lambda SA, P: 1e3 * states.freezing.salinity_slope(1e3 * SA, dbar(P)),
    "sal_g": lambda **x: saline(order(x), **x),
    "sal_act_coeff": log_activity,
    "sal_activity_w": functools.partial(ocean, "water_activity"),
    "sal_dilution": lambda SA, T, P: SA * phase("sea", SA, T, P)[2, 0, 0],
    "sal_chem_coeff": lambda SA, T, P: SA**2 * phase("sea", SA, T, P)[2, 0, 0],
    "sal_chempot_h2o": lambda **x: saline((0, 0, 0), **x) - x["SA"] * saline((1, 0, 0), **x),
    "sal_saltenthalpy": lambda **x: saline("enthalpy", **x) / x["SA"],
    "sal_saltentropy": lambda **x: saline("entropy", **x) / x["SA"],
    "sal_saltvolume": lambda **x: saline((0, 0, 1), **x) / x["SA"],
    "sal_mixenthalpy": functools.partial(mixing, "heat"),
    "sal_mixentropy": functools.partial(mixing, "entropy"),
    "sal_mixvolume": functools.partial(mixing, "volume"),
    "sal_molality": lambda SA: 1e3 * SA / ((1 - SA) * SALT_MOLAR_MASS),
    "gsw_ctmp_from_ptmp0": gibbs.seawater.conservative_from_potential,
    "gsw_ptmp0_from_ctmp": gibbs.seawater.potential_from_conservative,
}.items():
    routine(_name)(_function)

_COEFFICIENTS = {"alpha": "alpha", "beta": "beta", "cabb": "cabbeling", "thrmb": "thermobaricity"}
_TEMPERATURES = {"ct": "conservative", "pt0": "potential"}


@routine("(sea|gsw)_(alpha|beta|cabb|thrmb)_(ct|pt0)")
def _(model, name, variable, **x):
    """SIA takes these from IAPWS-95 in its gsw module too."""
    state = x.values() if model == "gsw" else (1e3 * x["SA"], x["T"] - T0, dbar(x["P"]))
    unit = {("sea", "beta"): 1e3, ("gsw", "thrmb"): 1e4}.get((model, name), 1)
    return unit * _coefficients(variable)(*state)[list(_COEFFICIENTS).index(name)]


@functools.cache
def _coefficients(variable):
    @pointwise(*["x [1]"] * 4)
    def all_four(SA, t, p):
        methods = (getattr(sea, name) for name in _COEFFICIENTS.values())
        return tuple(method(SA, t, p, temperature=_TEMPERATURES[variable]) for method in methods)

    return functools.cache(quickly(all_four))


@routine(r"gsw_(\w+)")
def _(name, **x):
    if name in ("pden", "ptmp"):
        method = "potential_density" if name == "pden" else "potential_temperature"
        return getattr(gibbs.seawater, method)(*x.values())
    orders = order(x)
    y = phase("gsw", x["SA"] / 1e3, T0 + x["t"], states.pascal(x["p"]))
    if orders:
        return y[orders] / 1e3 ** orders[0]
    others = {"alpha_t": y["expansion"], "beta_t": -y[1, 0, 1] / y[0, 0, 1] / 1e3}
    others |= {"dens": y["density"], "specvol": y[0, 0, 1], "svel": y["soundspeed"]}
    return (y | others | {"kappa": 1e4 * y["kappa_s"], "kappa_t": 1e4 * y["kappa_t"]})[name]


@routine(r"fit_liq_(\w+)_f03")
def _(name, **x):
    orders = order(x)
    return phase("gsw", 0, x["T"], x["P"])[(0, *orders) if orders else name]


@routine(r"sea_(?:h|eta)_(\w+)")
def _(name, SA, P, Pref=101325.0, key=None, **x):
    ((given, value),) = x.items()
    entropy, at = value, Pref if given in ("hpot", "theta") else P
    if given != "entropy":
        if given.startswith("h"):
            value = T0 + float(sea.temperature_from_enthalpy(1e3 * SA, value, dbar(at)))
        entropy = phase("sea", SA, value, at)["entropy"]
    h, ref = (states.enthalpy_derivatives("sea", SA, entropy, level) for level in (P, Pref))

    def coefficients(variable, by_salt, by_entropy):
        alpha = h[0, 1, 1] / (h[0, 0, 1] * by_entropy)
        beta = alpha * by_salt - h[1, 0, 1] / h[0, 0, 1]
        return {f"expansion_{variable}": alpha, f"contraction_{variable}": beta}

    return {
        "entropy": entropy, "temperature": h[0, 1, 0], "pottemp": ref[0, 1, 0],
        "density": 1 / h[0, 0, 1], "potdensity": 1 / ref[0, 0, 1],
        **coefficients("t", h[1, 1, 0], h[0, 2, 0]),
        **coefficients("theta", ref[1, 1, 0], ref[0, 2, 0]),
        **coefficients("h", ref[1, 0, 0], ref[0, 1, 0]),
    }[name]  # fmt: skip


@routine("(liq_air|ice_air)_ic(t|l)")
def _(name, which, A, T, P):
    return SATURATION[name].condensation_level(1 - A, T, P)[which == "l"]


@routine("(liq_air|ice_air)_rh_(cct|wmo)_from_a")
def _(name, kind, A, T, P):
    if kind == "cct":
        return SATURATION[name].relative_humidity(1 - A, T, P)
    return (1 / A - 1) / (1 / states.saturated(name, T=T, P=P).A - 1)


@routine("(liq_air|ice_air)_a_from_rh_(cct|wmo)")
def _(name, kind, RH, T, P):
    humidity = find(f"{name}_rh_{kind}_from_a")
    return states.between(lambda A: humidity(A=A, T=T, P=P), RH, 0.9, 1 - 1e-9)


@routine("(liq_air|ice_air)_(liquid|solid|vapour)fraction")
def _(name, part, wA, T, P):
    condensate = states.MODELS[name].condensate_fraction(1 - wA, T, P)
    return 1 - wA - condensate if part == "vapour" else condensate


@routine("(sea_ice|sea_vap)_brinefraction_sea(?:ice|vap)")
def _(name, SA, T, P):
    method = "ice_fraction" if name == "sea_ice" else "vapour_fraction"
    return 1 - getattr(states.MODELS[name], method)(1e3 * SA, T - T0, dbar(P))


@routine("sea_air_chempot_evap")
def _(A, SA, T, P):
    fugacity = gibbs.air_over_sea.relative_fugacity(1e3 * SA, 1 - A, T, P)
    return math.log(fugacity) * 461.51805 / (1e3 * GAS_CONSTANT / WATER_MOLAR_MASS)


@routine("liq_ice_air_i(f|m)l")
def _(which, **x):
    return states.liq_ice_air(**x, liquid=float(which == "f")).P


@routine(r"liq_ice_air_(entropy|enthalpy|density|(?:dryair|solid|liquid|vapour)fraction)")
def _(name, **x):
    x = states.liq_ice_air(**x)
    if name == "density":
        return 1 / states.of_parcel(x, x.parts, lambda y: 1 / y[name])
    if name.startswith("ent"):
        return states.of_parcel(x, x.parts, lambda y: y[name])
    gas = x.parts["air"]
    shares = {"dryair": gas * x.A, "vapour": gas * (1 - x.A)}
    return (shares | {"solid": x.parts["ice"], "liquid": x.parts["liq"]})[name[:-8]]


def _of_water(part, quantity, x):
    """The partial quantity of the water in one phase of an equilibrium."""
    y = phase(part, x.SA if part == "sea" else 0, x.T, x.P)
    value = 1 / y["density"] if quantity == "volume" else y[quantity]
    if part != "sea":
        return value
    by_salt = y[1, 0, 1] if quantity == "volume" else y[1, 0, 0] - x.T * y[1, 1, 0]
    return value - x.SA * by_salt


@routine(f"({'|'.join(EQUILIBRIA)})_(enthalpy|entropy|volume)_(?:melt|subl|evap)")
def _(system, quantity, **x):
    x, parts = EQUILIBRIA[system](**x), system.split("_")
    if system == "sea_air":
        return gibbs.air_over_sea.latent_heat(1e3 * x.SA, x.T, x.P)
    if "air" in parts:
        return SATURATION[system].latent_heat(x.T, x.P)
    before, after = sorted(parts, key=["ice", "liq", "sea", "vap"].index)
    return _of_water(after, quantity, x) - _of_water(before, quantity, x)


@routine(f"({'|'.join(EQUILIBRIA)})_(density|enthalpy|entropy)_(air|vap|liq|ice|sea)")
def _(system, quantity, part, **x):
    x = EQUILIBRIA[system](**x)
    if part == "vap" and x.A:
        return (1 - x.A) * phase("air", x.A, x.T, x.P)["density"]
    return phase(part, {"air": x.A, "sea": x.SA}.get(part, 0), x.T, x.P)[quantity]


@routine(rf"({'|'.join(EQUILIBRIA)})_(\w+)")
def _(system, name, **x):
    x = EQUILIBRIA[system](**x)
    if name == "chempot":
        return phase("liq" if "liq" in system else "ice", 0, x.T, x.P)["gibbs_energy"]
    if x.A and name in ("sublimationpressure", "vapourpressure"):
        return mole_fraction(x.A) * x.P
    variables = {"temp": x.T, "point": x.T, "pressure": x.P, "salinity": x.SA, "fraction": x.A}
    return next(value for word, value in variables.items() if word in name)
