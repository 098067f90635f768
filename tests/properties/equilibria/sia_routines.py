"""Each routine of the SIA library that gibbs computes, by a pattern of its name.

Here functions of gibbs are only chained, and their units changed. No formula is typed.
"""

import functools
import math
import re

import gibbs
from gibbs.extend import Jet, pointwise

from . import sia_states as states
from .sia_states import EQUILIBRIA, PROPERTIES, SATURATION, T0, dbar, phase, sea

PROPERTY = f"({'|'.join([*PROPERTIES, 'density'])})"
_humid = gibbs.potentials.HumidAirIAPWS10()
_ROUTINES = []
# What would take a formula or a solve of the test's own, as "name:inputs"
_NOT_COMPUTED = re.compile(
    r"sal_g_term|air_mol|^air_massfraction|compressibilityfactor|c100m|act_potential|sal_salt"
    r"|sal_chem_coeff|air_g_contraction|chempot_evap|_wmo|a_from_rh|vapourfraction|volume_(melt|subl|evap)"
    r"|entropy_(melt|subl|evap)|air_(density_vap|sublimationpressure|vapourpressure)"
    r"|air.*:.*entropy|(liq|ice)_air_pot|air.*:A,T$|liq_ice_air.*:(?!P$)|sea_(h|eta)_.*_(h|theta):"
)


def routine(pattern):
    return lambda function: _ROUTINES.append((re.compile(pattern), function)) or function


def find(name, inputs):
    """A function of the inputs, or None. The first pattern that fits is taken."""
    if _NOT_COMPUTED.search(f"{name}:{','.join(inputs)}"):
        return None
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


@routine("(air|liq|vap|ice|sea|liq_air|ice_air|sea_ice|sea_vap|sal)_g")
def _(name, **x):
    orders = order(x)
    return phase(name, *(0, *x.values())[-3:])[orders]


@routine("sea_h")
def _(**x):
    orders, (SA, entropy, P) = order(x), x.values()
    table = states.enthalpy_derivatives(1e3 * SA, entropy, dbar(P))
    return table[states.orders(3).index(orders)] * 1e3 ** orders[0]


@routine(f"(air|liq|vap|ice|sea)_(?:g_)?{PROPERTY}(?:_t)?")
@routine(f"(liq_air|ice_air)_g_{PROPERTY}")
@routine(f"(sea_ice|sea_vap)_{PROPERTY}_sea(?:ice|vap)")
def _(name, quantity, **x):
    return phase(name, *(0, *x.values())[-3:])[quantity]


@routine("(air|sea)_pot(temp|density|enthalpy)")
def _(name, quantity, **x):
    share, T, P, P_ref = x.values()
    if name == "air":
        theta = float(gibbs.air.potential_temperature(1 - share, T, P, P_ref))
    else:
        theta = T0 + float(ocean("potential_temperature", share, T, P, p_ref=dbar(P_ref)))
    return theta if quantity == "temp" else phase(name, share, theta, P_ref)[quantity]


def ocean(method, SA, T, P, model=sea, **options):
    return getattr(model, method)(1e3 * SA, T - T0, dbar(P), **options)


def mixing(quantity, SA1, SA2, w1, T, P):
    return getattr(sea, f"{quantity}_of_mixing")(1e3 * SA1, 1e3 * SA2, w1, T - T0, dbar(P))


def log_activity(SA, T, P):
    return math.log(ocean("activity_coefficient", SA, T, P))


