"""Equations whose group is known by construction, in disguise."""

import functools
import random

import pytest

from support import linear_equations as planting
from support.linear_equations import DISGUISES, Planted, answer_to, disagreements
from support.linear_groups import SCHWARZ
from support.quotients import x

KINDS = {kind.__name__: kind for kinds in planting.KINDS.values() for kind in kinds} | {
    f"{kind.__name__} of genus {genus}": functools.partial(kind, genus=genus)
    for kind in (planting.dihedral, planting.infinite_dihedral)
    for genus in (1, 2)
}


def check(planted):
    assert disagreements(planted, answer_to(planted.typed())) == [], planted.typed()


@pytest.mark.parametrize(
    ("name", "disguise"),
    [(name, each) for n, name in enumerate(KINDS) for each in DISGUISES[n % 2 :: 2]],
)
def test_a_disguise_does_not_hide_the_group(name, disguise):
    chance = random.Random(name + disguise.__name__)
    check(disguise(chance, KINDS[name](chance)))


@pytest.mark.parametrize(
    ("group", "row"), [(group, row) for group, rows in SCHWARZ.items() for row in rows], ids=str
)
def test_each_row_of_schwarz_with_shifts(group, row):
    chance = random.Random(str(row))
    planted = Planted(planting.triangle(*planting.shifted(chance, row)), group)
    check(planting.moebius(chance, planted))


@pytest.mark.parametrize("shift", [0, 1])
@pytest.mark.parametrize("order", [5, 6, 7, 8, 9])
def test_torsion_makes_the_group_finite_only_without_a_holomorphic_part(order, shift):
    check(planting.at_torsion_point(order, shift=shift))


@pytest.mark.parametrize("shift", [0, 1, x], ids=str)
@pytest.mark.parametrize("genus", [2, 3])
def test_torsion_on_a_curve_of_higher_genus(genus, shift):
    check(planting.at_torsion_point_of_genus(genus, 1 + x, shift))


@pytest.mark.parametrize(
    ("curve", "energy", "group", "order"),
    [
        (x**3 + 1, 0, "dihedral", 12),  # the ratio is the cube root of (Y - 1)/(Y + 1)
        (x**3 + 1, 2, "infinite dihedral", None),  # torsion, but ζ(α) leaves a holomorphic part
        (x**3 - 2, 3, "infinite dihedral", None),  # Fermat's point (3, 5) has infinite order
        (x**3 - x, 1, "additive", None),  # the edge of a band
    ],
    ids=str,
)
def test_lame_with_one_gap(curve, energy, group, order):
    """The product of two solutions is x - energy, so the point over x = energy decides."""
    planted = Planted(planting.lame(curve, 1, energy), group, order)
    check(planted)
    check(planting.pullback(random.Random(0), planted))


def test_a_point_of_infinite_order_on_a_curve_of_genus_two():
    """The Jacobian of Y² = x⁵ - x + 1 has 29 points modulo 3 and 71 modulo 5, so no torsion."""
    check(Planted(planting.with_ratio(1 / (x**2 * (x**5 - x + 1))), "infinite dihedral"))


@pytest.mark.parametrize(
    ("group", "cover", "smaller", "order"),
    [
        ("octahedral", x**2, "tetrahedral", None),
        ("tetrahedral", 1 - x**3, "dihedral", 8),
        ("icosahedral", x**2, "icosahedral", None),
    ],
    ids=str,
)
def test_a_cover_that_branches_at_singular_points_gives_a_normal_subgroup(
    group, cover, smaller, order
):
    """The covers x² and 1 - x³ are those of the sign of S₄ and of the characters of A₄."""
    check(Planted(planting.composed(planting.triangle(*SCHWARZ[group][0]), cover), smaller, order))
