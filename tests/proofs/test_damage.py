"""A damaged certificate fails at a named step, and a false answer has no certificate."""

import random
import re
from fractions import Fraction

import msgspec
import pytest
from flint import fmpq

from darboux.tasks.algebra import loci
from darboux.tasks.checker import table
from darboux.tasks.checker.reader import Unreadable
from darboux.tasks.core.data import changed
from darboux.tasks.galois import table as theirs
from darboux.tasks.methods.classify.answers import Classification
from darboux.tasks.methods.classify.proof.problems import certify
from darboux.tasks.proofs.verifying import Proof

from support import integrable
from support.processes import document
from support.proofs import HENON_HEILES, SPRING, as_file, certified, checked, solved
from support.questions import question
from support.systems import walked

SOURCES = [
    ("classify", HENON_HEILES),
    ("classify", "x^4 + a x^2 y^2 + y^4"),
    ("classify", SPRING),
    ("classify", "H = (px^2 + py^2)/2 - w (x py - y px) + x^4 + b x^2 y^2 + y^4"),
    ("kovacic", "y'' = (x^2 - a) y"),
]


def places(value, path=()):
    yield path, value
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(inner, (*path, key))


def put(problem, path, value):
    for key in path[:-1]:
        problem = problem[key]
    problem[path[-1]] = value


def drop_case(problem, chance):
    problem["cases"].pop(chance.randrange(len(problem["cases"])))


def drop_step(problem, chance):
    problem["steps"].pop(chance.randrange(len(problem["steps"])))


def drop_leaf(problem, chance):
    leaves = chance.choice([step["leaves"] for step in problem["steps"] if step.get("leaves")])
    leaves.pop(chance.randrange(len(leaves)))


def change_coefficient(problem, chance):
    """In the equation of a step, a leaf or a case, in a cofactor, or in an integral."""
    keys = {"equations", "ideal", "cofactors", "integrals", "solutions"}
    found = [
        (path, text)
        for path, text in places(problem)
        if isinstance(text, str) and keys & set(path) and "only_if" not in path
    ]
    path, text = chance.choice(found)
    is_function = {"integrals", "solutions"} & set(path)
    term = problem["variables"][0] + "**3" if is_function else problem["parameters"][0] + "**2"
    put(problem, path, f"{text} + {chance.randint(1, 9)}*{term}")


def change_finding(problem, chance):
    """An eigenvalue, a term of a series, an exponent difference."""
    found = [(p, text) for p, text in places(problem) if "findings" in p and len(p) == 6]
    path, text = chance.choice(found)
    put(problem, path, f"{text} + 1/{chance.randint(2, 9)}")


def change_hamiltonian(problem, chance):
    term = (
        f" + {chance.randint(1, 9)}*{chance.choice(problem['variables'])}**{chance.randint(1, 3)}"
    )
    if problem["hamiltonian"]:
        problem["hamiltonian"] += term
    else:
        problem["equation"]["coefficients"][-1] += term


DAMAGES = [drop_case, drop_step, drop_leaf, change_coefficient, change_finding, change_hamiltonian]


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_damage_is_a_fault_of_a_named_step(source, damage):
    for seed in range(4):
        problem = certified(*source)
        damage(problem, random.Random(seed))
        faults = checked(problem).faults
        assert faults and all(re.fullmatch(r"(step|case) \d+", name) for name, _ in faults), seed


@pytest.mark.parametrize("damage", DAMAGES)
def test_the_command_then_fails_and_names_the_step(damage, tmp_path):
    damage(problem := certified("classify", HENON_HEILES), random.Random(7))
    found = document("verify", as_file(tmp_path / "proof.json", problem), code=1)
    assert not found["verified"] and re.search(r"(step|case) \d+\)", found["faults"][0]["row"])


def test_another_eigenvalue_in_a_witness_fails():
    places_of = [
        path
        for path, text in places(certified("classify", HENON_HEILES))
        if isinstance(text, str) and "witness" in path and {"eigenvalue", "choices"} & set(path)
    ]
    assert len(places_of) > 10
    for path in places_of:
        put(problem := certified("classify", HENON_HEILES), path, "7/3")
        assert [name for name, _ in checked(problem).faults] == [problem["steps"][path[1]]["name"]]


@pytest.mark.parametrize("seed", range(40))
def test_any_other_change_is_judged_without_a_crash(seed):
    chance = random.Random(seed)
    problem = certified(*chance.choice(SOURCES))
    path, value = chance.choice([(p, v) for p, v in places(problem) if "witness" in p])
    others = {str: ["0", "1", "x", "1/0", "sqrt(x)", ""], list: [[]], dict: [{}], int: [0, 3]}
    put(problem, path, chance.choice(others.get(type(value), [True, False])))
    try:
        names = {step["name"] for step in problem["steps"]} | {"case 1", "case 2", "case 3"}
        assert {name for name, _ in checked(problem).faults if name.startswith("step")} <= names
    except (msgspec.ValidationError, Unreadable) as refusal:
        assert str(refusal)


def proof_of(found, answer):
    return Proof.of(found.method.certify(found.question, answer, True)).checked


@pytest.mark.parametrize("lost", range(4))
def test_an_answer_that_lacks_a_case_is_refuted(lost):
    found = solved("classify", HENON_HEILES)
    cases = [case for j, case in enumerate(found.answer.cases) if j != lost]
    faults = proof_of(found, changed(found.answer, cases=cases)).faults
    assert "its general member is integrable, and lies in no case" in dict(faults).values()


def test_a_component_that_the_method_loses_is_caught(monkeypatch):
    asked, cut = question("classify", "x^4 + a x^2 y^2 + y^4 + x^2 + y^2"), loci.prime_components
    with monkeypatch.context() as patch:
        patch.setattr(loci, "prime_components", lambda *given: cut(*given)[1:])
        found = walked(asked)
    assert len(found.answer.cases) < 3
    assert any("lies in no case" in fault for _, fault in proof_of(found, found.answer).faults)


def test_a_wrong_row_in_the_table_of_the_method_is_caught(monkeypatch):
    """Without the row (1/2, 1/3, 1/3), the cubic with the ratio 16 has an eigenvalue outside."""
    asked = question("classify", "x y^2 + b x^3")
    with monkeypatch.context() as patch:
        third = (Fraction(1, 3),) * 2
        patch.setattr(theirs, "_WITH_HALF", [row for row in theirs._WITH_HALF if row != third])
        found = walked(asked)
    assert [case.ideal for case in found.answer.cases if case.ideal == ["3*b - 16"]] == []
    assert any("lies in no case" in fault for _, fault in proof_of(found, found.answer).faults)


@pytest.mark.parametrize(
    "k", [*range(-7, -2), -1, 1, *range(3, 8), Fraction(5, 2), Fraction(-3, 2)]
)
def test_the_two_tables_agree(k):
    bound, exact = 300, fmpq(k.numerator, k.denominator)
    ours = []
    for value in table.allowed_values(exact):
        if value > bound:
            break
        ours.append(Fraction(str(value)))
    assert ours == theirs.EigenvalueTable(k).up_to(Fraction(bound))


KINDS = (integrable.liouville, integrable.toda, integrable.magnetic, integrable.sporadic)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_no_witness_rules_out_an_integrable_system(kind, seed):
    asked = question("classify", integrable.system(kind, seed).text)
    found = Proof.of(certify(asked, Classification.of([], ""), True)).checked
    assert found.faults or found.unchecked