for _name, _function in {
    "air_g_chempot_vap": lambda A, T, P: gibbs.air.water_chemical_potential(1 - A, T, P),
    "ice_chempot": lambda T, P: phase("ice", 0, T, P)["gibbs_energy"],
    "ice_specific_volume": lambda T, P: phase("ice", 0, T, P)[0, 1],
    "ice_p_coefficient": lambda T, P: gibbs.ice.pressure_coefficient(T - T0, dbar(P)),
    "sea_(?:g_contraction|beta)_t": lambda **x: 1e3 * ocean("haline_contraction", **x),
    "sea_temperature": lambda SA, entropy, P: (
        T0 + sea.temperature_from_entropy(1e3 * SA, entropy, dbar(P))
    ),
    "sea_alpha_t": lambda SA, T, P: phase("sea", SA, T, P)["expansion"],
    "sea_chempot_h2o": functools.partial(ocean, "water_chemical_potential"),
    "s(?:ea|al)_chempot_rel": lambda SA, T, P: phase("sea", SA, T, P)[1, 0, 0],
    "s(?:ea|al)_osm_coeff": functools.partial(ocean, "osmotic_coefficient"),
    "sea_temp_maxdensity": lambda SA, P: T0 + sea.temperature_of_maximum_density(1e3 * SA, dbar(P)),
    "sea_sa": lambda T, P, rho: sea.salinity_from_density(rho, T - T0, dbar(P)) / 1e3,
    "sea_liq_osmoticpressure": lambda **x: 1e4 * ocean("osmotic_pressure", **x),
    "sea_ctmp_from_ptmp0": lambda SA, theta: (
        T0 + sea.conservative_from_potential(1e3 * SA, theta - T0)
    ),
    "sea_ptmp0_from_ctmp": lambda SA, CT: T0 + sea.potential_from_conservative(1e3 * SA, CT - T0),
    "sea_ice_dtfdp": lambda SA, P: -states.freezing.pressure_slope(1e3 * SA, dbar(P)),
    "sea_ice_dtfds": lambda SA, P: 1e3 * states.freezing.salinity_slope(1e3 * SA, dbar(P)),
    "sal_act_coeff": log_activity,
    "sal_activity_w": functools.partial(ocean, "water_activity"),
    "sal_dilution": lambda **x: 1e3 * ocean("dilution_coefficient", **x),
    "sal_chempot_h2o": functools.partial(
        ocean, "water_chemical_potential", model=states.MODELS["sal"]
    ),
    "sal_mixenthalpy": functools.partial(mixing, "heat"),
    "sal_mixentropy": functools.partial(mixing, "entropy"),
    "sal_mixvolume": functools.partial(mixing, "volume"),
    "sal_molality": lambda SA: gibbs.salinity.molality_from_SA(1e3 * SA),
    "gsw_ctmp_from_ptmp0": gibbs.seawater.conservative_from_potential,
    "gsw_ptmp0_from_ctmp": gibbs.seawater.potential_from_conservative,
}.items():
    routine(_name)(_function)

# Cabbeling takes minutes to compile on IAPWS-95. tests/gibbs/every_function checks it on IAPWS-09.
_COEFFICIENTS = {"alpha": "alpha", "beta": "beta", "thrmb": "thermobaricity"}
_TEMPERATURES = {"ct": "conservative", "pt0": "potential"}


@routine("(sea|gsw)_(alpha|beta|thrmb)_(ct|pt0)")
def _(model, name, variable, **x):
    """SIA takes these from IAPWS-95 in its gsw module too."""
    state = x.values() if model == "gsw" else (1e3 * x["SA"], x["T"] - T0, dbar(x["P"]))
    unit = {("sea", "beta"): 1e3, ("gsw", "thrmb"): 1e4}.get((model, name), 1)
    return unit * getattr(sea, _COEFFICIENTS[name])(*state, temperature=_TEMPERATURES[variable])


@routine(r"gsw_(?!cabb)(\w+)")
def _(name, **x):
    if name in ("pden", "ptmp"):
        method = "potential_density" if name == "pden" else "potential_temperature"
        return getattr(gibbs.seawater, method)(*x.values())
    orders = order(x)
    y = phase("gsw", x["SA"] / 1e3, T0 + x["t"], states.pascal(x["p"]))
    if orders:
        return y[orders] / 1e3 ** orders[0]
    others = {"alpha_t": y["expansion"], "beta_t": gibbs.seawater.haline_contraction(**x)}
    others |= {"dens": y["density"], "specvol": y[0, 0, 1], "svel": y["soundspeed"]}
    return (y | others | {"kappa": 1e4 * y["kappa_s"], "kappa_t": 1e4 * y["kappa_t"]})[name]


