"""What is said of a flag's scale, of a mask, and of zeros."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ...errors import option
from ...model import Variable
from ..claims import Claim
from ..flags import BAD, GOOD
from ..names import plain, spaced
from ..scales import LOOP_EDIT, Code, Scale, as_text, code_of, is_good
from .case import Case

NEAR_ZERO = 0.005  # Packing may have moved a zero, though the file is packed no more.
_FRESH = 0.5
_SCHEMES = {
    r"woce|whp|flagw$|^g2.*f$": Scale((0, 1, 2, 6, 7)),
    "seadatanet": Scale((0, 1, 2, 5, 8, "b")),
    "qartod|qcagg|aggregatequality|primaryflag|odv|^qv$": Scale((0, 1, 2)),
    "argo|oceansites|imos|gtspp|igoss|iode|flagi$": Scale((0, 1, 2, 5, 7, 8)),
    "wod": Scale((0,)),
}
_POLARITIES = {BAD: Scale((0,)), GOOD: Scale((1,), (0,), None)}
# What all the scales in use agree on
_COMMON = Scale((0, 1, 2, *"ag"), (3, 4, 9, LOOP_EDIT, *"bfmqsx"), None)
_ENTRIES = (
    re.compile(
        r"(?<![\w.-])(?P<code>-?\d)\s*(?:[=:]|- |means|is|for|if)\s*(?P<meaning>[a-z][a-z -]*)"
    ),
    re.compile(r"(?P<meaning>[a-z][a-z -]*)[=:(]\s*(?P<code>-?\d)\b(?!\.\d)"),
)
# Masks, by name or standard_name, with the value that they have on land if that is agreed
MASKS: dict[str, tuple[int, ...]] = {
    "(?:wetdry)?maskrho|tmask(?:util)?|wet(?:cells)?|mask[ct]|(?:sea|ocean)(?:binary)?mask": (0,),
    "hfacc|seaareafraction": (0,),
    "landbinarymask": (1,),
    "(?:land|landsea|ls)?ma?sk(?:[23]d)?|lsm": (),
}
_LAND = re.compile(
    r"(?<![a-z\d.])([01]) ?(?:[=:-]|over|on|for)? ?land\b(?! ?[=:]|[ /-]*(?:mask|sea))"
    r"|\bland ?[=:] ?([01])"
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


def cf_meanings(case: Case) -> Iterator[Claim[Scale]]:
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
    yield Claim((scale,), "its flag_meanings")


def _by_legend(flag: Variable, entries: Iterable[tuple[object, str]]) -> Scale:
    judged = [(code_of(value, flag), is_good(meaning)) for value, meaning in entries]
    return Scale(tuple(x for x, ok in judged if ok), tuple(x for x, ok in judged if not ok))


def _legend(flag: Variable, text: str) -> Iterator[Claim[Scale]]:
    """As in "0 = bad, 1 = good". What it leaves out, or says in other words, stays in doubt."""
    found = ([(x["code"], x["meaning"]) for x in form.finditer(text)] for form in _ENTRIES)
    entries = max(([x for x in each if is_good(x[1]) is not None] for each in found), key=len)
    good, bad, *_ = _by_legend(flag, entries)
    if entries and not {*good} & {*bad}:
        is_binary = (*good, *bad) in ((0,), (1,))  # The other of the two then means the opposite.
        other = (1 - float(str((*good, *bad)[0])),) if is_binary else ()
        scale = Scale(good or other or _COMMON.good, bad or other, None)
        yield Claim((scale,), "its legend")


def own_legend(case: Case) -> Iterator[Claim[Scale]]:
    flag = case.variable
    said = [flag.name, *(x for x in flag.attrs.values() if isinstance(x, str))]
    if not meanings_of(flag):
        yield from _legend(flag, spaced(", ".join(said))[:5000])


def named_scale(case: Case) -> Iterator[Claim[Scale]]:
    """By its own attributes or name; failing those, by the file's words on it, or on flags."""
    flag, survey = case.variable, case.survey
    name = plain(":".join(flag.name.split(":")[:2]))
    is_odv = [plain(v.name) for v in survey.frame.data.variables[:2]] == ["cruise", "station"]
    own = [
        plain(" ".join(map(flag.text, ("conventions", "standard_name", "long_name", "comment"))))
    ]
    for text in (*own, name, "odv" * (is_odv and name == "qf")):
        if scales := [x for pattern, x in _SCHEMES.items() if re.search(pattern, text)]:
            yield Claim((scales[0],), "the scale that it names")
            return
    words = spaced(re.sub("(?<=[a-z])(?=[A-Z])", " ", flag.name))
    about = [x for x in survey.comments if re.search(rf"\b{re.escape(spaced(flag.name))}\b", x)]
    general = [x for x in survey.comments if re.search(r"flag|qual|\bqc\b|conventions|^\W*\d\W", x)]
    for text in ("\n".join(about), "\n".join(general)):
        claims = [*_legend(flag, text[:50_000])]
        named = (x for pattern, x in _SCHEMES.items() if re.search(rf"\b(?:{pattern})", text))
        polar = (
            x
            for pattern, x in _POLARITIES.items()
            if re.search(rf"\b{pattern}\b|{pattern}$", words)
        )
        scales = [*polar][:1] or [claim.answers[0] for claim in claims] or [*named]
        if scales:
            yield from (Claim((scale,), "the file names its scale") for scale in scales)
            return


