"""The route of a rational family that is neither of polynomials nor of their inverses.

    family → models → spectra → normal forms → their survivors → the members that have those

The first three steps are the jobs of `conditions`, so the two commands share their results. Models
that a theorem rules out are dropped first, and a normal form is decided before its members are
sought. This is step 4 of docs/proofs/families.md.
"""

import itertools
from collections.abc import Hashable, Iterable
from fractions import Fraction

from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.core.data import Data, Stored
from darboux.tasks.core.jobs import A, Bounds, Kind, R
from darboux.tasks.core.plans import Branch, Gap, Inquiry, Plan, both, run, together
from darboux.tasks.core.shortcuts import Shortcuts
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.classify import homogeneous_jobs as jobs
from darboux.tasks.methods.classify.cases import IntegralShape
from darboux.tasks.methods.classify.degrees import MOST_MOMENTA
from darboux.tasks.methods.classify.families import CartesianFamily
from darboux.tasks.methods.classify.homogeneous_jobs import RuledSet, Survivor
from darboux.tasks.methods.classify.local_tests import cheap_eigenvalues
from darboux.tasks.methods.homogeneous import jobs as homogeneous
from darboux.tasks.methods.homogeneous import routes, rules, stratum_plan
from darboux.tasks.methods.homogeneous.answers import model_words
from darboux.tasks.methods.homogeneous.settling.jobs import Candidate
from darboux.tasks.methods.homogeneous.settling.plan import Settled, Settling
from darboux.tasks.methods.homogeneous.settling.theorems import obstruction_of_model
from darboux.tasks.methods.homogeneous.strata.criteria import (
    has_improper_point,
    order2_applies,
    select_criteria,
)
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.models import Model
from darboux.tasks.methods.homogeneous.strata.normal_forms import NormalForm

_NEVER_TAKEN = "the family never takes it"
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
    zero, pieces = await both(
        inquiry.ask(jobs.find_zero, jobs.OfFamily(potential), "members with V = 0"),
        _Strata(potential, bounds, inquiry).pieces(),
    )
    return (zero.pieces if zero else []) + pieces


class _Left(Data, frozen=True):
    """A normal form that is not ruled out: integrable with this shape, or open for this reason."""

    form: Stored[NormalForm]
    shape: IntegralShape | None
    reason: str = ""


async def _all(plans: Iterable[Plan[list[R]]]) -> list[R]:
    """The lists of several plans, one after another."""
    return [item for items in await together(plans) for item in items]


def _words(model: Model) -> str:
    return model_words(model.k0, model.kinf, list(model.multiplicities))


def _below(parent: Branch, label: str) -> Branch:
    parent.children.append(Branch(label))
    return parent.children[-1]


