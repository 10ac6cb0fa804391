"""Campaigns, problems, jobs and their results."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_INDEXES = (
    (None, "problem_rows", "campaign state problem"),
    (None, "problem_rows", "sweep degree"),
    ("ix_problem_rows_coverage", "problem_rows", "campaign certainty degree state"),
    (None, "jobs", "lease"),
    (None, "campaign_jobs", "campaign state reused seconds"),
    (None, "stratum_rows", "degree campaign problem stratum"),
    (None, "eigenvalue_rows", "eigenvalue campaign problem stratum multiplicity"),
)
_VIEWS = {
    "campaigns": """
        SELECT campaign, name, state, state = 'complete' AS complete, priority, darboux_version,
            substr(CAST(submitted_at AS TEXT), 1, 19) AS submitted_at,
            substr(CAST(finished_at AS TEXT), 1, 19) AS finished_at
        FROM campaign_rows""",
    "problems": """
        SELECT campaign, problem, kind, title, degree, criteria, sweep,
            state = 'complete' AS complete, certainty
        FROM problem_rows""",
    "strata": """
        SELECT campaign, problem, stratum,
            CAST(campaign AS TEXT) || '.' || CAST(problem AS TEXT) || '.' || digest AS id,
            degree, k0, kinf, multiplicities, exceptional, spectrum, verdict, certainty
        FROM stratum_rows""",
    "eigenvalues": """
        SELECT campaign, problem, stratum, eigenvalue, multiplicity FROM eigenvalue_rows""",
    "normal_forms": """
        SELECT campaign, problem, stratum, normal_form, polar_form, potential, minimal_polynomial,
            free, verdict, reason, integral, evidence
        FROM normal_form_rows""",
    "components": """
        SELECT campaign, problem, component, dimension, exceptional, strata FROM component_rows""",
    "generators": """
        SELECT campaign, problem, component, generator, polynomial FROM generator_rows""",
}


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
        "campaign_rows",
        ["campaign"],
        None,
        *_optional(sa.Text, "name", "settle"),
        *_required(sa.Text, "state", "cluster", "darboux_version"),
        *_required(sa.Integer, "priority", "retries"),
        *_required(sa.Boolean, "proof"),
        *_optional(sa.Double, "job_time"),
        *_optional(sa.BigInteger, "job_memory"),
        *_required(sa.DateTime, "submitted_at"),
        *_optional(sa.DateTime, "finished_at"),
    )
    _table(
        "problem_rows",
        ["campaign", "problem"],
        "campaign_rows",
        *_required(sa.Text, "kind", "state"),
        *_optional(sa.Text, "certainty"),
        *_optional(sa.Integer, "degree"),
        *_required(sa.Boolean, "sweep"),
        *_optional(sa.Text, "criteria"),
        *_required(sa.Text, "title", "arguments"),
        *_optional(sa.Text, "answer", "tree"),
    )
    _table(
        "leases",
        ["token"],
        "campaign_rows",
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
        "campaign_rows",
        *_required(sa.Text, "job", "state"),
        *_required(sa.Boolean, "reused"),
        *_optional(sa.Text, "cause"),
        *_optional(sa.Double, "bound", "seconds"),
    )
    stratum = ["campaign", "problem", "stratum"]
    _table(
        "stratum_rows",
        stratum,
        "problem_rows",
        *_required(sa.Integer, "degree"),
        *_optional(sa.Integer, "k0", "kinf"),
        *_required(sa.Boolean, "exceptional"),
        *_required(sa.Text, "multiplicities", "verdict", "certainty", "digest"),
        *_optional(sa.Text, "spectrum", "job"),
    )
    _table(
        "eigenvalue_rows",
        [*stratum, "eigenvalue"],
        "stratum_rows",
        *_required(sa.Text, "eigenvalue"),
        *_required(sa.Integer, "multiplicity"),
    )
    _table(
        "normal_form_rows",
        [*stratum, "normal_form"],
        "stratum_rows",
        *_required(sa.Text, "verdict", "free", "polar_form", "potential"),
        *_optional(sa.Text, "minimal_polynomial", "reason", "integral", "evidence"),
    )
    component = ["campaign", "problem", "component"]
    _table(
        "component_rows",
        component,
        "problem_rows",
        *_required(sa.Integer, "dimension"),
        *_required(sa.Boolean, "exceptional"),
        *_required(sa.Text, "strata"),
    )
    _table(
        "generator_rows",
        [*component, "generator"],
        "component_rows",
        *_required(sa.Text, "polynomial"),
    )
    for name, table, columns in _INDEXES:
        op.create_index(name or f"ix_{table}_{columns.split()[0]}", table, columns.split())
    for name, query in _VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")
