"""Campaigns, problems, jobs and their results."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _table(name: str, key: list[str], parent: str | None, *columns: Any) -> None:
    """A table whose key begins with that of its parent."""
    own = {column.name for column in columns}
    numbers = [
        sa.Column(n, sa.Integer, nullable=False, autoincrement=False) for n in key if n not in own
    ]
    constraints: list[Any] = [sa.PrimaryKeyConstraint(*key, name=f"pk_{name}")]
    if parent:
        link = key[:-1] or ["campaign"]
        targets = [f"{parent}.{n}" for n in link]
        constraints.append(
            sa.ForeignKeyConstraint(link, targets, name=f"fk_{name}_{parent}", ondelete="CASCADE")
        )
    if "job" in own:
        constraints.append(sa.ForeignKeyConstraint(["job"], ["jobs.key"], name=f"fk_{name}_jobs"))
    op.create_table(name, *numbers, *columns, *constraints)


def _required(kind: Any, *names: str) -> list[Any]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[Any]:
    return [sa.Column(name, kind) for name in names]


def upgrade() -> None:
    _table(
        "campaigns",
        ["campaign"],
        None,
        *_optional(sa.Text, "name"),
        *_required(sa.Text, "state", "cluster", "darboux_version"),
        *_required(sa.Integer, "priority", "retries"),
        *_required(sa.Boolean, "proof"),
        *_optional(sa.Double, "job_time"),
        *_optional(sa.BigInteger, "job_memory"),
        *_required(sa.DateTime, "submitted_at"),
        *_optional(sa.DateTime, "finished_at"),
    )
    _table(
        "problems",
        ["campaign", "problem"],
        "campaigns",
        *_required(sa.Text, "kind", "state"),
        *_optional(sa.Text, "certainty"),
        *_required(sa.Text, "title", "arguments"),
        *_optional(sa.Text, "answer", "tree"),
    )
    _table(
        "leases",
        ["token"],
        "campaigns",
        *_required(sa.Text, "token", "host", "process"),
        *_required(sa.Integer, "campaign"),
        *_required(sa.Double, "expires"),
    )
    _table(
        "jobs",
        ["key"],
        None,
        *_required(sa.Text, "key", "kind", "label"),
        *_required(sa.Integer, "version", "starts"),
        *_optional(sa.Double, "started", "seconds"),
        *_optional(sa.Text, "lease", "certainty", "provenance"),
        *_required(sa.Text, "arguments"),
        *_optional(sa.Text, "result"),
    )
    _table(
        "campaign_jobs",
        ["campaign", "job"],
        "campaigns",
        *_required(sa.Text, "job", "state"),
        *_required(sa.Boolean, "reused"),
        *_optional(sa.Text, "cause"),
        *_optional(sa.Double, "bound"),
    )
    stratum = ["campaign", "problem", "stratum"]
    _table(
        "strata",
        stratum,
        "problems",
        *_required(sa.Integer, "degree"),
        *_optional(sa.Integer, "k0", "kinf"),
        *_required(sa.Boolean, "exceptional"),
        *_required(sa.Text, "multiplicities", "verdict"),
        *_optional(sa.Text, "spectrum", "job"),
    )
    _table(
        "eigenvalues",
        [*stratum, "eigenvalue"],
        "strata",
        *_required(sa.Text, "eigenvalue"),
        *_required(sa.Integer, "multiplicity"),
    )
    _table(
        "normal_forms",
        [*stratum, "normal_form"],
        "strata",
        *_required(sa.Text, "verdict", "free", "polar_form", "potential"),
        *_optional(sa.Text, "minimal_polynomial"),
    )
    component = ["campaign", "problem", "component"]
    _table(
        "components",
        component,
        "problems",
        *_required(sa.Integer, "dimension"),
        *_required(sa.Boolean, "exceptional"),
        *_required(sa.Text, "strata"),
    )
    _table("generators", [*component, "generator"], "components", *_required(sa.Text, "polynomial"))
    op.create_index(
        "ix_problems_campaign_state_problem", "problems", ["campaign", "state", "problem"]
    )
    op.create_index("ix_jobs_lease", "jobs", ["lease"])
    op.create_index("ix_strata_degree", "strata", ["degree"])
    op.create_index("ix_eigenvalues_eigenvalue", "eigenvalues", ["eigenvalue"])