class _Strata:
    """Walks the tree of one family. A job without a result is a gap of the inquiry."""

    def __init__(self, potential: Stored[Potential], bounds: Bounds, inquiry: Inquiry) -> None:
        self.bounds = bounds
        self.potential, self.inquiry, self.k = potential, inquiry, potential.value.k
        self.by_direct_route: set[Model] = set()  # these have only the family's own few spectra
        self.shortcuts = Shortcuts()

    async def _ask(
        self, kind: Kind[A, R], arguments: A, branch: Branch, shortcut_of: Hashable = None
    ) -> R | None:
        job = kind.job(arguments, f"degree {self.k}: {branch.label}")
        found = await (run(job) if shortcut_of is None else self.shortcuts.take(job, shortcut_of))
        if isinstance(found, Gap):
            self.inquiry.leave(branch, found)
            return None
        return found

    async def pieces(self) -> list[RuledSet]:
        """The members of every model. A model and its mirror image are solved as one."""
        tree = _below(self.inquiry.tree, "models")
        while True:
            found = await self._walk(tree)
            if self.inquiry.undecided or not self.shortcuts.call_for_another_walk():
                return found
            tree.children.clear()

    async def _walk(self, tree: Branch) -> list[RuledSet]:
        asked = homogeneous.ModelsJob(self.potential)
        if (found := await self._ask(homogeneous.find_models, asked, tree, "models")) is None:
            return []
        pairs: dict[Model, list[homogeneous.PossibleModel]] = {}
        for possible in sorted(found.models, key=lambda m: m.model, reverse=True):
            sides = pairs.setdefault(possible.model.representative, [])
            # In a real family, conjugation gives a mirror image the same equations.
            if not (found.real and sides):
                sides.append(possible)
        return await _all(
            self._model(m, sides, _below(tree, _words(m))) for m, sides in pairs.items()
        )

    async def _model(
        self, model: Model, possible: list[homogeneous.PossibleModel], branch: Branch
    ) -> list[RuledSet]:
        theorem = obstruction_of_model(self.k, model)
        if theorem or has_improper_point(model):
            branch.prune(theorem[1] if theorem else "improper: a double zero")
            return []
        taken = await together(self._may_take(side, branch) for side in possible)
        if not (possible := list(itertools.compress(possible, taken))):
            if branch.state == "kept":
                branch.prune(_NEVER_TAKEN)
            return []
        sides = [side.model for side in possible]
        if model.is_monomial:
            return await self._form(Stored.of(NormalForm.monomial(model)), [], sides, branch)
        spectra = await self._spectra(model, {m.model: m.pieces or [] for m in possible})
        if isinstance(spectra, Gap):
            self.inquiry.leave(branch, spectra)
            return []
        if not spectra:
            branch.prune("table: no member has all its eigenvalues in it")
        labels = (f"{_words(model)}, spectrum {{{', '.join(map(str, s))}}}" for s in spectra)
        return await _all(
            self._stratum(model, spectrum, sides, _below(branch, label))
            for spectrum, label in zip(spectra, labels, strict=True)
        )

    async def _may_take(self, side: homogeneous.PossibleModel, branch: Branch) -> bool:
        if side.taken or side.model.is_monomial:
            return True
        asked = homogeneous.ExistenceJob(self.potential, Stored.of(side.model))
        found = await self._ask(homogeneous.decide_existence, asked, branch, side.model)
        return found is not None and found.may_take

    async def _spectra(
        self, model: Model, pieces: dict[Model, list[Stored[Ideal]]]
    ) -> routes.Spectra | Gap:
        if direct := routes.direct(self.potential, pieces):
            self.by_direct_route.add(model)
            return routes.united(await together(map(routes.by_piece, direct)))
        count = len(model.multiplicities)
        return await routes.by_equation(routes.equation(self.k, count, model.reciprocal_sum))

    async def _stratum(
        self, model: Model, spectrum: list[Fraction], sides: list[Model], branch: Branch
    ) -> list[RuledSet]:
        """The rule `order2` is no published theorem, so it counts only with its proof."""
        is_tested = len(spectrum) in _TESTED_FIRST and model not in self.by_direct_route
        if is_tested and (cheap := cheap_eigenvalues(self.k, spectrum)):
            tested = jobs.EigenvalueJob(self.k, Stored.of(model), cheap[0])
            if (
                test := await self._ask(jobs.try_eigenvalue, tested, branch, (model, *spectrum))
            ) is None:
                return []
            if not test.may_be_integrable:
                branch.prune(f"the variational equations rule out the eigenvalue {cheap[0]}")
                return []
        stratum = Stratum.of(self.k, model, tuple(spectrum), select_criteria(None))
        found, _ = await stratum_plan.normal_forms(stratum, f"degree {self.k}: {branch.label}")
        if isinstance(found, Gap):
            self.inquiry.leave(branch, found)
            return []
        relied_on = {e for e in spectrum if order2_applies(self.k, e)} - {*found.spared}
        if gaps := (await rules.proved(self.k, relied_on))[1]:
            self.inquiry.leave(branch, gaps[0])
            return []
        if not found.sides[0]:
            branch.prune("the criteria leave no normal form")
        return await _all(
            self._form(each.form, spectrum, sides, _below(branch, f"{branch.label}, form {j}"))
            for j, each in enumerate(found.sides[0], start=1)
        )

    async def _form(
        self, form: Stored[NormalForm], spectrum: list[Fraction], sides: list[Model], branch: Branch
    ) -> list[RuledSet]:
        """Decide a normal form, and find the members that have what is left of it."""
        survivors = [Survivor(form, None)]
        if not form.value.implicit:
            found = await self._ask(
                jobs.examine_form, jobs.NormalFormJob(self.k, form, spectrum), branch
            )
            survivors = found.forms if found else []
        left = await _all(self._settle(survivor, spectrum, branch) for survivor in survivors)
        pieces = await _all(self._members(each, side, branch) for each in left for side in sides)
        if not all(piece.shapes for piece in pieces):
            self.shortcuts.leave_open("models", *sides, (sides[0].representative, *spectrum))
        if branch.state == "kept" and not pieces:
            branch.prune(_NEVER_TAKEN if left else "the variational equations rule it out")
        return pieces

    async def _settle(
        self, survivor: Survivor, spectrum: list[Fraction], branch: Branch
    ) -> list[_Left]:
        """The certified monodromy takes what the exact equations leave, and may leave nothing."""
        form = survivor.form.value
        if survivor.shape or not (form.is_finite or form.implicit):
            return [_Left(survivor.form, survivor.shape, _OPEN_CURVE)]
        first = {"momenta": 0, "order": min(_FIRST_ORDER, self.bounds["order"])}
        for bounds in (first, self.bounds):
            settling = Settling(f"degree {self.k}: {branch.label}", bounds)
            settled: Settled = await (
                settling.decide_implicit(form.implicit, False)
                if form.implicit
                else settling.decide(Candidate(degree=self.k, form=survivor.form), spectrum)
            )
            if settling.gaps:
                self.inquiry.leave(branch, settling.gaps[-1])
            if settling.gaps or settled.verdict == "not integrable":
                return []
        momenta, weight = settled.evidence.momenta, settled.evidence.weight
        shape = (
            IntegralShape.of_weight(self.k, momenta, weight)
            if momenta and weight is not None
            else None
        )
        return [_Left(survivor.form, shape, settled.reason)]

    async def _members(self, left: _Left, side: Model, branch: Branch) -> list[RuledSet]:
        form = left.form if side == left.form.value.model else Stored.of(left.form.value.mirror)
        asked = homogeneous.FormJob(self.potential, form)
        if (found := await self._ask(homogeneous.find_members, asked, branch)) is None:
            return []
        if found.implicit:
            everywhere = Stored.of(CartesianFamily.of(self.potential.value).everywhere)
            return [RuledSet(everywhere, reason=_TOO_LARGE)]
        if left.shape:
            return [RuledSet(prime, (left.shape,)) for prime in found.primes]
        return [RuledSet(prime, reason=left.reason) for prime in found.primes]
