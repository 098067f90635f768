"""Choose the variable for one input, or refuse with the option that would settle it."""

import re
from collections.abc import Sequence

import numpy as np

from .errors import ConversionError
from .kinds import Kind, Role, kinds_of
from .options import COLUMN_KEYS, Options
from .readings import Flags, Reading, Source
from .units import Unit, names_ipts68, parse_unit, unit_choices
from .vocabulary import Meaning, Variable, meaning_of, plain, split_units, stated_units

# Questionable, bad and absent: Argo reference table 2 (also OceanSITES and QARTOD), and WOCE.
_BAD_FLAGS = {"qc": (3, 4, 9), "flagw": (3, 4, 5, 9)}
_UNSTATED = frozenset({"", "-", "unknown", "n/a"})
_DESCRIPTIONS = ("long_name", "comment", "scale", "reference_scale", "temperature_scale")


class Selector:
    """Finds inputs among the variables of one table or dataset."""

    def __init__(self, variables: Sequence[Variable], options: Options) -> None:
        self.variables, self._options = variables, options
        self._by_plain_name = {plain(split_units(v.name)[0]): v for v in reversed(variables)}
        self._meanings = [
            (v, meaning) for v in variables if v.holds_numbers and (meaning := meaning_of(v))
        ]
        for name in options.units:
            if name not in COLUMN_KEYS:
                self._named(name)

    def choose(
        self, role: Role, kinds: Sequence[Kind] = (), within: Variable | None = None
    ) -> tuple[Variable, Reading] | None:
        """The best variable for `role` among those with no dimension that `within` lacks."""
        if named := self._options.named_column(role):
            variable = self._named(named[0])
            if not variable.holds_numbers:
                raise ConversionError(f"{variable.name!r} does not hold numbers")
            meaning = meaning_of(variable)
            if not meaning or meaning.kind.role is not role:
                units = stated_units(variable)
                fitting = [kind for kind in kinds_of(role) if parse_unit(units, kind)]
                meaning = Meaning((fitting or kinds_of(role))[0], 0, units)
            return variable, self._reading(
                variable, meaning._replace(kind=named[1] or meaning.kind)
            )
        order = list(kinds or kinds_of(role))
        found = [
            (v, m)
            for v, m in self._meanings
            if m.kind in order and (not within or set(v.dims) <= set(within.dims))
        ]
        twins = {v.key: twin for v, _ in found if (twin := self._adjusted(v))}
        found = [(v, m) for v, m in found if all(v is not twin[0] for twin in twins.values())]

        def preference(candidate: tuple[Variable, Meaning]) -> tuple[float, ...]:
            variable, (kind, rank, units) = candidate
            has_wrong_units = units.lower() not in _UNSTATED and not parse_unit(units, kind)
            # A lone letter in the wrong units is something else, such as t for time.
            is_doubtful = has_wrong_units and len(split_units(variable.name)[0]) == 1
            return is_doubtful, order.index(kind), rank, variable.attrs.get("superseded", 0)

        if not found:
            return None
        first = min(map(preference, found))
        best = [candidate for candidate in found if preference(candidate) == first]
        if len(best) > 1:
            names = " and ".join(repr(str(variable.key)) for variable, _ in best[:5])
            raise ConversionError(
                f"{names} could each be the {role}; choose with --column {role}=NAME"
            )
        return best[0][0], self._reading(*best[0], twins.get(best[0][0].key))

    def listing(self) -> str:
        names = [variable.name[:40] for variable in self.variables]
        return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if len(names) > 20 else "")

    def _named(self, name: str) -> Variable:
        spellings = (lambda v: str(v.key), lambda v: v.name, lambda v: split_units(v.name)[0])
        for spell in spellings:
            for tidy in (str, plain):
                if len(found := [v for v in self.variables if tidy(spell(v)) == tidy(name)]) == 1:
                    return found[0]
        raise ConversionError(f"no single column is named {name!r}; there are {self.listing()}")

    def _companion(self, variable: Variable, suffix: str) -> Variable | None:
        return self._by_plain_name.get(plain(split_units(variable.name)[0]) + suffix)

    def _adjusted(self, variable: Variable) -> tuple[Variable, Variable] | None:
        """Argo's adjusted values of a variable, and the data mode that says when to take them."""
        mode = self._companion(variable, "datamode") or self._by_plain_name.get("datamode")
        adjusted = self._companion(variable, "adjusted")
        return (adjusted, mode) if adjusted and mode else None

    def _reading(
        self, variable: Variable, meaning: Meaning, twin: tuple[Variable, Variable] | None = None
    ) -> Reading:
        kind = meaning.kind
        unit, is_assumed = self._unit(variable, meaning)
        source = self._source(variable, kind)
        said = [unit.name + " on IPTS-68" * unit.is_ipts68 + " assumed" * is_assumed]
        if unit.name != kind.unit or unit.is_ipts68:
            said[0] += f", converted to {kind.unit}{' on ITS-90' if unit.is_ipts68 else ''}"
        if twin:
            said.append(f"{twin[0].name} where {twin[1].name} is A or D")
        if source.flags:
            said.append(f"screened by {', '.join(str(flags.key) for flags in source.flags)}")
        description = f"{variable.name} ({'; '.join(said)})"
        if not twin:
            return Reading(kind, unit, description, source)
        return Reading(
            kind, unit, description, source, adjusted=self._source(twin[0], kind), mode=twin[1].key
        )

    def _source(self, variable: Variable, kind: Kind) -> Source:
        flags = [
            Flags(v.key, bad)
            for end, bad in _BAD_FLAGS.items()
            if (v := self._companion(variable, end))
        ]
        if kind in (Kind.LONGITUDE, Kind.LATITUDE) and "positionqc" in self._by_plain_name:
            flags.append(Flags(self._by_plain_name["positionqc"].key, _BAD_FLAGS["qc"]))
        declared = [
            np.ravel(variable.attrs.get(name, ())) for name in ("_FillValue", "missing_value")
        ]
        fills = tuple(float(x) for values in declared if values.dtype.kind in "fiu" for x in values)
        return Source(variable.key, tuple(flags), fills)

    def _unit(self, variable: Variable, meaning: Meaning) -> tuple[Unit, bool]:
        """The unit, and whether it is only the usual one for want of any other."""
        kind = meaning.kind
        by_hand = next(
            (
                text
                for name, text in self._options.units.items()
                if COLUMN_KEYS.get(name) in (kind, kind.role)
                or (name not in COLUMN_KEYS and self._named(name) is variable)
            ),
            None,
        )
        text = meaning.units if by_hand is None else by_hand
        remedy = f"give one of {unit_choices(kind)} with --unit {kind.key}=UNIT"
        is_assumed = text.lower() in _UNSTATED
        if is_assumed and kind is Kind.CONDUCTIVITY:
            raise ConversionError(f"the conductivity {variable.name!r} has no unit; {remedy}")
        unit = parse_unit(kind.unit if is_assumed else text, kind)
        if unit is None:
            raise ConversionError(
                f"{text!r} is no unit of {kind}, which {variable.name!r} holds; {remedy}"
            )
        if by_hand is not None:
            return unit, is_assumed
        return _as_described(unit, variable, kind), is_assumed


def _as_described(unit: Unit, variable: Variable, kind: Kind) -> Unit:
    """Heed what a variable says about its unit in other places than its units."""
    description = " ".join([variable.name, *map(variable.text, _DESCRIPTIONS)])
    if kind.role is Role.TEMPERATURE and not unit.is_ipts68:
        is_68 = names_ipts68(description) or bool(re.search(r"^\w+68[cf]$", variable.name.lower()))
        if is_68 and re.search(r"its[\s_-]*90", f"{description} {stated_units(variable)}".lower()):
            raise ConversionError(
                f"{variable.name!r} is described as both IPTS-68 and ITS-90; "
                "say which with --unit temperature=ITS-90 or --unit temperature=IPTS-68"
            )
        return unit._replace(is_ipts68=is_68)
    # CF's sea_water_pressure includes the atmosphere, but files in dbar mean sea pressure.
    follows_cf = variable.text("standard_name") == "sea_water_pressure" and unit.name != "dbar"
    if (
        kind is Kind.SEA_PRESSURE
        and not unit.offset
        and (follows_cf or "absolute" in variable.text("long_name").lower())
    ):
        return unit.absolute()
    return unit
