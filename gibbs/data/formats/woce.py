"""WOCE exchange files, CTD and bottle (CCHDO, WHP-Exchange format 1.2)."""

import dataclasses
import re
from collections.abc import Sequence

from .. import numbers
from ..errors import ConversionError
from ..table import Table
from .delimited import table_from
from .text import check_column_count

_STAMP = re.compile(r'[\s"]*(?:CTD|BOTTLE)[ "]*(?:([,;\t])[^,;\t]*[,;\t" ]*)?', re.IGNORECASE)


def is_woce(lines: Sequence[str]) -> bool:
    is_stamped = bool(_STAMP.fullmatch(lines[0].rstrip(',;" \t\r\n')[:200]))
    return is_stamped and any("CTDPRS" in line.upper() for line in lines[:5000])


def read_woce(lines: Sequence[str]) -> Table:
    """A spreadsheet may have changed the delimiter, quoted the cells and padded the lines."""
    delimiter = next((c for c in lines[0] if c in ",;\t"), ",")
    bare = [line.strip(f'{delimiter}" \r\n') for line in lines]
    end = next((i for i, line in enumerate(bare) if line.upper().startswith("END_DATA")), None)
    if end is None:
        raise ConversionError("the exchange file has no END_DATA line: it is cut short")
    start = next(
        (i for i in range(1, end) if bare[i][:1] not in ("", "#") and "=" not in bare[i]), None
    )
    if start is None:
        raise ConversionError("the exchange file has no line of column names")
    settings = (line.partition("=") for line in bare[1:start])
    headers = {key.strip().upper(): value.replace(",", ".") for key, _, value in settings}
    names = [name.strip(' "\r\n') for name in lines[start].split(delimiter)]
    check_column_count(len(names))
    table = table_from(lines[:end], start, delimiter, names)
    table.variables = [
        dataclasses.replace(v, attrs={**v.attrs, "long_name": "bottom depth"})
        if v.name == "DEPTH"
        else v
        for v in table.variables
    ]
    lon, lat = numbers.parse([headers.get("LONGITUDE", ""), headers.get("LATITUDE", "")])
    table.position = (float(lon), float(lat))
    return table
