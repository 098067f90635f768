"""`gibbs.convert`."""

import logging
import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from ..properties.calling.arguments import is_instance
from .datasets import convert_dataset
from .errors import ConversionError
from .frames import convert_frame
from .options import Options
from .report import RECORD

Data = TypeVar("Data")


def convert(
    data: Data,
    properties: Sequence[str] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    lon: float | None = None,
    lat: float | None = None,
    reference_salinity: bool = False,
    sigma_t: float | None = None,
    sigma_SP: float | None = None,
    sigma_p: float | None = None,
) -> Data:
    """A copy of an xarray Dataset or a pandas DataFrame with TEOS-10 variables added.

    Inputs are found by their CF attributes, units and names; what is ambiguous raises
    `ConversionError`. A point with a fill value, a bad flag or an implausible value gets NaN.
    What was taken and converted is in `attrs["gibbs_conversion"]`, and is logged.

    Args:
        properties: What to add, instead of the usual six.
        columns: Variables by kind, such as `{"potential_temperature": "temp"}`.
        units: Units by variable or kind, such as `{"conductivity": "S/m"}`.
        lon, lat: One position for all points, in degrees east and north.
        reference_salinity: Take SA to be Reference Salinity, which needs no position.
        sigma_t, sigma_SP, sigma_p: Independent standard uncertainties of temperature (K),
            Practical Salinity and pressure (dbar). Any of them adds `<name>_uncertainty`.
    """
    is_dataset = is_instance(data, "xarray", "Dataset")
    if not is_dataset and not is_instance(data, "pandas", "DataFrame"):
        raise TypeError(
            f"convert takes an xarray Dataset or a pandas DataFrame; got {type(data).__name__}"
        )
    try:
        options = Options(
            properties,
            columns or {},
            units or {},
            lon,
            lat,
            reference_salinity,
            sigma_t,
            sigma_SP,
            sigma_p,
        )
        result = (convert_dataset if is_dataset else convert_frame)(data, options)
    except ConversionError as error:
        raise ConversionError(_as_keywords(str(error))) from None
    logging.getLogger("gibbs").info("%s", result.attrs[RECORD])
    return result


def _as_keywords(message: str) -> str:
    """Messages name the options of the command line; these are the same ones in Python."""
    message = re.sub(r"--(column|unit) (\w+)=([\w-]+)", r'\1s={"\2": "\3"}', message)
    message = message.replace("--reference-salinity", "reference_salinity=True")
    return re.sub(
        r"--(lon|lat|properties|sigma-\w+)", lambda m: f"{m[1].replace('-', '_')}=", message
    )
