"""From a candidate to its verdict: a theorem, an integral, or the variational equations."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import replace

from darboux.tasks.core.data import Formula, Stored, changed
from darboux.tasks.core.jobs import A, Bounds, Kind, R
from darboux.tasks.core.plans import Gap, run
from darboux.tasks.dynamics.potentials import LOW_DEGREES
from darboux.tasks.galois.theorems.ends import ends_obstruction
from darboux.tasks.galois.theorems.exceptional import exceptional_obstruction
from darboux.tasks.galois.theorems.monomials import (
    MONOMIAL_MOMENTA,
    exponents,
    monomial_obstruction,
)
from darboux.tasks.methods.homogeneous.answers import Evidence, TheoremEvidence
from darboux.tasks.methods.homogeneous.settling import jobs
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm


class Settled(Struct, frozen=True):
    """A verdict, with what it rests on."""

    verdict: str
    reason: str
    evidence: Evidence
    integral: Formula | None = None


def ruled_out(k: int, model: Model) -> Settled | None:
    """The verdict "not integrable", if a theorem gives it to every potential of the model.

    These theorems read the exponents k0 and kinf alone, so they need no job.
    """
    ends = k, model.k0, model.kinf
    if model.is_monomial:
        ruling = monomial_obstruction(*exponents(k, model.k0))
    else:
        ruling = exceptional_obstruction(*ends, is_monomial=False) or ends_obstruction(*ends)
    if ruling is None:
        return None
    return Settled(ruling.verdict, ruling.reason, TheoremEvidence(theorem=ruling.theorem))


def exceptional_verdict(k: int, model: Model | None) -> Settled:
    """The verdict on all members of an exceptional stratum. The model is None for F = 0."""
    if model is None or model.is_monomial:
        reason = f"V is {'central' if model else 'zero'}, so the angular momentum is conserved"
        return Settled("integrable", reason, Evidence(momenta=1), "x*py - y*px")
    settled = ruled_out(k, model)
    assert settled is not None  # k is even, so |k| ≥ 4 and the theorem applies
    if len(model.multiplicities) == 1:
        return settled
    # The normal form has free symbols. Where its zeros and poles meet, it leaves the stratum.
    return replace(settled, reason=f"{settled.reason}, which no member of this stratum is")


@dataclass
class Settling:
    """Settles one candidate, and keeps the gaps of the jobs that have no result."""

    label: str
    bounds: Bounds
    spelling: dict[str, str] = field(default_factory=dict)  # the user's names for x, y, px and py
    gaps: list[Gap] = field(default_factory=list)

    async def _ask(self, kind: Kind[A, R], arguments: A, detail: str = "") -> R | None:
        if isinstance(result := await run(kind.job(arguments, self.label + detail)), Gap):
            self.gaps.append(result)
            return None
        return result

    async def of_potential(
        self, candidate: Candidate, model: Model, is_curve: bool = False
    ) -> Settled:
        """The verdict on one potential, or on the general member of a curve."""
        if settled := ruled_out(candidate.k, model):
            return settled
        searched = await self._search(candidate, self.bounds["momenta"], is_curve)
        if searched.verdict != "open" or candidate.k in LOW_DEGREES:
            return searched
        if model.is_monomial and not self.gaps:  # it has an integral, beyond the bound
            known = await self._search(candidate, MONOMIAL_MOMENTA)
            if known.integral:
                reason = (
                    "it is a monomial in x + I y and x - I y, and one of those that are integrable"
                )
                return replace(known, reason=reason, evidence=TheoremEvidence(theorem="monomials"))
        proofs, order = list[Evidence](), 1
        if candidate.spectrum and not is_curve:
            asked = functools.partial(jobs.VariationalJob, candidate)
            proofs, order = await self._monodromy(jobs.seek_obstruction, asked)
        for proof in proofs:
            reason = (
                f"the Galois group of the variational equation of order {proof.order} is not "
                f"virtually abelian at a Darboux point with the eigenvalue {proof.eigenvalue}"
            )
            return Settled("not integrable", reason, proof)
        tried = _obstructions_tried(order, is_curve, bool(candidate.spectrum))
        evidence = changed(searched.evidence, order=order)
        return Settled("open", f"{searched.reason}, and {tried}", evidence)

    async def of_form(self, k: int, form: Stored[NormalForm], spectrum: list[Fraction]) -> Settled:
        """An implicit form is not integrable if none of its members is."""
        model, implicit = form.value.model, form.value.implicit
        if implicit is None or ruled_out(k, model):
            candidate = Candidate(k, spectrum, form=form)
            return await self.of_potential(candidate, model, not form.value.is_finite)
        asked = functools.partial(jobs.AllMembersJob, implicit.stratum)
        proofs, order = await self._monodromy(jobs.rule_out_all, asked)
        if proofs:
            reason = (
                f"each of its {implicit.members:,} members has a variational equation of order at "
                f"most {order} whose Galois group is not virtually abelian"
            )
            return Settled("not integrable", reason, proofs[model != implicit.stratum.model])
        reason = (
            f"no integral was sought, and up to order {order} the loops that were tried do not "
            f"rule out all of its {implicit.members:,} members"
        )
        return Settled("open", reason, Evidence(momenta=0, order=order))

    async def _search(self, candidate: Candidate, most: int, is_curve: bool = False) -> Settled:
        """The verdict of the search for an integral alone: "integrable" or "open"."""
        asked = jobs.IntegralJob(candidate, most, self.spelling)
        found = await self._ask(jobs.seek_integral, asked) if most else None
        if found and found.integral:
            degree = found.evidence.momenta
            reason = f"it has a second first integral, of degree {degree} in the momenta"
            return Settled("integrable", reason, found.evidence, found.integral)
        reached = most if found and found.searched else 0
        return Settled("open", _integrals_tried(reached, is_curve), Evidence(reached, order=1))

    async def _monodromy(
        self, kind: Kind[A, jobs.Monodromy], up_to: Callable[[int], A]
    ) -> tuple[list[Evidence], int]:
        """The first obstructions, and the last order that was tried.

        The orders are 3, 5, 7, … and the bound itself. The equations of one include all lower ones.
        """
        highest, reached = self.bounds["order"], 1
        for order in sorted({min(n, highest) for n in range(3, highest + 2, 2)}):
            if (loops := await self._ask(kind, up_to(order), f", order {order}")) is None:
                break
            if loops.obstructions:
                return loops.obstructions, order
            reached = order
        return [], reached


def _integrals_tried(momenta: int, is_curve: bool) -> str:
    if not momenta:
        return "no integral was sought"
    subject = "its generic member has" if is_curve else "there is"
    return f"{subject} no integral of any weight up to degree {momenta} in the momenta"


def _obstructions_tried(order: int, is_curve: bool, has_darboux_point: bool) -> str:
    if is_curve:
        return "a curve is not ruled out as a whole: 'check' decides its members"
    if not has_darboux_point:
        return "there is no Darboux point for the variational equations"
    return f"the loops that were tried show no obstruction up to order {order}"
