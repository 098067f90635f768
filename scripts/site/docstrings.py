"""Docstrings keep their formulas plain, for `help`. On the site they get indices and Greek."""

import re
import unicodedata

import griffe

_GREEK = "alpha beta gamma delta theta kappa mu rho tau phi Omega".split()
_SYMBOL = rf"(?:[A-Za-z]|SA|SP|SR|CT|pt|{'|'.join(_GREEK)})"


def _letter(name: str) -> str:
    return unicodedata.lookup(f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}")


def _typeset(text: str) -> str:
    text = re.sub(r"\b(rho|cp|alpha|phi)0\b", r"\1<sub>0</sub>", text)
    text = re.sub(
        rf"\b({_SYMBOL})_(\w+)", lambda x: f"{x[1]}<sub>{x[2].replace('_', ' ')}</sub>", text
    )
    text = re.sub(r"\^(?:\(([^()]*)\)|(\w+))", lambda x: f"<sup>{x[1] or x[2]}</sup>", text)
    text = re.sub(rf"\b({'|'.join(_GREEK)})\b", lambda x: _letter(x[1]), text)
    return re.sub(r"(?<=\S )-(?=[ \w(])|(?<=\()-|^-(?=[\w(])", "−", text)


class Formulas(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            prose, *arguments = re.split(r"(\n\s*Args:\n)", obj.docstring.value)
            parts = re.split("(`[^`]*`)", prose)
            parts[::2] = map(_typeset, parts[::2])
            obj.docstring.value = "".join([*parts, *arguments])
