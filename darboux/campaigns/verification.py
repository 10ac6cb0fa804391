"""`darboux verify`: the rows against the job results, and the job results against mathematics.

This module checks what is common to all methods: that nothing is missing, and that the stored rows
are what the stored jobs give. Each method then checks its own jobs and answers. The jobs of an
archive belong to another release, so there the stored answer stands in for them.

In a store of version 0.2 or older, the length and the checksum of a campaign's list of problems
date from its first opening by a later version. A problem that was lost before then is noticed by
its position or by its jobs.
"""

import contextlib
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from darboux.campaigns import proofs
from darboux.scheduler.survey import Survey
from darboux.storage import audit as stored
from darboux.storage import campaigns
from darboux.storage.campaigns import CampaignRecord, outdated_by
from darboux.storage.database import Database
from darboux.tasks.core.archives import outdated_notice
from darboux.tasks.core.audit import Audit, Findings
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.wording import counted
from darboux.tasks.errors import InputError
from darboux.workers.errands import Errands


def certificate_named(name: object, open_store: Callable[[], Database]) -> Path | None:
    """The file that `verify` was given, if it was given one and not a campaign.

    A name that could be either is a file if that exists and ends in .json.
    """
    if not isinstance(name, str) or name.isdigit():
        return Path(name) if isinstance(name, os.PathLike) else None
    path = Path(name)
    is_json = path.suffix.lower() == ".json"
    if not (is_json or os.path.isfile(name)):  # noqa: PTH113, as a name may be too long for a file
        return None
    if not (is_json and os.path.isfile(name)):  # noqa: PTH113
        with contextlib.suppress(InputError):
            campaigns.find(open_store(), name)
            return None
    return path


def verify(database: Database, campaign: CampaignRecord, errands: Errands) -> Findings:
    """Check a stored campaign again. Nothing is written."""
    audit = Audit(campaign.id)
    row = f"campaigns (campaign {campaign.id})"
    audit.collect(row, stored.faults_of_campaign(database, campaign.id))
    seen: set[str] = set()
    releases, unproved = set[str](), set[str]()
    for entry in stored.problems_as_stored(database, campaign.id):
        audit.problem = entry.position
        own, found = Audit(campaign.id, entry.position), list[AnySolved]()
        if entry.archived_by:
            releases.add(entry.archived_by)
            own.check("problems", _archived(entry, own, found))
        else:
            own.check("problems", _replay(database, campaign, entry, own, seen, found))
        is_proved = any(proofs.audit_proof(solved, errands, audit) for solved in found)
        audit.take_in(own, with_notes=not is_proved)
        unproved |= {entry.archived_by} if entry.archived_by and not is_proved else set()
    for release in sorted(unproved):
        audit.leave(f"the jobs of Darboux {release}, and so that its answers have no further case")
    if faulty := database.read(lambda connection: outdated_by(connection, campaign.id)):
        audit.leave(f"the campaign as a whole. {outdated_notice(faulty)}")
    if not releases and (unused := stored.jobs_of(database, campaign.id) - seen):
        audit.leave(
            f"{counted(len(unused), 'job')} of the campaign on which no answer rests: of lower "
            "bounds, of an interrupted run, of an earlier Darboux, or of a problem that is lost"
        )
    return audit.outcome()


def _archived(entry: stored.AsStored, audit: Audit, found: list[AnySolved]) -> Iterator[str]:
    solved = entry.solved()
    assert solved is not None
    found.append(solved)
    yield from (f"the tree has a gap: {gap.describe()}" for gap in solved.undecided)
    _check_answer(entry, solved, audit)


def _replay(
    database: Database,
    campaign: CampaignRecord,
    entry: stored.AsStored,
    audit: Audit,
    seen: set[str],
    found: list[AnySolved],
) -> Iterator[str]:
    """Drive a problem's plan again, and check each job that it asks for, unless that was done."""
    survey = Survey(database, campaign.limits, campaign.id, jobs={})
    (solved,) = survey.walk([(entry.position, entry.question())])
    found.append(solved)
    asked = (survey.jobs or {}).values()
    fresh = [job for job, outcome in asked if outcome.result is not None and job.key not in seen]
    # An unfinished problem may wait for a job that another campaign has done meanwhile.
    owner = campaign.id if entry.is_complete else None
    for job_key, fault in stored.faults_of_jobs(database, owner, fresh):
        audit.fault(f"jobs ({job_key})", fault)
    for job, outcome in asked:
        if outcome.result is None:
            yield f"the tree has a gap: {job.kind.name} of {job.label} is {outcome.state}"
        elif job.key not in seen:
            solved.method.verify_job(job, job.kind.result.from_json(outcome.result), audit)
        seen.add(job.key)
    _check_answer(entry, solved, audit)


def _check_answer(entry: stored.AsStored, solved: AnySolved, audit: Audit) -> None:
    """The rows against the answer, and the answer against the question."""
    for view, key, fault in stored.differences(entry, solved):
        audit.fault(audit.row(view, *key), fault)
    if solved.answer is not None:
        audit.check_in_balls(partial(solved.method.verify, solved.question, solved.answer))
