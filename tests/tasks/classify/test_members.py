"""The answer for a family of potentials agrees with that for each member, typed with numbers."""

import random
from collections import Counter

import pytest
import sympy

import darboux
from darboux.render.terminal import TextWriter
from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import expression_of

from support.members import holds, points
from support.questions import question
from support.systems import solved_here, walked

SHAPES = {  # a term that every member has, and those that it may have
    "cubic": ("x^3", ["x^2 y", "x y^2", "y^3"]),
    "quartic": ("x^4", ["x^2 y^2", "y^4", "x y^3"]),
    "poles": ("1/y^4", ["x/y^5", "x^2/y^6", "1/(x^2 + y^2)^2"]),
    "lower terms": ("x^2 y", ["y^3", "x^2", "y^2", "y", "1/x^2"]),
    "roots": ("1/sqrt(x^2 + y^2)", ["x", "y", "1/x^2", "x^3", "x y^2"]),
}
COEFFICIENTS = ["b", "b", "a - b", "a*a + 1", "a*b - 1", "1/a", "2"]


def family(shape, seed):
    chance, (fixed, others) = random.Random(f"{shape} {seed}"), SHAPES[shape]
    first, second = chance.sample(others, 2)
    return f"{fixed} + a*({first}) + ({chance.choice(COEFFICIENTS)})*({second})"


def member(potential, point):
    return "".join(f"({point[sympy.Symbol(c)]})" if c in "ab" else c for c in potential)


def compare(potential, seed, count=3):
    """For each member: what the family's answer says of it, and its own verdict."""
    whole = solved_here(question("classify", potential))
    is_homogeneous = whole["degree"] is not None
    needed = solved_here(question("conditions", potential))["components"] if is_homogeneous else []
    for point in points([*whole["cases"], *needed], seed, count):
        try:
            own = solved_here(question("check", member(potential, point)))["verdict"]
        except InputError:
            assert "1/a" in potential and not point[sympy.Symbol("a")], (potential, point)
            continue
        said = min((c["verdict"] for c in whole["cases"] if holds(c, point)), default=None)
        assert {said or "not integrable", own} != {"integrable", "not integrable"}, point
        if is_homogeneous and own == "integrable":
            assert any(holds(component, point) for component in needed), point
        yield said or "not integrable", own


@pytest.mark.parametrize("shape", SHAPES)
def test_a_family_and_its_members_agree(shape):
    seen = Counter(pair for seed in range(2) for pair in compare(family(shape, seed), seed))
    assert seen["integrable", "integrable"] and seen["not integrable", "not integrable"]


def cases(potential, verdict, **options):
    found = solved_here(question("classify", potential, **options))["cases"]
    return {frozenset(map(expression_of, c["ideal"])) for c in found if c["verdict"] == verdict}


def ideals(*texts):
    return {frozenset(map(expression_of, filter(None, text.split(",")))) for text in texts}


@pytest.mark.parametrize(
    "potential",
    [
        "x^4 + y^4 + 2 y^2 sqrt(a^4 x^4)",
        "x^3 + y^3 (sqrt(a^4 x^4) + x^2)",
        "x^3 + y^3 (cbrt(a^3 x^3) - x)",
    ],
)
def test_a_root_that_simplifies_only_for_real_parameters_is_refused(potential):
    with pytest.raises(InputError, match="complex"):
        question("classify", potential)


def test_a_family_keeps_the_member_at_which_its_lowest_part_vanishes():
    assert cases("a/(x^3 + 2 y^3) + x^2 + y^2", "integrable") == ideals("a")


@pytest.mark.parametrize("cubic", ["2 x^3 + x y^2", "x^3 + 3 x^2 y + 5 y^3", "x^3 + x y^2/2 + y^3"])
@pytest.mark.parametrize("line", ["x - sqrt(2) y", "sqrt(2) x + y"])
def test_a_line_that_cancels_only_over_the_number_field_changes_nothing(cubic, line):
    """The cubics are turned so that their axes become these two lines."""
    x, y, root = *sympy.symbols("x y"), sympy.sqrt(2)
    form = expression_of(question("check", cubic).text)
    turned = sympy.expand(form.subs({x: root * x + y, y: root * y - x}, simultaneous=True))
    factor = expression_of(question("check", line).text)
    plain, hidden = (
        solved_here(question("check", text))
        for text in (cubic, f"({sympy.expand(turned * factor)})/({factor})")
    )
    assert (hidden["verdict"], hidden["spectrum"]) == (plain["verdict"], plain["spectrum"])


