"""The commands that submit, steer and look at campaigns."""

from pathlib import Path
from typing import Any

import click

from darboux.commands import options
from darboux.commands.options import ExitCode


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--encoding", metavar="NAME", help="The file's encoding.  [default: Unicode]")
@click.option("--criteria", metavar="LIST", help="In place of the file's default criteria.")
@options.campaign
def submit(file: Path, encoding: str | None, criteria: str | None, **given: Any) -> int:
    """Run the problems of a campaign file. Options override the file."""
    from darboux.campaigns.campaign_file import CampaignFile
    from darboux.commands.asking import ask

    read = CampaignFile(file, encoding)
    settings, questions = read.settings, read.questions(criteria)
    return ask(questions, given | {"inputs": read.inputs}, base=settings)


@click.command()
@click.option("--watch", is_flag=True, help="Stay, and take up campaigns as they are recorded.")
@options.store
@options.cluster
def run(watch: bool, db: str | None, as_json: bool, **given: Any) -> int:
    """Work off the recorded campaigns, by priority."""
    from darboux.campaigns.settings import Settings
    from darboux.commands.running import Terminal
    from darboux.render.campaigns import standing, title
    from darboux.scheduler.service import Service
    from darboux.storage import campaigns, progress
    from darboux.storage.database import say_how_to_go_on
    from darboux.storage.opening import Access

    settings = Settings(**given)
    cluster = settings.for_new_campaign()[0] if settings.chooses_cluster or settings.tls else None
    terminal, ended = Terminal.open(db, as_json, Access.CREATE if watch else Access.WRITE), []

    def announce(campaign: campaigns.CampaignRecord) -> None:
        status = progress.status(terminal.database, campaign)
        click.echo(f"{title(status)}: {standing(status)}.", err=as_json)
        if not watch:
            ended.append(status)

    service = Service(terminal.database, cluster, watch, announce)
    try:
        service.serve()
    except BaseException as error:
        say_how_to_go_on(error, f"To resume: {terminal.command('run')}")
        raise
    terminal.say(
        {"campaigns": [status.to_json() for status in ended]},
        [] if ended or service.faults else ["No campaign is pending."],
    )
    if service.faults:
        return ExitCode.OTHER
    return ExitCode.COMPLETE if all(status.complete for status in ended) else ExitCode.INCOMPLETE


@click.command()
@options.which_campaign
@options.store
@options.full
@options.cluster
@click.option(
    "--cluster",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Take the [cluster] of this campaign file.",
)
@options.limits
@click.option(
    "--retry", is_flag=True, help="Run jobs that went over a limit again, even under the same one."
)
@click.option("--detach", is_flag=True, help="Only reopen the campaign, for 'darboux run'.")
def resume(campaign: str | None, file: Path | None, **given: Any) -> int:
    """Finish a campaign, if need be under higher limits.

    CAMPAIGN is an id or a name; the default is the latest.
    """
    from darboux.campaigns.campaign_file import CampaignFile
    from darboux.campaigns.settings import Settings
    from darboux.commands.asking import go_on

    other = CampaignFile(file).settings if file else Settings()
    cluster = {name: getattr(other, name) for name in ("workers", "scheduler", "tls", "batch")}
    return go_on(campaign, given, Settings(**cluster, inputs=(str(file),) if file else ()))


@click.command()
@options.which_campaign
@options.store
def cancel(campaign: str | None, db: str | None, as_json: bool) -> None:
    """Stop a campaign, wherever it runs. It can be resumed."""
    from darboux.commands.running import Terminal
    from darboux.storage import campaigns
    from darboux.storage.opening import Access

    terminal = Terminal.open(db, as_json, Access.WRITE)
    terminal.announce(
        campaigns.cancel(terminal.database, campaigns.find(terminal.database, campaign).id)
    )


@click.command()
@options.which_campaign
@options.store
def status(campaign: str | None, db: str | None, as_json: bool) -> None:
    """Progress, work, slowest jobs and failures, of all campaigns or of one."""
    from darboux.commands.running import Terminal
    from darboux.render import campaigns as text
    from darboux.storage import progress

    terminal = Terminal.open(db, as_json)
    entries = progress.statuses(terminal.database, campaign)
    none = [f"There is no campaign in {terminal.database.location}."]
    document = {"campaigns": [entry.to_json() for entry in entries]}
    terminal.say(document, text.status(entries) if entries else none)


@click.command()
@options.which_campaign
@options.store
def tree(campaign: str | None, db: str | None, as_json: bool) -> None:
    """A campaign's tree of jobs, with what pruned each branch."""
    from darboux.campaigns.documents import find_document
    from darboux.commands.running import Terminal
    from darboux.render import campaigns as text

    terminal = Terminal.open(db, as_json)
    document = find_document(terminal.database, campaign)
    terminal.say(document.heading.to_json(), text.trees(document), trees=document.trees())


@click.command()
@options.which_campaign
@options.store
@options.full
def show(campaign: str | None, db: str | None, as_json: bool, full: bool) -> int:
    """A campaign's report, as far as it has come."""
    from darboux.commands.running import Terminal
    from darboux.storage import campaigns

    terminal = Terminal.open(db, as_json)
    return terminal.show(campaigns.find(terminal.database, campaign), full)


@click.command()
@options.which_campaign
@options.store
def verify(campaign: str | None, db: str | None, as_json: bool) -> int:
    """Check a stored campaign again, by other routes."""
    from darboux.campaigns import verification
    from darboux.commands.running import Terminal
    from darboux.render import campaigns as text
    from darboux.storage import campaigns

    terminal = Terminal.open(db, as_json)
    record = campaigns.find(terminal.database, campaign)
    found = verification.verify(terminal.database, record)
    terminal.say(found.to_json(), text.verification(found))
    if found.verified:
        return ExitCode.COMPLETE
    return ExitCode.OTHER if record.stage == campaigns.Stage.COMPLETE else ExitCode.INCOMPLETE


COMMANDS = (verify, submit, run, resume, cancel, status, tree, show)
