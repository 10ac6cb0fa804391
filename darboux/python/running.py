"""The Python functions that run and steer campaigns, each exactly as its command does."""

import contextlib
import inspect
import itertools
import os
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from darboux.campaigns import launch
from darboux.campaigns.beyond_reach import warnings_for
from darboux.campaigns.documents import campaign_document, dry_run_document
from darboux.campaigns.settings import Settings, files_of
from darboux.python.campaign import Campaign, Status, Tree, Verified
from darboux.python.found import Strata
from darboux.python.store import PathOrUrl, Store, Which
from darboux.render.progress_bar import progress_bar
from darboux.storage import campaigns
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database, say_how_to_go_on
from darboux.storage.opening import Access, open_database, require_store
from darboux.tasks.core.questions import Question
from darboux.tasks.core.requests import NameList, Request, Sequel
from darboux.tasks.errors import InputError
from darboux.tasks.language.expressions import symbols_of

if TYPE_CHECKING:
    from distributed import Client


class RunKeywords(TypedDict, total=False):
    """The commands' options of the same names. `client` is a Dask client to run the jobs on."""

    db: PathOrUrl
    client: "Client | None"
    workers: int | None
    scheduler: str | None
    tls: PathOrUrl
    job_time: float | str | None
    job_memory: int | str | None
    retries: int | None
    proof: bool


class Keywords(RunKeywords, total=False):
    """The same, with those that only a new campaign takes."""

    name: str | None
    priority: int | None
    dry_run: bool
    detach: bool


def submit(
    file: str | os.PathLike[str], *, criteria: NameList = None, **options: Unpack[Keywords]
) -> Campaign:
    """Run the problems of a campaign file. Keywords override the file."""
    from darboux.campaigns.campaign_file import CampaignFile

    read = CampaignFile(Path(file))
    return _start(
        read.questions(criteria), options, base=replace(read.settings, inputs=read.inputs)
    )


def resume(
    campaign: Which = None, *, retry: bool = False, **options: Unpack[RunKeywords]
) -> Campaign:
    """Finish a campaign, by default the latest, if need be under higher limits.

    With `retry`, jobs that went over a limit are run again even under the same one.
    """
    return go_on(campaign, None, options, retry)


def verify(campaign: Which = None, *, db: PathOrUrl = None) -> Verified:
    """Check a stored campaign again, by other routes than those that computed it."""
    from darboux.campaigns import verification

    with contextlib.closing(open_database(db, Access.READ)) as database:
        found = verification.verify(database, campaigns.find(database, campaign))
    return Verified(**found.to_json())


def cancel(campaign: Which = None, *, db: PathOrUrl = None) -> None:
    """Stop a campaign, wherever it runs. It can be resumed."""
    with contextlib.closing(open_database(db, Access.WRITE)) as database:
        campaigns.cancel(database, campaigns.find(database, campaign).id)


def status(campaign: Which = None, *, db: PathOrUrl = None) -> list[Status]:
    """The progress of one campaign, or by default of all."""
    with Store(db) as store:
        return store.status(campaign)


def tree(campaign: Which = None, *, db: PathOrUrl = None) -> list[Tree]:
    """The tree of jobs of each problem of a campaign, by default the latest."""
    with Store(db) as store:
        return store.tree(campaign)


def open(db: PathOrUrl = None) -> Store:
    """Open a store, to consult it: a SQLite file or a postgresql:// URL."""
    require_store(db)
    return Store(db)


def query(*, db: PathOrUrl = None, **filters: Any) -> Strata:
    """The stored strata and problems that match: see `Store.query`."""
    with open(db) as store:
        return store.query(**filters)


def ask(request: Request, options: Keywords) -> Campaign:
    """Run the request of a method as a new campaign."""
    given = list(_parts(vars(request).values()))
    return _start(list(request.questions()), options, given, Settings(inputs=files_of(request)))


def go_on(
    campaign: Which, sequel: Sequel | None, options: RunKeywords, retry: bool = False
) -> Campaign:
    """Reopen a stored campaign, and run it."""
    settings = replace(_settings(options, RunKeywords), bounds=sequel.bounds() if sequel else None)
    with contextlib.closing(open_database(options.get("db"), Access.WRITE)) as database:
        record = launch.reopen(database, campaign, settings, retry)
        for warning in warnings_for(launch.next_questions(database, record)):
            _warn(warning)
        return Campaign(campaign_document(database, _work(database, record, options.get("client"))))


def _warn(message: str) -> None:
    """At the caller's line: Python shows a warning once for each line that it names."""
    here = inspect.currentframe()
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(here))
    own = sum(1 for _ in itertools.takewhile(lambda name: name.startswith("darboux."), modules))
    warnings.warn(message, stacklevel=own + 1)


def _parts(sources: Iterable[object]) -> Iterator[object]:
    """Everything that may hold the caller's own symbols."""
    for source in sources:
        if isinstance(source, Mapping | list | tuple):
            yield from _parts(source.items() if isinstance(source, Mapping) else source)
        else:
            yield source


def _settings(options: RunKeywords, allowed: type) -> Settings:
    if unknown := sorted(set(options) - set(allowed.__annotations__)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    own = ("db", "client", "dry_run", "detach")
    given: dict[str, Any] = {key: value for key, value in options.items() if key not in own}
    settings = Settings(**given)
    if options.get("client") is not None and settings.chooses_cluster:
        raise InputError("choose one cluster: client=, workers= or scheduler=")
    return settings


def _start(
    questions: Sequence[Question],
    options: Keywords,
    given: Sequence[object] = (),
    base: Settings | None = None,
) -> Campaign:
    settings = _settings(options, Keywords).over(base or Settings())
    _, limits = settings.for_new_campaign()
    dry_run, symbols = options.get("dry_run", False), symbols_of(given)
    for warning in () if dry_run else warnings_for(questions):
        _warn(warning)
    access = Access.READ if dry_run else Access.CREATE
    with contextlib.closing(open_database(options.get("db"), access)) as database:
        if dry_run:
            return Campaign(dry_run_document(database, questions, limits), symbols)
        record = launch.record(database, questions, settings)
        if not options.get("detach"):
            record = _work(database, record, options.get("client"))
        return Campaign(campaign_document(database, record), symbols)


def _work(database: Database, record: CampaignRecord, client: "Client | None") -> CampaignRecord:
    hint = f"darboux.resume({record.id}, db={str(database.location)!r})"
    try:
        with progress_bar() as observer:
            record = launch.work(database, record, client, observer)
    except BaseException as error:
        say_how_to_go_on(error, f"To go on: {hint}")
        raise
    if record.stage != Stage.COMPLETE:
        _warn(f"campaign {record.id} is incomplete; see .undecided, and {hint}")
    return record
