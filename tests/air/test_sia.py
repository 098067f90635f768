"""The check values of the SIA library, against a 70-digit reference in place of SIA's own."""

import json
import re

import pytest

from ..support import ROOT
from .sia_routines import find

ROWS = json.loads((ROOT / "tests" / "published" / "sia.json").read_text())["rows"]
EXPRESSED = [row for row in ROWS if find(row[0])]

pytestmark = pytest.mark.xdist_group("sia")


def rounding(name, inputs, expected):
    """That of an energy, or an entropy, which is near zero as a sum of large terms."""
    is_value = not any(value for key, value in inputs.items() if key.startswith("d_"))
    if re.search("_(g|h)$|enthalpy|energy|chempot", name) and is_value:
        return 1e-7
    return 0 if expected else 1e-7


@pytest.mark.parametrize(("name", "inputs", "expected"), EXPRESSED, ids=[x[0] for x in EXPRESSED])
def test_check_value(name, inputs, expected):
    limit = max(1e-9 * abs(expected), rounding(name, inputs, expected))
    assert abs(find(name)(**inputs) - expected) <= limit


def test_what_is_left_out():
    left = {name for name, _, _ in ROWS if not find(name)}
    words = "sal_g_term|air_mol|air_massfraction|compressibilityfactor|c100m"
    assert all(re.search(words, name) for name in left)
    assert (len(EXPRESSED), len(ROWS)) == (699, 748)
