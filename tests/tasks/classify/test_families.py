"""The cases of families. Expected values are from the literature, or follow from a formula."""

import functools
import random
from fractions import Fraction

import pytest
import sympy as sp

import darboux
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import lex_ring
from darboux.tasks.core.data import Stored
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.classify.homogeneous_jobs import CaseJob, write_integral
from darboux.tasks.methods.classify.local_tests import may_be_integrable
from darboux.tasks.methods.classify.normal_forms import survivors
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm

from support import mathematics as m
from support.questions import question

x, y, a, b = m.x, m.y, *sp.symbols("a b")

# The potential, its degree if it is a polar form, and the ideals of its cases.
FAMILIES = [
    ("x^4 + a x^2 y^2 + y^4", None, ["a", "a - 2", "a - 6"]),
    ("x y^2 + b x^3", None, ["3*b - 1", "b - 2", "3*b - 16"]),
    ("(a1 q1 + a2 q2)(q1^2 + q2^2)", None, ["a1**2 + a2**2"]),
    ("x^5 + a x^3 y^2 + b x y^4", None, ["a, b", "a - 1, 16*b - 3", "a - 10, b - 5"]),
    ("x^20 + a x^10 y^10 + y^20", None, ["a"]),
    ("1/(x^12 + a x^6 y^6 + y^12)", None, []),
    ("1/(x^4 + a x^2 y^2 + b y^4)", None, ["a, b", "a - 2, b - 1"]),
    ("2 x^3 + x y^2 + a y^3", None, ["a", "27*a**2 + 1"]),
    ("(x + I y)^5 (x + a y)^2", None, ["a - I", "a + I"]),
    ("(a x^2 + y^2)/y^6", None, ["a", "a - 4"]),
    ("a/x^3 + b/y^3", None, [""]),
    ("a/(x^3 + 2 y^3)", None, ["a"]),
    ("(a - b)/(x^4 + a x^2 y^2 + y^4)", None, ["a - b", "a - 2"]),
    ("a z^3/(z^6 + 2)", -3, ["a"]),
    ("a (x^5 + x y^4)/(x^2 + y^2)", None, ["a"]),
    ("(x^2 + a y^2)/(x^2 + y^2)^3", None, ["a - 1"]),
    (
        "z/(a z^2 + b) + z/(c z^2 + d) + z/(z^2 + 1)",
        -1,
        [
            *(f"a {one} b, c {other} d" for one in "+-" for other in "+-"),
            *("a + 1, b + 1", "c + 1, d + 1", "a + c, b + d"),
        ],
    ),
    (
        "a0 z^4 + a1 z^2 + a2 + a3/z^2 + a4/z^4",
        4,
        [
            "a0, a1, a3, a4",
            "36*a4*a0 - a2**2, 6*a3*a0 - a2*a1, 6*a1*a4 - a3*a2",
            "99*a1**2 - 392*a2*a0, 484*a4*a0 - a2**2, 1089*a3*a1 - 196*a2**2, "
            "99*a3**2 - 392*a2*a4, 22*a3*a0 - a2*a1, 22*a1*a4 - a3*a2",
            "7*a1**2 - 40*a2*a0, 15876*a4*a0 - 25*a2**2, 441*a3*a1 - 100*a2**2, "
            "7*a3**2 - 40*a2*a4, 126*a3*a0 - 5*a2*a1, 126*a1*a4 - 5*a3*a2",
        ],
    ),
    ("a x^2 + b x y + c y^2", None, [""]),
    ("a x + b y", None, [""]),
    ("(a x + y)/(x^3 + b y^3)", None, [""]),
    ("(a x^2 + y^2)/(x^2 + b y^2)", None, ["a*b - 1"]),
    ("a z^4 + z^2 + b", 2, ["a"]),
]


@pytest.fixture(scope="module")
def classified(shared):
    @functools.cache
    def classify(potential, degree=None):
        found = darboux.classify(potential, polar=degree is not None, degree=degree, **shared)
        return found.problems[0]

    return classify


def ideals(answer, listed=None):
    """Reduced bases, so that equal ideals are equal. `listed` is in place of the answer's own."""
    found = [case.ideal for case in answer.cases] if listed is None else listed
    bases = (sp.groebner(p, *answer.parameters, order="grevlex", domain="QQ_I") for p in found)
    return sorted(str(basis.exprs) for basis in bases)


@pytest.mark.parametrize(("potential", "degree", "expected"), FAMILIES)
def test_a_family_is_integrable_exactly_in_the_known_cases(classified, potential, degree, expected):
    answer = classified(potential, degree)
    listed = [[expression_of(p) for p in ideal.split(",") if p] for ideal in expected]
    assert (answer.decided, answer.certainty) == (True, "proved")
    assert ideals(answer) == ideals(answer, listed)


@pytest.mark.parametrize(("potential", "degree"), [row[:2] for row in FAMILIES if row[2]])
def test_each_integral_commutes_with_the_energy_modulo_its_ideal(classified, potential, degree):
    answer = classified(potential, degree)
    v, phase = answer.potential, answer.variables
    momenta = sp.symbols("p1 p2" if str(phase[0]) == "q1" else "px py")
    if degree is not None:
        r = sp.sqrt(x**2 + y**2)
        v = r**degree * v.subs(m.z, (x + sp.I * y) / r)
    point = dict(zip((*phase, *momenta), (3, 4, 2, 7), strict=True))
    for case in answer.cases:
        (j,) = case.integrals
        terms = (p * j.diff(q) - v.diff(q) * j.diff(p) for q, p in zip(phase, momenta, strict=True))
        bracket = sp.numer(sp.together(sum(terms).xreplace(point)))
        basis = sp.groebner(case.ideal, *answer.parameters, order="grevlex", domain="QQ_I")
        assert basis.reduce(sp.expand(bracket))[1] == 0


