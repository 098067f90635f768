"""Which variable is the quality flag of which (CF section 3.4)."""

import re
from collections.abc import Iterator

from ..model import Data, Variable
from .kinds import Kind
from .meanings import meaning_of
from .names import bare_name, by_name, plain
from .samples import sample

# What a flag's name adds to that of its variable, in lower case with nothing between the words
BAD = (
    "(?:is)?(?:bad|invalid|reject(?:ed)?|suspect|suspicious|questionable|fail(?:ed)?|spike|outlier"
    "|flagged|exclude|ignore|discard|donotuse)"
)
GOOD = "(?:is)?(?:good|ok|valid|passed|usable|keep)"
_MARK = f"q[acfv]|q?flags?|flg|qual(?:ity)?(?:control)?|woce|{BAD}|{GOOD}"
_CLEAR = (
    f"(?:seadatanet|primary|wod(?:profile)?|err(?:or)?|range)?(?:{_MARK}){{1,3}}(?:[wi]|agg|code)?"
    "|(?:qc)?qartod(?!.*(?:executed|tests$)).*"
)
_AFFIX = re.compile(f"{_CLEAR}|(?P<weak>q|f|fl|status|code|use)")
_WHOLE = "(?:row|sample|data|record|overall|scan|obs|ctd|cast)?"
_ROW = re.compile(f"{_WHOLE}(?!woce(?:code)?$)(?:{_CLEAR}|(?P<weak>q|status)){_WHOLE}")
_ODV_HEADING = re.compile(r"q[vf](?::[^:]+(?::(.+?))?)?(?:\.\d+|_+)?", re.IGNORECASE)
_ODV_COMPANION = re.compile(r"q[vf](?:$|[\W_])|standard.?dev|infos", re.IGNORECASE)
_FLAG_LIKE = re.compile(r"(?i)flag|qartod|qual|status|(?:\b|_)q[cfv](?:\b|_|\d)|^q_|_q$|ityf$")


def is_flag_like(variable: Variable) -> bool:
    return "flag_meanings" in variable.attrs or bool(_FLAG_LIKE.search(variable.name[:300]))


def is_odv(data: Data) -> bool:
    return [plain(v.name) for v in data.variables[:2]] == ["cruise", "station"]


def flags_of(variable: Variable, kind: Kind, data: Data) -> list[Variable]:
    """By its `ancillary_variables`, by their names, and by their places in a table."""
    linked = [data.get(x, variable.group) for x in variable.text("ancillary_variables").split()]
    found = [flag for flag, before in _by_place(data) if before is variable]
    own = {plain(variable.name), plain(bare_name(variable)), *["position"] * kind.is_position}
    others = {plain(bare_name(v)) for v in data.variables} - own
    for v in (v for v in data.variables if v is not variable):
        name = plain(bare_name(v) if re.search("=|: ", v.name) else v.name)[:100]
        splits = [*_splits(name)] if v.group == variable.group else []
        is_named = any(x in own or _stands_for(x, kind, others) for x, at in splits if _fits(v, at))
        is_marked = "flag_meanings" in v.attrs or any(not at["weak"] for _, at in splits)
        if is_named or (v in linked and is_marked) or re.match(f"qartod(?:{'|'.join(own)})", name):
            found += [v] * ("adjusted" not in name or "adjusted" in plain(variable.name))
    # Beside GLODAP's salinityf, salinityqc only tells whether a cruise was checked.
    spare = {f"{name[:-1]}qc" for v in found if (name := plain(v.name)).endswith("f")}
    return [v for v in dict.fromkeys(found) if plain(v.name) not in spare]


def flags_of_rows(data: Data, group: str) -> list[Variable]:
    linked = {x for v in data.variables for x in v.text("ancillary_variables").split()}
    found = [flag for flag, before in _by_place(data) if before is None]
    return [v for v in found if v.name not in linked and group.startswith(v.group)]


def _splits(name: str) -> Iterator[tuple[str, re.Match[str]]]:
    for cut in range(len(name)):
        for stem, affix in ((name[:cut], name[cut:]), (name[cut:], name[:cut])):
            if found := _AFFIX.fullmatch(affix):
                yield stem, found


def _fits(flag: Variable, affix: re.Match[str]) -> bool:
    """A lone q or f may be a discharge, or degrees Fahrenheit."""
    return not affix["weak"] or (not meaning_of(flag) and {*sample(flag)} <= {*range(-9, 10)})


def _stands_for(stem: str, kind: Kind, others: set[str]) -> bool:
    """As "sal" does in sal_flag beside a column "salinity", if no other column is as likely."""
    named = by_name(stem) if stem and not stem[-1].isdigit() else None
    if not named or named.kind.word != kind.word or stem in others:
        return False
    return named.kind is kind or not any((x := by_name(n)) and x.kind is named.kind for n in others)


def _by_place(data: Data) -> Iterator[tuple[Variable, Variable | None]]:
    """Flags that name no variable, each with the column that it qualifies, or None for the row.

    A heading that repeats, as ODV's do, qualifies the last column of data before it.
    """
    bare, before = [re.sub(r"\d$", "", plain(bare_name(v))) for v in data.variables], None
    for v, name in zip(data.variables, bare, strict=True):
        heading = _ODV_HEADING.fullmatch(v.name)
        if heading and (target := plain(heading[1] or "")):
            named = (x for x in data.variables if target in (plain(x.name), plain(bare_name(x))))
            yield v, None if target == "sample" else next(named, v)
        elif heading and (is_odv(data) or ":" in v.name):
            yield v, before or v
        elif (affix := _ROW.fullmatch(name)) and _fits(v, affix):
            yield v, (before or v) if data.is_table and bare.count(name) > 1 else None
        elif not _ODV_COMPANION.match(v.name):
            before = v
