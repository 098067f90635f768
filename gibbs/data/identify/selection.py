"""Choose the variable for one input."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ..errors import ConversionError
from ..model import Data, Variable
from ..options import COLUMN_KEYS, Options
from .alignment import Frame
from .history import History
from .inputs import Input
from .kinds import Kind, Role, kinds_of
from .levels import is_parametric
from .meanings import meaning_of
from .models import Model
from .names import Meaning, bare_name, plain, stated_units
from .samples import sample
from .units import is_unstated, parse_unit

_WANTED = {Role.SALINITY: "salinity or conductivity", Role.PRESSURE: "pressure or depth"}
_SPELLINGS = (lambda v: v.key, lambda v: v.name, bare_name)
_SAME_PLACE = 0.25  # degrees


class Choice(NamedTuple):
    variable: Variable
    meaning: Meaning
    is_named: bool = False
    """Whether the user named it, so that nothing is taken in its place."""
    has_kind: bool = False
    """Whether the user, or an earlier conversion, gave its kind."""
    unit: str | None = None
    """The unit that the user, or an earlier conversion, gave it."""
    is_recorded: bool = False
    rivals: tuple[Variable, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.variable.name} {self.variable.text('long_name')}"


class Selector:
    """Finds inputs among the variables of one table or dataset."""

    def __init__(self, data: Data, options: Options, history: History, model: Model | None) -> None:
        self.data, self.options, self.history, self.model = data, options, history, model
        changes = options.ignore_flags or options.columns or options.units or options.accept
        self.is_repeat = bool(history.added) and not (changes or options.zeros)
        numeric = (v for v in data.variables if v.holds_numbers and not is_parametric(v))
        self._meanings = [(v, meaning) for v in numeric if (meaning := meaning_of(v))]
        self._by_name = {(v.group, plain(bare_name(v))): v for v in reversed(data.variables)}
        for name in options.units:
            if name not in COLUMN_KEYS:
                self._named(name)
        self.accepted = {
            self._named(name): codes.split(",") if isinstance(codes, str) else np.ravel(codes)
            for name, codes in options.accept.items()
        }

    def choose(self, role: Role, frame: Frame | None = None) -> Choice | None:
        """As the user says, or as an earlier conversion did, or else by convention."""
        taken = self.history.taken.get(role)
        if named := self.options.named_column(role):
            choice = self._as_named(self._named(named[0]), role, named[1])
            if frame and not frame.align(choice.variable):
                raise ConversionError(
                    f"{named[0]!r} has the dimensions {choice.variable.dims}, which nothing in the "
                    f"file ties to those of {frame.field.name!r}, {frame.field.dims}"
                )
            if taken and taken.variable is choice.variable and named[1] in (None, taken.kind):
                choice = self._as_named(choice.variable, role, taken.kind)._replace(unit=taken.unit)
        elif taken and taken.variable and (not frame or frame.align(taken.variable)):
            choice = self._as_named(taken.variable, role, taken.kind)
            choice = choice._replace(is_named=False, unit=taken.unit, is_recorded=True)
        else:
            return self.best(kinds_of(role), frame)
        return self._with_given_unit(choice)

    def constant(self, kind: Kind) -> Input | None:
        """One value for all points, from the user or else from an earlier conversion."""
        options, taken = self.options, self.history.taken.get(kind.role)
        given = {"longitude": options.lon, "latitude": options.lat}.get(kind.role, options.pressure)
        if given is not None:
            return Input.fixed(kind, given, "as given")
        if taken and taken.constant is not None and not options.named_column(kind.role):
            return Input.fixed(kind, taken.constant, "as in the earlier conversion")
        return None

    def lacking(self, role: Role, frame: Frame | None) -> str:
        is_elsewhere = frame and self.choose(role)
        where = f" on the dimensions of {frame.field.name!r}" if frame and is_elsewhere else ""
        other = {
            Role.PRESSURE: ", or give one for all points with --pressure DBAR",
            Role.SALINITY: "" if self.data.is_table else ", or give its file as a further input",
        }
        return (
            f"no {_WANTED.get(role, role)}{where} was found among {listed(self.data.variables)}; "
            f"if it is there, name it with --column {role}=NAME{other.get(role, '')}"
        )

    def others(self, role: Role, used: Sequence[Variable]) -> dict[Variable, Meaning]:
        left_out = (*used, *self.history.added)
        found = ((v, m) for v, m in self._meanings if m.kind.role is role and v not in left_out)
        return {v: meaning for v, meaning in found if sample(v).size}

    def best(self, kinds: Sequence[Kind], frame: Frame | None) -> Choice | None:
        found = [Choice(*x) for x in self._meanings if x[1].kind in kinds and self._fits(*x, frame)]
        twins = [self.companion(choice.variable, "adjusted") for choice in found]
        rank = partial(_preference, kinds=kinds, frame=frame)
        found = sorted((x for x in found if x.variable not in twins), key=rank)
        if len(found) > 1:  # Where there is a choice, one that holds nothing is passed over.
            first = next((i for i, x in enumerate(found) if not self._is_empty(x.variable)), 0)
            found = found[first:]
        rivals = [x for x in found if rank(x) == rank(found[0])]
        rivals[1:] = [x for x in rivals[1:] if not self._is_empty(x.variable)]
        others = () if rivals[1:] and _are_one_place(rivals) else (x.variable for x in rivals[1:5])
        return self._with_given_unit(rivals[0]._replace(rivals=(*others,))) if rivals else None

    def companion(self, variable: Variable, *suffixes: str, stem: str = "") -> Variable | None:
        stem = stem or plain(bare_name(variable))
        found = (self._by_name.get((variable.group, stem + x)) for x in suffixes)
        return next(filter(None, found), None)

    def _is_empty(self, variable: Variable) -> bool:
        twin = self.companion(variable, "adjusted")
        return not any(v and v.holds_numbers and sample(v).size for v in (variable, twin))

    def _as_named(self, variable: Variable, role: Role, kind: Kind | None) -> Choice:
        if variable.form == "other":
            raise ConversionError(f"{variable.name!r} does not hold numbers")
        meaning = meaning_of(variable)
        if not meaning or meaning.kind.role is not role:
            units = stated_units(variable)
            fitting = [kind for kind in kinds_of(role) if parse_unit(units, kind)]
            meaning = Meaning((fitting or kinds_of(role))[0], 0, units)
        return Choice(variable, meaning._replace(kind=kind or meaning.kind), True, bool(kind))

    def _with_given_unit(self, choice: Choice) -> Choice:
        kind = choice.meaning.kind  # The evidence may yet make it another that has the same units.
        alike = [x for x in kinds_of(kind.role) if parse_unit(x.unit, kind) or x is kind]
        for name, text in self.options.units.items():
            if (COLUMN_KEYS.get(name) or self._named(name)) in (*alike, kind.role, choice.variable):
                return choice._replace(unit=text)
        return choice

    def _named(self, name: str) -> Variable:
        known = self.data.variables
        for spell, tidy in product(_SPELLINGS, (lambda x: x, plain)):
            if len(found := [v for v in known if tidy(spell(v)) == tidy(name)]) == 1:
                return found[0]
        raise ConversionError(f"no single column is named {name!r}; there are {listed(known)}")

    def _fits(self, variable: Variable, meaning: Meaning, frame: Frame | None) -> bool:
        """Whether it describes the same points as the temperature."""
        if frame is None:
            return True
        field, aligned = frame.field, frame.align(variable)
        if not aligned or not field.group.startswith(variable.group) and not variable.dims:
            return False
        if meaning.kind.role is Role.SALINITY and self._are_apart(variable, field):
            return False
        spanned = {dim for dim, size in field.sizes.items() if size != 1}
        if meaning.kind.is_position or aligned.dims >= spanned:
            return True
        if meaning.kind.role is Role.SALINITY:
            return not (meaning.is_surface or variable.dims or frame.vertical)
        places = (frame.align(v) for v, m in self._meanings if m.kind.is_position)
        horizontal = {dim for x in places if x for dim in x.dims}
        # On a grid's or a mesh's horizontal dimensions alone, a depth is that of the sea floor.
        is_flat = len(variable.dims) > 1 or self.model or "location" in variable.attrs
        if is_flat and meaning.kind is Kind.DEPTH and aligned.dims and aligned.dims <= horizontal:
            return False
        unexplained = spanned - horizontal - frame.in_time
        levels = {v.dims[0] for v, m in self._meanings if m.kind is Kind.DEPTH and len(v.dims) == 1}
        is_series = aligned.dims or (frame.in_time and meaning.kind is Kind.SEA_PRESSURE)
        vertical = frame.vertical or unexplained & levels or (unexplained if is_series else set())
        return not vertical or bool(vertical & aligned.dims)

    def _are_apart(self, *fields: Variable) -> bool:
        """Whether their `coordinates` give them different depths."""
        depths = {v.name: v for v, m in self._meanings if m.kind.role is Role.PRESSURE}
        own = ([depths[x] for x in v.text("coordinates").split() if x in depths] for v in fields)
        same = [a is b or np.array_equal(sample(a), sample(b)) for a, b in product(*own)]
        return bool(same) and not any(same)


def listed(variables: Sequence[Variable], most: int = 20) -> str:
    more = f" and {len(variables) - most} more" if len(variables) > most else ""
    return ", ".join(v.key[:80] for v in variables[:most]) + more


def _preference(choice: Choice, kinds: Sequence[Kind], frame: Frame | None) -> tuple[float, ...]:
    """The least wins."""
    variable, meaning = choice.variable, choice.meaning
    # A lone letter in the wrong units, or an axis, is something else, such as t for time.
    is_axis = variable.key in variable.dims and meaning.kind.role is not Role.PRESSURE
    is_doubtful = len(bare_name(variable)) == 1 and (
        is_axis or not (is_unstated(meaning.units) or parse_unit(meaning.units, meaning.kind))
    )
    aligned = frame and frame.align(variable)
    span = len(aligned.dims) + 0.5 * (not any(aligned.links)) if aligned else len(variable.dims)
    by_kind = (meaning.is_surface, kinds.index(meaning.kind))
    by_name = (meaning.rank, variable.attrs.get("superseded", 0))
    if frame is None:
        return is_doubtful, *by_kind, *by_name, -int(np.prod(variable.shape))
    is_listed = variable.name in frame.field.text("coordinates").split()
    own, wanted = (re.findall(r"[\W_](\d)$", bare_name(v)) for v in (variable, frame.field))
    # In another group, or of an instrument with another number
    is_elsewhere = variable.group != frame.field.group or bool(own and wanted and own != wanted)
    if meaning.kind.role is Role.PRESSURE:
        by_span = (meaning.kind is not Kind.SEA_PRESSURE, -span)
        is_flat = by_span[0] and len(variable.dims) < 2
        return is_doubtful, is_elsewhere, *by_span, is_flat, *by_kind, *by_name, not is_listed
    return is_doubtful, -span, is_elsewhere, not is_listed, *by_kind, *by_name


def _are_one_place(rivals: Sequence[Choice]) -> bool:
    """A glider's dead-reckoned, interpolated and GPS positions are as good as each other here."""
    if not rivals[0].meaning.kind.is_position:
        return False
    samples = [sample(x.variable) for x in rivals]
    if not all(x.size for x in samples):
        return False
    ranges = np.array([np.percentile(x, [5, 50, 95]) for x in samples])
    return bool((np.ptp(ranges, axis=0) < _SAME_PLACE).all())
