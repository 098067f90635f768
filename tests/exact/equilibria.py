"""The equilibria from their definitions, under the names of gibbs."""

from functools import cache

from mpmath import mp, mpf

from tests.oracle import T0

from .arithmetic import D, root
from .phases import Absolute, Phase, air, dbar, ice, liquid, pascal, seawater_iapws95, vapour


class Freezing:
    def __init__(self, seawater):
        self.sea = seawater

    def imbalance(self, SA, t, p):
        return self.sea.water_chemical_potential(SA, t, p) - ice.gibbs_energy(t, p)

    def temperature(self, SA, p, air=0):
        air_free = root(lambda t: self.imbalance(SA, t, p), -2)
        return air_free - air * (mpf("2.4") - SA / (2 * mpf("35.16504"))) / 1000

    def potential_temperature(self, SA, p, air):
        return self.sea.potential_temperature(SA, self.temperature(SA, p, air), p, 0)

    def conservative_temperature(self, SA, p, air):
        return self.sea.conservative_temperature(SA, self.temperature(SA, p, air), p)

    def pressure_slope(self, SA, p):
        return D(self.temperature, 1)(SA, p) / 10000

    def salinity_slope(self, SA, p):
        return D(self.temperature, 0)(SA, p)

    def latent_heat(self, SA, p):
        t = self.temperature(SA, p)
        return -(T0 + t) * D(self.imbalance, 1)(SA, t, p)

    def brine_salinity(self, t, p, air=0):
        if not air:
            return root(lambda SA: self.imbalance(SA, t, p), 40)
        return root(lambda SA: self.temperature(SA, p, air) - t, 40)

    def pressure(self, SA, t, air):
        return root(lambda p: self.temperature(SA, p, air) - t, 1000)

    def basal_melt(self, SA, t, p, gamma_T, gamma_S, t_ice):
        def interface(SA_b):
            return gamma_S * (SA - SA_b) / SA_b, SA_b, self.temperature(SA_b, p)

        def heat_left(SA_b):
            melt, _, t_b = interface(SA_b)
            taken = self.latent_heat(SA_b, p) + ice.enthalpy(t_b, p) - ice.enthalpy(t_ice, p)
            return gamma_T * self.sea.cp(SA, t, p) * (t - t_b) - melt * taken

        return interface(root(heat_left, 0.2 * SA))


class Evaporation:
    def _affinity(self, SA, t, P):
        water = seawater_iapws95.water_chemical_potential(SA, t, dbar(P))
        return vapour.gibbs_energy(T0 + t, P) - water

    def vapour_pressure(self, SA, t):
        return root(lambda P: self._affinity(SA, t, P), 611 * mp.exp(t / 15))

    def boiling_temperature(self, SA, p):
        return root(lambda t: self._affinity(SA, t, pascal(p)), 80)

    def brine_salinity(self, t, P):
        return root(lambda SA: self._affinity(SA, t, P), 40)

    def latent_heat(self, SA, t):
        return -(T0 + t) * D(self._affinity, 1)(SA, t, self.vapour_pressure(SA, t))

    def pressure_slope(self, SA, t):
        return D(self.vapour_pressure, 1)(SA, t)


class Sublimation:
    def _affinity(self, t, P):
        return vapour.gibbs_energy(T0 + t, P) - ice.gibbs_energy(t, dbar(P))

    def pressure(self, t):
        return root(lambda P: self._affinity(t, P), 611 * mp.exp(t / 11))

    def temperature(self, P):
        return root(lambda t: self._affinity(t, P), 11 * mp.log(P / 611))

    def enthalpy(self, t):
        return -(T0 + t) * D(self._affinity, 0)(t, self.pressure(t))

    def pressure_slope(self, t):
        return D(self.pressure, 0)(t)


def mole_fraction(q):
    water = q / mpf("18.015268")
    return water / (water + (1 - q) / mpf("28.96546"))


