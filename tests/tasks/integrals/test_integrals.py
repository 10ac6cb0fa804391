import random

import pytest
import sympy

from darboux.tasks.language.expressions import expression_of

from support.questions import question
from support.systems import (
    HENON_HEILES,
    HIETARINTA,
    HOLT,
    answer,
    is_conserved,
    jacobian_rank,
    volterra,
)


def integrals(*equations, **options):
    document = answer(question("integrals", *equations, **options))
    found = document["integrals"]
    assert all(is_conserved(formula, document) for formula in found)
    assert not found or jacobian_rank(found, document["variables"]) == len(found)
    return document


def assert_equivalent(document, expected):
    assert len(document["integrals"]) == len(expected)
    assert jacobian_rank(document["integrals"] + expected, document["variables"]) == len(expected)


def test_the_oscillator_has_its_energy_from_six_monomials():
    document = integrals("x' = y", "y' = -x - 3x^2")
    assert document["integrals"] == ["2*x**3 + x**2 + y**2"]
    assert (document["weight"], document["ansatz"]["monomials"]) == ("6", 6)
    assert (document["method"], document["candidates"]) == ("series", 1)


def test_one_series_of_henon_heiles_leaves_exactly_its_two_integrals():
    document = integrals(hamiltonian=HENON_HEILES)
    second = "x^4 + 4*x^2*y^2 + 4*px*(px*y - py*x) - 4*x^2*y + 3*(px^2 + x^2)"
    assert_equivalent(document, [HENON_HEILES, second])
    assert (document["weight"], document["series"], document["candidates"]) == ("8", ["right"], 2)


@pytest.mark.parametrize(("potential", "weights"), HIETARINTA.items())
def test_each_potential_of_hietarinta_has_a_second_integral(potential, weights):
    document = integrals(potential=potential)
    assert (document["integral_weights"], document["method"]) == (weights, "series")


def test_holts_integral_comes_from_left_series():
    document = integrals(potential=HOLT)
    cubic = "2*py^3 + 3*py*px^2 - 6*py*y^2*x^(-2/3) + 9*py*x^(4/3) - 18*px*y*x^(1/3)"
    assert expression_of(document["integrals"][1]) == expression_of(cubic)
    assert set(document["series"]) == {"left"}
    assert document["candidates"] < document["ansatz"]["monomials"] / 5


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7])
def test_the_volterra_chain_has_an_integral_for_each_positive_exponent(n):
    document = integrals(*volterra(n))
    assert document["integral_weights"] == [str(j) for j in range(2, n + 1, 2)]
    if n == 3:
        assert_equivalent(document, ["u2^2 + u3^2 + 2*u1*u2 + 2*u2*u3"])


def test_kowalevskis_top_has_four_integrals():
    document = integrals(
        "2p' = q r",
        "2q' = -r p - g3",
        "r' = g2",
        "g1' = r g2 - q g3",
        "g2' = p g3 - r g1",
        "g3' = q g1 - p g2",
    )
    assert document["integral_weights"] == ["2", "3", "4", "4"]


def test_a_system_without_a_balance_is_solved_directly():
    document = integrals("x'' = -x", "y'' = -4y")
    assert (document["method"], document["integral_weights"]) == ("direct", ["2", "2", "3"])


def test_integrals_may_hold_parameters_and_negative_powers():
    assert len(integrals(potential="x^2 + 4 y^2 + a/x^2")["integrals"]) == 3
    assert len(integrals("u' = a v w", "v' = u w/m", "w' = sqrt(2) u v")["integrals"]) == 2


def test_no_integral_comes_with_the_ansatz_that_it_covers():
    document = integrals("r' = r - 0.25 r f", "f' = 0.2 r f - 0.6 f", weight=6)
    assert (document["integrals"], document["weight"]) == ([], "6")
    assert (document["ansatz"]["weights"], document["ansatz"]["monomials"]) == (["1", "1"], 27)


def test_a_lower_weight_finds_less_and_a_higher_one_drops_the_products():
    assert len(integrals(potential="2x^3 + x y^2", weight=7)["integrals"]) == 1
    document = integrals(potential="2x^3 + x y^2", weight=16, method="direct")
    assert (document["integral_weights"], document["dimension"]) == (["6", "8"], 5)


def test_integrals_that_depend_on_others_without_being_products_are_dropped():
    # The six products of x, y with u, v, w have rank 4.
    rates = {"x": 1, "y": 1, "u": -1, "v": -1, "w": -1}
    equations = [f"{name}' = ({rate}) {name}" for name, rate in rates.items()]
    document = integrals(*equations, "s' = 1", weight=2, weights="1,1,1,1,1,1")
    assert (document["dimension"], len(document["integrals"])) == (6, 4)


@pytest.mark.parametrize("seed", range(6))
def test_series_and_the_direct_method_agree_on_a_separable_potential_in_disguise(seed):
    chance = random.Random(seed)
    x, y = sympy.symbols("x y")
    a, b = chance.randint(1, 4), chance.randint(1, 4)
    u, v = a * x + b * y, b * x - a * y
    potential = sympy.expand(u**3 + chance.randint(1, 5) * v**3 + chance.randint(-3, 3) * u**2)
    by_series, direct = (integrals(potential=potential, method=m) for m in ("series", "direct"))
    assert (by_series["method"], direct["method"]) == ("series", "direct")
    assert by_series["integrals"] == direct["integrals"]
    assert by_series["integral_weights"] == ["6", "6"]
