"""Decide what a conversion reads and what it adds, or refuse with every option that it needs."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...engine.calling import Quantity
from ..compute import outputs
from ..compute.outputs import Route
from ..errors import ConversionError
from ..model import Data, unused_name
from ..options import Options
from .alignment import Aligned, Frame
from .description import case_of, described, with_unit
from .evidence.case import Case, Survey
from .flags import is_flag_like
from .history import History
from .inputs import Input
from .kinds import Kind, Role
from .land import Land, find_land
from .models import model_of
from .names import plain
from .position import find_coordinate
from .selection import Choice, Selector, listed
from .vertical import beside_depth, find_vertical, with_depth

_WORKED_OUT_ON_THE_WAY = {
    Kind.CONDUCTIVITY: "practical_salinity",
    Kind.POTENTIAL_TEMPERATURE: "in_situ_temperature",
    Kind.CONSERVATIVE_TEMPERATURE: "in_situ_temperature",
    Kind.DEPTH: "sea_pressure",
    Kind.HEIGHT: "sea_pressure",
}
_POSITION = (Kind.LONGITUDE, Kind.LATITUDE)
_IN_THE_MEANTIME = {
    Role.TEMPERATURE: Kind.IN_SITU_TEMPERATURE,
    Role.SALINITY: Kind.PRACTICAL_SALINITY,
}


class Plan(NamedTuple):
    """`outputs` has the quantities `names`, then any uncertainties, under their new names."""

    inputs: Mapping[Role, Input]
    route: Route
    names: tuple[str, ...]
    sigmas: tuple[float, ...] | None
    outputs: Mapping[str, Quantity]
    land: Land
    earlier_results: tuple[Aligned, ...]
    """Where all are missing, an earlier conversion knew better than this file now tells."""
    notes: tuple[str, ...]

    @property
    def sources(self) -> list[Aligned]:
        found = (source for each in self.inputs.values() for source in each.sources)
        return list(dict.fromkeys([*found, *self.land.sources, *self.earlier_results]))


def make_plan(data: Data, history: History, options: Options) -> tuple[Plan, Frame]:
    selector = Selector(data, options, history, model_of(data))
    first = selector.choose(Role.TEMPERATURE) or selector.choose(Role.SALINITY)
    if not first:
        raise ConversionError(". Also, ".join(selector.lacking(x, None) for x in _IN_THE_MEANTIME))
    is_repeat = bool(history.added) and not (
        options.ignore_flags or options.columns or options.units
    )
    survey = Survey(
        selector, frame := Frame(data, first.variable), is_repeat, doubts=[*data.doubts]
    )
    uses_atlas, land = _find_inputs(survey, first, history)
    if survey.doubts:
        raise ConversionError(". Also, ".join(dict.fromkeys(survey.doubts)))
    inputs = {role: survey.inputs[role] for role in Role if role in survey.inputs}
    S, T, *_ = inputs.values()
    extras = filter(None, (_WORKED_OUT_ON_THE_WAY.get(x.kind) for x in inputs.values()))
    names = tuple(dict.fromkeys(options.properties or [*outputs.DEFAULT_OUTPUTS, *extras]))
    quantities = [*map(outputs.output_quantity, names)]
    quantities += map(outputs.uncertainty_quantity, names if options.sigmas else ())
    existing = {variable.name for variable in data.variables}
    # A table has lost the attributes by which its source was screened.
    follows = survey.follows_earlier or (is_repeat and history.was_screened and data.is_table)
    plan = Plan(
        inputs,
        Route(S.kind is Kind.ABSOLUTE_SALINITY, T.kind, uses_atlas, T.unit.reference or 0.0),
        names,
        options.sigmas,
        {unused_name(q.name, existing): q for q in quantities},
        land,
        tuple(filter(None, map(frame.align, history.added if follows else ()))),
        (),
    )
    notes = [*data.notes, *survey.notes, *_passed_over(selector, plan)]
    return plan._replace(notes=tuple(dict.fromkeys(notes))), frame


def _find_inputs(survey: Survey, first: Choice, history: History) -> tuple[bool, Land]:
    """Each is the witness of those after it. Returns whether the atlas is used, and the land."""
    selector, frame, inputs, options = (
        survey.selector,
        survey.frame,
        survey.inputs,
        survey.selector.options,
    )
    place = {kind: find_coordinate(survey, kind, history) for kind in _POSITION}
    wants_practical = bool(outputs.NEED_PRACTICAL_SALINITY & {*(options.properties or ())})
    is_placed = options.lon is not None or options.named_column(Role.LONGITUDE)
    uses_atlas = not (options.reference_salinity or (history.without_atlas and not is_placed))
    solute = selector.choose(Role.SALINITY, frame)
    if (
        uses_atlas
        and None in place.values()
        and not wants_practical
        and not (solute and (solute.is_named or solute.is_recorded))
    ):
        solute = selector.best([Kind.ABSOLUTE_SALINITY], frame) or solute
    cases: dict[Role, Case] = {}
    survey.fields = [first, *filter(None, [solute])]
    for role, choice in zip(_IN_THE_MEANTIME, (first, solute), strict=True):
        if choice and choice.meaning.kind.role is role:
            cases[role] = case_of(survey, choice)
            survey.kinds[role] = cases[role].kind
        else:
            survey.doubts.append(selector.lacking(role, frame))
            inputs[role] = Input.fixed(_IN_THE_MEANTIME[role], 10, "")
    S, T = (
        survey.kinds.setdefault(x, _IN_THE_MEANTIME[x]) for x in (Role.SALINITY, Role.TEMPERATURE)
    )
    if S is Kind.CONDUCTIVITY and T is not Kind.IN_SITU_TEMPERATURE:
        survey.doubts.append(
            f"salinity from conductivity needs the in-situ temperature, but "
            f"{frame.field.name!r} is {T}; name another with --column temperature=NAME"
        )
    vertical = history.constant(Kind.SEA_PRESSURE, options) or find_vertical(survey)
    uses_atlas = uses_atlas and (wants_practical or S is not Kind.ABSOLUTE_SALINITY)
    needed = _POSITION[0 if uses_atlas else 2 if vertical.kind is Kind.SEA_PRESSURE else 1 :]
    for kind in needed:
        if isinstance(found := place[kind], Choice):
            inputs[kind.role] = described(with_unit(case_of(survey, found)))
        elif found:
            inputs[kind.role] = found
    if lacking := " or ".join(str(kind) for kind in needed if not place[kind]):
        survey.doubts.append(
            _without_position(survey.frame.data, lacking, uses_atlas, vertical.kind)
        )
    vertical = beside_depth(vertical) if isinstance(vertical, Case) else vertical
    inputs[Role.PRESSURE] = vertical.input if isinstance(vertical, Case) else vertical
    inputs |= {role: described(with_unit(case)) for role, case in cases.items()}
    inputs[Role.PRESSURE] = with_depth(vertical) if isinstance(vertical, Case) else vertical
    return uses_atlas, find_land([*cases.values()][-1])


def _without_position(data: Data, lacking: str, uses_atlas: bool, vertical: Kind) -> str:
    said = f"no {lacking} was found"
    if data.second_station:
        said += f" for all rows, as line {data.second_station} begins another station"
    other = "--reference-salinity" + " and --lat" * (vertical is not Kind.SEA_PRESSURE)
    options = f"--lon and --lat, or do without the anomaly with {other}" if uses_atlas else "--lat"
    return f"{said}; {'split the file, or ' * bool(data.second_station)}give {options}"


def _passed_over(selector: Selector, plan: Plan) -> Iterator[str]:
    used = [source.variable for source in plan.sources]
    left = [v for v in selector.data.variables if is_flag_like(v) and v not in used]
    left.sort(key=lambda v: not any(plain(x.name) in plain(v.name) for x in used))
    if left:
        yield f"these look like flags of other things, and are not heeded: {listed(left, 40)}"
    for role in (Role.TEMPERATURE, Role.SALINITY):
        if left := selector.others(role, used):
            yield f"not converted: {listed(left, 40)}; --column {role}=NAME selects another"
