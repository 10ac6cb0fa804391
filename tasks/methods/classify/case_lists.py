"""From the sets of parameters that a route leaves, to the cases of an answer."""

from collections.abc import Sequence

from msgspec import UNSET

from darboux.tasks.algebra import loci, primes
from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.descent import Locus
from darboux.tasks.core.plans import Inquiry, both, together
from darboux.tasks.dynamics.notation import Notation
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.integrals.fast_search import FoundIntegrals
from darboux.tasks.methods.classify import homogeneous_jobs as jobs
from darboux.tasks.methods.classify.answers import DEGENERATE, Case, Classification
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.hamiltonians import polynomials
from darboux.tasks.methods.classify.hamiltonians.family import Depth, GeneralFamily, LastPiece
from darboux.tasks.methods.classify.hamiltonians.plan import remaining, remaining_of
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.jobs import PrimesJob, find_components
from darboux.tasks.methods.homogeneous.strata.components import FoundComponent
from darboux.tasks.methods.kovacic.only_if import OnlyIf, Way, needed


async def of_homogeneous(
    question: ClassifyQuestion,
    potential: Stored[Potential],
    sets: Sequence[jobs.RuledSet],
    inquiry: Inquiry,
) -> list[Case]:
    """The routes of a homogeneous family give no integrals. Each case gets its own here."""
    ordered = sorted(sets, key=lambda ruled: not ruled.momenta)
    closed, found = sum(bool(ruled.momenta) for ruled in sets), [ruled.prime for ruled in ordered]

    async def written(component: FoundComponent) -> Case:
        ruled, found = ordered[component.sources[0]], None
        if ruled.momenta:
            asked = jobs.CaseJob(potential, ruled.prime, ruled.momenta, question.names)
            label = f"the integral where {', '.join(component.ideal)[:200] or '0'} = 0"
            found = await inquiry.ask(jobs.write_integral, asked, label)
        return _case(component, found, ruled.reason)

    largest = await _largest(found, closed, potential.value.field, question.parameters, inquiry)
    return await together(map(written, largest))


async def of_potential(question: ClassifyQuestion, inquiry: Inquiry) -> Classification:
    """The answer for one general potential or family."""
    assert question.general is not None
    family = GeneralFamily(
        question.general, question.names, Depth.of(question.bounds), planes=question.planes
    )
    left = await remaining(family, inquiry)
    cases = [
        changed(
            _case(component, last.integrals, last.reason),
            eigenvalues=[*last.eigenvalues] or UNSET,
            only_if=_only_if(last, left.pieces, question) or UNSET,
        )
        for component, last in await _largest_pieces(family, left.pieces, inquiry)
    ]
    reason = left.reason or "no member lies outside these cases"
    if question.parameters and left.reason:
        reason = f"for general parameters, {reason}; the special members leave no other case"
    return Classification.of(cases, reason, left.is_meromorphic)


def _only_if(
    case: LastPiece, pieces: Sequence[LastPiece], question: ClassifyQuestion
) -> list[OnlyIf]:
    """With the ways of all pieces that may meet it, so that it holds for each member."""
    if not (case.only_if and question.general):
        return []
    locus = case.piece.value

    def may_meet(other: Ideal) -> bool:
        return not any((q := loci.reduced(p, locus)) and q.is_constant() for p in other.generators)

    others = [last for last in pieces if last is not case and may_meet(last.piece.value)]
    ordered = [case, *sorted(others, key=lambda last: -primes.dimension(last.piece.value))]
    ways = (
        Way(last.piece.value, entry) for last in ordered for entry in (*last.only_if,) or (None,)
    )
    notation = Notation(question.general.value.field, [], question.parameters)
    notation.taken |= set(question.names.values())
    return [way.shown(locus, notation) for way in needed(ways)]


async def of_degree(
    question: ClassifyQuestion, tops: list[SweepCase], inquiry: Inquiry
) -> Classification:
    """Every polynomial of a degree: each integrable or open top part, with its lower terms."""
    depth = Depth.of(question.bounds)

    async def with_top(top: SweepCase) -> list[Case]:
        inner = inquiry.below(f"the top part {top.potential[:200]}")
        return await _of_top(polynomials.TopJob(top, question.real), depth, inner)

    found = [] if inquiry.undecided else await together(map(with_top, tops))
    reason = (
        "the part of highest degree must be one of the integrable homogeneous polynomials, and the "
        "exact variational equations at its Darboux points leave no other lower terms"
    )
    return Classification.of([case for cases in found for case in cases], reason)


async def _of_top(asked: polynomials.TopJob, depth: Depth, inquiry: Inquiry) -> list[Case]:
    family = await inquiry.ask(polynomials.add_lower_terms, asked, "its lower terms")
    if family is None or family.hamiltonian is None:
        return []
    general = GeneralFamily(family.hamiltonian, family.names, depth, family.is_real)
    left = await remaining_of(family.pieces, general, inquiry)

    async def written(component: FoundComponent, last: LastPiece) -> Case | None:
        job = polynomials.MemberJob(family, last.piece, depth.momenta * bool(last.integrals))
        if (member := await inquiry.ask(polynomials.write_member, job, "a case")) is None:
            return None
        return changed(
            _case(component, member.integrals, last.reason),
            ideal=member.ideal or UNSET,
            potential=member.potential,
            free=member.free,
            minimal_polynomial=member.minimal_polynomial,
            spectrum=list(asked.top.spectrum),
        )

    largest = await _largest_pieces(general, left.pieces, inquiry)
    return [case for case in await together(written(*pair) for pair in largest) if case]


async def _largest_pieces(
    family: GeneralFamily, pieces: Sequence[LastPiece], inquiry: Inquiry
) -> list[tuple[FoundComponent, LastPiece]]:
    hamiltonian, ordered = (
        family.hamiltonian.value,
        sorted(pieces, key=lambda last: not last.integrals),
    )
    closed, sets = sum(bool(last.integrals) for last in pieces), [last.piece for last in ordered]
    names = [family.names[name] for name in hamiltonian.parameters]
    largest = await _largest(sets, closed, hamiltonian.field, names, inquiry)
    return [(component, ordered[component.sources[0]]) for component in largest]


async def _largest(
    sets: list[Locus], closed: int, field: NumberField, names: list[str], inquiry: Inquiry
) -> list[FoundComponent]:
    """The integrable loci that lie in no other one, and the open ones that lie in no locus.

    The first `closed` loci are the integrable ones.
    """

    async def among(some: list[Locus], label: str) -> list[FoundComponent]:
        if inquiry.undecided or not some:
            return []
        result = await inquiry.ask(find_components, PrimesJob(some, Stored.of(field), names), label)
        return result.components if result else []

    integrable, others = await both(
        among(sets[:closed], "integrable cases"),
        among(sets if closed < len(sets) else [], "open cases"),
    )
    return integrable + [component for component in others if component.sources[0] >= closed]


def _case(component: FoundComponent, found: FoundIntegrals | None, why_open: str) -> Case:
    case = Case(
        ideal=component.ideal,
        dimension=component.dimension,
        verdict="open",
        integrals=[],
        reason=why_open,
    )
    if found is None:
        return case
    return changed(
        case,
        verdict="integrable",
        integrals=list(found.formulas),
        reason=found.reason + DEGENERATE * (found.may_degenerate and component.dimension > 0),
        separation=found.separation or UNSET,
    )
