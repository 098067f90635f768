"""What a conversion took, did and could not do, in words."""

from collections import Counter
from collections.abc import Mapping

from ..salinity import ATLAS_VERSION
from ..version import __version__
from .recipe import Converted, Recipe

RECORD = "gibbs_conversion"
"""The attribute, or the CSV column, that holds the report."""


class Report:
    """Gathers the counts of a conversion block by block."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._size: int | None = None
        self._rejected: Counter[str] = Counter()

    def count(self, block: Converted) -> None:
        self._size = (self._size or 0) + block.size
        self._rejected += block.rejected

    def lines(self) -> list[str]:
        recipe, route = self._recipe, self._recipe.route
        lines = [f"gibbs {__version__}, TEOS-10, anomaly atlas {ATLAS_VERSION}"]
        lines += [f"{reading.kind}: {reading.description}" for reading in recipe.readings.values()]
        if not (route.uses_atlas or route.is_absolute):
            lines.append("absolute_salinity is Reference Salinity: the atlas was not used")
        if recipe.sigmas:
            lines.append(
                "standard uncertainties: SP {:g}, t {:g} K, p {:g} dbar".format(*recipe.sigmas)
            )
        lines.append(f"added: {', '.join(recipe.outputs)}")
        if self._size is not None:
            lines.append(f"converted {self._size - self._rejected.total()} of {self._size} points")
            lines += [
                f"missing: {count} with {cause}" for cause, count in self._rejected.most_common()
            ]
        return lines

    def attributes(self) -> Mapping[str, str]:
        return {
            RECORD: "\n".join(self.lines()),
            "gibbs_version": __version__,
            "gibbs_atlas_version": ATLAS_VERSION,
        }
