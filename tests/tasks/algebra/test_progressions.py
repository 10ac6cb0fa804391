"""Unions of progressions, against their members in a window."""

import random
from fractions import Fraction

import pytest

from darboux.tasks.algebra.progressions import Progression, covers, merged

WINDOW = [Fraction(n, 6) for n in range(-240, 241)]


def drawn(chance, rays=True):
    step = Fraction(chance.choice([1, 2, 3, 4, 6, 12]), 6) * chance.choice([1, -1])
    return Progression(Fraction(chance.randint(-20, 20), 6), step, rays and chance.random() < 0.7)


def members(progressions):
    terms = {p[j] for p in progressions for j in range(0 if p.is_ray else -300, 300)}
    return terms.intersection(WINDOW)


@pytest.mark.parametrize("seed", range(25))
def test_merging_keeps_the_union_and_leaves_nothing_spare(seed):
    chance = random.Random(seed)
    given = [drawn(chance) for _ in range(chance.randint(1, 5))]
    found = merged(given)
    assert members(found) == members(given)
    assert all(members(set(found) - {p}) != members(found) for p in found)
    part = drawn(chance)
    assert covers(given, part) == (members([part]) <= members(given))


@pytest.mark.parametrize("seed", range(25))
def test_two_lines_meet_in_their_common_members(seed):
    chance = random.Random(seed)
    one, other = drawn(chance, rays=False), drawn(chance, rays=False)
    assert members(filter(None, [one.meet(other)])) == members([one]) & members([other])
