"""The plan of `classify`. It chooses a route, and turns the members that it finds into cases.

| the question | its route |
|---|---|
| a sweep | a job for each branch of the degree |
| a family of polynomials, or of their inverses | that sweep, and then the members of its cases |
| the degrees -2, 0 and 2, and linear forms | the theorems |
| any other potential without parameters | that of `check` |
| any other homogeneous rational family in the plane | `strata_plan` |
| any other potential | `general`, which takes these routes for its extreme parts |

docs/proofs/families.md has the proofs.
"""

from msgspec import UNSET

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored
from darboux.tasks.core.plans import Inquiry, both, together
from darboux.tasks.dynamics.potentials import CARTESIAN, LOW_DEGREES, Potential
from darboux.tasks.language.reading import PotentialReading
from darboux.tasks.methods.classify import general_cases, jobs
from darboux.tasks.methods.classify.answers import DEGENERATE, Case, Classification
from darboux.tasks.methods.classify.cases import SweepCase
from darboux.tasks.methods.classify.families import CartesianFamily
from darboux.tasks.methods.classify.jobs import LINEAR, QUADRATIC, RuledSet
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.classify.strata_plan import by_strata
from darboux.tasks.methods.homogeneous.jobs import FoundComponent, PrimesJob, find_components
from darboux.tasks.methods.homogeneous.plan import check
from darboux.tasks.methods.homogeneous.questions import CheckQuestion
from darboux.tasks.methods.homogeneous.requests import MOMENTA, ORDER

_USUAL = {"momenta": MOMENTA, "order": ORDER}
_BY_SWEEP = (
    "the Morales-Ramis table, the higher variational equations and the theorems on monomials and "
    "on exceptional potentials leave no other"
)
_BY_STRATA = (
    "the theorems on the two ends and on exceptional potentials, the criteria of 'conditions' and "
    "the higher variational equations leave no other"
)
_BY_THEOREMS = "the theorems on this degree leave no other"


async def classify(question: ClassifyQuestion, inquiry: Inquiry) -> Classification | None:
    """While a job has no result there is no answer, since a list of cases could lack one."""
    inquiry.tree.label = question.subject[:200]
    if question.general is not None:
        answer = await general_cases.of_potential(question, integrable_sets, inquiry)
    elif question.lower_terms:
        swept = await _sweep(question.degree, inquiry)
        answer = await general_cases.of_degree(question, swept, integrable_sets, inquiry)
    elif question.potential is None:
        swept = await _sweep(question.degree, inquiry)
        answer = Classification.of(list(map(Case.of_sweep, swept)), _BY_SWEEP)
    else:
        answer = await _family(question, question.potential, inquiry)
    return None if inquiry.undecided else answer


async def _sweep(k: int, inquiry: Inquiry) -> list[SweepCase]:
    """The cases of each branch, and then the monomials."""

    async def of_branches() -> list[jobs.SweepCases | None]:
        found = await inquiry.ask(jobs.find_branches, jobs.DegreeJob(k), f"degree {k}: branches")
        return await together(
            inquiry.ask(
                jobs.classify_branch,
                jobs.BranchJob(branch),
                f"degree {k}: least eigenvalue {branch.value.eigenvalue}",
            )
            for branch in (found.branches if found else ())
        )

    monomials = inquiry.ask(jobs.classify_monomials, jobs.DegreeJob(k), f"degree {k}: monomials")
    results, last = await both(of_branches(), monomials)
    return [case for result in (*results, last) if result for case in result.cases]


async def _family(
    question: ClassifyQuestion, potential: Stored[Potential], inquiry: Inquiry
) -> Classification:
    bounds = question.search_bounds
    pieces, reason = await _pieces(potential, bounds, inquiry)
    if pieces is None:
        typed = (question.coordinates, question.subject)
        return await _by_check(*typed, potential.value, bounds, inquiry)
    cases = [] if inquiry.undecided else await _cases(question, potential, pieces, inquiry)
    return Classification.of(cases, reason)