class AirOver:
    """Over water of chemical potential `water(*SA, T, P)`, with or without a salinity."""

    def __init__(self, water):
        self.water, self.saturation_humidity = water, cache(self._saturation_humidity)

    def _affinity(self, *x):
        *SA, q, T, P = x
        return air.water_chemical_potential(q, T, P) - self.water(*SA, T, P)

    def _saturation_humidity(self, *x):
        *SA, T, P = x
        return root(lambda q: self._affinity(*SA, q, T, P), 380 * mp.exp((T - T0) / 14) / P)

    def saturation_temperature(self, *x):
        *SA, q, P = x
        return root(lambda T: self._affinity(*SA, q, T, P), T0 + 14 * mp.log(q * P / 380))

    def relative_humidity(self, *x):
        *SA, q, T, P = x
        return mole_fraction(q) / mole_fraction(self.saturation_humidity(*SA, T, P))

    def relative_fugacity(self, *x):
        return mp.exp(self._affinity(*x) / (mpf("461.51805") * x[-2]))

    def condensation_level(self, *x):
        *SA, q, T, P = x

        def lifted(P_new):
            return air.potential_temperature(q, T, P, P_new), P_new

        return lifted(root(lambda P: self._affinity(*SA, q, *lifted(P)), 0.9 * P))

    def wet_bulb_temperature(self, *x):
        """Enthalpy is conserved, for each kg of dry air, as water at the result evaporates."""
        *SA, q, T, P = x

        def excess(wet):
            q_s = self.saturation_humidity(*SA, wet, P)
            water = self.water(*SA, wet, P) - wet * D(self.water, len(SA))(*SA, wet, P)
            added = (q_s / (1 - q_s) - q / (1 - q)) * water
            return air.enthalpy(q, T, P) / (1 - q) + added - air.enthalpy(q_s, wet, P) / (1 - q_s)

        return root(excess, T - 3)

    def latent_heat(self, *x):
        *SA, T, P = x
        return -T * D(self._affinity, len(SA) + 1)(*SA, self.saturation_humidity(*x), T, P)


class Brine(Phase):
    """Brine of salinity `salinity(t, p)` with a pure phase, by the lever rule."""

    def __init__(self, sea, pure, salinity):
        self._salinity = cache(salinity)

        def g(SA, t, p):
            share, brine = self.ice_fraction(SA, t, p), self._salinity(t, p)
            return share * pure(t, p) + (1 - share) * sea.gibbs_energy(brine, t, p)

        super().__init__(g)

    def brine_salinity(self, SA, t, p):
        return self._salinity(t, p)

    def ice_fraction(self, SA, t, p):
        return 1 - SA / self._salinity(t, p)

    vapour_fraction = ice_fraction


class Cloud(Absolute):
    def __init__(self, over):
        self._over = over
        super().__init__(self._gibbs_energy)

    def condensate_fraction(self, q, T, P):
        saturated = self._over.saturation_humidity(T, P)
        return (q - saturated) / (1 - saturated)

    def _gibbs_energy(self, q, T, P):
        share, saturated = self.condensate_fraction(q, T, P), self._over.saturation_humidity(T, P)
        return share * self._over.water(T, P) + (1 - share) * air.gibbs_energy(saturated, T, P)


evaporation, sublimation = Evaporation(), Sublimation()
air_over_water = AirOver(liquid.gibbs_energy)
air_over_ice = AirOver(lambda T, P: ice.gibbs_energy(T - T0, dbar(P)))
air_over_sea = AirOver(
    lambda SA, T, P: seawater_iapws95.water_chemical_potential(SA, T - T0, dbar(P))
)
sea_vapour = Brine(
    seawater_iapws95,
    lambda t, p: vapour.gibbs_energy(T0 + t, pascal(p)),
    lambda t, p: evaporation.brine_salinity(t, pascal(p)),
)
_primary = Freezing(seawater_iapws95)


def triple_line(SA):
    t = root(lambda t: _primary.imbalance(SA, t, dbar(sublimation.pressure(t))), -2)
    return t, sublimation.pressure(t)


def triple_line_from_pressure(P):
    t = sublimation.temperature(P)
    return _primary.brine_salinity(t, dbar(P)), t


def air_triple_line(P):
    T = T0 + _primary.temperature(mpf(0), dbar(P))
    return air_over_ice.saturation_humidity(T, P), T
