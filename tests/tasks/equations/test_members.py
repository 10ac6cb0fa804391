"""No member of a family is lost, and no prime is special, in the methods for equations."""

import pytest
import sympy

from darboux.tasks.language.expressions import expression_of

from support import members
from support.mathematics import basis
from support.questions import question
from support.systems import is_conserved, level_curves, solved_here

PRIMES = [
    32003,  # of Singular's Hilbert series
    2**31 - 1,  # the first of Singular's modular algorithms
    2**30 + 3,  # msolve draws its primes from here upwards
    2**61 - 1,  # the first that tells whether a linear form separates points
    2**62 - 57,  # the largest that `rational-integral` may take
    2**127 - 1,  # by which its pencils are factored
    101,  # the first of its test at p-adic points
]


def ideal(equations, names):
    return basis(map(expression_of, equations), sympy.symbols(names))


def passing(names, *equations):
    cases = solved_here(question("painleve", *equations))["cases"]
    return {ideal(case["ideal"], names): case["verdict"] for case in cases}


def test_three_waves_pass_where_a_divisor_of_their_balances_vanishes():
    waves = ["x' = g x + d y + z - 2 y^2", "y' = g y - d x + 2 x y", "z' = -2 z - 2 x z"]
    right = [["g"], ["d", "g + 1"]]
    assert passing("d g", *waves) == {ideal(case, "d g"): "passed" for case in right}


def test_an_oscillator_passes_where_its_dominant_term_vanishes():
    right = {(): "weak", ("a", "b"): "passed", ("b", "2*a**2 + 9*c"): "passed"}
    found = passing("a b c", "x'' + (a + b x^2) x' - c x + x^3 = 0")
    assert found == {ideal(case, "a b c"): verdict for case, verdict in right.items()}


def test_henon_and_heiles_keep_their_cases_with_singulars_prime():
    right = {
        ("d",): "passed",
        ("32003*C + 6*d",): "passed",
        ("A - B", "32003*C + d"): "passed",
        ("16*A - B", "32003*C + 16*d"): "weak",
    }
    found = passing("A B C d", "x'' = -A x - 2 d x y", "y'' = -B y - d x^2 + 32003 C y^2")
    assert found == {ideal(case, "A B C d"): verdict for case, verdict in right.items()}


def test_a_high_power_has_the_exponents_of_its_energy():
    """y″ = y^n has y ~ τ^(-2/(n - 1)), and its energy has the weight 2(n + 1)/(n - 1)."""
    found = solved_here(question("painleve", "y'' = y^1000", order=0))
    assert (found["verdict"], found["balances"][0]["exponents"]) == ("weak", ["-1", "2002/999"])


@pytest.mark.parametrize(
    ("compare", "shape", "seed"),
    [
        *((members.compare_painleve, shape, 2) for shape in members.SHAPES),
        *((members.compare_integrals, shape, 2) for shape in ("plane", "poles", "space")),
        *((members.compare_invariants, shape, 1) for shape in ("plane", "oscillator")),
        *((members.compare_lagutinski, shape, 2) for shape in ("plane", "space")),
    ],
)
def test_the_answer_for_a_family_is_right_for_its_members(compare, shape, seed):
    outcomes = list(compare(members.family(shape, seed), seed))
    assert outcomes and [(point, own) for point, own, agrees in outcomes if not agrees] == []


@pytest.mark.parametrize(
    ("command", "equations", "options"),
    [
        ("painleve", ["x'' = a x' + b x + x^3"], {}),
        ("integrals", ["x' = a x + b y + y^2", "y' = y - x^2"], {"cases": True, "weight": 3}),
        ("invariants", ["x' = a x + y^2", "y' = y + b x y"], {"cases": True, "degree": 2}),
        ("lagutinski", ["x' = a x + b y^2", "y' = y"], {"order": 5}),
    ],
)
def test_a_prime_changes_the_cases_only_by_its_scaling(command, equations, options):
    plain = members.outline(command, equations, 1, **options)
    assert len(plain[1]) > 0
    for prime in PRIMES[:5]:
        assert members.outline(command, equations, prime, **options) == plain, prime


@pytest.mark.parametrize("prime", PRIMES)
def test_a_prime_neither_hides_nor_feigns_an_integral(prime):
    planted = level_curves(f"({prime}*x + y)*(y - 1)", f"x**2 + {prime}*y")
    found = solved_here(question("rational-integral", *planted, degree=2))
    assert found["degree"] == 2 and is_conserved(found["integral"], found)
    # Modulo the prime, x/y is an integral.
    nearly = ["x' = x", f"y' = {prime + 1} y + {prime} x"]
    assert solved_here(question("rational-integral", *nearly, degree=3))["integral"] is None
    assert not solved_here(question("integrals", *nearly, weight=3))["integrals"]
    curves = solved_here(question("invariants", "x' = x", f"y' = x + {prime + 1} y", degree=1))
    assert {p["cofactor"] for p in curves["darboux_polynomials"]} == {"1", str(prime + 1)}


@pytest.mark.parametrize("prime", PRIMES)
def test_eigenvalues_that_meet_modulo_a_prime_stay_distinct(prime):
    found = solved_here(question("jacobi", matrix=[[0, 1, 0], [prime, 0, 0], [0, 0, 0]]))
    assert found["jordan_type"] == "three distinct eigenvalues" and found["pencil"]


def test_the_curves_of_two_cases_give_an_integral_where_those_meet():
    equations = ["x' = x^2 + b x y - 2 y", "y' = a - 2 y"]
    cases = solved_here(question("invariants", *equations, degree=2, cases=True))["cases"]
    point = {members.A: 8, members.B: sympy.I}
    (case,) = (case for case in cases if members.holds(case, point) and not case["dimension"])
    member = solved_here(question("invariants", "x' = x^2 + I x y - 2 y", "y' = 8 - 2 y", degree=2))
    assert len(case["integrals"]) == len(member["integrals"]) == 2
