"""A finite list that holds the cofactor of every irreducible Darboux polynomial up to a degree.

The terms of highest degree of f and of its cofactor come first: they satisfy the same equation for
the highest terms of the flow. Then elimination descends to the lower terms of the cofactor. Where
that would need Gröbner bases, the sieve is tried first.
"""

import functools
from collections.abc import Iterator, Sequence

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE, FunctionField, Scalar
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.linear import kernel
from darboux.tasks.algebra.polynomials import move, product, substitute, used_variables, variable
from darboux.tasks.algebra.primes import inverting
from darboux.tasks.algebra.relations import Monomial
from darboux.tasks.methods.invariants import ansatz, extensions, sparse
from darboux.tasks.methods.invariants.elimination import SolverBranch
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.infinity import Infinity
from darboux.tasks.methods.invariants.orbits import Conjugates
from darboux.tasks.methods.invariants.reductions import ModularFlow
from darboux.tasks.methods.invariants.sieve import CofactorSieve
from darboux.tasks.methods.invariants.sparse import Sparse
from darboux.tasks.methods.invariants.symmetries import affine_symmetries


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
        self, degree: int, field: FunctionField, known: Sequence[Sparse]
    ) -> tuple[list[Sparse], list[Conjugates]]:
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
            for field, form in infinity.separatrix(points, degree):
                if form is not None and (key := _key(field, form)) not in settled:
                    settled[key] = self._has_curve(field, form)
                if form is None or not settled[key]:
                    others.append(points)
        forms = {_key(*pair): pair for pair in infinity.products(others, degree)}
        for field, form in forms.values():
            self._from_form(field, form)

    def _has_curve(self, field: FunctionField, form: Sparse) -> bool:
        """Whether a Darboux polynomial has these highest terms, whose cofactor no others have."""
        size = sparse.degree_of(form)
        monomials = sparse.up_to_degree(2, size)
        return any(
            sparse.degree_of(f) == size
            for own, cofactor in self._from_form(field, form)
            for f in self._whole(own).kernel(monomials, cofactor)
        )

    def _from_form(self, field: FunctionField, form: Sparse) -> list[tuple[FunctionField, Sparse]]:
        top = self._top(field).flow
        shifted = [sparse.multiply({m: field.one}, form) for m in self.highest]
        found = list(kernel([*shifted, top.derive(form)], field))
        if not found:
            return []
        cofactor = {self.highest[j]: -c for j, c in found[0].items() if j < len(shifted)}
        return self._descend(field, [form], cofactor)

    def _from_forms(self, degree: int) -> None:
        """In any dimension: the cofactors of the homogeneous polynomials, and then the descent."""
        flow, monomials = self.flow, sparse.of_degree(self.flow.dimension, degree)
        forms = [{m: flow.field.one} for m in monomials]
        orbits: dict[str, Conjugates] = {}
        for field, cofactor in self._solve(flow.top, forms, [], {}, self.highest):
            if self._top(field).nullity(monomials, cofactor):
                orbit = Conjugates.of(flow.field, field, cofactor)
                orbits[orbit.key] = orbit
        for orbit in orbits.values():
            if not self.lower:
                self._record(degree, orbit)
                continue
            root = extensions.adjoin(orbit.minimal)
            cofactor = orbit.at(root)
            if basis := self._top(root.field).kernel(monomials, cofactor):
                self._descend(root.field, basis, cofactor)

    def _descend(
        self, field: FunctionField, forms: Sequence[Sparse], top: Sparse
    ) -> list[tuple[FunctionField, Sparse]]:
        """The cofactors with these highest terms, of polynomials that begin with these forms."""
        n, degree = self.flow.dimension, sparse.degree_of(forms[0])
        lower, every = sparse.up_to_degree(n, degree - 1), sparse.up_to_degree(n, degree)
        found = [
            (own, cofactor)
            for own, cofactor in self._solve(self.flow.over(field), forms, lower, top, self.lower)
            if self._whole(own).nullity(every, cofactor)
        ]
        for own, cofactor in found:
            self._record(degree, Conjugates.of(self.flow.field, own, cofactor))
        return found

    def _record(self, degree: int, orbit: Conjugates) -> None:
        self.found[degree, len(orbit.minimal), orbit.key] = orbit

    def _solve(
        self,
        flow: Flow,
        forms: Sequence[Sparse],
        lower: Sequence[Monomial],
        known: Sparse,
        unknown: Sequence[Monomial],
    ) -> Iterator[tuple[FunctionField, Sparse]]:
        """Among these cofactors, each over a field of its own, are those of the ansatz."""
        if not unknown:
            yield flow.field, known
            return
        seen = set()
        # Symmetries are sought only where the elimination is hard.
        symmetries = affine_symmetries(flow) if self._takes_bases and not self._is_done else []
        for branch in ansatz.branches(flow, forms, lower, known, unknown, symmetries=symmetries):
            for field, values in _determined(branch, self.engines if self._takes_bases else None):
                terms = {m: c for m, c in zip(unknown, values, strict=True) if c}
                cofactor = sparse.lifted(known, field) | terms
                if (key := _key(field, cofactor)) not in seen:
                    seen.add(key)
                    yield field, cofactor


def _key(field: FunctionField, p: Sparse) -> str:
    return f"{field.to_json()}{sparse.key_of(p)}"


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
        found = {}
        for piece in engines.pieces(ideal, others):
            rows = (extensions.unpacked(field, move(p, ring), name) for p in piece.generators)
            common = functools.reduce(extensions.gcd, filter(None, rows))
            for factor in extensions.factors(common):
                p = move(extensions.packed(factor), ring)
                found[str(p)] = substitute(p, {SPARE: variable(ring, name)}, ring)
        for p in found.values():
            yield from _determined(leaf.requiring(p), engines)