@pytest.mark.parametrize(
    "family", [x**4 + a * x**2 * y**2 + y**4, x * y**2 + a * x**3, (a * x**2 + y**2) / y**6]
)
@pytest.mark.parametrize("seed", [1, 2])
def test_rotating_scaling_and_renaming_a_family_keep_its_answer(classified, shared, family, seed):
    u, v, alpha = sp.symbols("u v alpha")
    moved = m.disguised(family, random.Random(seed)).xreplace({x: u, y: v, a: alpha})
    after = darboux.classify(moved, vars="u,v", **shared).cases
    assert [(c.ideal[0].subs(alpha, a), c.reason) for c in after] == [
        (c.ideal[0], c.reason) for c in classified(family).cases
    ]
    assert all(c.integrals[0].free_symbols <= set(sp.symbols("u v pu pv")) for c in after)


@pytest.mark.parametrize(
    ("family", "values"),
    [(x * y**2 + a * x**3, "1/3 2 16/3 1 0"), ((a * x**2 + y**2) / y**6, "0 4 1 12 -2")],
)
def test_check_agrees_on_members_on_and_off_the_cases(classified, shared, family, values):
    for value in m.rationals(values):
        is_on = any(m.lies_on(case, {a: value}) for case in classified(family).cases)
        verdict = darboux.check(family.subs(a, value), **shared).verdict
        assert verdict == ("integrable" if is_on else "not integrable")


def test_a_case_says_when_its_formula_vanishes_at_some_member(classified):
    (case,) = classified("a x + b y").cases
    assert case.integrals[0].subs({a: 0, b: 0}) == 0 and "a limit of integrals" in case.reason
    (case,) = classified("a/x^3 + b/y^3").cases
    assert "limit" not in case.reason


def test_an_integral_is_found_where_the_denominator_cancels_only_on_the_case():
    asked = question("classify", "(a x + b y)(16 x^3 + 3 x y^2)/(c x + d y)")
    v = asked.potential.value
    everywhere = Ideal.of(v.parameters, [])
    first, second, third, fourth = everywhere.ring.gens()
    prime = everywhere.plus(first * fourth - second * third)
    job = CaseJob(asked.potential, Stored.of(prime), 4, asked.names)
    found = write_integral.compute(job, Engines())
    member = 2 * (16 * x**3 + 3 * x * y**2)
    m.assert_second_integral(member, expression_of(found.formulas[0]), a=6, b=10, c=3, d=5)
    assert found.may_degenerate


def test_what_no_theorem_decides_is_an_open_case_round_the_integrable_one(classified):
    answer = classified("x^2 + a x^4/y^2")
    assert [(c.ideal, c.verdict) for c in answer.cases] == [((a,), "integrable"), ((), "open")]
    assert not answer.decided and answer.cases[1].integrals == ()
    assert "single line of poles" in answer.cases[1].reason
    assert "Integrable in 1 case, open for all other parameters" in repr(answer)


@pytest.mark.parametrize(
    ("potential", "verdicts"),
    [
        ("x^3 + y^3", ["integrable"]),
        ("1/x^3 + 2/y^3", ["integrable"]),
        ("(x^2 + y^2)^2 x^5", []),
        ("x^4/y", []),
        ("x/y", []),
        ("x^4/y^2", ["open"]),
    ],
)
def test_a_potential_without_parameters_has_one_case_or_none(classified, potential, verdicts):
    cases = classified(potential).cases
    assert [(case.verdict, case.ideal) for case in cases] == [(v, ()) for v in verdicts]


def test_the_exact_conditions_find_the_special_points_of_a_curve():
    # x⁴ + 3·x²y²/4 + s·y⁴ has the eigenvalue 3/2, and is integrable for s = 1/16 and s = 1/8.
    u, s = lex_ring("u", "s").gens()
    block = (u + 1) ** 4 - (u**2 - 1) ** 2 * 3 / 4 + s * (u - 1) ** 4
    curve = NormalForm(Model(-4, (1, 1, 1, 1)), Ideal.of(["s"], []), {1: block})
    found = list(survivors(4, curve, [Fraction(3, 2)]))
    ratios = {
        Fraction(str(row[4] / row[3])) for row in (form.blocks[1].coeffs() for form, _ in found)
    }
    assert ratios >= {(Fraction(1, 4) + v) / (4 - 4 * v) for v in (Fraction(1, 16), Fraction(1, 8))}
    assert all(form.is_finite for form, _ in found)
    assert {momenta for _, momenta in found if momenta} == {2, 4}


@pytest.mark.parametrize(
    ("k", "model", "eigenvalue", "possible"),
    [
        (4, Model(-4, (1, 1, 1, 1)), "3/2", True),
        (5, Model(-3, (1, 1, 1, 1)), "0", True),
        (3, Model(-3, (1, 1, 1, 1, -1)), "0", False),
    ],
)
def test_an_eigenvalue_is_ruled_out_only_if_no_integrable_potential_has_it(
    k, model, eigenvalue, possible
):
    assert may_be_integrable(k, model, Fraction(eigenvalue)) is possible
