"""What is said of a family holds for its members."""

import functools
import itertools
import random
from fractions import Fraction as F

import pytest

from support.linear_equations import KINDS, answer_to
from support.linear_families import FAMILIES, cases_of, claim, pencil
from support.linear_groups import SCHWARZ, kimura
from support.linear_solutions import faults

LONG = ("Heun with a moving pole", "Lamé on any curve", "equianharmonic Lamé", "Whittaker-Hill")


@functools.cache
def answer_for(name):
    return answer_to(*FAMILIES[name].equations)


def claimed(name, **member):
    return claim(answer_for(name), member)


@pytest.mark.parametrize("name", [name for name in FAMILIES if name not in LONG])
def test_members_that_are_asked_alone_agree_with_their_family(name):
    """One member for each thing that is claimed, since most of a grid is not solvable."""
    family, answer, kinds = FAMILIES[name], answer_for(name), {}
    for member in random.Random(name).sample(family.members, min(12, len(family.members))):
        kinds[frozenset(claim(answer, member))] = member
    assert [c for member in kinds.values() for c in family.contradictions(answer, member)] == []


@pytest.mark.parametrize("kind", dict.fromkeys(KINDS[1] + KINDS[2] + KINDS[3]))
def test_a_member_that_is_planted_in_a_pencil_is_not_lost(kind):
    chance = random.Random(kind.__name__)
    equation, value = pencil(chance, kind(chance))
    assert claim(answer_to(equation), {"a": value}) <= {"yes"}, equation


def test_weber_is_solvable_exactly_if_a_is_odd():
    assert not answer_for("Weber")["liouvillian"]
    for a in (*range(-12, 13), 101, -99, 100, F(1, 2), F(7, 3)):
        assert claimed("Weber", a=a) == {"yes" if a % 2 == 1 else "no"}, a
    assert claimed("Weber", a="I") == claimed("Weber", a="sqrt(3)") == {"no"}


def test_bessel_is_solvable_exactly_at_half_an_odd_integer():
    assert not answer_for("Bessel")["liouvillian"]
    for n in (*(F(k, 4) for k in range(-24, 25)), F(101, 2), F(1, 3)):
        assert claimed("Bessel", n=n) == {"yes" if n % 1 == F(1, 2) else "no"}, n


def test_gauss_is_solvable_exactly_as_kimura_says():
    chance = random.Random(0)
    rows = [
        *itertools.chain(*SCHWARZ.values()),
        (F(1, 2), F(1, 2), F(1, 7)),
        (F(1, 7), F(2, 7), F(4, 7)),
    ]
    rows += [(F(1, 2), F(1, 3), F(1, 7)), (F(1, 2), F(1, 4), F(1, 5)), (F(0), F(0), F(0))]
    for row, shift in itertools.product(rows, (0, 1)):
        moved = [e + 2 * chance.randint(-2, 2) for e in (row[0] + shift, *row[1:])]
        u, v, w = (chance.choice((1, -1)) * e for e in chance.sample(moved, 3))
        said = claimed("Gauss", a=(1 - u - v + w) / 2, b=(1 - u - v - w) / 2, c=1 - u)
        assert said == {"yes" if kimura(u, v, w) else "no"}, (u, v, w)


def test_the_sextic_needs_an_odd_a_and_an_eigenvalue():
    for a, energy in itertools.product((-4, -2, -1, 0, 1, 2, 4, 6, F(7, 2)), (0, 1)):
        assert claimed("sextic", a=a, E=energy) == {"no"}
    for a, energy in ((3, 0), (5, 0), (-3, 0), (7, "sqrt(8)"), (7, "-sqrt(8)"), (-7, "sqrt(-8)")):
        assert claimed("sextic", a=a, E=energy) == {"yes"}
    for a, energy in ((3, 1), (5, 2), (7, 0), (7, 8), (101, 1)):
        assert "yes" not in claimed("sextic", a=a, E=energy)
    assert "no" not in claimed("sextic", a=101, E=0)


@pytest.mark.parametrize(
    ("name", "member"),
    [
        ("Weber", {"a": 3}),
        ("Bessel", {"n": "-3/2"}),
        ("sextic", {"a": 7, "E": "sqrt(8)"}),
        ("sextic", {"a": 7, "E": "-sqrt(8)"}),
        ("Lamé, n = 1", {"B": "5/3"}),
        ("Lamé, n = 3/2", {"B": "sqrt(3)"}),
        ("Lamé, n = 1/6", {"B": 0}),
        ("Chebyshev", {"a": "2/7"}),
        ("Mathieu", {"a": 5, "q": 0}),
        ("through a tetrahedron", {"a": 0}),
        ("through an icosahedron", {"a": "1/2"}),
        ("through a dihedron", {"a": "-sqrt(2)"}),
        ("through Kovacic's example", {"a": 0}),
    ],
    ids=str,
)
def test_a_known_member_is_given_with_its_solutions(name, member):
    (case, *_) = (c for c in cases_of(answer_for(name), member) if c["verdict"] == "liouvillian")
    constants = {parameter: str(value) for parameter, value in member.items()}
    assert case["solutions"]
    assert faults(case, *FAMILIES[name].equations, constants=constants) == []


def test_a_condition_on_two_conjugate_poles_is_not_met_by_one_of_them():
    """The differences of the exponents are 3/2 at i, but √-7/2 at -i, and 1 at ∞."""
    assert "yes" not in claimed("conjugate poles", a="2*I", b="3/4", c=0)
