"""The columns of a text file, kept as they were written."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import numbers
from .recipe import Recipe
from .vocabulary import Variable


@dataclass
class Table:
    """`header` is the text above the data; `notes` tell the user how it was read."""

    variables: list[Variable]
    columns: list[Sequence[str]]
    header: str = ""
    position: tuple[float | None, float | None] = (None, None)
    expects_decimal_commas: bool = False
    notes: list[str] = field(default_factory=list)

    def cells(self, key: Hashable) -> Sequence[str]:
        return self.columns[[variable.key for variable in self.variables].index(key)]

    def decimal_mark(self, recipe: Recipe) -> str:
        used = [self.cells(key) for key in recipe.value_keys]
        return numbers.decimal_mark(used, self.expects_decimal_commas)

    def arrays(self, recipe: Recipe, mark: str) -> dict[Hashable, np.ndarray]:
        modes = {reading.mode for reading in recipe.readings.values()}
        return {
            key: np.char.strip(self.cells(key))
            if key in modes
            else numbers.parse(self.cells(key), mark)
            for key in recipe.keys
        }


def named_variables(
    names: Iterable[str], attributes: Iterable[Mapping[str, Any]]
) -> list[Variable]:
    """A repeated name is kept, and its second column gets the key "name#2"."""
    seen: Counter[str] = Counter()
    variables = []
    for name, attrs in zip(names, attributes, strict=True):
        seen[name] += 1
        variables.append(Variable(name if seen[name] == 1 else f"{name}#{seen[name]}", name, attrs))
    return variables
