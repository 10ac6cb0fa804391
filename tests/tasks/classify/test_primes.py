"""A coefficient that a prime of some engine divides is no different from any other."""

import random

import pytest
import sympy as sp

import darboux
from darboux.tasks.language.expressions import expression_of

from support import mathematics as m
from support.questions import question
from support.systems import solved_here

a, b = sp.symbols("a b")
PRIMES = [
    32003,  # of Singular's Hilbert series, and of its library
    2**31 - 1,  # the first of Singular's modular algorithms
    2**30 + 3,  # msolve draws its primes from here upwards
    2**29 - 3,  # the largest that the search for integrals may take
]
FAMILIES = [
    ("conditions", "(x + y)^2 (a x + y) + b y^3"),
    ("conditions", "x^4 + a x^2 y^2 + b y^4"),
    ("classify", "(x + y)^2 (a x + y) + b y^3"),
    ("classify", "(a x^2 + b y^2)/y^6"),
    ("classify", "x^2 + a y^2 + x^2 y + b y^3"),
    ("classify", "x^2 + a y^2 + 1/sqrt(x^2 + y^2) + b/x^2"),
    ("classify", "x^4 + y^4 + z^4 + a x^2 y^2 + b y^2 z^2"),
]


def sets(name, potential, change=()):
    """The ideals of the answer after a change of the parameters, with their verdicts."""
    found = solved_here(question(name, potential))
    assert found["certainty"] == "proved"
    return {
        (
            m.basis((expression_of(p).xreplace(dict(change)) for p in entry["ideal"]), (a, b)),
            entry["verdict"] if name == "classify" else None,
        )
        for entry in found["cases" if name == "classify" else "components"]
    }


def scaled(potential, chance):
    """Each parameter times or over a prime, of which one is 32003; and the way back."""
    primes = chance.sample([32003, chance.choice(PRIMES[1:])], 2)
    factors = [sp.Integer(p) ** chance.choice([1, 1, -1]) for p in primes]
    text = potential.replace("a ", f"({factors[0]} a) ").replace("b", f"({factors[1]} b)")
    return text, {a: a / factors[0], b: b / factors[1]}


@pytest.mark.parametrize(("name", "potential"), FAMILIES)
def test_scaling_the_parameters_by_primes_only_scales_the_answer(name, potential):
    usual = sets(name, potential)
    assert usual
    assert sets(name, *scaled(potential, random.Random(name + potential))) == usual


def test_a_coefficient_of_32003_adds_no_component_and_verifies(shared):
    potential = "(x + 32003 y)^2 (a x + y) + b y^3"
    campaign = darboux.conditions(potential, proof=True, **shared)
    assert sorted(c.dimension for c in campaign.components) == [0, 0, 0, 1]
    assert darboux.verify(campaign.id, db=shared["db"]).faults == []
