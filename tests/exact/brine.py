"""The fits for cold brine, on the pieces that hold at -12 °C."""

from .arithmetic import root


class Liquidus:
    def __init__(self, salinity):
        self.salinity = salinity

    def temperature(self, Sb):
        return root(lambda t: self.salinity(t) - Sb, -12)


vancoppenolle2019 = Liquidus(lambda t: -18.7 * t - 0.519 * t**2 - 0.00535 * t**3)
turner2013 = Liquidus(lambda t: 1000 / (1 + 1000 / (62.4 - 10.3085 * t)))


def density(Sb):
    return 1000.3 + 0.78237 * Sb + 0.00028008 * Sb**2


def volume_fraction(S, t):
    F1 = -4.732 - 22.45 * t - 0.6397 * t**2 - 0.01074 * t**3
    F2 = 0.08903 - 0.01763 * t - 0.000533 * t**2 - 8.801e-6 * t**3
    ice = 0.9167 - 0.0001403 * t
    return ice * F1 / (F1 - ice * S * F2) * S / F1
