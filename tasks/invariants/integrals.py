"""First integrals and integrating factors, from the linear relations among cofactors."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.polynomials import used_variables
from darboux.tasks.invariants import sparse
from darboux.tasks.invariants.curves import Curves
from darboux.tasks.invariants.exponentials import Exponential
from darboux.tasks.invariants.flows import Flow
from darboux.tasks.invariants.orbits import Conjugates
from darboux.tasks.invariants.reductions import Gradients
from darboux.tasks.invariants.sparse import Relation, Sparse


class FunctionShape(Enum):
    """What is done to the quotient of two polynomials."""

    PLAIN = auto()
    LOG = auto()  # the denominator is 1
    ATAN = auto()


@dataclass(frozen=True)
class Function:
    """A function of above/below whose derivative D is the polynomial `rate`."""

    shape: FunctionShape
    above: Sparse
    below: Sparse
    rate: Sparse

    @property
    def size(self) -> int:
        """The number of its terms."""
        return len(self.above) + len(self.below)

    def has_its_rate(self, flow: Flow) -> bool:
        """Whether differentiation gives the rate."""
        a, b = self.above, self.below
        slope = sparse.subtract(*(sparse.multiply(p, flow.derive(q)) for p, q in ((b, a), (a, b))))
        divisor = a if self.shape == FunctionShape.LOG else sparse.multiply(b, b)
        if self.shape == FunctionShape.ATAN:
            divisor = sparse.add(divisor, sparse.multiply(a, a))
        return not sparse.subtract(slope, sparse.multiply(self.rate, divisor))


@dataclass(frozen=True)
class Combination:
    """A sum of multiples of functions, and perhaps of the time."""

    terms: list[tuple[Scalar, Function]]
    time: Scalar | None = None


class Integration:
    """What the curves and exponential factors of a flow give."""

    def __init__(self, curves: Curves, exponentials: Sequence[Exponential]) -> None:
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

    def _real_exponents(self, exponentials: Sequence[Exponential]) -> Iterator[Function]:
        parts, multiply = self.curves.splitting.parts, sparse.multiply
        for e in exponentials:
            (a, b), (c, d), below = parts(e.above), parts(e.below), e.below
            if d:
                a, b = (
                    sparse.add(multiply(a, c), multiply(b, d)),
                    sparse.subtract(multiply(b, c), multiply(a, d)),
                )
                below = sparse.add(multiply(c, c), multiply(d, d))
            for above, rate in zip((a, b), parts(e.cofactor), strict=True):
                if above:
                    yield Function(FunctionShape.PLAIN, above, below, rate)

    def _polynomials(self) -> Iterator[Combination]:
        """The polynomial integrals, the lowest first."""
        curves, flow = self.curves, self.flow
        highest = curves.sharing(sparse.key_of({}), curves.degree)[-1].degree
        monomials = sparse.up_to_degree(flow.dimension, highest)[1:]
        found = curves.reduction.kernel(monomials, {}) if monomials else []
        found.reverse()  # x before y
        for p in sorted(found, key=lambda p: (sparse.degree_of(p), len(p))):
            yield Combination([(flow.field.one, Function(FunctionShape.PLAIN, p, flow.one, {}))])

    def _conserved(self) -> Iterator[Combination]:
        """Combinations that span all those with the rate 0, the simplest first."""
        yield from self._polynomials()
        for tier in self._tiers:
            logarithms = [f for f in tier if f.shape == FunctionShape.LOG]
            for functions, solve in ((logarithms, _rational_relations), (tier, sparse.relations)):
                relations = solve(self.flow.field, [f.rate for f in functions])
                found = (
                    Combination([(c, functions[j]) for j, c in sorted(r.items())])
                    for r in relations
                )
                yield from sorted(found, key=lambda c: sum(f.size for _, f in c.terms))

    def _with_rate(self, rate: Sparse) -> Combination | None:
        """A combination with this rate, if there is one."""
        for tier in self._tiers:
            if (
                relation := sparse.SparseSpan(self.flow.field, (f.rate for f in tier)).add(rate)
            ) is not None:
                terms = [(-c, tier[j]) for j, c in sorted(relation.items()) if j < len(tier)]
                return self._confirmed(Combination(terms), rate)
        return None

    def _confirmed(self, combination: Combination, rate: Sparse) -> Combination:
        total = sparse.add(*(sparse.scaled(f.rate, c) for c, f in combination.terms))
        is_right = all(f.has_its_rate(self.flow) for _, f in combination.terms)
        if not is_right or sparse.subtract(total, rate):
            raise ArithmeticError("differentiation does not confirm an integral")
        return combination

    @functools.cached_property
    def integrals(self) -> list[Combination]:
        """Independent integrals without the time."""
        found, gradients = [], Gradients(self.curves.reduction)
        most = self.flow.dimension - any(self.flow.velocities)
        for combination in self._conserved() if most else ():
            rows = [self._gradient(f, gradients) for _, f in combination.terms]
            factors = self.curves.reduction.images(dict(enumerate(c for c, _ in combination.terms)))
            if gradients.add(rows, factors):
                found.append(self._confirmed(combination, {}))
                if len(found) == most:
                    break
        return found

    def _gradient(self, function: Function, gradients: Gradients) -> list[int]:
        above, below = map(self.curves.reduction, (function.above, function.below))
        a, b = gradients.jet(above)[0], gradients.jet(below)[0]
        top, bottom = {
            FunctionShape.PLAIN: (1, 1),
            FunctionShape.LOG: (b, a),
            FunctionShape.ATAN: (b * b, a * a + b * b),
        }[function.shape]
        scale = top * pow(bottom, -1, gradients.prime)
        return [c * scale for c in gradients.of_quotient(above, below)]

    def with_time(self) -> Combination | None:
        """An integral F - t. Any other with the time differs from it by one without."""
        found = self._with_rate(self.flow.denominator)
        return found and Combination(found.terms, -self.flow.field.one)

    def multiplier(self) -> Combination | None:
        """A combination F such that exp(F) times the velocities has no divergence."""
        return self._with_rate(sparse.scaled(self.flow.divergence, -1))


def _rational_relations(field: FunctionField, columns: Sequence[Sparse]) -> list[Relation]:
    """The relations with rational coefficients."""
    values = iter(cleared([field.one, *(c for column in columns for c in column.values())])[1:])
    spread = [
        {(*m, *map(int, inner)): field(c) for m in column for inner, c in next(values).terms()}
        for column in columns
    ]
    return sparse.relations(field, spread)
