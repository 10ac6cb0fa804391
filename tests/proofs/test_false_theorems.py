"""Forged certificates of false theorems. Each would pass but for one test of the checker."""

import json
from pathlib import Path

import pytest

from support.proofs import checked

FORGED = json.loads((Path(__file__).parent / "forged.json").read_text())


@pytest.mark.parametrize("name", FORGED)
def test_a_false_theorem_does_not_pass(name):
    found = checked(FORGED[name]["problem"])
    assert any(FORGED[name]["because"] in words for _, words in (*found.faults, *found.unchecked))
