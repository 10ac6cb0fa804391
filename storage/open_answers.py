"""The answers that leave a part of their question open, found without reading any answer."""

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.schema import cases, normal_forms, problems
from darboux.tasks.core.blocks import OPEN_VERDICTS


def open_count(connection: Connection, campaign: int) -> int:
    """How many complete problems have an open verdict, case or settled normal form.

    These are the problems whose claim has `left_open`.
    """
    case, form, problem = cases.c, normal_forms.c, problems.c
    with_open_part = sa.union(
        sa.select(case.problem).where(case.campaign == campaign, case.verdict == "open"),
        sa.select(form.problem).where(
            form.campaign == campaign, form.verdict == "open", form.reason.is_not(None)
        ),
    )
    query = sa.select(sa.func.count()).where(
        problem.campaign == campaign,
        problem.state == "complete",
        problem.verdict.in_(list(OPEN_VERDICTS)) | problem.problem.in_(with_open_part),
    )
    return connection.scalar(query) or 0
