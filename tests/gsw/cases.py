"""Test parameters that keep each function in one worker, which then traces it only once."""

import pytest


def by_function(names):
    return [pytest.param(name, marks=pytest.mark.xdist_group(group(name))) for name in names]


def group(name):
    """Related functions also share most of their traced derivatives."""
    for word in ("melting", "frazil", "freez", "CT_exact", "ice"):
        if word in name:
            return word
    return name


def as_tuple(results):
    return results if isinstance(results, tuple) else (results,)
