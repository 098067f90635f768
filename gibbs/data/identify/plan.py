"""Decide what a conversion reads and what it adds, and note whatever had to be assumed."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...engine.calling import Quantity
from ...properties.constants import NORMAL_PRESSURE, PA_PER_DBAR
from ..compute.outputs import (
    DEFAULT_OUTPUTS,
    NEED_PRACTICAL_SALINITY,
    Route,
    output_quantity,
    uncertainty_quantity,
)
from ..errors import ConversionError
from ..model import Data, unused_name
from ..options import Options
from ..read.positions import degrees
from .alignment import Aligned, Frame
from .description import Describer
from .flags import is_flag_like
from .history import History
from .inputs import Input
from .kinds import Kind, Role
from .levels import depth_of_levels, is_parametric
from .names import plain
from .samples import is_empty, paired, sample
from .selection import Choice, Selector
from .units import Unit, is_mass_fraction

_WORKED_OUT_ON_THE_WAY = {
    Kind.CONDUCTIVITY: "practical_salinity",
    Kind.POTENTIAL_TEMPERATURE: "in_situ_temperature",
    Kind.CONSERVATIVE_TEMPERATURE: "in_situ_temperature",
    Kind.DEPTH: "sea_pressure",
    Kind.HEIGHT: "sea_pressure",
}
_WANTED = {Role.SALINITY: "salinity or conductivity", Role.PRESSURE: "pressure or depth"}
_ORIGINS = ("source", "source_id", "title", "type", "model", "model_name", "description", "name")
_MODELS = re.compile(
    r"\b(?:mitgcm|nemo|roms|croco|mom ?\d|pop2?|fvcom|cesm\d?|fesom\d?|mpas|veros|oceananigans|ogcm"
    r"|(?:ocean|circulation) model|model output|reanalysis)\b"
)
_POSITION_ATTRIBUTES = {
    Kind.LONGITUDE: ("EW", "longitude", "lon", "startlongitude", "stationlongitude"),
    Kind.LATITUDE: ("NS", "latitude", "lat", "startlatitude", "stationlatitude"),
}
_ONE_STATION = 0.1  # degrees
_MOST_LISTED = 40


class Plan(NamedTuple):
    """`outputs` has the quantities `names`, then any uncertainties, under their new names."""

    inputs: Mapping[Role, Input]
    route: Route
    names: tuple[str, ...]
    sigmas: tuple[float, ...] | None
    outputs: Mapping[str, Quantity]
    zeros_are_land: bool
    earlier_results: tuple[Aligned, ...]
    """Where all are missing, an earlier conversion knew better than this file now tells."""
    notes: tuple[str, ...]

    @property
    def sources(self) -> list[Aligned]:
        found = (source for each in self.inputs.values() for source in each.sources)
        return list(dict.fromkeys([*found, *self.earlier_results]))


def make_plan(data: Data, history: History, options: Options) -> tuple[Plan, Frame]:
    planner = _Planner(data, history, options)
    return planner.plan(), planner.frame


class _Planner:
    def __init__(self, data: Data, history: History, options: Options) -> None:
        self._data, self._history, self._options = data, history, options
        self._selector = Selector(data, options, history)
        self._temperature = self._required(Role.TEMPERATURE, None)
        self.frame = Frame(data, self._temperature.variable)
        self._describer = Describer(self._selector, self.frame, not options.ignore_flags)
        self._notes = self._describer.notes
        self._levels = next(
            (v for v in data.variables if is_parametric(v) and self.frame.align(v)), None
        )
        origin = " ".join(str(data.attrs.get(name, "")) for name in _ORIGINS).replace("_", " ")
        self._is_model = bool(
            self._levels or _MODELS.search(origin.lower()) or "MITgcm_version" in data.attrs
        )

    def plan(self) -> Plan:
        options, temperature = self._options, self._temperature_input()
        salinity = self._salinity_input(temperature.kind)
        pressure = self._pressure_input()
        wants_practical = bool(NEED_PRACTICAL_SALINITY.intersection(options.properties or ()))
        did_without = (
            self._history.without_atlas
            and options.lon is None
            and not options.named_column(Role.LONGITUDE)
        )
        uses_atlas = not (options.reference_salinity or did_without) and (
            salinity.kind is not Kind.ABSOLUTE_SALINITY or wants_practical
        )
        kinds = (Kind.LONGITUDE, Kind.LATITUDE) if uses_atlas else ()
        place = [self._coordinate(kind) for kind in kinds]
        if None in place:
            is_named = options.named_column(Role.SALINITY)
            absolute = (
                None if is_named else self._selector.best([Kind.ABSOLUTE_SALINITY], self.frame)
            )
            if wants_practical or not absolute:
                lacking = " or ".join(str(k) for k, x in zip(kinds, place, strict=True) if not x)
                raise ConversionError(
                    f"no {lacking} was found, and Absolute Salinity depends on the position; "
                    "give --lon and --lat, or do without the anomaly with --reference-salinity"
                )
            salinity, uses_atlas, place = self._describer.input(absolute), False, []
        if not place and pressure.kind is not Kind.SEA_PRESSURE:
            place = [self._coordinate(Kind.LATITUDE)]
            if None in place:
                raise ConversionError(
                    f"pressure from {pressure.kind} needs the latitude; give --lat"
                )

        inputs = [salinity, temperature, pressure, *filter(None, place)]
        extras = [
            _WORKED_OUT_ON_THE_WAY[x.kind] for x in inputs if x.kind in _WORKED_OUT_ON_THE_WAY
        ]
        names = tuple(dict.fromkeys(options.properties or [*DEFAULT_OUTPUTS, *extras]))
        quantities = [
            *map(output_quantity, names),
            *map(uncertainty_quantity, names if options.sigmas else ()),
        ]
        existing = {variable.name for variable in self._data.variables}
        is_grid = not self._data.is_table and (self._is_model or len(self.frame.sizes) > 1)
        self._note_unheeded_flags(inputs)
        return Plan(
            {each.kind.role: each for each in inputs},
            Route(salinity.kind is Kind.ABSOLUTE_SALINITY, temperature.kind, uses_atlas),
            names,
            options.sigmas,
            {unused_name(q.name, existing): q for q in quantities},
            is_grid or temperature.kind is not Kind.IN_SITU_TEMPERATURE,
            self._earlier_results(),
            tuple(dict.fromkeys([*self._data.notes, *self._notes])),
        )

    def _required(self, role: Role, frame: Frame | None) -> Choice:
        if found := self._selector.choose(role, frame):
            return found
        is_elsewhere = frame and self._selector.choose(role)
        where = f" on the dimensions of {frame.field.name!r}" if frame and is_elsewhere else ""
        other = {
            Role.PRESSURE: ", or give one for all points with --pressure DBAR",
            Role.SALINITY: "" if self._data.is_table else ", or give its file as a further input",
        }
        raise ConversionError(
            f"no {_WANTED.get(role, role)}{where} was found among {self._selector.listing()}; "
            f"if it is there, name it with --column {role}=NAME{other.get(role, '')}"
        )

    def _assuming(self, choice: Choice, kind: Kind, other: Kind, because: str = "") -> Choice:
        name = choice.variable.key
        self._notes.append(
            f"{name} is assumed to be {kind}{because}; "
            f"if it is {other}, give --column {other.key}={name}"
        )
        return choice._replace(meaning=choice.meaning._replace(kind=kind))

    def _temperature_input(self) -> Input:
        choice, kinds = self._temperature, (Kind.IN_SITU_TEMPERATURE, Kind.POTENTIAL_TEMPERATURE)
        if choice.meaning.is_vague and choice.meaning.kind is Kind.IN_SITU_TEMPERATURE:
            if self._is_model:
                choice = self._assuming(choice, kinds[1], kinds[0], ", as this is model output")
            else:
                choice = self._assuming(choice, *kinds)
        return self._describer.input(choice)

    def _salinity_input(self, temperature: Kind) -> Input:
        choice = self._required(Role.SALINITY, self.frame)
        kind, variable = choice.meaning.kind, choice.variable
        if kind is Kind.CONDUCTIVITY and temperature is not Kind.IN_SITU_TEMPERATURE:
            raise ConversionError(
                f"salinity from conductivity needs the in-situ temperature, but "
                f"{self.frame.field.name!r} is {temperature}; "
                "name another with --column temperature=NAME"
            )
        units = choice.meaning.units if choice.unit is None else choice.unit
        if choice.meaning.is_vague and kind is Kind.PRACTICAL_SALINITY and is_mass_fraction(units):
            # Models from before TEOS-10 label their Practical Salinity so.
            is_older = bool(self._is_model or variable.text("standard_name"))
            is_older = is_older or (
                not self._data.is_table and temperature is Kind.POTENTIAL_TEMPERATURE
            )
            is_practical = is_older and temperature is not Kind.CONSERVATIVE_TEMPERATURE
            kinds = (Kind.PRACTICAL_SALINITY, Kind.ABSOLUTE_SALINITY)[:: 1 if is_practical else -1]
            choice = self._assuming(choice, kinds[0], kinds[1], f" (it is in {units})")
        return self._describer.input(choice)

    def _pressure_input(self) -> Input:
        if found := self._constant(Kind.SEA_PRESSURE, self._options.pressure):
            return found
        choice = self._selector.choose(Role.PRESSURE, self.frame)
        if choice and is_parametric(choice.variable):
            return depth_of_levels(choice.variable, self.frame)
        spans_levels = (
            choice and self._levels and set(self._levels.dims) <= set(choice.variable.dims)
        )
        if self._levels and not (choice and (choice.is_named or spans_levels)):
            return depth_of_levels(self._levels, self.frame)
        if not choice and self._temperature.meaning.is_surface:
            self._notes.append(
                "surface values are assumed to be at 0 dbar; --pressure gives another"
            )
            return Input(Kind.SEA_PRESSURE, Unit("dbar"), "0 (at the surface)", constant=0.0)
        choice = choice or self._required(Role.PRESSURE, self.frame)
        if choice.meaning.kind is Kind.SEA_PRESSURE:
            return self._checked_against_depth(choice)
        return self._describer.input(self._checked_sign(choice))

    def _checked_sign(self, choice: Choice) -> Choice:
        seen, kind, name = sample(choice.variable), choice.meaning.kind, choice.variable.key
        if seen.size > 1 and not np.ptp(seen) and self._data.is_table and not choice.is_named:
            self._notes.append(
                f"{name} never changes, and is assumed to be the depth of the samples, not of the "
                "sea floor; --column or --pressure gives another"
            )
        named = self._options.named_column(Role.PRESSURE)
        depths = seen if kind is Kind.DEPTH else -seen
        if not seen.size or np.median(depths) > -1 or (named and named[1]):
            return choice
        if choice.meaning.is_vague and depths.max() <= 1:
            return self._assuming(choice, Kind.HEIGHT, Kind.DEPTH, ", as it is negative")
        other = Kind.HEIGHT if kind is Kind.DEPTH else Kind.DEPTH
        raise ConversionError(
            f"{name!r} is described as a {kind}, but its sign puts most points above the sea; "
            f"if it is a {other}, say so with --column {other.key}={name}"
        )

    def _checked_against_depth(self, choice: Choice) -> Input:
        """A logger's pressure may include the atmosphere, which a depth beside it shows."""
        pressure = self._describer.input(choice)
        if pressure.unit.offset or choice.unit is not None:
            return pressure
        try:
            beside = self._selector.best([Kind.DEPTH], self.frame)
            depth = beside and Describer(self._selector, self.frame, False).input(beside)
        except ConversionError:
            return pressure
        if not (beside and depth):
            return pressure
        p, z = paired(self.frame, pressure, depth)
        excess = (p - 1.007 * z - NORMAL_PRESSURE / PA_PER_DBAR)[z < 300]
        if not excess.size or (abs(excess) < 1 + 0.03 * z[z < 300]).mean() < 0.9:
            return pressure
        name, remedy = choice.variable.key, "--unit pressure={}"
        said = f"{name} is one atmosphere more than {beside.variable.key} implies"
        if not np.ptp(z):  # A nominal depth proves nothing.
            self._notes.append(
                f"{said}; if it includes the air, "
                f"give --unit 'pressure={pressure.unit.name} absolute'"
            )
            return pressure
        self._notes.append(
            f"{said}, so it is assumed to be absolute; "
            f"if not, give {remedy.format(pressure.unit.name)}"
        )
        return self._describer.input(choice._replace(unit=pressure.unit.absolute().name))

    def _constant(self, kind: Kind, by_hand: float | None) -> Input | None:
        origin, taken = "as given", self._history.taken.get(kind.role)
        if by_hand is None and taken and not self._options.named_column(kind.role):
            by_hand, origin = taken.constant, "as in the earlier conversion"
        return None if by_hand is None else _fixed(kind, by_hand, origin)

    def _coordinate(self, kind: Kind) -> Input | None:
        by_hand = self._options.lon if kind is Kind.LONGITUDE else self._options.lat
        if found := self._constant(kind, by_hand):
            return found
        choice, header = self._selector.choose(kind.role, self.frame), self._in_header(kind)
        if choice and (header is None or choice.is_named or not is_empty(choice.variable)):
            return self._describer.input(choice)
        return None if header is None else _fixed(kind, header, "from the header")

    def _in_header(self, kind: Kind) -> float | None:
        known = {plain(str(name)): np.ravel(x) for name, x in self._data.attrs.items()}
        sides, *names = _POSITION_ATTRIBUTES[kind]

        def value(name: str) -> float | None:
            given = known.get(name, np.empty(0))
            found = degrees(str(given[0]), sides, needs_side=True) if given.size == 1 else None
            return found if found is not None and kind.lowest <= found <= kind.highest else None

        low, high = (value(f"geospatial{names[1]}{end}") for end in ("min", "max"))
        if low is not None and high is not None and abs(high - low) > _ONE_STATION:
            return None
        middle = None if low is None or high is None else (low + high) / 2
        return next((x for x in (*map(value, names), middle) if x is not None), None)

    def _note_unheeded_flags(self, inputs: list[Input]) -> None:
        used = [source.variable for each in inputs for source in each.sources]
        left = [v for v in self._data.variables if is_flag_like(v) and v not in used]
        left.sort(key=lambda v: not any(plain(x.name) in plain(v.name) for x in used))
        if left:
            more = f" and {len(left) - _MOST_LISTED} more" if len(left) > _MOST_LISTED else ""
            names = ", ".join(v.key[:80] for v in left[:_MOST_LISTED])
            self._notes.append(f"these look like flags, but are not heeded: {names}{more}")

    def _earlier_results(self) -> tuple[Aligned, ...]:
        """A table has lost the attributes by which its source was screened."""
        options, history = self._options, self._history
        is_changed = options.ignore_flags or options.columns or options.units
        if is_changed or not (history.was_screened and self._data.is_table):
            return ()
        return tuple(filter(None, map(self.frame.align, history.added)))


def _fixed(kind: Kind, value: float, origin: str) -> Input:
    return Input(kind, Unit(kind.unit), f"{value:.10g} ({origin})", constant=float(value))
