"""The coordinator's loop: the Dask client, and the only writer of the store."""

import contextlib
from collections.abc import Callable

from darboux.scheduler.run import Progress, Run
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database
from darboux.tasks.errors import StoreError
from darboux.workers.cluster import Cluster
from darboux.workers.pool import Pool

Observer = Callable[[Progress], None]
WAIT_SECONDS = 0.1


def work_off(
    database: Database,
    campaign: CampaignRecord,
    start: Callable[[int], Cluster],
    observer: Observer | None = None,
) -> None:
    """Run one campaign until it is complete, incomplete or cancelled."""
    if campaign.stage != Stage.PENDING:
        return
    pool = Pool(start)
    with contextlib.closing(pool):
        run = Run(database, campaign, pool)
        try:
            while not run.is_over:
                step(pool, [run], WAIT_SECONDS)
                if observer:
                    observer(run.progress)
        except BaseException:
            abort(database, pool, [run])
            raise
        run.close()


def step(pool: Pool, runs: list[Run], wait: float) -> None:
    """Advance each campaign, send out its jobs, and wait up to `wait` seconds for results.

    The first run gets the workers, and the later ones those that it leaves idle.
    """
    for run in runs:
        run.advance()
    active = [run for run in runs if not run.is_over]
    pool.tend(sum(run.demand for run in active), lambda: sum(run.usable_workers for run in active))
    for rank, run in enumerate(active):
        run.dispatch((pool.slots if rank else pool.capacity) - len(pool))
        if run.can_advance:  # it may be about to ask for the workers that are idle now
            break
    hurry = len(active) < len(runs) or any(run.can_advance for run in active)
    pool.collect(0 if hurry else wait)


def abort(database: Database, pool: Pool, runs: list[Run]) -> None:
    """On the way out with an error: save what can be saved at once, and hide nothing."""
    patience, database.patience = database.patience, 1.0
    with contextlib.suppress(Exception):
        pool.collect(0)
    for run in runs:
        with contextlib.suppress(StoreError):
            run.close()
    database.patience = patience
