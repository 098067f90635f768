"""The potentials again in 50-digit arithmetic, as the papers write them, with no autodiff.

Only the coefficients come from the library, and the published tables vouch for those.
"""

import mpmath
from mpmath import mpc, mpf

from gibbs import potentials

mp = mpmath.mp
mp.dps = 50
T0, CP0 = mpf("273.15"), mpf("3991.86795711963")
SALINITY_UNIT = 40 * mpf("35.16504") / 35


def terms(series):
    return [(e, mpf(float(c))) for e, c in zip(series.exponents, series.coefficients, strict=True)]


_WATER, _SALINE = (
    terms(potentials.WaterIAPWS09().series),
    terms(potentials.SalineIAPWS08().series),
)
_ROQUET = terms(potentials.EnthalpyRoquet2015().series)
_FEISTEL_2003 = terms(potentials.SeawaterFeistel2003().series)
_ICE, _FLUID = potentials.IceIAPWS06(), potentials.WaterIAPWS95()
_AIR = potentials.HumidAirIAPWS10()


def diff(function, state, order):
    """A central difference, whose step 50 digits make small enough not to matter."""
    return mp.diff(function, [mpf(x) for x in state], tuple(order), h=mpf(10) ** -9, addprec=0)


def root(function, guess):
    return mp.findroot(
        function, (mpf(guess), mpf(guess) + mpf("1e-3")), tol=mpf(10) ** -(mp.dps + 5), verify=False
    )


def _powers(t, p, dt):
    y, z = mpf(t) / 40, mpf(p) / 10000
    ys = [(j * y ** (j - 1) / 40 if j else 0) if dt else y**j for j in range(8)]
    return ys, [z**k for k in range(7)]


def g_saline(SA, t, p, dS=0, dt=0, table=_SALINE, unit=SALINITY_UNIT):
    x, (ys, zs) = mp.sqrt(SA / unit), _powers(t, p, dt)
    if dS:
        xs = [0, (mp.log(x) + 0.5) / unit, *(i * x**i / (2 * SA) for i in range(2, 8))]
    else:
        xs = [1, x * x * mp.log(x) if x else 0, *(x**i for i in range(2, 8))]
    return mp.fsum(c * xs[i] * ys[j] * zs[k] for (i, j, k), c in table)


def g(SA, t, p, dS=0, dt=0):
    """Seawater, with the two derivatives that define the equilibria taken term by term."""
    ys, zs = _powers(t, p, dt)
    water = 0 if dS else mp.fsum(c * ys[j] * zs[k] for (j, k), c in _WATER)
    return water + g_saline(SA, t, p, dS, dt)


def g_2003(S, t, p):
    return g_saline(S, t, p, table=_FEISTEL_2003, unit=mpf(40))


def g_ice(t, p):
    tau, q = (T0 + t) / mpf("273.16"), p * mpf(10000) / mpf("611.657")
    r2 = sum(mpc(*pair) * q**k for k, pair in enumerate(_ICE.r2))
    total = sum(
        r
        * (
            (c - tau) * mp.log(c - tau)
            + (c + tau) * mp.log(c + tau)
            - 2 * c * mp.log(c)
            - tau**2 / c
        )
        for r, c in ((mpc(*_ICE.r1), mpc(*_ICE.t1)), (r2, mpc(*_ICE.t2)))
    )
    g0 = sum(mpf(c) * q**k for k, c in enumerate(_ICE.g0))
    return g0 - float(_ICE.s0) * (T0 + t) + mpf("273.16") * total.real


def f(T, rho):
    delta, tau = rho / mpf(322), mpf("647.096") / T
    n1, n2, n3 = map(mpf, _FLUID.ideal)
    phi = mp.log(delta) + n1 + n2 * tau + n3 * mp.log(tau)
    phi += sum(mpf(n) * mp.log(1 - mp.exp(-mpf(gamma) * tau)) for n, gamma in _FLUID.einstein)
    for (c, d, eighths), n in terms(_FLUID.series):
        phi += n * delta**d * tau ** (mpf(eighths) / 8) * (mp.exp(-(delta**c)) if c else 1)
    for t, row in zip((0, 1, 4), _FLUID.gaussian, strict=True):
        n, alpha, beta, gamma, epsilon = map(mpf, row)
        phi += (
            n
            * delta**3
            * tau**t
            * mp.exp(-alpha * (delta - epsilon) ** 2 - beta * (tau - gamma) ** 2)
        )
    for row in _FLUID.non_analytic:
        a, b, B, n, C, D, A, beta = map(mpf, row)
        square = (delta - 1) ** 2
        distance = (1 - tau + A * square ** (1 / (2 * beta))) ** 2 + B * square**a
        phi += n * distance**b * delta * mp.exp(-C * square - D * (tau - 1) ** 2)
    return mpf("461.51805") * T * phi


