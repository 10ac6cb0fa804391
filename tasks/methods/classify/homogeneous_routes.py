"""The routes of homogeneous potentials in the plane. docs/proofs/families.md has the proofs.

| the question | its route |
|---|---|
| a sweep | a job for each branch of the degree |
| a family of polynomials, or of their inverses | that sweep, and then the members of its cases |
| the degrees -2, 0 and 2, and linear forms | the theorems |
| any other potential without parameters | that of `check` |
| any other family | `strata_plan` |
"""

from darboux.tasks.algebra import loci
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored
from darboux.tasks.core.plans import Inquiry, both, together
from darboux.tasks.dynamics.potentials import CARTESIAN, Potential
from darboux.tasks.galois.theorems.low_degrees import is_of_low_degree
from darboux.tasks.integrals.shapes import IntegralShape
from darboux.tasks.language.reading import PotentialReading
from darboux.tasks.methods.classify import homogeneous_jobs as jobs
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.degrees.cases import SweepCase
from darboux.tasks.methods.classify.homogeneous_jobs import RuledSet
from darboux.tasks.methods.classify.strata_plan import by_strata
from darboux.tasks.methods.homogeneous.jobs import FamilyJob
from darboux.tasks.methods.homogeneous.plan import check
from darboux.tasks.methods.homogeneous.questions import CheckQuestion
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER

_USUAL = {"momenta": MOMENTA, "order": ORDER}
BY_SWEEP = (
    "the Morales-Ramis table, the higher variational equations and the theorems on monomials and "
    "on exceptional potentials leave no other"
)
_BY_STRATA = (
    "the theorems on the two ends and on exceptional potentials, the criteria of 'conditions' and "
    "the higher variational equations leave no other"
)
_BY_THEOREMS = "the theorems on this degree leave no other"


async def sweep(k: int, inquiry: Inquiry) -> list[SweepCase]:
    """The cases of each branch, and then the monomials."""

    async def of_branches() -> list[jobs.SweepCases | None]:
        found = await inquiry.ask(jobs.find_branches, jobs.DegreeJob(k), f"degree {k}: branches")
        return await together(
            inquiry.ask(
                jobs.classify_branch,
                jobs.BranchJob(branch),
                f"degree {k}: least eigenvalue {branch.eigenvalue}",
            )
            for branch in (found.branches if found else ())
        )

    monomials = inquiry.ask(jobs.classify_monomials, jobs.DegreeJob(k), f"degree {k}: monomials")
    results, last = await both(of_branches(), monomials)
    return [case for result in (*results, last) if result for case in result.cases]


async def ruled_sets(
    potential: Stored[Potential], bounds: dict[str, int], inquiry: Inquiry
) -> tuple[list[RuledSet] | None, str]:
    """The sets that are integrable or open, and what rules out the rest. None: ask `check`."""
    family = potential.value
    is_swept = abs(family.k) >= 3 and family.is_polynomial_or_inverse
    if is_swept and (pieces := await _by_sweep(potential, inquiry)) is not None:
        return pieces, BY_SWEEP
    if is_of_low_degree(family):
        found = await inquiry.ask(jobs.apply_theorems, FamilyJob(potential), "theorems")
        return found.pieces if found else [], _BY_THEOREMS
    return await by_strata(potential, bounds, inquiry) if family.parameters else None, _BY_STRATA


async def integrable_sets(potential: Stored[Potential], inquiry: Inquiry) -> list[Stored[Ideal]]:
    """The sets of parameters off which an extreme part of another potential is not integrable."""
    pieces, _ = await ruled_sets(potential, _USUAL, inquiry)
    if pieces is not None:
        return [piece.prime for piece in pieces]
    answer = await by_check(list(CARTESIAN), "the part", potential.value, _USUAL, inquiry)
    return [Stored.of(loci.whole_space(potential.value.field, ())) for _ in answer.cases]


async def _by_sweep(potential: Stored[Potential], inquiry: Inquiry) -> list[RuledSet] | None:
    """The members with an integral of a low degree, and those in the orbits of the other cases.

    None if one of those other cases is open or a curve, so that it has no orbit.
    """
    k = potential.value.k
    low = 2 if k > 0 else 1
    others = [case for case in await sweep(k, inquiry) if not case.momenta or case.momenta > low]
    if not all(case.orbit for case in others):
        return None
    plans = [
        inquiry.ask(
            jobs.find_integrable,
            jobs.ShapeJob(potential, IntegralShape(low, positions)),
            f"members with an integral of the degrees {low} in p and {positions} in q",
        )
        for positions in range(low + 1)
    ]
    for case in others:
        label = f"members like {case.potential[:200]}"
        plans.append(inquiry.ask(jobs.find_in_orbit, jobs.OrbitJob(potential, case), label))
    results = await together(plans)
    return [piece for result in results if result for piece in result.pieces]


async def by_check(
    coordinates: list[str],
    text: str,
    potential: Potential,
    bounds: dict[str, int],
    inquiry: Inquiry,
) -> Classification:
    """One potential has one case at most, which has no equations."""
    reading = PotentialReading(potential, tuple(coordinates), (), text)
    found = await check(CheckQuestion.of(reading, None, bounds), inquiry)
    if found is None or found.verdict == "not integrable":
        return Classification.of([], found.reason if found else "")
    case = Case(
        ideal=[],
        dimension=0,
        verdict="integrable" if found.integral else "open",
        integrals=[found.integral] if found.integral else [],
        reason=found.reason,
    )
    return Classification.of([case], found.reason)
