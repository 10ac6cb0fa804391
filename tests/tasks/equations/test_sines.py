"""Equations with sines and exponentials. Results are checked on equations that SymPy derives."""

import pytest
import sympy

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.data import changed
from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import expression_of

from support.questions import question
from support.systems import derivative, walked

PENDULUM = {"x": "x_dot", "x_dot": "-sin(x)"}


def hamiltons(text, **momenta):
    energy = sympy.sympify(text)
    field = {q: energy.diff(p) for q, p in momenta.items()}
    return field | {p: -energy.diff(q) for q, p in momenta.items()}


def faults(solved, asked=None):
    audit = Audit(1)
    solved.method.verify(asked or solved.question, solved.answer, audit)
    return audit.outcome().faults


def checked(*arguments, **options):
    solved = walked(question(*arguments, **options))
    assert not faults(solved)
    return solved


def at_a_point(value):
    symbols = sorted(value.free_symbols, key=str)
    return value.subs({s: sympy.Rational(3 + 2 * j, 11) for j, s in enumerate(symbols)}).evalf(30)


def rate(formula, field):
    field = {sympy.Symbol(v): sympy.sympify(side) for v, side in field.items()}
    return derivative(expression_of(formula), field)


def assert_independent_integrals(formulas, field, count):
    assert len(formulas) == count
    assert all(abs(at_a_point(rate(formula, field))) < 1e-20 for formula in formulas)
    slopes = sympy.Matrix(list(map(expression_of, formulas))).jacobian(sympy.symbols(list(field)))
    assert at_a_point(slopes).rank(iszerofunc=lambda c: abs(c) < 1e-15) == count


@pytest.mark.parametrize(
    ("given", "field", "count"),
    [
        ({"equations": ["x'' = -sin(x)"]}, PENDULUM, 1),
        (
            {"potential": "exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)", "weight": 3},
            hamiltons(
                "(p1^2 + p2^2 + p3^2)/2 + exp(q1 - q2) + exp(q2 - q3) + exp(q3 - q1)",
                **{f"q{j}": f"p{j}" for j in (1, 2, 3)},
            ),
            3,
        ),
        (
            {"hamiltonian": "L = (u'^2 + sin(u)^2 v'^2)/2 + cos(u)", "weight": 4},
            hamiltons("(p_u^2 + p_v^2/sin(u)^2)/2 - cos(u)", u="p_u", v="p_v"),
            2,
        ),
        ({"potential": "a x + cos(x)"}, hamiltons("px^2/2 + a*x + cos(x)", x="px"), 1),
        ({"potential": "1/(2 + sin(x))"}, hamiltons("px^2/2 + 1/(2 + sin(x))", x="px"), 1),
        ({"equations": ["dy/dt = cos(t)/cosh(y)"]}, {"y": "cos(t)/cosh(y)", "t": "1"}, 1),
        ({"equations": ["x' = exp(x)", "y' = 1"]}, {"x": "exp(x)", "y": "1"}, 1),
        ({"equations": ["x' = cos(w t)"]}, {"x": "cos(w*t)", "t": "1"}, 1),
        ({"equations": ["x'' + x' + sin(x) = 0"]}, {"x": "x_dot", "x_dot": "-x_dot - sin(x)"}, 0),
        # x and sin(x) are both constant, and count as one.
        (
            {"equations": ["x' = 0", "y' = x + sin(x)", "z' = y + z"]},
            {"x": "0", "y": "x + sin(x)", "z": "y + z"},
            1,
        ),
    ],
)
def test_integrals(given, field, count):
    answer = checked("integrals", **given).answer
    assert len(answer.integrals) == count
    if count:
        assert_independent_integrals(answer.integrals, field, count)


def test_the_energy_of_a_pendulum_is_written_with_its_cosine():
    for command in ("integrals", "invariants"):
        assert checked(command, "x'' = -sin(x)").answer.integrals == ["x_dot**2 - 2*cos(x)"]


def test_a_frequency_of_zero_is_no_special_case():
    """There exp(a x) would be an integral, and is 1."""
    assert checked("integrals", "x'' = e^(a x) - x'", cases=True, weight=2).answer.cases == []


@pytest.mark.parametrize(
    ("field", "count"),
    [
        ({"x": "sin(x)", "y": "y*cos(x)"}, 2),
        ({"x": "a + cos(y)", "y": "sin(x)"}, 1),
        ({"x": "exp(y)", "y": "exp(x) - 1"}, 1),
    ],
)
def test_invariants(field, count):
    answer = checked(
        "invariants", *(f"{v}' = {side}" for v, side in field.items()), degree=2
    ).answer
    assert_independent_integrals(answer.integrals, field | {"t": "1"}, count)
    for found in answer.darboux_polynomials:
        curve, cofactor = map(expression_of, (found.polynomial, found.cofactor))
        assert abs(at_a_point(curve)) > 1e-3 and curve.free_symbols
        assert abs(at_a_point(rate(found.polynomial, field) - cofactor * curve)) < 1e-20


def test_an_integrating_factor_is_that_of_the_users_variables():
    field = {"x": "sin(x)", "y": "y^2*cos(x) + y*sin(x)"}
    answer = checked(
        "invariants", *(f"{v}' = {side}" for v, side in field.items()), degree=2
    ).answer
    factor = expression_of(answer.integrating_factor)
    divergence = sum((factor * sympy.sympify(side)).diff(v) for v, side in field.items())
    assert abs(at_a_point(divergence)) < 1e-20


def test_painleve_names_its_variables():
    """The pendulum is solved by elliptic functions, and the damped one is not."""
    document = checked("painleve", "x'' + b x' + sin(x) = 0").to_json()
    assert list(document["substitutions"]) == ["u_x = exp(I*x)"]
    assert [(case["ideal"], case["verdict"]) for case in document["cases"]] == [(["b"], "passed")]


def test_verify_compares_the_equations_with_the_system():
    solved = checked("integrals", "x'' = -sin(x)")
    twice = changed(solved.question, equations=["x' = 2*x_dot", "x_dot' = -2*sin(x)"])
    assert faults(solved, twice)


@pytest.mark.parametrize(
    ("command", "equations", "options", "words"),
    [
        ("painleve", ["x'' = x + sin(x)"], {}, "neither in x nor in one exponential"),
        ("invariants", ["x' = exp(x) + sin(x)"], {}, "neither in x nor in one exponential"),
        ("painleve", [], {"potential": "1/sin(x)^2"}, "divides by a sum"),
        ("rational-integral", ["x' = y", "y' = sin(x)"], {}, "takes no exponentials"),
        ("rational-integral", ["dx/y = dy/sin(x) = dz/z"], {}, "takes no exponentials"),
        ("integrals", ["x'' = sqrt(x) + sin(x)"], {}, "no root"),
        ("integrals", ["sin(x') = x"], {}, "cannot be solved"),
        ("integrals", ["S' = I", "I' = sin(S)"], {}, "imaginary unit"),
        ("integrals", ["x'' = exp(a x) + exp(x)"], {"cases": True}, "several frequencies"),
    ],
)
def test_refusals(command, equations, options, words):
    with pytest.raises(InputError, match=words):
        question(command, *equations, **options)