def unknown_codes(case: Case) -> Iterator[Claim[Scale]]:
    key, codes = case.variable.key, case.codes - {None}
    if unsure := {x for x in codes if case.scale.passes(x) is None}:
        good = {x for x in codes if case.scale.passes(x)}
        choices = filter(None, (good, unsure if good == {0} else None, codes))
        remedies = (*(option("accept", key, as_text(x)) for x in choices), "--ignore-flags")
        yield Claim((), f"nothing says whether {as_text(unsure)} is good or bad", remedies)


def land_legend(case: Case) -> Iterator[Claim[tuple[float, ...]]]:
    mask = case.variable
    listed = zip(mask.numbers("flag_values"), mask.text("flag_meanings").split(), strict=False)
    said = _LAND.findall("|".join(f"{k} {x}" for k, x in mask.attrs.items()).lower())
    land = [x for x, meaning in listed if meaning.lower() == "land"]
    if land := land or [int(a or b) for a, b in said[:1]]:
        yield Claim((tuple(land),), "its legend")


def land_by_custom(case: Case) -> Iterator[Claim[tuple[float, ...]]]:
    """By its name; or else the side with no salinity, or with one filler for it."""
    names = plain(case.variable.name), plain(case.variable.text("standard_name"))
    usual = [x for key, x in MASKS.items() if any(re.fullmatch(key, name) for name in names)]
    S, _, _, side = case.water
    varies = [np.unique(S[side == x]).size > 1 or (side == x).sum() == 1 for x in (0, 1)]
    empty = tuple(x for x in (0, 1) if not (side == x).any())
    filled = tuple(x for x in (0, 1) if not varies[x] and varies[1 - x])
    if usual[0] or empty or filled:
        land = usual[0] or (empty or filled if S.size and side.max() <= 1 else ())
        yield Claim((land,), "its name, or the salinity under it")


def unknown_side(case: Case) -> Iterator[Claim[tuple[float, ...]]]:
    for x in (0, 1) if case.land is None else ():
        yield Claim(((x,),), "nothing says which value is land")


def zeros_in_a_lake(is_sure: bool) -> Callable[[Case], Iterator[Claim[str]]]:
    """Land reaches to the deepest level, but water at 0 °C lies under the ice."""

    def witness(case: Case) -> Iterator[Claim[str]]:
        S, T, z, _ = abs(case.water)
        is_zero = (S < NEAR_ZERO) & (T < NEAR_ZERO)
        if not is_zero.all() and S.max() < _FRESH:
            top, bottom = (is_zero[z == level].mean() for level in (z.min(), z.max()))
            if bottom == 0 if is_sure else top > bottom or not np.ptp(z):
                yield Claim(("water",), "it and the temperature are 0 in what seems a lake")

    return witness
