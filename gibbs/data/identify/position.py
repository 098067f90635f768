"""The position of the samples: as given, in variables, or in the header."""

import numpy as np

from ..model import Data
from ..read.positions import degrees
from .description import case_of, described, with_unit
from .evidence.case import Survey
from .inputs import Input
from .kinds import Kind
from .names import plain
from .samples import sample
from .selection import Choice

_ONE_STATION = 0.1  # degrees


def find_coordinate(survey: Survey, kind: Kind) -> Input | Choice | None:
    if found := survey.selector.constant(kind):
        return found
    choice, header = survey.selector.choose(kind.role, survey.frame), _in_header(survey.data, kind)
    if choice and (header is None or choice.is_named or sample(choice.variable).size):
        return choice
    columns = survey.named("station|stn|stnnbr") if survey.data.is_table else ()
    if header is None or any(len({*v.read(next(v.parts())).tolist()} - {""}) > 1 for v in columns):
        return None
    return Input.fixed(kind, header, "from the header")


def take_position(survey: Survey, uses_atlas: bool, has_depth: bool) -> None:
    """As much of it as the atlas needs, or the pressure of a depth."""
    lacking = []
    for kind in (Kind.LONGITUDE, Kind.LATITUDE)[0 if uses_atlas else 1 if has_depth else 2 :]:
        found = find_coordinate(survey, kind)
        if isinstance(found, Choice):
            found = described(with_unit(case_of(survey, found)))
        if found:
            survey.inputs[kind.role] = found
        else:
            lacking.append(str(kind))
    line, without = survey.data.second_station, "--reference-salinity" + " and --lat" * has_depth
    cause = f", as line {line} begins another station; split the file, or" if line else ";"
    options = f"--lon and --lat, or do without the anomaly with {without}"
    if lacking:
        said = f"no {' or '.join(lacking)} was found for all points{cause}"
        survey.doubts.append(f"{said} give {options if uses_atlas else '--lat'}")


def _in_header(data: Data, kind: Kind) -> float | None:
    known = {plain(str(name)): np.ravel(x) for name, x in data.attrs.items()}
    sides, long, short = "EW" if kind is Kind.LONGITUDE else "NS", kind.key, kind.key[:3]

    def value(name: str) -> float | None:
        given = known.get(name, np.empty(0))
        found = degrees(str(given[0]), sides, needs_side=True) if given.size == 1 else None
        return found if found is not None and kind.lowest <= found <= kind.highest else None

    ends = [x for end in ("min", "max") if (x := value(f"geospatial{short}{end}")) is not None]
    if data.second_station or (ends and np.ptp(ends) > _ONE_STATION):
        return None
    names, middle = (long, short, f"start{long}", f"station{long}"), ends[1:] and sum(ends) / 2
    return next((x for x in (*map(value, names), middle) if isinstance(x, float)), None)
