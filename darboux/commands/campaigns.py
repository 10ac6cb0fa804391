"""The commands that submit, steer and look at campaigns."""

from pathlib import Path
from typing import Any

import click

from darboux.campaigns.options import ClusterOptions
from darboux.commands import options
from darboux.commands.options import ExitCode
from darboux.commands.terminal import Terminal


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--encoding", metavar="NAME", help="The file's encoding.  [default: Unicode]")
@click.option("--criteria", metavar="LIST", help="In place of the file's default criteria.")
@options.new_campaign
def submit(
    terminal: Terminal, file: Path, encoding: str | None, criteria: str | None, **given: Any
) -> int:
    """Run the problems of a campaign file. Options override the file."""
    from darboux.campaigns.campaign_file import CampaignFile
    from darboux.campaigns.settings import Settings
    from darboux.commands.running import ask

    read = CampaignFile(file, encoding)
    return ask(terminal, read.questions(criteria), Settings.of(**given).over(read.settings))


@click.command()
@click.option("--watch", is_flag=True, help="Stay, and take up campaigns as they are recorded.")
@options.store
@options.declared_by(ClusterOptions)
def run(terminal: Terminal, watch: bool, **given: Any) -> int:
    """Work off the recorded campaigns, by priority."""
    from darboux.campaigns.settings import Settings
    from darboux.render.campaigns import standing, title
    from darboux.scheduler.service import Service
    from darboux.storage import campaigns, progress
    from darboux.storage.database import say_how_to_go_on
    from darboux.storage.opening import Access

    settings = Settings.of(**given)
    cluster = settings.for_new_campaign()[0] if settings.chooses_cluster or settings.tls else None
    database, ended = terminal.open(Access.CREATE if watch else Access.WRITE), []

    def announce(campaign: campaigns.CampaignRecord) -> None:
        status = progress.status(database, campaign)
        click.echo(f"{title(status)}: {standing(status)}.", err=terminal.as_json)
        if not watch:
            ended.append(status)

    service = Service(database, cluster, watch, announce)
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
@options.stored_campaign
@click.option(
    "--cluster",
    "file",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Take the [cluster] of this campaign file.",
)
@click.option(
    "--retry", is_flag=True, help="Run jobs that went over a limit again, even under the same one."
)
def resume(terminal: Terminal, campaign: str | None, file: Path | None, **given: Any) -> int:
    """Finish a campaign, if need be under higher limits.

    CAMPAIGN is an id or a name; the default is the latest.
    """
    from darboux.campaigns.campaign_file import CampaignFile
    from darboux.campaigns.settings import Settings
    from darboux.commands.running import go_on

    cluster = CampaignFile(file).cluster if file else Settings()
    return go_on(terminal, campaign, Settings.of(**given).over(cluster))


@click.command()
@options.which_campaign
@options.store
def cancel(terminal: Terminal, campaign: str | None) -> None:
    """Stop a campaign, wherever it runs. It can be resumed."""
    from darboux.campaigns import launch
    from darboux.commands.running import announce

    announce(terminal, launch.cancel(terminal, campaign))


@click.command()
@options.which_campaign
@options.store
def status(terminal: Terminal, campaign: str | None) -> None:
    """Progress, work, slowest jobs and failures, of all campaigns or of one."""
    from darboux.render import campaigns as text
    from darboux.storage import progress

    entries = progress.statuses(terminal.open(), campaign)
    none = [f"There is no campaign in {terminal.database.location}."]
    document = {"campaigns": [entry.to_json() for entry in entries]}
    terminal.say(document, text.status(entries) if entries else none)


@click.command()
@options.which_campaign
@options.store
def tree(terminal: Terminal, campaign: str | None) -> None:
    """A campaign's tree of jobs, with what pruned each branch."""
    from darboux.campaigns.documents import find_document
    from darboux.render import campaigns as text

    document = find_document(terminal.open(), campaign)
    terminal.say(document.heading.to_json(), text.trees(document), trees=document.trees())


@click.command()
@options.which_campaign
@options.store
@options.full
def show(terminal: Terminal, campaign: str | None) -> int:
    """A campaign's report, as far as it has come."""
    from darboux.campaigns.documents import find_document
    from darboux.commands import running

    return running.show(terminal, find_document(terminal.open(), campaign))


@click.command()
@click.argument("campaign", required=False, metavar="[CAMPAIGN | FILE]")
@options.proof_limits
@options.store
def verify(terminal: Terminal, campaign: str | None, **limits: Any) -> int:
    """Check a stored campaign again by other routes, or check a certificate.

    FILE is from 'export --format certificate', and needs no store.
    """
    from darboux.campaigns import proofs, verification
    from darboux.render import campaigns as text
    from darboux.storage import campaigns

    errands = proofs.errands_for_proofs(**limits)
    if path := verification.certificate_named(campaign, terminal.open):
        found = proofs.verify_file(path, errands)
        terminal.say(found.to_json(), text.verification(found, str(path)))
        return ExitCode.COMPLETE if found.verified else ExitCode.OTHER
    record = campaigns.find(terminal.open(), campaign)
    found = verification.verify(terminal.database, record, errands)
    terminal.say(found.to_json(), text.verification(found))
    if found.verified:
        return ExitCode.COMPLETE
    return ExitCode.OTHER if record.stage == campaigns.Stage.COMPLETE else ExitCode.INCOMPLETE


COMMANDS = (verify, submit, run, resume, cancel, status, tree, show)
