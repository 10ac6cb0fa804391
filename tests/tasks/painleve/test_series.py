import itertools
import random
from fractions import Fraction

import pytest
import sympy

from darboux.tasks.language.equations import read_equations
from darboux.tasks.language.expressions import expression_of
from darboux.tasks.methods.painleve.weights import vertices

from support.questions import question
from support.systems import HENON_HEILES, HOLT, answer, field_of, volterra

LORENZ = ["x' = s (y - x)", "y' = r x - y - x z", "z' = x y - b z"]


def painleve(*equations, **options):
    return answer(question("painleve", *equations, **options))


def ideals(components):
    return {frozenset(map(expression_of, c["ideal"])) for c in components}


def assert_solves(document, balance, series):
    """The residual of each polynomial equation begins beyond the order of the series."""
    field, tau = field_of(document), sympy.Symbol(balance["time"])
    values = dict(zip(field, map(expression_of, series["formulas"]), strict=True))
    numbers = balance["algebraic"][::-1]
    sign = 1 if series["direction"] == "right" else -1
    for (name, right), weight in zip(field.items(), balance["weights"], strict=True):
        residual = sympy.expand(values[name].diff(tau) - right.xreplace(values))
        for power, part in sympy.collect(residual, tau, evaluate=False).items():
            exponent = power.as_coeff_exponent(tau)[1]
            if sign * (exponent + expression_of(weight) + 1) <= expression_of(series["order"]):
                part = sympy.numer(sympy.together(part))
                for n in numbers:
                    minimal = expression_of(n["minimal_polynomial"])
                    part = sympy.rem(part, minimal, sympy.Symbol(n["symbol"]))
                assert sympy.expand(part) == 0


def test_the_oscillator_has_the_series_of_the_paper():
    document = painleve("x' = y", "y' = -x - 3x^2")
    (balance,) = document["balances"]
    assert (balance["weights"], balance["coefficients"]) == (["2", "3"], ["-2", "4"])
    assert (balance["exponents"], document["verdict"]) == (["-1", "6"], "passed")
    assert list(map(expression_of, balance["series"][0]["formulas"])) == [
        expression_of("-2/tau^2 - 1/6 - tau^2/120 + c1*tau^4"),
        expression_of("4/tau^3 - tau/60 + 4*c1*tau^3"),
    ]


def test_henon_heiles_has_both_balances_and_the_resonances_of_the_one_with_zeros():
    document = painleve(hamiltonian=HENON_HEILES)
    full, partial = document["balances"]
    assert full["coefficients"][:2] == ["6*theta", "3"]
    assert full["algebraic"] == [{"symbol": "theta", "minimal_polynomial": "theta**2 + 1"}]
    assert full["exponents"] == full["resonances"] == ["-3", "-1", "6", "8"]
    assert partial["coefficients"][:2] == ["0", "1"]
    assert (partial["exponents"], partial["resonances"]) == (
        ["-1", "1", "4", "6"],
        ["-1", "0", "3", "6"],
    )
    assert (full["principal"], partial["principal"], document["verdict"]) == (False, True, "passed")
    y = expression_of(partial["series"][0]["formulas"][1])
    assert y.coeff(sympy.Symbol("tau"), 0) == expression_of("1/12 - c1^2/12")


