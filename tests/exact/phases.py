"""The properties of each kind of phase from their definitions, under the names of gibbs.

Where gibbs combines derivatives of g, these mostly move along the curve that defines the property.
"""

from functools import cache

from mpmath import mp, mpf

from tests import oracle
from tests.oracle import T0

from .arithmetic import D, root

R, SALT, WATER = mpf("8.314472"), mpf("31.4038218"), mpf("18.015268")


def pascal(p):
    return 101325 + 10000 * p


def dbar(P):
    return (P - 101325) / mpf(10000)


class Phase:
    """Of g(..., t, p), in °C and dbar."""

    pa = 10000
    kelvin, pascal = staticmethod(lambda t: T0 + t), staticmethod(pascal)

    def __init__(self, g):
        self.gibbs_energy = cache(g)

    def specific_volume(self, *x):
        return D(self.gibbs_energy, len(x) - 1)(*x) / self.pa

    def density(self, *x):
        return 1 / self.specific_volume(*x)

    def entropy(self, *x):
        return -D(self.gibbs_energy, len(x) - 2)(*x)

    def enthalpy(self, *x):
        return self.gibbs_energy(*x) + self.kelvin(x[-2]) * self.entropy(*x)

    def helmholtz_energy(self, *x):
        return self.gibbs_energy(*x) - self.pascal(x[-1]) / self.density(*x)

    def internal_energy(self, *x):
        return self.helmholtz_energy(*x) + self.kelvin(x[-2]) * self.entropy(*x)

    def _by_t(self, function, x):
        return D(function, len(x) - 2)(*x)

    def _by_P(self, function, x):
        return D(function, len(x) - 1)(*x) / self.pa

    def cp(self, *x):
        return self._by_t(self.enthalpy, x)

    def pressure_coefficient(self, *x):
        return -self._by_t(self.density, x) / self._by_P(self.density, x)

    def cv(self, *x):
        u = self.internal_energy
        return self._by_t(u, x) + self._by_P(u, x) * self.pressure_coefficient(*x)

    def thermal_expansion(self, *x):
        return -self._by_t(self.density, x) / self.density(*x)

    def isothermal_compressibility(self, *x):
        return self._by_P(self.density, x) / self.density(*x)

    def lapse_rate(self, *x):
        return -self._by_P(self.entropy, x) / self._by_t(self.entropy, x)

    def isentropic_compressibility(self, *x):
        warming = self.thermal_expansion(*x) * self.lapse_rate(*x)
        return self.isothermal_compressibility(*x) - warming

    def sound_speed(self, *x):
        return 1 / mp.sqrt(self.density(*x) * self.isentropic_compressibility(*x))

    def derivative(self, *x, order):
        positions = [i for i, count in enumerate(order) for _ in range(count)]
        return D(self.gibbs_energy, *positions)(*x) / self.pa ** order[-1]

    def evaluate(self, *x, names):
        return [getattr(self, name)(*x) for name in sorted(names)]

    def potential_temperature(self, *x):
        *rest, t, p, p_ref = x
        entropy = self.entropy(*rest, t, p)
        return root(lambda t: self.entropy(*rest, t, p_ref) - entropy, t)


class Ice(Phase):
    def potential_enthalpy(self, t, p):
        return self.enthalpy(self.potential_temperature(t, p, 0), 0)


