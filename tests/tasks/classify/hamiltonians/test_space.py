"""Potentials in three or more dimensions."""

from fractions import Fraction

import pytest

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.core.data import changed
from darboux.tasks.methods.classify.hamiltonians.space import fault_of

from support.classifications import faults_of_classification
from support.questions import question
from support.systems import walked


@pytest.mark.parametrize(
    "potential",
    [
        "x^2 y^2 + y^2 z^2 + z^2 x^2",
        "x^4 + y^4 + 4 z^4 + 6 x^2 y^2 + 12 z^2 (x^2 + y^2)",
        "-1/sqrt(x^2 + y^2 + 3 z^2)",
        "x^2 + y^2 + z^2 + 1/(x y z)^2",
        "q1^2 q2 + q2^2 q3 + q3^2 q4 + q4^3",
        "x y/z^2",
    ],
)
def test_the_hessians_rule_a_potential_out(potential):
    answer = walked(question("check", potential)).answer
    assert (answer.verdict, answer.integrals) == ("not integrable", [])


@pytest.mark.parametrize(
    "potential",
    [
        "1/(x - y)^2 + 1/(y - z)^2 + 1/(z - x)^2",
        "(x^2 + y^2 + z^2)^2 + x^2 + 2 y^2 + 3 z^2",
        "x^2 z + y^2 z + 2 z^3",
        "4 sqrt(2) x^3/3 + 5 sqrt(2) x y^2/4 + y^2 z + z^3/3",  # of the degrees 4 and 6
        "H = (px^2 + py^2 + pz^2)/(2m) - k/sqrt(x^2 + y^2 + z^2)",
    ],
)
def test_an_integrable_potential_gets_two_commuting_integrals(potential):
    solved = walked(question("classify", potential))
    (case,) = solved.answer.cases
    assert (case.verdict, case.ideal, len(case.integrals)) == ("integrable", [], 2)
    assert not faults_of_classification(solved.question, solved.answer)


def test_four_coordinates_get_three_integrals():
    solved = walked(question("classify", "16 q1^3/3 + q1 q2^2 + q3^3 + q4^3"))
    assert "of degrees 2, 2 and 4" in solved.answer.cases[0].reason
    assert not faults_of_classification(solved.question, solved.answer)


def test_verify_sees_integrals_that_do_not_commute():
    solved = walked(question("classify", "-1/sqrt(x^2 + y^2 + z^2)"))
    wrong = changed(solved.answer.cases[0], integrals=["x*py - y*px", "y*pz - z*py"])
    (fault,) = faults_of_classification(solved.question, changed(solved.answer, cases=[wrong]))
    assert "do not commute" in fault


def test_without_its_planes_a_family_is_open_with_its_eigenvalues():
    text = "x^4 + y^4 + z^4 + a (x^2 y^2 + y^2 z^2 + z^2 x^2)"
    decided = walked(question("classify", text, vars="x,y,z")).answer.cases
    *special, case = walked(question("classify", text, vars="x,y,z", order=0)).answer.cases
    assert [c.ideal for c in decided] == [c.ideal for c in special]  # by its invariant planes
    assert [(c.ideal, c.verdict) for c in special] == [
        (["a"], "integrable"),
        (["a - 2"], "integrable"),
    ]
    assert (case.verdict, case.ideal) == ("open", [])
    assert "2*a" in case.eigenvalues[0].values  # on an axis, 4·V_yy/V_x = 4·2a/4


def test_a_factor_of_the_top_part_is_followed_to_its_zero():
    text = "x^2 + y^2 + z^2 + g (x^2 y^2 + y^2 z^2 + z^2 x^2)"
    answer = walked(question("classify", text)).answer
    assert [(case.ideal, case.verdict) for case in answer.cases] == [(["g"], "integrable")]


@pytest.mark.parametrize(
    ("k", "rows", "expected"),
    [
        (3, [[6, 0, 0], [0, 1, 1], [0, 0, 1]], None),  # the second family allows a block
        (3, [[6, 0, 0], [0, 3, 1], [0, 0, 3]], "size 2"),
        (3, [[6, 0, 0], [0, 3, 0], [0, 0, 3]], None),
        (3, [[1, 1, 0], [0, 1, 1], [0, 0, 1]], "size 3"),
        (3, [[6, 0, 0], [0, 0, 2], [0, 1, 0]], "irrational"),
        (0, [[-1, 1, 0], [0, -1, 0], [0, 0, 2]], "size 2"),
        (-1, [[2, 0, 0], [0, -1, 1], [0, 0, -1]], None),
    ],
)
def test_jordan_blocks(k, rows, expected):
    field = NumberField()
    fault = fault_of(Fraction(k), [list(map(field.ring().constant, row)) for row in rows], field)
    assert (fault is None) if expected is None else expected in fault
