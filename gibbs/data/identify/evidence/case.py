"""What the witnesses look at."""

import re
from dataclasses import dataclass, field

import numpy as np

from ....engine.calling.spellings import Conversion
from ...model import COMMENTS, HEADER, Variable
from ..alignment import Frame
from ..inputs import Input, Screened
from ..kinds import Kind, Role
from ..names import bare_name, plain, spaced
from ..samples import paired, sample
from ..scales import Code, Scale
from ..selection import Choice, Selector
from ..units import Unit

_NOT_ABOUT_THE_VALUES = re.compile(r"gibbs_|keyword|history|reference|citation|^units$|geospatial")


class Survey:
    """The file, what has been found in it so far, and what is in doubt."""

    def __init__(self, selector: Selector, frame: Frame) -> None:
        self.selector, self.frame = selector, frame
        self.data, self.options, self.model = selector.data, selector.options, selector.model
        self.positions = [selector.choose(x, frame) for x in (Role.LONGITUDE, Role.LATITUDE)]
        self.fields: list[Choice] = []  # the temperature and the salinity
        self.temperature = Kind.IN_SITU_TEMPERATURE
        self.inputs: dict[Role, Input] = {}
        self.doubts, self.notes = [*self.data.doubts], [*self.data.notes]
        self.follows_earlier = False  # whether earlier results must show which points to take
        attrs = {str(key): str(x) for key, x in self.data.attrs.items()}
        header, later = attrs.pop(HEADER, ""), attrs.pop(COMMENTS, "")
        said = [f"{key}: {x}" for key, x in attrs.items() if not _NOT_ABOUT_THE_VALUES.search(key)]
        self.header = spaced("\n".join([header, *said]))
        self.names = spaced("".join(f"\n{v.name}" for v in self.data.variables))
        self.comments = f"{self.header}\n{spaced(later)}"  # The later may hold for some rows only.

    def named(self, pattern: str) -> list[Variable]:
        """The variables of numbers that have such a name or standard_name."""
        fits = re.compile(pattern).fullmatch
        found = (v for v in self.data.variables if v.holds_numbers)
        names = {v: map(plain, (bare_name(v), v.text("standard_name"))) for v in found}
        return [v for v, both in names.items() if any(map(fits, both))]


@dataclass(frozen=True)
class Case:
    """A variable, and the answers so far to the questions about it."""

    survey: Survey
    choice: Choice
    kind: Kind
    size: Conversion
    main: Screened | None = None
    grounds: tuple[str, ...] = ()
    """Of the answers that the file only implies."""
    is_ipts68: bool = False
    is_absolute: bool = False
    reference: float = 0.0
    is_right: bool = True
    """Whether it is the variable that holds this input."""
    beside: "Case | None" = None
    """Of a pressure, the depth in the same file."""
    scale: Scale = Scale()
    codes: frozenset[Code] = frozenset()
    """Of a flag, those that it is seen to give to values."""
    land: tuple[float, ...] | None = None
    """Of a mask, its values on land."""
    zeros: str = "land"
    water: np.ndarray = field(default_factory=lambda: np.empty((4, 0)))
    """The salinity, temperature, depth and mask at points that nothing else makes land."""

    @property
    def variable(self) -> Variable:
        return self.choice.variable

    @property
    def unit(self) -> Unit:
        return Unit(self.size, self.is_ipts68, self.is_absolute, self.reference or None)

    @property
    def input(self) -> Input:
        return Input(self.kind, self.unit, "", self.main)

    @property
    def seen(self) -> np.ndarray:
        """Some of its values that no flag rejects, in its own unit."""
        is_screened = self.main and self.main.flags
        return self.beside_inputs()[0] if is_screened else sample(self.variable)

    def beside_inputs(self, *roles: Role) -> np.ndarray:
        """Its values in its own unit, and those of other inputs at the same points."""
        others = [self.survey.inputs[x] for x in roles if x in self.survey.inputs]
        if not self.main or len(others) < len(roles):
            return np.empty((1 + len(roles), 0))
        return paired(self.survey.frame, self.main, *others)
