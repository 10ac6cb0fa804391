import random

import pytest

from support.questions import question
from support.systems import answer, is_conserved, jacobian_rank


def test_eulers_top_has_its_energy_and_its_angular_momentum():
    top = ["A p' = (B - C) q r", "B q' = (C - A) p r", "C r' = (A - B) p q"]
    assert answer(question("integrals", *top))["integrals"] == [
        "A*p**2 + B*q**2 + C*r**2",
        "A**2*p**2 + B**2*q**2 + C**2*r**2",
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_top_with_numbers_has_two_independent_integrals_of_two_terms(seed):
    a, b, c = random.Random(seed).sample(range(1, 30), 3)
    top = [f"{a} p' = {b - c} q r", f"{b} q' = {c - a} p r", f"{c} r' = {a - b} p q"]
    document = answer(question("integrals", *top))
    found = document["integrals"]
    assert all(is_conserved(p, document) and p.count("**2") == 2 and p[0] != "-" for p in found)
    assert jacobian_rank(found, "p q r") == 2
