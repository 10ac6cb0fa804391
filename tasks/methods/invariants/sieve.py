"""The cofactors of one degree from the eigenvalues at singular points, modulo a prime.

At a singular point, the cofactor of a polynomial of degree N is N·rate plus a sum of at most N
eigenvalues. A few points determine the cofactor, and each further point is then a linear equation
for the numbers of eigenvalues in the sums. If the eigenvalues are irrational, as they are where
elimination is slow, hardly any choice is left. docs/proofs/invariants.md has the proofs.
"""

import contextlib
import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from flint import nmod_mat

from darboux.tasks.algebra import polynomials, singular
from darboux.tasks.algebra.function_fields import SPARE
from darboux.tasks.algebra.linear import Coefficients, LinearSpan, kernel, rank
from darboux.tasks.algebra.polynomials import (
    Monomial,
    monomials_of_degree,
    monomials_up_to,
)
from darboux.tasks.algebra.residues import BASIS_BOUND, reconstruct
from darboux.tasks.methods.invariants import eigenvalues
from darboux.tasks.methods.invariants.equilibria import Equilibria, Equilibrium
from darboux.tasks.methods.invariants.flows import Flow
from darboux.tasks.methods.invariants.modular import Element, ModularFlow, good_places
from darboux.tasks.methods.invariants.terms import (
    Polynomial,
    part,
    times,
)

# Beyond these, the sieve takes another prime or leaves the work to elimination. About one prime in
# four serves for a dense cubic field in space, and either bound on the choices costs a second.
_MOST_PRIMES, _ALIKE = 32, 5
_MOST_STEPS, _MOST_CHOICES = 100_000, 3_000

# The values that a cofactor may have at a point, each with the ways to sum it from eigenvalues.
Sums: TypeAlias = dict[Element, list[Monomial]]


class _Undecided(Exception):
    """Too many choices are left."""


class CofactorSieve:
    """It goes on to another prime whenever the singular points at hand leave too many choices."""

    def __init__(self, flow: Flow) -> None:
        self._sieves = _sieves(flow)
        self._best: _PrimeSieve | None = None

    def cofactors(self, degree: int, known: Sequence[Polynomial]) -> list[Polynomial] | None:
        """A list that holds the cofactors of all polynomials of a degree, if that can be proved.

        The `known` cofactors belong to polynomials of at most that degree.
        """
        while True:
            with contextlib.suppress(_Undecided):
                if self._best:
                    return self._best.cofactors(degree, known)
            with singular.session():
                if not self._improve():
                    return None

    def _improve(self) -> bool:
        for new in self._sieves:
            if new.is_determined_by(new.points) and (
                not self._best or new.freedom < self._best.freedom
            ):
                self._best = new
                return True
        return False


def _sieves(flow: Flow) -> Iterator["_PrimeSieve"]:
    """One for each prime. If several in a row have equally many points, then all will have."""
    counts = []
    for place in itertools.islice(good_places(flow, BASIS_BOUND), _MOST_PRIMES):
        found = Equilibria(ModularFlow(flow, place))
        if found.most >= len(flow.cofactor_monomials):
            yield _PrimeSieve(found)
            counts.append(len(found.points))
        else:
            counts.append(found.most)
        if counts[-_ALIKE:] == [counts[-1]] * _ALIKE:
            return


