import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.diophantine.kernel import kernel_for
from darboux.tasks.methods.homogeneous.strata.spectra import spectra

DEGREES = [-9, -4, 3, 13]


def kernel_of(table):
    return kernel_for(table.step, tuple(table.starts), math.isqrt(table.offset))


def planted(table, chance, places):
    roots = sorted(chance.choice(table.starts) + table.step * j for j in places)
    gaps = [root**2 - table.offset for root in roots]
    return roots, gaps, sum(Fraction(1, gap) for gap in gaps)


@settings(max_examples=150)
@given(
    st.sampled_from(DEGREES),
    st.integers(50, 10**6),
    st.integers(0, 3 * 10**6),
    st.integers(0, 10**25),
    st.randoms(),
)
def test_the_sieve_keeps_a_solution_far_beyond_64_bits(k, j, further, furthest, chance):
    table = EigenvalueTable(k)
    (root, _, _), (n, x, _), total = planted(
        table, chance, (j, j + further, j + further + furthest)
    )
    kept, _, stop = kernel_of(table).triples(total, root, root, math.inf)
    assert (stop, (n, x) in kept) == (root + 1, True)
    assert len(kept) < 200


@pytest.mark.parametrize("k", DEGREES)
@pytest.mark.parametrize("owner", range(3), ids="nxy")
def test_no_solution_is_lost_whichever_term_holds_the_primes(k, owner):
    """y runs from x to far beyond any bound, and n from near 1/c to 3/c."""
    table, chance, saved = EigenvalueTable(k), random.Random(f"{k} {owner}"), []
    for _ in range(150):
        j = chance.randint(20_000, 40_000)
        second = int(j * (1 + 10 ** chance.uniform(-5, 1)))
        third = int(second * (1 + 10 ** chance.uniform(-5, 7)))
        roots, gaps, total = planted(table, chance, (j, second, third))
        first = max(roots[0] - 2000, math.isqrt(1 // total + table.offset) + 1)
        asked = (total, first, roots[0] + 2000, math.inf)
        kept, work, stop = kernel_of(table).triples(*asked, [gaps[owner]])
        assert stop == asked[2] + 1
        assert {(gaps[0], gaps[1]), (gaps[1], gaps[0]), (gaps[2], gaps[0])} & set(kept)
        saved.append(work < kernel_of(table).triples(*asked)[1] / 2)
    assert sum(saved) > 30  # so the primes were used


@pytest.mark.parametrize("seed", range(3))
def test_the_primes_of_an_earlier_term_change_no_result(seed):
    """The first term is known, and the last is a multiple of it, so that all its primes matter."""
    table, chance = EigenvalueTable(13), random.Random(seed)
    root = 26 * chance.randint(300, 900) + 11
    first = root**2 - table.offset
    j = chance.randint(3100, 3300)
    _, (n, x), total = planted(table, chance, (j, j + chance.randint(1, 900)))
    y = (15 + 26 * first * chance.randint(1, 9)) ** 2 - table.offset
    total += Fraction(1, y)
    last = math.isqrt(3 // total + table.offset)
    found = []
    for earlier in ([first], []):
        start = math.isqrt(1 // total + table.offset) + 1
        pairs = kernel_of(table).triples(total, start, last, math.inf, earlier)[0]
        thirds = ((p, total - Fraction(1, p[0]) - Fraction(1, p[1])) for p in pairs)
        found.append({tuple(sorted([*p, 1 / t])) for p, t in thirds if t.numerator == 1})
    assert found[0] == found[1] == {(n, x, y)}


def test_more_survivors_than_there_is_room_for():
    kernel_for.cache_clear()
    kernel_of(EigenvalueTable(3))._found = np.zeros(3, np.int64)
    total = Fraction(1, 3)
    assert spectra(3, 4, total, sieve_from=0) == spectra(3, 4, total, sieve_from=10**18)
    assert len(kernel_of(EigenvalueTable(3))._found) > 3