def pressure(T, rho):
    return rho**2 * mp.diff(lambda r: f(T, r), rho)


def liquid_density(T, P):
    return root(lambda rho: pressure(T, rho) - P, 1000)


def potential_temperature(SA, t, p, p_ref=0):
    slope = g(SA, t, p, dt=1)
    return root(lambda x: g(SA, x, p_ref, dt=1) - slope, t)


def enthalpy(SA, t, p):
    return g(SA, t, p) - (T0 + t) * g(SA, t, p, dt=1)


def CT_from_pt(SA, pt):
    return enthalpy(SA, pt, 0) / CP0


def pt_from_CT(SA, CT):
    return root(lambda pt: CT_from_pt(SA, pt) - CT, CT)


def conservative_temperature(SA, t, p):
    return CT_from_pt(SA, potential_temperature(SA, t, p))


def exact_enthalpy(SA, CT, p):
    return enthalpy(SA, potential_temperature(SA, pt_from_CT(SA, CT), 0, p), p)


def fitted_enthalpy(SA, CT, p):
    x, y, z = mp.sqrt((SA + 24) / SALINITY_UNIT), mpf(CT) / 40, mpf(p) / 10000
    return CP0 * CT + mp.fsum(c * x**i * y**j * z**k for (i, j, k), c in _ROQUET)


def freezing_temperature(SA, p, air=0):
    air_free = root(lambda t: g(SA, t, p) - SA * g(SA, t, p, dS=1) - g_ice(t, p), -2)
    return air_free - air * (mpf("2.4") - SA / (2 * mpf("35.16504"))) / 1000


def freezing_conservative_temperature(SA, p, air=0):
    return conservative_temperature(SA, freezing_temperature(SA, p, air), p)


def f_dry(T, rho):
    dry, molar_mass = _AIR.dry, mpf("0.02896546")
    n, delta, tau = [*map(mpf, dry.ideal)], rho / (mpf("10447.7") * molar_mass), mpf("132.6312") / T
    a = mp.log(delta) + sum(n[i] * tau ** (i - 3) for i in range(5)) + n[5] * tau**1.5
    a += n[6] * mp.log(tau) + n[9] * mp.log(mpf(2) / 3 + mp.exp(n[12] * tau))
    a += n[7] * mp.log(1 - mp.exp(-n[10] * tau)) + n[8] * mp.log(1 - mp.exp(-n[11] * tau))
    for (c, i, j), n in terms(dry.series):
        a += n * delta**i * tau ** (mpf(j) / 100) * (mp.exp(-(delta**c)) if c else 1)
    return mpf("8.31451") / molar_mass * T * a


def f_air(q, T, rho):
    A, x = 1 - q, T / 100
    B = sum(c * x ** (mpf(d) / 1000) for (d,), c in terms(_AIR.B_aw))
    C_aaw, exponent = (sum(c / x**i for (i,), c in terms(s)) for s in (_AIR.C_aaw, _AIR.C_aww))
    air, water = A / mpf("0.02896546"), q / mpf("0.018015268")
    virials = (B + 0.75 * rho * (air * C_aaw - water * mp.exp(exponent))) / 10**6
    mixing = 2 * air * water * rho * mpf("8.314472") * T * virials
    return q * f(T, q * rho) + A * f_dry(T, A * rho) + mixing


def air_density(q, T, P):
    return root(lambda rho: rho**2 * mp.diff(lambda r: f_air(q, T, r), rho) - P, P / (287 * T))


def saturation_over_ice(T, P):
    def affinity(log_q):
        q = mp.exp(log_q)
        rho = air_density(q, T, P)
        vapour = f_air(q, T, rho) + P / rho + (1 - q) * mp.diff(lambda q: f_air(q, T, rho), q)
        return vapour - g_ice(T - T0, (P - 101325) / 10000)

    return mp.exp(root(affinity, -6))
