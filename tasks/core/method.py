"""A method: all that the rest of Darboux needs to know about one kind of question."""

import importlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from msgspec import Struct

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.blocks import Block, Claim, Listing, Paragraph
from darboux.tasks.core.data import Formula, Json, Shown, blank_json, fields_of
from darboux.tasks.core.jobs import AnyJob, Certainty
from darboux.tasks.core.plans import Branch, Gap, Inquiry, Plan
from darboux.tasks.core.questions import Question
from darboux.tasks.core.rows import Listed, Row, SheetLine

if TYPE_CHECKING:
    from darboux.tasks.checker.certificate import CertifiedProblem

Q = TypeVar("Q", bound=Question)
A = TypeVar("A", bound=Shown)


def _nothing(question: Question, answer: Shown) -> tuple[()]:
    return ()


def on_demand(module: str, name: str) -> Callable[..., Any]:
    """A function whose module is loaded when it is first called."""
    return lambda *arguments: getattr(importlib.import_module(module), name)(*arguments)


def _repeat(job: AnyJob, result: Any, audit: Audit) -> None:
    audit.repeat(job, result)


@dataclass(frozen=True, kw_only=True)
class Method(Generic[Q, A]):
    """docs/architecture.md says how to add one, and tests/support/toy is a small example."""

    question: type[Q]
    # Its fields are the keys of the JSON, and the attributes of the result in Python.
    answer: type[A]
    # It returns None, or a part of the answer, if it had to leave something undecided.
    plan: Callable[[Q, Inquiry], Plan[A | None]]

    # The first lines of a report, which repeat the question.
    introduce: Callable[[Q], Iterable[Block]]
    # What a complete answer asserts. It is stored as the problem's verdict.
    claim: Callable[[Q, A], Claim]
    # The rest of a report, with that claim in its place, or with None if it is not to be made.
    report: Callable[[Q, A, Claim | None], Iterable[Block]]

    # Checks the question against itself, and the answer against the question, by other routes.
    verify: Callable[[Q, A, Audit], None]
    # Checks one job's result. By default the job is run again, which is no second route.
    verify_job: Callable[[AnyJob, Any, Audit], None] = _repeat

    # The answer's cases with their proof, for the checker. Unless the flag is set, no witness is
    # sought, and only the cases themselves can be checked.
    certify: "Callable[[Q, A, bool], CertifiedProblem] | None" = None
    rows: Callable[[Q, A], Iterable[Row]] = _nothing
    # For an answer too nested to use in an algebra system: its formulas, as flat lists.
    objects: Callable[[Q, A], Iterable[Listed]] | None = None
    # By default a spreadsheet has one line for each formula.
    sheet: Callable[[Q, A], Iterable[SheetLine]] | None = None
    # Formulas of the question's heading again, in the very roots in which the answer is written.
    # A system that takes a root for a new variable cannot tell that sqrt(8*x) is 2*sqrt(2*x).
    expanded: Callable[[Q], dict[str, Formula | list[Formula]]] = lambda question: {}
    gap: type[Gap] = Gap
    verdicts: tuple[str, ...] = ()  # all that its claims may have, for `query --verdict`


AnyMethod: TypeAlias = Method[Any, Any]


class Solved(Struct, Generic[Q, A], frozen=True):
    """A problem whose plan has run to its end, with all the results that it needs or without."""

    method: Method[Q, A]
    position: int  # in its campaign
    question: Q
    answer: A | None
    undecided: Sequence[Gap]
    tree: Branch
    complete: bool
    certainty: Certainty

    def claim(self) -> Claim | None:
        """An incomplete problem claims nothing."""
        if self.answer is None or not self.complete:
            return None
        return self.method.claim(self.question, self.answer)

    @property
    def is_open(self) -> bool:
        """Whether all its jobs are done, and yet a part of the question is not decided."""
        claim = self.claim()
        return bool(claim and claim.left_open)

    def report(self) -> Iterator[Block]:
        """The whole report on the problem, as every medium shows it. What is open comes last."""
        claim = self.claim()
        if self.question.label:
            yield Paragraph(self.question.label)
        yield from self.method.introduce(self.question)
        if self.answer is not None:
            yield from self.method.report(self.question, self.answer, claim)
        if not self.complete:
            caption = f"INCOMPLETE. Results may be missing. Undecided ({len(self.undecided):,}):"
            yield Listing(caption, [gap.describe() for gap in self.undecided])
        if self.certainty != Certainty.PROVED:
            yield Paragraph("This answer is probabilistic: a step was computed modulo a prime.")
        if claim and claim.left_open:
            yield Paragraph(claim.last_word)

    def rows(self) -> Iterable[Row]:
        return () if self.answer is None else self.method.rows(self.question, self.answer)

    def objects(self) -> list[Listed] | None:
        if self.answer is None or self.method.objects is None:
            return None
        return list(self.method.objects(self.question, self.answer))

    def stored_json(self) -> Json:
        """The answer as the store keeps it. `read_answer` is the way back."""
        found = {} if self.answer is None else self.answer.to_json()
        return found | {"undecided": [gap.to_json() for gap in self.undecided]}

    def to_json(self) -> Json:
        """The document of docs/reference.md."""
        question, claim, objects = self.question, self.claim(), self.objects()
        document = {
            "problem": self.position,
            "kind": question.kind,
            "title": question.title,
            "label": question.label,
            "complete": self.complete,
            "certainty": str(self.certainty),
            "verdict": claim and claim.verdict,
            "open": bool(claim and claim.left_open),
        }
        document |= question.heading().to_json()
        if self.answer is None:
            document |= blank_json(self.method.answer)
        if objects is not None:
            document["objects"] = [entry.to_json() for entry in objects]
        return document | self.stored_json()


AnySolved: TypeAlias = Solved[Any, Any]


def read_answer(method: Method[Q, A], stored: Json) -> tuple[A | None, list[Gap]]:
    """A stored answer, and its gaps. If all that it must have is null, there is no answer yet."""
    required = (field.key for field in fields_of(method.answer).values() if field.is_required)
    is_there = any(stored.get(key) is not None for key in required)
    return (
        method.answer.from_json(stored) if is_there else None,
        [method.gap.from_json(gap) for gap in stored.get("undecided", ())],
    )
