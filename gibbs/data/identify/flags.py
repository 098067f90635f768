"""Quality flags: which variable screens which, and the values that reject (CF 3.4 and 3.5)."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..decoding import declared_missing, words
from ..model import Data, Variable
from ..read import numbers
from .names import bare_name, plain


class Scale(NamedTuple):
    """Rejects questionable, bad and absent values: those in `bad`, or with a bit of `masks`."""

    name: str
    bad: tuple[float, ...] = ()
    masks: tuple[tuple[int, int], ...] = ()
    is_assumed: bool = False

    def rejects(self, variable: Variable, raw: np.ndarray) -> np.ndarray:
        codes = _codes(variable, raw)
        found = np.isin(codes, self.bad)
        for mask, value in self.masks:
            found |= np.nan_to_num(codes).astype(np.int64) & mask == value
        return found


_USUAL = (3, 4, 9)
_WOCE, _IGOSS, _QARTOD = (
    Scale("WOCE", (3, 4, 5, 9)),
    Scale("IGOSS", _USUAL),
    Scale("QARTOD", _USUAL),
)
_SEADATANET, _ODV = Scale("SeaDataNet", (*_USUAL, ord("A"))), Scale("ODV", (4, 8))
_ARGO, _WOD = Scale("Argo", _USUAL), Scale("WOD", tuple(range(1, 10)))
_UNKNOWN = Scale("an unknown scale", _USUAL, is_assumed=True)

# By what a flag's name adds to that of its variable, in lower case with nothing between the words
_BY_NAME = {
    "flagw|woceflag|flagwoce": _WOCE,
    "flagi": _IGOSS,
    "wod(?:profile)?flag": _WOD,
    "seadatanetqc": _SEADATANET,
    "qcagg|(?:qc)?qartod(?!.*(?:executed|tests$)).*|primaryflag": _QARTOD,
    "qc|qualitycontrol": _ARGO,
    "(?:qc|quality|q)?flags?|qf|quality": _UNKNOWN,
}
# By the scheme in the heading of an ODV column, as in "QV:SEADATANET"
_BY_SCHEME = {
    "|odv": _ODV, "seadatanet": _SEADATANET, "woce.*": _WOCE, "wod.*": _WOD, "qartod": _QARTOD,
    "argo|oceansites|gtspp|igoss|iode": _ARGO,
}  # fmt: skip
_ODV_HEADING = re.compile(r"Q[VF](?::([A-Za-z]+)(?::(.+?))?)?(?:\.\d+|_+)?")
_BAD_MEANING = re.compile(
    r"bad|fail|suspect|suspicious|question|doubt|dubious|missing|erro[rn]|reject|invalid|spike"
    r"|outlier|out of|range out|sd out|unusable|not (?:usable|good|reported|sampled)|no data"
    r"|incorrect|inconsistent|inversion|uncertain|wrong|poor|do not use"
)
_HARMLESS_MEANING = re.compile(r"^(?:not?|non) (?!usable|good|reported|sampled|data)|despike|pass")
_FLAG_LIKE = re.compile(r"flag|qartod|quality|(?:^|[\W_])q[cfv](?:$|[\W_\d])", re.IGNORECASE)


def is_flag_like(variable: Variable) -> bool:
    return "flag_meanings" in variable.attrs or bool(_FLAG_LIKE.search(variable.name[:300]))


def flags_of(variable: Variable, data: Data, is_position: bool) -> list[tuple[Variable, Scale]]:
    linked = [
        data.get(name, variable.group) for name in variable.text("ancillary_variables").split()
    ]
    stems = {plain(variable.name), plain(bare_name(variable)), *["position"] * is_position} - {""}
    found = dict(_in_odv_columns(variable, data.variables)) if not variable.group else {}
    for other in filter(is_flag_like, data.variables):
        is_twins = "adjusted" in plain(other.name) and "adjusted" not in plain(variable.name)
        if other is variable or other.group != variable.group or is_twins:
            continue
        additions = [x for stem in stems for x in _additions(other, stem)]
        named = next(filter(None, (_look_up(_BY_NAME, x) for x in additions)), None)
        if other in linked and not named:
            named = _look_up({f".*(?:{k})": v for k, v in _BY_NAME.items()}, plain(other.name))
        if named or other in linked:
            is_declared = "flag_meanings" in other.attrs and named is not _WOD
            if scale := _declared(other) if is_declared else _by_convention(other, named):
                found[other] = scale
    return list(found.items())


def _additions(flag: Variable, stem: str) -> Iterator[str]:
    for name in {plain(flag.name), plain(bare_name(flag))}:
        if name.startswith(stem):
            yield name.removeprefix(stem)
        elif name.endswith(stem):
            yield name.removesuffix(stem)
        elif name.startswith(f"qartod{stem}"):
            yield name


def _look_up(table: dict[str, Scale], text: str) -> Scale | None:
    return next((scale for pattern, scale in table.items() if re.fullmatch(pattern, text)), None)


def _by_convention(flag: Variable, named: Scale | None) -> Scale | None:
    said = plain(flag.text("conventions") + flag.text("standard_name"))
    stated = {".*woce.*": _WOCE, ".*seadatanet.*": _SEADATANET, ".*(?:argo|sites|imos).*": _ARGO}
    return _look_up(stated | {".*(?:qartod|aggregatequality).*": _QARTOD}, said) or named


def _in_odv_columns(
    variable: Variable, columns: Sequence[Variable]
) -> Iterator[tuple[Variable, Scale]]:
    """A QV column qualifies the one before it, or the one that it names."""
    for before, column in zip(columns, columns[1:], strict=False):
        heading = _ODV_HEADING.fullmatch(column.name)
        if heading and (scale := _look_up(_BY_SCHEME, (heading[1] or "").lower())):
            target = plain(heading[2] or "")
            names = ("sample", plain(variable.name), plain(bare_name(variable)))
            if target in names if target else before is variable:
                yield column, scale


def _declared(flag: Variable) -> Scale | None:
    text = " ".join(map(str, np.ravel(flag.attrs["flag_meanings"])))
    values, masks = flag.numbers("flag_values"), flag.numbers("flag_masks")
    count = max(values.size, masks.size)
    meanings = next((x for x in (text.split(), text.split(",")) if len(x) == count), None)
    if meanings is None:
        return _by_convention(flag, _UNKNOWN)
    spelled = (re.sub(r"[\W_]+", " ", x).strip().lower() for x in meanings)
    is_bad = np.array(
        [bool(_BAD_MEANING.search(x) and not _HARMLESS_MEANING.search(x)) for x in spelled]
    )
    if not is_bad.any():
        return None
    if masks.size == count:
        wanted = values if values.size == count else masks
        pairs = zip(
            masks[is_bad].astype(int).tolist(), wanted[is_bad].astype(int).tolist(), strict=True
        )
        return Scale("its flag_masks", masks=tuple(pairs))
    bad = values[is_bad].tolist()
    if flag.form != "numbers":  # Characters may be listed by their codes.
        bad += [x - ord("0") for x in bad if ord("0") <= x <= ord("9")]
    return Scale("its flag_meanings", tuple(bad))


def _codes(variable: Variable, raw: np.ndarray) -> np.ndarray:
    """Flags as numbers: a letter as its code, and NaN for none."""
    if variable.form == "numbers":
        codes = np.where(declared_missing(variable, raw), np.nan, raw)
        is_digit = (
            (codes >= ord("0")) & (codes <= ord("9")) & ("flag_meanings" not in variable.attrs)
        )
        return np.where(is_digit, codes - ord("0"), codes)
    kinds, inverse = np.unique(words(raw), return_inverse=True)
    codes = numbers.parse(kinds.tolist(), variable.decimal_mark)
    letters = [ord(x) if len(x) == 1 else np.nan for x in kinds.tolist()]
    return np.where(np.isinf(codes), letters, codes)[inverse].reshape(raw.shape)