def test_holt_has_left_series_and_the_exponents_of_the_paper():
    full, partial, *_ = painleve(potential=HOLT)["balances"]
    assert full["exponents"] == ["-4", "-3", "-2", "-1"]
    assert (partial["exponents"], partial["resonances"]) == (
        ["-6", "-4", "-1", "1"],
        ["-7", "-4", "-1", "0"],
    )
    assert full["weights"] == ["-3", "-3", "-2", "-2"]
    left = full["series"][1]
    assert (left["direction"], len(left["constants"])) == ("left", 4)
    # x^2 = 1/27 and y^2 = -1/18
    roots = sympy.solve(
        [expression_of(n["minimal_polynomial"]) for n in full["algebraic"]], dict=True
    )
    squares = {
        tuple(sympy.simplify(expression_of(c).subs(r) ** 2) for c in full["coefficients"][:2])
        for r in roots
    }
    assert squares == {(sympy.Rational(1, 27), sympy.Rational(-1, 18))}


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7])
def test_the_volterra_chain_has_alternating_exponents(n):
    balances = painleve(*volterra(n), order=1)["balances"]
    (full,) = [b for b in balances if "0" not in b["coefficients"]]
    assert list(map(int, full["exponents"])) == sorted((-1) ** j * j for j in range(1, n + 1))
    assert int(full["coefficients"][0]) == (-1) ** n * ((n + 1) // 2)


def test_no_balance_of_a_chain_is_missed():
    document = painleve(*volterra(4))
    field = field_of(document)
    solved = sympy.solve([right + u for u, right in field.items()], list(field))
    found = [tuple(map(expression_of, b["coefficients"])) for b in document["balances"]]
    assert sorted(found) == sorted(point for point in solved if any(point))


def test_lorenz_passes_for_the_three_classical_sets_of_parameters():
    document = painleve(*LORENZ)
    assert (document["verdict"], document["nonzero"]) == ("depends on the parameters", ["s"])
    assert ideals(document["conditions"]) == ideals(
        [
            {"ideal": i}
            for i in (["2*s - 1", "b - 1", "r"], ["s - 1", "b - 2", "9*r - 1"], ["3*s - 1", "b"])
        ]
    )


def test_the_damped_duffing_equation_has_two_conditions():
    document = painleve("x'' + a x' + b x + x^3 = 0")
    assert ideals(document["conditions"]) == ideals([{"ideal": ["a"]}, {"ideal": ["2*a^2 - 9*b"]}])


@pytest.mark.parametrize(
    ("equations", "verdict", "reason"),
    [
        (["x'' = -2 x y", "y'' = y^2 - x^2"], "failed", "not a rational number"),
        (["r' = r - r f/4", "f' = r f/5 - 3/5 f"], "failed", "exponent 1 fails"),
        (["x' = x^2", "y' = x y + x z", "z' = x z"], "failed", "Jordan block"),
        (["x' = x^2", "y' = sqrt(2) x y"], "failed", "not a rational number"),
        (["x'' = x^5 + 1"], "weak", "fractional"),
        (["x'' = -1/x^2"], "weak", "fractional"),
        (["x' = x^2", "y' = x y/2"], "weak", "fractional"),
        (["x''' = 2 x x'' - 3 x'^2"], "passed", "none has all the free constants"),
        (["u'' = u^2 v", "v'' = u v^2"], "passed", "integer exponents"),
        (["x'' = -x"], "no balance", "silent"),
        (["x'' = -2 x y", "y'' = C y^2 - x^2"], "depends on the parameters", "exponents depend"),
    ],
)
def test_the_verdict_and_its_reason(equations, verdict, reason):
    document = painleve(*equations)
    assert document["verdict"] == verdict
    assert reason in document["reason"]


def test_a_series_ends_before_its_logarithm():
    (balance,) = painleve("x'' + x' + x^3 = 0", order=9)["balances"]
    (series,) = balance["series"]
    assert (series["logarithm"], series["order"], series["constants"]) == ("4", "3", [])


@pytest.mark.parametrize(
    ("equations", "order"),
    [
        (["x' = y", "y' = -x - 3x^2"], 14),
        (["x'' = x^5 + 1"], 6),
        (["x'' = -5 x^4 - 3 x^2 y^2 - 3/16 y^4", "y'' = -2 x^3 y - 3/4 x y^3"], 1),
        (["u'' = u^2 v", "v'' = u v^2"], 4),
        (["u' = a v w", "v' = b u w", "w' = c u v"], 4),
        (["x''' = 2 x x'' - 3 x'^2"], 5),
        (["x' = y^2 + sqrt(2) x", "y' = I x^2"], 3),
    ],
)
def test_right_left_and_puiseux_series_solve_the_equations(equations, order):
    document = painleve(*equations, order=order)
    assert document["balances"]
    for balance in document["balances"]:
        for series in balance["series"]:
            assert series["logarithm"] or series["order"] == str(order)
            assert_solves(document, balance, series)


@pytest.mark.parametrize("seed", range(8))
def test_the_series_of_random_quadratic_systems_solve_them(seed):
    chance = random.Random(seed)
    terms = ["x^2", "x*y", "y^2", "x", "y", "1"]
    equations = [
        f"{v}' = " + " + ".join(f"({chance.choice([-2, -1, 1, 2, 3])})*{m}" for m in terms)
        for v in "xy"
    ]
    document = painleve(*equations, order=2)
    assert document["balances"]
    for balance in document["balances"]:
        assert "-1" in balance["exponents"]
        assert_solves(document, balance, balance["series"][0])


@pytest.mark.parametrize("seed", range(10))
def test_the_weights_are_the_vertices_that_trying_all_sets_of_terms_gives(seed):
    chance = random.Random(seed)

    def term():
        return "*".join(f"{v}^({chance.randint(0, 3)})" for v in "xyz")

    system = read_equations([f"{v}' = {term()} + {term()} + {term()}" for v in "xyz"]).system
    shifts, expected = sorted({t.shift for t in system.terms}), set()
    for rows in map(sympy.Matrix, itertools.combinations(shifts, 3)):
        if rows.det():
            weights = rows.solve(sympy.ones(3, 1))
            sizes = sympy.Matrix(shifts) * weights
            if max(sizes) <= 1 or min(sizes) >= 1:
                expected.add(tuple(Fraction(str(w)) for w in weights))
    assert set(vertices(system)) == expected


def test_taylor_series_are_not_listed_as_balances():
    document = painleve(potential="(x^2 + y^2 + z^2)^2 + x^2 + 2 y^2", order=0)
    assert {tuple(b["weights"]) for b in document["balances"]} == {("1", "1", "1", "2", "2", "2")}
    assert document["verdict"] == "passed"
    assert max(len(b["free"]) for b in document["balances"]) == 2


def test_new_symbols_avoid_the_names_of_the_user():
    (balance,) = painleve("theta'' = -theta^3 + tau theta + c1", parameters="tau")["balances"]
    assert (balance["time"], balance["algebraic"][0]["symbol"]) == ("tau_", "theta_")
    assert balance["series"][0]["constants"] == ["c1_"]


@pytest.mark.parametrize(
    ("equations", "weights"),
    [
        ("x x'' + x'^2 = x^4", ["-1/2", "1/2"]),
        ("x' = x^2 y + 1; y' = x y^2 + 1", ["1/2", "1/2"]),
    ],
)
def test_a_branch_point_whose_weights_are_no_vertex_is_found(equations, weights):
    document = painleve(equations)
    (balance,) = (b for b in document["balances"] if b["weights"] == weights)
    assert (document["verdict"], balance["exponents"]) == ("weak", ["-1", "0"])


@pytest.mark.parametrize(
    ("side", "verdict"), [("x", "failed"), ("1 - x y", "failed"), ("1 + x y", "passed")]
)
def test_a_logarithm_in_a_leading_term_fails_the_test(side, verdict):
    assert painleve("x' = x^2", f"y' = {side}", "z' = z^2")["verdict"] == verdict


def test_holts_solutions_branch_where_x_vanishes():
    document = painleve(potential=HOLT)
    (principal,) = (b for b in document["balances"] if b["principal"])
    assert (principal["weights"][0], principal["verdict"]) == ("-3/4", "weak")
    # x ~ τ^(3/2), y ~ τ has the perturbations δx = τ^m with m(m - 1) = -5/4.
    (other,) = (b for b in document["balances"] if b["weights"][0] == "-3/2")
    assert (other["other_exponents"], document["verdict"]) == (["rho**2 + 2*rho + 2"], "failed")
