"""The commands that settle a campaign's candidates, and verify a campaign."""

from typing import Any

import click

from darboux.commands import options
from darboux.commands.options import ExitCode

_which = click.argument("campaign", required=False)


@click.command()
@_which
@options.bounds
@options.store
@options.full
@options.cluster
@options.limits
@click.option("--detach", is_flag=True, help="Only record the request, for 'darboux run'.")
def settle(
    campaign: str | None,
    momenta: int | None,
    order: int | None,
    db: str | None,
    as_json: bool,
    full: bool,
    detach: bool,
    **given: Any,
) -> int:
    """Find an integral for each normal form, or prove that it has none.

    CAMPAIGN is an id or a name; the default is the latest.
    """
    from darboux.language.settings import Settings
    from darboux.tasks.settling.bounds import bounds

    settings = Settings(settle=bounds(momenta, order), **given)

    from darboux.commands.running import go_on

    return go_on(campaign, settings, db=db, as_json=as_json, full=full, retry=False, detach=detach)


@click.command()
@_which
@options.store
def verify(campaign: str | None, db: str | None, as_json: bool) -> int:
    """Check a stored campaign again, by other routes."""
    from darboux.commands.running import Terminal
    from darboux.reports.campaigns import verification
    from darboux.storage import campaigns
    from darboux.verification.campaign import Verification

    terminal = Terminal.open(db, as_json)
    record = campaigns.find(terminal.database, campaign)
    result = Verification(terminal.database, record).run()
    terminal.say(result, verification(result))
    if result["verified"]:
        return ExitCode.COMPLETE
    return ExitCode.OTHER if record.stage == campaigns.Stage.COMPLETE else ExitCode.INCOMPLETE


COMMANDS = (settle, verify)
