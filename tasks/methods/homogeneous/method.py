"""The methods for homogeneous potentials."""

from darboux.tasks.core.method import Method
from darboux.tasks.methods.homogeneous import (
    answers,
    conditions_plan,
    plan,
    questions,
    report,
    tables,
)
from darboux.tasks.methods.homogeneous.verification import audits

METHODS = (
    Method(
        question=questions.ConditionsQuestion,
        answer=answers.ConditionsAnswer,
        plan=conditions_plan.conditions,
        introduce=report.introduce_potential,
        claim=report.claim_of_conditions,
        report=report.conditions,
        verify=audits.conditions,
        verify_job=audits.job,
        rows=tables.conditions_rows,
        sheet=tables.conditions_sheet,
        gap=answers.StratumGap,
        verdicts=("necessary conditions", "not integrable"),
    ),
    Method(
        question=questions.SpectraQuestion,
        answer=answers.SpectraAnswer,
        plan=plan.spectra,
        introduce=report.introduce_spectra,
        claim=report.claim_of_spectra,
        report=report.spectra,
        verify=audits.spectra,
        verify_job=audits.job,
        sheet=tables.spectra_sheet,
    ),
)
