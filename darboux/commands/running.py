"""Running a campaign from a command, and printing what came of it."""

import shlex
import sys
from collections.abc import Iterable
from dataclasses import dataclass

import click

from darboux.campaigns import launch
from darboux.campaigns.documents import campaign_document
from darboux.commands.options import ExitCode
from darboux.render import campaigns as text
from darboux.render.json_stream import json_pieces
from darboux.render.progress_bar import progress_bar
from darboux.storage.campaigns import CampaignRecord, Stage
from darboux.storage.database import Database, say_how_to_go_on
from darboux.storage.opening import Access, open_database, require_store
from darboux.tasks.core.data import Json


@dataclass(frozen=True)
class Terminal:
    """An open store, and the way to print."""

    database: Database
    as_json: bool
    names_store: bool  # whether the user did, so that a suggested command must too

    @classmethod
    def open(
        cls, db: str | None, as_json: bool, access: Access = Access.READ, must_exist: bool = False
    ) -> "Terminal":
        if must_exist:
            require_store(db)
        database = open_database(db, access)
        click.get_current_context().call_on_close(database.close)
        return cls(database, as_json, db is not None)

    def command(self, *words: object) -> str:
        """A darboux command on the same store, to be suggested."""
        store = ["--db", str(self.database.location)] if self.names_store else []
        return shlex.join(["darboux", *map(str, words), *store])

    def say(self, document: Json, lines: Iterable[str], **lists: Iterable[Json]) -> None:
        """Print the lines, or with --json the document and its lists."""
        pieces = json_pieces(document, **lists) if self.as_json else (f"{line}\n" for line in lines)
        sys.stdout.writelines(pieces)
        sys.stdout.flush()

    def finish(
        self, campaign: CampaignRecord, detach: bool, full: bool, single: bool = False
    ) -> int:
        """Work a campaign off and show it; or with `detach`, only say that it is recorded."""
        if detach:
            self.announce(campaign)
            return ExitCode.COMPLETE
        try:
            with progress_bar() as observer:
                campaign = launch.work(self.database, campaign, observer=observer)
        except BaseException as error:
            say_how_to_go_on(error, f"To go on: {self.command('resume', campaign.id)}")
            raise
        return self.show(campaign, full, single)

    def announce(self, campaign: CampaignRecord) -> None:
        """Say where a campaign stands, after a command that runs nothing."""
        heading = campaign_document(self.database, campaign).heading
        notices = {
            Stage.PENDING: f"is recorded. To work it off: {self.command('run')}",
            Stage.CANCELLED: f"is cancelled. To go on: {self.command('resume', campaign.id)}",
        }
        notice = notices.get(campaign.stage, f"has ended already: it is {campaign.stage}.")
        self.say(heading.to_json(), [f"{text.title(heading)} {notice}"])

    def show(self, campaign: CampaignRecord, full: bool, single: bool = False) -> int:
        """With `single`, the JSON has the keys of the one problem beside those of the campaign."""
        document = campaign_document(self.database, campaign)
        heading = document.heading.to_json()
        lines = text.report(document, self.command, full, campaign.limits.seconds is not None)
        if single and self.as_json:
            self.say(next(document.problems()) | heading, lines)
        else:
            self.say(heading, lines, problems=document.problems())
        if document.heading.complete:
            return ExitCode.COMPLETE
        if campaign.stage == Stage.COMPLETE:
            verify = self.command("verify", campaign.id)
            click.echo(f"The store has lost problems of it. To name them: {verify}", err=True)
        elif self.as_json:
            resume = self.command("resume", campaign.id)
            click.echo(f"The campaign is incomplete. To go on: {resume}", err=True)
        return ExitCode.INCOMPLETE
