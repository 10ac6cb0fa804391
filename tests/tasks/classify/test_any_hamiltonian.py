"""Named Hamiltonians get their known answers, as typed and in other coordinates and names."""

import functools
from fractions import Fraction

import pytest

from support.classifications import faults_of_classification
from support.hamiltonians import ATWOOD, LISTED, OTHERS
from support.integrable import disguised
from support.judging import are_integrals, disagreements, is_kept, wrong_integrals
from support.questions import question
from support.systems import walked

# Each of these takes seconds, and is classified only as typed.
COSTLY = ("ion trap", "ion traps", "Kovalevskaya's top", "Sutherland's particles")
# Shallower searches decide the ion traps in a fraction of the time. The benchmark sets no bound.
BOUNDS = {s.text: {"momenta": 4, "order": 3} for s in LISTED if s.name == "ion traps"}


def names(system):
    return system.name


@functools.cache
def solved(text):
    return walked(question("classify", text, **BOUNDS.get(text, {})))


@pytest.mark.parametrize("system", [*LISTED, *OTHERS], ids=names)
def test_a_named_system_gets_its_known_answer(system):
    found = solved(system.text)
    answer = found.to_json()
    assert not disagreements(system.cases, answer, system.is_decided)
    assert not wrong_integrals(system.text, answer)
    assert not faults_of_classification(found.question, found.answer)


def in_disguise(system):
    asked = question("classify", system.text)
    return disguised(system.text, asked.variables, asked.momenta, asked.parameters, seed=0)


@pytest.mark.parametrize(
    "system", [s for s in LISTED if s.is_decided and s.name not in COSTLY], ids=names
)
def test_the_answer_is_the_same_in_other_coordinates_and_names(system):
    text, new = in_disguise(system)
    answer = solved(text).to_json()
    assert not disagreements(system.cases_in(new), answer)
    assert not wrong_integrals(text, answer)


@pytest.mark.parametrize("is_disguised", [False, True])
def test_of_the_atwood_machines_only_a_sequence_is_left(is_disguised):
    """The published condition is μ = p(p + 1)/(p(p + 1) - 4), for an integer p."""
    text, new = in_disguise(ATWOOD) if is_disguised else (ATWOOD.text, {"mu": "mu"})
    answer, name = solved(text).to_json(), new["mu"]
    sequence = {Fraction(p * (p + 1), p * (p + 1) - 4) for p in range(200)}
    others = {Fraction(m, n) for m in range(-9, 10) for n in range(1, 6)} - sequence - {-1, 1}
    assert [mu for mu in others if is_kept(answer, {name: mu})] == []
    assert all(is_kept(answer, {name: mu}) for mu in (0, 3, Fraction(11 * 12, 11 * 12 - 4)))


def test_the_bracket_of_these_tests_can_fail():
    phase = ("x", "y"), ("px", "py")
    energy = "px^2 + py^2 + cos(x)"
    assert are_integrals(energy, ["py"], *phase)
    assert not are_integrals(energy, ["px"], *phase)
    assert not are_integrals(energy, [f"({energy})^2"], *phase)
