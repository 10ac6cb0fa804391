"""A finite list that holds the cofactor of every irreducible Darboux polynomial up to a degree.

The terms of highest degree of f and of its cofactor come first: they satisfy the same equation for
the highest terms of the flow. Then elimination descends to the lower terms of the cofactor. Where
that would need Gröbner bases, the sieve is tried first.
"""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra import univariates
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import (
    Monomial,
    monomials_of_degree,
    monomials_up_to,
    move,
    product,
    substitute,
    used_variables,
    variable,
)
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.methods.invariants import ansatz
from darboux.tasks.methods.invariants.conjugates import Conjugates
from darboux.tasks.methods.invariants.elimination import SolverBranch
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.infinity import Infinity
from darboux.tasks.methods.invariants.modular import ModularFlow
from darboux.tasks.methods.invariants.sieve import CofactorSieve
from darboux.tasks.methods.invariants.symmetries import affine_symmetries
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
)


class _NeedsBasis(Exception):
    """Elimination by cases has come to its end."""


class CofactorSearch:
    """The cofactors of a flow up to a degree, which are asked for from the lowest degree up."""

    def __init__(self, flow: Flow, degree: int, engines: Engines) -> None:
        self.flow, self.engines = flow, engines
        self.found: dict[tuple[int, int, str], Conjugates] = {}
        monomials = flow.cofactor_monomials[::-1]
        self.highest = [m for m in monomials if sum(m) == flow.degree - 1]
        self.lower = [m for m in monomials if sum(m) < flow.degree - 1]
        self._whole = functools.cache(lambda field: ModularFlow(flow.over(field)))
        self._top = functools.cache(lambda field: ModularFlow(flow.top.over(field)))
        self._sieve = functools.cache(lambda field: CofactorSieve(flow.over(field)))
        infinity = Infinity(flow) if flow.dimension == 2 and flow.degree > 1 else None
        self._is_done = self._takes_bases = bool(infinity and infinity.points)
        if infinity and self._is_done:
            self._from_infinity(infinity, degree)

    def of_degree(
        self, degree: int, field: FunctionField, known: Sequence[Polynomial]
    ) -> tuple[list[Polynomial], list[Conjugates]]:
        """Together these hold the cofactor of each irreducible polynomial of the degree.

        The `known` ones, over that field, are those of all products up to the degree.
        """
        if degree > 1 and self.flow.dimension == 1:
            return [], []
        if degree > 1 and self.flow.degree <= 1:  # the cofactors are sums of those of degree 1
            return list(known), []
        if not self._is_done:
            if degree > 1 and self._takes_bases:
                sifted = self._sieve(field).cofactors(degree, known)
                if sifted is not None:
                    return sifted, []
            try:
                self._from_forms(degree)
            except _NeedsBasis:
                self._takes_bases = True
                return self.of_degree(degree, field, known)
        return [], [self.found[key] for key in sorted(self.found) if key[0] == degree]

    def _from_infinity(self, infinity: Infinity, degree: int) -> None:
        """In the plane: first the separatrices, then the curves through the other points."""
        others = [points for points in infinity.points if points.ratio is not None]
        settled: dict[str, bool] = {}
        for points in (points for points in infinity.points if points.ratio is None):
            for form in infinity.separatrix(points, degree):
                if form is not None and (key := _key(form)) not in settled:
                    settled[key] = self._has_curve(form)
                if form is None or not settled[key]:
                    others.append(points)
        for form in {_key(form): form for form in infinity.products(others, degree)}.values():
            self._from_form(form)

    def _has_curve(self, form: Polynomial) -> bool:
        """Whether a Darboux polynomial has these highest terms, whose cofactor no others have."""
        monomials = monomials_up_to(2, form.degree)
        return any(
            f.degree == form.degree
            for cofactor in self._from_form(form)
            for f in self._whole(cofactor.field).kernel(monomials, cofactor)
        )

    def _from_form(self, form: Polynomial) -> list[Polynomial]:
        field = form.field
        shifted = [field.monomial(m) * form for m in self.highest]
        columns = [p.terms for p in (*shifted, self._top(field).flow.derive(form))]
        if not (found := list(kernel(columns, field))):
            return []
        terms = ((self.highest[j], -c) for j, c in found[0].items() if j < len(shifted))
        return self._descend([form], field.polynomial(terms))

    def _from_forms(self, degree: int) -> None:
        """In any dimension: the cofactors of the homogeneous polynomials, and then the descent."""
        flow, monomials = self.flow, monomials_of_degree(self.flow.dimension, degree)
        forms = list(map(flow.field.monomial, monomials))
        orbits: dict[str, Conjugates] = {}
        for cofactor in self._solve(flow.top, forms, [], flow.field.zero, self.highest):
            if self._top(cofactor.field).nullity(monomials, cofactor):
                orbit = Conjugates.of(flow.field, cofactor)
                orbits[orbit.key] = orbit
        for orbit in orbits.values():
            if not self.lower:
                self._record(degree, orbit)
                continue
            cofactor = orbit.at(univariates.adjoin(orbit.minimal))
            if basis := self._top(cofactor.field).kernel(monomials, cofactor):
                self._descend(basis, cofactor)

    def _descend(self, forms: Sequence[Polynomial], top: Polynomial) -> list[Polynomial]:
        """The cofactors with these highest terms, of polynomials that begin with these forms."""
        n, degree = self.flow.dimension, forms[0].degree
        lower, every = monomials_up_to(n, degree - 1), monomials_up_to(n, degree)
        possible = self._solve(self.flow.over(top.field), forms, lower, top, self.lower)
        found = [k for k in possible if self._whole(k.field).nullity(every, k)]
        for cofactor in found:
            self._record(degree, Conjugates.of(self.flow.field, cofactor))
        return found

    def _record(self, degree: int, orbit: Conjugates) -> None:
        self.found[degree, orbit.size, orbit.key] = orbit

    def _solve(
        self,
        flow: Flow,
        forms: Sequence[Polynomial],
        lower: Sequence[Monomial],
        known: Polynomial,
        unknown: Sequence[Monomial],
    ) -> Iterator[Polynomial]:
        """Among these cofactors, each over a field of its own, are those of the ansatz."""
        if not unknown:
            yield known
            return
        seen = set()
        # Symmetries are sought only where the elimination is hard.
        symmetries = affine_symmetries(flow) if self._takes_bases and not self._is_done else []
        for branch in ansatz.branches(flow, forms, lower, known, unknown, symmetries=symmetries):
            for field, values in _determined(branch, self.engines if self._takes_bases else None):
                cofactor = field.take(known) + field.polynomial(zip(unknown, values, strict=True))
                if (key := _key(cofactor)) not in seen:
                    seen.add(key)
                    yield cofactor


