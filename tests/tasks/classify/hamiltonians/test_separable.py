"""Random separable potentials, rotated and translated: none is ruled out, and all are solved."""

import random

import pytest

from support import separable
from support.classifications import faults_of_classification
from support.questions import question
from support.systems import walked


def sample(system, seed):
    chance = random.Random(seed)
    return separable.moved(chance, system(chance))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("system", separable.PLANAR)
def test_no_obstruction_is_found_in_the_plane(system, seed):
    """With no search for integrals, nothing shields a potential from the obstructions."""
    asked = question("check", sample(system, seed), momenta=0, order=5)
    assert walked(asked).answer.verdict == "open"


@pytest.mark.parametrize("system", separable.SPATIAL)
def test_no_obstruction_is_found_in_space(system):
    assert walked(question("check", sample(system, 0), momenta=0)).answer.verdict == "open"


@pytest.mark.parametrize("seed", range(3, 6))
@pytest.mark.parametrize("system", separable.PLANAR)
def test_the_integral_is_found_and_its_coordinates_are_named(system, seed):
    solved = walked(question("classify", sample(system, seed)))
    (case,) = solved.answer.cases
    assert case.verdict == "integrable"
    assert f"{system.__name__} coordinates" in case.separation.lower()
    assert not faults_of_classification(solved.question, solved.answer)


@pytest.mark.parametrize(
    ("potential", "where"),
    [
        ("-a/sqrt((x - c)^2 + y^2) - b/sqrt((x + c)^2 + y^2)", "the foci ±(c, 0)"),
        ("g y - 1/sqrt((x - 1)^2 + (y + 2)^2)", "the focus (1, -2) and an axis along (0, 1)"),
        ("((x - 3)^2 + y^2)^2 + 1/y^2", "polar coordinates with the centre (3, 0)"),
        ("(x + 2 y)^4 + (2 x - y)^3", "rotated Cartesian coordinates with an axis along (1, 2)"),
        ("2 x^3 + x y^2", "the focus (0, 0) and an axis along (1, 0)"),
    ],
)
def test_the_report_says_where_the_coordinates_lie(potential, where):
    (case,) = walked(question("classify", potential)).answer.cases
    assert where in case.separation


@pytest.mark.parametrize("potential", ["(x + I y)^2 (x - I y)", "(x + I y)^2 (x - I y) + x"])
def test_an_integral_with_one_isotropic_axis_separates_nothing(potential):
    (case,) = walked(question("classify", potential)).answer.cases
    assert "of degree 2 in the momenta" in case.reason
    assert not case.separation
