"""Choose the variable for one input, or refuse with the option that would settle it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import ConversionError
from ..model import Data, Variable
from ..options import COLUMN_KEYS, Options
from .alignment import Frame
from .history import History
from .kinds import Kind, Role, kinds_of
from .levels import is_parametric
from .names import Meaning, bare_name, meaning_of, plain, stated_units
from .samples import is_empty, sample
from .units import is_unstated, parse_unit

_SAME_PLACE = 0.25  # degrees


class Choice(NamedTuple):
    variable: Variable
    meaning: Meaning
    is_named: bool = False
    """Whether the user named it, so that nothing is taken in its place."""
    unit: str | None = None
    """The unit that the user, or an earlier conversion, gave it."""


class Selector:
    """Finds inputs among the variables of one table or dataset."""

    def __init__(self, data: Data, options: Options, history: History) -> None:
        self.data, self._options, self._history = data, options, history
        numeric = (v for v in data.variables if v.holds_numbers and not is_parametric(v))
        self._meanings = [(v, meaning) for v in numeric if (meaning := meaning_of(v))]
        self._by_name = {(v.group, plain(bare_name(v))): v for v in reversed(data.variables)}
        for name in options.units:
            if name not in COLUMN_KEYS:
                self._named(name)

    def choose(self, role: Role, frame: Frame | None = None) -> Choice | None:
        """As the user says, or as an earlier conversion did, or else by convention."""
        taken = self._history.taken.get(role)
        if named := self._options.named_column(role):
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
            choice = choice._replace(is_named=False, unit=taken.unit)
        else:
            return self.best(kinds_of(role), frame)
        return self._with_given_unit(choice)

    def best(self, kinds: Sequence[Kind], frame: Frame | None) -> Choice | None:
        found = [Choice(v, m) for v, m in self._meanings if m.kind in kinds and _fits(v, m, frame)]
        twins = [self.companion(choice.variable, "adjusted") for choice in found]
        found = sorted(
            (x for x in found if x.variable not in twins),
            key=lambda x: _preference(x, kinds, frame),
        )
        if len(found) > 1:  # Where there is a choice, one that holds nothing is passed over.
            first = next((i for i, x in enumerate(found) if not self._is_empty(x.variable)), 0)
            found = found[first:]
        rivals = [
            x for x in found if _preference(x, kinds, frame) == _preference(found[0], kinds, frame)
        ]
        rivals[1:] = [x for x in rivals[1:] if not self._is_empty(x.variable)]
        if len(rivals) > 1 and not _are_one_place(rivals):
            names, role = " and ".join(repr(x.variable.key) for x in rivals[:5]), kinds[0].role
            raise ConversionError(
                f"{names} could each be the {role}; choose with --column {role}=NAME"
            )
        return self._with_given_unit(rivals[0]) if rivals else None

    def companion(self, variable: Variable, *suffixes: str, stem: str = "") -> Variable | None:
        stem = stem or plain(bare_name(variable))
        return next(
            filter(None, (self._by_name.get((variable.group, stem + x)) for x in suffixes)), None
        )

    def listing(self) -> str:
        names = [variable.key[:40] for variable in self.data.variables]
        return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")

    def _is_empty(self, variable: Variable) -> bool:
        twin = self.companion(variable, "adjusted")
        return is_empty(variable) and not (twin and twin.holds_numbers and not is_empty(twin))

    def _as_named(self, variable: Variable, role: Role, kind: Kind | None) -> Choice:
        is_angle = variable.form == "text" and role in (Role.LONGITUDE, Role.LATITUDE)
        if not (variable.holds_numbers or is_angle):
            raise ConversionError(f"{variable.name!r} does not hold numbers")
        meaning = meaning_of(variable)
        if not meaning or meaning.kind.role is not role:
            units = stated_units(variable)
            fitting = [kind for kind in kinds_of(role) if parse_unit(units, kind)]
            meaning = Meaning((fitting or kinds_of(role))[0], 0, units, is_vague=True)
        if kind:
            meaning = meaning._replace(kind=kind, is_vague=False)
        return Choice(variable, meaning, is_named=True)

    def _with_given_unit(self, choice: Choice) -> Choice:
        kind = choice.meaning.kind
        for name, text in self._options.units.items():
            if COLUMN_KEYS.get(name) in (kind, kind.role) or (
                name not in COLUMN_KEYS and self._named(name) is choice.variable
            ):
                return choice._replace(unit=text)
        return choice

    def _named(self, name: str) -> Variable:
        for spell in (lambda v: v.key, lambda v: v.name, bare_name):
            for tidy in (str, plain):
                if (
                    len(found := [v for v in self.data.variables if tidy(spell(v)) == tidy(name)])
                    == 1
                ):
                    return found[0]
        raise ConversionError(f"no single column is named {name!r}; there are {self.listing()}")


def _fits(variable: Variable, meaning: Meaning, frame: Frame | None) -> bool:
    if frame is None:
        return True
    field, aligned = frame.field, frame.align(variable)
    if not aligned or not field.group.startswith(variable.group) and not variable.dims:
        return False
    spanned = {dim for dim, size in field.sizes.items() if size != 1}
    if meaning.is_surface:
        return aligned.dims >= spanned
    if meaning.kind is not Kind.DEPTH or len(variable.dims) < 2 or aligned.dims >= spanned:
        return True
    # A depth on a grid's horizontal dimensions alone is that of the sea floor.
    places = (v for v in frame.data.variables if (m := meaning_of(v)) and m.kind.is_position)
    return not set(variable.dims) <= {dim for v in places for dim in v.dims}


def _preference(choice: Choice, kinds: Sequence[Kind], frame: Frame | None) -> tuple[float, ...]:
    """The least wins."""
    variable, meaning = choice.variable, choice.meaning
    has_wrong_units = not is_unstated(meaning.units) and not parse_unit(meaning.units, meaning.kind)
    # A lone letter in the wrong units is something else, such as t for time.
    is_doubtful = has_wrong_units and len(bare_name(variable)) == 1
    aligned = frame and frame.align(variable)
    span = len(aligned.dims) + 0.5 * (not any(aligned.links)) if aligned else len(variable.dims)
    is_listed = bool(frame) and variable.name in frame.field.text("coordinates").split()  # type: ignore[union-attr]
    is_elsewhere = bool(frame) and variable.group != frame.field.group  # type: ignore[union-attr]
    by_kind = (meaning.is_surface, kinds.index(meaning.kind))
    by_name = (meaning.rank, variable.attrs.get("superseded", 0))
    if meaning.kind.role is Role.PRESSURE:
        return is_doubtful, *by_kind, -span, *by_name, is_elsewhere, not is_listed
    if frame is None:
        return is_doubtful, *by_kind, *by_name, -int(np.prod(variable.shape))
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
