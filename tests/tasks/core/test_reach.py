"""Hopeless problems are known beforehand, and nothing that is known to finish is called so."""

import random
from fractions import Fraction

import pytest

from darboux.tasks.core.reach import MOST_CANDIDATES
from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.general import read_hamiltonian
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous import reach as potentials
from darboux.tasks.methods.homogeneous import sizes
from darboux.tasks.methods.homogeneous.strata.criteria import select_criteria
from darboux.tasks.methods.integrals import ansatz
from darboux.tasks.methods.lagutinski import reach as fields
from darboux.tasks.methods.painleve import reach as series

from support.questions import question
from support.systems import HENON_HEILES, HOLT, riccati, volterra

ALL = select_criteria(None)
QUADRATIC = ["x' = x^2 + y - 1", "y' = x y + y^2 + 2 x"]
BERNOULLI = ["x' = x y + y", "y' = y^2 + x + 2"]


def is_beyond(reach):
    if reach and reach.beyond:
        assert reach.cause.endswith(".") and reach.advice.endswith(".")
    return bool(reach and reach.beyond)


def general(n):
    return " + ".join(f"a{j} x^{j} y^{n - j}" for j in range(n + 1))


def system(equations):
    return read_equations(equations).system


def hamiltonian(text, is_potential=False):
    return read_hamiltonian(text, is_potential, None, None).system


@pytest.mark.parametrize("k", [16, 17, 40, -11, -99])
def test_sweeps_past_the_frontier_are_beyond_reach(k):
    assert is_beyond(potentials.of_sweep(k, ALL))


@pytest.mark.parametrize("k", [9, 13, 15, -10])
def test_the_sampling_agrees_with_the_sweeps_that_have_been_run(k):
    assert potentials.of_sweep(k, ["table"]) is None
    found = potentials.of_sweep(k, ALL, sized=True)
    assert not found.beyond and found.candidates > 0


@pytest.mark.parametrize(
    ("k", "count", "total", "beyond"),
    [
        (3, 200, "1", True),
        (3, 24, "-1/3", True),
        (7, 60, "1/5", True),
        (11, 14, "1/1000", True),
        (7, 2, f"1/{10**30}", True),
        (7, 4, f"1/{10**30}", True),
        (13, 9, "-9/65", False),
        (-9, 8, "8/63", False),
        (9, 9, "-1/9", False),
        (7, 2, "100000/10000001", False),
        (7, 30, "1000", False),
        (7, 30, "-1000", False),
        (3, 0, "0", False),
    ],
)
def test_equations_are_judged_by_their_search(k, count, total, beyond):
    assert is_beyond(potentials.of_spectra(k, count, Fraction(total))) == beyond


def test_the_quick_test_passes_only_equations_that_the_sampling_finds_small():
    chance, passed = random.Random(0), 0
    for _ in range(60):
        k, count = chance.choice([7, -6, 12, -30, 100]), chance.randint(2, 6)
        total = Fraction(chance.choice([-1, 1]), chance.randint(1, 10 ** chance.randint(1, 8)))
        if sizes.is_surely_small(k, count, total):
            passed += 1
            assert sizes.sampled(k, count, total).candidates < MOST_CANDIDATES / 1e4
    assert passed > 20


@pytest.mark.parametrize(
    ("text", "beyond"),
    [
        (general(16), True),
        (general(30), True),
        (f"1/({general(11)})", True),
        ("x^400 + a x^200 y^200 + y^400", True),
        (general(15), False),
        (f"1/({general(10)})", False),
        ("x^20 + a x^10 y^10 + y^20", False),
        ("1/(x^12 + a x^6 y^6 + y^12)", False),
        ("(a + b + c + d + e) x^20 + y^20", False),
        (f"x^30 ({general(4)})", False),
        (f"({general(3)})/(b0 x^2 + b1 x y + b2 y^2)", False),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_families_are_judged_by_their_points_and_parameters(text, beyond):
    assert is_beyond(potentials.of_conditions(read_potential(text).potential)) == beyond


@pytest.mark.parametrize(
    ("text", "beyond"),
    [
        ("x^1000 + y^1000 + x^3 y^997", True),
        ("1/(x^90 + I x y^89 + 2 y^90)", True),
        ("1/(x^90 + x y^89 + 2 y^90)", False),
        ("x^20 + y^20 + x^3 y^17", False),
        ("x^100 + y^100", False),
        ("x^50 y^50 (x + y)", False),
    ],
)
def test_a_check_is_judged_by_its_distinct_darboux_points(text, beyond):
    assert is_beyond(potentials.of_check(read_potential(text).potential)) == beyond


def test_the_highest_bounds_of_settling_are_beyond_reach():
    assert potentials.of_settling(10, 7) is potentials.of_settling(0, 0) is None
    assert "--momenta" in question("check", "x^3 + y^3", momenta=100).reach().advice
    assert "--order" in question("check", "x^3 + y^3", order=20).reach().advice


@pytest.mark.parametrize(
    ("equations", "order", "beyond"),
    [
        (QUADRATIC, 100, True),
        (QUADRATIC, 1000, True),
        (["x' = a x^2 + y - 1", "y' = x y + b y^2 + 2 x"], 60, True),
        (["x' = 10 y - 10 x", "y' = 28 x - y - x z", "z' = x y - 3 z"], 60, True),
        (QUADRATIC, 16, False),
        (BERNOULLI, 1000, False),
        (riccati(1), 100, False),
        (["x' = 31 x", "y' = 37 y"], 60, False),
        (["x' = b x", "y' = -a y - c x"], 10, False),
    ],
)
def test_determinants_are_judged_by_their_degree_until_they_vanish(equations, order, beyond):
    assert is_beyond(fields.of_determinants(system(equations), order)) == beyond


def test_many_variables_are_beyond_reach_only_if_they_act_on_each_other():
    assert is_beyond(series.of_balances(system(volterra(40))))
    assert is_beyond(question("integrals", *volterra(40)).reach())
    fixed = {"weight": 2, "weights": ",".join("1" * 40), "method": "direct"}
    assert question("integrals", *volterra(40), **fixed).reach() is None
    assert series.of_balances(system(volterra(12))) is None
    assert series.of_balances(hamiltonian(HOLT, True)) is None
    driven = ["u1' = u1^2", *(f"u{j}' = u{j - 1}^2" for j in range(2, 41))]
    assert series.of_balances(system(driven)) is None


@pytest.mark.parametrize(("text", "is_potential"), [(HENON_HEILES, False), (HOLT, True)])
def test_the_monomials_are_counted_as_the_ansatz_lists_them(text, is_potential):
    chosen = ansatz.choose(hamiltonian(text, is_potential), [], None, Fraction(19, 2))
    assert chosen.count(chosen.weight) == len(chosen.monomials) + 1 > 20


def test_a_high_weight_is_beyond_reach_and_sooner_by_series():
    def estimate(weight, method):
        return question("integrals", hamiltonian=HENON_HEILES, weight=weight, method=method).reach()

    assert estimate(60, "auto") is None
    assert is_beyond(estimate(60, "series")) and is_beyond(estimate(1000, "auto"))
