"""The method `check`. Each of its parts goes by the form of the question."""

from collections.abc import Callable
from typing import Any

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.jobs import AnyJob
from darboux.tasks.core.method import Method, on_demand
from darboux.tasks.methods.check.questions import AnyCheck, GeneralCheck
from darboux.tasks.methods.homogeneous import answers, plan, report, tables
from darboux.tasks.methods.homogeneous.verification import audits


def _general(name: str) -> Callable[..., Any]:
    return on_demand("darboux.tasks.methods.check.general", name)


def _either(homogeneous: Callable[..., Any], general: str) -> Callable[..., Any]:
    def chosen(question: Any, *arguments: Any) -> Any:
        function = _general(general) if isinstance(question, GeneralCheck) else homogeneous
        return function(question, *arguments)

    return chosen


def _verify_job(job: AnyJob, result: Any, audit: Audit) -> None:
    _general("verify_job")(job, result, audit)


METHODS = (
    Method(
        question=AnyCheck,
        answer=answers.CheckAnswer,
        plan=_either(plan.check, "check"),
        introduce=_either(report.introduce_potential, "introduce"),
        claim=_either(report.claim_of_check, "claim"),
        report=_either(report.check, "blocks"),
        verify=_either(audits.check, "verify"),
        verify_job=_verify_job,
        certify=on_demand("darboux.tasks.methods.check.proof", "certify"),
        rows=tables.check_rows,
        sheet=tables.check_sheet,
        expanded=_either(lambda question: {}, "expanded"),
        verdicts=("integrable", "not integrable", "open"),
    ),
)
