"""What a conversion took, did and could not do, in words and as a record."""

from collections import Counter
from collections.abc import Mapping

from ..salinity import ATLAS_VERSION
from ..version import __version__
from .compute.block import Converted
from .decoding import Cause
from .errors import ConversionError
from .identify.kinds import Kind
from .identify.plan import Plan
from .model import RECORD, REPORT
from .record import Record

# What the points have, and what to do if all of them do
_CAUSES = {
    Cause.NONE: ("a state beyond the range of a formula", "choose others with --properties"),
    Cause.MISSING: ("no value for {}", "name another with --column {role}=NAME"),
    Cause.FILL_VALUE: ("a fill value for {}", "name another with --column {role}=NAME"),
    Cause.NOT_A_NUMBER: ("no number for {}", "see that the header matches the rows"),
    Cause.BAD_QUALITY_FLAG: ("a bad quality flag on {}", "--ignore-flags heeds no flag"),
    Cause.OUTSIDE_VALID_RANGE: ("{} outside its valid range", "--ignore-flags heeds no range"),
    Cause.IMPLAUSIBLE: ("an implausible {}", "if its unit is another, give --unit {word}=UNIT"),
    Cause.CONTRADICTED: ("a depth that contradicts the {}", "--column depth=NAME takes that"),
    Cause.LAND: ("land, by a mask or a salinity and temperature of 0", "--zeros water takes those"),
    Cause.SOUTH_OF_THE_ATLAS: (
        "a latitude south of the atlas, which ends at 86° S",
        "--reference-salinity does without it",
    ),
    Cause.REJECTED_BEFORE: ("no result in the earlier conversion", "--ignore-flags takes them"),
}


class Report:
    """Gathers the counts of a conversion block by block."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self.notes = plan, list(plan.notes)
        self._size: int | None = None
        self._rejected: Counter[tuple[Cause, Kind | None]] = Counter()
        self._has_results = False

    def count(self, block: Converted) -> None:
        self._size = (self._size or 0) + block.size
        self._rejected += block.rejected
        self._has_results |= block.has_results

    def require_results(self) -> None:
        if self._size and not self._has_results:
            (cause, kind), count = self._rejected.most_common(1)[0]
            what, remedy = _CAUSES[cause]
            taken = f", taken from {self._plan.inputs[kind.role].description}" if kind else ""
            remedy = remedy.format(role=kind.role, word=kind.word) if kind else remedy
            raise ConversionError(
                f"nothing could be converted: {count} of {self._size} points have "
                f"{what.format(kind)}{taken}; {remedy}"
            )

    def lines(self) -> list[str]:
        plan = self._plan
        lines = [f"gibbs {__version__}, TEOS-10, anomaly atlas {ATLAS_VERSION}"]
        lines += [f"{each.kind}: {each.description}" for each in plan.inputs.values()]
        if self.record().without_atlas:
            lines.append("absolute_salinity is Reference Salinity: the atlas was not used")
        if plan.sigmas:
            lines.append(
                "standard uncertainties: SP {:g}, t {:g} K, p {:g} dbar".format(*plan.sigmas)
            )
        lines.append(f"added: {', '.join(plan.outputs)}")
        if self._size is not None:
            lines.append(f"converted {self._size - self._rejected.total()} of {self._size} points")
            for (cause, kind), count in self._rejected.most_common():
                lines.append(f"missing: {count} with {_CAUSES[cause][0].format(kind)}")
        return lines + [f"note: {note}" for note in self.notes]

    def record(self) -> Record:
        plan, inputs = self._plan, self._plan.inputs.values()
        has_land = any(cause is Cause.LAND for cause, _ in self._rejected)
        return Record(
            {each.kind: each.origin for each in inputs if not (each.formula or each.is_derived)},
            tuple(plan.outputs),
            not (plan.route.uses_atlas or plan.route.is_absolute),
            bool(has_land or plan.earlier_results or any(each.is_screened for each in inputs)),
        )

    def attributes(self) -> Mapping[str, str]:
        return {
            REPORT: "\n".join(self.lines()),
            RECORD: self.record().as_json(),
            "gibbs_version": __version__,
            "gibbs_atlas_version": ATLAS_VERSION,
        }
