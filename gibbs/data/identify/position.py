"""The position of the samples: as given, in variables, or in the header."""

import numpy as np

from ..model import Data
from ..read.positions import degrees
from .evidence.case import Survey
from .history import History
from .inputs import Input
from .kinds import Kind
from .names import plain
from .samples import sample
from .selection import Choice

_ONE_STATION = 0.1  # degrees


def find_coordinate(survey: Survey, kind: Kind, history: History) -> Input | Choice | None:
    if found := history.constant(kind, survey.selector.options):
        return found
    choice, header = (
        survey.selector.choose(kind.role, survey.frame),
        _in_header(survey.frame.data, kind),
    )
    if choice and (header is None or choice.is_named or sample(choice.variable).size):
        return choice
    stations = (
        v for v in survey.frame.data.variables if plain(v.name) in ("station", "stn", "stnnbr")
    )
    if survey.frame.data.is_table and any(
        len({*v.read(next(v.parts())).tolist()}) > 1 for v in stations
    ):
        return None
    return None if header is None else Input.fixed(kind, header, "from the header")


def _in_header(data: Data, kind: Kind) -> float | None:
    known = {plain(str(name)): np.ravel(x) for name, x in data.attrs.items()}
    sides, long, short = "EW" if kind is Kind.LONGITUDE else "NS", kind.key, kind.key[:3]

    def value(name: str) -> float | None:
        given = known.get(name, np.empty(0))
        found = degrees(str(given[0]), sides, needs_side=True) if given.size == 1 else None
        return found if found is not None and kind.lowest <= found <= kind.highest else None

    low, high = (value(f"geospatial{short}{end}") for end in ("min", "max"))
    middle = None if low is None or high is None else (low + high) / 2
    if data.second_station or (middle is not None and abs(middle - (low or 0)) > _ONE_STATION / 2):
        return None
    names = (long, short, f"start{long}", f"station{long}")
    return next((x for x in (*map(value, names), middle) if x is not None), None)
