"""The tables, which are private. The public views over them are made by the migrations.

Exact numbers and formulas are text: SQLite turns a long integer into a float.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    false,
)

REVISION = "0004"  # the newest migration
VERSION_TABLE = "darboux_format"

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _key(*names: str) -> list[Column[Any]]:
    return [Column(name, Integer, primary_key=True, autoincrement=False) for name in names]


def _part_of(table: str, *names: str) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(names, [f"{table}.{name}" for name in names], ondelete="CASCADE")


campaigns = Table(
    "campaign_rows",
    metadata,
    *_key("campaign"),
    Column("name", Text),
    Column("state", Text, nullable=False),
    Column("priority", Integer, nullable=False),
    Column("cluster", Text, nullable=False),  # JSON
    Column("job_time", Double),
    Column("job_memory", BigInteger),
    Column("retries", Integer, nullable=False),
    Column("proof", Boolean, nullable=False),
    Column("settle", Text),  # JSON: the bounds that were raised after it was submitted
    Column("darboux_version", Text, nullable=False),
    Column("submitted_at", DateTime, nullable=False),  # UTC
    Column("finished_at", DateTime),
    Column("problem_count", Integer),  # as submitted, so that `verify` notices a lost problem
    Column("problem_digest", Text),  # and one that was changed, moved or replaced
    Column("inputs", Text),  # JSON: the paths of the files that it was read from
)

problems = Table(
    "problem_rows",
    metadata,
    *_key("campaign", "problem"),
    Column("kind", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("degree", Integer),  # for a problem with strata
    Column("criteria", Text),  # comma-separated
    Column("sweep", Boolean, nullable=False),
    Column("arguments", Text, nullable=False),  # JSON, frozen when submitted
    Column("state", Text, nullable=False),
    Column("certainty", Text),
    Column("answer", Text),  # JSON; the rows below repeat parts of it, for queries
    Column("tree", Text),  # JSON
    Column("label", Text),
    Column("subject_degree", Integer),  # for any problem about potentials of one degree
    Column("verdict", Text),
    Column("bound", Text),  # of the search on which the verdict rests
    Column("read_by", Text),  # the release that made the question; may be null if it has no formula
    Column("computed_by", Text),  # the last one that worked on it; null in a new problem
    _part_of("campaign_rows", "campaign"),
    Index(None, "campaign", "state", "problem"),
    Index(None, "sweep", "degree"),
    Index(None, "criteria", "verdict"),
    Index("ix_problem_rows_coverage", "campaign", "certainty", "degree", "state"),
)

# One row for each coordinator at work on a campaign. Its token is its lease on jobs.
leases = Table(
    "leases",
    metadata,
    Column("token", Text, primary_key=True),
    Column("campaign", Integer, nullable=False),
    Column("host", Text, nullable=False),
    Column("process", Text, nullable=False),
    Column("expires", Double, nullable=False),  # seconds since 1970, by the database's clock
    _part_of("campaign_rows", "campaign"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("key", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("label", Text, nullable=False),
    Column("lease", Text),
    Column("starts", Integer, nullable=False),
    Column("started", Double),  # seconds since 1970, by the database's clock
    Column("seconds", Double),
    Column("certainty", Text),  # null until there is a result
    Column("provenance", Text),  # JSON
    Column("arguments", Text, nullable=False),  # JSON
    Column("result", Text),  # JSON
    Index(None, "lease"),
)

campaign_jobs = Table(
    "campaign_jobs",
    metadata,
    *_key("campaign"),
    Column("job", Text, ForeignKey("jobs.key"), primary_key=True),
    Column("state", Text, nullable=False),
    Column("reused", Boolean, nullable=False),
    Column("cause", Text),
    # The limit that was exceeded, in seconds or bytes. For a job that is done, the least time in
    # which any cluster could have got so far: the seconds of the longest chain that ends with it.
    Column("bound", Double),
    Column("seconds", Double),  # the job's, so that a status needs no join
    _part_of("campaign_rows", "campaign"),
    Index(None, "campaign", "state", "reused", "seconds"),
)

strata = Table(
    "stratum_rows",
    metadata,
    *_key("campaign", "problem", "stratum"),
    Column("degree", Integer, nullable=False),
    Column("k0", Integer),
    Column("kinf", Integer),
    Column("multiplicities", Text, nullable=False),  # comma-separated, descending
    Column("exceptional", Boolean, nullable=False),
    Column("spectrum", Text),  # comma-separated, ascending
    Column("verdict", Text, nullable=False),
    Column("certainty", Text, nullable=False),  # the problem's
    Column("digest", Text, nullable=False),  # of the model and spectrum: the stable part of its id
    Column("job", Text, ForeignKey("jobs.key")),  # the one that gave the normal forms
    _part_of("problem_rows", "campaign", "problem"),
    Index(None, "degree", "campaign", "problem", "stratum"),
)

eigenvalues = Table(
    "eigenvalue_rows",
    metadata,
    *_key("campaign", "problem", "stratum"),
    Column("eigenvalue", Text, primary_key=True),
    Column("multiplicity", Integer, nullable=False),
    _part_of("stratum_rows", "campaign", "problem", "stratum"),
    Index(None, "eigenvalue", "campaign", "problem", "stratum", "multiplicity"),
)

normal_forms = Table(
    "normal_form_rows",
    metadata,
    *_key("campaign", "problem", "stratum", "normal_form"),
    Column("polar_form", Text, nullable=False),
    Column("potential", Text, nullable=False),
    Column("minimal_polynomial", Text),
    Column("free", Text, nullable=False),  # comma-separated
    Column("verdict", Text, nullable=False),
    Column("reason", Text),
    Column("integral", Text),
    Column("evidence", Text),  # JSON
    Column("implicit", Text),  # JSON
    Column("generator", Text),  # the root of the minimal polynomial
    Column("identity", Text),  # the same for the same potential in every campaign
    _part_of("stratum_rows", "campaign", "problem", "stratum"),
    Index(None, "verdict", "identity"),
)

components = Table(
    "component_rows",
    metadata,
    *_key("campaign", "problem", "component"),
    Column("dimension", Integer, nullable=False),
    Column("exceptional", Boolean, nullable=False),
    Column("strata", Text, nullable=False),  # comma-separated: those that are dense in it
    Column("implicit", Boolean, nullable=False, server_default=false()),
    _part_of("problem_rows", "campaign", "problem"),
)

generators = Table(
    "generator_rows",
    metadata,
    *_key("campaign", "problem", "component", "generator"),
    Column("polynomial", Text, nullable=False),
    _part_of("component_rows", "campaign", "problem", "component"),
)

integrals = Table(
    "integral_rows",
    metadata,
    *_key("campaign", "problem", "integral"),
    Column("formula", Text, nullable=False),
    Column("stratum", Integer),
    Column("normal_form", Integer),
    _part_of("problem_rows", "campaign", "problem"),
)

cases = Table(
    "case_rows",
    metadata,
    *_key("campaign", "problem", "case_number"),
    Column("verdict", Text, nullable=False),
    Column("dimension", Integer, nullable=False),
    Column("ideal", Text, nullable=False),  # comma-separated
    _part_of("problem_rows", "campaign", "problem"),
)
