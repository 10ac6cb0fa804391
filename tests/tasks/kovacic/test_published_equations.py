"""Kovacic's own examples, and the classical equations."""

import pytest
from flint import ctx

from support.linear_equations import answer_to
from support.linear_solutions import POINTS, PRECISION, branches, faults, is_zero, jet

FIRST = "y'' = (x^2 - 2*x + 3 + 1/x + 7/(4*x^2) - 5/x^3 + 1/x^4)*y"
SECOND = "y'' = (1/x - 3/(16*x^2))*y"


@pytest.mark.parametrize(
    ("equation", "case", "group", "abelian"),
    [
        ("y'' = x*y", None, "SL2", False),
        ("x^2*y'' + x*y' + (x^2 - 1/4)*y = 0", 1, "multiplicative", True),
        ("x^2*y'' + x*y' + x^2*y = 0", None, "SL2", False),
        ("y'' = (x^2 - 1)*y", 1, "Borel", False),
        (FIRST, 1, "Borel", False),
        (SECOND, 2, "infinite dihedral", True),
        ("y'' = (-3/(16*x^2) - 2/(9*(x - 1)^2) + 3/(16*x*(x - 1)))*y", 3, "tetrahedral", True),
        ("3600*x^2*(x - 1)^2*y'' + (800*x^2 - 719*x + 675)*y = 0", 3, "icosahedral", True),
    ],
)
def test_the_case_and_the_group(equation, case, group, abelian):
    answer = answer_to(equation)
    assert (answer["case"], answer["group"], answer["abelian"]) == (case, group, abelian)
    assert answer["liouvillian"] == bool(answer["solutions"]) == (case is not None)
    assert faults(answer, equation) == []


@pytest.mark.parametrize(
    ("equation", "published"),
    [
        (FIRST, "(x^2 - 1)*x^(-3/2)*exp(x^2/2 - x - 1/x)"),
        (SECOND, "x^(1/4)*exp(2*sqrt(x))"),
    ],
)
def test_a_solution_is_a_multiple_of_the_published_one(equation, published):
    with ctx.workprec(PRECISION):
        (names,) = branches(POINTS[0])
        ratios = (jet(f"({s})/({published})", names) for s in answer_to(equation)["solutions"])
        assert any(is_zero(slope / value) for value, slope, _ in ratios)


@pytest.mark.parametrize(
    ("solutions", "algebraic"),
    [
        (["x^(1/4)*exp(2*sqrt(x))*(1 + x/10^30)"], []),
        (["0"], []),
        (["x^(1/4)*exp(2*sqrt(x))", "3*x^(1/4)*exp(2*sqrt(x))"], []),
        (["x^(1/4)*exp(2*sqrt(x))*Integral(exp(-4*sqrt(x))/x, x)"], []),
        (["x^(1/4)*exp(2*w)"], [{"symbol": "w", "minimal_polynomial": "w^2 + x"}]),
    ],
)
def test_the_substitution_notices_a_wrong_solution(solutions, algebraic):
    assert faults({"solutions": solutions, "algebraic": algebraic}, SECOND)
