"""The ring of functions, against SymPy's derivatives and a known integral."""

import inspect
import random
from pathlib import Path

import pytest
import sympy

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import lex_ring
from darboux.tasks.dynamics.generators import Exponential, Root
from darboux.tasks.dynamics.ring import FunctionRing
from darboux.tasks.language.expressions import expression_of

NO_PARAMETERS = Ideal.of([], [])


def test_the_generator_in_the_manual_joins_the_ring():
    """Toda's three particles have an integral of degree 3, with all signs as they are."""
    page = (Path(__file__).parents[3] / "docs" / "architecture.md").read_text()
    assert inspect.getsource(Exponential) in page
    x, y, z = lex_ring("x", "y", "z").gens()
    springs = {"e": Exponential(x - y), "f": Exponential(y - z)}
    ring = FunctionRing(["x", "y", "z", "px", "py", "pz"], springs, NO_PARAMETERS)
    e, f, px, py, pz = map(ring.variable, ["e", "f", "px", "py", "pz"])
    g = ring.inverse(e * f)
    energy = ring.sum([ring.whole((px**2 + py**2 + pz**2) / 2 + e + f), g])

    def bracket(sign):
        j = ring.sum([ring.whole(px * py * pz - pz * e - px * f), g.times(sign * py)])
        return ring.sum(
            ring.product(ring.derivative(j, u), ring.derivative(energy, v)).times(side)
            for q in "xyz"
            for u, v, side in ((q, f"p{q}", 1), (f"p{q}", q, -1))
        )

    assert not bracket(-1) and bracket(1)


@pytest.mark.parametrize("seed", range(5))
def test_derivatives_with_nested_roots_and_poles_are_sympys(seed):
    chance, (t, s, x, y) = random.Random(seed), lex_ring("t", "s", "x", "y").gens()

    def polynomial(*variables):
        return chance.randint(1, 5) + sum(
            chance.randint(1, 5) * chance.choice(variables) * v for v in variables
        )

    inner, outer = polynomial(x, y), polynomial(x, y) + s
    roots = {"s": Root(inner, x**0, 3), "t": Root(outer, x**0, 2)}
    ring = FunctionRing(["x", "y"], roots, NO_PARAMETERS)
    function = ring.quotient(polynomial(x, y) * t + s, polynomial(x, y) ** 2)

    def written(f):
        value = expression_of(f"({f.numerator})/({ring.denominator(f.orders)})".replace("^", "**"))
        for name, root in reversed(roots.items()):
            radicand = expression_of(str(root.above).replace("^", "**"))
            value = value.subs(name, sympy.root(radicand, root.index))
        return value

    difference = written(ring.derivative(function, "x")) - written(function).diff("x")
    assert abs(difference.subs({"x": 2, "y": 3}).evalf(40, chop=True)) < 1e-30