class Seawater(Phase):
    def __init__(self, g, cp0=oracle.CP0):
        super().__init__(g)
        self.cp0 = cp0
        for name in ("potential_temperature", "temperature_from_conservative"):
            setattr(self, name, cache(getattr(self, name)))

    def haline_contraction(self, *x):
        return D(self.density, 0)(*x) / self.density(*x)

    def relative_chemical_potential(self, *x):
        return D(self.gibbs_energy, 0)(*x)

    def _of_water(self, quantity, SA, t, p):
        """What a kilogram of pure water adds to a sample."""
        return D(lambda mass: mass * quantity(SA / mass, t, p), 0)(mpf(1))

    def water_chemical_potential(self, SA, t, p):
        if not SA:
            return self.gibbs_energy(SA, t, p)
        return self.gibbs_energy(SA, t, p) - SA * self.relative_chemical_potential(SA, t, p)

    def salt_chemical_potential(self, SA, t, p):
        return D(lambda m: (1 + m) * self.gibbs_energy((SA + 1000 * m) / (1 + m), t, p), 0)(0)

    def water_enthalpy(self, *x):
        return self._of_water(self.enthalpy, *x)

    def dilution_coefficient(self, *x):
        return -D(self.water_chemical_potential, 0)(*x)

    def _lowering(self, SA, t, p):
        pure = self.gibbs_energy(mpf(0), t, p)
        return (pure - self.water_chemical_potential(SA, t, p)) / (R * (T0 + t))

    def osmotic_coefficient(self, SA, t, p):
        return self._lowering(SA, t, p) * SALT * (1000 - SA) / (1000 * SA)

    def water_activity(self, *x):
        return mp.exp(-self._lowering(*x) * WATER / 1000)

    def activity_coefficient(self, SA, t, p):
        """By the salt's chemical potential, less that of the ideal solution at 1e-30 g/kg."""

        def excess(SA):
            def g(factor):
                return self.gibbs_energy(factor * SA, t, p)

            salt = g(1) + (1000 - SA) * D(g, 0)(mpf(1)) / SA
            return salt / (1000 * ideal) - mp.log(SA / (1000 - SA))

        dilute = mpf(2) ** -100
        ideal = D(lambda x: self.gibbs_energy(x * dilute, t, p), 0, 0)(mpf(1)) / dilute
        return mp.exp(excess(SA) - excess(dilute))

    def osmotic_pressure(self, SA, t, p):
        pure = self.gibbs_energy(mpf(0), t, p)
        return root(lambda x: self.water_chemical_potential(SA, t, p + x) - pure, 7 * SA)

    def barodiffusion_ratio(self, SA, t, p):
        mu = self.relative_chemical_potential
        return p * D(mu, 2)(SA, t, p) / D(mu, 0)(SA, t, p)

    def _mixed(self, quantity, SA1, SA2, w1, t, p):
        before = w1 * quantity(SA1, t, p) + (1 - w1) * quantity(SA2, t, p)
        return quantity(w1 * SA1 + (1 - w1) * SA2, t, p) - before

    def heat_of_mixing(self, *x):
        return self._mixed(self.enthalpy, *x)

    def entropy_of_mixing(self, *x):
        return self._mixed(self.entropy, *x)

    def volume_of_mixing(self, *x):
        return self._mixed(self.specific_volume, *x)

    def potential_density(self, SA, t, p, p_ref):
        return self.density(SA, self.potential_temperature(SA, t, p, p_ref), p_ref)

    def potential_enthalpy(self, SA, t, p, p_ref):
        return self.enthalpy(SA, self.potential_temperature(SA, t, p, p_ref), p_ref)

    def conservative_temperature(self, SA, t, p):
        return self.potential_enthalpy(SA, t, p, 0) / self.cp0

    def conservative_from_potential(self, SA, pt):
        return self.enthalpy(SA, pt, 0) / self.cp0

    def potential_from_conservative(self, SA, CT):
        return self.temperature_from_enthalpy(SA, self.cp0 * CT, 0)

    def temperature_from_potential(self, SA, pt, p, p_ref):
        return self.potential_temperature(SA, pt, p_ref, p)

    def temperature_from_conservative(self, SA, CT, p):
        return self.potential_temperature(SA, self.potential_from_conservative(SA, CT), 0, p)

    def temperature_from_enthalpy(self, SA, h, p):
        return root(lambda t: self.enthalpy(SA, t, p) - h, (h - 9 * p) / 4000)

    def temperature_from_entropy(self, SA, entropy, p):
        return root(lambda t: self.entropy(SA, t, p) - entropy, entropy / 14)

    def salinity_from_density(self, rho, t, p):
        return root(lambda SA: self.density(SA, t, p) - rho, 30)

    def temperature_of_maximum_density(self, SA, p):
        return root(lambda t: self.thermal_expansion(SA, t, p), 4 - SA / 5 - p / 500)

    def enthalpy_from_entropy(self, SA, entropy, p):
        return self.enthalpy(SA, self.temperature_from_entropy(SA, entropy, p), p)

    def enthalpy_derivative(self, *x, order):
        return Phase(self.enthalpy_from_entropy).derivative(*x, order=order)

    def enthalpy_from_conservative(self, SA, CT, p):
        return self.enthalpy(SA, self.temperature_from_conservative(SA, CT, p), p)

    def in_terms_of(self, temperature):
        def t(SA, T, p):
            if temperature == "potential":
                return self.temperature_from_potential(SA, T, p, 0)
            return self.temperature_from_conservative(SA, T, p)

        return Ocean(
            lambda SA, T, p: self.enthalpy(SA, t(SA, T, p), p),
            lambda SA, T, p: self.specific_volume(SA, t(SA, T, p), p),
        )

    def _of_ocean(self, name, SA, t, p, temperature):
        T = self.potential_temperature(SA, t, p, 0)
        T = T if temperature == "potential" else self.conservative_from_potential(SA, T)
        return getattr(self.in_terms_of(temperature), name)(SA, T, p)

    def alpha(self, *x, temperature):
        return self._of_ocean("thermal_expansion", *x, temperature)

    def beta(self, *x, temperature):
        return self._of_ocean("haline_contraction", *x, temperature)

    def cabbeling(self, *x, temperature):
        return self._of_ocean("cabbeling", *x, temperature)

    def thermobaricity(self, *x, temperature):
        return self._of_ocean("thermobaricity", *x, temperature)


