"""From the data that people have to TEOS-10: datasets, data frames and files."""

from .api import convert
from .errors import ConversionError

__all__ = ["ConversionError", "convert"]