class _PrimeSieve:
    def __init__(self, found: Equilibria) -> None:
        self.found, self.points, self.reduction = found, found.points, found.reduction
        self.flow, self.monomials = self.reduction.flow, self.reduction.flow.cofactor_monomials
        self._top = ModularFlow(self.flow.top, self.reduction.place)
        self._numbers = Coefficients.of_finite_field(found.numbers)

    def cofactors(self, degree: int, known: Sequence[Polynomial]) -> list[Polynomial] | None:
        sums = [self._sums(point, degree) for point in self.points]
        choices = self._choices(sums, degree)
        images, found = {self._image(k): k for k in known}, []
        for values in choices:
            image = tuple(sum(c * values[j] for j, c in row) for row in self._interpolation)
            if not self._may_have_curve(image, degree):
                continue
            triples = zip(self.points, sums, values, strict=True)
            telling = [p for p, own, value in triples if self._tells(p, own, value, degree)]
            cofactor = images[image] if image in images else self._lifted(image, degree)
            if cofactor is None or not self.is_determined_by(telling):
                return None
            forms = monomials_of_degree(self.flow.dimension, degree)
            if not self._top.kernel(forms, part(cofactor, self.flow.degree - 1)):
                return None
            found.append(cofactor)
        return found

    def _tells(self, point: Equilibrium, sums: Sums, value: Element, degree: int) -> bool:
        """Whether the point is the image of an exact one, at which one sum only has this image."""
        if all(c.is_zero() for c in point.position):
            exact = eigenvalues.equation_for(self.flow, (0,) * self.flow.dimension, degree)
            return exact is not None and polynomials.degree(exact, SPARE) == len(sums)
        return len(sums[value]) == 1 and not any(e.is_zero() for e in point.eigenvalues)

    def _row(self, point: Equilibrium) -> list[Element]:
        """The values of the monomials of a cofactor. At infinity only the highest ones count."""
        return [
            self.found.power(point.position, m)
            * (point.is_finite or sum(m) == self.flow.degree - 1)
            for m in self.monomials
        ]

    def is_determined_by(self, points: Sequence[Equilibrium]) -> bool:
        """Whether a cofactor follows from its values at the points."""
        return rank(list(map(self._row, points)), self._numbers) == len(self.monomials)

    @functools.cached_property
    def _interpolation(self) -> list[list[tuple[int, Element]]]:
        """For each coefficient of a cofactor, the weights of its values at the points."""
        count, one = len(self.points), self._numbers.one
        span = LinearSpan(self._numbers, map(self._row, self.points))
        units = ({k: one} for k in range(len(self.monomials)))
        return [[(j, -c) for j, c in r.items() if j < count] for r in span.relations(units)]

    @functools.cached_property
    def freedom(self) -> int:
        """About the dimension over the prime field of the cofactors that the equations leave."""
        spans = ([list(map(int, e.to_list())) for e in point.eigenvalues] for point in self.points)
        return sum(rank(rows, self.reduction.place) for rows in spans) - len(self._equations)

    def _image(self, cofactor: Polynomial) -> tuple[Element, ...]:
        values = map(cofactor.coefficient, self.monomials)
        return tuple(self.found.numbers(self.reduction.place(c)) for c in values)

    def _sums(self, point: Equilibrium, degree: int) -> Sums:
        found: Sums = {}
        for counts in monomials_up_to(len(point.eigenvalues), degree):
            parts = (e * count for e, count in zip(point.eigenvalues, counts, strict=True))
            found.setdefault(sum(parts, point.rate * degree), []).append(counts)
        return found

    @functools.cached_property
    def _equations(self) -> list[list[int]]:
        """Reduced linear equations for the counts, those of the last point first, and then N."""
        rows: list[list[int]] = []
        for factors in kernel(list(map(self._row, self.points)), self._numbers):
            pairs = [(factors.get(i, 0), point) for i, point in enumerate(self.points)]
            entries = [e * c for c, point in reversed(pairs) for e in point.eigenvalues]
            entries.append(sum(point.rate * c for c, point in pairs))
            rows += map(list, zip(*(map(int, e.to_list()) for e in entries), strict=True))
        reduced, count = nmod_mat(rows or [[0]], self.reduction.prime).rref()
        return [[int(c) for c in row] for row in reduced.tolist()[:count]]

    def _choices(self, sums: Sequence[Sums], degree: int) -> list[list[Element]]:
        """The values at all points that one cofactor can have, chosen point by point."""
        equations, sizes = self._equations, [len(point.eigenvalues) for point in self.points]

        def products(rows: list[list[int]], counts: Sequence[int], sign: int) -> tuple[int, ...]:
            totals = (sum(map(int.__mul__, row, counts)) for row in rows)
            return tuple(sign * total % self.reduction.prime for total in totals)

        states: list[tuple[list[Element], tuple[int, ...]]] = [([], (degree,))]
        for j, own in enumerate(sums):
            start, n = sum(sizes[j + 1 :]), sizes[j]
            rows = [row[start:] for row in equations if start <= row.index(1) < start + n]
            options: dict[tuple[int, ...], list[tuple[Element, Monomial]]] = {}
            for value, (counts, *_) in own.items():
                options.setdefault(products(rows, counts, -1), []).append((value, counts))
            earlier = [row[n:] for row in rows]
            matches = [options.get(products(earlier, chosen, 1), ()) for _, chosen in states]
            if sum(map(len, matches)) >= _MOST_STEPS:
                raise _Undecided
            states = [
                ([*values, value], (*counts, *chosen))
                for (values, chosen), matching in zip(states, matches, strict=True)
                for value, counts in matching
            ]
        if len(states) > _MOST_CHOICES:
            raise _Undecided
        return [values for values, _ in states]

    def _may_have_curve(self, image: Sequence[Element], degree: int) -> bool:
        """False if no polynomial has this image as its cofactor, or no form its highest terms."""
        n, whole = self.flow.dimension, dict(zip(self.monomials, image, strict=True))
        top = {m: c for m, c in whole.items() if sum(m) == self.flow.degree - 1}
        return self._has_kernel(
            self._top, monomials_of_degree(n, degree), top
        ) and self._has_kernel(self.reduction, monomials_up_to(n, degree), whole)

    def _has_kernel(
        self, flow: ModularFlow, monomials: Sequence[Monomial], cofactor: dict[Monomial, Element]
    ) -> bool:
        parts = {m: list(map(int, c.to_list())) for m, c in cofactor.items()}
        rational = {m: c[0] for m, c in parts.items() if c[0]}
        columns = flow.defects(monomials, flow.ring.from_dict(rational))
        if not any(any(c[1:]) for c in parts.values()):
            return rank(columns, flow.place) < len(monomials)
        numbers = self.found.numbers
        rows = [{m: numbers(int(c)) for m, c in column.terms()} for column in columns]
        for row, m in zip(rows, monomials, strict=True):
            for shift, c in cofactor.items():
                place = times(m, shift)
                row[place] = row.get(place, 0) - c + parts[shift][0]
        return rank(rows, self._numbers) < len(rows)

    def _lifted(self, image: Sequence[Element], degree: int) -> Polynomial | None:
        """The cofactor with small rational coefficients that has this image, if there is one."""
        field = self.flow.field
        cofactor = field.zero
        for m, c in zip(self.monomials, image, strict=True):
            first, *others = map(int, c.to_list())
            if any(others) or (value := reconstruct(first, self.reduction.prime, 1)) is None:
                return None
            cofactor += field.monomial(m) * value
        monomials = monomials_up_to(self.flow.dimension, degree)
        return cofactor if self.reduction.kernel(monomials, cofactor) else None
