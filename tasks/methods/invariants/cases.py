"""The general member of a set of parameters: whether it has more, and which subsets may have.

A set is a case if it has a new curve, more integrals or more multiple curves than the cases that
hold it. Its subsets are those on which the known cofactors have more relations, or coincide.
"""

from collections.abc import Iterator, Sequence
from typing import Self

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import lex_ring, monomials_up_to, move, variable
from darboux.tasks.algebra.rank_drops import LocusMatrix, rank_drops
from darboux.tasks.core.data import Data
from darboux.tasks.dynamics.system import System
from darboux.tasks.methods.invariants.findings import FlowFindings
from darboux.tasks.methods.invariants.flows import Flow


class Tally(Data, frozen=True):
    """The numbers by which a set is compared with the larger ones."""

    integrals: int
    timeless: int  # the integrals without the time
    multiple_curves: int  # the exponential factors with a denominator

    @classmethod
    def of(cls, findings: FlowFindings) -> Self:
        """Those of the findings."""
        multiple_curves = sum(e.below.degree > 0 for e in findings.exponentials)
        return cls(len(findings.integrals), len(findings.timeless), multiple_curves)

    def exceeds(self, around: Sequence["Tally"]) -> bool:
        """Whether none of those has as many integrals of both sorts, or as many multiple curves."""
        if all(self.integrals > t.integrals or self.timeless > t.timeless for t in around):
            return True
        return all(self.multiple_curves > t.multiple_curves for t in around)


class SpecialMember:
    """The general member of a locus, with its findings. `has_time` is as for those."""

    def __init__(
        self, system: System, locus: Ideal, degree: int, has_time: bool, engines: Engines
    ) -> None:
        self.system, self.locus, self.has_time, self.engines = system, locus, has_time, engines
        self.point = general_member(locus, system.field)
        self.findings = FlowFindings(Flow.of(system, self.point), degree, has_time, engines)
        self.curves = self.findings.curves

    def has_curve(self, jump: Ideal) -> bool:
        """Whether the cofactor of a listed curve or of a pencil lies on one of the `jumps`."""
        field, unknown = self.curves.flow.field, Flow.of(self.system).cofactor_monomials[::-1]
        values = {name: field.take(value) for name, value in self.point.values.items()}
        cofactors = [curve.cofactor for curve in self.curves.listed]
        for cofactor in cofactors + [pencil[0].cofactor for pencil in self.curves.pencils]:
            values |= {f"k{j}": cofactor.coefficient(m) for j, m in enumerate(unknown)}
            if GenericPoint(field, values, self.point.free).lies_on(jump):
                return True
        return False

    def with_more_relations(self) -> Iterator[Ideal]:
        """Subsets with more integrals that combine a polynomial, known functions and the time."""
        system, tally = self.system, Tally.of(self.findings)
        monomials = monomials_up_to(system.dimension, self.curves.degree)[1:]
        columns = [system.derive(system.monomial(m)) for m in monomials]
        columns += [self.point.lifted(k.numerator, system.ring) for k in self.findings.rates if k]
        searches = []
        if tally.timeless < system.dimension - 1:
            searches.append(columns)
        if self.has_time and tally.integrals < system.dimension:
            searches.append([*columns, system.denominator])
        for own in searches if self.point.free else ():
            matrix = LocusMatrix.of(own, self.locus, [system.scale])
            _, *drops = rank_drops(matrix, self.engines, self._is_defined)
            yield from (subset for subset, _ in drops)

    def with_equal_cofactors(self) -> Iterator[Ideal]:
        """Subsets on which a curve may merge with others, as two modes do at critical damping."""
        curves, relations = self.curves, self.curves.flow.field.relations
        roots = [name for name in relations if name not in self.system.field.names]
        ring = lex_ring(*roots, *self.locus.variables)
        given = [*self.locus.generators, *relations.values()]
        given += [
            variable(ring, name) * move(value.denominator, ring) - move(value.numerator, ring)
            for name, value in self.point.values.items()
        ]
        differences = (
            curve.cofactor - product.cofactor
            for j, curve in enumerate(curves.listed)
            for product in curves.products
            if product.factors and product.factors[-1] < j
            if product.degree <= curve.polynomial.degree
        )
        for difference in dict.fromkeys(differences) if self.point.free else ():
            gaps = [c.numerator for c in difference.terms.values()]
            if gaps and not any(p.is_constant() for p in gaps):
                ideal = Ideal.of(ring.names(), [*given, *gaps])
                subsets = loci.prime_components(ideal, self.engines, roots)
                yield from filter(self._is_defined, subsets)

    def _is_defined(self, subset: Ideal) -> bool:
        return not loci.vanishes(self.system.denominator, subset)
