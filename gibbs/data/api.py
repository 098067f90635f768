"""`gibbs.convert`."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar

import numpy as np

from ..engine.calling.arguments import is_instance
from .compute.stream import lazily, stream
from .errors import ConversionError, with_keywords
from .identify.history import recall
from .identify.plan import make_plan
from .identify.samples import is_small
from .model import REPORT
from .options import Options
from .read.in_memory import from_dataset, from_frame
from .report import Report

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
    pressure: float | None = None,
    ignore_flags: bool = False,
    accept: Mapping[str, str | Sequence[float | str]] | None = None,
    zeros: Literal["land", "water"] | None = None,
) -> Data:
    """A copy of an xarray Dataset or a pandas DataFrame with TEOS-10 variables added.

    Inputs are found by all that the data says of them. Where that conflicts, `ConversionError`
    names every keyword that is needed. A point with a fill value, a bad flag or an implausible
    value gets NaN. What was taken and converted is in `attrs["gibbs_conversion"]`, and is logged;
    for programs, `attrs["gibbs_record"]` has it as JSON. Of lazy data a small sample is computed.

    Args:
        data: The Dataset or DataFrame.
        properties: What to add, instead of the usual six.
        columns: Variables by kind, such as `{"potential_temperature": "temp"}`.
        units: Units by variable or kind, such as `{"conductivity": "S/m"}`.
        lon: One longitude for all points, in degrees east.
        lat: One latitude for all points, in degrees north.
        reference_salinity: Take SA to be Reference Salinity, which needs no position.
        sigma_t: The standard uncertainty of temperature, in K. It, or either of the next two,
            adds `<name>_uncertainty`, for independent errors.
        sigma_SP: That of Practical Salinity.
        sigma_p: That of pressure, in dbar.
        pressure: One sea pressure for all points, in dbar.
        ignore_flags: Heed no quality flag and no valid range.
        accept: The values of a flag or a mask that mean good, such as `{"sal_flag": [0]}`.
        zeros: Whether a salinity and a temperature that are both 0 are land or water.
    """
    is_dataset = is_instance(data, "xarray", "Dataset")
    if not is_dataset and not is_instance(data, "pandas", "DataFrame"):
        raise TypeError(
            f"convert takes an xarray Dataset or a pandas DataFrame; got {type(data).__name__}"
        )
    try:
        given = (lon, lat, reference_salinity, sigma_t, sigma_SP, sigma_p, pressure, ignore_flags)
        options = Options(properties, columns or {}, units or {}, *given, accept or {}, zeros)
        result = _convert(data, is_dataset, options)
    except ConversionError as error:
        raise with_keywords(error) from None
    logging.getLogger("gibbs").info("%s", result.attrs[REPORT])
    return result


def _convert(source: Any, is_dataset: bool, options: Options) -> Any:
    data, history = recall((from_dataset if is_dataset else from_frame)(source))
    plan, frame = make_plan(data, history, options)
    field, report = frame.field, Report(plan)
    lazy = [x.variable for x in plan.sources if x.variable.is_lazy]
    if not lazy or is_small(field):
        values = [np.empty(field.shape) for _ in plan.outputs]
        for place, converted in stream(plan, frame, field.parts()):
            report.count(converted)
            for whole, part in zip(values, converted.values.values(), strict=True):
                whole[tuple(place.values())] = part
        report.require_results()
    if lazy and 0 not in field.shape:
        chunked = (v for v in (*lazy, field) if v.is_lazy)
        chunks = {dim: n for v in chunked for dim, n in zip(v.dims, v.chunks or (), strict=False)}
        values = lazily(plan, frame, [chunks.get(dim, size) for dim, size in field.sizes.items()])
    added = dict(zip(plan.outputs, values, strict=True))
    if is_dataset:
        variables = {
            name: (field.dims, x, plan.outputs[name].attributes) for name, x in added.items()
        }
        return source.assign(variables).assign_attrs(report.attributes())
    result, known = source.assign(**added), source.attrs.get("units")
    units = {name: quantity.units for name, quantity in plan.outputs.items()}
    result.attrs = source.attrs | report.attributes()
    result.attrs["units"] = (known if isinstance(known, dict) else {}) | units
    return result
