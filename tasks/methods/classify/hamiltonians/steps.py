"""The tests of the descent for a general potential, in the order in which a piece meets them.

    piece → integrals? → an integrable case
          → a part that is not integrable, or a variational equation that fails? → smaller pieces
          → an invariant plane whose Galois group is not abelian? → smaller pieces
          → else an open case, and the special members in it that have an integral

Nearly every piece is decided by shallow searches, so those come first. A test gives None if it has
nothing to say. See section 2 of docs/proofs/general.md.
"""

from collections.abc import Callable, Sequence

from darboux.tasks.core.descent import Step
from darboux.tasks.core.plans import Plan
from darboux.tasks.core.shortcuts import ran_out
from darboux.tasks.methods.classify.hamiltonians import jobs, polynomials, simpler
from darboux.tasks.methods.classify.hamiltonians.across_planes import seek_planes
from darboux.tasks.methods.classify.hamiltonians.along_planes import along_planes
from darboux.tasks.methods.classify.hamiltonians.family import (
    GeneralFamily,
    LastPiece,
    NotAsked,
    PieceStep,
    PieceVisit,
)
from darboux.tasks.methods.classify.hamiltonians.higher_orders import (
    high_normal_form,
    low_normal_form,
)
from darboux.tasks.methods.classify.hamiltonians.monodromy import monodromy
from darboux.tasks.methods.classify.hamiltonians.open_cases import left_open
from darboux.tasks.methods.classify.hamiltonians.witnesses import PartRuledOut
from darboux.tasks.methods.classify.homogeneous_routes import integrable_sets

_ON_A_BRANCH = (
    "here V is infinite for some signs of its roots, and may be finite for others: "
    "put these values into the formula, and classify that"
)


async def undefined(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """A piece on which V is infinite has no members, unless another branch of V is finite."""
    if family.hamiltonian.value.is_defined_on(visit.locus.value):
        return None
    found = await visit.inquiry.ask(jobs.examine_branches, family.on(visit.locus), "its branches")
    if found and found.may_be_finite:
        return Step(LastPiece(visit.locus, None, _ON_A_BRANCH), is_case=True)
    return Step(NotAsked("V is not defined here"))


async def not_real(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """In a question about real parameters, a piece may have few real points."""
    if not family.is_real:
        return None
    asked = polynomials.RealJob(visit.locus)
    real = await visit.inquiry.ask(polynomials.find_real_part, asked, "real points")
    if real is None or real.pieces is None:
        return None
    return Step(NotAsked("its general member is not real"), real.pieces)


async def low_integrals(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Those of a low degree in the momenta."""
    found = await family.integrals(visit.locus, family.quick.momenta, visit.inquiry)
    return Step(found, is_case=True) if found else None


async def rational_parts(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """In the plane, each rational extreme part is classified as a homogeneous family."""
    if not (family.is_planar and family.is_natural):
        return None
    found = await visit.inquiry.ask(jobs.find_parts, family.on(visit.locus), "extreme parts")
    passed = family.passed.setdefault(visit.locus, _passed_above(visit, family))
    for part in (p for p in found.parts if p.limit.name not in passed) if found else ():
        inner = visit.inquiry.below(part.limit.name)
        sets = await integrable_sets(part.family, inner)
        asked = jobs.PartJob(visit.locus, part.parameters, sets)
        if inner.undecided or not (left := await inner.ask(jobs.narrow_by_part, asked, "members")):
            return None
        if left.pieces is not None:
            for smaller in set(left.pieces) - set(part.undefined):
                family.passed.setdefault(smaller, passed | {part.limit.name})
            witness = PartRuledOut(part.limit, part.formula, sets)
            return Step(witness, [*left.pieces, *part.undefined])
        passed.add(part.limit.name)
    return None


def _passed_above(visit: PieceVisit, family: GeneralFamily) -> set[str]:
    """A part that rules out no member of a piece rules out none of a smaller one."""
    while visit.origin and visit.locus not in family.passed:
        visit = visit.origin.visit
    return set(family.passed.get(visit.locus, ()))


async def low_obstruction(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """It may give up as long as a deeper search can still find the piece integrable."""
    patient = family.quick.momenta == family.depth.momenta
    return await _obstruction(family, visit, family.quick.order, patient)


async def planes_again(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """The many small pieces that invariant planes leave mostly fall to the same planes."""
    was_ruled_out = visit.origin and family.is_ruled_out(visit.origin.visit.locus)
    return await across_planes(family, visit) if was_ruled_out else None


async def early_planes(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Where no Darboux point serves, the planes come before the deep searches.

    For one polynomial in three coordinates, the deep search costs less than the planes' monodromy.
    """
    last, own = family.tried.get(visit.locus), family.hamiltonian.value
    is_polynomial = own.is_natural and own.denominator.is_constant() and not own.roots
    if (last and last.order > 1) or (is_polynomial and own.dimension == 3 and not own.parameters):
        return None
    return await across_planes(family, visit)


async def across_planes(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """By Kovacic's algorithm, or else by monodromy. If that leaves arithmetic conditions, a later
    test may do better."""
    if visit.locus in family.across or family.depth.order < 1:
        return None
    found = await visit.inquiry.ask(
        seek_planes, family.with_planes(visit.locus), "invariant planes"
    )
    if found is None:
        return None
    family.across[visit.locus] = found
    if found.witness is None:
        return await monodromy(family, visit)
    return Step(found.witness, found.smaller) if found.is_complete else None


async def equivalent(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """H may be natural after a gauge transformation and a linear change of the coordinates."""
    return await simpler.by_equivalent(family, visit, TESTS[:-1])


async def limits(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Each extreme part of a Hamiltonian that is not natural meets these same tests."""
    return await simpler.by_limits(family, visit, TESTS[:-1])


async def high_integrals(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """Those up to the bound of the question."""
    if family.quick.momenta == family.depth.momenta or family.is_ruled_out(visit.locus):
        return None
    found = await family.integrals(visit.locus, family.depth.momenta, visit.inquiry)
    return Step(found, is_case=True) if found else None


async def patient_obstruction(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """The same as `low_obstruction`, if that gave up."""
    if not ran_out(family.tried.get(visit.locus)):
        return None
    return await _obstruction(family, visit, family.quick.order, patient=True)


async def high_obstruction(family: GeneralFamily, visit: PieceVisit) -> PieceStep | None:
    """The variational equations up to the bound of the question. In space there are none."""
    if not family.is_planar or family.quick.order == family.depth.order:
        return None
    return await _obstruction(family, visit, family.depth.order, patient=True)


async def _obstruction(
    family: GeneralFamily, visit: PieceVisit, order: int, patient: bool
) -> PieceStep | None:
    if not family.is_natural:
        return None
    asked = jobs.ObstructionJob(family.hamiltonian, visit.locus, dict(family.names), order, patient)
    label = "obstructions" + f" up to order {order}" * family.is_planar
    if (found := await visit.inquiry.ask(jobs.seek_obstruction, asked, label)) is None:
        return None
    family.tried[visit.locus] = found
    return Step(found.witness, found.pieces or ()) if found.witness else None


TESTS: Sequence[Callable[[GeneralFamily, PieceVisit], Plan[PieceStep | None]]] = (
    undefined,
    not_real,
    low_integrals,
    planes_again,
    equivalent,
    rational_parts,
    low_obstruction,
    early_planes,
    low_normal_form,
    limits,
    high_integrals,
    patient_obstruction,
    high_obstruction,
    high_normal_form,
    across_planes,
    along_planes,
    left_open,
)
