"""The Morales-Ramis table, against its rows as they are printed."""

from fractions import Fraction as F

import pytest

from darboux.tasks.galois.table import EigenvalueTable, allows, first_family_indices

SPORADIC = {  # the values of a in λ = ((a + 2kj)² - (k-2)²)/8, for k and -k
    3: [2, F(3, 2), F(6, 5), F(12, 5)],
    4: [F(8, 3)],
    5: [F(10, 3), 4],
    F(3, 2): [1, F(3, 4), F(3, 5), F(6, 5)],  # 1/k = 2/3 counts as 1/3
    F(5, 2): [F(5, 3), 1],
}
DEGREES = [-7, -5, -4, -3, -1, 1, 3, 4, 5, 6, F(1, 2), F(-3, 2), F(5, 2), F(7, 3)]


@pytest.mark.parametrize("k", DEGREES)
def test_the_table_has_two_families_and_the_sporadic_rows(k):
    rows = [k - 2, k, *SPORADIC.get(abs(k), [])]
    printed = {F((a + 2 * k * j) ** 2 - (k - 2) ** 2, 8) for a in rows for j in range(-99, 99)}
    listed = sorted(value for value in printed if value <= 300)
    assert EigenvalueTable(k).up_to(F(300)) == listed
    trials = [*listed, *(F(n, 24) for n in range(-120, 1200))]
    assert [allows(k, value) for value in trials] == [value in printed for value in trials]


@pytest.mark.parametrize("k", DEGREES)
def test_an_eigenvalue_of_the_first_family_gives_its_index(k):
    for j in range(-4, 5):
        assert j in first_family_indices(k, F(j * k * (j * k + k - 2), 2))
    assert first_family_indices(k, F(1, 11)) == []


def test_the_table_says_nothing_where_two_over_k_is_odd():
    degrees = [F(-2, 3), F(2, 5), F(2), F(4, 3), F(1, 2)]
    assert [allows(k, F(1, 7)) for k in degrees] == [True] * 3 + [False] * 2
