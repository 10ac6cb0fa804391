import functools
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import darboux
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.strata.criteria import order2_applies
from darboux.tasks.methods.homogeneous.strata.spectra import Search, Subtree, spectra

from support.mathematics import plain_search, rationals, table_values

degrees = st.sampled_from([-9, -6, -5, -4, -3, -1, 1, 3, 4, 5, 6, 7, 12])

KNOWN = {
    (3, 3, "-1/3"): "0 0 6; 1 10 45; 1 15 15; 3/8 45 45",
    (4, 4, "-1/4"): "0 0 12 12; 3/2 12 60 144; 3/2 12 84 84; 3/2 24 24 24; 3/2 35/2 35/2 544",
    (5, 5, "-1/5"): """0 0 20 20 20; 2 20 35 65 65; 2 35 35 35 35; 7/8 35 170 665 665;
        7/8 65 667/8 667/8 4185; 7/8 77 77 77 1325""",
    (9, 9, "-1/9"): "0 0 72 72 72 72 72 72 72; 4 99 99 99 99 99 99 99 99",
    (9, 6, "-7/45"): "4 72 72 99 1269 1269",
    (11, 8, "-8/55"): """0 0 110 110 110 396 396 1166; 0 0 143 143 143 143 341 341;
        5 110 110 2546 2546 9306 9306 167321; 5 110 110 3476 5555 5555 5555 5555;
        5 110 143 341 3476 5555 30371 318791; 5 110 143 396 3476 3476 5555 5555;
        5 110 143 731 731 3476 3476 5555; 5 110 341 341 341 1166 1166 3476;
        5 126 126 341 3476 3476 5555 30371; 5 143 143 396 1166 1166 1166 1166;
        5 143 143 396 396 3476 3476 3476; 5 341 341 341 341 341 341 341""",
    (-8, 7, "7/48"): """0 119/2 168 7552 7552 22672 35632; 0 119/2 208 1000 2800 28072 196552;
        0 119/2 208 1000 7552 7552 7552; 0 119/2 208 912 9928 9928 9928;
        0 168 168 168 352 1000 55432; 0 168 168 208 208 5712 28072;
        0 48 352 12312 12312 55432 55432; 0 48 352 6600 63712 63712 63712;
        0 48 352 6832 57448 57448 57448; 0 72 208 1271/2 1271/2 2368 5712""",
}


@pytest.mark.parametrize("equation", KNOWN, ids=str)
def test_known_equations(shared, equation):
    assert list(darboux.spectra(*equation, **shared)) == sorted(
        map(rationals, KNOWN[equation].split(";"))
    )


@pytest.mark.parametrize("k", [k for k in range(-8, 9) if k not in (-2, 0, 2)])
def test_the_table_is_the_papers(k):
    table, expected = (
        EigenvalueTable(k),
        sorted(v for v in table_values(k, range(-70, 70)) if v <= 2000),
    )
    assert [
        table.eigenvalue(gap) for gap in table.gaps(-table.offset, (2000 - k) * table.unit)
    ] == expected
    grid = [Fraction(n, 8) for n in range(-100, 400)]
    assert [v for v in grid if v in table] == [v for v in grid if v in expected]


@settings(max_examples=120)
@given(degrees, st.data())
def test_the_kernel_agrees_with_a_plain_search_in_fractions(k, data):
    values = sorted(table_values(k, range(-3, 4)) - {k})[:9]
    planted = tuple(sorted(data.draw(st.lists(st.sampled_from(values), max_size=3))))
    nudge = data.draw(st.sampled_from([0, 0, 0, Fraction(1, 6), Fraction(-1, 4)]))
    total = sum((1 / (v - k) for v in planted), Fraction(nudge))
    found = spectra(k, len(planted), total, sieve_from=0)
    assert (
        found
        == plain_search(k, len(planted), total)
        == spectra(k, len(planted), total, sieve_from=10**18)
    )
    assert nudge or planted in found


@settings(max_examples=40)
@given(
    st.sampled_from([-6, -4, 1, 5, 7]),
    st.integers(3, 5),
    st.sampled_from([75_000, 500_000]),
    st.sampled_from([0, 10**11]),
    st.data(),
)
def test_the_subtrees_of_an_equation_hold_each_solution_once(k, count, work, sieve_from, data):
    values = sorted(table_values(k, range(-3, 4)) - {k})[:3]
    planted = tuple(
        sorted(data.draw(st.lists(st.sampled_from(values), min_size=count, max_size=count)))
    )
    total = sum(1 / (v - k) for v in planted)
    found, shares = [], [Search(k, count, total).roots()]
    for share in shares:
        solutions, left = Search(k, count, total, work, sieve_from).run(share)
        found += solutions
        shares += left
    assert planted in found
    assert sorted(found) == spectra(k, count, total, sieve_from=10**18)


def test_a_wide_range_of_one_term_is_split_too():
    table = EigenvalueTable(7)
    gaps = [root**2 - table.offset for root in (19, 14 * 6 * 10**10 + 5, 14 * 7 * 10**10 + 5)]
    search = functools.partial(Search, 7, 3, sum(Fraction(table.unit, gap) for gap in gaps), 10**6)
    found, shares = [], [[Subtree((), gaps[0], gaps[0])]]
    for share in shares:
        solutions, left = search().run(share)
        found += solutions
        shares += left
    assert found.count(tuple(map(table.eigenvalue, gaps))) == 1
    assert len(shares) >= 3


def test_a_long_equation_is_split_into_jobs(client):
    found = list(darboux.spectra(14, 10, "-5/42", db="darboux.db", client=client))
    assert rationals("13/2 182 405/2 630 1134 2030 79184 336182 2402414 165765614") in found
    assert {sum(1 / (value - 14) for value in spectrum) for spectrum in found} == {
        sp.Rational(-5, 42)
    }
    assert len(set(found)) == len(found) == 69
    assert darboux.status(db="darboux.db")[0].jobs["done"] >= 3


@pytest.mark.parametrize(
    ("k", "constrained", "free"),
    [
        (4, "0 40 60 144 180", "12 24 84 112 3/2"),
        (3, "36 105", "0 6 21 15 78"),
        (-3, "18 75", "0 33 12"),
        (1, "1 6 15", "0 3 10"),
        (-1, "0 5 14", "2 9 20"),
    ],
)
def test_order2_binds_the_eigenvalues_of_its_rule(k, constrained, free):
    assert all(order2_applies(k, Fraction(v)) for v in constrained.split())
    assert not any(order2_applies(k, Fraction(v)) for v in free.split())
