"""What the witnesses look at."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ....engine.calling.spellings import Conversion
from ...model import COMMENTS, HEADER, Variable
from ..alignment import Frame
from ..inputs import Input, Screened
from ..kinds import Kind, Role
from ..names import spaced
from ..samples import paired, sample
from ..scales import Code, Scale
from ..selection import Choice, Selector
from ..units import Unit

_NOT_ABOUT_THE_VALUES = re.compile(r"gibbs_|keyword|history|reference|citation|^units$|geospatial")


@dataclass
class Survey:
    """The file, what has been found in it so far, and what is in doubt."""

    selector: Selector
    frame: Frame
    is_repeat: bool
    """Whether an earlier conversion's results show which points it took."""
    fields: list[Choice] = field(default_factory=list)
    """The temperature and the salinity."""
    kinds: dict[Role, Kind] = field(default_factory=dict)
    inputs: dict[Role, Input] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    follows_earlier: bool = False

    @cached_property
    def lines(self) -> list[str]:
        """Of its header or its global attributes, in lower case."""
        attrs = self.frame.data.attrs.items()
        said = (
            str(x) if key == HEADER else f"{key}: {x}"
            for key, x in attrs
            if key != COMMENTS and not _NOT_ABOUT_THE_VALUES.search(str(key))
        )
        return spaced("\n".join(said)).splitlines()

    @cached_property
    def comments(self) -> list[str]:
        """Those lines and the ones among the rows, which may hold for some rows only."""
        later = spaced(str(self.frame.data.attrs.get(COMMENTS, ""))).splitlines()
        return [*dict.fromkeys([*self.lines, *later])]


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
    """The salinity, temperature, depth and mask of points that nothing else makes land."""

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
