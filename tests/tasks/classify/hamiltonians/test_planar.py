"""Planar potentials that are not homogeneous or have roots. The cases are from the literature."""

import random

import pytest
import sympy as sp

from darboux.tasks.language.expressions import expression_of

from support.classifications import faults_of_classification
from support.questions import question
from support.systems import walked

x, y = sp.symbols("x y")

FAMILIES = [
    (
        "(A x^2 + B y^2)/2 + d x^2 y - C y^3/3",
        ["d", "C + 6*d", "C + d, A - B", "C + 16*d, B - 16*A"],
    ),
    (
        "(a x^2 + b y^2)/2 + c x^4/4 + d y^4/4 + e x^2 y^2/2",
        [
            *("e", "c - e, d - e", "a - b, e - 3*c, e - 3*d"),
            *("b - 4*a, e - 3*c, d - 8*c", "b - 4*a, e - 6*c, d - 16*c"),
            *("a - 4*b, e - 3*d, c - 8*d", "a - 4*b, e - 6*d, c - 16*d"),
        ],
    ),
    ("(A x^2 + B y^2)/2 - e x y^2", ["e"]),
    ("16 x^5 + 16 x^3 y^2 + 3 x y^4 + a x^3 + b x y^2 + c x^2 + d y^2", ["a - 2*b, c - 4*d"]),
    ("-1/sqrt(x^2 + m y^2)", ["m", "m - 1"]),
    # The last condition needs the translation that removes the terms of degree 2.
    ("16 x^3/3 + x y^2 + a x^2 + b x y + c y^2 + d y", ["a - 16*c, b*c - d"]),
    # The top part vanishes at a = 0, and the next one decides.
    ("a x^2 y^2 + x y^2 + b x^3", ["a, 3*b - 1", "a, b - 2", "a, 3*b - 16"]),
    # The lowest part decides, where the top part is an oscillator.
    ("x^2 + y^2 + 1/(x^4 + a x^2 y^2 + y^4)", ["a - 2"]),
    # y = √m·Y turns the quartic into x⁴ + 2x²Y²/m + Y⁴/m², which is central.
    ("px^2/2 + py^2/(2m) + x^4 + 2 x^2 y^2 + y^4", ["m - 1"]),
    ("px^2/2 + py^2/4 + x^2 + b y^2 + x^4 + a x^2 y^2 + 4 y^4", ["a", "a - 4", "a - 12, b - 2"]),
]


def basis(equations, symbols):
    return tuple(sp.groebner([expression_of(p) for p in equations], *symbols, domain="QQ").exprs)


@pytest.mark.parametrize(("potential", "expected"), FAMILIES)
def test_a_family_has_exactly_its_known_cases(potential, expected):
    solved = walked(question("classify", potential))
    symbols = [sp.Symbol(name) for name in solved.question.parameters]
    assert solved.answer.decided
    assert {basis(case.ideal, symbols) for case in solved.answer.cases} == {
        basis(text.split(", "), symbols) for text in expected
    }
    assert not faults_of_classification(solved.question, solved.answer)


def test_an_open_family_keeps_its_known_integrable_members():
    solved = walked(question("classify", "x^2 + l y^2 + 1/sqrt(x^2 + y^2) + mu/x^2"))
    cases = {tuple(case.ideal): case.verdict for case in solved.answer.cases}
    assert cases[()] == "open"
    assert [cases[p,] for p in ("l - 1", "l - 4", "4*l - 1")] == ["integrable"] * 3
    assert solved.claim().verdict == "open"


@pytest.mark.parametrize(
    ("potential", "cause"),
    [
        ("(x^2 + y^2)/2 + x^2 y - y^3/3", "highest degree (k = 3)"),
        ("x^2 + 2 y^2 + x y^2 + x^3/3", "variational equations"),
        ("x^2 + 9 y^2 + 1/sqrt(x^2 + y^2)", "variational equations"),
        ("-1/sqrt(x^2 + 3 y^2)", "not in the Morales-Ramis table"),
        ("(x^2 + sqrt(2) y^2)^(3/4)", "irrational eigenvalue"),
        ("1/sqrt(x^2 + y^2) + 1/sqrt(x^2 + 4 y^2)", "not in the Morales-Ramis table"),
        ("x^2 + y^2 - 1/sqrt((x - 1)^2 + 3 y^2)", "lowest degree at (1, 0)"),
        ("x^2 y^2 + sqrt(x + sqrt(x^2 + y^2))", "highest degree (k = 4)"),
    ],
)
def test_a_potential_is_ruled_out_for_its_reason(potential, cause):
    answer = walked(question("check", potential)).answer
    assert answer.verdict == "not integrable"
    assert cause in answer.reason


