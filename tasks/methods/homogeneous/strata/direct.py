"""The direct route: the spectra that a family takes, by cutting down the space of its parameters.

On a piece with one model the numbers λ - k are the roots of one polynomial χ. Those that are not
constant satisfy the relation, so the least of them has finitely many possible values. Each value
cuts out a smaller piece, so the depth is the number of parameters, whatever the degree.

docs/proofs/spectra.md proves that no spectrum is missed.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_poly

from darboux.tasks.algebra import points, singular
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.plane_curves import common_points
from darboux.tasks.algebra.polynomials import (
    Poly,
    coefficients,
    degree,
    fraction,
    from_coefficients,
    lex_ring,
    move,
    pseudo_division,
    rational,
    solved_for,
    substitute,
    used_variables,
)
from darboux.tasks.algebra.primes import minimal_primes
from darboux.tasks.algebra.radicals import adjoin_i
from darboux.tasks.algebra.subresultants import subresultants
from darboux.tasks.algebra.vanishing import point_ideal
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.errors import EngineError
from darboux.tasks.galois.orbits import darboux_polynomial
from darboux.tasks.galois.table import EigenvalueTable
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.polar import Family, cartesian
from darboux.tasks.methods.homogeneous.strata.spectra import Spectrum
from darboux.tasks.methods.homogeneous.strata.stratification import restricted, walls_of

Coordinates = Iterable[tuple[Hashable, fmpq]]  # of an element of a piece's ring, over Q


class Cut(Data, frozen=True):
    """The members of an irreducible set whose least eigenvalue that varies on it is this one."""

    within: Stored[Ideal]
    eigenvalue: Fraction


class Piece:
    """An irreducible set of parameters, on which nearly every member has the given model.

    The exceptions lie on its **walls**, which are smaller sets and are explored under their own
    models.
    """

    def __init__(self, family: Family, model: Model, prime: Ideal) -> None:
        self.family, self.model, self.prime = family, model, prime
        self.table = EigenvalueTable(family.potential.k)
        factors = restricted(family, [polar for polar, _ in family.factors], prime)
        assert factors is not None
        self.walls = walls_of(family, factors, prime)
        self.chi = self._without_content(self._characteristic(factors))

    def explore(self, cut: Cut | None = None) -> tuple[list[Spectrum], list[Cut]]:
        """The spectra that the piece or a cut of it gives at once, and the next cuts."""
        found: set[Spectrum] = set()
        cuts: list[Cut] = []
        for part in [self.prime] if cut is None else self._parts(cut.within.value, cut.eigenvalue):
            if points.is_finite(part):
                found |= {s for point in points.solve(part) if (s := self._at(point))}
                continue
            if any(wall.is_zero() for wall in singular.reduce(self.walls, part)):
                continue  # it lies in a smaller piece
            gaps = self._admissible(_constant_factor(self._terms(part)))
            if gaps is not None and len(gaps) == len(self.chi) - 1:
                found.add(self._spectrum(gaps))
            elif gaps is not None:
                least, within = self._least_values(gaps), Stored.of(part)
                cuts += [Cut(within, v) for v in least if cut is None or v >= cut.eigenvalue]
        return sorted(found), cuts

    def _characteristic(self, factors: Sequence[Poly]) -> list[Poly]:
        """The coefficients of χ. For L = D/P in lowest terms, λ - k = -2u·D′/P where D = 0."""
        ring, count = self.family.ring, len(self.model.multiplicities)
        u, exponents = ring.gen(0), (m for _, m in self.family.factors)
        blocks = zip(exponents, factors, strict=True)
        d, p = map(self._reduced, darboux_polynomial(self.model.k0, blocks, ring))
        if common := degree(p, "u") - count:
            # Its leading coefficient is not zero wherever the gcd has that degree: off the walls.
            chain = subresultants(p, d - self.model.kinf * p, "u")
            gcd = self._reduced(next(s for s in chain if degree(s, "u") == common))
            p, d = (self._reduced(pseudo_division(side, gcd, "u")[0]) for side in (p, d))
        e = 2 * u * d.derivative("u") - count * d
        p, d, e = self._in_slopes(p, d, e) if self.family.has_adjoined_i else (p, d, e)
        p, d, e = self._with_fewer_parameters(p, d, e)
        wide = lex_ring("gap", *ring.names())
        pencil = wide.gen(0) * move(p, wide) + move(e, wide)
        row = coefficients(move(d, wide).resultant(pencil, "u"), "gap")
        return singular.reduce([move(c, self.prime.ring) for c in row], self.prime)

    def _with_fewer_parameters(self, *sides: Poly) -> list[Poly]:
        """Solve a linear equation of the piece for one parameter, which makes the resultant far
        cheaper. Modulo the prime nothing changes, so neither do the degrees in u."""
        ring, parameters = self.family.ring, self.family.potential.parameters
        places = [ring.variable_to_index(name) for name in parameters]
        for equation in (move(g, ring) for g in self.prime.generators):
            if any(sum(powers[j] for j in places) > 1 for powers in equation.monoms()):
                continue
            for name in parameters:
                if (value := solved_for(equation, name)) is not None:
                    solved = (substitute(side, {name: value}, ring) for side in sides)
                    return list(map(self.family.field.reduce, solved))
        return list(sides)

    def _in_slopes(self, *sides: Poly) -> list[Poly]:
        """A Möbius change of u only scales a resultant. This one frees a real family's of i."""
        field, ring = self.family.field, self.family.ring
        u, i = ring.gen(0), move(adjoin_i(self.family.potential.field)[1], ring)
        plane = lex_ring("x", "y", *ring.names()[1:])
        forms = [cartesian(side, i, field, plane) for side in sides]
        for shear in itertools.count():
            line = {"x": u, "y": 1 + shear * u}
            p, d, e = (self._reduced(substitute(form, line, ring)) for form in forms)
            if degree(p, "u") == degree(d, "u") == len(self.model.multiplicities):
                return [p, field.reduce(i * d), e]
        raise AssertionError("unreachable")

    def _reduced(self, p: Poly) -> Poly:
        row = singular.reduce(coefficients(p, "u"), self.prime)
        return from_coefficients([move(c, p.context()) for c in row], p.context().gen(0))

    def _without_content(self, chi: list[Poly]) -> list[Poly]:
        """The polar form brings in factors with i, which would swell every cut."""
        parts = chi
        for name in self.family.field.names:
            power = len(coefficients(parts[-1], name)) - 1
            parts = [[*coefficients(c, name), *[0 * c] * (power + 1)][power] for c in parts]
        crossed = (c * parts[-1] - part * chi[-1] for c, part in zip(chi, parts, strict=True))
        if all(self.family.field.reduce(move(c, self.family.ring)).is_zero() for c in crossed):
            chi = parts
        content = functools.reduce(lambda p, q: p.gcd(q), chi)
        return [c / content for c in chi]

    def _terms(self, prime: Ideal) -> list[Coordinates]:
        return [list(c.terms()) for c in singular.reduce(self.chi, prime)]

    def _parts(self, within: Ideal, eigenvalue: Fraction) -> Iterator[Ideal]:
        """A derivative of χ divides out the eigenvalue as often as it is constant."""
        row, gap = singular.reduce(self.chi, within), rational(eigenvalue - self.table.k)
        while (equation := from_coefficients(row, within.ring.constant(gap))).is_zero():
            row = [j * c for j, c in enumerate(row)][1:]
        curve = self._plane_curve(within)
        for factor, _ in equation.factor()[1]:
            if curve is not None:
                yield from self._on_curves(curve, factor)
                continue
            for basis in singular.pieces(within.plus(factor)):
                yield from [basis] if points.is_finite(basis) else minimal_primes(basis)

    def _plane_curve(self, prime: Ideal) -> Poly | None:
        """Its one equation, if there are two parameters, and it and χ are over Q."""
        parameters = set(self.family.potential.parameters)
        equations = [p for p in prime.generators if set(used_variables(p)) & parameters]
        is_rational = all(set(used_variables(p)) <= parameters for p in equations + self.chi)
        return equations[0] if is_rational and (len(parameters), len(equations)) == (2, 1) else None

    def _on_curves(self, f: Poly, g: Poly) -> Iterator[Ideal]:
        """The common points at which χ keeps its degree and may be rational."""
        parameters, relations = self.family.potential.parameters, self.family.field.relations
        for point in common_points(f, g, parameters):
            if not point.has_irrational_ratio(self.chi) and not point.satisfies(self.chi[-1]):
                prime = point_ideal(parameters, point).generators
                yield singular.groebner(Ideal.of(self.prime.variables, [*prime, *relations]))

    def _at(self, point: points.Point) -> Spectrum | None:
        if point.has_irrational_ratio(self.chi) or any(map(point.satisfies, self.walls)):
            return None
        row = [list(enumerate(value.coeffs())) for value in point.ratios(self.chi)]
        gaps = self._admissible(_constant_factor(row))
        return self._spectrum(gaps) if gaps and len(gaps) == len(row) - 1 else None

    def _admissible(self, constant: fmpq_poly) -> list[Fraction] | None:
        """Its roots, if the table allows them all."""
        gaps = [fraction(root) for root, count in constant.roots() for _ in range(count)]
        allowed = all(gap and gap + self.table.k in self.table for gap in gaps)
        return gaps if allowed and len(gaps) == constant.degree() else None

    def _spectrum(self, gaps: Sequence[Fraction]) -> Spectrum:
        if len(gaps) != len(self.model.multiplicities) or self._rest(gaps):
            raise EngineError("the eigenvalues on a piece do not satisfy the relation of its model")
        return tuple(sorted(gap + self.table.k for gap in gaps))

    def _rest(self, gaps: Sequence[Fraction]) -> Fraction:
        return self.model.reciprocal_sum - sum(1 / gap for gap in gaps)

    def _least_values(self, gaps: Sequence[Fraction]) -> list[Fraction]:
        """Below k there are few. Above it, q terms with the sum c have 1/c ≤ least ≤ q/c."""
        table, rest = self.table, self._rest(gaps) / self.table.unit
        found = list(table.gaps(-table.offset, -1))
        if rest > 0:
            found += table.gaps(math.ceil(1 / rest), (len(self.chi) - 1 - len(gaps)) // rest)
        return [table.eigenvalue(gap) for gap in found]


def _constant_factor(row: Sequence[Coordinates]) -> fmpq_poly:
    """The greatest factor over Q of a polynomial, from the coordinates of its coefficients."""
    if not row[-1]:
        raise EngineError("an eigenvalue has a pole where the model does not change")
    columns: defaultdict[Hashable, fmpq_poly] = defaultdict(fmpq_poly)
    for j, coordinates in enumerate(row):
        for place, c in coordinates:
            columns[place][j] = c
    return functools.reduce(lambda p, q: p.gcd(q), columns.values())
