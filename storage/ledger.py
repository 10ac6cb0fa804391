"""The jobs of one campaign: looking them up, claiming them, and recording what became of them."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.campaigns import CampaignRecord, batches
from darboux.storage.database import now
from darboux.storage.leases import Lease, live_tokens
from darboux.storage.schema import campaign_jobs, jobs
from darboux.tasks.core.data import canonical
from darboux.tasks.core.jobs import AnyJob, Certainty, Limits, Outcome, State

_KEY, _CAMPAIGN = (
    sa.bindparam("the_key", type_=sa.Text),
    sa.bindparam("the_campaign", type_=sa.Integer),
)
_LOOK_UP = (
    sa.select(jobs.c.key, jobs.c.lease, jobs.c.certainty, jobs.c.result, jobs.c.seconds)
    .add_columns(campaign_jobs.c.state, campaign_jobs.c.cause)
    .outerjoin(
        campaign_jobs, (campaign_jobs.c.job == jobs.c.key) & (campaign_jobs.c.campaign == _CAMPAIGN)
    )
    .where(jobs.c.key.in_(sa.bindparam("keys", expanding=True)))
)
_UPDATE_JOB = jobs.update().where(jobs.c.key == _KEY)
_UPDATE_LINK = campaign_jobs.update().where(
    campaign_jobs.c.job == _KEY, campaign_jobs.c.campaign == _CAMPAIGN
)


def _rows(connection: Connection, campaign: int, keys: Sequence[str]) -> Iterator[sa.Row[Any]]:
    for batch in batches(keys):
        yield from connection.execute(_LOOK_UP, {"the_campaign": campaign, "keys": batch}).all()


def _outcome(row: sa.Row[Any], limits: Limits) -> Outcome | None:
    """A proved result serves any request; a probabilistic one never serves a proof."""
    if row.certainty == Certainty.PROVED or (row.certainty and not limits.proof):
        return Outcome(
            State.DONE, json.loads(row.result), Certainty(row.certainty), seconds=row.seconds
        )
    if row.state not in (None, State.PENDING, State.DONE):
        return Outcome(State(row.state), cause=row.cause)
    return None


def look_up(
    connection: Connection, campaign: int | None, limits: Limits, keys: Sequence[str]
) -> dict[str, Outcome]:
    """What is known of these jobs. It writes nothing."""
    found = ((row.key, _outcome(row, limits)) for row in _rows(connection, campaign or 0, keys))
    return {key: outcome for key, outcome in found if outcome}


class Ledger:
    """Each method may be repeated after a commit whose answer was lost."""

    def __init__(
        self,
        campaign: CampaignRecord,
        lease: Lease,
        chain_before: Callable[[str], float] = lambda key: 0.0,
    ) -> None:
        """`chain_before` gives the seconds of the longest chain of jobs that leads to a job."""
        self._chain_before = chain_before
        self.campaign, self.limits, self.lease = campaign.id, campaign.limits, lease

    def enter(self, connection: Connection, asked: Sequence[AnyJob]) -> dict[str, Outcome]:
        """Make the jobs the campaign's own, and return the outcomes that are known already."""
        rows = {
            row.key: row for row in _rows(connection, self.campaign, [job.key for job in asked])
        }
        new = [
            {
                "key": j.key,
                "kind": j.kind.name,
                "version": j.kind.version,
                "label": j.label,
                "arguments": j.text,
            }
            for j in asked
            if j.key not in rows
        ]
        unlinked = [{"job": j.key} for j in asked if j.key not in rows or rows[j.key].state is None]
        if new:
            connection.execute(jobs.insert().values(starts=0), new)
        if unlinked:
            link = {"campaign": self.campaign, "state": State.PENDING.value, "reused": False}
            connection.execute(campaign_jobs.insert().values(link), unlinked)
        return self._known(connection, list(rows.values()))

    def claim(
        self, connection: Connection, keys: Sequence[str]
    ) -> tuple[set[str], dict[str, Outcome]]:
        """The jobs that are now ours to run, and the outcomes that others have found meanwhile.
        The rest are running under another live lease."""
        self.lease.renew(connection)
        rows = list(_rows(connection, self.campaign, keys))
        known = self._known(connection, rows)
        waiting = [row for row in rows if row.key not in known]
        others = {row.lease for row in waiting} - {None, self.lease.token}
        if others:
            others &= live_tokens(connection)
        claimed = [row for row in waiting if row.lease not in others]
        if fresh := [{"the_key": row.key} for row in claimed if row.lease != self.lease.token]:
            change = _UPDATE_JOB.values(
                lease=self.lease.token, starts=jobs.c.starts + 1, started=None
            )
            connection.execute(change, fresh)
        return {row.key for row in claimed}, known

    def note_running(self, connection: Connection, seconds: Mapping[str, float]) -> None:
        """Of the jobs that are claimed, these have run for so long, and the others wait."""
        time, ours = now(connection), jobs.c.lease == self.lease.token
        connection.execute(jobs.update().where(ours).values(started=None))
        if changes := [{"the_key": key, "started": time - s} for key, s in seconds.items()]:
            connection.execute(_UPDATE_JOB.where(ours), changes)

    def record(self, connection: Connection, outcomes: Mapping[str, Outcome]) -> set[str]:
        """Store the outcomes of the jobs that are still ours, and return their keys."""
        rows = _rows(connection, self.campaign, list(outcomes))
        ours = {row.key: outcomes[row.key] for row in rows if row.lease == self.lease.token}
        time = now(connection)
        results = [
            {
                "the_key": key,
                "result": canonical(outcome.result),
                "certainty": str(outcome.certainty),
                "provenance": canonical(outcome.provenance),
                "started": time - outcome.seconds,
                "seconds": outcome.seconds,
            }
            for key, outcome in ours.items()
            if outcome.state == State.DONE
        ]
        failures = [
            {"the_key": key} for key, outcome in ours.items() if outcome.state != State.DONE
        ]
        for changes in filter(None, (results, failures)):
            connection.execute(_UPDATE_JOB.values(lease=None), changes)
        self._set_states(connection, ours, reused=False)
        return set(ours)

    def _known(self, connection: Connection, rows: Sequence[sa.Row[Any]]) -> dict[str, Outcome]:
        known = {row.key: found for row in rows if (found := _outcome(row, self.limits))}
        reused = {
            r.key: known[r.key] for r in rows if r.key in known and r.state != known[r.key].state
        }
        self._set_states(connection, reused, reused=True)
        unproved = [r.key for r in rows if r.key not in known and r.state == State.DONE]
        self._set_states(connection, dict.fromkeys(unproved, Outcome(State.PENDING)), reused=False)
        return known

    def _set_states(
        self, connection: Connection, outcomes: Mapping[str, Outcome], reused: bool
    ) -> None:
        changes = [
            {
                "the_key": key,
                "the_campaign": self.campaign,
                "state": outcome.state.value,
                "reused": reused,
                "cause": outcome.cause,
                "seconds": outcome.seconds,
                "bound": self._bound(key, outcome),
            }
            for key, outcome in outcomes.items()
        ]
        if changes:
            connection.execute(_UPDATE_LINK, changes)

    def _bound(self, key: str, outcome: Outcome) -> float | None:
        if outcome.state == State.DONE:
            return self._chain_before(key) + outcome.seconds
        limits = {State.TIME_LIMIT: self.limits.seconds, State.MEMORY_LIMIT: self.limits.memory}
        # A job that says how long it took has met some other limit than the campaign's.
        return None if outcome.seconds else limits.get(outcome.state)