@routine(r"fit_liq_(\w+)_f03")
def _(name, **x):
    orders = order(x)
    return phase("gsw", 0, x["T"], x["P"])[(0, *orders) if orders else name]


@routine(r"sea_(?:h|eta)_(\w+)")
def _(name, SA, P, Pref=101325.0, key=None, **x):
    ((given, value),) = x.items()
    SA, p, p_ref = 1e3 * SA, dbar(P), dbar(Pref)
    at = p_ref if given in ("hpot", "theta") else p
    known = {"h": "enthalpy", "hpot": "enthalpy", "entropy": "entropy"}.get(given)
    t = getattr(sea, f"temperature_from_{known}")(SA, value, at) if known else value - T0
    t, theta = (float(sea.potential_temperature(SA, t, at, level)) for level in (p, p_ref))
    here, there = phase("sea", SA / 1e3, T0 + t, P), phase("sea", SA / 1e3, T0 + theta, Pref)
    return {
        "entropy": here["entropy"], "temperature": T0 + t, "pottemp": T0 + theta,
        "density": here["density"], "potdensity": there["density"],
        "expansion_t": here["expansion"], "contraction_t": 1e3 * sea.haline_contraction(SA, t, p),
    }[name]  # fmt: skip


@routine("(liq_air|ice_air)_ic(t|l)")
def _(name, which, A, T, P):
    return SATURATION[name].condensation_level(1 - A, T, P)[which == "l"]


@routine("(liq_air|ice_air)_rh_cct_from_a")
def _(name, A, T, P):
    return SATURATION[name].relative_humidity(1 - A, T, P)


@routine("(liq_air|ice_air)_(?:liquid|solid)fraction")
def _(name, wA, T, P):
    return states.MODELS[name].condensate_fraction(1 - wA, T, P)


@routine("(sea_ice|sea_vap)_brinefraction_sea(?:ice|vap)")
def _(name, SA, T, P):
    method = "ice_fraction" if name == "sea_ice" else "vapour_fraction"
    return 1 - getattr(states.MODELS[name], method)(1e3 * SA, T - T0, dbar(P))


@routine(f"({'|'.join(EQUILIBRIA)})_enthalpy_(melt|subl|evap)")
def _(system, change, **x):
    x = EQUILIBRIA[system](**x)
    if system == "sea_air":
        return gibbs.air_over_sea.latent_heat(1e3 * x.SA, x.T, x.P)
    if "air" in system:
        return SATURATION[system].latent_heat(x.T, x.P)
    if change == "melt":
        return states.freezing.latent_heat(1e3 * x.SA, dbar(x.P))
    if change == "subl":
        return gibbs.sublimation.enthalpy(x.T - T0)
    return gibbs.evaporation.latent_heat(1e3 * x.SA, x.T - T0)


@routine(f"({'|'.join(EQUILIBRIA)})_(density|enthalpy|entropy)_(air|vap|liq|ice|sea)")
def _(system, quantity, part, **x):
    x = EQUILIBRIA[system](**x)
    return phase(part, {"air": x.A, "sea": x.SA}.get(part, 0), x.T, x.P)[quantity]


@routine(rf"({'|'.join(EQUILIBRIA)})_(\w+)")
def _(system, name, **x):
    x = EQUILIBRIA[system](**x)
    if name == "chempot":
        return phase("liq" if "liq" in system else "ice", 0, x.T, x.P)["gibbs_energy"]
    variables = {"temp": x.T, "point": x.T, "pressure": x.P, "salinity": x.SA, "fraction": x.A}
    return next(value for word, value in variables.items() if word in name)
