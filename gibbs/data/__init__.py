"""From the data that people have to TEOS-10, on one route.

`read` turns every format into the `model`; `identify` finds the inputs, their flags and their
coordinates in it; `compute` converts them block by block; `write` stores the results.
"""

from .api import convert
from .errors import ConversionError

__all__ = ["ConversionError", "convert"]
