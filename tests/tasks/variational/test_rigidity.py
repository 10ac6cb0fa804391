from fractions import Fraction

import pytest

from darboux.tasks.algebra.polynomials import graded_ring
from darboux.tasks.galois.variational.expansions import LocalPotential
from darboux.tasks.galois.variational.normal_form import normal_form, response
from darboux.tasks.galois.variational.rigidity import is_forced
from darboux.tasks.galois.variational.series import by_monomial


@pytest.mark.parametrize(
    ("k", "eigenvalue"),
    [(5, "0"), (5, "2"), (4, "12"), (3, "45"), (-4, "8"), (-3, "-2"), (-1, "2")],
)
def test_the_response_is_the_change_of_the_whole_normal_form(k, eigenvalue):
    ring, k, eigenvalue = graded_ring("delta"), Fraction(k), Fraction(eigenvalue)
    for n in range(3, 8):
        taylor = {j: ring.constant(j) for j in range(3, n)} | {n: ring.gen(0)}
        whole = normal_form(LocalPotential(k, eigenvalue, ring, n, taylor), n).hamiltonians
        change = {
            (form, i): c.leading_coefficient()
            for form, parts in whole.items()
            if n in parts
            for (i, _, _), c in by_monomial(parts[n].derivative("delta")).items()
        }
        assert {(form, i): c for form, i, c in response(k, eigenvalue, n)} == change


@pytest.mark.parametrize("k", [5, 6, 7, 12])
def test_the_orders_that_stay_free_are_those_with_integrable_families(k):
    """x^k + s·y^k and its rotations, and the general solutions in parabolic coordinates."""

    def free(eigenvalue):
        return [n for n in range(3, 2 * k + 4) if not is_forced(k, Fraction(eigenvalue), n)]

    assert free(0) == [k]
    assert free(Fraction(k - 1, 2)) == [2 * k + 2]
    assert free(k * (k + 2)) == free(k * (k - 1)) == [3]
    assert free(k) == []


def test_the_coefficient_in_which_two_integrable_quartics_differ_is_not_forced():
    assert not is_forced(4, Fraction(3, 2), 4)


@pytest.mark.parametrize("twice", range(5, 40, 3))
def test_no_order_is_forced_at_which_two_separable_potentials_first_differ(twice):
    """(r ± x)^(k+1)/r are both separable, and the one with the minus starts at y^(2k+2)."""
    k = Fraction(twice, 2)
    assert not is_forced(k, (k - 1) / 2, twice + 2)
    for degree in (k, -k):
        # The axes of separation can be turned, which changes the cubic term.
        assert not is_forced(degree, degree * (degree - 1), 3)
        assert not is_forced(degree, degree * (degree + 2), 3)


@pytest.mark.parametrize("eigenvalue", ["-2", "-3/2", "0", "5/2", "6"])
def test_no_order_is_forced_in_the_degree_where_every_potential_is_integrable(eigenvalue):
    assert not any(is_forced(-2, Fraction(eigenvalue), n) for n in range(3, 12))


@pytest.mark.parametrize("m", [4, 5, 6, 11, 30])
def test_the_last_coefficient_of_an_inverse_at_the_eigenvalue_0_is_forced_from_degree_5(m):
    """Worked out in closed form, the term in A^(m-2)·B² is a multiple of (m - 4)(5m - 6)."""
    powers = [power for _, power, _ in response(Fraction(-m), Fraction(0), m)]
    assert (m - 2 in powers) == is_forced(-m, Fraction(0), m) == (m != 4)


@pytest.mark.parametrize("k", [5, 6, 8, -5, -6, -8])
def test_the_response_at_the_least_of_the_second_family_follows_eulers_beta_function(k):
    """There A^i·B^(n-i) has the form ω(a, b), which is exact where its periods vanish."""

    def is_exact(a, b):
        integers = [e for e in (a, b) if e.denominator == 1]
        if integers:
            return min(integers) >= 0 or (max(integers) >= 0 and a + b <= -2)
        return (a + b).denominator == 1 and a + b <= -2

    for n in range(3, 2 * abs(k) + 3):
        exact = {i for i in range(n + 1) if is_exact(Fraction(1 - n + i, k), Fraction(1 - i, k))}
        found = {i for _, i, _ in response(Fraction(k), Fraction(k - 1, 2), n)}
        assert found == set(range(n + 1)) - exact