class Ocean:
    """Of the enthalpy h(S, T, p), for a temperature that an adiabatic move leaves alone."""

    def __init__(self, enthalpy, volume=None):
        self.enthalpy = cache(enthalpy)
        self.specific_volume = cache(volume or (lambda *x: D(self.enthalpy, 2)(*x) / 10000))

    @classmethod
    def from_density(cls, rho):
        def enthalpy(S, T, p):
            with mp.workdps(40):
                return 10000 * mp.quad(lambda p: 1 / rho(S, T, p), [0, p], method="gauss-legendre")

        return cls(enthalpy, lambda *x: 1 / rho(*x))

    def density(self, *x):
        return 1 / self.specific_volume(*x)

    def dynamic_enthalpy(self, S, T, p):
        return self.enthalpy(S, T, p) - self.enthalpy(S, T, 0)

    def internal_energy(self, *x):
        return self.enthalpy(*x) - pascal(x[2]) * self.specific_volume(*x)

    def thermal_expansion(self, *x):
        return -D(self.density, 1)(*x) / self.density(*x)

    def haline_contraction(self, *x):
        return D(self.density, 0)(*x) / self.density(*x)

    def alpha_on_beta(self, *x):
        return self.thermal_expansion(*x) / self.haline_contraction(*x)

    def sound_speed(self, *x):
        return 100 / mp.sqrt(D(self.density, 2)(*x))

    def cabbeling(self, *x):
        """IOC et al. (2010), eq. 3.9.2."""
        alpha, beta, r = self.thermal_expansion, self.haline_contraction, self.alpha_on_beta(*x)
        return D(alpha, 1)(*x) + 2 * r * D(alpha, 0)(*x) - r**2 * D(beta, 0)(*x)

    def thermobaricity(self, *x):
        """IOC et al. (2010), eq. 3.8.2."""
        return self.haline_contraction(*x) * D(self.alpha_on_beta, 2)(*x) / 10000

    evaluate = Phase.evaluate


class Boussinesq:
    evaluate = Phase.evaluate

    def __init__(self, eos, rho0, gravity):
        self.eos, self.rho0, self.gravity = eos, mpf(rho0), mpf(gravity)

    def density_anomaly(self, S, T, depth):
        return self.eos.density(S, T, depth * self.rho0 * self.gravity / 10000) - self.rho0

    def potential_density(self, S, T, reference_pressure):
        return self.eos.density(S, T, reference_pressure)

    def buoyancy(self, *x):
        return -self.gravity * self.density_anomaly(*x) / self.rho0

    def thermal_expansion(self, *x):
        return D(self.buoyancy, 1)(*x) / self.gravity

    def haline_contraction(self, *x):
        return -D(self.buoyancy, 0)(*x) / self.gravity

    def dynamic_enthalpy(self, S, T, depth):
        with mp.workdps(60):
            return mp.quad(lambda z: self.buoyancy(S, T, z), [0, depth], maxdegree=3,
                           method="gauss-legendre")  # fmt: skip


class Absolute(Phase):
    """Of g(..., T, P), in K and Pa."""

    pa = 1
    kelvin = pascal = staticmethod(lambda x: x)


class Helmholtz(Absolute):
    """Of f(..., T, rho), on the branch that holds `guess(..., T, P)`."""

    def __init__(self, f, guess):
        self.f, self._guess, self.density = cache(f), guess, cache(self._density)
        super().__init__(self._gibbs_energy)

    def pressure(self, *x):
        return x[-1] ** 2 * D(self.f, len(x) - 1)(*x)

    def _density(self, *x):
        return root(lambda rho: self.pressure(*x[:-1], rho) - x[-1], self._guess(*x))

    def _gibbs_energy(self, *x):
        return self.f(*x[:-1], self.density(*x)) + x[-1] / self.density(*x)


class Air(Helmholtz):
    def water_chemical_potential(self, q, T, P):
        rho = self.density(q, T, P)
        return self.gibbs_energy(q, T, P) + (1 - q) * D(self.f, 0)(q, T, rho)

    def virtual_temperature(self, q, T, P):
        rho = self.density(q, T, P)
        return root(lambda T: self.pressure(mpf(2) ** -120, T, rho) - P, T)


liquid = Helmholtz(oracle.f, lambda T, P: 1000)
vapour = Helmholtz(oracle.f, lambda T, P: P / (461.5 * T))
air = Air(oracle.f_air, lambda q, T, P: P / (287 * T))
ice = Ice(oracle.g_ice)
seawater = Seawater(oracle.g)
seawater_iapws95 = Seawater(
    lambda SA, t, p: liquid.gibbs_energy(T0 + t, pascal(p)) + oracle.g_saline(SA, t, p)
)


class Fluid:
    """Of (T, rho), for the liquid."""

    pressure = staticmethod(liquid.pressure)
    density_at, gibbs_energy_at = staticmethod(liquid.density), staticmethod(liquid.gibbs_energy)

    def __getattr__(self, name):
        return lambda T, rho, **options: getattr(liquid, name)(T, self.pressure(T, rho), **options)

    def derivative(self, T, rho, order):
        return Absolute(oracle.f).derivative(T, rho, order=order)

    def saturation(self, T):
        P = root(lambda P: liquid.gibbs_energy(T, P) - vapour.gibbs_energy(T, P), 2000)
        return P, liquid.density(T, P), vapour.density(T, P)
