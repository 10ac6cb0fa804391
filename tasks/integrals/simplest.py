"""The simplest basis that we can find for a list of independent integrals of a system.

Each integral is replaced by a shorter one of the same weight, for as long as the list stays
independent. For Euler's top, (A·B - B²)·q² + (A·C - C²)·r² gives way to A·p² + B·q² + C·r².
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import Poly, collect, product, variable, without_content
from darboux.tasks.algebra.relations import combination
from darboux.tasks.integrals.reciprocals import Reciprocals

# Nobody reads a longer list, so only the cheapest step is tried on it.
_MOST_TERMS = 300  # of all the integrals together
_MOST_UNKNOWNS = 1_000  # a shorter formula is not worth a larger linear system
_HIGHEST_DEGREE = 3  # in the parameters, and of a product of integrals


class SimplestBasis:
    """`reduce` gives the normal form on a locus. `are_independent` is true only with a proof."""

    def __init__(
        self,
        ring: Reciprocals,
        integrals: Sequence[Poly],
        reduce: Callable[[Poly], Poly],
        are_independent: Callable[[Sequence[Poly]], bool],
    ) -> None:
        self.integrals, self._ring = list(integrals), ring
        self._reduce, self._are_independent = reduce, are_independent

    def shorten(self, others: Sequence[Poly], is_general: bool) -> None:
        """By products of the integrals, and by some others that depend on them.

        `is_general` says that the locus is the whole space of the parameters.
        """
        is_small = sum(map(len, self.integrals)) <= _MOST_TERMS
        if is_small and is_general and not self._ring.divisors:
            for candidate in self._of_low_degree_in_the_parameters():
                self._offer(candidate)
        while any(map(self._offer, self._reductions(others, _HIGHEST_DEGREE if is_small else 1))):
            pass

    def _offer(self, p: Poly) -> bool:
        """Let an integral replace the longest one that it can. Returns whether it did."""
        if not (p := self._reduce(p)):
            return False
        p, weight = without_content(p, *self._ring.variables), self._ring.weight
        for j, old in sorted(enumerate(self.integrals), key=lambda pair: -len(pair[1])):
            trial = [*self.integrals[:j], p, *self.integrals[j + 1 :]]
            is_shorter = (len(p), len(str(p))) < (len(old), len(str(old)))
            if is_shorter and weight(p) == weight(old) and self._are_independent(trial):
                self.integrals = trial
                return True
        return False

    def _reductions(self, others: Sequence[Poly], most: int) -> Iterator[Poly]:
        """Each integral, less the multiples of others that cancel some of its terms."""
        weighed = [(q, self._ring.weight(q)) for q in self.integrals]
        for j, (p, own) in enumerate(weighed):
            rest = [*weighed[:j], *weighed[j + 1 :]]
            for count in range(1, most + 1):
                for factors in itertools.combinations_with_replacement(rest, count):
                    if sum(weight for _, weight in factors) <= own:
                        q = math.prod((f for f, _ in factors), start=p**0)
                        yield from self._cancellations(p, self._reduce(q))
            for q in others:
                if len(q) < 2 * len(p):
                    yield from self._cancellations(p, q)

    def _cancellations(self, p: Poly, q: Poly) -> Iterator[Poly]:
        """The combinations of p and q that lose as many coefficients of p as they bring in new
        ones, or that lose one term of a coefficient."""
        ours, theirs = (collect(f, self._ring.variables) for f in (p, q))
        shared = [(ours[m], c) for m, c in theirs.items() if m in ours]
        if len(shared) < (new := len(theirs) - len(shared)):
            return
        ratios: Counter[str] = Counter()
        for mine, c in shared:
            common = mine.gcd(c) * c.leading_coefficient()
            ratios[ratio := f"{mine / common} / {c / common}"] += 1
            if ratios[ratio] == max(new, 1):
                yield c / common * p - mine / common * q
        terms = (
            p.context().term(number, exponents) // c
            for mine, c in shared
            if len(mine) > 1
            for exponents, number in mine.terms()
        )
        yield from (p - multiple * q for multiple in {str(t): t for t in terms if t}.values())

    def _of_low_degree_in_the_parameters(self) -> Iterator[Poly]:
        """The integrals in the same monomials whose coefficients have low degree in the parameters.

        The search over the field of the parameters divides by them freely, and so misses these.
        """
        ring, field = self._ring, self._ring.system.field
        monomials = sorted({m for p in self.integrals for m in collect(p, ring.variables)})
        parameters = [variable(ring.ring, name) for name in ring.system.parameters]
        terms: list[Poly] = []
        for count in range(_HIGHEST_DEGREE + 1 if parameters else 0):
            chosen = itertools.combinations_with_replacement(parameters, count)
            products = [product(c, ring.ring) for c in itertools.islice(chosen, _MOST_UNKNOWNS + 1)]
            if len(terms) + len(products) * len(monomials) > _MOST_UNKNOWNS:
                break
            terms += [c * ring.monomial(m) for m in monomials for c in products]
        for relation in kernel(ring.canonical(list(map(ring.derive, terms))), field):
            yield combination(relation, terms, field)
