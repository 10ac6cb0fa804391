"""The jobs of a search for one potential. Each gets it as the question that `classify` would ask."""

import re
from fractions import Fraction
from typing import Any

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.check.questions import AnyCheck
from darboux.tasks.classification.answers import Classification
from darboux.tasks.classification.general.members import everywhere
from darboux.tasks.classification.general_cases import names_of
from darboux.tasks.classification.questions import ClassifyQuestion
from darboux.tasks.classification.requests import GENERAL_MOMENTA
from darboux.tasks.classification.search.entry import FoundIntegrals, find_integrals
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.homogeneous.answers import CheckAnswer, ConditionsAnswer
from darboux.tasks.homogeneous.probe import Probe
from darboux.tasks.homogeneous.questions import CheckQuestion, ConditionsQuestion
from darboux.tasks.lookup import verdicts
from darboux.tasks.lookup.families import NamedFamily
from darboux.tasks.lookup.membership import Likeness
from darboux.tasks.lookup.verdicts import Finding



class StoredAnswer(Data, frozen=True):
    """A problem as the store has it. Only one that is complete has an answer here."""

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


class Findings(Data, frozen=True):
    """By the positions of the stored problems."""

    found: dict[int, Finding]


@kind("members like a potential", version=1)
def compare(asked: Comparing, engines: Engines) -> Findings:
    """Seek it in the problems of `classify` and `check`. A sweep is for similar potentials."""
    sought = NamedFamily.of(asked.potential)

    def finding(stored: StoredAnswer, likeness: Likeness) -> Finding | None:
        if stored.kind == AnyCheck.kind:
            verdict = CheckAnswer.from_json(stored.answer) if stored.answer else None
            checked = AnyCheck.from_json(stored.question)
            return verdicts.by_check(sought, checked, verdict, likeness, engines)
        question = ClassifyQuestion.from_json(stored.question)
        answer = Classification.from_json(stored.answer) if stored.answer else None
        if question.text is not None:
            return verdicts.by_family(sought, question, answer, likeness, engines)
        if likeness is Likeness.SIMILAR:
            return verdicts.by_sweep(sought, question, answer, engines)
        return None

    each = (
        next(filter(None, (finding(stored, likeness) for likeness in asked.likenesses)), None)
        for stored in asked.stored
    )
    return Findings({position: found for position, found in enumerate(each) if found})


class Shape(Data, frozen=True):
    """What the criteria of `conditions` make of a homogeneous potential."""

    k0: int
    multiplicities: tuple[int, ...]
    spectrum: tuple[Fraction, ...] | None  # None if its model is exceptional
    may_be_on_a_stratum: bool
    is_swept: bool  # whether it is a polynomial or the inverse of one
    failure: str | None  # the first criterion that it fails, with the reason
    is_ruled_out: bool  # whether that failure is a proof


@kind("shape of a potential", version=1)
def examine(asked: Sought, engines: Engines) -> Shape:
    """Its model, its spectrum, and the criterion that it fails."""
    probe = _probe(asked.potential)
    model, (failure, is_proof) = probe.model, probe.failure()
    return Shape(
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


class Placement(Findings, frozen=True):
    """The same for the problems of `check`. The rest is for those of `conditions`."""

    components: dict[int, list[int]]  # those on which the potential lies
    passed: list[int]  # the problems whose criteria it passes


@kind("components through a potential", version=1)
def place(asked: AmongAnswers, engines: Engines) -> Placement:
    """Seek a homogeneous potential by its shape, in answers of `conditions` and `check`."""
    probe, result = _probe(asked.potential), Placement({}, {}, [])
    for position, stored in enumerate(asked.stored):
        assert stored.answer is not None
        if stored.kind == CheckQuestion.kind:
            verdict = CheckAnswer.from_json(stored.answer)
            if probe.is_copy_of(CheckQuestion.from_json(stored.question), verdict):
                result.found[position] = verdicts.of_check(verdict, Likeness.SIMILAR)
            continue
        question = ConditionsQuestion.from_json(stored.question)
        answer = ConditionsAnswer.from_json(stored.answer)
        result.passed.extend([position] * probe.passes(question.criteria))
        result.components[position] = [
            j for j, c in enumerate(answer.components) if probe.is_on(question, answer, c)
        ]
    return result


class Confirming(Sought, frozen=True):
    """The same, with the stored reason why it is integrable. That may name a degree."""

    reason: str


class OwnIntegrals(Data, frozen=True):
    """A full set, if one was found."""

    found: FoundIntegrals | None


@kind("integrals of a member", version=1)
def seek_integrals(asked: Confirming, engines: Engines) -> OwnIntegrals:
    """Found anew for the potential itself, and confirmed by their brackets.

    The formula of its case is in other coordinates, and may vanish or have a pole at this member.
    """
    v = NamedFamily.of(asked.potential).potential
    stated = map(int, re.findall(r"(\d+) in the momenta", asked.reason))
    names, momenta = names_of(asked.potential, v), max([GENERAL_MOMENTA, *stated])
    return OwnIntegrals(find_integrals(v, everywhere(v), names, momenta, engines))
