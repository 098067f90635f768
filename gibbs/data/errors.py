"""The error that data which cannot be converted raises."""

import importlib.util


class ConversionError(ValueError):
    """The input cannot be converted as it stands. The message names the cause and the remedy."""


def require_extra(purpose: str, *modules: str) -> None:
    if missing := [name for name in modules if importlib.util.find_spec(name) is None]:
        raise ConversionError(f'{purpose} needs {missing[0]}: install the extra "gibbs-jax[data]"')
