"""The check values of the SIA library, against a 70-digit reference in place of SIA's own."""

import json
import re

import pytest

from tests.support import ROOT

from .sia_routines import find

ROWS = json.loads((ROOT / "tests" / "published" / "sia.json").read_text())["rows"]
EXPRESSED = [row for row in ROWS if find(*row[:2])]

pytestmark = pytest.mark.release


def cases():
    """In two groups, each of which compiles its own phases."""
    for row in EXPRESSED:
        group = "air" if re.search("air|dry", row[0]) else "water"
        yield pytest.param(*row, id=row[0], marks=pytest.mark.xdist_group(group))


def rounding(name, inputs):
    """That of an energy which is near zero as a sum of large terms, in J/kg."""
    is_value = not any(value for key, value in inputs.items() if key.startswith("d_"))
    return 1e-7 if re.search("_(g|h)$|enthalpy|energy|chempot", name) and is_value else 0


@pytest.mark.parametrize(("name", "inputs", "expected"), list(cases()))
def test_check_value(name, inputs, expected):
    # The zeros are second derivatives of mixtures, whose terms are 10^6 and more.
    limit = max(1e-9 * abs(expected), rounding(name, inputs)) if expected else 1e-7
    assert limit <= 1e-6 * abs(expected) or not expected
    assert abs(find(name, inputs)(**inputs) - expected) <= limit


def test_the_count_in_the_docs():
    text = " ".join((ROOT / "docs" / "accuracy.md").read_text().split())
    assert f"{len(ROWS)} of the check values" in text and f"computes {len(EXPRESSED)} " in text
