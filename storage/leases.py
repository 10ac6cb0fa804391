"""Leases: which coordinators are alive, so that no job runs twice and no dead one is waited for."""

import contextlib
import os
import secrets
import socket
from pathlib import Path

import psutil
import sqlalchemy as sa
from sqlalchemy import Connection

from darboux.storage.database import Database
from darboux.storage.schema import jobs, leases

DURATION = 60.0  # seconds without renewal, after which another host may take the jobs over


def _host() -> str:
    """The space in which process ids have a meaning. Containers may share a host name."""
    name = socket.gethostname()
    with contextlib.suppress(OSError):
        return f"{name} {Path('/proc/self/ns/pid').readlink()}"
    return name


def _process(pid: int) -> str | None:
    """The id with the time of birth, since ids are reused. None if it is dead."""
    try:
        process = psutil.Process(pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            return None
        with contextlib.suppress(OSError):
            # Clock ticks since boot: unlike psutil's date, they do not move when the clock is set.
            return f"{pid} {Path(f'/proc/{pid}/stat').read_text().rpartition(')')[2].split()[19]}"
        return f"{pid} {process.create_time():.0f}"
    except psutil.Error:
        return None


def live_tokens(
    database: Database, connection: Connection, campaign: int | None = None
) -> set[str]:
    query = sa.select(leases).where(leases.c.expires > database.now(connection))
    if campaign is not None:
        query = query.where(leases.c.campaign == campaign)
    here = _host()
    return {
        row.token
        for row in connection.execute(query)
        if row.host != here or _process(int(row.process.split()[0])) == row.process
    }


class Lease:
    def __init__(self, database: Database, campaign: int) -> None:
        self.database, self.campaign = database, campaign
        self.token = secrets.token_hex(16)

    def renew(self, connection: Connection) -> None:
        """A lease that has lapsed, as in a sleep, holds again whatever nobody took meanwhile."""
        expires = self.database.now(connection) + DURATION
        mine = leases.update().where(leases.c.token == self.token)
        if not connection.execute(mine.values(expires=expires)).rowcount:
            alive = live_tokens(self.database, connection)
            connection.execute(leases.delete().where(leases.c.token.not_in(alive)))
            row = {"host": _host(), "process": _process(os.getpid()), "expires": expires}
            connection.execute(
                leases.insert().values(token=self.token, campaign=self.campaign, **row)
            )

    def release(self, connection: Connection) -> None:
        connection.execute(jobs.update().where(jobs.c.lease == self.token).values(lease=None))
        connection.execute(leases.delete().where(leases.c.token == self.token))
