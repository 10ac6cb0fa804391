"""The plan of `conditions` and `sweep`: from the normal forms of `walk` to the answer.

normal forms → conditions on the parameters → components
             → verdicts
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from msgspec.structs import asdict

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.plans import Branch, Gap, Inquiry, both, together
from darboux.tasks.core.wording import counted
from darboux.tasks.methods.homogeneous import jobs
from darboux.tasks.methods.homogeneous.answers import (
    ComponentShown,
    ConditionsAnswer,
    NormalFormShown,
    StratumGap,
    StratumShown,
)
from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion
from darboux.tasks.methods.homogeneous.settling.plan import Settling, exceptional_verdict
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.presentation import ZERO_FORM, present_model
from darboux.tasks.methods.homogeneous.strata.standard_forms import standard_form
from darboux.tasks.methods.homogeneous.stratum_jobs import FoundForm
from darboux.tasks.methods.homogeneous.symbols import without_clashes
from darboux.tasks.methods.homogeneous.walk import NEVER_TAKEN, Forms, StrataWalk, below, described


async def conditions(question: ConditionsQuestion, inquiry: Inquiry) -> ConditionsAnswer:
    """If some jobs have no result, this is the part of the answer that the others give."""
    return await _Expansion(question, inquiry).answer()


@dataclass
class _Met:
    """A stratum that the family meets, with the prime ideals of the members that lie on it."""

    model: Model | None  # None for F = 0
    spectrum: list[Fraction] | None = None  # None if it is exceptional, and then it has no `forms`
    forms: list[FoundForm] = field(default_factory=list)
    primes: Sequence[Stored[Ideal]] = ()
    job: str | None = None
    implicit: bool = False  # whether some of its members have no ideal

    def rank(self) -> tuple[object, ...]:
        """Most Darboux points first; then the exceptional strata, and F = 0."""
        roots, k0 = (self.model.multiplicities, self.model.k0) if self.model else ((), 0)
        return not self.model, self.spectrum is None, -len(roots), self.spectrum or [], roots, k0


def _shape(model: Model | None) -> tuple[int | None, int | None, list[int]]:
    return (model.k0, model.kinf, list(model.multiplicities)) if model else (None, None, [])


class _Expansion(StrataWalk[_Met]):
    def __init__(self, question: ConditionsQuestion, inquiry: Inquiry) -> None:
        super().__init__(question.potential, question.criteria, inquiry)
        self.question = question
        self.exceptional_primes: list[Stored[Ideal]] = []

    async def answer(self) -> ConditionsAnswer:
        tree, verdicts = self.inquiry.tree, Branch("verdicts")
        tree.label = self.question.text
        met = sorted(await self.walk(tree), key=_Met.rank)
        components, order2 = await both(self._components(tree, met), self.order2_rules(tree))
        # Each has the ideal of all parameters, so a reader who knows no better loses no member.
        components += [
            ComponentShown([], len(self.question.names), False, [j], implicit=True)
            for j, stratum in enumerate(met)
            if stratum.implicit
        ]
        strata = await together(self._shown(verdicts, stratum) for stratum in met)
        if self.question.settle:
            tree.children.append(verdicts)
        return ConditionsAnswer(strata, components, order2)

    def leave(
        self,
        branch: Branch,
        gap: Gap,
        sides: Sequence[Model] = (),
        spectrum: list[Fraction] | None = None,
    ) -> None:
        for shape in list(map(_shape, sides)) or [_shape(None)]:
            where = StratumGap(gap.step, gap.state, gap.cause, *shape, spectrum)
            self.inquiry.leave(branch, where)

    async def of_exceptional(self, branch: Branch, sides: list[Model]) -> list[_Met]:
        branch.note = branch.note or "exceptional: reported whole"
        return list(map(_Met, sides))

    async def of_the_rest(self, tree: Branch) -> list[_Met]:
        branch = below(tree, "conditions for k0·kinf = 0 and for F = 0")
        asked = jobs.FamilyJob(self.potential)
        found = await self.ask(jobs.find_exceptional, asked, "exceptional members")
        if isinstance(found, Gap):
            self.leave(branch, found)
            return []
        self.exceptional_primes = found.primes
        if not (found.zero or found.primes):
            branch.prune("the family has no such member")
        return [_Met(None, primes=found.zero)] if found.zero else []

    async def of_forms(
        self, branch: Branch, forms: Forms, spectrum: list[Fraction], job: str | None = None
    ) -> list[_Met]:
        """Find the members of the family that have them."""

        async def of_side(side: Model) -> list[jobs.Members | Gap]:
            twin = self.twin(side, forms)
            label = f"conditions of {described(twin, spectrum)}"
            asked = (jobs.FormJob(self.potential, found.form) for found in forms[twin])
            return await together(self.ask(jobs.find_members, each, label) for each in asked)

        met = []
        for side, row in zip(forms, await together(map(of_side, forms)), strict=True):
            if gaps := [result for result in row if isinstance(result, Gap)]:
                self.leave(branch, gaps[0], [side], spectrum)
                continue
            results = [result for result in row if not isinstance(result, Gap)]
            is_met = (result.primes or result.implicit for result in results)
            if kept := [self._turned(f, spectrum) for f in itertools.compress(forms[side], is_met)]:
                primes = [prime for result in results for prime in result.primes]
                if implicit := any(result.implicit for result in results):
                    self.shortcuts.leave_open("models", side)
                met.append(_Met(side, spectrum, kept, primes, job, implicit))
        if branch.state == "kept" and met:
            branch.note = counted(max(len(stratum.forms) for stratum in met), "normal form")
        elif branch.state == "kept":
            branch.prune(NEVER_TAKEN)
        return met

    def _turned(self, found: FoundForm, spectrum: list[Fraction]) -> FoundForm:
        standard = standard_form(self.k, found.form, spectrum, found.shown)
        return changed(found, shown=standard.shown) if standard else found

    async def _components(self, tree: Branch, met: list[_Met]) -> list[ComponentShown]:
        owners = [j for j, stratum in enumerate(met) for _ in stratum.primes]
        primes = [prime for stratum in met for prime in stratum.primes] + self.exceptional_primes
        if not primes:
            return []
        branch = below(tree, "components")
        asked = jobs.PrimesJob(primes, Stored.of(self.potential.value.field), self.question.names)
        if isinstance(found := await self.ask(jobs.find_components, asked, "components"), Gap):
            self.leave(branch, found)
            return []
        branch.note, listed = f"{len(found.components)} prime", []
        for component in found.components:
            strata = sorted({owners[i] for i in component.sources if i < len(owners)})
            exceptional = all(met[j].spectrum is None for j in strata)
            listed.append(
                ComponentShown(component.ideal, component.dimension, exceptional, strata, False)
            )
        return listed

    async def _shown(self, branch: Branch, met: _Met) -> StratumShown:
        """The stratum in the answer. If the question asks for that, its forms get verdicts."""
        if met.spectrum is not None:
            forms = await together(self._settled(branch, f, met.spectrum) for f in met.forms)
        else:  # writing these out any earlier would hold up the jobs of the other models
            forms = [present_model(self.k, met.model) if met.model else ZERO_FORM]
            if self.question.settle:
                forms = [changed(forms[0], **asdict(exceptional_verdict(self.k, met.model)))]
        verdicts = {form.verdict for form in forms}
        return StratumShown(
            *_shape(met.model),
            exceptional=met.spectrum is None,
            spectrum=met.spectrum,
            normal_forms=[without_clashes(form, self.question.names) for form in forms],
            verdict=verdicts.pop() if len(verdicts) == 1 else "open",
            job=met.job,
        )

    async def _settled(
        self, branch: Branch, found: FoundForm, spectrum: list[Fraction]
    ) -> NormalFormShown:
        if not self.question.settle:
            return found.shown
        model = found.form.value.model
        settling = Settling(f"degree {self.k}: {described(model, spectrum)}", self.question.settle)
        settled = await settling.of_form(self.k, found.form, spectrum)
        for gap in settling.gaps[-1:]:
            self.leave(branch, changed(gap, step="verdict"), [model], spectrum)
        return changed(found.shown, **asdict(settled))
