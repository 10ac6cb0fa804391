"""The method `classify`."""

from typing import Any

from darboux.tasks.core.audit import Audit
from darboux.tasks.core.jobs import AnyJob
from darboux.tasks.core.method import Method, on_demand
from darboux.tasks.methods.classify import jobs, plan, report, verification
from darboux.tasks.methods.classify.answers import Classification
from darboux.tasks.methods.classify.hamiltonians.jobs import seek_obstruction
from darboux.tasks.methods.classify.hamiltonians.special_members import seek_special
from darboux.tasks.methods.classify.questions import ClassifyQuestion
from darboux.tasks.methods.homogeneous.verification import audits


def verify_job(job: AnyJob, result: Any, audit: Audit) -> None:
    """The jobs that are shared with `conditions` and `check` are checked as they are there."""
    if job.kind == seek_special or (job.kind == seek_obstruction and result.pieces is None):
        audit.leave(f"jobs ({job.key}): a search that rules nothing out, and is not run again")
    elif job.kind in jobs.KINDS:
        audit.repeat(job, result)
    else:
        audits.job(job, result, audit)


METHODS = (
    Method(
        question=ClassifyQuestion,
        answer=Classification,
        plan=plan.classify,
        introduce=report.introduce,
        claim=report.claim,
        report=report.report,
        verify=verification.verify,
        verify_job=verify_job,
        certify=on_demand("darboux.tasks.methods.classify.proof.problems", "certify"),
        rows=report.rows,
        objects=report.objects,
        sheet=report.sheet,
        expanded=report.expanded,
        verdicts=report.VERDICTS,
    ),
)
