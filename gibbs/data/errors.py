"""The error that data which cannot be converted raises."""

import importlib.util
import re
import shlex


class ConversionError(ValueError):
    """The input cannot be converted as it stands. The message names the cause and the remedy."""


def option(name: str, key: str, value: object) -> str:
    """As it would be typed in a shell."""
    return f"--{name} {shlex.quote(key)}={shlex.quote(str(value))}"


def with_keywords(error: ConversionError) -> ConversionError:
    """Messages name the options of the command line; these are the same ones in Python."""

    def as_mapping(found: re.Match[str]) -> str:
        key, _, value = shlex.split(found[2])[0].partition("=")
        return f'{found[1]}{"s" * (found[1] != "accept")}={{"{key}": "{value}"}}'

    typed = r"""(?:'[^']*'|"'"|[=/.,+:@%-]*\w|=)+"""
    text = re.sub(rf"--(column|unit|accept) ({typed})", as_mapping, str(error))
    text = re.sub(r"--zeros (\w+)", r'zeros="\1"', text)
    text = re.sub(r"--(reference|ignore)-(salinity|flags)", r"\1_\2=True", text)
    text = re.sub(r"--(sigma)-(\w+)", r"\1_\2=", text)
    return ConversionError(re.sub(r"--(lon|lat|pressure|properties|zeros|accept)\b", r"\1=", text))


def require_extra(purpose: str, *modules: str) -> None:
    if missing := [name for name in modules if importlib.util.find_spec(name) is None]:
        raise ConversionError(f'{purpose} needs {missing[0]}: install the extra "gibbs-jax[data]"')
