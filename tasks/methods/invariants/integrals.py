"""First integrals and integrating factors, from the linear relations among cofactors."""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.function_fields import FunctionField, cleared
from darboux.tasks.algebra.linear import LinearSpan, Relation, kernel
from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.methods.invariants import sparse
from darboux.tasks.methods.invariants.curves import Curves
from darboux.tasks.methods.invariants.functions import Combination, Function, FunctionShape
from darboux.tasks.methods.invariants.independence import IndependentSet
from darboux.tasks.methods.invariants.orbits import Conjugates
from darboux.tasks.methods.invariants.reductions import ModularFlow
from darboux.tasks.methods.invariants.sparse import Sparse


class Integration:
    """What the curves and exponential factors of a flow give."""

    def __init__(self, curves: Curves, exponentials: Sequence[Function]) -> None:
        self.curves, self.flow = curves, curves.flow
        real = [*self._real_logarithms(), *self._real_exponents(exponentials)]
        rational = [
            *self._norms(),
            *(f for f in real if f.shape == FunctionShape.PLAIN and self._is_plain(f)),
        ]
        # What needs no new algebraic number is tried first.
        self._tiers = [sorted(tier, key=lambda f: f.size) for tier in (rational, real)]

    @property
    def rates(self) -> list[Sparse]:
        """Those of the functions that need no new algebraic number, and are no polynomials."""
        functions = self._tiers[0]
        return [
            f.rate
            for f in functions
            if f.shape == FunctionShape.LOG or sparse.degree_of(f.below) > 0
        ]

    def _is_plain(self, function: Function) -> bool:
        values = (*function.above.values(), *function.below.values())
        names = {name for value in values for name in used_variables(value.numerator)}
        return names <= set(self.curves.base.ring.names())

    def _norms(self) -> Iterator[Function]:
        """The logarithm of the product of each set of conjugate curves."""
        groups: dict[str, list[Sparse]] = {}
        rates: dict[str, Sparse] = {}
        for position, curve in enumerate(self.curves.listed):
            key = str(position)
            if not self._is_plain(Function(FunctionShape.LOG, curve.polynomial, {}, {})):
                key = Conjugates.of(self.curves.base, self.flow.field, curve.polynomial).key
            groups.setdefault(key, []).append(curve.polynomial)
            rates[key] = sparse.add(rates.get(key, {}), curve.cofactor)
        for key, group in groups.items():
            yield Function(
                FunctionShape.LOG,
                functools.reduce(sparse.multiply, group),
                self.flow.one,
                rates[key],
            )

    def _real_logarithms(self) -> Iterator[Function]:
        """log(A ± iB) gives log(A² + B²) and atan(B/A)."""
        parts, seen = self.curves.splitting.parts, set()
        for curve in self.curves.listed:
            (a, b), (growth, turning) = parts(curve.polynomial), parts(curve.cofactor)
            if not b:
                yield Function(FunctionShape.LOG, a, self.flow.one, growth)
            elif (sparse.key_of(a), sparse.key_of(b)) not in seen:
                seen.add((sparse.key_of(a), sparse.key_of(sparse.scaled(b, -1))))
                square = sparse.add(sparse.multiply(a, a), sparse.multiply(b, b))
                yield Function(FunctionShape.LOG, square, self.flow.one, sparse.scaled(growth, 2))
                yield Function(FunctionShape.ATAN, b, a, turning)

    def _real_exponents(self, exponentials: Sequence[Function]) -> Iterator[Function]:
        parts, multiply = self.curves.splitting.parts, sparse.multiply
        for e in exponentials:
            (a, b), (c, d), below = parts(e.above), parts(e.below), e.below
            if d:
                a, b = (
                    sparse.add(multiply(a, c), multiply(b, d)),
                    sparse.subtract(multiply(b, c), multiply(a, d)),
                )
                below = sparse.add(multiply(c, c), multiply(d, d))
            for above, rate in zip((a, b), parts(e.rate), strict=True):
                if above:
                    yield Function(FunctionShape.PLAIN, above, below, rate)

    @functools.cached_property
    def _polynomials(self) -> list[Sparse]:
        """A basis of the polynomial integrals with no constant term, the lowest first."""
        curves = self.curves
        highest = curves.sharing(sparse.key_of({}), curves.degree)[-1].degree
        monomials = sparse.up_to_degree(self.flow.dimension, highest)[1:]
        found = curves.reduction.kernel(monomials, {}) if monomials else []
        found.reverse()  # x before y
        return sorted(found, key=lambda p: (sparse.degree_of(p), len(p)))

    def _plain(self, p: Sparse) -> Function:
        return Function(FunctionShape.PLAIN, p, self.flow.one, self.flow.derive(p))

    def _conserved(self) -> Iterator[Combination]:
        """Combinations that span all those with the rate 0, the simplest first."""
        yield from (Combination([(self.flow.field.one, self._plain(p))]) for p in self._polynomials)
        for tier in self._tiers:
            logarithms = [f for f in tier if f.shape == FunctionShape.LOG]
            for functions, solve in ((logarithms, _rational_relations), (tier, kernel)):
                relations = solve([f.rate for f in functions], self.flow.field)
                found = (
                    Combination([(c, functions[j]) for j, c in sorted(r.items())])
                    for r in relations
                )
                yield from sorted(found, key=lambda c: sum(f.size for _, f in c.terms))

    def _with_rate(self, rate: Sparse) -> Combination | None:
        """A combination with this rate, if there is one."""
        for tier in self._tiers:
            if (
                relation := LinearSpan(self.flow.field, (f.rate for f in tier)).add(rate)
            ) is not None:
                terms = [(-c, tier[j]) for j, c in sorted(relation.items()) if j < len(tier)]
                return self._confirmed(Combination(terms), rate)
        return None

    def _confirmed(self, combination: Combination, rate: Sparse) -> Combination:
        total = sparse.add(*(sparse.scaled(f.rate, c) for c, f in combination.terms))
        is_right = all(f.has_its_rate(self.flow) for _, f in combination.terms)
        if not is_right or self.flow.derive(combination.time or {}) or sparse.subtract(total, rate):
            raise ArithmeticError("differentiation does not confirm an integral")
        return combination

    @functools.cached_property
    def integrals(self) -> list[Combination]:
        """Independent integrals without the time."""
        found = IndependentSet(self.curves.reduction)
        for combination in self._conserved():
            found.add(combination)
            if found.is_full:
                break
        found.confirm()
        return [self._confirmed(combination, {}) for combination in found.kept]

    def with_time(self) -> list[Combination]:
        """Integrals with the time that are independent of each other and of those without it."""
        found = IndependentSet(ModularFlow(self.flow.with_time()))
        for integral in self.integrals:
            found.add(self._widened(integral))
        timed = []
        for integral in self._growing():
            if found.add(self._widened(integral)):
                timed.append(integral)
            if found.is_full:
                break
        found.confirm()
        return timed

    def _growing(self) -> Iterator[Combination]:
        """Integrals F - J·t, where J is 1 or else a polynomial integral."""
        flow = self.flow
        if found := self._with_rate(flow.denominator):
            yield Combination(found.terms, sparse.scaled(flow.one, -1))
        if not self._polynomials:
            return
        monomials = sparse.up_to_degree(flow.dimension, self.curves.degree)[1:]
        plain = [self._plain({m: flow.field.one}) for m in monomials]
        factors = [flow.one, *self._polynomials]
        for functions in (tier + plain for tier in self._tiers):
            columns = [f.rate for f in functions]
            columns += [sparse.multiply(p, flow.denominator) for p in factors]
            for relation in self.curves.reduction.relations(columns):
                pairs = [(c, j - len(functions)) for j, c in sorted(relation.items())]
                if time := sparse.add(*(sparse.scaled(factors[j], c) for c, j in pairs if j >= 0)):
                    terms = [(c, functions[j + len(functions)]) for c, j in pairs if j < 0]
                    rate = sparse.scaled(sparse.multiply(time, flow.denominator), -1)
                    yield self._confirmed(Combination(terms, time), rate)

    def _widened(self, integral: Combination) -> Combination:
        """The same integral, for the flow that has the time as a variable."""
        wide, time = sparse.widened, integral.time or {}
        terms = [
            (c, Function(f.shape, wide(f.above), wide(f.below), wide(f.rate)))
            for c, f in integral.terms
        ]
        rate = wide(sparse.multiply(time, self.flow.denominator))
        last = Function(FunctionShape.PLAIN, wide(time, 1), wide(self.flow.one), rate)
        return Combination([*terms, (self.flow.field.one, last)])

    def multiplier(self) -> Combination | None:
        """A combination F such that exp(F) times the velocities has no divergence."""
        return self._with_rate(sparse.scaled(self.flow.divergence, -1))


def _rational_relations(columns: Sequence[Sparse], field: FunctionField) -> Iterator[Relation]:
    """The relations with rational coefficients."""
    values = iter(cleared([field.one, *(c for column in columns for c in column.values())])[1:])
    spread = [
        {(*m, *map(int, inner)): field(c) for m in column for inner, c in next(values).terms()}
        for column in columns
    ]
    return kernel(spread, field)
