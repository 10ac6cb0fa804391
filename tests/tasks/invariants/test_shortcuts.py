"""What works modulo a prime must be exact, or give up."""

import itertools
import random

import pytest

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.polynomials import evaluated
from darboux.tasks.algebra.residues import BASIS_BOUND
from darboux.tasks.methods.invariants.curves import Curves
from darboux.tasks.methods.invariants.equilibria import Equilibria
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.functions import BuiltFunction, Combination, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentIntegrals
from darboux.tasks.methods.invariants.modular import ModularFlow, good_places
from darboux.tasks.methods.invariants.sieve import CofactorSieve

from support import curves
from support.questions import question


def flow_of(*equations):
    return Flow.of(question("invariants", *equations).system.value)


@pytest.mark.parametrize("seed", range(2))
def test_the_sieve_gives_the_cofactors_that_the_branches_at_infinity_give(seed):
    chance = random.Random(seed)
    flow = flow_of(*curves.equations_of(curves.with_curve(chance, curves.dense(chance, 3))))
    (curve,) = Curves(flow, 6, Engines()).listed
    sieve = CofactorSieve(flow)
    found = [sieve.cofactors(degree, []) for degree in (2, 3, 4, 6)]
    assert found == [[], [curve.cofactor], [], [curve.cofactor * 2]]


def test_the_sieve_gives_up_on_a_cofactor_that_it_cannot_lift():
    """The lines x ± iy have cofactors that are not rational."""
    flow = flow_of("x' = x - y + x^2 - y^2 + 3 x y", "y' = x + y + 2 x y - 3 x^2")
    assert len(Curves(flow, 1, Engines()).listed) >= 2
    assert CofactorSieve(flow).cofactors(1, []) is None


@pytest.mark.parametrize("seed", range(3))
def test_singular_points_solve_their_equations_and_stay_within_their_bound(seed):
    flow = flow_of(*curves.equations_of(curves.general_field(seed, 2, curves.SPACE)))
    for place in itertools.islice(good_places(flow, BASIS_BOUND), 3):
        found = Equilibria(reduction := ModularFlow(flow, place))
        assert len(found.points) <= found.most <= 8 + 7  # Bézout's numbers
        for point in (point for point in found.points if point.is_finite):
            at = dict(zip(flow.field.variables, point.position, strict=True))
            *velocities, trace = (
                evaluated(reduction(p), at, lambda c, f=found: f.numbers(int(c)))
                for p in (*flow.velocities, flow.divergence)
            )
            assert all(v == 0 for v in velocities) and trace == sum(point.eigenvalues)


def test_a_coefficient_may_hold_the_first_prime():
    prime = ModularFlow(flow_of("x' = x")).prime
    found = curves.invariants(f"x' = x (1 - y/{prime})", "y' = y (x - 1)", degree=1)
    assert [p["polynomial"] for p in found["darboux_polynomials"]] == ["x", "y"]


def test_dependence_modulo_the_prime_is_not_taken_for_dependence():
    flow = flow_of("x' = 0", "y' = 0", "z' = 0")
    reduction, number = ModularFlow(flow), flow.field

    def integral(shape, terms):
        p = number.polynomial((m, number(c)) for m, c in terms.items())
        return Combination([(number.one, BuiltFunction(shape, p, number.one, number.zero))])

    found = IndependentIntegrals(reduction)
    assert found.add(integral(FunctionShape.LOG, {(1, 0, 0): 1}))
    assert not found.add(integral(FunctionShape.ATAN, {(2, 0, 0): 3}))
    found.confirm()
    assert not found.add(integral(FunctionShape.PLAIN, {(1, 0, 0): 1, (0, 1, 0): reduction.prime}))
    with pytest.raises(ArithmeticError):
        found.confirm()
