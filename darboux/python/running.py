"""The Python functions that run and steer campaigns, each exactly as its command does."""

import contextlib
import inspect
import itertools
import os
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from darboux.campaigns import launch
from darboux.campaigns.documents import Document
from darboux.campaigns.settings import Settings, files_of
from darboux.python.campaign import Campaign, Status, Tree, Verified
from darboux.python.found import Strata
from darboux.python.result import Symbols
from darboux.python.store import PathOrUrl, Store, Which
from darboux.storage import campaigns
from darboux.storage.campaigns import Stage
from darboux.storage.database import Database
from darboux.storage.opening import Access, open_database, require_store
from darboux.tasks.core.questions import Question
from darboux.tasks.core.requests import NameList, Request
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
    return _start(read.questions(criteria), options, read.settings)


def resume(
    campaign: Which = None, *, retry: bool = False, **options: Unpack[RunKeywords]
) -> Campaign:
    """Finish a campaign, by default the latest, if need be under higher limits.

    With `retry`, jobs that went over a limit are run again even under the same one.
    """
    return go_on(campaign, options, Settings(retry=retry))


def verify(
    campaign: Which | os.PathLike[str] = None,
    *,
    db: PathOrUrl = None,
    job_time: float | str | None = None,
    job_memory: float | str | None = None,
) -> Verified:
    """Check a stored campaign again by other routes, or check the file of a certificate.

    The limits are those for finding the proof of one problem.
    """
    from darboux.campaigns import proofs, verification

    errands = proofs.errands_for_proofs(job_time, job_memory)
    with _Script(db) as script:
        if path := verification.certificate_named(campaign, lambda: script.open(Access.READ)):
            return Verified(**proofs.verify_file(path, errands).to_json())
        assert not isinstance(campaign, os.PathLike)
        database = script.open(Access.READ)
        found = verification.verify(database, campaigns.find(database, campaign), errands)
    return Verified(**found.to_json())


def cancel(campaign: Which = None, *, db: PathOrUrl = None) -> None:
    """Stop a campaign, wherever it runs. It can be resumed."""
    with _Script(db) as script:
        launch.cancel(script, campaign)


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


def ask(declared: type[Request], options: Keywords, **own: Any) -> Campaign:
    """Run the request of a method as a new campaign."""
    request = declared.of(**own)
    questions, given = list(request.questions()), _parts(vars(request).values())
    return _start(questions, options, Settings(inputs=files_of(request)), symbols_of(given))


def _start(
    questions: Sequence[Question], options: Keywords, base: Settings, symbols: Symbols | None = None
) -> Campaign:
    settings = _settings(options, Keywords).over(base)
    with _Script(options.get("db")) as script:
        document = launch.start(script, questions, settings, options.get("client"))
        if not (settings.dry_run or settings.detach):
            script.warn_if_incomplete(document)
        return Campaign(document, symbols)


def go_on(campaign: Which, options: RunKeywords, base: Settings) -> Campaign:
    """Reopen a stored campaign, and run it."""
    settings = _settings(options, RunKeywords).over(base)
    with _Script(options.get("db")) as script:
        document = launch.go_on(script, campaign, settings, options.get("client"))
        script.warn_if_incomplete(document)
        return Campaign(document)


class _Script(contextlib.ExitStack):
    """The `launch.Caller` of a Python function."""

    def __init__(self, db: PathOrUrl) -> None:
        super().__init__()
        self._db = db

    def open(self, access: Access) -> Database:
        self._database = self.enter_context(contextlib.closing(open_database(self._db, access)))
        return self._database

    def resumption(self, campaign: int | None) -> str:
        return f"darboux.resume({campaign}, db={str(self._database.location)!r})"

    def warn(self, message: str) -> None:
        """At the caller's line: Python shows a warning once for each line that it names."""
        here = inspect.currentframe()
        modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(here))
        own = sum(1 for _ in itertools.takewhile(lambda name: name.startswith("darboux."), modules))
        warnings.warn(message, stacklevel=own + 1)

    def warn_if_incomplete(self, document: Document) -> None:
        if document.heading.state != Stage.COMPLETE:
            n = document.heading.campaign
            self.warn(f"campaign {n} is incomplete; see .undecided, and {self.resumption(n)}")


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
    settings = Settings.of(**{k: v for k, v in options.items() if k not in ("db", "client")})
    if options.get("client") is not None and settings.chooses_cluster:
        raise InputError("choose one cluster: client=, workers= or scheduler=")
    return settings
