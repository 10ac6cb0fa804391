"""Systems from the literature. SymPy checks every formula of each answer."""

import functools

import pytest
import sympy as sp

from darboux.tasks.language.expressions import expression_of

from support.curves import CLASSICS, LORENZ, invariants, polynomials_of, same_up_to_a_factor, x, y
from support.invariants import assert_sound, depends_on

HOPF = ["x' = m x - y - x (x^2 + y^2)", "y' = x + m y - y (x^2 + y^2)"]


@pytest.mark.parametrize("name", CLASSICS)
def test_the_integrals_of_the_literature_follow_from_those_found(name):
    equations, known = CLASSICS[name]
    found = invariants(*equations)
    assert_sound(found)
    assert all(depends_on(formula, found) for formula in known)
    assert bool(found["integrals"]) == bool(known)


def test_van_der_pol_has_no_invariant_curve():
    found = invariants("x'' - (1 - x^2) x' + x = 0", degree=8)
    assert (found["darboux_polynomials"], found["verdict"]) == ([], "none within the bound")


@functools.cache
def lorenz():
    return invariants(*LORENZ, cases=True)


@pytest.mark.parametrize(
    ("values", "surface"),
    [
        ({"beta": "2*sigma"}, "x**2 - 2*sigma*z"),
        ({"beta": "0", "sigma": "1/3"}, "x**4 - 4*x**2*z/3 - 4*y**2/9 - 8*x*y/9 + 4*rho*x**2/3"),
        ({"beta": "1", "rho": "0"}, "y**2 + z**2"),
        (
            {"beta": "4", "sigma": "1"},
            "x**4 - 4*x**2*z - 4*(y - x)**2 + 4*(rho - 1)*(4*z - x**2)",
        ),
        ({"beta": "1", "sigma": "1"}, "y**2 + z**2 - rho*x**2"),
        (
            {"beta": "6*sigma - 2", "rho": "2*sigma - 1"},
            "x**4 - 4*sigma*x**2*z - 4*(sigma*y - (2*sigma - 1)*x)**2",
        ),
    ],
)
def test_lorenz_has_the_six_surfaces_of_llibre_and_zhang(values, surface):
    point = {sp.Symbol(name): expression_of(value) for name, value in values.items()}
    (case,) = (
        case
        for case in lorenz()["cases"]
        if case["dimension"] == 3 - len(point)
        and not any(sp.expand(expression_of(p).xreplace(point)) for p in case["ideal"])
    )
    whole = sp.expand(sp.Mul(*polynomials_of(case)).xreplace(point))
    assert same_up_to_a_factor(whole, expression_of(surface))
    assert len(case["integrals"]) == 1
    assert_sound(lorenz(), case, point)


def test_lorenz_has_no_seventh_surface():
    others = [case for case in lorenz()["cases"] if "sigma" not in case["ideal"]]
    assert lorenz()["darboux_polynomials"] == []
    # The last one is where two of the six meet, so that the time drops out of an integral.
    assert [len(case["integrals"]) for case in others] == [1] * 6 + [2]


@pytest.mark.parametrize(
    ("equations", "known"),
    [
        (["S' = -b S U", "U' = b S U - g U", "R' = g U"], ["S + U + R", "S*exp(b*R/g)"]),
        (["S' = -b S U + g U", "U' = b S U - g U"], ["U*exp((g - b*(S + U))*t)/(b*S - g)"]),
        (["s' = -V s/(K + s)"], ["s + K*log(s) + V*t"]),
        (["N' = r N (1 - N/K)"], ["(K/N - 1)*exp(r*t)"]),
        (["x' = y z", "y' = x (z - a)", "z' = 1 - x y"], ["x**2 - y**2 + 2*a*(z - t)"]),
        (["u' = c v w", "v' = -c u w", "w' = 0"], ["w", "u**2 + v**2", "atan(u/v) - c*w*t"]),
        (["x' = 0", "y' = x y", "z' = (1 + x^2) z"], ["log(y) - x*t", "log(z) - (1 + x**2)*t"]),
        (HOPF, ["atan(y/x) - t"]),
        (["x''' = x + x'"], []),
        (["x' = x^3 - 2", "y' = y"], ["y*exp(-t)"]),
        (["dy/dx = (x + y)/(x - y)"], ["atan(y/x) - log(x**2 + y**2)/2"]),
    ],
    ids=str,
)
def test_textbook_systems(equations, known):
    found = invariants(*equations, degree=2)
    assert_sound(found)
    assert found["integrals"] and all(depends_on(formula, found) for formula in known)
    assert "I" not in str(found["integrals"])


