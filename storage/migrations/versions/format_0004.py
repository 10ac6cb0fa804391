"""The release that read each problem, and the one that answered it; the input files of a campaign.

An answer of another release than the one at work is an archive, so this serves later releases too.
"""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_SUBMITTED_BY = """(
    SELECT darboux_version FROM campaign_rows AS own WHERE own.campaign = problem_rows.campaign)"""
# A sweep and an equation for spectra are made from a few numbers, which cannot have been misread.
_HAS_FORMULAS = """
    NOT sweep AND kind <> 'spectra' AND (kind <> 'classify' OR arguments LIKE '%"text":%')"""
# A later release may have gone on with a campaign. The jobs that it ran there name it.
_GONE_ON_WITH = """
    UPDATE problem_rows SET computed_by = :release WHERE computed_by < :release AND campaign IN (
        SELECT campaign FROM campaign_jobs JOIN jobs ON job = key
        WHERE NOT reused AND provenance LIKE :pattern)"""
_PROBLEMS = """
    SELECT campaign, problem, kind, title, degree, criteria, sweep,
        state = 'complete' AS complete, certainty, label, verdict, bound, computed_by
    FROM problem_rows"""


def upgrade() -> None:
    op.add_column("campaign_rows", sa.Column("inputs", sa.Text))
    for name in ("read_by", "computed_by"):
        op.add_column("problem_rows", sa.Column(name, sa.Text))
    op.execute(f"UPDATE problem_rows SET read_by = {_SUBMITTED_BY} WHERE {_HAS_FORMULAS}")
    op.execute(f"UPDATE problem_rows SET computed_by = {_SUBMITTED_BY}")
    for release in ("0.2.0", "0.3.0", "0.4.0"):
        named = {"release": release, "pattern": f'%"darboux":"{release}"%'}
        op.get_bind().execute(sa.text(_GONE_ON_WITH), named)
    # Postgres can add columns to a view in place, which keeps its grants and the views over it.
    in_place = op.get_bind().dialect.name == "postgresql"
    if not in_place:
        op.execute("DROP VIEW problems")
    op.execute(f"CREATE {'OR REPLACE ' * in_place}VIEW problems AS {_PROBLEMS}")
