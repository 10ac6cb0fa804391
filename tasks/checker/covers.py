"""That later steps hold every solution of a leaf. All that is needed is to multiply polynomials.

The *facts* are polynomials that vanish. If a product is a combination of facts, one of its factors
vanishes, and each gets a branch. With no factors the product is 1, so there is no solution. A
branch ends when the equations of a step are among its facts.
"""

import math
from collections.abc import Callable, Iterator, Sequence

from flint import fmpq, fmpz

from darboux.tasks.checker.arithmetic import (
    Excessive,
    Poly,
    Scope,
    monic,
    names_in,
    product,
    require,
    split,
    total,
)
from darboux.tasks.checker.certificate import Cover, Identity
from darboux.tasks.checker.reader import read_polynomial

_MOST_BITS = 40  # of a number whose divisors are listed


def check_cover(
    scope: Scope,
    facts: Sequence[Poly],
    cover: Cover,
    integers: Sequence[str],
    goal: Callable[[Cover], list[Poly]],
) -> None:
    """`goal` gives the equations of the step at which a branch ends."""
    facts = list(facts)
    for identity in cover.derived:
        factors = _factors(scope, facts, identity)
        require(len(factors) == 1, "a derived equation must have one factor")
        facts += factors
    if cover.split is not None:
        choices = _factors(scope, facts, cover.split)
    elif cover.integers is not None:
        require(0 <= cover.integers < len(facts), "a cover uses a fact that it does not have")
        found = integer_choices(facts[cover.integers], integers)
        require(found is not None, "an equation does not leave its integers few values")
        choices = found or []
    else:
        known, choices = [monic(p) for p in facts], []
        is_inside = all(not p or monic(p) in known for p in goal(cover))
        require(is_inside, f"a leaf is not shown to lie in {cover.step}")
    require(len(choices) == len(cover.branches), "a cover lacks one of its branches")
    for choice, branch in zip(choices, cover.branches, strict=True):
        check_cover(scope, [*facts, choice], branch, integers, goal)


def ends(cover: Cover) -> Iterator[Cover]:
    """The branches of a cover that end at a step."""
    yield from [cover] * (cover.step is not None)
    for branch in cover.branches:
        yield from ends(branch)


def _factors(scope: Scope, facts: Sequence[Poly], identity: Identity) -> list[Poly]:
    factors = [(read_polynomial(scope, text), power) for text, power in identity.factors]
    require(all(j < len(facts) for j, _ in identity.cofactors), "a cofactor has no fact")
    terms = (scope(read_polynomial(scope, c)) * facts[j] for j, c in identity.cofactors)
    is_true = product(scope, (scope(f) ** power for f, power in factors)).equals(
        total(scope, terms)
    )
    require(is_true, "the cofactors of a cover do not add up")
    return [f for f, _ in factors]


def integer_choices(fact: Poly, integers: Sequence[str]) -> list[Poly] | None:
    """j - value for each value ≥ 0 that a fact leaves its first integer j. None if that is unknown.

    The fact must hold one integer alone, or be (a·j + c)·(a·l + b) = e with e ≠ 0.
    """
    held, ring = [j for j in integers if j in names_in(fact)], fact.context()
    if not held or names_in(fact) != set(held):
        return None
    fact *= math.lcm(*(int(c.q) for c in fact.coeffs()))
    row = {monomial: c.leading_coefficient() for monomial, c in split(fact, held).items()}
    if len(held) == 1:
        lines = (f for f, _ in fact.factor()[1] if f.total_degree() == 1)
        values = [
            -f.subs({held[0]: 0}).coeffs()[0] / f.coeffs()[0] if len(f) > 1 else fmpq(0)
            for f in lines
        ]
    else:
        a, b, c, d = (row.pop(m, fmpq(0)) for m in ((1, 1), (1, 0), (0, 1), (0, 0)))
        if row or not a or not (e := (b * c - a * d).p):
            return None
        values = [(sign * divisor - c) / a for divisor in _divisors(e) for sign in (1, -1)]
    j = ring.gen(ring.variable_to_index(held[0]))
    return [j - value for value in sorted(values) if value.q == 1 and value >= 0]


def _divisors(n: fmpz) -> list[fmpz]:
    if n.bit_length() > _MOST_BITS:
        raise Excessive("it needs the divisors of too large a number")
    found = [fmpz(1)]
    for prime, count in n.factor():
        found = [d * prime**e for d in found for e in range(count + 1)]
    return found
