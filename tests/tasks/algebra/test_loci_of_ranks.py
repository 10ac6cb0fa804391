"""Where ranks drop, against the ranks at all points of a grid; and points of a locus."""

import itertools
import random

import pytest
from flint import fmpq_mat

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.generic_points import general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import graded_ring, move, read
from darboux.tasks.algebra.rank_drops import LocusMatrix, probable_rank_drops, rank_drops
from darboux.tasks.algebra.residues import BASIS_BOUND, places_on, random_primes

PLANE = Ideal.of("ab", [])
a, b = PLANE.ring.gens()


def random_rows(seed):
    chance, one = random.Random(seed), a**0
    entries = [0 * a, 0 * a, one, a, a, b, a - 1, a + b, a * b, b**2 - 1]
    return [chance.choices(entries, k=4) for _ in range(chance.randint(3, 4))]


def matrix_of(rows, locus=PLANE, units=()):
    return LocusMatrix((dict(enumerate(row)) for row in rows), range(len(rows[0])), locus, units)


@pytest.mark.parametrize("units", [[], [a]], ids=str)
@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_at_a_point_is_that_of_the_best_locus_through_it(seed, units):
    rows = random_rows(seed)
    found = list(rank_drops(matrix_of(rows, units=units), Engines()))
    for point in itertools.product(range(-2, 3), repeat=2):
        if all(unit(*point) for unit in units):
            through = [n for locus, n in found if not any(p(*point) for p in locus.generators)]
            assert max(through) == 4 - fmpq_mat([[p(*point) for p in r] for r in rows]).rank()


@pytest.mark.parametrize("units", [[], [a]], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_the_kernel_solves_the_given_rows_on_each_locus(seed, units):
    rows = random_rows(seed)
    for locus, nullity in rank_drops(matrix_of(rows, units=units), Engines()):
        matrix = matrix_of(rows, locus, units)
        for solutions in matrix.kernel(), matrix.short_kernel(NumberField()):
            assert len(solutions) >= nullity and all(solutions)
            for solution, row in itertools.product(solutions, rows):
                assert loci.vanishes(sum(c * row[j] for j, c in solution.items()), locus)


def test_a_locus_that_is_not_wanted_is_passed_over():
    matrix = matrix_of([[a, 0 * a], [0 * a, b - 1]])
    found = rank_drops(matrix, Engines(), lambda locus: not loci.vanishes(a, locus))
    assert [(loci.key(locus), n) for locus, n in found] == [("", 0), ("b - 1", 1)]


def test_a_long_fraction_is_reconstructed_from_several_primes():
    equation = 1234567891 * a - 9876543211 * b
    ((found,),), nullity = probable_rank_drops(matrix_of([[equation, 0 * a]]), 0, [])
    assert (found * 1234567891, nullity) == (equation, 1)
    assert probable_rank_drops(matrix_of([[3**200 * a - 5**200 * b]]), 0, []) is None


@pytest.mark.parametrize(
    "equations",
    [["a^2 + a - 1", "b - a"], ["a^2 + b^2 - 3"], ["a*b - 1"], ["a^3 - 2", "b^2 - a"], []],
    ids=str,
)
def test_points_of_a_locus_satisfy_its_equations(equations):
    (locus,) = loci.cut(PLANE, [read(text, PLANE.ring) for text in equations], Engines())
    member = general_member(locus, NumberField())
    assert member.lies_on(locus) and not member.lies_on(locus.plus(a - 7))
    assert len(member.free) == 2 - len(equations)
    for name, value in member.values.items():
        above, below = (member.lifted(p, PLANE.ring) for p in (value.numerator, value.denominator))
        assert loci.vanishes(move(graded_ring(name).gen(0), PLANE.ring) * below - above, locus)
    for place in itertools.islice(places_on(locus, random_primes("", BASIS_BOUND)), 3):
        assert not any(map(place, locus.generators))
