"""All that Darboux's method finds for one flow. Integrals are linear relations among cofactors."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import cleared
from darboux.tasks.algebra.linear import RATIONALS, LinearSpan, Relation, kernel
from darboux.tasks.algebra.polynomials import (
    monomials_up_to,
    used_variables,
)
from darboux.tasks.methods.invariants.conjugates import Conjugates
from darboux.tasks.methods.invariants.curves import Curves
from darboux.tasks.methods.invariants.exponentials import exponential_factors
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.functions import BuiltFunction, Combination, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentIntegrals
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    combined,
)


class FlowFindings:
    """The curves of a flow up to a degree, and what is made of them.

    `has_time` says whether an integral may hold a time that is none of the variables.
    """

    def __init__(self, flow: Flow, degree: int, has_time: bool, engines: Engines) -> None:
        self.curves = Curves(flow, degree, engines)
        self.flow = self.curves.flow  # over the field of the curves
        self.exponentials = exponential_factors(self.curves)  # their exponents
        real = [*self._real_logarithms(), *self._real_exponents()]
        rational = [
            *self._norms(),
            *(
                f
                for f in real
                if f.shape == FunctionShape.PLAIN and self._is_plain(f.above, f.below)
            ),
        ]
        # What needs no new algebraic number is tried first.
        self._tiers = [sorted(tier, key=lambda f: f.size) for tier in (rational, real)]
        self.timeless = self._independent(self._conserved(), has_time=False)
        self.integrals = self.timeless  # those with the time come last
        if has_time:
            self.integrals = self._independent(
                itertools.chain(self.timeless, self._growing()), True
            )

    @property
    def rates(self) -> list[Polynomial]:
        """Those of the functions that need no new algebraic number, and are no polynomials."""
        functions = self._tiers[0]
        return [f.rate for f in functions if f.shape == FunctionShape.LOG or f.below.degree > 0]

    def _is_plain(self, *polynomials: Polynomial) -> bool:
        names = {name for p in polynomials for name in used_variables(p.numerator)}
        return names <= set(self.curves.base.ring.names())

    def _norms(self) -> Iterator[BuiltFunction]:
        """The logarithm of the product of each set of conjugate curves."""
        field, norms = self.flow.field, dict[str, tuple[Polynomial, Polynomial]]()
        for curve in self.curves.listed:
            f = curve.polynomial
            key = str(f) if self._is_plain(f) else Conjugates.of(self.curves.base, f).key
            product, rate = norms.get(key, (field.one, field.zero))
            norms[key] = product * f, rate + curve.cofactor
        return itertools.starmap(BuiltFunction.logarithm, norms.values())

    def _real_logarithms(self) -> Iterator[BuiltFunction]:
        """log(A ± iB) gives log(A² + B²) and atan(B/A)."""
        parts, seen = self.curves.splitting.parts, set()
        for curve in self.curves.listed:
            (a, b), (growth, turning) = parts(curve.polynomial), parts(curve.cofactor)
            if not b:
                yield BuiltFunction.logarithm(a, growth)
            elif (a, b) not in seen:
                seen.add((a, -b))
                yield BuiltFunction.logarithm(a * a + b * b, growth * 2)
                yield BuiltFunction(FunctionShape.ATAN, b, a, turning)

    def _real_exponents(self) -> Iterator[BuiltFunction]:
        parts = self.curves.splitting.parts
        for e in self.exponentials:
            (a, b), (c, d), below = parts(e.above), parts(e.below), e.below
            if d:
                a, b, below = a * c + b * d, b * c - a * d, c * c + d * d
            for above, rate in zip((a, b), parts(e.rate), strict=True):
                if above:
                    yield BuiltFunction(FunctionShape.PLAIN, above, below, rate)

    @functools.cached_property
    def _polynomials(self) -> list[Polynomial]:
        """A basis of the polynomial integrals with no constant term, the lowest first."""
        curves, zero = self.curves, self.flow.field.zero
        highest = curves.sharing(zero, curves.degree)[-1].degree
        monomials = monomials_up_to(self.flow.dimension, highest)[1:]
        found = curves.reduction.kernel(monomials, zero) if monomials else []
        found.reverse()  # x before y
        return sorted(found, key=lambda p: (p.degree, len(p.terms)))

    def _plain(self, p: Polynomial) -> BuiltFunction:
        return BuiltFunction(FunctionShape.PLAIN, p, self.flow.field.one, self.flow.derive(p))

    def _conserved(self) -> Iterator[Combination]:
        """Combinations that span all those with the rate 0, the simplest first."""
        yield from (Combination([(self.flow.field.one, self._plain(p))]) for p in self._polynomials)
        for tier in self._tiers:
            logarithms = [f for f in tier if f.shape == FunctionShape.LOG]
            for functions, solve in (
                (logarithms, self._rational_relations),
                (tier, self._relations),
            ):
                relations = solve([f.rate for f in functions])
                found = (
                    Combination([(c, functions[j]) for j, c in sorted(r.items())])
                    for r in relations
                )
                yield from sorted(found, key=lambda c: sum(f.size for _, f in c.terms))

    def _relations(self, rates: Sequence[Polynomial]) -> Iterator[Relation]:
        return kernel([rate.terms for rate in rates], self.flow.field)

    def _rational_relations(self, rates: Sequence[Polynomial]) -> Iterator[Relation]:
        field = self.flow.field
        columns = [p.to_dict() for p in cleared([field.one, *rates])[1:]]
        return ({j: field(c) for j, c in r.items()} for r in kernel(columns, RATIONALS))

    def _with_rate(self, rate: Polynomial) -> Combination | None:
        """A combination with this rate, if there is one."""
        for tier in self._tiers:
            span = LinearSpan(self.flow.field, (f.rate.terms for f in tier))
            if (relation := span.add(rate.terms)) is not None:
                terms = [(-c, tier[j]) for j, c in sorted(relation.items()) if j < len(tier)]
                return Combination(terms)
        return None

    def _confirmed(self, combination: Combination, rate: Polynomial) -> Combination:
        time = combination.time or self.flow.field.zero
        total = sum((f.rate * c for c, f in combination.terms), time * self.flow.denominator)
        is_right = all(f.has_its_rate(self.flow) for _, f in combination.terms)
        if not is_right or total != rate or self.flow.derive(time):
            raise ArithmeticError("differentiation does not confirm an integral")
        return combination

    def _independent(self, integrals: Iterable[Combination], has_time: bool) -> list[Combination]:
        """No more are computed than are needed."""
        found = IndependentIntegrals(self.curves.reduction, has_time)
        for integral in integrals:
            found.add(integral)
            if found.is_full:
                break
        found.confirm()
        return [self._confirmed(integral, self.flow.field.zero) for integral in found.kept]

    def _growing(self) -> Iterator[Combination]:
        """Integrals F - J·t, where J is 1 or else a polynomial integral."""
        flow = self.flow
        if found := self._with_rate(flow.denominator):
            yield Combination(found.terms, -flow.field.one)
        if not self._polynomials:
            return
        monomials = monomials_up_to(flow.dimension, self.curves.degree)[1:]
        plain = [self._plain(flow.field.monomial(m)) for m in monomials]
        factors = [flow.field.one, *self._polynomials]
        for functions in (tier + plain for tier in self._tiers):
            columns = [f.rate for f in functions]
            columns += [p * flow.denominator for p in factors]
            for relation in self.curves.reduction.relations(columns):
                if time := combined(relation, factors, len(functions)):
                    terms = [(relation[j], f) for j, f in enumerate(functions) if j in relation]
                    yield Combination(terms, time)

    def multiplier(self) -> Combination | None:
        """In the plane, if each integral holds the time: an F such that exp(F) times the
        velocities has no divergence."""
        if self.flow.dimension != 2 or self.timeless:
            return None
        rate = -self.flow.divergence
        return (found := self._with_rate(rate)) and self._confirmed(found, rate)
