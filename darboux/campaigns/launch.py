"""Starting and resuming campaigns: what the commands and the Python functions have in common."""

import logging
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from darboux.campaigns.settings import Settings
from darboux.scheduler.coordinator import Observer, work_off
from darboux.storage import campaigns
from darboux.storage.campaigns import CampaignRecord
from darboux.storage.database import Database
from darboux.tasks.core.questions import Question
from darboux.workers.remote import GivenCluster
from darboux.workers.specification import ClusterSpecification

if TYPE_CHECKING:
    from distributed import Client

_log = logging.getLogger("darboux")


def record(database: Database, questions: Sequence[Question], settings: Settings) -> CampaignRecord:
    """Store a new campaign, without running it."""
    cluster, limits = settings.for_new_campaign()
    campaign = campaigns.submit(
        database, questions, settings.name, limits, cluster.to_json(), settings.priority or 0
    )
    campaigns.note_inputs(database, campaign.id, settings.input_paths)
    return campaign


def reopen(
    database: Database, wanted: int | str | None, settings: Settings, retry: bool
) -> CampaignRecord:
    """New limits, and a new cluster, stay with the campaign."""
    campaign = campaigns.find(database, wanted)
    cluster = settings.cluster(ClusterSpecification.from_json(campaign.cluster))
    limits = cluster.fit(settings.limits(campaign.limits))
    # An outdated answer is neither proved nor settled, whatever its label and its bounds.
    retry |= bool(settings.proof or settings.bounds) and campaign.stage == campaigns.Stage.COMPLETE
    reopened = campaigns.reopen(database, campaign.id, limits, cluster.to_json(), retry)
    campaigns.note_inputs(database, reopened.id, settings.input_paths)
    if reopened.id != campaign.id:
        _log.warning(
            "Campaign %d is the archive of an earlier Darboux, and stays as it is. Campaign %d "
            "asks its questions again.",
            campaign.id,
            reopened.id,
        )
    return reopened


def next_questions(database: Database, campaign: CampaignRecord) -> Iterator[Question]:
    """Those that are pending, as far as they are now to be searched."""
    last, bounds = -1, campaign.limits.bounds
    while pending := campaigns.pending_problems(database, campaign.id, last):
        yield from (question.with_bounds(bounds) if bounds else question for _, question in pending)
        last = pending[-1][0]


def work(
    database: Database,
    campaign: CampaignRecord,
    client: "Client | None" = None,
    observer: Observer | None = None,
) -> CampaignRecord:
    """Run a campaign on the given client, else on its own cluster. Returns it as it then stands."""
    if client is None:
        work_off(
            database, campaign, ClusterSpecification.from_json(campaign.cluster).start, observer
        )
    else:
        work_off(database, campaign, lambda _: GivenCluster(client), observer)
    return campaigns.find(database, campaign.id)
