"""From a candidate to its verdict: a theorem, an integral, or the variational equations."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from msgspec import Struct
from msgspec.structs import asdict, replace

from darboux.tasks.core.data import Formula, Stored, changed
from darboux.tasks.core.jobs import A, Bounds, Kind, R
from darboux.tasks.core.plans import Gap, run
from darboux.tasks.methods.homogeneous.settling import jobs
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate, Evidence, TheoremEvidence
from darboux.tasks.methods.homogeneous.settling.theorems import obstruction_of_model
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import Implicit
from darboux.tasks.methods.homogeneous.strata.standard_forms import StandardForm


class Settled(Struct, frozen=True):
    """A verdict, with what it rests on."""

    verdict: str
    reason: str
    evidence: Evidence
    integral: Formula | None = None


def ruled_out(k: int, model: Model) -> Settled | None:
    """The verdict "not integrable", if a theorem gives it to every potential of the model."""
    if found := obstruction_of_model(k, model):
        theorem, reason = found
        return Settled("not integrable", reason, TheoremEvidence(theorem=theorem))
    return None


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

    @property
    def _orders(self) -> list[int]:
        """3, 5, 7, … and the bound itself. The equations of one order include all lower ones."""
        highest = self.bounds["order"]
        return sorted({min(n, highest) for n in range(3, highest + 2, 2)})

    async def search(self, candidate: Candidate, is_curve: bool = False) -> Settled:
        """The verdict of the search for an integral alone: "integrable" or "open"."""
        momenta = 0  # how far it went
        if most := self.bounds["momenta"]:
            asked = jobs.IntegralJob(most, self.spelling, **asdict(candidate))
            search = await self._ask(jobs.seek_integral, asked)
            if search and (found := search.integral):
                reason = f"it has a second first integral, of degree {found.momenta} in the momenta"
                evidence = Evidence(found.momenta, found.weight)
                return Settled("integrable", reason, evidence, found.formula)
            momenta = most if search and search.searched else 0
        evidence = Evidence(momenta=momenta, order=1)
        return Settled("open", _integrals_tried(momenta, is_curve), evidence)

    async def decide(
        self, candidate: Candidate, spectrum: Sequence[Fraction], is_curve: bool = False
    ) -> Settled:
        """The candidate passes the table, with these eigenvalues."""
        searched, reached = await self.search(candidate, is_curve), 1
        if searched.verdict != "open":
            return searched
        for order in self._orders if spectrum and not is_curve else ():
            points = jobs.VariationalJob(sorted(set(spectrum)), order, **asdict(candidate))
            if not (loops := await self._ask(jobs.seek_obstruction, points, f", order {order}")):
                break
            if proof := loops.obstruction:
                reason = (
                    f"the Galois group of the variational equation of order {proof.order} is not "
                    f"virtually abelian at a Darboux point with the eigenvalue {proof.eigenvalue}"
                )
                return Settled("not integrable", reason, proof)
            reached = order
        tried = f"{searched.reason}, and {_obstructions_tried(reached, is_curve, bool(spectrum))}"
        return Settled("open", tried, changed(searched.evidence, order=reached))

    async def restate(
        self, settled: Settled, candidate: Candidate, standard: StandardForm | None = None
    ) -> Settled:
        """The same verdict with a short integral, in the coordinates that are shown."""
        evidence = settled.evidence
        if evidence.momenta is not None and evidence.weight is not None:
            if standard:
                candidate = Candidate(degree=standard.k, standard=standard.as_data())
            asked = jobs.ShortIntegralJob(
                evidence.momenta, self.spelling, evidence.weight, **asdict(candidate)
            )
            if short := await self._ask(jobs.shorten_integral, asked):
                return replace(settled, integral=short.formula)
            reason = "a second integral was found, but is not yet written out and confirmed"
            return Settled("open", reason, Evidence(momenta=0, order=1))
        if standard and evidence.u and evidence.t:
            u, t = (complex(*map(float, parts)) for parts in (evidence.u, evidence.t))
            # Twelve digits survive a rotation in floating point.
            moved = {k: jobs.decimals(v, 12, 1e-12) for k, v in standard.locate(u, t).items()}
            return replace(settled, evidence=changed(evidence, **moved))
        return settled

    async def of_monomial(self, searched: Settled, candidate: Candidate) -> Settled:
        """For a monomial that is not ruled out. Its integral may lie beyond a search's bound."""
        if searched.verdict != "open" or self.gaps:
            return searched
        asked = jobs.MonomialJob(self.spelling, **asdict(candidate))
        if not (found := await self._ask(jobs.write_monomial_integral, asked)):
            return searched
        reason = "it is a monomial in x + I y and x - I y, and one of those that are integrable"
        return Settled("integrable", reason, TheoremEvidence(theorem="monomials"), found.formula)

    async def decide_implicit(self, implicit: Implicit, is_mirrored: bool) -> Settled:
        """It is not integrable if none of its members is. The evidence is that of its sample."""
        members, reached = implicit.members, 1
        for order in self._orders:
            asked = jobs.AllMembersJob(Stored.of(implicit.stratum), order)
            if not (loops := await self._ask(jobs.rule_out_all, asked, f", order {order}")):
                break
            if loops.obstruction:
                reason = (
                    f"each of its {members:,} members has a variational equation of order at most "
                    f"{order} whose Galois group is not virtually abelian"
                )
                return Settled("not integrable", reason, loops.obstruction[is_mirrored])
            reached = order
        reason = (
            f"no integral was sought, and up to order {reached} the loops that were tried do not "
            f"rule out all of its {members:,} members"
        )
        return Settled("open", reason, Evidence(momenta=0, order=reached))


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
