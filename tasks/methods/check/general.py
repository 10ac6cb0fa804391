"""`check` on a general potential: the answer of `classify`, with the keys of a verdict."""

from collections.abc import Iterator

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.blocks import Block, Claim
from darboux.tasks.core.data import Formula
from darboux.tasks.core.plans import Inquiry
from darboux.tasks.core.prose import prose
from darboux.tasks.methods.check.questions import GeneralCheck
from darboux.tasks.methods.classify import method, report, verification
from darboux.tasks.methods.classify.answers import Case, Classification
from darboux.tasks.methods.classify.hamiltonians.family import Depth, GeneralFamily
from darboux.tasks.methods.classify.hamiltonians.plan import remaining
from darboux.tasks.methods.homogeneous.answers import CheckAnswer, Evidence

verify_job = method.verify_job


async def check(question: GeneralCheck, inquiry: Inquiry) -> CheckAnswer | None:
    """The keys that describe a homogeneous potential are null or empty."""
    inquiry.tree.label = f"check {question.subject[:200]}"
    depth = Depth.of(question.settle)
    asked = question.as_family()
    family = GeneralFamily(question.general, asked.names, depth, planes=question.planes)
    left = await remaining(family, inquiry)
    if inquiry.undecided:
        return None
    verdict, reason, integrals, evidence = "not integrable", left.reason, [], None
    for found in left.pieces:
        if found.integrals:
            verdict, reason = "integrable", found.integrals.reason
            if found.integrals.separation:
                reason += f", and separates in {found.integrals.separation}"
            integrals = list(found.integrals.formulas)
        else:
            verdict, reason = "open", found.reason
            table = min(depth.order, 1) * question.general.value.is_natural  # the first order
            evidence = Evidence(momenta=depth.momenta, order=found.order or table)
    return CheckAnswer(
        k0=None,
        kinf=None,
        multiplicities=[],
        exceptional=False,
        verdict=verdict,
        reason=reason,
        criterion=None,
        darboux_point=None,
        eigenvalue=None,
        spectrum=[],
        other_eigenvalues=[],
        integral=next(iter(integrals), None),
        evidence=evidence,
        integrals=integrals,
        meromorphic=left.is_meromorphic and not left.pieces,
    )


def introduce(question: GeneralCheck) -> Iterator[Block]:
    """The question, as it was understood."""
    return report.introduce(question.as_family())


def claim(question: GeneralCheck, answer: CheckAnswer) -> Claim:
    """The verdict, its reason, and what "integrable" means."""
    verdict, bound = answer.verdict, None
    if answer.evidence:
        bound = f"momenta {answer.evidence.momenta}"
        if answer.evidence.order or question.general.value.is_natural:
            bound += f", order {answer.evidence.order}"
        verdict = f"open (searched up to {bound})"
    asked = question.as_family()
    scope = prose(f"Reason: {answer.reason}.", report.symbols(asked))
    made = Claim(answer.verdict, f"Verdict: {verdict}", scope, bound)
    return made.about(report.meaning(asked), answer.meromorphic)


def expanded(question: GeneralCheck) -> dict[str, Formula | list[Formula]]:
    """V and H in the roots of its integrals."""
    return report.expanded(question.as_family())


def blocks(question: GeneralCheck, answer: CheckAnswer, made: Claim | None) -> Iterator[Block]:
    """The claim, and the integrals."""
    if made:
        yield made
    if made and answer.integrals:
        yield report.integrals_listed("Integrals beside the energy:", answer.integrals)


def as_classification(answer: CheckAnswer) -> Classification:
    """One with a single case, or with none."""
    case = Case(
        ideal=[],
        dimension=0,
        verdict="integrable" if answer.verdict == "integrable" else "open",
        integrals=answer.integrals or [*filter(None, [answer.integral])],
        reason=answer.reason,
    )
    cases = [] if answer.verdict == "not integrable" else [case]
    return Classification.of(cases, answer.reason, answer.meromorphic)


def verify(question: GeneralCheck, answer: CheckAnswer, audit: Audit) -> None:
    verification.verify(question.as_family(), as_classification(answer), audit)
