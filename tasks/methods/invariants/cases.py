"""The special values of the parameters that have more curves or more integrals.

With the parameters as unknowns, elimination gives the sets on which a cofactor has more Darboux
polynomials than around them, and those on which the known cofactors have more relations or
coincide. Each set is then searched like a system of its own, and kept if that finds something new.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import FunctionField, Scalar, cleared
from darboux.tasks.algebra.generic_points import GenericPoint
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import rank
from darboux.tasks.algebra.loci import ideal_over, prime_components
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    lex_ring,
    move,
    numbered,
    substitute,
    variable,
)
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.invariants import ansatz, sparse
from darboux.tasks.methods.invariants.findings import FlowFindings
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.jumps import general_point, jumps, lies_on
from darboux.tasks.methods.invariants.reductions import ModularFlow
from darboux.tasks.methods.invariants.sparse import Sparse
from darboux.tasks.methods.invariants.symmetries import affine_symmetries


@dataclass(frozen=True)
class SpecialCase:
    """An irreducible set of parameters, with the findings at its general point."""

    prime: Ideal
    findings: FlowFindings
    roots: dict[str, Poly]  # the algebraic generators of that point, in terms of the parameters


def special_cases(
    system: System, bound: int, has_time: bool, engines: Engines
) -> list[SpecialCase]:
    """The largest sets first. `has_time` is as for `FlowFindings.of`."""
    return _Search(system, bound, has_time, engines).cases() if system.parameters else []


class _Search:
    def __init__(self, system: System, bound: int, has_time: bool, engines: Engines) -> None:
        self.system, self.bound, self.has_time, self.engines = system, bound, has_time, engines
        self.flow, self.numbers = Flow.of(system), FunctionField.over(system.field)
        self.monomials = sparse.up_to_degree(system.dimension, bound)
        self.unknown = self.flow.cofactor_monomials[::-1]
        self.names = numbered("k", len(self.unknown))
        self.waiting: dict[str, tuple[Ideal, GenericPoint]] = {}
        self.new_cofactors: dict[str, list[Ideal]] = {}

    def cases(self) -> list[SpecialCase]:
        """Larger sets are decided before the smaller ones that are compared with them."""
        self._wait_for(singular.groebner(ideal_over(self.system.field, self.system.parameters, ())))
        for prime in self._with_more_curves():
            key = self._wait_for(self.engines.groebner(prime, self.names))
            self.new_cofactors.setdefault(key, []).append(prime)
        kept, done = list[SpecialCase](), set[str]()
        while keys := self.waiting.keys() - done:
            key = min(keys, key=lambda key: (-len(self.waiting[key][1].free), len(key), key))
            done.add(key)
            prime, point = self.waiting[key]
            flow = Flow.of(self.system, point.field, point.values)
            findings = FlowFindings.of(flow, self.bound, self.has_time, self.engines)
            around = [c.findings for c in kept if lies_on(c.prime, point.field, point.values)]
            if (
                _has_more_integrals(findings, around)
                or _has_more_multiple_curves(findings, around)
                or self._has_new_curves(key, point, findings)
            ):
                for smaller in self._meetings(prime, point, kept):
                    self._wait_for(smaller)
                kept.append(SpecialCase(prime, findings, self._roots(point)))
                for smaller in self._with_more_relations(kept[-1]):
                    self._wait_for(smaller)
                for smaller in self._with_equal_cofactors(kept[-1], point):
                    self._wait_for(smaller)
        return kept[1:]

    def _wait_for(self, prime: Ideal) -> str:
        key = str(prime.generators)
        if key not in self.waiting:
            self.waiting[key] = prime, general_point(prime, self.system.field)
        return key

    def _reduction(self, point: GenericPoint) -> ModularFlow | None:
        """The flow at a point, unless the equations have no meaning there."""
        flow = Flow.of(self.system, point.field, point.values)
        return ModularFlow(flow) if flow.denominator else None

    def _with_more_curves(self) -> list[Ideal]:
        """Sets of cofactors and parameters."""

        def count(point: GenericPoint, inherited: int) -> int:
            pairs = zip(self.unknown, self.names, strict=True)
            cofactor = sparse.summed((m, point.values[name]) for m, name in pairs)
            reduction = self._reduction(point)
            if reduction is None or reduction.nullity(self.monomials, cofactor) <= inherited:
                return 0
            return len(reduction.kernel(self.monomials, cofactor))

        forms = [{m: self.flow.field.one} for m in self.monomials]
        symmetries = affine_symmetries(self.flow)
        branches = ansatz.branches(self.flow, forms, [], {}, self.unknown, self.numbers, symmetries)
        return [jump.prime for jump in jumps(branches, count, self.system.field, self.engines)]

    def _has_new_curves(self, key: str, point: GenericPoint, findings: FlowFindings) -> bool:
        curves, field = findings.curves, findings.curves.flow.field
        values = {name: field.take(value) for name, value in point.values.items()}
        cofactors = [c.cofactor for c in curves.listed] + [p[0].cofactor for p in curves.pencils]
        return any(
            lies_on(prime, field, values | dict(zip(self.names, self._row(k, field), strict=True)))
            for k in cofactors
            for prime in self.new_cofactors.get(key, ())
        )

    def _row(self, cofactor: Sparse, field: FunctionField) -> list[Scalar]:
        return [cofactor.get(m, field.zero) for m in self.unknown]

    def _with_more_relations(self, case: SpecialCase) -> Iterator[Ideal]:
        """Subsets with more integrals that combine a polynomial, known functions and the time."""
        flow, integrals = self.flow, case.findings.integrals
        columns = [flow.derive({m: flow.field.one}) for m in self.monomials[1:]]
        columns += [self._in_parameters(rate, case) for rate in case.findings.rates if rate]
        searches = []
        if sum(integral.time is None for integral in integrals) < flow.dimension - 1:
            searches.append((columns, 0))
        if self.has_time and len(integrals) < flow.dimension:
            searches.append(([*columns, flow.denominator], len(columns)))
        for own, first in searches:

            def count(point: GenericPoint, inherited: int, own: list[Sparse] = own) -> int:
                if (reduction := self._reduction(point)) is None:
                    return 0
                special = [_at(column, point) for column in own]
                if len(own) - rank(list(map(reduction, special)), reduction.place) <= inherited:
                    return 0
                return len(reduction.relations(special))

            branches = ansatz.of_relations(
                own, first, case.prime.generators, flow.field.free, self.numbers
            )
            for jump in jumps(branches, count, self.system.field, self.engines):
                yield jump.prime

    def _meetings(
        self, prime: Ideal, point: GenericPoint, earlier: Sequence[SpecialCase]
    ) -> Iterator[Ideal]:
        """Where two cases meet, the curves of both together may give a further integral."""
        for other in earlier if point.free else ():
            if not lies_on(other.prime, point.field, point.values):
                primes = prime_components(prime.plus(*other.prime.generators), self.engines)
                yield from filter(self._is_defined, primes)

    def _is_defined(self, prime: Ideal) -> bool:
        point = general_point(prime, self.system.field)
        return bool(Flow.of(self.system, point.field, point.values).denominator)

    def _with_equal_cofactors(self, case: SpecialCase, point: GenericPoint) -> Iterator[Ideal]:
        """Subsets on which a curve may merge with others, as two modes do at critical damping."""
        curves, numbers = case.findings.curves, self.system.field
        relations = curves.flow.field.relations
        roots = [name for name in relations if name not in numbers.names]
        names = [*roots, *self.system.parameters, *numbers.names]
        ring = lex_ring(*names)
        given = [*case.prime.generators, *relations.values()]
        given += [
            variable(ring, name) * move(value.denominator, ring) - move(value.numerator, ring)
            for name, value in point.values.items()
        ]
        differences = (
            sparse.subtract(curve.cofactor, product.cofactor)
            for j, curve in enumerate(curves.listed)
            for product in curves.products
            if product.factors and product.factors[-1] < j
            if product.degree <= sparse.degree_of(curve.polynomial)
        )
        for difference in {sparse.key_of(d): d for d in differences}.values():
            gaps = [c.numerator for c in difference.values()]
            if gaps and not any(p.is_constant() for p in gaps):
                ideal = Ideal.of(names, [*given, *gaps])
                yield from filter(self._is_defined, prime_components(ideal, self.engines, roots))

    def _in_parameters(self, p: Sparse, case: SpecialCase) -> Sparse:
        """A multiple of a polynomial of the case, whose coefficients are polynomials."""
        field, values = self.flow.field, cleared(list(p.values()))
        return {
            m: field(substitute(c, case.roots, field.ring)) for m, c in zip(p, values, strict=True)
        }

    def _roots(self, point: GenericPoint) -> dict[str, Poly]:
        """For each new generator w, some parameter is (p + q·w)/r with a rational number q."""
        found: dict[str, Poly] = {}
        ring = lex_ring(*self.system.parameters, *self.system.field.names)
        added = [w for w in point.field.relations if w not in self.system.field.names]
        for w in reversed(added):
            for name, value in point.values.items():
                rest, *slope = coefficients(value.numerator, w) or [value.numerator]
                is_alone = all(degree(rest, other) < 1 for other in added)
                if len(slope) == 1 and slope[0].is_constant() and is_alone:
                    whole = variable(ring, name) * move(value.denominator, ring)
                    found[w] = (whole - move(rest, ring)) / move(slope[0], ring)
                    break
        return found


def _at(p: Sparse, point: GenericPoint) -> Sparse:
    return sparse.summed((m, point.field.evaluate(c.numerator, point.values)) for m, c in p.items())


def _has_more_integrals(findings: FlowFindings, around: Sequence[FlowFindings]) -> bool:
    """Whether no larger set has as many, both with the time and without."""

    def counts(found: FlowFindings) -> tuple[int, int]:
        return len(found.integrals), sum(integral.time is None for integral in found.integrals)

    own = counts(findings)
    return not any(all(a >= b for a, b in zip(counts(f), own, strict=True)) for f in around)


def _has_more_multiple_curves(findings: FlowFindings, around: Sequence[FlowFindings]) -> bool:
    """Whether no larger set has as many exponential factors with a denominator."""

    def count(found: FlowFindings) -> int:
        return sum(sparse.degree_of(e.below) > 0 for e in found.exponentials)

    return all(count(findings) > count(found) for found in around)
