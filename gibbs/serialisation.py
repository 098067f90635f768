"""The named tuples of results, made known to `jax.export`, which serialises no others."""

import jax.export

from .example import Cast
from .gsw import results
from .ocean.observations import Observed
from .properties.columns.boussinesq import StericHeight, Tracers
from .properties.equilibria.freezing import BasalMelt
from .properties.equilibria.saturated_air import CondensationLevel
from .properties.phases.fluid import Saturation
from .properties.surfaces.boussinesq import OmegaSurface, Surface
from .salinity.measured import Anomalies
from .triple import TripleAir, TriplePoint, TripleSeawater
from .validity import Regions

NAMED_TUPLES = (
    Anomalies, BasalMelt, Cast, CondensationLevel, Observed, OmegaSurface, Regions, Saturation,
    StericHeight, Surface, Tracers, TripleAir, TriplePoint, TripleSeawater,
    *(x for x in vars(results).values() if hasattr(x, "_fields")),
)  # fmt: skip

for kind in NAMED_TUPLES:
    # Users store this name in their programs, so it holds no module, which might move.
    jax.export.register_namedtuple_serialization(kind, serialized_name=f"gibbs.{kind.__name__}")
