"""What is said of the scale of a quality flag."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import option
from ...model import Variable
from ..claims import Claim, Claims
from ..flags import BAD, GOOD, is_odv
from ..names import plain, spaced
from ..scales import LOOP_EDIT, Code, Scale, as_text, code_of, is_good
from .case import Case

_SCHEMES = {
    r"woce|whp|flag ?w$|^g2.*f$": Scale((0, 1, 2, 6, 7)),
    "seadatanet": Scale((0, 1, 2, 5, 8, "b")),
    "qartod|qc ?agg|aggregate ?quality|primary ?flag|odv|^qv$": Scale((0, 1, 2)),
    "argo|oceansites|imos|gtspp|igoss|iode|flag ?i$": Scale((0, 1, 2, 5, 7, 8)),
    "wod": Scale((0,)),
}
_POLARITIES = {rf"{BAD}\b|^{BAD}": Scale((0,)), rf"{GOOD}\b|^{GOOD}": Scale((1,), (0,), None)}
# What all the scales in use agree on
_COMMON = Scale((0, 1, 2, *"ag"), (3, 4, 9, LOOP_EDIT, *"bfmqsx"), None)
_ENTRIES = (
    r"(?<![\w.-])(?P<code>-?\d) *(?:[=:]|- |means|is|for|if) *(?P<meaning>[a-z][a-z -]*)",
    r"(?P<meaning>[a-z][a-z -]{0,60})[=:(] *(?P<code>-?\d)\b(?!\.\d)",
)


def usual_scale(flag: Variable, codes: frozenset[Code]) -> Scale:
    """Argo's gave the name QC. Where 3 to 8 are not used, 0 may be the one good or bad code."""
    good = _COMMON.good + (5, 7, 8) * bool(re.search("(?:qc|control)$", plain(flag.name)))
    unsure = () if codes & {*range(3, 9)} else (1, 2) if 0 in codes else (0,)
    return _COMMON._replace(good=tuple(x for x in good if x not in unsure))


def meanings_of(flag: Variable) -> list[str]:
    text = " ".join(map(str, np.ravel(flag.attrs.get("flag_meanings", ()))))
    count = len(_values(flag)) or flag.numbers("flag_masks").size
    return next((x for x in (text.split(), text.split(",")) if len(x) == count), [])


def _values(flag: Variable) -> Sequence[object]:
    return flag.numbers("flag_values").tolist() or re.findall(r"\b\w\b", flag.text("flag_values"))


def cf_meanings(case: Case) -> Claims:
    """Only what is known to be good passes, as the others name the tests that failed."""
    flag, masks = case.variable, case.variable.numbers("flag_masks").astype(int).tolist()
    if not (meanings := meanings_of(flag)) or "wod" in plain(flag.name):
        return
    if len(masks) == len(meanings):
        values = flag.numbers("flag_values").astype(int).tolist() or masks
        bits = zip(masks, values, meanings, strict=True)
        scale = Scale(others_pass=True, bits=tuple((m, x) for m, x, w in bits if not is_good(w)))
    else:
        scale = _by_legend(flag, zip(_values(flag), meanings, strict=True))
    yield Claim((scale,), "it has flag_meanings")


def _by_legend(flag: Variable, entries: Iterable[tuple[object, str]]) -> Scale:
    judged = [(code_of(value, flag), is_good(meaning)) for value, meaning in entries]
    return Scale(tuple(x for x, ok in judged if ok), tuple(x for x, ok in judged if not ok))


def _legend(flag: Variable, text: str) -> Claims:
    """As in "0 = bad, 1 = good". What it leaves out, or says in other words, stays in doubt."""
    found = ([(x["code"], x["meaning"]) for x in re.finditer(form, text)] for form in _ENTRIES)
    entries = max(([x for x in each if is_good(x[1]) is not None] for each in found), key=len)
    good, bad, *_ = _by_legend(flag, entries)
    if entries and not {*good} & {*bad}:
        # If it explains only 0 or 1, the other of the two means the opposite.
        other = tuple({0, 1} - {*good, *bad}) if (*good, *bad) in ((0,), (1,)) else ()
        yield Claim((Scale(good or other or _COMMON.good, bad or other, None),), "it has a legend")


def own_legend(case: Case) -> Claims:
    flag = case.variable
    said = [flag.name, *(x for x in flag.attrs.values() if isinstance(x, str))]
    if not meanings_of(flag):
        yield from _legend(flag, spaced(", ".join(said))[:5000])


def named_scale(case: Case) -> Claims:
    """By its attributes or its name; failing those, by the file's words on it, or on flags."""
    flag, comments = case.variable, case.survey.comments
    name = spaced(re.sub("(?<=[a-z])(?=[A-Z])", " ", ":".join(flag.name.split(":")[:2])))
    own = spaced(" ".join(map(flag.text, ("conventions", "standard_name", "long_name", "comment"))))
    found = [x for words, x in _SCHEMES.items() if re.search(rf"\b(?:{words})", own)]
    found += [x for words, x in (_SCHEMES | _POLARITIES).items() if re.search(words, name)]
    if found := found or [Scale((0, 1, 2))] * (name == "qf" and is_odv(case.survey.data)):
        yield Claim((found[0],), "its name gives a scale")
        return
    for subject in (rf"\b{re.escape(spaced(flag.name))}\b", r"flag|\bqc\b|qual.*code|conventions"):
        text = "\n".join(re.findall(rf"(?m)^.*(?:{subject}).*(?:\n\W*\d\W.*)*", comments))[:50_000]
        named = [x for words, x in _SCHEMES.items() if re.search(rf"\b(?:{words})", text)]
        if claims := [*_legend(flag, text)] or [Claim((x,), "a scale is named") for x in named]:
            yield from claims
            return


def unknown_codes(case: Case) -> Claims:
    key, codes = case.variable.key, case.codes - {None}
    if unsure := {x for x in codes if case.scale.passes(x) is None}:
        good = {x for x in codes if case.scale.passes(x)}
        choices = (good, unsure if good == {0} else codes, codes)
        remedies = (*(option("accept", key, as_text(x)) for x in choices), "--ignore-flags")
        yield Claim((), f"nothing says whether {as_text(unsure)} is good or bad", remedies)