# Those with an integral of a degree above 2, and one from each separable system.
INTEGRABLE = [
    "3 (x^2 + y^2) + 5 x + 7/y^2 + x^3/3 + x y^2",
    "16 x^2 + y^2 + 2 x + 3/y^2 + 5/y^6 + 16 x^3/3 + x y^2",
    "x^2 + y^2 + 2/x^2 + 3/y^2 + x^4 + 6 x^2 y^2 + y^4",
    "4 x^2 + y^2 + 2/x^2 + 3/y^2 + 16 x^4 + 12 x^2 y^2 + y^4",
    "4 x^2 + y^2 + 2/x^2 + 3/y^2 + 5/y^6 + 8 x^4 + 6 x^2 y^2 + y^4",
    "(2 x + 3 + 4 x^2 + 3 y^2)/y^(2/3)",
    "(x^2 - y^2)^(-2/3)",
    "4 x^2 + y^2 + 3/sqrt(x^2 + y^2) + 5/x^2",
    "-2/sqrt((x - 1)^2 + y^2) - 3/sqrt((x + 1)^2 + y^2)",
    "(1 + 2 sqrt(r + x) + 3 sqrt(r - x))/r, r = sqrt(x^2 + y^2)",  # whose roots are dependent
]


@pytest.mark.parametrize("potential", INTEGRABLE)
def test_without_a_search_an_integrable_potential_is_left_open(potential):
    assert walked(question("check", potential, momenta=0, order=5)).answer.verdict == "open"


@pytest.mark.parametrize("potential", INTEGRABLE)
def test_its_integral_is_found(potential):
    solved = walked(question("classify", potential))
    assert [case.verdict for case in solved.answer.cases] == ["integrable"]
    assert not faults_of_classification(solved.question, solved.answer)


def test_an_oscillator_with_any_cubic_is_integrable_only_if_it_separates():
    text = "(x^2 + y^2)/2 + a x^3 + b x^2 y + c x y^2 + d y^3"
    cartesian, parabolic = walked(question("classify", text)).answer.cases
    assert cartesian.ideal == ["b**2 - 3*a*c + c**2 - 3*b*d"]
    assert (parabolic.dimension, parabolic.verdict) == (2, "integrable")
    assert "parabolic" in parabolic.separation


@pytest.mark.parametrize(
    "potential",
    [
        "(x^2 + y^2)/(1 + sqrt(1 + a x^3))",
        "x y^2 + 4 x^3/(1 + sqrt(1 + a x^2))",
        "x y^2 + 4 x^4/(x + sqrt(x^2 + a))",
        "px^2/2 + py^2/8 + 4 x y^2 + 4 x^4/(x + sqrt(x^2 + a))",
    ],
)
def test_a_member_is_kept_although_another_of_its_branches_is_infinite(potential):
    """Each is integrable at a = 0, where the denominator without roots vanishes."""
    cases = walked(question("classify", potential)).answer.cases
    assert [(case.ideal, "infinite" in case.reason) for case in cases] == [(["a"], True)]


def test_a_member_that_is_infinite_on_every_branch_is_dropped():
    assert not walked(question("classify", "x^2 y^2/a + sqrt(x^2 + y^2)")).answer.cases


def test_a_branch_that_is_integrable_is_not_ruled_out_with_the_other():
    """At m = 0 one branch is x⁴ + y⁴, and the other x⁴ + y⁴ + 2x²y², so both are integrable. At
    the second potential's m = 0, only the branch √(x⁴) = -x² is."""
    for text in (
        "x^4 + y^4 + x^2 y^2 + y^2 sqrt(x^4 + m y)",
        "x^4 + y^4 + 2 y^2 (x^2 + sqrt(x^4 + m))",
    ):
        cases = walked(question("classify", text)).answer.cases
        assert any(case.ideal in ([], ["m"]) for case in cases)


@pytest.mark.parametrize("seed", range(2))
def test_moving_a_family_does_not_change_its_cases(seed):
    chance, a = random.Random(seed), sp.Symbol("a")
    c, s = chance.choice([(3, 4), (5, -12), (8, 15)])
    u, v = c * x + s * y + chance.randint(-3, 3), c * y - s * x + chance.randint(1, 3)
    moved = sp.expand(chance.randint(2, 9) * (a * u**2 + v**2 + u * v**2 + u**3 / 3))
    answer = walked(question("classify", moved)).answer
    assert [(case.ideal, case.verdict) for case in answer.cases] == [(["a - 1"], "integrable")]
