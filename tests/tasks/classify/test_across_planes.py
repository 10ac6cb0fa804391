"""Integrable systems that the tests across invariant planes must not lose."""

import pytest

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Stored
from darboux.tasks.methods.classify.hamiltonians.across_planes import seek_planes
from darboux.tasks.methods.classify.hamiltonians.jobs import PlanesJob

from support.questions import question
from support.systems import solved_here


def cases(text, **options):
    return solved_here(question("classify", text, **options))["cases"]


@pytest.mark.parametrize("radicand", ["x (x - I)^2", "(x - 1) (x - sqrt(2))^2"])
def test_a_root_with_an_algebraic_branch_point_is_made_rational(radicand):
    """py²/2 + y² is an integral."""
    asked = question("classify", f"H = px^2/2 + (py^2/2 + y^2)/x^2 + ({radicand})^(1/3)")
    job = PlanesJob(asked.general, Stored.of(asked.general.value.everywhere), asked.names)
    assert seek_planes.compute(job, Engines()).witness is None


def test_only_if_holds_where_another_case_crosses_the_open_one():
    """At b = 0 the motion is free."""
    found = cases("H = px^2/2 + py^2/2 + b (exp(x) (1 + a y^2) + c exp(2 x) y^2)", momenta=0)
    with_conditions = [case for case in found if case.get("only_if")]
    assert with_conditions
    assert all(["b"] in [way["equations"] for way in c["only_if"]] for c in with_conditions)


def test_two_planes_leave_finitely_many_frequencies():
    """cos(x) cos(y) separates in x + y and x - y."""
    found = cases("H = (px^2 + py^2)/2 + cos(a x) cos(y)")
    assert {(*case["ideal"], case["verdict"]) for case in found} == {
        (equation, "integrable") for equation in ("a", "a - 1", "a + 1")
    }


def test_a_uniform_field_is_not_taken_for_a_constant_of_the_potential():
    """Far away the field outweighs V, whose part of degree -2 then says nothing."""
    text = "H = ((px - y)^2 + (py + x)^2)/2 + 1/(x^2 + y^2 + 1) + x/(x^2 + y^2 + 2)^(7/4)"
    assert "k = -2" not in solved_here(question("classify", text, momenta=0, order=2))["reason"]


def test_the_first_values_of_a_condition_are_searched_in_any_coordinates():
    """The swinging Atwood machine, with r = w - chi - 2."""
    r = "(w - chi - 2)"
    found = cases(f"H = p_w^2/(2 g + 2) + (g - cos(chi)) {r} + (p_chi + p_w)^2/(2 {r}^2)")
    assert sorted(c["ideal"] for c in found if c["verdict"] == "integrable") == [["g"], ["g - 3"]]
