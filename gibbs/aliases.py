"""The import paths of 0.1.0 and 0.2.0, for programs and pickles that still name them."""

import sys

from .properties.equilibria import cloud, saturated_air

_MOVED = {
    "engine": "calculus calling",
    "properties.phases": "air equation_of_state fluid ice isotherm phase seawater",
    "properties.equilibria": (
        "evaporation frazil freezing freezing_line melting mixture saturated_air sea_ice sea_vapour"
    ),
    "properties.columns": "boussinesq height",
}


def register() -> None:
    """Make `gibbs.properties.<name>`, and each module inside it, the one at its present place."""
    properties = sys.modules["gibbs.properties"]
    for name in ("CloudGibbs", "WetAir"):
        setattr(saturated_air, name, getattr(cloud, name))
    for folder, names in _MOVED.items():
        for name in names.split():
            place = f"gibbs.{folder}.{name}"
            setattr(properties, name, sys.modules[place])
            for path in [x for x in sys.modules if f"{x}.".startswith(f"{place}.")]:
                sys.modules[path.replace(folder, "properties", 1)] = sys.modules[path]
