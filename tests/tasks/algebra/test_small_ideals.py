"""What is answered without Singular must be what Singular answers, in the same order."""

import random

import pytest

from darboux.tasks.algebra import msolve, singular, small_ideals
from darboux.tasks.algebra.ideals import Ideal, independent_sets
from darboux.tasks.algebra.polynomials import graded_ring, product, read


def random_ideal(chance):
    names = "xyzw"[: chance.randint(2, 4)]
    ring = graded_ring(*names)

    def term():
        factors = chance.choices(ring.gens(), k=chance.randint(0, 3))
        return chance.choice([-3, -1, 1, 2]) * product(factors, ring)

    return Ideal.of(names, (term() + term() + term() for _ in range(chance.randint(2, 3))))


def test_bases_are_those_of_singular(monkeypatch):
    ideals = [random_ideal(random.Random(seed)) for seed in range(120)]
    bases = [(ideal, basis) for ideal in ideals if (basis := small_ideals.groebner(ideal))]
    assert len(bases) > 80
    monkeypatch.setattr(small_ideals, "groebner", lambda ideal: None)
    for ideal, basis in bases:
        assert singular.groebner(ideal) == basis


def test_independent_sets_are_those_of_singular():
    chance, ring = random.Random(0), graded_ring(*"abcde")
    script, ours = "ring R=0,(a,b,c,d,e),dp;list L;int n;", []
    for _ in range(60):
        factors = (chance.choices(ring.gens(), k=chance.randint(1, 3)) for _ in range(4))
        basis = Ideal.of(ring.names(), (product(some, ring) for some in factors))
        ours.append(independent_sets(basis))
        script += f"L=indepSet(std(ideal({str(basis.generators)[1:-1]})),0);"
        script += 'for(n=1;n<=size(L);n++){print("@"+string(L[n]));}print("@;");'
    lines = " ".join(singular.run_script(script)).split(";")[:-1]
    for sets, line in zip(ours, lines, strict=True):
        flags = (",".join(str(int(v in free)) for v in ring.names()) for free in sets)
        assert sorted(flags) == sorted(line.split())
    assert {len(sets[0]) for sets in ours} >= {1, 2, 3}


def test_a_basis_that_outgrows_the_limits_is_left_to_singular():
    ring = graded_ring(*"xyz")
    texts = ["x^5 + 7*y^4*z + 3*z - 1", "y^5 + 11*x*z^4 + x^3 - 2", "x^2*y*z^2 + 5*y^3 + 13*x - 3"]
    ideal = Ideal.of("xyz", (read(text, ring) for text in texts))
    assert small_ideals.groebner(ideal) is None
    assert set(map(str, singular.groebner(ideal).generators)) == set(
        map(str, msolve.groebner(ideal).generators)
    )


@pytest.mark.parametrize(
    ("hidden", "expected"), [("t", ["x^3 - y^2"]), ("tx", []), ("txy", [])], ids=str
)
def test_elimination_keeps_only_what_is_free_of_the_first_block(hidden, expected):
    ring = graded_ring(*"txy")
    cusp = Ideal.of("txy", [read("x - t^2", ring), read("y - t^3", ring)])
    for found in (singular.groebner(cusp, hidden), *singular.pieces(cusp, hidden)):
        assert list(map(str, found.generators)) == expected
