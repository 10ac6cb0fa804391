"""Starting and resuming campaigns: what the commands and the Python functions have in common."""

import itertools
import logging
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

from darboux.campaigns.documents import Document, campaign_document, dry_run_document, estimates
from darboux.campaigns.progress_bar import progress_bar
from darboux.campaigns.settings import Settings
from darboux.scheduler.coordinator import Observer, work_off
from darboux.storage import campaigns
from darboux.storage.campaigns import CampaignRecord
from darboux.storage.database import Database, say_how_to_go_on
from darboux.storage.opening import Access
from darboux.tasks.core.questions import Question
from darboux.workers.remote import GivenCluster
from darboux.workers.specification import ClusterSpecification

if TYPE_CHECKING:
    from distributed import Client

_log = logging.getLogger("darboux")
_MOST_WARNINGS = 2  # an estimate may take a second


class Caller(Protocol):
    """A command, or a Python function. It names the store, and closes it in the end."""

    def open(self, access: Access) -> Database: ...

    def warn(self, message: str) -> None: ...

    def resumption(self, campaign: int) -> str:
        """What to type to go on with a campaign."""


def start(
    caller: Caller,
    questions: Sequence[Question],
    settings: Settings,
    client: "Client | None" = None,
) -> Document:
    """A new campaign, as it stands after its run."""
    _, limits = settings.for_new_campaign()
    if settings.dry_run:
        return dry_run_document(caller.open(Access.READ), questions, limits)
    _warn_if_beyond_reach(caller, enumerate(questions))
    database = caller.open(Access.CREATE)
    return _finish(caller, database, record(database, questions, settings), settings, client)


def go_on(
    caller: Caller, wanted: int | str | None, settings: Settings, client: "Client | None" = None
) -> Document:
    """The same for a stored campaign, by its id or name."""
    database = caller.open(Access.WRITE)
    campaign = _reopen(database, wanted, settings)
    if settings.bounds and not campaigns.can_be_settled(database, campaign.id):
        caller.warn(
            "'settle' changes no problem of this campaign. To search further, repeat the command "
            "that made it, with higher bounds: its finished jobs are used again."
        )
    _warn_if_beyond_reach(caller, _pending(database, campaign))
    return _finish(caller, database, campaign, settings, client)


def cancel(caller: Caller, wanted: int | str | None) -> Document:
    """Stop a campaign, wherever it runs."""
    database = caller.open(Access.WRITE)
    cancelled = campaigns.cancel(database, campaigns.find(database, wanted).id)
    return campaign_document(database, cancelled)


def _warn_if_beyond_reach(caller: Caller, problems: Iterable[tuple[int, Question]]) -> None:
    """Before the run, which then goes on."""
    beyond = (estimate for estimate in estimates(problems) if estimate.beyond_reach)
    for estimate in itertools.islice(beyond, _MOST_WARNINGS):
        caller.warn(estimate.warning)


def _finish(
    caller: Caller,
    database: Database,
    campaign: CampaignRecord,
    settings: Settings,
    client: "Client | None",
) -> Document:
    if not settings.detach:
        try:
            with progress_bar() as observer:
                campaign = work(database, campaign, client, observer)
        except BaseException as error:
            say_how_to_go_on(error, f"To go on: {caller.resumption(campaign.id)}")
            raise
    return campaign_document(database, campaign)


def record(database: Database, questions: Sequence[Question], settings: Settings) -> CampaignRecord:
    """Store a new campaign, without running it."""
    cluster, limits = settings.for_new_campaign()
    campaign = campaigns.submit(
        database, questions, settings.name, limits, cluster.to_json(), settings.priority or 0
    )
    campaigns.note_inputs(database, campaign.id, settings.input_paths)
    return campaign


def _reopen(database: Database, wanted: int | str | None, settings: Settings) -> CampaignRecord:
    """New limits, and a new cluster, stay with the campaign."""
    campaign = campaigns.find(database, wanted)
    cluster = settings.cluster(ClusterSpecification.from_json(campaign.cluster))
    limits = cluster.fit(settings.limits(campaign.limits))
    # An outdated answer is neither proved nor settled, whatever its label and its bounds.
    is_complete = campaign.stage == campaigns.Stage.COMPLETE
    retry = settings.retry or (is_complete and bool(settings.proof or settings.bounds))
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


def _pending(database: Database, campaign: CampaignRecord) -> Iterator[tuple[int, Question]]:
    """The problems that are, as far as they are now to be searched."""
    last, bounds = -1, campaign.limits.bounds
    while pending := campaigns.pending_problems(database, campaign.id, last):
        yield from ((n, asked.with_bounds(bounds) if bounds else asked) for n, asked in pending)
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
