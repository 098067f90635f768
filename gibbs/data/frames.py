"""Conversion of a pandas DataFrame."""

import dataclasses
from typing import Any

import numpy as np

from . import numbers
from .options import Options
from .planning import plan
from .report import Report
from .table import named_variables


def convert_frame(frame: Any, options: Options) -> Any:
    import pandas as pd

    columns = [frame.iloc[:, i] for i in range(frame.shape[1])]
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns += [frame.index.get_level_values(name).to_series() for name in levels]
    names = [str(name) for name in [*frame.columns, *levels]]
    units = dict(frame.attrs["units"]) if isinstance(frame.attrs.get("units"), dict) else {}
    variables = named_variables(names, ({"units": units.get(name, "")} for name in names))
    variables = [
        dataclasses.replace(variable, holds_numbers=column.dtype.kind not in "mM")
        for variable, column in zip(variables, columns, strict=True)
    ]
    recipe = plan(variables, options)
    by_key = {variable.key: column for variable, column in zip(variables, columns, strict=True)}

    def array(key: Any) -> np.ndarray:
        column = by_key[key]
        if pd.api.types.is_numeric_dtype(column):
            return column.to_numpy(np.float64, na_value=np.nan)
        cells = column.to_numpy(object, na_value="")
        return numbers.parse(map(str, cells)) if key in recipe.value_keys else cells

    converted, report = recipe.apply({key: array(key) for key in recipe.keys}), Report(recipe)
    report.count(converted)
    result = frame.assign(**converted.values)
    units |= {name: quantity.units for name, quantity in recipe.outputs.items()}
    result.attrs = {**frame.attrs, **report.attributes(), "units": units}
    return result
