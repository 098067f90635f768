"""The check values of the SIA library, against a 70-digit reference in place of SIA's own."""

import json
import re

import pytest

from ..support import ROOT
from .sia_routines import find

ROWS = json.loads((ROOT / "tests" / "published" / "sia.json").read_text())["rows"]
EXPRESSED = [row for row in ROWS if find(row[0])]


def cases():
    """In two groups, each of which compiles its own phases."""
    for row in EXPRESSED:
        group = "air" if re.search("air|dry", row[0]) else "water"
        yield pytest.param(*row, id=row[0], marks=pytest.mark.xdist_group(group))


def rounding(name, inputs, expected):
    """That of an energy which is near zero as a sum of large terms, in J/kg."""
    is_value = not any(value for key, value in inputs.items() if key.startswith("d_"))
    if re.search("_(g|h)$|enthalpy|energy|chempot", name) and is_value:
        return 1e-7
    if name == "liq_ice_air_pressure" and "T" in inputs:
        return 1e-7 / 9e-5  # the same, over the change of volume on melting
    return 0 if expected else 1e-7


@pytest.mark.parametrize(("name", "inputs", "expected"), list(cases()))
def test_check_value(name, inputs, expected):
    limit = max(1e-9 * abs(expected), rounding(name, inputs, expected))
    assert abs(find(name)(**inputs) - expected) <= limit


def test_what_is_left_out():
    left = {name for name, _, _ in ROWS if not find(name)}
    words = "sal_g_term|air_mol|air_massfraction|compressibilityfactor|c100m|act_potential"
    assert all(re.search(words, name) for name in left)
    assert (len(EXPRESSED), len(ROWS)) == (698, 748)
