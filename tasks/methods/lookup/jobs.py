"""The jobs of a search for one potential. Each gets that as a question of `classify`."""

import re
from fractions import Fraction
from typing import Any

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.integrals.fast_search import FoundIntegrals, find_integrals
from darboux.tasks.methods.check.questions import AnyCheck
from darboux.tasks.methods.classify.answers import Classification
from darboux.tasks.methods.classify.bounds import GENERAL_MOMENTA
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, ConditionsAnswer
from darboux.tasks.methods.homogeneous.probe import Probe
from darboux.tasks.methods.homogeneous.questions import CheckQuestion, ConditionsQuestion
from darboux.tasks.methods.lookup import verdicts
from darboux.tasks.methods.lookup.families import NamedFamily
from darboux.tasks.methods.lookup.membership import Likeness
from darboux.tasks.methods.lookup.verdicts import LookupFinding


class StoredAnswer(Data, frozen=True):
    """A problem as the store has it. An unfinished `classify` or `check` has no answer here."""

    kind: str
    question: dict[str, Any]
    answer: dict[str, Any] | None


class Sought(Data, frozen=True):
    """The potential that is sought."""

    potential: ClassifyQuestion


class AmongAnswers(Sought, frozen=True):
    """The same, with some stored problems."""

    stored: list[StoredAnswer]


class Comparing(AmongAnswers, frozen=True):
    """The same, with the ways in which they may differ from it. The first that fits is taken."""

    likenesses: list[Likeness]


class LookupFindings(Data, frozen=True):
    """One for each stored problem, and None for those that do not hold the potential."""

    found: list[LookupFinding | None]


@kind("members like a potential", version=2)
def compare(asked: Comparing, engines: Engines) -> LookupFindings:
    """Seek it in the problems of `classify` and `check`. A sweep is for similar potentials."""
    sought = NamedFamily.of(asked.potential)

    def finding(stored: StoredAnswer, likeness: Likeness) -> LookupFinding | None:
        if stored.kind == AnyCheck.kind:
            verdict = CheckAnswer.from_json(stored.answer) if stored.answer else None
            checked = AnyCheck.from_json(stored.question)
            return verdicts.by_check(sought, checked, verdict, likeness, engines)
        question = ClassifyQuestion.from_json(stored.question)
        answer = Classification.from_json(stored.answer) if stored.answer else None
        if not question.is_sweep:
            return verdicts.by_family(sought, question, answer, likeness, engines)
        if likeness is Likeness.SIMILAR:
            return verdicts.by_sweep(sought, question, answer, engines)
        return None

    each = (
        next(filter(None, (finding(stored, likeness) for likeness in asked.likenesses)), None)
        for stored in asked.stored
    )
    return LookupFindings([found and verdicts.about(sought, found) for found in each])


class SoughtShape(Data, frozen=True):
    """What the criteria of `conditions` make of a homogeneous potential."""

    k0: int
    multiplicities: tuple[int, ...]
    spectrum: tuple[Fraction, ...] | None  # None if its model is exceptional
    may_be_on_a_stratum: bool
    is_swept: bool  # whether it is a polynomial or the inverse of one
    failure: str | None  # the first criterion that it fails, with the reason
    is_ruled_out: bool  # whether that failure is a proof


@kind("shape of a potential", version=2)
def examine(asked: Sought, engines: Engines) -> SoughtShape:
    """Its model, its spectrum, and the criterion that it fails."""
    probe = _probe(asked.potential)
    model, (failure, is_proof) = probe.model, probe.failure()
    return SoughtShape(
        model.k0,
        model.multiplicities,
        None if model.is_exceptional else tuple(probe.spectrum),
        model.is_exceptional or probe.has_rational_spectrum,
        probe.is_swept,
        failure,
        is_proof,
    )


def _probe(question: ClassifyQuestion) -> Probe:
    assert question.potential is not None and question.text is not None
    return Probe(question.potential.value, question.coordinates, question.text)


class Placing(AmongAnswers, frozen=True):
    """The problems are finished ones of `check`. `expanded` has those of `conditions`."""

    expanded: list[StoredAnswer]


class Placement(LookupFindings, frozen=True):
    """For each problem of `conditions` also the components that hold the potential."""

    components: list[list[int]]
    passes: list[bool]  # whether it passes the criteria of that problem


@kind("components through a potential", version=2)
def place(asked: Placing, engines: Engines) -> Placement:
    """Seek a homogeneous potential by its model and its spectrum."""
    probe, result = _probe(asked.potential), Placement([], [], [])
    for stored in asked.stored:
        verdict = CheckAnswer.from_json(stored.answer or {})
        is_copy = probe.is_copy_of(CheckQuestion.from_json(stored.question), verdict)
        result.found.append(verdicts.of_check(verdict, Likeness.SIMILAR) if is_copy else None)
    for stored in asked.expanded:
        question = ConditionsQuestion.from_json(stored.question)
        answer = ConditionsAnswer.from_json(stored.answer or {})
        holding = (j for j, c in enumerate(answer.components) if probe.is_on(question, answer, c))
        result.components.append(list(holding))
        result.passes.append(probe.passes(question.criteria))
    return result


class Confirming(Sought, frozen=True):
    """The same, with the stored reason why it is integrable. That may name a degree."""

    reason: str


class OwnIntegrals(Data, frozen=True):
    """A full set, if one was found."""

    found: FoundIntegrals | None


@kind("integrals of a member", version=2)
def seek_integrals(asked: Confirming, engines: Engines) -> OwnIntegrals:
    """Found anew for the potential itself, and confirmed by their brackets.

    The formula of its case is in other coordinates, and may vanish or have a pole at this member.
    """
    v = NamedFamily.of(asked.potential).potential
    stated = map(int, re.findall(r"(\d+) in the momenta", asked.reason))
    names, momenta = asked.potential.names, max([GENERAL_MOMENTA, *stated])
    return OwnIntegrals(find_integrals(v, v.everywhere, names, momenta, engines))
