"""Test parameters that keep each function in one worker, which then traces it only once."""

import gsw
import pytest

SLOW_TO_COMPILE = ("melting", "frazil", "freez")


def by_function(names):
    return [pytest.param(name, marks=[*marks(name)]) for name in names]


def marks(name):
    yield pytest.mark.xdist_group(group(name))
    if not hasattr(gsw, name) or group(name) in SLOW_TO_COMPILE:
        yield pytest.mark.slow


def group(name):
    """Related functions also share most of their traced derivatives."""
    for word in ("melting", "frazil", "freez", "CT_exact", "ice"):
        if word in name:
            return word
    return name


def as_tuple(results):
    return results if isinstance(results, tuple) else (results,)
