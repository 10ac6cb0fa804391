"""The pieces that the descent of `general` leaves, as the cases of an answer."""

from collections.abc import Sequence

from msgspec import UNSET

from darboux.tasks.core.data import Stored
from darboux.tasks.core.plans import Inquiry, both, together
from darboux.tasks.dynamics.general import GeneralPotential
from darboux.tasks.methods.classify.answers import DEGENERATE, Case, Classification
from darboux.tasks.methods.classify.cases import SweepCase
from darboux.tasks.methods.classify.hamiltonians import polynomials
from darboux.tasks.methods.classify.hamiltonians.family import (
    Depth,
    GeneralFamily,
    Homogeneous,
    LastPiece,
)
from darboux.tasks.methods.classify.hamiltonians.plan import remaining, remaining_of
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.jobs import FoundComponent, PrimesJob, find_components


def names_of(question: ClassifyQuestion, potential: GeneralPotential) -> dict[str, str]:
    """The user's name for each symbol of the potential."""
    own = (*potential.coordinates, *potential.momenta, *potential.parameters)
    theirs = (*question.variables, *question.momenta, *question.parameters)
    return dict(zip(own, theirs, strict=True))


async def of_potential(
    question: ClassifyQuestion, homogeneous: Homogeneous, inquiry: Inquiry
) -> Classification:
    """The answer for one general potential or family."""
    assert question.general is not None
    names = names_of(question, question.general.value)
    family = GeneralFamily(question.general, names, Depth.of(question.bounds), homogeneous)
    left = await remaining(family, inquiry)
    cases = [_case(found, c) for c, found in await _largest(family, left.pieces, inquiry)]
    reason = left.reason or "no member lies outside these cases"
    if question.parameters and left.reason:
        reason = (
            f"for general parameters, {reason}; the extreme parts and the variational equations "
            "of the special members leave no other case"
        )
    return Classification.of(cases, reason)


async def _largest(
    family: GeneralFamily, settled: Sequence[LastPiece], inquiry: Inquiry
) -> list[tuple[FoundComponent, LastPiece]]:
    """The integrable pieces that lie in no other one, and the open ones that lie in no piece."""
    potential, names = family.potential.value, family.names
    closed = [found for found in settled if found.integrals]
    everything = [*closed, *(found for found in settled if not found.integrals)]

    async def among(some: list[LastPiece], label: str) -> list[tuple[FoundComponent, LastPiece]]:
        if inquiry.undecided or not some:
            return []
        shown = [names[name] for name in potential.parameters]
        asked = PrimesJob([found.piece for found in some], Stored.of(potential.field), shown)
        result = await inquiry.ask(find_components, asked, label)
        return [(c, some[c.sources[0]]) for c in result.components] if result else []

    integrable, others = await both(
        among(closed, "integrable cases"),
        among(everything if len(closed) < len(everything) else [], "open cases"),
    )
    return integrable + [(c, found) for c, found in others if not found.integrals]


def _case(found: LastPiece, component: FoundComponent) -> Case:
    integrals = found.integrals
    is_family = component.dimension > 0
    return Case(
        ideal=component.ideal,
        dimension=component.dimension,
        verdict="integrable" if integrals else "open",
        integrals=list(integrals.formulas) if integrals else [],
        reason=(
            integrals.reason + DEGENERATE * (integrals.may_degenerate and is_family)
            if integrals
            else found.reason
        ),
        separation=(integrals.separation if integrals else None) or UNSET,
        eigenvalues=list(found.eigenvalues) or UNSET,
    )


async def of_degree(
    question: ClassifyQuestion, tops: list[SweepCase], homogeneous: Homogeneous, inquiry: Inquiry
) -> Classification:
    """Every polynomial of a degree: each integrable or open top part, with its lower terms."""
    depth = Depth.of(question.bounds)

    async def with_top(top: SweepCase) -> list[Case]:
        inner = inquiry.below(f"the top part {top.potential[:200]}")
        return await _of_top(polynomials.TopJob(top, question.real), depth, homogeneous, inner)

    found = [] if inquiry.undecided else await together(map(with_top, tops))
    reason = (
        "the part of highest degree must be one of the integrable homogeneous polynomials, and the "
        "exact variational equations at its Darboux points leave no other lower terms"
    )
    return Classification.of([case for cases in found for case in cases], reason)


async def _of_top(
    asked: polynomials.TopJob, depth: Depth, homogeneous: Homogeneous, inquiry: Inquiry
) -> list[Case]:
    family = await inquiry.ask(polynomials.add_lower_terms, asked, "its lower terms")
    if family is None or family.potential is None:
        return []
    general = GeneralFamily(family.potential, family.names, depth, homogeneous, family.is_real)
    left = await remaining_of(family.pieces, general, inquiry)

    async def written(component: FoundComponent, found: LastPiece) -> Case | None:
        job = polynomials.MemberJob(family, found.piece, depth.momenta * bool(found.integrals))
        if (member := await inquiry.ask(polynomials.write_member, job, "a case")) is None:
            return None
        integrals = member.integrals
        return Case(
            ideal=member.ideal or UNSET,
            potential=member.potential,
            free=member.free,
            minimal_polynomial=member.minimal_polynomial,
            spectrum=list(asked.top.spectrum),
            dimension=component.dimension,
            verdict="integrable" if integrals else "open",
            integrals=list(integrals.formulas) if integrals else [],
            reason=integrals.reason + DEGENERATE * integrals.may_degenerate
            if integrals
            else found.reason,
            separation=(integrals.separation if integrals else None) or UNSET,
        )

    largest = await _largest(general, left.pieces, inquiry)
    return [case for case in await together(written(*pair) for pair in largest) if case]
