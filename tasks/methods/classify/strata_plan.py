"""The route of a rational family that is neither of polynomials nor of their inverses.

    family → models → spectra → normal forms → their survivors → the members that have those

The first three steps are those of `homogeneous.walk`. Models that a theorem rules out are dropped
first, and a normal form is decided before its members are sought. This is step 4 of
docs/proofs/families.md.
"""

from fractions import Fraction

from darboux.tasks.algebra import loci
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.jobs import Bounds
from darboux.tasks.core.plans import Branch, Gap, Inquiry
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.classify import homogeneous_jobs as jobs
from darboux.tasks.methods.classify.degrees.deciding import MOST_MOMENTA
from darboux.tasks.methods.classify.homogeneous_jobs import RuledSet, Survivor
from darboux.tasks.methods.classify.local_tests import cheap_eigenvalues
from darboux.tasks.methods.homogeneous.jobs import FamilyJob, FormJob, find_members
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.settling.plan import Settling, ruled_out
from darboux.tasks.methods.homogeneous.strata.criteria import select_criteria
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.walk import (
    NEVER_TAKEN,
    Forms,
    StrataWalk,
    all_of,
    below,
    described,
)

_OPEN_CURVE = (
    f"no integral was found for its general member up to degree {MOST_MOMENTA} in the momenta, and "
    "the exact variational equations that were tried do not rule it out"
)
_TOO_LARGE = "some members have a normal form whose equations are too large to write out"
# Nearly every candidate fails at the order 3, which is far quicker than a long search.
_FIRST_ORDER = 3
# With so many Darboux points, one eigenvalue is ruled out sooner than its strata are solved.
_TESTED_FIRST = (4, 5)


async def by_strata(
    potential: Stored[Potential], bounds: Bounds, inquiry: Inquiry
) -> list[RuledSet]:
    """Sets of members, integrable or open, off which the family is not integrable."""
    strata, tree = _Strata(potential, bounds, inquiry), below(inquiry.tree, "models")
    found = await strata.walk(tree)
    await strata.order2_rules(tree)  # that is no published theorem, so it needs its proof
    return found


class _Strata(StrataWalk[RuledSet]):
    def __init__(self, potential: Stored[Potential], bounds: Bounds, inquiry: Inquiry) -> None:
        super().__init__(potential, select_criteria(None), inquiry)
        self.bounds = bounds

    def obstruction(self, model: Model) -> str | None:
        settled = ruled_out(self.k, model)
        return settled.reason if settled else super().obstruction(model)

    async def of_exceptional(self, branch: Branch, sides: list[Model]) -> list[RuledSet]:
        """The theorem leaves only the central potential."""
        return await self.of_forms(branch, self.monomials(sides), [])

    async def of_the_rest(self, tree: Branch) -> list[RuledSet]:
        asked = FamilyJob(self.potential)
        zero = await self.inquiry.ask(jobs.find_zero, asked, "members with V = 0")
        return zero.pieces if zero else []

    async def is_worth_solving(self, branch: Branch, stratum: Stratum) -> bool:
        model, spectrum = stratum.model, stratum.spectrum
        if len(spectrum) not in _TESTED_FIRST or not (cheap := cheap_eigenvalues(self.k, spectrum)):
            return True
        asked, label = jobs.EigenvalueJob(self.k, model, cheap[0]), described(model, spectrum)
        test = await self.ask(jobs.try_eigenvalue, asked, label, (model, *spectrum))
        if isinstance(test, Gap):
            self.leave(branch, test)
            return False
        if not test.may_be_integrable:
            branch.prune(f"the variational equations rule out the eigenvalue {cheap[0]}")
        return test.may_be_integrable

    async def of_forms(
        self, branch: Branch, forms: Forms, spectrum: list[Fraction], job: str | None = None
    ) -> list[RuledSet]:
        """Decide each on one side, and find the members that have what is left of it."""
        sides = [side for side in forms if side == self.twin(side, forms)]
        label = described(sides[0], spectrum)

        async def of_form(own: Branch, form: Stored[NormalForm]) -> list[RuledSet]:
            left = await self._survivors(own, form, spectrum, label)
            found = await all_of(self._members(own, s, side, label) for s in left for side in sides)
            if not all(ruled.momenta for ruled in found):
                self.shortcuts.leave_open("models", *sides, (sides[0].representative, *spectrum))
            if own.state == "kept" and not found:
                own.prune(NEVER_TAKEN if left else "the variational equations rule it out")
            return found

        numbered = enumerate(forms[sides[0]], start=1)
        return await all_of(of_form(below(branch, f"form {j}"), each.form) for j, each in numbered)

    async def _survivors(
        self, branch: Branch, form: Stored[NormalForm], spectrum: list[Fraction], label: str
    ) -> list[Survivor]:
        """The certified monodromy takes what the exact equations leave, and may leave nothing."""

        async def settled(survivor: Survivor) -> list[Survivor]:
            form = survivor.form
            if survivor.momenta or not (form.value.is_finite or form.value.implicit):
                return [changed(survivor, reason=_OPEN_CURVE)]
            first = {"momenta": 0, "order": min(_FIRST_ORDER, self.bounds["order"])}
            for bounds in (first, self.bounds):
                settling = Settling(f"degree {self.k}: {label}", bounds)
                found = await settling.of_form(self.k, form, spectrum)
                if settling.gaps:
                    self.leave(branch, settling.gaps[-1])
                if settling.gaps or found.verdict == "not integrable":
                    return []
            return [
                Survivor(form, found.evidence.momenta if found.integral else None, found.reason)
            ]

        if form.value.implicit:
            return await settled(Survivor(form))
        left = await self.ask(jobs.examine_form, Candidate(self.k, spectrum, form=form), label)
        if isinstance(left, Gap):
            self.leave(branch, left)
            return []
        return await all_of(map(settled, left.forms))

    async def _members(
        self, branch: Branch, left: Survivor, side: Model, label: str
    ) -> list[RuledSet]:
        form = left.form if side == left.form.value.model else Stored.of(left.form.value.mirror)
        found = await self.ask(find_members, FormJob(self.potential, form), label)
        if isinstance(found, Gap):
            self.leave(branch, found)
            return []
        if found.implicit:
            everywhere = loci.whole_space(
                self.potential.value.field, self.potential.value.parameters
            )
            return [RuledSet(Stored.of(everywhere), reason=_TOO_LARGE)]
        return [RuledSet(prime, left.momenta, left.reason) for prime in found.primes]
