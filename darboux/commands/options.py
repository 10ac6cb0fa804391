"""The options that commands share."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])


class ExitCode(IntEnum):
    COMPLETE = 0
    OTHER = 1
    USAGE = 2
    INCOMPLETE = 3
    INTERRUPTED = 130


class TakesFormulas(click.Command):
    """Reads `-x^3 + y^3` or `-3` as an argument: there is no short option but -h."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with_value = {
            name
            for p in self.params
            if isinstance(p, click.Option) and not p.is_flag
            for name in p.opts
        }
        options: list[str] = []
        arguments: list[str] = []
        rest = iter(args)
        for word in rest:
            if word == "--":
                arguments += rest
            elif word in with_value:
                if (value := next(rest, None)) is None:
                    raise click.BadOptionUsage(word, f"Option {word!r} requires an argument.", ctx)
                options += [word, value]
            elif word.startswith("--") or word == "-h":
                options.append(word)
            else:
                arguments.append(word)
        return super().parse_args(ctx, [*options, "--", *arguments])


def _all_of(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


store = _all_of(
    click.option(
        "--db", metavar="PATH_OR_URL", help="The store.  [default: $DARBOUX_DB, else darboux.db]"
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON document."),
)
full = click.option("--full", is_flag=True, help="Print long formulas and lists whole.")
which_campaign = click.argument("campaign", required=False)
cluster = _all_of(
    click.option(
        "--workers",
        type=int,
        metavar="N",
        help="Local Dask workers.  [default: all cores, no Dask]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Use an existing Dask cluster."),
    click.option("--tls", metavar="FOLDER", help="Its certificates.  [default: $DARBOUX_TLS]"),
)
limits = _all_of(
    click.option(
        "--job-time", metavar="SECONDS", help="Time limit of one job: 600, 30m, 2h or inf."
    ),
    click.option(
        "--job-memory",
        metavar="SIZE",
        help="Memory limit of one job: 500MB, 4GB or inf.  [default: what the machine can spare]",
    ),
    click.option("--retries", type=int, metavar="N", help="Retries after a crash.  [default: 3]"),
    click.option("--proof", is_flag=True, help="Accept exact results only."),
)
campaign = _all_of(
    store,
    full,
    click.option("--name", metavar="NAME", help="A name for the campaign."),
    cluster,
    limits,
    click.option("--dry-run", is_flag=True, help="Show the tree and what is stored; run nothing."),
    click.option("--detach", is_flag=True, help="Only record the campaign, for 'darboux run'."),
    click.option(
        "--priority", type=int, metavar="N", help="'darboux run' takes the highest first."
    ),
)
