"""From a command's options to a campaign. The options are checked before the store is opened."""

from typing import Any

import click

from darboux.campaigns.beyond_reach import warnings_for
from darboux.campaigns.settings import Settings
from darboux.commands.options import ExitCode
from darboux.tasks.core.questions import Question


def ask(
    questions: list[Question],
    given: dict[str, Any],
    single: bool = False,
    base: Settings | None = None,
) -> int:
    """Run a new campaign. `base` holds a campaign file's settings, which the options override."""
    db, as_json, full, dry_run, detach = map(
        given.pop, ("db", "as_json", "full", "dry_run", "detach")
    )
    settings = Settings(**given).over(base or Settings())
    cluster, limits = settings.for_new_campaign()
    if not (dry_run or detach):
        cluster.prepare()  # while this process loads the store's libraries
    for warning in () if dry_run else warnings_for(questions):
        click.echo(f"Warning. {warning}", err=True)

    from darboux.campaigns import launch
    from darboux.campaigns.documents import dry_run_document
    from darboux.commands.running import Terminal
    from darboux.render import campaigns as text
    from darboux.storage.opening import Access

    terminal = Terminal.open(db, as_json, Access.READ if dry_run else Access.CREATE)
    if not dry_run:
        return terminal.finish(
            launch.record(terminal.database, questions, settings), detach, full, single
        )
    document = dry_run_document(terminal.database, questions, limits)
    lists = {"problems": document.problems(), "trees": document.trees()}
    terminal.say(document.heading.to_json(), text.dry_run(document), **lists)
    return ExitCode.COMPLETE


def go_on(campaign: str | None, given: dict[str, Any], base: Settings | None = None) -> int:
    """Reopen a stored campaign under new settings, and run it."""
    db, as_json, full, detach = map(given.pop, ("db", "as_json", "full", "detach"))
    retry = given.pop("retry", False)
    settings = Settings(**given).over(base or Settings())

    from darboux.campaigns import launch
    from darboux.commands.running import Terminal
    from darboux.storage.opening import Access

    terminal = Terminal.open(db, as_json, Access.WRITE)
    record = launch.reopen(terminal.database, campaign, settings, retry)
    for warning in warnings_for(launch.next_questions(terminal.database, record)):
        click.echo(f"Warning. {warning}", err=True)
    return terminal.finish(record, detach, full)
