"""Implicit normal forms and components."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_VIEWS = {
    "normal_forms": """
        SELECT campaign, problem, stratum, normal_form, polar_form, potential, minimal_polynomial,
            free, verdict, reason, integral, evidence, implicit
        FROM normal_form_rows""",
    "components": """
        SELECT campaign, problem, component, dimension, exceptional, strata, implicit
        FROM component_rows""",
}


def upgrade() -> None:
    op.add_column("normal_form_rows", sa.Column("implicit", sa.Text))
    op.add_column(
        "component_rows",
        sa.Column("implicit", sa.Boolean, nullable=False, server_default=sa.false()),
    )
    # Postgres can add columns to a view in place, which keeps its grants and the views over it.
    in_place = op.get_bind().dialect.name == "postgresql"
    for name, query in _VIEWS.items():
        if not in_place:
            op.execute(f"DROP VIEW {name}")
        op.execute(f"CREATE {'OR REPLACE ' * in_place}VIEW {name} AS {query}")
