"""The simplest basis that we can find for a list of independent integrals.

Each integral is replaced by a shorter one of the same weight, for as long as the list stays
independent. For Euler's top, (A·B - B²)·q² + (A·C - C²)·r² gives way to A·p² + B·q² + C·r².
"""

import itertools
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction

from darboux.tasks.algebra.linear import kernel, rank
from darboux.tasks.algebra.polynomials import (
    Poly,
    collect,
    primitive,
    product,
    variable,
    without_content,
)
from darboux.tasks.algebra.relations import combination
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.painleve.weights import Weights, weigh

_MOST_TERMS = 300  # of all the integrals together
_MOST_UNKNOWNS = 1_000
_HIGHEST_DEGREE = 3  # in the parameters, and of a product of integrals


def simplest_basis(
    system: System, notation: Notation, weights: Weights, formulas: Sequence[str], has_momenta: bool
) -> list[str]:
    """As many independent integrals as the formulas, of the same weights in the same order.

    Each begins with a positive term; or, if there are momenta, has a positive kinetic part.
    """
    if system.units or sum(text.count(" ") for text in formulas) > 2 * _MOST_TERMS:
        return list(formulas)
    basis = _Basis(system, notation, weights, formulas)
    for candidate in _of_low_degree_in_the_parameters(system, basis.integrals):
        basis.offer(candidate)
    while any(map(basis.offer, basis.reductions())):
        pass
    if not all(system.conserves(p, p**0) for p in basis.integrals):
        raise ArithmeticError("differentiation does not confirm an integral")
    if not has_momenta:
        return list(map(notation.unsigned, basis.integrals))
    return [notation.polynomial(with_positive_momenta(system, p)) for p in basis.integrals]


def with_positive_momenta(system: System, p: Poly) -> Poly:
    """A multiple with coprime integers. The last variables, the momenta if any, decide its sign."""
    parts = collect(p := primitive(p), system.variables)
    return -p if parts[max(parts, key=lambda m: m[::-1])].leading_coefficient() < 0 else p


class _Basis:
    def __init__(
        self, system: System, notation: Notation, weights: Weights, formulas: Sequence[str]
    ) -> None:
        self.system, self.notation, self.weights = system, notation, weights
        self.integrals = [notation.read(text, system.ring)[0] for text in formulas]
        chance = random.Random(0)
        self._point: dict[str | int, int] = {
            name: chance.randint(2, 10**6) for name in (*system.variables, *system.parameters)
        }

    def weight(self, p: Poly) -> Fraction:
        return max(weigh(m, self.weights) for m in collect(p, self.system.variables))

    def size(self, p: Poly) -> tuple[int, int]:
        return len(p), len(self.notation.unsigned(p))

    def offer(self, p: Poly) -> bool:
        """Let an integral replace the longest one that it can. Returns whether it did."""
        if p.is_zero():
            return False
        p = without_content(p, *self.system.variables)
        for j, old in sorted(enumerate(self.integrals), key=lambda pair: -len(pair[1])):
            trial = [*self.integrals[:j], p, *self.integrals[j + 1 :]]
            is_shorter = len(p) <= len(old) and self.size(p) < self.size(old)
            if is_shorter and self.weight(p) == self.weight(old) and self._are_independent(trial):
                self.integrals = trial
                return True
        return False

    def _are_independent(self, integrals: Sequence[Poly]) -> bool:
        """True is a proof: their gradients are independent at one point."""
        names = self.system.variables
        rows = [[p.derivative(v).subs(self._point) for v in names] for p in integrals]
        return rank(rows, self.system.field) == len(rows)

    def reductions(self) -> Iterator[Poly]:
        """Each integral, less the multiples of products of others that cancel a term."""
        system = self.system
        for j, p in enumerate(self.integrals):
            weighed = [(q, self.weight(q)) for n, q in enumerate(self.integrals) if n != j]
            for count in range(1, _HIGHEST_DEGREE + 1):
                for factors in itertools.combinations_with_replacement(weighed, count):
                    if sum(weight for _, weight in factors) <= self.weight(p):
                        q = system.field.product([f for f, _ in factors], system.ring)
                        yield from _cancellations(system, p, q)


def _cancellations(system: System, p: Poly, q: Poly) -> Iterator[Poly]:
    """The combinations of p and q that lose a coefficient of p, or one term of a coefficient."""
    ours = collect(p, system.variables)
    for monomial, c in collect(q, system.variables).items():
        if (mine := ours.get(monomial)) is not None:
            yield system.field.reduce(c * p - mine * q)
            for exponents, number in mine.terms() if len(mine) > 1 else ():
                if multiple := system.ring.term(number, exponents) // c:
                    yield system.field.reduce(p - multiple * q)


def _of_low_degree_in_the_parameters(system: System, integrals: Sequence[Poly]) -> Iterator[Poly]:
    """The integrals in the same monomials whose coefficients have low degree in the parameters.

    The search over the field of the parameters divides by them freely, and so misses these.
    """
    monomials = sorted({m for p in integrals for m in collect(p, system.variables)})
    parameters = [variable(system.ring, name) for name in system.parameters]
    terms: list[Poly] = []
    for count in range(_HIGHEST_DEGREE + 1 if parameters else 0):
        chosen = itertools.combinations_with_replacement(parameters, count)
        products = [product(c, system.ring) for c in itertools.islice(chosen, _MOST_UNKNOWNS + 1)]
        if len(terms) + len(products) * len(monomials) > _MOST_UNKNOWNS:
            break
        terms += [c * system.monomial(m) for m in monomials for c in products]
    for relation in kernel(list(map(system.derive, terms)), system.field):
        yield combination(relation, terms, system.field)
