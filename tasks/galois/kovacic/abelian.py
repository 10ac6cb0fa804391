"""Which members of a family may have a Galois group whose identity component is abelian.

That is what an integrable Hamiltonian needs across an invariant plane. The equation then holds
*symbols*, such as the energy: a member must pass for all their values. So a condition that depends
on a symbol is none that a member could meet. See section 9 of docs/proofs/kovacic.md.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from darboux.tasks.algebra import loci, univariates
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.function_fields import SPARE, Scalar
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import Poly, coefficients, degree, used_variables, variable
from darboux.tasks.algebra.primes import dimension
from darboux.tasks.dynamics.linear_equations import LinearEquation
from darboux.tasks.galois.kovacic.algorithm import GaloisGroup, decide
from darboux.tasks.galois.kovacic.ansatz import PowerAnsatz
from darboux.tasks.galois.kovacic.arithmetic import Condition, Demand, simplified
from darboux.tasks.galois.kovacic.reduction import ScalarForm, reduced
from darboux.tasks.galois.kovacic.special_members import (
    EquationFamily,
    Exponents,
    FamilyTooLarge,
)

_LONGEST_EQUATION = 30  # in terms. A discriminant has far longer coefficients, which are left out
_SAMPLES = (7, -13, 23)  # the later ones only remove what is special to the first


@dataclass(frozen=True)
class NotAbelian:
    """The general member fails. Each member that passes lies in a smaller locus, or meets one of
    the conditions, which are `simplified` and hold no symbol."""

    group: GaloisGroup
    member: GenericPoint  # with the symbols among its free generators
    scalar: ScalarForm
    smaller: list[Ideal] | None  # None if the family is too large to tell its special members
    conditions: list[Condition]


def not_abelian(
    system: LinearEquation,
    locus: Ideal,
    symbols: Sequence[str],
    trusts_borel: bool,
    engines: Engines,
) -> NotAbelian | None:
    """None if the general member passes.

    Without `trusts_borel`, every solvable group passes.
    """
    wide = loci.widened(locus, *symbols)
    member = general_member(wide, system.field)
    if (scalar := reduced(system, member)) is None:
        return None
    group = decide(scalar.equation).group
    if group.is_virtually_abelian or (group == GaloisGroup.BOREL and not trusts_borel):
        return None
    if not dimension(locus):
        return NotAbelian(group, member, scalar, [], [])
    family = _AcrossPlane(wide, member, scalar, engines)
    family.symbols, family.group, family.trusts_borel = symbols, group, trusts_borel
    try:
        with engines.budgeted("the search for members that pass across a plane"):
            smaller = [
                *family.with_more_invariants(),
                *family.with_more_lines(),
                *family.degenerate(),
            ]
            found, moving = family.without_symbols(
                [*family.irreducible_if(), *family.reducible_if()]
            )
            smaller += [
                *moving,
                *(part for p in system.divisors for part in family.for_all_symbols([p])),
            ]
    except FamilyTooLarge:
        return NotAbelian(group, member, scalar, None, [])
    smaller = loci.largest(Ideal.of(locus.variables, part.generators) for part in smaller)
    return NotAbelian(group, member, scalar, smaller, found)


class _AcrossPlane(EquationFamily):
    """All its loci hold every value of the symbols."""

    symbols: Sequence[str]
    group: GaloisGroup
    trusts_borel: bool
    _fewest_swaps = 0  # so a diagonal group counts among the dihedral ones

    def for_all_symbols(
        self, equations: Iterable[Poly], further: Sequence[str] = ()
    ) -> list[Ideal]:
        """The members at which equations hold for all values of the symbols, and for some values of
        further unknowns that do not depend on those."""
        kept = [*further, *(v for v in self.locus.variables if v not in self.symbols)]
        parts = [c for p in equations for c in loci.conditions(p, kept)]
        if not further:  # fewer equations only leave more members to be examined
            parts = sorted((c for p in parts if (c := loci.reduced(p, self.locus))), key=len)
            parts = parts[:1] + [p for p in parts[1:] if len(p) <= _LONGEST_EQUATION]
        return loci.shadows(
            loci.widened(self.locus, *further), parts, self.locus.variables, self.engines
        )

    def zeros(self, values: Sequence[Scalar]) -> list[Ideal]:
        if values[0].field.relations.keys() != self.member.field.relations.keys():
            return super().zeros(values)
        return self.for_all_symbols(
            self.member.lifted(v.numerator, self.locus.ring) for v in values
        )

    def _shadows(self, parts: Iterable[Ideal]) -> list[Ideal]:
        shadows = super()._shadows(parts)
        return [part for shadow in shadows for part in self.for_all_symbols(shadow.generators)]

    def _rank_drops(self, ansatz: PowerAnsatz) -> list[Ideal]:
        """A rank that drops for all values of the symbols does so for a few chosen ones."""
        own = [name for name in self.locus.variables if name not in self.symbols]
        units = [p for p in self._units if set(used_variables(p)) <= set(own)]
        symbols, found = [variable(self.locus.ring, name) for name in self.symbols], [self.locus]
        for sample in _SAMPLES:
            values = [symbol - sample - 2 * j for j, symbol in enumerate(symbols)]
            parts = (
                self._with_more_solutions(ansatz, [*p.generators, *values], units) for p in found
            )
            shadows = (loci.projected(p, own, self.engines) for part in parts for p in part)
            found = [loci.widened(shadow, *self.symbols) for shadow in loci.largest(shadows)]
        return found

    @cached_property
    def _guards(self) -> list[Scalar]:
        """With those that keep a polynomial irreducible which is linear in a symbol."""
        found = list(super()._guards)
        for point in self.equation.finite_points:
            if parts := self._linear_in_symbol(point.factor):
                found.append(univariates.resultant(*parts))
        return [value for value in found if value.rational is None]

    def _linear_in_symbol(self, f: Scalar) -> list[Scalar]:
        symbol = next((s for s in self.symbols if degree(f.numerator, s) == 1), None)
        return list(map(f.field, coefficients(f.numerator, symbol))) if symbol else []

    def _counts(self, exponents: Exponents) -> Sequence[int]:
        """A single invariant line is defined over the symbols, so conjugate points choose alike."""
        point = exponents.point
        is_whole = any(
            exponents.root.field.take(p.factor) == point.factor for p in self.equation.finite_points
        )
        if (
            self.is_hypergeometric
            or point.difference is None
            or not (is_whole and self._linear_in_symbol(point.factor))
        ):
            return exponents.counts
        return [count for count in exponents.counts if count in (0, point.size)]

    @property
    def is_hypergeometric(self) -> bool:
        """Kimura's theorem tells only which members are solvable."""
        return self.group == GaloisGroup.SL2 and super().is_hypergeometric

    @property
    def _needs_algebraic_line(self) -> bool:
        """The invariants of degree 4 cover two lines. A single one must be algebraic."""
        return self.trusts_borel and not self.is_hypergeometric

    @cached_property
    def _line_degrees(self) -> list[tuple[Scalar, Sequence[int]]]:
        if self._needs_algebraic_line and not (
            all(point.is_regular for point in self.equation.points)
            and all(d.rational is not None or d in self._varying for d in self.differences)
        ):
            return []
        return super()._line_degrees

    def reducible_if(self) -> list[Condition]:
        found = super().reducible_if()
        if not (self._needs_algebraic_line and self._line_degrees):
            return found
        rational = tuple(Demand(d, ()) for d in dict.fromkeys(self._varying))
        if self.group == GaloisGroup.BOREL or any(self._holds_symbol(d.value) for d in rational):
            return [Condition(rational)] if found or self.group == GaloisGroup.BOREL else []
        return found

    def _holds_symbol(self, value: Scalar) -> bool:
        minimal = univariates.minimal_polynomial(value, self.member.field)
        return not set(self.symbols).isdisjoint(used_variables(minimal.numerator))

    def without_symbols(
        self, conditions: Sequence[Condition]
    ) -> tuple[list[Condition], list[Ideal]]:
        """Those that hold no symbol; and for the others, the loci on which they hold none."""
        values = {demand.value for condition in conditions for demand in condition.demands}
        moving = set(filter(self._holds_symbol, values))
        kept, needed = [], dict[Scalar, None]()
        for condition in conditions:
            if first := next((d.value for d in condition.demands if d.value in moving), None):
                needed[first] = None
            else:
                kept.append(condition)
        vague = [c for c in kept if not all(d.choices for d in c.demands)]
        found = simplified((c for c in kept if c not in vague), self.member.field)
        return [*found, *vague], [part for value in needed for part in self._constant(value)]

    def _constant(self, value: Scalar) -> Iterator[Ideal]:
        """The members at which a conjugate of the value does not depend on the symbols."""
        minimal = univariates.minimal_polynomial(value, self.member.field).numerator
        lifted = self.member.lifted(minimal, loci.widened(self.locus, SPARE).ring)
        yield from self.for_all_symbols([lifted], [SPARE])