def _key(p: Polynomial) -> str:
    return f"{p.field.relations}{p}"


def _determined(
    branch: SolverBranch, engines: Engines | None
) -> Iterator[tuple[FunctionField, list[Scalar]]]:
    """The wanted unknowns take finitely many values. Where elimination by cases ends, a Gröbner
    basis gives an equation for one of them alone, and with that it goes on."""
    for leaf in branch.leaves(until_determined=True):
        field, unknowns = leaf.field, leaf.unknowns
        if leaf.is_determined:
            yield field, leaf.wanted(field)
            continue
        if engines is None:
            raise _NeedsBasis
        ring = unknowns.ring(field)
        name = ring.name(max(j for value in leaf.values for j in unknowns.held_by(value)))
        equations = [*leaf.equations, *(move(p, ring) for p in field.relations.values())]
        used = {v for p in (*equations, *leaf.units) for v in used_variables(p)} | {name}
        ideal = Ideal.of([v for v in ring.names() if v in used], equations)
        ideal, _ = inverting(ideal, product(leaf.units, ring))
        others = [v for v in ideal.variables if v != name and v not in field.ring.names()]
        found, z = {}, field.ring.gen(0)
        for piece in engines.pieces(ideal, others):
            rows = (field(substitute(p, {name: z}, field.ring)) for p in piece.generators)
            for factor in univariates.factors(
                functools.reduce(univariates.gcd, filter(None, rows))
            ):
                found[factor] = substitute(factor.numerator, {SPARE: variable(ring, name)}, ring)
        for p in found.values():
            yield from _determined(leaf.requiring(p), engines)
