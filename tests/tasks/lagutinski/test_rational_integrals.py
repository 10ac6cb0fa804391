import itertools
import random

import pytest
import sympy
from sympy.abc import x, y

from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.language.first_order import Purpose
from darboux.tasks.methods.lagutinski import bounded
from darboux.tasks.methods.lagutinski.padic_points import witness

from support.questions import question
from support.systems import HARD_PAIR, answer, is_conserved, level_curves, riccati


def solved(*equations, degree=8):
    document = answer(question("rational-integral", *equations, degree=degree))
    if document["integral"] is not None:
        assert expression_of(document["integral"]).has(*sympy.symbols(document["variables"]))
        assert is_conserved(document["integral"], document)
        assert not document["impossible"]
    return document


@pytest.mark.parametrize(
    ("equations", "degree"),
    [
        (["y (x + 1) dy - (y^2 + x + 2) dx = 0"], 2),
        (["x' = x + 2", "y' = -x^2 - 2 x y - y^2 - 2x - y - 2"], 2),
        (["(x + y) dx + x dy = 0"], 2),
        (["dy/dx = 7 y/(5 x)"], 7),
        (["dy/dx = 0"], 1),
        (["x' = 0", "y' = 0"], 1),
        (riccati(1), 5),
        (["x' = (x - I)(y + sqrt(2))", "y' = (x - I)(x^2 + 2^(1/3))"], 3),
        (["x' = y (x + a)", "y' = y^2 + b x + 2"], 2),
        (["x' = a x", "y' = 3 a y + x^2/m"], 3),
        (["x' = x", "y' = 2 y", "z' = 3 z"], 2),
        (["x' = x (y - z)", "y' = y (z - x)", "z' = z (x - y)"], 1),
        (["x' = 1", "y' = 2 x", "z' = z^2 + y"], 2),
    ],
)
def test_the_integral_has_the_least_degree(equations, degree):
    document = solved(*equations)
    assert (document["degree"], document["least_degree"]) == (degree, degree)
    if degree > 1:
        below = solved(*equations, degree=degree - 1)
        assert (below["integral"], below["impossible"]) == (None, False)


def test_several_integrals_come_from_the_minors():
    """Each orbit lies in a hyperplane, though no integral has degree 1: the bound says no more."""
    document = solved("x' = y", "y' = -x", "z' = w", "w' = -z")
    assert (document["degree"], document["least_degree"]) == (2, 1)


def test_the_pair_that_maple_fails_on_is_recovered():
    document = answer(question("rational-integral", *level_curves(*HARD_PAIR)))
    u, v = map(expression_of, HARD_PAIR)
    assert document["degree"] == 17
    assert sympy.cancel(expression_of(document["integral"]) * u / v) in (1, -1)


def test_the_riccati_family_has_degree_4n_plus_1():
    document = answer(question("rational-integral", *riccati(4), degree=30))
    assert document["degree"] == 17


@pytest.mark.parametrize(
    ("equations", "test"),
    [
        (["(2 - x^2 - y^2) dx + (x - y) dy = 0"], "singular point"),
        (["(a y + c x) dx + (b x + x y) dy = 0"], "indices"),
        (["x' = x + y z", "y' = sqrt(2) y", "z' = I z + x^2"], "indices"),
        # The origin is a centre, so only the other singular point shows it.
        (["x' = y", "y' = -x + x^2 + x y"], "singular point"),
        # Its only singular points have irrational coordinates.
        (["x' = y", "y' = x^3 - 2 + y"], "singular point"),
        # The focus lies on the common factor, over Q and over Q(sqrt(2)).
        (["x' = x (x - y)", "y' = x (x + y)"], "singular point"),
        (
            ["x' = (x + sqrt(2) y)(x - sqrt(2) y)", "y' = (x + sqrt(2) y)(sqrt(2) x + y)"],
            "singular point",
        ),
        (["x' = x^3 + a x y^2 + x + 1", "y' = y^3 + b x^3 + 7 y - 2"], "p-adic point"),
        (["x' = y - 1", "y' = x^2 - a + b (y - 1)"], "singular point"),
        (
            ["x' = x^9 + 3 y^7 x - 2 y^2 + x + 1", "y' = y^9 - 5 x^4 y + x^3 + 7 y - 2"],
            "p-adic point",
        ),
    ],
)
def test_a_singular_point_proves_that_there_is_none(equations, test):
    document = solved(*equations, degree=3)
    assert (document["integral"], document["impossible"]) == (None, True)
    assert document["obstruction"]["test"] == test


def test_no_more_is_claimed_than_the_bound_when_there_is_no_singular_point():
    document = solved("x' = 1", "y' = 1 + x y - y^2")
    assert (document["integral"], document["impossible"], document["bound"]) == (None, False, 8)


def test_the_p_adic_test_finds_nothing_where_there_is_an_integral():
    document = answer(question("rational-integral", *level_curves(*HARD_PAIR), degree=5))
    assert (document["impossible"], document["singular_points"]) == (False, "some")


@pytest.mark.parametrize("unlucky", [(0, 0), (0, 5), (3, 0), (1, 1)])
def test_an_unlucky_start_does_not_change_the_answer(unlucky):
    """The singular point, the two invariant lines, and the same curve again and again."""

    def coordinates():
        chance = random.Random(1)
        later = (chance.getrandbits(50) for _ in itertools.count())
        return itertools.chain(unlucky * 7, later).__next__

    cusps = read_equations(["x' = 2 x", "y' = 3 y"]).system
    found = bounded.rational_integral(cusps, 21, coordinates())
    assert (str(found.numerator), str(found.denominator)) == ("x0^3", "x1^2")
    assert bounded.rational_integral(cusps, 9, coordinates()) is None
    irrational = read_equations(["x' = x", "y' = sqrt(2) y"]).system
    assert bounded.rational_integral(irrational, 21, coordinates()) is None


@pytest.mark.parametrize("seed", range(12))
def test_a_random_pencil_is_recovered_and_never_called_impossible(seed):
    chance, degree = random.Random(seed), 2 + seed % 2
    size = 10 ** (12 if seed % 4 == 0 else 1)
    monomials = [x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i)]
    u, v = (
        sum(chance.randint(1, size) * chance.choice([1, -1]) * m for m in monomials) for _ in "uv"
    )
    equations = level_curves(str(u), str(v))
    assert solved(*equations)["degree"] == degree
    below = solved(*equations, degree=degree - 1)
    assert (below["integral"], below["impossible"], below["singular_points"]) == (
        None,
        False,
        "all",
    )
    assert witness(read_equations(equations, purpose=Purpose.TRAJECTORIES).system) is None
