"""The options that commands share."""

import functools
from collections.abc import Callable
from enum import IntEnum
from typing import Any, TypeAlias

import click

from darboux.campaigns.options import ClusterOptions, LimitOptions, NameOptions
from darboux.commands.terminal import Terminal
from darboux.tasks.core.requests import Arguments, Declared, Flag, Integer, Options, Repeated

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]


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


def _all_of(*decorators: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda f, add: add(f), reversed(decorators), command)


def _parameter(field: Declared) -> Decorator:
    option, flag = field.option, "--" + field.name.replace("_", "-")
    if isinstance(option, Repeated):
        return click.option(flag, multiple=True, metavar=option.metavar, help=option.help)
    if isinstance(option, Arguments):
        return click.argument(field.name, nargs=-1, metavar=option.metavar)
    if isinstance(option, Flag):
        return click.option(flag, is_flag=True, help=option.help)
    return click.option(
        flag,
        type=int if isinstance(option, Integer) else str,
        required=field.is_required,
        metavar=option.metavar,
        help=option.help,
    )


def declared_by(*classes: type[Options]) -> Decorator:
    """An argument or an option for each of their fields."""
    return _all_of(*(_parameter(field) for each in classes for field in each.declared().values()))


def _in_a_terminal(command: Callable[..., Any]) -> Callable[..., Any]:
    """The command gets a `Terminal` in place of the options that make one."""

    @functools.wraps(command)
    def run(db: str | None, as_json: bool, full: bool = False, **given: Any) -> Any:
        return command(Terminal(db, as_json, full), **given)

    return run


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
store = _all_of(
    click.option(
        "--db", metavar="PATH_OR_URL", help="The store.  [default: $DARBOUX_DB, else darboux.db]"
    ),
    as_json,
    _in_a_terminal,
)
full = click.option("--full", is_flag=True, help="Print long formulas and lists whole.")
proof_limits = _all_of(
    click.option(
        "--job-time", metavar="SECONDS", help="For one proof, or one file.  [default: 120]"
    ),
    click.option("--job-memory", metavar="SIZE", help="Its memory limit: 500MB or 4GB."),
)
which_campaign = click.argument("campaign", required=False)
_running = _all_of(
    store,
    full,
    declared_by(ClusterOptions, LimitOptions),
    click.option("--detach", is_flag=True, help="Only record it, for 'darboux run'."),
)
stored_campaign = _all_of(which_campaign, _running)
new_campaign = _all_of(
    _running,
    declared_by(NameOptions),
    click.option("--dry-run", is_flag=True, help="Show the tree and what is stored; run nothing."),
)
