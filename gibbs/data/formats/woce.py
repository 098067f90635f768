"""WOCE exchange files, CTD and bottle (CCHDO, WHP-Exchange format 1.2)."""

import dataclasses
import re
from collections.abc import Sequence

from .. import numbers
from ..errors import ConversionError
from ..table import Table
from .delimited import table_from
from .text import check_column_count


def is_woce(lines: Sequence[str]) -> bool:
    stamped = re.fullmatch(r"(?:CTD|BOTTLE)(?:,[^,]*,*)?", lines[0].strip())
    return bool(stamped) and any("CTDPRS" in line for line in lines[:5000])


def read_woce(lines: Sequence[str]) -> Table:
    end = next((i for i, line in enumerate(lines) if line.lstrip().startswith("END_DATA")), None)
    if end is None:
        raise ConversionError("the exchange file has no END_DATA line: it is cut short")
    headers: dict[str, str] = {}
    for start, line in enumerate(lines[1:end], start=1):  # noqa: B007
        if setting := re.fullmatch(r"(\w+)\s*=\s*(.*?)[\s,]*", line.strip()):
            headers[setting[1].upper()] = setting[2]
        elif line.strip(", \r\n") and not line.lstrip('" ').startswith("#"):
            break
    else:
        raise ConversionError("the exchange file has no line of column names")
    names = [name.strip() for name in lines[start].split(",")]
    check_column_count(len(names))
    table = table_from(lines[:end], start, ",", names)
    table.variables = [
        dataclasses.replace(v, attrs={**v.attrs, "long_name": "bottom depth"})
        if v.name == "DEPTH"
        else v
        for v in table.variables
    ]
    lon, lat = numbers.parse([headers.get("LONGITUDE", ""), headers.get("LATITUDE", "")])
    table.position = (float(lon), float(lat))
    return table
