"""What a variable's labels, and the file's title and comments, say of it."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence

from ....engine.calling.spellings import spelled, squeezed
from ...errors import option
from ..claims import Claim, Claims
from ..kinds import Kind, kinds_of
from ..meanings import OTHER_THINGS, kinds_in, stated_kinds
from ..names import bare_name, by_name, spaced
from ..samples import sample
from ..units import COMPENSATED, IPTS68, ITS90, LEVEL, is_unstated, parse_unit, usual_sizes
from .case import Case

Texts = Callable[[Case], Iterable[str]]
Witness = Callable[[Case], Claims]

_LABELS = (
    "long_name description standard_name scale reference_scale temperature_scale "
    "sdn_parameter_name whp_unit"
).split()
_NOUNS = {
    "TEMP": r"temp(?:erature)?s?", "SAL": r"sal(?:t|inity|inities)?", "COND": r"cond(?:uctiv\w+)?",
    "PRES": r"pres(?:s|sures?)?", "DEPTH|HEIGHT": r"depths?|heights?",
    "LON": r"lon(?:gitudes?)?|positions?|coordinates",
    "LAT": r"lat(?:itudes?)?|positions?|coordinates",
}  # fmt: skip
_REFERENCE = r"ref\w*pres\w*|p_?ref"
_ABOUT_UNITS = re.compile(r"(?m)^.*\b(?:units?|all|vertical|feet|fahrenheit)\b.*")
_OPENING = r"\W*(?:(?:and|all|the|units? of|units? for|note|columns? ?\d*)\W+)*"
_LINKING = (
    r"(?:\W|\b(?:is|are|was|were|in(?!.?situ)|on|the|of|units?|given|reported|measured"
    r"|expressed|values?|column|data|scale)\b)*"
)
_ALSO_OTHER_WORDS = re.compile(r"[\d.e]*|.|db|mb|sm|dd|oc|deg|none|ratio|east|north")


def labels(case: Case) -> list[str]:
    variable = case.variable
    said = [variable.name, case.choice.meaning.units, *map(variable.text, _LABELS)]
    said += (f"{k} {x} dbar" for k, x in variable.attrs.items() if re.fullmatch(_REFERENCE, str(k)))
    return [spaced(text[:1000]) for text in said if text]


def remarks(case: Case) -> list[str]:
    said = case.variable.attrs.items()
    return [spaced(str(x)[:5000]) for key, x in said if re.match("comment|note|remark", str(key))]


def title(case: Case) -> list[str]:
    return [spaced(str(case.survey.data.attrs.get("title", "")))]


def definitions(case: Case) -> list[str]:
    """What follows its name in a line such as "depth: feet" or "temp is potential"."""
    pattern = re.compile(rf"{_OPENING}(?:{_subject(case)})\b{_LINKING}(.+?)\W*")
    lines = [case.survey.header, *remarks(case), spaced(case.variable.text("long_name"))]
    said = (x[:300] for x in dict.fromkeys([*"\n".join(lines).splitlines(), *_clauses(lines)]))
    own = re.findall(r"(?m)^(?:this|it|values) (?:is|are) (.+)", "\n".join(remarks(case)))
    return own + [found[1] for text in said if (found := pattern.fullmatch(text))]


def mentions(case: Case) -> list[str]:
    """Its own remarks, and whatever else speaks of it, and not of the air or the sea floor."""
    subject = re.compile(rf"\b(?=\w\w)(?:{_subject(case)})\b")
    said = [x for x in _clauses([case.survey.comments]) if subject.search(x)]
    return [x[:1000] for x in said if not OTHER_THINGS.search(x)] + remarks(case)


def _clauses(lines: Iterable[str]) -> list[str]:
    return re.split(r"[;,|\n]|(?<=\w{5})\.\s|\band\b", "\n".join(lines))


def _subject(case: Case) -> str:
    """Its name; and the common word, unless another variable has that for its name."""
    noun = next(x for part, x in _NOUNS.items() if re.search(part, case.kind.name))
    others = (v for v in case.survey.data.variables if v is not case.variable)
    is_taken = any(re.fullmatch(noun, spaced(bare_name(v))) for v in others)
    return re.escape(spaced(bare_name(case.variable))) + f"|{noun}" * (not is_taken)


def saying(pattern: str, *answers: object, where: Sequence[Texts] = (labels,)) -> Witness:
    def witness(case: Case) -> Claims:
        return (_saying(x, *answers) for x in _said(case, where) if re.search(pattern, x))

    return witness


def _said(case: Case, where: Sequence[Texts]) -> list[str]:
    return [text for texts in where for text in texts(case)]


def _saying(text: str, *answers: object) -> Claim[object]:
    return Claim(answers, f"the file says {text.strip('#%*/ ')[:100]!r}")


def own_kind(case: Case) -> Claims:
    yield from stated_kinds(case.variable, case.kind)
    for text in definitions(case) if case.kind is not Kind.CONDUCTIVITY else ():
        words = " ".join(text.replace("theta", "potential").split()[:2])
        for kind in kinds_in(words, case.kind.role)[:1]:
            yield _saying(text, kind)


def kind_in(case: Case, texts: Texts) -> Claims:
    """A text that names no variable speaks of the only one of its role."""
    others = case.survey.selector.others(case.kind.role, [case.variable]).values()
    is_alone = all(x.kind is Kind.CONDUCTIVITY for x in others)
    for text in texts(case) if is_alone else remarks(case) * (texts is mentions):
        for kind in kinds_in(text, case.kind.role):
            yield _saying(text, kind)


def own_unit(case: Case) -> Claims:
    kind, text, named = case.kind, case.choice.meaning.units, by_name(bare_name(case.variable))
    if size := parse_unit(text, kind):
        yield Claim((size,), f"its unit is {text!r}")
    elif not is_unstated(text):
        fitting = (x for x in kinds_of(kind.role) if parse_unit(text, x))
        columns = tuple(option("column", x.key, case.variable.key) for x in fitting)
        yield Claim((), f"{text!r} is no unit of {kind}", (*columns[:1], *any_unit(case)))
    for text in [named.units if named else "", *definitions(case)]:
        bare = re.sub(f"{IPTS68}|{ITS90}", "", text.lower())
        if re.search("[a-z]", bare) and (size := parse_unit(bare, kind, True)):
            yield _saying(text, size)


def mentioned_units(case: Case) -> Claims:
    """A unit after a number belongs to that number."""
    general = _ABOUT_UNITS.findall(case.survey.comments)
    general = [x[:1000] for x in general if not OTHER_THINGS.search(x)]
    for text in dict.fromkeys([*labels(case), *mentions(case), *general]):
        tokens = re.findall(r"[^\s()\[\],;:=#]+", re.sub(r"\b[\d.]+ ?(?:deg\w* |° )?\S+", "", text))
        for word in [*tokens, *map(" ".join, itertools.pairwise(tokens))]:
            size = parse_unit(word, case.kind, True)
            if size and not _ALSO_OTHER_WORDS.fullmatch(squeezed(word)):
                yield _saying(text, size)


def any_unit(case: Case) -> tuple[str]:
    names = ", ".join(dict.fromkeys(size.name for size in usual_sizes(case.kind)))
    return (f"{option('unit', case.kind.word, 'UNIT')}, with one of {names}",)


def no_unit(case: Case) -> Claims:
    yield Claim((), "it has no unit", any_unit(case))


def stated_reference(case: Case) -> Claims:
    for text in labels(case):
        for level in re.findall(r"\b(?:ref|rel|wrt|respect)\D{0,24}(\d+) ?(?:db|decib|m\b)", text):
            yield _saying(text, float(level))


def possible_reference(case: Case) -> Claims:
    """Such a pressure may also be that of the samples, or the reference of a density."""
    said = [*labels(case), *(x for x in mentions(case) if "ref" in x or "rel" in x)]
    said += [f"{v.key} {x:g} dbar" for v in case.survey.named(_REFERENCE) for x in sample(v)[:1]]
    said += [f"theta {x:0<4} dbar" for x in re.findall(r"(?:theta|θ) ?([1-6]0*)\b", said[0])]
    for text in said:
        for level in re.findall(LEVEL, text):
            yield _saying(text, float(level))


def floor_by_definition(case: Case) -> Claims:
    for text in definitions(case):
        if re.fullmatch(r"\D*(?:floor|bottom|sea ?bed|echo|sound(?:er|ing)|bathym)\D*", text):
            yield _saying(text)._replace(remedies=("--pressure DBAR",))


def compensated(case: Case) -> Claims:
    """The instrument's own formula for that cannot be undone."""
    for claim in saying(COMPENSATED, where=(labels, mentions))(case):
        remedy = "--column salinity=NAME"
        yield Claim((), f"it seems compensated to a fixed temperature: {claim.because}", (remedy,))


def practical_unit(case: Case) -> Claims:
    if spelled(text := case.choice.unit or case.choice.meaning.units, "psu") == "psu":
        yield Claim((Kind.PRACTICAL_SALINITY,), f"its unit is {text!r}")


def cf_pressure(case: Case) -> Claims:
    """CF's sea_water_pressure includes the air, but Argo and all others in dbar leave it out."""
    if case.variable.text("standard_name") == "sea_water_pressure" and case.size.name != "dbar":
        yield Claim((True,), "CF's sea_water_pressure includes the air")
