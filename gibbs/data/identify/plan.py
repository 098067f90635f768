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
from .kinds import Kind, Role, kinds_of
from .land import Land, find_land
from .models import model_of
from .names import plain
from .position import find_coordinate, take_position
from .selection import Choice, Selector, listed
from .vertical import beside_depth, find_vertical, with_depth

_WORKED_OUT_ON_THE_WAY = {
    Kind.CONDUCTIVITY: "practical_salinity",
    Kind.POTENTIAL_TEMPERATURE: "in_situ_temperature",
    Kind.CONSERVATIVE_TEMPERATURE: "in_situ_temperature",
    Kind.DEPTH: "sea_pressure",
    Kind.HEIGHT: "sea_pressure",
}
_FIELDS = (Role.TEMPERATURE, Role.SALINITY)
_ALSO = ". Also, "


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
        raise ConversionError(_ALSO.join(selector.lacking(x, None) for x in _FIELDS))
    survey = Survey(selector, frame := Frame(data, first.variable))
    uses_atlas, land = _find_inputs(survey, first)
    if survey.doubts:
        raise ConversionError(_ALSO.join(dict.fromkeys(survey.doubts)))
    inputs = {role: survey.inputs[role] for role in Role if role in survey.inputs}
    S, T, *_ = inputs.values()
    extras = filter(None, (_WORKED_OUT_ON_THE_WAY.get(x.kind) for x in inputs.values()))
    names = tuple(dict.fromkeys(options.properties or [*outputs.DEFAULT_OUTPUTS, *extras]))
    quantities = [*map(outputs.output_quantity, names)]
    quantities += map(outputs.uncertainty_quantity, names if options.sigmas else ())
    existing = {variable.name for variable in data.variables}
    # A table has lost the attributes by which its source was screened.
    has_lost_flags = selector.is_repeat and history.was_screened and data.is_table
    earlier = history.added if has_lost_flags or survey.follows_earlier else ()
    plan = Plan(
        inputs,
        Route(S.kind is Kind.ABSOLUTE_SALINITY, T.kind, uses_atlas, T.unit.reference or 0.0),
        names,
        options.sigmas,
        {unused_name(q.name, existing): q for q in quantities},
        land,
        tuple(filter(None, map(frame.align, earlier))),
        (),
    )
    notes = [*survey.notes, *_passed_over(selector, plan)]
    return plan._replace(notes=tuple(dict.fromkeys(notes))), frame


def _find_inputs(survey: Survey, first: Choice) -> tuple[bool, Land]:
    """Each is a witness for those after it. Returns whether the atlas is used, and the land."""
    selector, options, inputs = survey.selector, survey.options, survey.inputs
    wants_practical = bool(outputs.NEED_PRACTICAL_SALINITY & {*(options.properties or ())})
    is_placed = options.lon is not None or options.named_column(Role.LONGITUDE)
    is_waived = options.reference_salinity or (selector.history.without_atlas and not is_placed)
    solute = selector.choose(Role.SALINITY, survey.frame)
    is_bound = is_waived or wants_practical or (solute and (solute.is_named or solute.is_recorded))
    if not (is_bound or all(find_coordinate(survey, x) for x in (Kind.LONGITUDE, Kind.LATITUDE))):
        solute = selector.best([Kind.ABSOLUTE_SALINITY], survey.frame) or solute
    cases = _field_cases(survey, [first, *filter(None, [solute])])
    is_absolute = cases[-1].kind is Kind.ABSOLUTE_SALINITY
    uses_atlas = not is_waived and (wants_practical or not is_absolute)
    vertical = find_vertical(survey)
    take_position(survey, uses_atlas, vertical.kind is not Kind.SEA_PRESSURE)
    vertical = beside_depth(vertical) if isinstance(vertical, Case) else vertical
    inputs[Role.PRESSURE] = vertical.input if isinstance(vertical, Case) else vertical
    inputs |= {case.kind.role: described(with_unit(case)) for case in cases}
    inputs[Role.PRESSURE] = with_depth(vertical) if isinstance(vertical, Case) else vertical
    return uses_atlas, find_land(cases[-1])


def _field_cases(survey: Survey, choices: list[Choice]) -> list[Case]:
    """The temperature and the salinity, with their kinds. A constant stands in for either."""
    cases, survey.fields = [], choices
    for role in _FIELDS:
        if not (choice := next((x for x in choices if x.meaning.kind.role is role), None)):
            survey.doubts.append(survey.selector.lacking(role, survey.frame))
            survey.inputs[role] = Input.fixed(kinds_of(role)[0], 10, "")
            continue
        cases.append(case := case_of(survey, choice))
        if role is Role.TEMPERATURE:
            survey.temperature = case.kind
        elif case.kind is Kind.CONDUCTIVITY and survey.temperature is not Kind.IN_SITU_TEMPERATURE:
            survey.doubts.append(
                "salinity from conductivity needs the in-situ temperature; "
                "name another with --column temperature=NAME"
            )
    return cases


def _passed_over(selector: Selector, plan: Plan) -> Iterator[str]:
    used = [source.variable for source in plan.sources]
    left = [v for v in selector.data.variables if is_flag_like(v) and v not in used]
    left.sort(key=lambda v: not any(plain(x.name) in plain(v.name) for x in used))
    if left:
        yield f"these look like flags of other things, and are not heeded: {listed(left, 40)}"
    for role in _FIELDS:
        if left := [*selector.others(role, used)]:
            yield f"not converted: {listed(left, 40)}; --column {role}=NAME selects another"
