"""The codes of quality flags, and which of them pass (CF section 3.5)."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..decoding import declared_missing, words
from ..model import Variable
from ..read import numbers

Code = float | str | None
"""None is a blank."""

LOOP_EDIT = -9.99e-29

_TRUTHS = dict.fromkeys(["true", "yes", "y"], 1.0) | dict.fromkeys(["false", "no", "n"], 0.0)
_SOUND = r"(?:good|accept(?:ed|able)?|ok|valid(?:ated)?|correct(?:ed)?|reliable|usable|best)\b"
_GOOD_MEANING = re.compile(
    rf"\b(?:{_SOUND}|(?:changed|adjusted|interpolated|estimated|nominal|calibrated|despiked|raw"
    r"|(?:un)?checked|un(?:tested|evaluated|flagged)|(?:mean|median) of|normal|verified)\b"
    r"|excellent|high quality|unknown(?:$| quality)|^(?:none|clear|keep)$)"
)
_FAULT = (
    r"bad|fail|suspect|suspicious|question|doubt|dubious|missing|erro[rn]|reject|invalid|\bspike"
    r"|outlier|\bout\b|no data|incorrect|inconsistent|inversion|uncertain|wrong|poor|problem"
    r"|\bflagged|discard"
)
_BAD_MEANING = re.compile(rf"{_FAULT}|(?:\bnot? |\bun)(?:{_SOUND}|pass|correct|report|sampl|use\b)")
_NO_FAULT = re.compile(
    rf"\b(?:not?|non|without|free of) (?:{_FAULT}|qc|quality|flag)\w*|(?:{_FAULT}) free"
    r"|^(?!.*(?:\bno|never|fail|\bbut|\bwith)).*\bpass(?:ed)?\b.*"
    r"|\bnot (?:eval|check|test|assess|calib|used|perf|appl)"
)
_LIMITED = re.compile(rf"(?:not|never|less|below|above|outside|beyond|need).*(?:{_SOUND}|normal)")


class Scale(NamedTuple):
    good: tuple[Code, ...] = ()
    bad: tuple[Code, ...] = ()
    others_pass: bool | None = False
    """None leaves other codes in doubt."""
    bits: tuple[tuple[int, int], ...] = ()
    """Masks, each with the value that rejects."""

    def passes(self, code: Code) -> bool | None:
        if code is None or code in self.good or code in self.bad:
            return code is None or code not in self.bad
        if self.bits and isinstance(code, float):
            return not any(int(code) & mask == value for mask, value in self.bits)
        if self.others_pass is None and isinstance(code, float) and code >= 100:
            return {*map(float, f"{code:.0f}")} <= {*self.good} or None  # a digit for each sensor
        verdict = is_good(code) if isinstance(code, str) and len(code) > 1 else None
        return self.others_pass if verdict is None else verdict

    def verdicts(self, flag: Variable, raw: np.ndarray) -> np.ndarray:
        """1 where it passes, 0 where it rejects, and NaN where it is in doubt."""
        codes, places = codes_in(flag, raw)
        return np.array([*map(self.passes, codes)], float)[places]


def codes_in(flag: Variable, raw: np.ndarray) -> tuple[list[Code], np.ndarray]:
    """Its distinct codes, and the index of each value's."""
    if raw.dtype.kind in "fiubS":
        found, places = np.unique(raw, return_inverse=True)
    else:  # NumPy cannot sort objects, among which a blank may be NaN or None.
        known: dict[str, int] = {}
        places = np.array([known.setdefault(x, len(known)) for x in words(raw).flat], int)
        found = np.array([*known], object)
    if flag.form == "numbers":
        found = np.where(declared_missing(flag, found), np.nan, found.astype(float))
    return [code_of(x, flag) for x in words(found)], places.reshape(raw.shape)


def code_of(value: object, flag: Variable) -> Code:
    """One form for a number, its text, and the byte of a character."""
    text = str(value).strip()
    if not (digits := numbers.canonical(text, flag.decimal_mark if "," in text else ".")):
        word = text[:300].lower()
        return None if numbers.is_absent(word) else _TRUTHS.get(word, word)
    code, is_listed = float(digits), "flag_meanings" in flag.attrs
    if code in (*range(48, 58), *range(65, 91), *[32] * (not is_listed)):
        return code if "flag_masks" in flag.attrs else code_of(chr(int(code)), flag)
    return code if -127 < code < 1e19 and abs(code - LOOP_EDIT) > 1e-33 else _unusual(code)


def _unusual(code: float) -> Code:
    return LOOP_EDIT if abs(code) < 1 else None  # which float32 rounds; or else a fill value


def as_text(codes: Iterable[Code]) -> str:
    words = (f"{x:g}" if isinstance(x, float) else x[:30] for x in codes if x is not None)
    return ",".join(sorted(words)[:12]) or "none"


def is_good(meaning: str) -> bool | None:
    """None if it is not understood."""
    meaning = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", meaning[:300]).strip().lower()
    if _BAD_MEANING.search(meaning := _NO_FAULT.sub("good ", meaning)):
        return False
    return None if _LIMITED.search(meaning) else _GOOD_MEANING.search(meaning) and True
