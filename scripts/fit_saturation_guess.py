"""Print the two series of potentials/humid_air_saturation.py, fitted anew to `gibbs.air`."""

import jax
import numpy as np

import gibbs
from gibbs.potentials import humid_air_saturation as guess
from gibbs.properties.phases.air import ideal_density, mole_fraction

SIZE = 20_000
HUMIDITIES = (0.88, 1.02)  # over pure water: from brine and ice to just beyond saturation


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    rng = np.random.default_rng(0)
    # The ends of each range count most, as with Chebyshev's nodes.
    T, P, share = (
        low + (high - low) * rng.beta(0.5, 0.5, SIZE)
        for low, high in (guess.TEMPERATURES, guess.PRESSURES, HUMIDITIES)
    )
    q = share * gibbs.air_over_water.saturation_humidity(T, P)
    x, bases = guess.rough_fraction(gibbs.air.water_chemical_potential(q, T, P), T, P)
    targets = {
        "FRACTION": mole_fraction(q) / x - 1,
        "DENSITY": np.log(gibbs.air.density(q, T, P) / ideal_density(q, T, P)),
    }
    for name, target in targets.items():
        exponents = getattr(guess, name).exponents
        terms = np.ones((SIZE, len(exponents)))
        for basis, column in zip(bases, zip(*exponents, strict=True), strict=True):
            terms *= np.transpose([np.broadcast_to(basis(i), SIZE) for i in column])
        sizes = np.abs(terms).max(axis=0)
        found = np.linalg.lstsq(terms / sizes, target, rcond=None)[0] / sizes
        found = [float(f"{c:.9g}") for c in found]
        print(f"{name}, at most {np.abs(terms @ found - target).max():.1e} off")
        for lead in dict.fromkeys(x[:2] for x in exponents):
            row = (c for x, c in zip(exponents, found, strict=True) if x[:2] == lead)
            print(f"    {lead}: {tuple(row)},")


if __name__ == "__main__":
    main()
