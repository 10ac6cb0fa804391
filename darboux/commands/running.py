"""Running a campaign from a command, and printing what came of it."""

from typing import TYPE_CHECKING

import click

from darboux.campaigns.settings import Settings
from darboux.commands.options import ExitCode
from darboux.commands.terminal import Terminal
from darboux.tasks.core.questions import Question

if TYPE_CHECKING:
    from darboux.campaigns.documents import Document


def ask(
    terminal: Terminal, questions: list[Question], settings: Settings, single: bool = False
) -> int:
    """Run a new campaign. Its settings are checked before the store's libraries load."""
    cluster, _ = settings.for_new_campaign()
    if not (settings.dry_run or settings.detach):
        cluster.prepare()  # while this process loads those

    from darboux.campaigns import launch
    from darboux.render.campaigns import dry_run

    document = launch.start(terminal, questions, settings)
    if not settings.dry_run:
        return announce(terminal, document) if settings.detach else show(terminal, document, single)
    lists = {"problems": document.problems(), "trees": document.trees()}
    terminal.say(document.heading.to_json(), dry_run(document), **lists)
    return ExitCode.COMPLETE


def go_on(terminal: Terminal, campaign: str | None, settings: Settings) -> int:
    """Reopen a stored campaign under new settings, and run it."""
    from darboux.campaigns import launch

    document = launch.go_on(terminal, campaign, settings)
    return announce(terminal, document) if settings.detach else show(terminal, document)


def announce(terminal: Terminal, document: "Document") -> int:
    """Say where a campaign stands, after a command that runs nothing."""
    from darboux.render.campaigns import title

    heading = document.heading
    notices = {
        "pending": f"is recorded. To work it off: {terminal.command('run')}",
        "cancelled": f"is cancelled. To go on: {terminal.resumption(heading.campaign)}",
    }
    notice = notices.get(heading.state, f"has ended already: it is {heading.state}.")
    terminal.say(heading.to_json(), [f"{title(heading)} {notice}"])
    return ExitCode.COMPLETE


def show(terminal: Terminal, document: "Document", single: bool = False) -> int:
    """With `single`, the JSON has the keys of the one problem beside those of the campaign."""
    from darboux.render.campaigns import report

    heading, lines = document.heading, report(document, terminal.command, terminal.full)
    if single and terminal.as_json:
        terminal.say(next(document.problems()) | heading.to_json(), lines)
    else:
        terminal.say(heading.to_json(), lines, problems=document.problems())
    if heading.complete:
        return ExitCode.COMPLETE
    if heading.state == "complete":
        verify = terminal.command("verify", heading.campaign)
        click.echo(f"The store has lost problems of it. To name them: {verify}", err=True)
    elif terminal.as_json:
        resume = terminal.resumption(heading.campaign)
        click.echo(f"The campaign is incomplete. To go on: {resume}", err=True)
    return ExitCode.INCOMPLETE
