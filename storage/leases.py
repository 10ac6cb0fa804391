"""Leases: which coordinators are alive, so that no job runs twice and no dead one is waited for."""

import secrets
from datetime import datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.database import Database, StoreLostError, now
from darboux.storage.processes import is_dead, this_host, this_process
from darboux.storage.schema import campaigns, jobs, leases

DURATION = 60.0  # seconds without renewal, after which another host may take the jobs over


def live_tokens(connection: Connection, campaign: int | None = None) -> set[str]:
    """The leases that have not lapsed, and whose coordinator is not known to be dead."""
    query = sa.select(leases).where(leases.c.expires > now(connection))
    if campaign is not None:
        query = query.where(leases.c.campaign == campaign)
    rows = connection.execute(query).all()
    here = this_host() if rows else None
    return {row.token for row in rows if row.host != here or not is_dead(row.process)}


class Lease:
    """One coordinator's right to the jobs that it has claimed for a campaign."""

    def __init__(self, database: Database, campaign: int) -> None:
        self.database, self.campaign = database, campaign
        self.token = secrets.token_hex(16)
        self._submitted_at: datetime | None = None

    def renew(self, connection: Connection) -> None:
        """A lease that has lapsed, as in a sleep, holds again whatever nobody took meanwhile."""
        expires = now(connection) + DURATION
        mine = leases.update().where(leases.c.token == self.token)
        if not connection.execute(mine.values(expires=expires)).rowcount:
            self._require_same_campaign(connection)
            alive = live_tokens(connection)
            connection.execute(leases.delete().where(leases.c.token.not_in(alive)))
            row = {"host": this_host(), "process": this_process(), "expires": expires}
            connection.execute(
                leases.insert().values(token=self.token, campaign=self.campaign, **row)
            )

    def release(self, connection: Connection) -> None:
        """Hand back the jobs that are unfinished, and end the lease."""
        self._require_same_campaign(connection)
        connection.execute(jobs.update().where(jobs.c.lease == self.token).values(lease=None))
        connection.execute(leases.delete().where(leases.c.token == self.token))

    def _require_same_campaign(self, connection: Connection) -> None:
        """The campaign's rows may have been deleted, or a backup restored over them."""
        found = connection.scalar(
            sa.select(campaigns.c.submitted_at).where(campaigns.c.campaign == self.campaign)
        )
        if found is None or self._submitted_at not in (None, found):
            raise StoreLostError(
                f"campaign {self.campaign} was deleted from the store {self.database.location} "
                "while it ran, so its results are not there"
            )
        self._submitted_at = found
