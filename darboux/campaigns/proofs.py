"""The proofs of stored answers. An errand finds each and checks it, so that a limit can stop it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import msgspec

from darboux.campaigns.settings import Settings
from darboux.tasks import registry
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.checker.certificate import Certificate, Unproved
from darboux.tasks.core.audit import Audit, Findings
from darboux.tasks.core.data import Data, changed
from darboux.tasks.core.jobs import Certainty, Limits, kind
from darboux.tasks.core.method import AnySolved, Solved
from darboux.tasks.core.plans import Branch
from darboux.tasks.errors import InputError
from darboux.tasks.proofs.verifying import CertificateFile, Proof, check_file
from darboux.workers.errands import Errands, Unfinished

if TYPE_CHECKING:
    from darboux.campaigns.documents import Document

SECONDS = 120.0  # for the proof of one problem, unless another limit is given
_BYTES = 2 * 10**9


class Answered(Data, frozen=True):
    """A problem on its way to a child."""

    kind: str
    question: dict[str, Any]
    answer: dict[str, Any] | None
    complete: bool
    certainty: Certainty

    @classmethod
    def of(cls, solved: AnySolved) -> Self:
        question, answer = solved.question, solved.answer and solved.answer.to_json()
        return cls(question.kind, question.to_json(), answer, solved.complete, solved.certainty)

    def solved(self) -> AnySolved:
        method = registry.method(self.kind)
        question = method.question.from_json(self.question)
        answer = self.answer and method.answer.from_json(self.answer)
        return Solved(method, 0, question, answer, (), Branch(""), self.complete, self.certainty)


class ProofJob(Data, frozen=True):
    """With a `cause`, no witness is sought, and the first step gives that cause instead."""

    problem: Answered
    cause: str = ""


@kind("proof", version=1)
def find_proof(asked: ProofJob, engines: Engines) -> Proof:
    solved = asked.problem.solved()
    assert solved.method.certify is not None
    problem = solved.method.certify(solved.question, solved.answer, not asked.cause)
    if asked.cause and isinstance(problem.steps[0].witness, Unproved):
        first = changed(problem.steps[0], witness=Unproved(asked.cause))
        problem = changed(problem, steps=[first, *problem.steps[1:]])
    return Proof.of(problem)


def errands_for_proofs(job_time: float | str | None, job_memory: float | str | None) -> Errands:
    settings = Settings(job_time=job_time, job_memory=job_memory)
    return Errands(settings.limits(Limits(seconds=SECONDS)))


def verify_file(path: Path, errands: Errands) -> Findings:
    """A stranger's file gets a limit on its memory too."""
    limits = replace(errands.limits, memory=errands.limits.memory or _BYTES)
    try:
        return replace(errands, limits=limits).run(check_file, CertificateFile(str(path)))
    except Unfinished as cause:
        raise InputError(f"{path} is refused, since checking it did not end: {cause}") from None


def has_proof(solved: AnySolved) -> bool:
    """An incomplete problem claims nothing."""
    return bool(solved.method.certify and solved.claim())


def proof_of(solved: AnySolved, errands: Errands, is_patient: bool = True) -> Proof:
    """If the search for the steps does not end, the cases alone are checked. Else `Unfinished`."""
    try:
        found = errands.run(find_proof, ProofJob(Answered.of(solved)))
    except Unfinished as cause:
        if not is_patient:
            raise
        note = f"that there is no further case, since the search for a proof stopped: {cause}"
        found = errands.run(find_proof, ProofJob(Answered.of(solved), note))
    return changed(found, problem=changed(found.problem, problem=solved.position))


def audit_proof(solved: AnySolved, errands: Errands, audit: Audit) -> bool:
    """Whether the checker confirms the whole answer."""
    if not has_proof(solved):
        return False
    try:
        return proof_of(solved, errands).record(audit)
    except Unfinished as cause:
        audit.leave(f"{audit.place}: its proof, which the checker could not finish: {cause}")
        return False


def proofs_of(document: "Document", errands: Errands) -> tuple[list[Proof], list[str]]:
    """Those of the problems that have one, and a note on each other problem."""
    found, others = [], []
    for solved in document.solved():
        if has_proof(solved):
            found.append(proof_of(solved, errands))
        else:
            cause = (
                "is incomplete" if solved.method.certify else f"is one of {solved.question.kind}"
            )
            others.append(f"problem {solved.position} {cause}")
    if not found:
        raise InputError(
            f"only a complete answer of classify, check or kovacic has a proof, and {others[0]}"
        )
    return found, others


def certificate_text(campaign: int, proofs: list[Proof], others: list[str]) -> str:
    whole = Certificate("darboux certificate", 1, campaign, [p.problem for p in proofs], others)
    return msgspec.json.format(msgspec.json.encode(whole), indent=1).decode() + "\n"
