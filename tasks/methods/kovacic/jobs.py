"""The jobs of `kovacic`, each about the general member of one set of parameters."""

import contextlib
from collections.abc import Iterator

from darboux.tasks.algebra import loci, numerics, primes, singular, univariates
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.generic_points import GenericPoint, general_member
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.jobs import kind
from darboux.tasks.dynamics.linear_equations import LinearEquation
from darboux.tasks.dynamics.typed_equations import TypedEquation
from darboux.tasks.galois.kovacic.algorithm import GaloisGroup, decide
from darboux.tasks.galois.kovacic.arithmetic import simplified
from darboux.tasks.galois.kovacic.reduction import ScalarForm, reduced
from darboux.tasks.galois.kovacic.special_members import EquationFamily, FamilyTooLarge
from darboux.tasks.methods.kovacic import conditions
from darboux.tasks.methods.kovacic.answers import KovacicAnswer, SingularPointShown
from darboux.tasks.methods.kovacic.only_if import ArithmeticEntry
from darboux.tasks.methods.kovacic.solutions import solutions
from darboux.tasks.methods.kovacic.writing import SolutionWriter


class KovacicJob(Data, frozen=True):
    """The general member of a locus, with the user's names."""

    equation: Stored[LinearEquation]
    typed: TypedEquation
    locus: Locus
    wants_smaller: bool = False  # whether to look below a solvable member too

    def member(self) -> GenericPoint:
        return general_member(self.locus.value, self.equation.value.field)

    def writer(self, member: GenericPoint, keeps_change: bool = False) -> SolutionWriter:
        return SolutionWriter(self.typed, self.equation.value.field, member, keeps_change)


class SolvedMember(Data, frozen=True):
    """If the member is solvable, the smaller loci are those with other solutions."""

    answer: KovacicAnswer | None  # None if it is no equation of order two
    smaller: tuple[Locus, ...] = ()


@kind("kovacic", version=1)
@singular.session()
def solve_member(asked: KovacicJob, engines: Engines) -> SolvedMember:
    """The group and the solutions. Those are substituted into the equation as it was typed."""
    member, system = asked.member(), asked.equation.value
    if (reduction := reduced(system, member)) is None:
        return SolvedMember(None)
    decision, write = decide(reduction.equation), asked.writer(member)
    found, plain = solutions(decision, reduction, write), asked.writer(member, keeps_change=True)
    answer = KovacicAnswer(
        liouvillian=decision.case is not None,
        case=decision.case,
        group=str(decision.group),
        order=decision.order,
        abelian=decision.group.is_virtually_abelian,
        solutions=found,
        algebraic=write.algebraic,
        reduced=plain(reduction.equation.r),
        singular_points=list(_singular_points(reduction, plain)),
    )
    if not answer.liouvillian:
        return SolvedMember(answer)
    from darboux.tasks.methods.kovacic import verification  # no other job needs the parser

    verification.confirm(asked.typed, answer, lambda: numerics.random_member(member, system.field))
    if not (asked.wants_smaller and member.free):
        return SolvedMember(answer)
    family = EquationFamily(asked.locus.value, member, reduction, engines)
    smaller = [
        *_degenerate(system, family),
        *(p for row in write.failures for p in family.zeros(row)),
    ]
    if decision.case == 2 or decision.group in (GaloisGroup.ADDITIVE, GaloisGroup.BOREL):
        with contextlib.suppress(FamilyTooLarge):  # they would only have a smaller group
            smaller += family.with_more_lines()
    return SolvedMember(answer, _stored(smaller))


def _singular_points(reduction: ScalarForm, write: SolutionWriter) -> Iterator[SingularPointShown]:
    line = reduction.equation.line
    for point in reduction.equation.points:
        if not point.is_regular:
            difference = None
        elif point.difference is not None:
            difference = str(point.difference)
        elif univariates.degree(point.square) > 0:
            difference = write.square_root(line(point.square))
        else:
            difference = write(univariates.square_root(point.square))
        where = None if point.is_infinite else write.up_to_scale(line(point.factor))
        yield SingularPointShown(where, point.order, difference)


def _degenerate(system: LinearEquation, family: EquationFamily) -> list[Ideal]:
    undefined = (
        part for p in system.divisors for part in loci.cut(family.locus, [p], family.engines)
    )
    return [*family.degenerate(), *undefined]


def _stored(sets: list[Ideal]) -> tuple[Locus, ...]:
    return tuple(dict.fromkeys(Stored.of(loci.in_order(locus)) for locus in sets))


class SpecialMembersJob(Data, frozen=True):
    """A locus whose general member is not solvable."""

    general: KovacicJob
    members: int | None  # of each condition, to be followed; None for some algebraic members alone


class SpecialMembers(Data, frozen=True):
    """Each solvable member lies in a smaller locus, or meets an entry."""

    smaller: tuple[Locus, ...]
    entries: tuple[ArithmeticEntry, ...] | None = ()  # None if they could not be found
    is_rigid: bool = False  # whether each member that meets one is solvable, unless degenerate
    first_members: tuple[Locus, ...] = ()


@kind("kovacic special members", version=1)
@singular.session()
def find_special(asked: SpecialMembersJob, engines: Engines) -> SpecialMembers:
    """The degenerate members, the algebraic ones, and the conditions for the arithmetic ones."""
    general, member = asked.general, asked.general.member()
    reduction = reduced(general.equation.value, member)
    assert reduction is not None
    family = EquationFamily(general.locus.value, member, reduction, engines)
    smaller = [] if asked.members is None else _degenerate(general.equation.value, family)
    try:
        if asked.members is None:
            family.wants_examples = True
            return SpecialMembers(
                _stored([*family.with_more_lines(), *family.with_more_invariants()])
            )
        with engines.budgeted("the search for members at which a linear system loses rank"):
            smaller += [*family.with_more_lines(), *family.with_more_invariants()]
        found = [*family.reducible_if(), *family.irreducible_if()]
    except FamilyTooLarge:
        return SpecialMembers(_stored(smaller), None)
    short = simplified(found, member.field)
    entries = tuple(conditions.entries(short, family.locus, general.writer(member)))
    smaller += (part for entry in entries for part in entry.poles(family.locus, engines))
    is_rigid = family.equation.is_rigid and conditions.are_exact(short, member)
    first = conditions.first_members(found, asked.members, family)
    below = [locus for locus in first if primes.dimension(locus) < len(member.free)]
    return SpecialMembers(_stored(smaller), entries, is_rigid, _stored(below))


KINDS = (solve_member, find_special)
