"""The algorithm of Bostan, Combot and Safey El Din, as a tree of jobs.

    family → models → spectra → normal forms

`conditions` and `classify` both walk it, and so share its results. They differ in what they do with
the normal forms. A model and its mirror image are solved as one, and are called its two **sides**.
"""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Generic, TypeAlias, TypeVar

from darboux.tasks.core.data import Stored, changed
from darboux.tasks.core.jobs import A, Kind, R
from darboux.tasks.core.plans import Branch, Gap, Inquiry, Plan, run, together
from darboux.tasks.core.shortcuts import Shortcuts
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous import jobs, routes, rules, stratum_plan
from darboux.tasks.methods.homogeneous.answers import Order2Rules
from darboux.tasks.methods.homogeneous.strata.criteria import (
    Criterion,
    has_improper_point,
    order2_applies,
)
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm
from darboux.tasks.methods.homogeneous.strata.presentation import present_model
from darboux.tasks.methods.homogeneous.stratum_jobs import FoundForm

T = TypeVar("T")
Forms: TypeAlias = Mapping[Model, list[FoundForm]]  # of a stratum, on each side that may be taken

NEVER_TAKEN = "the family never takes it"


async def all_of(plans: Iterable[Plan[list[T]]]) -> list[T]:
    """The lists of several plans, one after another."""
    return [item for items in await together(plans) for item in items]


def below(parent: Branch, label: str) -> Branch:
    """A new branch of the tree."""
    parent.children.append(Branch(label))
    return parent.children[-1]


def described(model: Model, spectrum: Sequence[Fraction] = ()) -> str:
    """A model or a stratum, for the labels of jobs and branches."""
    shape = f"k0={model.k0} kinf={model.kinf} multiplicities {list(model.multiplicities)}"
    return f"{shape}, spectrum {_braced(spectrum)}" if spectrum else shape


def _braced(spectrum: Sequence[Fraction]) -> str:
    return f"{{{', '.join(map(str, spectrum))}}}"


