"""Working off all that is recorded, by priority: `darboux run`."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from darboux.scheduler.coordinator import WAIT_SECONDS, abort, step
from darboux.scheduler.run import Run
from darboux.storage import campaigns
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database, StoreLostError
from darboux.tasks.errors import ClusterError, DarbouxError, InputError, StoreError
from darboux.workers.pool import Pool
from darboux.workers.specification import ClusterSpecification

LOOK_SECONDS = 0.5  # between looks for new campaigns
RETRY_SECONDS = 30.0  # after a cluster or the store has failed
IDLE_SECONDS = 60.0  # before a cluster with no work is closed
_log = logging.getLogger("darboux")


@dataclass
class _Lane:
    """A cluster, and the campaigns at work on it, the most urgent first."""

    pool: Pool
    runs: list[Run] = field(default_factory=list)
    last_busy: float = field(default_factory=time.monotonic)


def _urgency(campaign: CampaignRecord) -> tuple[int, int]:
    return -campaign.priority, campaign.id


class Service:
    """Runs every pending campaign of a store, the most urgent first, each on its cluster."""

    def __init__(
        self,
        database: Database,
        cluster: ClusterSpecification | None,
        watch: bool,
        announce: Callable[[CampaignRecord], None],
    ) -> None:
        """`cluster` replaces that of every campaign. `announce` hears of each that ends."""
        self.database, self.cluster, self.watch, self.announce = database, cluster, watch, announce
        self.faults: dict[int, DarbouxError] = {}
        self._lanes: dict[ClusterSpecification, _Lane] = {}
        self._not_before: dict[int, float] = {}
        self._looked = -LOOK_SECONDS

    def serve(self) -> None:
        """Work until no campaign is pending.

        With `watch`, work forever, and wait out a store or a cluster that fails.
        """
        try:
            while True:
                try:
                    if not self._turn() and not self.watch:
                        return
                except StoreError as error:
                    if not self.watch or isinstance(error, StoreLostError):
                        raise
                    _log.warning("%s; trying again in %.0f s", error, RETRY_SECONDS)
                    self._close_all()
                    time.sleep(RETRY_SECONDS)
        finally:
            self._close_all()

    def _turn(self) -> bool:
        """Whether there is work."""
        self._admit()
        busy = [(cluster, lane) for cluster, lane in self._lanes.items() if lane.runs]
        for cluster, lane in busy:
            try:
                step(lane.pool, lane.runs, WAIT_SECONDS / len(busy))
            except (ClusterError, InputError) as error:
                for run in lane.runs:
                    self._set_aside(run.campaign, error)
                self._close(cluster)
                continue
            lane.last_busy = time.monotonic()
            for run in [run for run in lane.runs if run.is_over]:
                lane.runs.remove(run)
                run.close()
                self._looked = -LOOK_SECONDS
                self.announce(campaigns.find(self.database, run.campaign.id))
        for cluster, lane in list(self._lanes.items()):
            if not lane.runs:
                lane.pool.tend(0, lambda: 0)
                if time.monotonic() > lane.last_busy + IDLE_SECONDS:
                    self._close(cluster)
        if not busy and self.watch:
            time.sleep(LOOK_SECONDS)
        return bool(busy)

    def _admit(self) -> None:
        """A campaign starts when it is more urgent than one at work, or when workers are idle."""
        now = time.monotonic()
        if now < self._looked + LOOK_SECONDS and any(lane.runs for lane in self._lanes.values()):
            return
        self._looked = now
        at_work = {run.campaign.id for lane in self._lanes.values() for run in lane.runs}
        served = set()
        for campaign in sorted(campaigns.listing(self.database, Stage.PENDING), key=_urgency):
            if campaign.id in at_work or now < self._not_before.get(campaign.id, 0):
                continue
            cluster = self.cluster or ClusterSpecification.from_json(campaign.cluster)
            lane = self._lanes.setdefault(cluster, _Lane(Pool(cluster.start)))
            is_idle = not lane.runs or len(lane.pool) < lane.pool.slots
            if cluster not in served and (
                is_idle or _urgency(campaign) < _urgency(lane.runs[0].campaign)
            ):
                served.add(cluster)
                self.faults.pop(campaign.id, None)
                lane.runs.append(Run(self.database, campaign, lane.pool))
                lane.runs.sort(key=lambda run: _urgency(run.campaign))

    def _set_aside(self, campaign: CampaignRecord, error: DarbouxError) -> None:
        _log.warning("campaign %d cannot go on: %s", campaign.id, error)
        self.faults[campaign.id] = error
        self._not_before[campaign.id] = time.monotonic() + (
            RETRY_SECONDS if self.watch else float("inf")
        )

    def _close(self, cluster: ClusterSpecification) -> None:
        lane = self._lanes.pop(cluster)
        try:
            abort(self.database, lane.pool, lane.runs)
        finally:
            lane.pool.close()

    def _close_all(self) -> None:
        for cluster in list(self._lanes):
            self._close(cluster)
