"""`integrals` for right sides that divide by a sum, and for special values of the parameters."""

import random

import pytest
import sympy

from darboux.render.terminal import TextWriter
from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed
from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import expression_of

from support.questions import question
from support.systems import answer, calogero, derivative, field_of, jacobian_rank, walked


def faults(solved, answer=None):
    audit = Audit(1)
    solved.method.verify(solved.question, answer or solved.answer, audit)
    return [fault.fault for fault in audit.outcome().faults]


def confirmed(*equations, **options):
    solved = walked(question("integrals", *equations, **options))
    assert faults(solved) == []
    return solved


def counts(solved):
    return {", ".join(case.ideal): len(case.integrals) for case in solved.answer.cases}


def test_three_particles_of_calogero_have_five_integrals():
    solved = confirmed(potential=calogero(3))
    found = solved.answer
    assert found.integral_weights == [1, 2, 3, 3, 4]
    assert found.ansatz.divisors == ["q1 - q2", "q1 - q3", "q2 - q3"]
    energy = f"(p1^2 + p2^2 + p3^2)/2 + {calogero(3)}"
    formulas = [f.replace("g", "7") for f in (*found.integrals[:2], energy)]
    assert jacobian_rank(formulas, solved.question.variables) == 2
    assert "1/(q1 - q2), of weight 1" in "\n".join(TextWriter().lines(solved.report()))


@pytest.mark.parametrize(
    ("equations", "options", "count"),
    [
        ([], {"potential": "1/(x^2 + y^2)"}, 2),
        ([], {"potential": "1/(x + I y) + x^2 + y^2", "weight": 3}, 2),
        ([], {"potential": "1/x^2 + 1/(x + y)^2", "weight": 2}, 1),
        (["x'' = -1/(a + x)^2"], {}, 1),
        (["x' = 2 sqrt(x) y", "y' = 1/(1 + sqrt(x))^2"], {"weight": 2}, 1),
        (["y' = -2 t y/(1 + t^2)"], {}, 1),
        (["x' = x/(K + x)"], {}, 0),
    ],
)
def test_divisors_may_hold_parameters_roots_and_the_time(equations, options, count):
    assert len(confirmed(*equations, **options).answer.integrals) == count


@pytest.mark.parametrize("seed", range(4))
def test_a_planted_integral_with_a_pole_is_found(seed):
    chance, (x, y) = random.Random(seed), sympy.symbols("x y")
    a, b, c = (chance.randint(1, 5) for _ in range(3))
    planted = x * y + c * x + y / (a * x + y**2 + b)
    equations = [f"x' = {planted.diff(y)}", f"y' = {-planted.diff(x)}"]
    (found,) = answer(question("integrals", *equations, weight=2))["integrals"]
    assert sympy.cancel(expression_of(found).diff(x) / planted.diff(x)).is_number


@pytest.fixture(scope="module")
def cubic():
    return confirmed(potential="a x^3 + x y^2", cases=True)


def test_a_cubic_potential_has_the_three_classical_cases(cubic):
    weights = {case.ideal[0]: case.integral_weights for case in cubic.answer.cases}
    assert weights == {"3*a - 1": [6, 6], "a - 2": [6, 8], "3*a - 16": [6, 12]}
    assert (cubic.answer.weight, cubic.claim().bound) == ("12", "weight 12")
    numbers = [row.integral for row in cubic.rows() if hasattr(row, "integral")]
    assert numbers == [0, 100, 101, 200, 201, 300, 301]
    assert {"case_3_ideal", "case_3_integrals"} <= {entry.name for entry in cubic.objects()}


def test_verify_finds_a_damaged_case(cubic):
    case = cubic.answer.cases[0]
    for damage, fault in [
        ({"ideal": ["a - 3"]}, "not a first integral"),
        ({"ideal": ["a**2 - 4"]}, "not prime"),
        ({"integrals": case.integrals[:1]}, "no more integrals"),
        ({"integrals": case.integrals[:1] * 2}, "not independent"),
    ]:
        assert fault in faults(cubic, changed(cubic.answer, cases=[changed(case, **damage)]))[0]


@pytest.mark.parametrize(
    ("equations", "weight", "expected"),
    [
        (["x' = (a^2 - 2) x + a y", "y' = -x"], 2, {"a**2 - 2": 1, "a": 1}),
        (["x' = (a^2 + b^2 - 1) x + a y + b y^2", "y' = -x"], 3, {"a**2 + b**2 - 1": 1}),
        (["x' = (a - sqrt(2)) x + y", "y' = -x"], 2, {"a - sqrt(2)": 1}),
        (["x' = -x y/(K + x)", "y' = x y/(L + x)"], 2, {"K - L": 1}),
        (["x' = a x", "y' = b y"], 1, {"a": 1, "b": 1, "a, b": 2}),
        (["x' = x/a", "y' = y"], 2, {"a + 1": 1}),
        (["x' = x + a y", "y' = y"], 3, {}),
    ],
)
def test_cases_may_be_irrational_nested_or_absent(equations, weight, expected):
    solved = confirmed(*equations, weight=weight, weights="1,1", cases=True)
    found = counts(solved)
    assert {ideal: found.get(ideal) for ideal in expected} == expected
    assert expected or not found


@pytest.mark.parametrize("seed", range(3))
def test_the_cases_agree_with_a_search_at_each_point_of_a_grid(seed):
    chance, (a, b) = random.Random(seed), sympy.symbols("a b")
    u, v, w = (chance.choice(["a", "b", "(a + b)", "(a - 1)", "(b + 1)"]) for _ in range(3))
    equations = [f"x' = {u}*x + x*y", f"y' = {v}*y - x*y", f"z' = {w}*z + {u}*x*y"]
    options = {"weight": 2, "weights": "1,1,1", "method": "direct"}
    document = answer(question("integrals", *equations, cases=True, **options))
    for point in ({a: m, b: n} for m in (-1, 0, 1) for n in (-1, 0, 1)):
        field = {name: side.subs(point) for name, side in field_of(document).items()}
        holding = [document] + [
            case
            for case in document["cases"]
            if not any(expression_of(p).subs(point) for p in case["ideal"])
        ]
        for formula in (f for case in holding for f in case["integrals"]):
            assert derivative(expression_of(formula).subs(point), field).expand() == 0
        here = answer(question("integrals", *(f"{v}' = {s}" for v, s in field.items()), **options))
        assert len(here["integrals"]) <= max(len(case["integrals"]) for case in holding)


def test_the_abc_system_has_a_linear_integral_on_a_surface():
    # The derivative of AB·x + y - A·z is (ABC + 1)·x·y.
    equations = ["x' = x (C y + z)", "y' = y (A z + x)", "z' = z (B x + y)"]
    found = counts(confirmed(*equations, weight=3, cases=True))
    assert (found["A*B*C + 1"], found["A + 1, B + 1, C + 1"]) == (1, 2)


def test_cases_need_a_parameter():
    with pytest.raises(InputError, match="there is none"):
        question("integrals", "x' = x", cases=True)