class StrataWalk(ABC, Generic[T]):
    """Walks the tree of one family, and lists what a subclass makes of its leaves."""

    def __init__(self, potential: Stored[Potential], criteria: list[str], inquiry: Inquiry) -> None:
        self.potential, self.criteria, self.inquiry = potential, criteria, inquiry
        self.k, self.shortcuts = potential.value.k, Shortcuts()
        self._is_real = False
        self._order2: set[Fraction] = set()  # the eigenvalues for which that rule was imposed

    @abstractmethod
    async def of_forms(
        self, branch: Branch, forms: Forms, spectrum: list[Fraction], job: str | None = None
    ) -> list[T]:
        """For the normal forms of one stratum. `job` is the key of the job that found them."""

    @abstractmethod
    async def of_exceptional(self, branch: Branch, sides: list[Model]) -> list[T]:
        """For a model that the family takes, and whose spectrum no relation bounds."""

    @abstractmethod
    async def of_the_rest(self, tree: Branch) -> list[T]:
        """For the members that are sought without a model, such as those with F = 0."""

    def obstruction(self, model: Model) -> str | None:
        """Why no potential of the model is integrable, if that needs no job."""
        is_improper = Criterion.IMPROPER in self.criteria and has_improper_point(model)
        return "improper: a double zero" if is_improper and not model.is_exceptional else None

    async def is_worth_solving(self, branch: Branch, stratum: Stratum) -> bool:
        """False if one of all the strata that the table allows is ruled out unsolved, or waits."""
        return True

    def leave(
        self,
        branch: Branch,
        gap: Gap,
        sides: Sequence[Model] = (),
        spectrum: list[Fraction] | None = None,
    ) -> None:
        """Record a job without a result. It leaves these strata undecided, or else all."""
        self.inquiry.leave(branch, gap)

    async def ask(
        self, kind: Kind[A, R], arguments: A, label: str, shortcut_of: Hashable = None
    ) -> R | Gap:
        """Run a job. If it is a shortcut, it gets the name of the place that it may cut."""
        job = kind.job(arguments, f"degree {self.k}: {label}")
        return await (run(job) if shortcut_of is None else self.shortcuts.take(job, shortcut_of))

    def twin(self, side: Model, sides: Iterable[Model]) -> Model:
        """The side whose jobs serve this one. A real family takes the two at the same members."""
        return max(sides) if self._is_real else side

    async def walk(self, tree: Branch) -> list[T]:
        """All that the leaves give. If some jobs have no result, it is what the others give."""
        while True:
            tree.children, self._order2 = [], set()
            found = await self._models(tree)
            if self.inquiry.undecided or not self.shortcuts.call_for_another_walk():
                return found

    async def order2_rules(self, tree: Branch) -> Order2Rules:
        """Prove the order2 rule for each eigenvalue for which the walk has imposed it."""
        order2, gaps = await rules.proved(self.k, self._order2)
        for gap in gaps:
            self.leave(below(tree, "the order2 rule"), changed(gap, step="order2"))
        return order2

    async def _models(self, tree: Branch) -> list[T]:
        found = await self.ask(jobs.find_models, jobs.ModelsJob(self.potential), "models", "models")
        if isinstance(found, Gap):
            self.leave(tree, found)
            return []
        self._is_real = found.real

        def rank(possible: jobs.PossibleModel) -> tuple[object, ...]:
            model = possible.model
            return -len(model.multiplicities), model.multiplicities, -model.k0

        pairs: dict[Model, list[jobs.PossibleModel]] = {}
        for possible in sorted(found.models, key=rank):
            pairs.setdefault(possible.model.representative, []).append(possible)
        plans = []
        for first, *other in pairs.values():
            label = described(first.model) + (" and its mirror image" if other else "")
            plans.append(self._model(below(tree, label), [first, *other]))
        return await all_of([*plans, self.of_the_rest(tree)])

    async def _model(self, branch: Branch, possible: list[jobs.PossibleModel]) -> list[T]:
        model = possible[0].model.representative
        if reason := self.obstruction(model):
            branch.prune(reason)
            return []
        taken = await together(self._may_take(branch, side) for side in possible)
        possible = list(itertools.compress(possible, taken))
        if not (sides := [side.model for side in possible]):
            if branch.state == "kept":
                branch.prune(NEVER_TAKEN)
            return []
        if model.is_exceptional:
            return await self.of_exceptional(branch, sides)
        if model.is_monomial:
            return await self.of_forms(branch, self.monomials(sides), [])
        return await self._spectra(branch, possible)

    def monomials(self, sides: list[Model]) -> Forms:
        """The one normal form of each side of a model without roots."""
        return {
            side: [FoundForm(Stored.of(NormalForm.monomial(side)), present_model(self.k, side))]
            for side in sides
        }

    async def _may_take(self, branch: Branch, possible: jobs.PossibleModel) -> bool:
        model = possible.model
        if possible.taken or (model.is_monomial and not model.is_exceptional):
            return True
        side = self.twin(model, [model, model.mirror])
        asked = jobs.ExistenceJob(self.potential, side)
        found = await self.ask(jobs.decide_existence, asked, described(side), model)
        if isinstance(found, Gap):
            self.leave(branch, found, [model])
            return False
        return found.may_take

    async def _spectra(self, branch: Branch, possible: list[jobs.PossibleModel]) -> list[T]:
        sides, is_direct = [side.model for side in possible], routes.is_direct(self.k, possible[0])
        own = [side for side in possible if side.model == self.twin(side.model, sides)]
        if isinstance(spectra := await routes.of_model(self.potential, own), Gap):
            self.leave(branch, changed(spectra, step="spectra"), sides)
            return []
        found = await all_of(
            self._stratum(below(branch, _braced(spectrum)), sides, spectrum, is_direct)
            for spectrum in spectra
        )
        if not spectra and is_direct:
            branch.prune("table: no member has all its eigenvalues in it")
        elif not spectra:
            branch.prune(f"table: no spectrum has the sum {sides[0].reciprocal_sum}")
        elif all(child.state == "pruned" for child in branch.children):
            branch.prune("every stratum is empty")
        return found

    async def _stratum(
        self, branch: Branch, sides: list[Model], spectrum: list[Fraction], is_direct: bool
    ) -> list[T]:
        solved = sides[0].representative
        stratum = Stratum.of(self.k, solved, tuple(spectrum), self.criteria)
        if not (is_direct or await self.is_worth_solving(branch, stratum)):
            return []
        label = f"degree {self.k}: {described(solved, spectrum)}"
        found, job = await stratum_plan.normal_forms(stratum, label)
        if Criterion.ORDER2 in stratum.criteria:
            spared = () if isinstance(found, Gap) else found.spared
            self._order2 |= {e for e in spectrum if order2_applies(self.k, e) and e not in spared}
        if isinstance(found, Gap):
            self.leave(branch, found, sides, spectrum)
            return []
        if not found.sides[0]:
            branch.prune(f"{' + '.join(['table', *stratum.criteria])}: no normal form")
            return []
        forms = {side: found.sides[side != solved] for side in sides}
        return await self.of_forms(branch, forms, spectrum, job)
