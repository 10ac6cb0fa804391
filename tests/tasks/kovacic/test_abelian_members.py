"""No member whose identity component is abelian for all energies may be lost."""

import itertools
from fractions import Fraction

import pytest

from darboux.tasks.algebra import loci, univariates
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import fraction, rational, to_univariate
from darboux.tasks.galois.kovacic.abelian import not_abelian
from darboux.tasks.galois.kovacic.algorithm import decide
from darboux.tasks.galois.kovacic.reduction import reduced
from darboux.tasks.language.linear_equations import read_linear

from support.questions import question
from support.systems import solved_here

VALUES = [Fraction(n) for n in ("-2", "-1/4", "0", "1", "3/4", "2", "6", "-3/16")]


def across(potential, slope, stiffness):
    """The motion across an orbit of the energy h in a potential, with x as the time."""
    return f"2 (h - ({potential})) y'' - ({slope}) y' + ({stiffness}) y = 0"


FAMILIES = [
    across("x^3", "3 x^2", "a x + b"),
    across("x^4 + b x^2", "4 x^3 + 2 b x", "a x^2 + b/2"),
    across("x^2 + b/x", "2 x - b/x^2", "4 a - b/x^3"),
    "y'' = (a (a + 1)/x^2 + b h) y",
    "y'' = (b^2 x^2 + b + a/x^2 + 0 h) y",
    "x (1 - x) y'' + (a - (b + 1) x + 0 h) y' = 0",
    "y'' = ((a + b h)/x^2 + (3/4)/(x (x - 1)^2)) y",
]


def meets(condition, found, point):
    """Whether some conjugate of each value is in its progressions, at a rational member."""

    def holds(demand):
        minimal = univariates.minimal_polynomial(demand.value, found.member.field).numerator
        roots = [fraction(r) for r, _ in to_univariate(minimal.subs(point), "z").roots()]
        return any(not demand.choices or any(r in p for p in demand.choices) for r in roots)

    return all(map(holds, condition.demands))


@pytest.mark.parametrize("text", FAMILIES)
def test_each_abelian_member_lies_in_a_smaller_locus_or_meets_a_condition(text):
    reading = read_linear([text], "a,b,h", "x")
    system, own = (
        reading.equation,
        dict(zip(reading.typed.parameters, reading.equation.parameters, strict=True)),
    )
    everywhere = Ideal.of([own["a"], own["b"]], [])
    found = not_abelian(system, everywhere, [own["h"]], True, Engines())
    kept, abelian = set(), set()
    for values in itertools.product(VALUES, VALUES[1:5]):
        point = dict(zip(everywhere.variables, map(rational, values), strict=True))
        member = everywhere.plus(
            *(g - v for g, v in zip(everywhere.ring.gens(), point.values(), strict=True))
        )
        scalar = reduced(system, general_member(loci.widened(member, own["h"]), system.field))
        if decide(scalar.equation).group.is_virtually_abelian:
            abelian.add(values)
        if any(loci.is_inside(member, part) for part in found.smaller) or any(
            meets(condition, found, point) for condition in found.conditions
        ):
            kept.add(values)
    assert abelian <= kept
    assert abelian


def test_a_member_at_which_the_words_divide_by_zero_is_a_case_of_its_own():
    """The degree 2a/(a - i) is 1 at a = -i, where its rationalised form is 0/0."""
    text = "(1 - x^2) y'' - 2 x y' + (2 a/(a - I)) (2 a/(a - I) + 1) y = 0"
    cases = solved_here(question("kovacic", text, members=0))["cases"]
    assert [case["ideal"] for case in cases if case["verdict"] == "liouvillian"] == [["a + I"]]


def test_the_words_name_the_roots_whose_sign_is_free_and_no_others():
    text = "y'' = (x^2 - b - sqrt(2) + (a - 1/4)/x^2) y"
    (case,) = solved_here(question("kovacic", text, members=0))["cases"]
    assert case["exactly"]
    assert {entry["words"].partition(", ")[2] for entry in case["only_if"]} == {
        "for some sign of sqrt(a)"
    }
