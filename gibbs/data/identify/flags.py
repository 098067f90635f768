"""Which variable is the quality flag of which (CF section 3.4)."""

import re
from collections.abc import Iterator

from ..model import Data, Variable
from .kinds import Kind
from .names import bare_name, by_name, meaning_of, plain
from .samples import sample

# What a flag's name adds to that of its variable, in lower case with nothing between the words
BAD = "(?:is)?(?:bad|invalid|reject(?:ed)?|suspect|fail(?:ed)?|spike|outlier|flagged|exclude)"
GOOD = "(?:is)?(?:good|ok|valid|pass(?:ed)?|use|usable|keep)"
_MARK = f"q[acfv]|flags?|flg|qual(?:ity)?(?:control|code)?|woce|seadatanet|primary|{BAD}|{GOOD}"
_CLEAR = (
    f"(?:{_MARK}){{1,3}}|flag[wi]|wod(?:profile)?flag|qcagg|(?:qc)?qartod(?!.*(?:uted|tests$)).*"
)
_AFFIX = re.compile(f"{_CLEAR}|(q|f|fl|status|code)")
_WHOLE_ROW = re.compile(
    rf"(?:row|sample|data|record|overall|scan|obs|measurement|ctd|cast)?(?:{_CLEAR}|q)\d?"
)
_ODV_HEADING = re.compile(r"q[vf](?::[a-z]+(?::(.+?))?)?(?:\.\d+|_+)?", re.IGNORECASE)
_ODV_COMPANION = re.compile(r"q[vf](?:$|[\W_])|standard.?dev|infos", re.IGNORECASE)
_FLAG_LIKE = re.compile(r"(?i)flag|qartod|qual|status|(?:\b|_)q[cfv](?:\b|_|\d)|^q_|_q$|ityf$")


def is_flag_like(variable: Variable) -> bool:
    return "flag_meanings" in variable.attrs or bool(_FLAG_LIKE.search(variable.name[:300]))


def flags_of(variable: Variable, kind: Kind, data: Data) -> list[Variable]:
    """By its `ancillary_variables`, by their names, and by their places in a table."""
    linked = (data.get(x, variable.group) for x in variable.text("ancillary_variables").split())
    found = [v for v in linked if v and is_flag_like(v) and _is_marked(v)]
    found += [flag for flag, before in _by_place(data) if before is variable]
    own = {plain(variable.name), plain(bare_name(variable)), *["position"] * kind.is_position}
    names = {plain(bare_name(v)) for v in data.variables}
    role_names = [x for x in names if (m := by_name(x)) and m.kind is kind]

    def is_own(stem: str) -> bool:
        if stem in own or stem in names:
            return stem in own
        named = by_name(stem)  # as "sal" in sal_flag, beside a column "salinity"
        is_alike = named and named.kind in (
            kind,
            *[Kind.IN_SITU_TEMPERATURE] * ("TEMP" in kind.name),
        )
        return bool(is_alike and named and named.rank == 10 and len(role_names) < 2)

    for v in data.variables:
        name = plain(bare_name(v) if "=" in v.name or ": " in v.name else v.name)[:100]
        if v is not variable and v.group == variable.group and not meaning_of(v):
            affixes = [x for stem, x in _splits(name) if is_own(stem)]
            is_clear = any(not x[1] for x in affixes) or re.match(
                f"qartod(?:{'|'.join(own)})", name
            )
            if is_clear or (affixes and not (sample(v) % 1).any()):
                found.append(v)
    is_adjusted = "adjusted" in plain(variable.name)
    found = [v for v in dict.fromkeys(found) if is_adjusted or "adjusted" not in plain(v.name)]
    # Beside GLODAP's salinityf, salinityqc only tells whether a cruise was checked.
    ends = {plain(v.name) for v in found}
    return [v for v in found if re.sub("qc$", "f", x := plain(v.name)) not in ends - {x}]


def flags_of_rows(data: Data, group: str) -> list[Variable]:
    linked = {x for v in data.variables for x in v.text("ancillary_variables").split()}
    found = [flag for flag, before in _by_place(data) if before is None]
    return [v for v in found if v.name not in linked and group.startswith(v.group)]


def _is_marked(flag: Variable) -> bool:
    name = plain(flag.name)[:100]
    return "flag_meanings" in flag.attrs or any(re.fullmatch(_CLEAR, name[i:]) for i in range(100))


def _splits(name: str) -> Iterator[tuple[str, re.Match[str]]]:
    for cut in range(1, len(name)):
        for stem, affix in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            if found := _AFFIX.fullmatch(affix):
                yield stem, found


def _by_place(data: Data) -> Iterator[tuple[Variable, Variable | None]]:
    """Flags that name no variable, each with the column that it qualifies, or None for the row.

    A heading that repeats, as ODV's do, qualifies the last column of data before it.
    """
    bare = [re.sub(r"\d$", "", plain(bare_name(v))) for v in data.variables]
    is_odv, before = bare[:2] == ["cruise", "station"], None
    for v, name in zip(data.variables, bare, strict=True):
        heading = _ODV_HEADING.fullmatch(v.name)
        if heading and heading[1]:
            target = plain(heading[1])
            named = (x for x in data.variables if target in (plain(x.name), plain(bare_name(x))))
            yield v, None if target == "sample" else next(named, v)
        elif heading and (is_odv or ":" in v.name):
            yield v, before or v
        elif _WHOLE_ROW.fullmatch(name):
            yield v, (before or v) if data.is_table and bare.count(name) > 1 else None
        elif not _ODV_COMPANION.match(v.name):
            before = v