def test_the_curve_of_hermites_polynomial_is_found_from_its_degree_on():
    """y = -H'/H solves the equation, whose point at infinity is degenerate."""
    equations, hermite = ["x' = 1", "y' = y^2 + 2 x y + 10"], sp.hermite(5, x)
    assert polynomials_of(invariants(*equations, degree=5)) == []
    (curve,) = polynomials_of(invariants(*equations, degree=6))
    assert same_up_to_a_factor(curve, y * hermite + hermite.diff(x))


def test_jouanolous_field_has_no_invariant_surface():
    assert invariants("x' = y^2", "y' = z^2", "z' = x^2", degree=5)["darboux_polynomials"] == []


def test_an_infinite_family_is_given_as_its_pencil():
    (pencil,) = invariants("x' = 2 x", "y' = 3 y")["pencils"]
    assert pencil == {"members": ["x**3", "y**2"], "cofactor": "6"}


def test_a_double_line_gives_an_exponential_factor():
    found = invariants("x' = x", "y' = x + y")
    assert found["exponential_factors"] == [{"exponent": "y/x", "cofactor": "1"}]


def test_an_integrating_factor_is_given_where_the_integral_needs_a_quadrature():
    found = invariants("dy/dx = 2 x y + 1")
    assert (found["integrals"], found["integrating_factor"]) == ([], "exp(-x**2)")


def test_the_default_degree_reaches_the_energy():
    assert invariants("x' = y", "y' = -x^5")["integrals"] == ["x**6 + 3*y**2"]


def test_a_time_that_is_typed_as_a_variable_is_not_counted_twice():
    assert invariants("t' = 1", "y' = y")["integrals"] == ["y*exp(-t)"]


@pytest.mark.parametrize(
    ("equations", "degree", "ideals"),
    [
        # Ablowitz and Zeppetella's front of Fisher's equation, and its mirror image
        (["x'' + c x' + x (1 - x) = 0"], 3, [["c"], ["6*c**2 + 25"], ["6*c**2 - 25"]]),
        (["x'' + a x' + b x + x^3 = 0"], 4, [["a"], ["2*a**2 - 9*b"]]),
        (["x' = y z - m x", "y' = x (z - a) - m y", "z' = 1 - x y"], 2, [["a"], ["m"], ["m", "a"]]),
    ],
)
def test_special_cases(equations, degree, ideals):
    found = invariants(*equations, degree=degree, cases=True)
    assert sorted(case["ideal"] for case in found["cases"]) == sorted(ideals)
    assert all(case["integrals"] for case in found["cases"]) and not found["integrals"]


def test_a_case_may_have_no_new_curve_but_a_new_relation():
    """May and Leonard's three species."""
    sides = ["x (1 - x - a y - z)", "y (1 - x - y - a z)", "z (1 - a x - y - z)"]
    equations = [f"{name}' = {side}" for name, side in zip("xyz", sides, strict=True)]
    cases = invariants(*equations, degree=1, cases=True)["cases"]
    (case,) = (case for case in cases if case["ideal"] == ["a + 2"])
    assert case["integrals"] == ["x*y*z*exp(-3*t)"]


@pytest.mark.parametrize(
    ("equations", "ideal", "values", "denominator"),
    [
        (["m x'' + c x' + k x = 0"], "c**2 - 4*k*m", {"k": "c**2/(4*m)"}, "2*k*x + c*x_dot"),
        (["x' = r x (1 - x/K) - h"], "K*r - 4*h", {"h": "K*r/4"}, "2*x - K"),
        (["x' = -a x", "y' = a x - b y"], "a - b", {"a": "b"}, "x"),
        (HOPF, "m", {"m": "0"}, "x**2 + y**2"),
    ],
    ids=["critical damping", "critical harvest", "equal decay rates", "Hopf"],
)
def test_curves_that_merge_are_a_case(equations, ideal, values, denominator):
    """The general integrals are constant or dependent there."""
    found = invariants(*equations, degree=2, cases=True)
    (case,) = (case for case in found["cases"] if case["ideal"] == [ideal])
    exponents = [expression_of(e["exponent"]) for e in case["exponential_factors"]]
    assert expression_of(denominator) in map(sp.denom, exponents)
    assert len(case["integrals"]) == len(found["variables"])
    assert_sound(found, case, {sp.Symbol(k): expression_of(v) for k, v in values.items()})


def test_a_double_limit_cycle_is_found_by_its_symmetry():
    """Without the rotation, its Gröbner bases do not end."""
    found = invariants("x' = -y + x (x^2 + y^2 - 1)^2", "y' = x + y (x^2 + y^2 - 1)^2")
    assert polynomials_of(found) == [x - sp.I * y, x + sp.I * y, x**2 + y**2 - 1]
    assert [e["exponent"] for e in found["exponential_factors"]] == ["1/(x**2 + y**2 - 1)"]
    assert len(found["integrals"]) == 2
