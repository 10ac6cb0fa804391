"""The plan of a family or a sweep: the algorithm of Bostan, Combot and Safey El Din, as a tree.

    family → models → spectra → normal forms → conditions on the parameters → components

Jobs finish in any order, so all that is collected here is sorted before it is used.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from msgspec.structs import asdict

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.jobs import A, Bounds, Kind, R
from darboux.tasks.core.plans import Branch, Gap, Inquiry, both, run, together
from darboux.tasks.core.shortcuts import Shortcuts
from darboux.tasks.methods.homogeneous import jobs, routes, rules, stratum_jobs, stratum_plan
from darboux.tasks.methods.homogeneous.answers import (
    ComponentShown,
    ConditionsAnswer,
    NormalFormShown,
    Order2Rules,
    StratumGap,
    StratumShown,
)
from darboux.tasks.methods.homogeneous.questions import ConditionsQuestion
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.settling.plan import (
    Settled,
    Settling,
    exceptional_verdict,
    ruled_out,
)
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    has_improper_point,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.presentation import ZERO_FORM, Formulas, present_model
from darboux.tasks.methods.homogeneous.strata.standard_forms import StandardForm, standard_form
from darboux.tasks.methods.homogeneous.symbols import without_clashes

_NEVER_TAKEN = "the family never takes it"


async def conditions(question: ConditionsQuestion, inquiry: Inquiry) -> ConditionsAnswer:
    """If some jobs have no result, this is the part of the answer that the others give."""
    shortcuts = Shortcuts()
    while True:
        answer = await _Expansion(question, inquiry, shortcuts).answer()
        if inquiry.undecided or not shortcuts.call_for_another_walk():
            return answer


def _describe(model: Model) -> str:
    return f"k0={model.k0} kinf={model.kinf} multiplicities {list(model.multiplicities)}"


def _braced(spectrum: Sequence[Fraction]) -> str:
    return f"{{{', '.join(map(str, spectrum))}}}"


@dataclass
class _Form:
    """A normal form of the answer."""

    shown: NormalFormShown
    solved: Stored[NormalForm] | None = None  # as the jobs know it; None if it is exceptional
    standard: StandardForm | None = None  # the rotated copy that is shown, if it is one

    @classmethod
    def whole(cls, formulas: Formulas) -> "_Form":
        return cls(NormalFormShown(**asdict(formulas)))


@dataclass
class _Met:
    """A stratum that the family meets, with the prime ideals of the members that lie on it."""

    model: Model | None  # None for F = 0
    spectrum: list[Fraction] | None
    forms: list[_Form]
    primes: Sequence[Stored[Ideal]] = ()
    job: str | None = None
    implicit: bool = False  # whether some of its members have no ideal

    def rank(self) -> tuple[object, ...]:
        """Most Darboux points first; then the exceptional strata, and F = 0."""
        roots, k0 = (self.model.multiplicities, self.model.k0) if self.model else ((), 0)
        return not self.model, self.spectrum is None, -len(roots), self.spectrum or [], roots, k0

    def shown(self, taken_names: Sequence[str]) -> StratumShown:
        verdicts = {form.shown.verdict for form in self.forms}
        return StratumShown(
            *_shape(self.model),
            exceptional=self.spectrum is None,
            spectrum=self.spectrum,
            normal_forms=[without_clashes(form.shown, taken_names) for form in self.forms],
            verdict=verdicts.pop() if len(verdicts) == 1 else "open",
            job=self.job,
        )


def _shape(model: Model | None) -> tuple[int | None, int | None, list[int]]:
    return (model.k0, model.kinf, list(model.multiplicities)) if model else (None, None, [])


class _Expansion:
    def __init__(
        self, question: ConditionsQuestion, inquiry: Inquiry, shortcuts: Shortcuts
    ) -> None:
        self.shortcuts = shortcuts
        self.question, self.inquiry, self.k = question, inquiry, question.k
        self.potential = question.potential
        self.is_real = False
        self.pieces: dict[Model, list[Stored[Ideal]]] = {}  # of the parameters, if they were split
        self.met: list[_Met] = []
        self.exceptional_models: list[Model] = []
        self.exceptional_primes: list[Stored[Ideal]] = []
        self.order2: set[Fraction] = set()  # the eigenvalues for which that rule was imposed

    async def answer(self) -> ConditionsAnswer:
        tree = self.inquiry.tree
        tree.label = self.question.text
        job = jobs.find_models.job(jobs.ModelsJob(self.potential), f"degree {self.k}: models")
        found = await self.shortcuts.take(job, "models")
        if isinstance(found, Gap):
            self._leave(tree, found)
        else:
            self.is_real = found.real
            self.pieces = {m.model: m.pieces for m in found.models if m.pieces}
            taken = {m.model: m.taken for m in found.models}
            pairs: dict[Model, dict[Model, bool]] = {}
            for m in sorted(taken, key=lambda m: (-len(m.multiplicities), m.multiplicities, -m.k0)):
                pairs.setdefault(m.representative, {})[m] = taken[m]
            branches = [self._model(model, sides) for model, sides in pairs.items()]
            tree.children = await together([*branches, self._exceptional()])
            # Writing these out any earlier would hold up the jobs of the other models.
            for m in self.exceptional_models:
                self.met.append(_Met(m, None, [_Form.whole(present_model(self.k, m))]))
            self.met.sort(key=_Met.rank)
        components, order2 = await both(self._components(tree), self._rules(tree))
        components += self._implicit_components()
        if bounds := self.question.settle:
            await self._settle(tree, bounds)
        strata = [met.shown(self.question.names) for met in self.met]
        return ConditionsAnswer(strata, components, order2)

    async def _ask(self, kind: Kind[A, R], arguments: A, what: str) -> R | Gap:
        return await run(kind.job(arguments, f"degree {self.k}: {what}"))

    def _leave(
        self,
        branch: Branch,
        gap: Gap,
        models: Sequence[Model | None] = (None,),
        spectrum: list[Fraction] | None = None,
        step: str | None = None,
    ) -> Branch:
        """Record exactly which strata a job without a result leaves undecided."""
        for model in models:
            where = StratumGap(step or gap.step, gap.state, gap.cause, *_shape(model), spectrum)
            self.inquiry.leave(branch, where)
        return branch

    async def _model(self, model: Model, sides: dict[Model, bool]) -> Branch:
        """A model with its mirror image. `sides` says of each whether it is known to be taken."""
        first, *other = sides
        branch = Branch(_describe(first) + (" and its mirror image" if other else ""))
        improper = Criterion.IMPROPER in self.question.criteria and has_improper_point(model)
        if improper and not model.is_exceptional:
            return branch.prune("improper: a double zero")
        possible = await together(self._may_take(side, sides[side], branch) for side in sides)
        if not (models := list(itertools.compress(sides, possible))):
            return branch.prune(_NEVER_TAKEN) if branch.state == "kept" else branch
        if model.is_exceptional:
            self.exceptional_models += models
            branch.note = branch.note or "exceptional: reported whole"
            return branch
        if model.is_monomial:
            forms = {
                m: [
                    stratum_jobs.FoundForm(
                        Stored.of(NormalForm.monomial(m)), present_model(self.k, m)
                    )
                ]
                for m in models
            }
            return await self._members(branch, forms, [])
        return await self._spectra(branch, model, models)

    async def _may_take(self, model: Model, taken: bool, branch: Branch) -> bool:
        if taken or (model.is_monomial and not model.is_exceptional):
            return True
        side = model.representative if self.is_real else model
        asked = jobs.ExistenceJob(self.potential, Stored.of(side))
        job = jobs.decide_existence.job(asked, f"degree {self.k}: {_describe(side)}")
        if isinstance(found := await self.shortcuts.take(job, model), Gap):
            self._leave(branch, found, [model])
            return False
        return found.may_take

    async def _spectra(self, branch: Branch, model: Model, sides: list[Model]) -> Branch:
        # In a real family a mirror image takes the same spectra.
        own = [max(sides)] if self.is_real else sides
        if direct := routes.direct(self.potential, {m: self.pieces.get(m, []) for m in own}):
            spectra = routes.united(await together(map(routes.by_piece, direct)))
        else:
            equation = routes.equation(self.k, len(model.multiplicities), model.reciprocal_sum)
            spectra = await routes.by_equation(equation)
        if isinstance(spectra, Gap):
            return self._leave(branch, spectra, sides, step="spectra")
        if not spectra and direct:
            return branch.prune("table: no member has all its eigenvalues in it")
        if not spectra:
            return branch.prune(f"table: no spectrum has the sum {model.reciprocal_sum}")
        branch.children = await together(self._stratum(sides, spectrum) for spectrum in spectra)
        if all(child.state == "pruned" for child in branch.children):
            branch.prune("every stratum is empty")
        return branch

    async def _stratum(self, sides: list[Model], spectrum: list[Fraction]) -> Branch:
        solved, branch = sides[0].representative, Branch(_braced(spectrum))
        stratum = Stratum.of(self.k, solved, tuple(spectrum), self.question.criteria)
        label = f"degree {self.k}: {_describe(solved)}, spectrum {branch.label}"
        found, job = await stratum_plan.normal_forms(stratum, label)
        if Criterion.ORDER2 in stratum.criteria:
            spared = () if isinstance(found, Gap) else found.spared
            self.order2 |= {e for e in spectrum if order2_applies(self.k, e) and e not in spared}
        if isinstance(found, Gap):
            return self._leave(branch, found, sides, spectrum)
        if not found.sides[0]:
            return branch.prune(f"{' + '.join(['table', *stratum.criteria])}: no normal form")
        forms = {side: found.sides[side != solved] for side in sides}
        return await self._members(branch, forms, spectrum, job)

    async def _members(
        self,
        branch: Branch,
        forms: dict[Model, list[stratum_jobs.FoundForm]],
        spectrum: list[Fraction],
        job: str | None = None,
    ) -> Branch:
        """Find the members of the family that have the normal forms of a stratum."""

        async def of_side(model: Model) -> list[jobs.Members | Gap]:
            twin = max(forms) if self.is_real else model  # a mirror image has the same members
            what = f"conditions of {_describe(twin)} with spectrum {_braced(spectrum)}"
            asked = (jobs.FormJob(self.potential, found.form) for found in forms[twin])
            return await together(self._ask(jobs.find_members, each, what) for each in asked)

        count = 0
        for model, row in zip(forms, await together(map(of_side, forms)), strict=True):
            if gaps := [result for result in row if isinstance(result, Gap)]:
                self._leave(branch, gaps[0], [model], spectrum)
                continue
            results = [result for result in row if not isinstance(result, Gap)]
            is_met = (result.primes or result.implicit for result in results)
            if kept := [self._form(f, spectrum) for f in itertools.compress(forms[model], is_met)]:
                primes = [prime for result in results for prime in result.primes]
                if implicit := any(result.implicit for result in results):
                    self.shortcuts.leave_open("models", model)
                self.met.append(_Met(model, spectrum, kept, primes, job, implicit))
                count = max(count, len(kept))
        if branch.state != "kept":
            return branch
        branch.note = f"{count} normal form{'s' * (count != 1)}"
        return branch if count else branch.prune(_NEVER_TAKEN)

    def _form(self, found: stratum_jobs.FoundForm, spectrum: list[Fraction]) -> _Form:
        shown, standard = NormalFormShown(**asdict(found.formulas)), None
        if spectrum:
            standard = standard_form(self.k, found.form, tuple(spectrum), found.formulas)
        if standard:
            shown = NormalFormShown(**asdict(standard.formulas), identity=shown.identity)
        return _Form(shown, found.form, standard)

    async def _exceptional(self) -> Branch:
        branch, asked = Branch("conditions for k0·kinf = 0 and for F = 0"), self.potential
        found = await self._ask(jobs.find_exceptional, jobs.FamilyJob(asked), "exceptional members")
        if isinstance(found, Gap):
            return self._leave(branch, found)
        self.exceptional_primes = found.primes
        if found.zero:
            self.met.append(_Met(None, None, [_Form.whole(ZERO_FORM)], found.zero))
        elif not found.primes:
            branch.prune("the family has no such member")
        return branch

    async def _components(self, tree: Branch) -> list[ComponentShown]:
        owners = [j for j, met in enumerate(self.met) for _ in met.primes]
        primes = [prime for met in self.met for prime in met.primes] + self.exceptional_primes
        if not primes:
            return []
        asked = jobs.PrimesJob(primes, Stored.of(self.potential.value.field), self.question.names)
        if isinstance(found := await self._ask(jobs.find_components, asked, "components"), Gap):
            tree.children.append(self._leave(Branch("components"), found))
            return []
        tree.children.append(Branch("components", note=f"{len(found.components)} prime"))
        listed = []
        for component in found.components:
            strata = sorted({owners[i] for i in component.sources if i < len(owners)})
            exceptional = all(self.met[j].spectrum is None for j in strata)
            listed.append(
                ComponentShown(component.ideal, component.dimension, exceptional, strata, False)
            )
        return listed

    def _implicit_components(self) -> list[ComponentShown]:
        """Each has the ideal of all parameters, so a reader who knows no better loses no member."""
        return [
            ComponentShown([], len(self.question.names), False, [j], implicit=True)
            for j, met in enumerate(self.met)
            if met.implicit
        ]

    async def _rules(self, tree: Branch) -> Order2Rules:
        """Prove the order2 rule for each eigenvalue for which it was imposed."""
        order2, gaps = await rules.proved(self.k, self.order2)
        for gap in gaps:
            tree.children.append(self._leave(Branch("the order2 rule"), gap, step="order2"))
        return order2

    async def _settle(self, tree: Branch, bounds: Bounds) -> None:
        """Give each normal form a verdict."""
        branch = Branch("verdicts")
        await together(self._verdict(met, f, bounds, branch) for met in self.met for f in met.forms)
        tree.children.append(branch)

    async def _verdict(self, met: _Met, form: _Form, bounds: Bounds, branch: Branch) -> None:
        if met.model is None or met.spectrum is None:
            form.shown = changed(form.shown, **asdict(exceptional_verdict(self.k, met.model)))
            return
        label = f"degree {self.k}: {_describe(met.model)}, spectrum {_braced(met.spectrum)}"
        settling = Settling(label, bounds)
        settled = await self._settled(met.model, met.spectrum, form, settling)
        form.shown = changed(form.shown, **asdict(settled))
        for gap in settling.gaps[-1:]:
            self._leave(branch, gap, [met.model], met.spectrum, "verdict")

    async def _settled(
        self, model: Model, spectrum: list[Fraction], form: _Form, settling: Settling
    ) -> Settled:
        assert form.solved is not None  # it is not exceptional
        if settled := ruled_out(self.k, model):
            return settled
        if form.shown.implicit and (implicit := form.solved.value.implicit):
            return await settling.decide_implicit(implicit, model != model.representative)
        candidate = Candidate(degree=self.k, form=form.solved)
        settled = await settling.decide(candidate, spectrum, bool(form.shown.free))
        settled = await settling.restate(settled, candidate, form.standard)
        if model.is_monomial:
            settled = await settling.of_monomial(settled, candidate)
        return settled