def test_no_case_is_listed_where_the_potential_is_not_defined():
    potential = "1/sqrt(x^2/a + y^2/b)"
    assert (cases(potential, "integrable"), cases(potential, "open")) == (ideals("a - b"), set())


def test_the_members_of_an_open_family_in_space_that_split_are_listed():
    """One coordinate splits off, and x^4 + y^4 + c x^2 y^2 is integrable for c = 0, 2 and 6."""
    potential = "x^4 + y^4 + z^4 + a x^2 y^2 + b y^2 z^2"
    split = ideals("a, b", "a - 2, b", "a - 6, b", "a, b - 2", "a, b - 6")
    assert cases(potential, "open", order=0) == ideals("")  # without its invariant planes
    assert cases(potential, "integrable", order=0) == split
    assert (cases(potential, "open"), cases(potential, "integrable")) == (set(), split)


def test_an_orbit_in_the_branch_locus_of_a_lower_term_rules_a_potential_out():
    """On the z axis the top part has the eigenvalue 2, and the table has 0, 1, 3/8, 15/8, 6, ..."""
    found = solved_here(question("classify", "z^3 + z (x^2+y^2) + sqrt(x)"))
    assert (found["verdict"], found["certainty"]) == ("not integrable", "proved")
    assert "highest degree" in found["reason"]


def test_the_bounds_say_how_far_a_family_is_searched():
    """The integral of Hénon-Heiles at a = 16 has degree 4."""
    potential = "(x^2 + a y^2)/2 + x^2 y + 16/3 y^3"
    assert cases(potential, "integrable") == ideals("a - 16")
    assert cases(potential, "open", momenta=3) == ideals("a - 16")
    assert cases(potential, "open", order=0) == ideals("")
    assert cases(potential, "integrable", order=0, momenta=4) == ideals("a - 16")


@pytest.mark.parametrize(
    ("hamiltonian", "expected"),
    [
        ("a px^2/2 + py^2/2 + x^2 y", {"a": ["x"]}),
        ("px^2/2 + (a^2 + 1) py^2/2 + x^2 y", {"a**2 + 1": ["y"]}),
        ("a (px^2 + py^2) + x^2 y", {"a": ["x"]}),
        ("a px^2 + py^2/a + x^2 y", {}),
        ("a px^2 + py^2 + x^2 y/a", {}),
        ("a px^2 + a py^2 + pz^2 + x y z", {"a": ["x", "y"]}),
    ],
)
def test_a_member_whose_kinetic_energy_lacks_a_momentum_is_a_case(shared, hamiltonian, expected):
    campaign = darboux.classify(f"H = {hamiltonian}", **shared)
    found = campaign.to_json()["problems"][0]["cases"]
    closed = {case["ideal"][0]: case["integrals"] for case in found if case["verdict"] != "open"}
    assert closed == expected
    assert darboux.verify(campaign.id, db=shared["db"]).faults == []


def test_in_space_one_constant_coordinate_leaves_the_rest_open():
    assert cases("H = a px^2 + py^2 + pz^2 + x y z", "open") == ideals("a")


def test_the_reason_for_a_family_with_masses_explains_its_symbols():
    whole = solved_here(question("classify", "px^2/(2 m) + py^2/2 + x^2 + y^3"))
    assert "scaled" not in whole["reason"]
    assert "by scale1 for" in solved_here(question("classify", "px^2/m + py^2 + x^2 y"))["reason"]


@pytest.mark.parametrize("name", ["painleve", "integrals", "invariants"])
def test_a_report_names_the_parameters_by_which_solving_has_divided(name):
    text = " ".join(TextWriter().lines(walked(question(name, "a y'' + y' = y^2")).report()))
    assert "These equations divide by a." in text