async def _pieces(
    potential: Stored[Potential], bounds: dict[str, int], inquiry: Inquiry
) -> tuple[list[RuledSet] | None, str]:
    """The sets that are integrable or open, and what rules out the rest. None: ask `check`."""
    family = CartesianFamily.of(potential.value)
    if family.is_swept and (pieces := await _by_sweep(potential, inquiry)) is not None:
        return pieces, _BY_SWEEP
    if family.k in LOW_DEGREES or (family.k, family.below_degree) == (1, 0):
        found = await inquiry.ask(jobs.apply_theorems, jobs.OfFamily(potential), "theorems")
        return found.pieces if found else [], _BY_THEOREMS
    return await by_strata(potential, bounds, inquiry) if family.parameters else None, _BY_STRATA


async def integrable_sets(potential: Stored[Potential], inquiry: Inquiry) -> list[Stored[Ideal]]:
    """The sets of parameters off which an extreme part of another potential is not integrable."""
    pieces, _ = await _pieces(potential, _USUAL, inquiry)
    if pieces is not None:
        return [piece.prime for piece in pieces]
    answer = await _by_check(list(CARTESIAN), "the part", potential.value, _USUAL, inquiry)
    return [Stored.of(CartesianFamily.of(potential.value).everywhere) for _ in answer.cases]


async def _by_sweep(potential: Stored[Potential], inquiry: Inquiry) -> list[RuledSet] | None:
    """The members with an integral of a low degree, and those in the orbits of the other cases.

    None if one of those other cases is open or a curve, so that it has no orbit.
    """
    k = potential.value.k
    shapes = QUADRATIC if k > 0 else LINEAR
    swept = await _sweep(k, inquiry)
    others = [case for case in swept if not case.shape or case.shape.momenta > shapes[0].momenta]
    asked = {
        f"members with an integral of the degrees {s.momenta} in p and {s.positions} in q": (
            jobs.ShapeJob(potential, s)
        )
        for s in shapes
    }
    for case in others:
        if case.shape is None or case.orbit is None:
            return None
        label = f"members like {case.potential[:200]}"
        asked[label] = jobs.ShapeJob(potential, case.shape, case.orbit)
    results = await together(
        inquiry.ask(jobs.find_integrable, job, label) for label, job in asked.items()
    )
    return [piece for result in results if result for piece in result.pieces]


async def _by_check(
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


async def _cases(
    question: ClassifyQuestion,
    potential: Stored[Potential],
    pieces: list[RuledSet],
    inquiry: Inquiry,
) -> list[Case]:
    """The integrable pieces that lie in no other one, and the open ones that lie in no piece."""
    v, integrable = potential.value, [piece for piece in pieces if piece.shapes]
    own = ("x", "y", "px", "py", *v.parameters)
    theirs = (*question.variables, *question.momenta, *question.parameters)

    async def largest(
        among: list[RuledSet], label: str
    ) -> list[tuple[FoundComponent, list[RuledSet]]]:
        """Each with the pieces that are equal to it."""
        asked = PrimesJob([p.prime for p in among], Stored.of(v.field), question.parameters)
        found = await inquiry.ask(find_components, asked, label) if among else None
        return [(c, [among[j] for j in c.sources]) for c in found.components] if found else []

    async def with_integral(component: FoundComponent, equal: list[RuledSet]) -> Case | None:
        shapes = sorted({*LINEAR, *(shape for piece in equal for shape in piece.shapes)})
        asked = jobs.CaseJob(potential, equal[0].prime, shapes, dict(zip(own, theirs, strict=True)))
        label = f"the integral where {', '.join(component.ideal)[:200] or '0'} = 0"
        if (found := await inquiry.ask(jobs.write_integral, asked, label)) is None:
            return None
        return Case(
            ideal=component.ideal,
            dimension=component.dimension,
            verdict="integrable",
            integrals=[found.formula],
            reason=found.shape.reason + DEGENERATE * found.may_degenerate,
            separation=found.separation or UNSET,
        )

    closed, among_all = await both(
        largest(integrable, "integrable cases"),
        largest(pieces if len(integrable) < len(pieces) else [], "open cases"),
    )
    cases = [case for case in await together(with_integral(*pair) for pair in closed) if case]
    return cases + [
        Case(
            ideal=c.ideal,
            dimension=c.dimension,
            verdict="open",
            integrals=[],
            reason=equal[0].reason,
        )
        for c, equal in among_all
        if not any(piece.shapes for piece in equal)
    ]
