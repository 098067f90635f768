"""An input of the conversion: where its values are, and how they become the library's."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...engine.calling.spellings import Conversion
from ...standards import height
from ..decoding import Cause, Values, decode, words
from ..errors import ConversionError, option
from ..model import Place
from ..record import Source
from .alignment import Aligned
from .kinds import Kind
from .scales import Scale
from .units import Unit

ANY = (-np.inf, np.inf)
_HEMISPHERES = {Kind.LONGITUDE: "EW", Kind.LATITUDE: "NS"}


@dataclass(frozen=True)
class Block:
    """The stored values that one block of the results needs."""

    place: Place
    parts: Mapping[Aligned, Any]
    is_sample: bool = False

    @classmethod
    def read(cls, place: Place, sources: list[Aligned]) -> "Block":
        return cls(place, {x: x.variable.read(x.request(place)) for x in sources})

    def values(self, source: Aligned, hemispheres: str = "") -> Values:
        numbers, causes = decode(source.variable, np.asarray(self.parts[source]), hemispheres)
        numbers = source.arrange(numbers, self.place, np.nan)
        return Values(numbers, source.arrange(causes, self.place, Cause.MISSING))

    def test(self, source: Aligned, condition: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        found = condition(np.asarray(self.parts[source]))
        return source.arrange(np.asarray(found), self.place, False)


class Flag(NamedTuple):
    source: Aligned
    scale: Scale


@dataclass(frozen=True)
class Screened:
    """A variable with its flags, and its valid range in its own units."""

    source: Aligned
    flags: tuple[Flag, ...] = ()
    limits: tuple[float, float] = ANY

    @property
    def sources(self) -> list[Aligned]:
        return [self.source, *(flag.source for flag in self.flags)]

    def is_flagged(self, block: Block, has_value: np.ndarray) -> np.ndarray:
        found = np.zeros((), bool)
        for source, scale in self.flags:
            verdicts = scale.verdicts(source.variable, np.asarray(block.parts[source]))
            verdicts = source.arrange(verdicts, block.place, 1)
            if not block.is_sample and (np.isnan(verdicts) & has_value).any():
                key = source.variable.key
                remedy = f"{option('accept', key, 'VALUES')} or --ignore-flags"
                raise ConversionError(f"{key!r} has a code that nothing explains; give {remedy}")
            found = found | (verdicts == 0)
        return found

    def read(self, block: Block, hemispheres: str = "") -> Values:
        values = block.values(self.source, hemispheres)
        values = values.without(self.is_flagged(block, values.causes == 0), Cause.BAD_QUALITY_FLAG)
        outside = (values.numbers < self.limits[0]) | (values.numbers > self.limits[1])
        return values.without(outside, Cause.OUTSIDE_VALID_RANGE)


@dataclass(frozen=True)
class Input:
    """From a variable, from the `terms` of a vertical coordinate's `formula`, or a `constant`."""

    kind: Kind
    unit: Unit
    description: str
    main: Screened | None = None
    constant: float = np.nan
    adjusted: Screened | None = None
    """Taken where `mode` is A or D; with no mode, wherever it has a value or a bad flag."""
    mode: Aligned | None = None
    fractions: tuple[tuple[Aligned, float], ...] = ()
    """Minutes and seconds of a position, each with its share of a degree."""
    hemisphere: Aligned | None = None
    formula: Callable[..., np.ndarray] | None = None
    terms: Mapping[str, Aligned] = field(default_factory=dict)
    is_derived: bool = False
    """Whether `main` was worked out from the file's variables, and is not one of them."""
    depth: "Input | None" = None
    """Beside a pressure. It fills the gaps, and its flags count for both."""
    is_checked: bool = False
    """Whether a pressure is rejected where that depth contradicts it."""

    @classmethod
    def fixed(cls, kind: Kind, value: float, origin: str) -> "Input":
        return cls(kind, Unit(Conversion(kind.unit)), f"{value:.10g} ({origin})", constant=value)

    @property
    def sources(self) -> Iterator[Aligned]:
        for part in (self.main, self.adjusted, self.depth):
            yield from part.sources if part else ()
        yield from filter(None, (self.mode, self.hemisphere))
        yield from (*(part for part, _ in self.fractions), *self.terms.values())

    @property
    def origin(self) -> Source | float:
        """As a record has it."""
        main = self.main
        return Source(main.source.variable.key, str(self.unit)) if main else float(self.constant)

    @property
    def is_screened(self) -> bool:
        parts = (self.main, self.adjusted, self.depth and self.depth.main)
        return any(x.flags or x.limits != ANY for x in parts if x)

    def read(self, block: Block) -> Values:
        numbers, causes = self._as_stored(block)
        return plausible(Values(self.unit.converted(numbers), causes), self.kind)

    def as_pressure(self, x: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Sea pressure, from values of this pressure, depth or height."""
        if self.kind is Kind.SEA_PRESSURE:
            return x
        return height.pressure(-x if self.kind is Kind.DEPTH else x, lat)

    def _as_stored(self, block: Block) -> Values:
        if self.formula or not self.main:
            terms = {name: block.values(x).numbers for name, x in self.terms.items()}
            numbers = self.formula(**terms) if self.formula else np.asarray(self.constant)
            return Values(numbers, np.zeros((), np.uint8)).without(np.isnan(numbers), Cause.MISSING)
        sides = _HEMISPHERES.get(self.kind, "")[:: -1 if self.unit.size.scale < 0 else 1]
        values = self.main.read(block, sides)
        if self.adjusted:
            better = self.adjusted.read(block)
            if self.mode:
                use = block.test(self.mode, lambda raw: np.isin(words(raw), ["A", "D"]))
            else:
                use = ~np.isin(better.causes, [Cause.MISSING, Cause.FILL_VALUE])
                use = use | (self.adjusted.is_flagged(block, use) & use.any(axis=-1, keepdims=True))
            values = Values(*(np.where(use, *pair) for pair in zip(better, values, strict=True)))
        for source, share in self.fractions:
            part, causes = block.values(source)
            whole = np.where(part < 0, -abs(values.numbers), values.numbers)
            values = values._replace(numbers=whole + np.copysign(part * share, whole))
            values = values.without(causes != 0, causes).without(abs(part) > 60, Cause.IMPLAUSIBLE)
        if self.hemisphere:
            plus, minus = (block.test(self.hemisphere, partial(_begins, x)) for x in sides)
            values = values._replace(numbers=np.where(minus, -1, 1) * abs(values.numbers))
            values = values.without(~(plus | minus), Cause.MISSING)
        return values


def _begins(letter: str, raw: np.ndarray) -> np.ndarray:
    return np.isin(words(raw).astype("U1"), [letter, letter.lower()])


def plausible(values: Values, kind: Kind) -> Values:
    return values.without(~kind.covers(values.numbers), Cause.IMPLAUSIBLE)
