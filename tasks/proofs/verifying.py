"""What the checker finds, as `verify` reports it."""

import json
from pathlib import Path
from typing import Self

import msgspec

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.checker.arithmetic import Excessive
from darboux.tasks.checker.certificate import MOST_BYTES, Certificate, CertifiedProblem, Unproved
from darboux.tasks.checker.checking import Checked, check
from darboux.tasks.checker.reader import Unreadable
from darboux.tasks.core.audit import Assumed, Audit, Findings
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind
from darboux.tasks.errors import InputError

_MOST_DIGITS = 18  # of a number of JSON. Those of the mathematics are text


class Proof(Data, frozen=True):
    """A problem of a certificate, and what the checker says of it."""

    problem: CertifiedProblem
    checked: Checked

    @classmethod
    def of(cls, problem: CertifiedProblem) -> Self:
        return cls(problem, check(problem))

    def record(self, audit: Audit) -> bool:
        """Whether the answer is proved in full."""
        found = self.checked
        for name, fault in found.faults:
            audit.fault(audit.row("proofs", name), fault)
        for name, note in found.unchecked:
            audit.leave(f"{audit.place}, {name}: {note}")
        for step in self.problem.steps:
            if step.name in found.assumed and not isinstance(step.witness, Unproved):
                audit.check("steps of proofs", ())
        audit.assume(Assumed(*theorem) for own in found.assumed.values() for theorem in own)
        return not (found.faults or found.unchecked)


def read_certificate(path: Path) -> Certificate:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{path} is too large: a certificate has at most {MOST_BYTES:,} bytes")
    try:
        data = json.loads(
            content, parse_int=lambda text: int(text) if len(text) <= _MOST_DIGITS else text
        )
        if not isinstance(data, dict) or data.get("format") != "darboux certificate":
            raise InputError(
                f"{path} is no certificate: 'darboux export --format certificate' writes one"
            )
        return msgspec.convert(data, Certificate)
    except (ValueError, msgspec.ValidationError) as error:
        raise InputError(f"{path} is a malformed certificate: {str(error)[:200]}") from None
    except RecursionError:
        raise InputError(f"{path} is a malformed certificate: it is nested too deeply") from None


class CertificateFile(Data, frozen=True):
    """The path of a file, as a child finds it."""

    path: str


@kind("check of a certificate", version=1)
def check_file(asked: CertificateFile, engines: Engines) -> Findings:
    """It needs no store, and no engine."""
    path = Path(asked.path)
    certificate = read_certificate(path)
    audit = Audit(certificate.campaign)
    for problem in certificate.problems:
        audit.problem = problem.problem
        try:
            Proof.of(problem).record(audit)
        except (Unreadable, Excessive, RecursionError) as error:
            raise InputError(f"{path} is refused at problem {problem.problem}, {error}") from None
        audit.check("problems", ())
    for note in certificate.left_out:
        audit.leave(f"{note}, so it is not in the certificate")
    return audit.outcome()
