import random

import pytest
import sympy as sp
from flint import fmpq_poly

from darboux.tasks.algebra import points, primes, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import from_univariate, graded_ring, lex_ring, read
from darboux.tasks.algebra.subfields import canonical_point
from darboux.tasks.algebra.subresultants import principal_subresultants
from darboux.tasks.algebra.vanishing import orbit_ideal
from darboux.tasks.errors import EngineError


def basis(variables, *generators):
    names = variables.split()
    return singular.groebner(Ideal.of(names, (read(g, graded_ring(*names)) for g in generators)))


@pytest.mark.parametrize(
    ("variables", "generators", "expected"),
    [
        ("a b x", ["a*b - b^2", "a^2 - b^2"], [["a - b"]]),
        ("x y", ["x^2 - 2", "y^2 - 2"], [["x - y", "y^2 - 2"], ["x + y", "y^2 - 2"]]),
        (
            "x y z",
            ["x^2 - 2*z^2", "y^2 - 2*z^2"],
            [["x - y", "y^2 - 2*z^2"], ["x + y", "y^2 - 2*z^2"]],
        ),
        ("x y", ["x^2", "x*y", "y^3 - y^2"], [["x", "y"], ["x", "y - 1"]]),
        ("x y z", ["x*z", "y*z"], [["z"], ["x", "y"]]),
        ("x y", ["x^2 + y^2"], [["x^2 + y^2"]]),
        ("x y", [], [[]]),
        ("x y", ["1"], []),
    ],
)
def test_minimal_primes(variables, generators, expected):
    found = primes.minimal_primes(basis(variables, *generators))
    assert sorted(map(str, found)) == sorted(str(basis(variables, *prime)) for prime in expected)


@pytest.mark.parametrize(
    "generators",
    [["x^2 - 2*z^2", "y^2 - 2*z^2"], ["x*z", "y*z"], ["x^2", "y"], ["x*y"], ["x^2 - z", "y^2 - z"]],
)
def test_no_certificate_is_given_to_a_non_prime(generators):
    assert not primes.certify_prime(basis("x y z", *generators))


@pytest.mark.parametrize(
    "proposal", [[["z"]], [["x*z", "y*z"]], [["z"], ["x"]]], ids=["misses", "no prime", "too much"]
)
def test_a_wrong_decomposition_is_never_passed_on(monkeypatch, proposal):
    monkeypatch.setattr(
        singular, "proposed_primes", lambda *_: [basis("x y z", *p) for p in proposal]
    )
    with pytest.raises(EngineError, match="certified"):
        primes.minimal_primes(basis("x y z", "x*z", "y*z"))


def test_points_satisfy_their_equations_and_no_others():
    system = basis("x y", "(x^2 - 2)^2*(x - 1)", "y^2 - x")
    found = points.solve(system)
    assert sorted(point.degree for point in found) == [1, 1, 4]
    assert all(point.satisfies(p) for point in found for p in system.generators)
    assert not any(point.satisfies(read("x + y - 7", system.ring)) for point in found)


def test_a_point_is_written_alike_whatever_field_it_came_in():
    theta = fmpq_poly([0, 1])
    large = canonical_point(theta**4 - 2, {"a": 3 * theta**2 + 1, "b": fmpq_poly(5)})
    small = canonical_point(theta**2 - 8, {"a": -3 * theta / 2 + 1, "b": fmpq_poly(5)})
    assert large == small
    assert small.minimal_polynomial == theta**2 - 2


@pytest.mark.parametrize("seed", range(25))
def test_the_orbit_ideal_is_that_of_elimination(seed):
    chance = random.Random(seed)
    modulus = fmpq_poly(chance.choice([[0, 1], [-2, 0, 1], [1, 1, 0, 1]]))
    size = chance.randint(1, 5)
    point = [
        fmpq_poly([chance.choice([0, 0, 1, -2, 3]) for _ in range(modulus.degree())])
        for _ in range(size)
    ]
    point[chance.randrange(size)] = fmpq_poly(1)
    names = [f"y{j}" for j in range(size)]
    ring = graded_ring("w", "s", "t", *names)
    w, s, t, *ys = ring.gens()
    graph = [ys[j] - w * s**j * from_univariate(c, t) for j, c in enumerate(point)]
    expected = singular.groebner(
        Ideal.of(ring.names(), [*graph, from_univariate(modulus, t)]), "wst"
    )
    assert orbit_ideal(names, point, modulus) == expected


@pytest.mark.parametrize("seed", range(25))
def test_subresultants_are_the_determinants(seed):
    chance, (u, a) = random.Random(seed), sp.symbols("u a")
    m, n = sorted((chance.randint(1, 5), chance.randint(1, 4)), reverse=True)
    rows = [[a + 2] + [chance.choice([0, 0, 1, -1, a]) for _ in range(size)] for size in (m, n)]
    expected = []
    for j in range(n + (m > n)):
        shifted = [
            ([0] * s + row + [0] * m)[: m + n - 2 * j]
            for row, count in zip(rows, (n - j, m - j), strict=True)
            for s in range(count)
        ]
        expected += filter(None, [sp.expand(sp.Matrix(shifted).det(method="berkowitz"))])
    p, q = (
        read(str(sp.Poly(row, u).as_expr()).replace("**", "^"), lex_ring("u", "a")) for row in rows
    )
    found = principal_subresultants(p, q, "u")
    assert len(found) == len(expected) + (m == n)
    for ours, theirs in zip(found, expected, strict=False):
        assert read(str(theirs).replace("**", "^"), p.context()) in (ours, -ours)


def test_an_inverse_gets_a_name_that_is_not_taken():
    system = basis("r0 r1 r2 r4", "r2*r1 - 1")
    assert primes.inverting(system, *system.ring.gens()[:2])[1] == ("r3", "r5")
    with pytest.raises(ValueError, match="twice"):
        graded_ring("r", "x", "r")


def test_one_of_two_equal_primes_is_kept_in_whatever_order_their_generators_come():
    prime = basis("x y", "x", "y")
    assert primes.minimal_among([prime, Ideal(prime.variables, prime.generators[::-1])]) == [0]
