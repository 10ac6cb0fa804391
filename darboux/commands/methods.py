"""The commands of the methods. Each is made from the request that its method declares."""

import inspect
from collections.abc import Callable
from typing import Any

import click

from darboux.commands import options
from darboux.commands.options import TakesFormulas
from darboux.tasks import registry
from darboux.tasks.core.requests import Arguments, Declared, Flag, Integer, Request, Sequel
from darboux.tasks.errors import InputError


def _parameter(field: Declared) -> click.Parameter:
    option, flag = field.option, "--" + field.name.replace("_", "-")
    if isinstance(option, Arguments):
        return click.Argument([field.name], nargs=-1, metavar=option.metavar)
    if isinstance(option, Flag):
        return click.Option([flag], is_flag=True, help=option.help)
    return click.Option(
        [flag],
        type=int if isinstance(option, Integer) else str,
        required=field.is_required,
        metavar=option.metavar,
        help=option.help,
    )


def _command(declared: type[Request | Sequel], run: Callable[..., int]) -> click.Command:
    """`run` has the options that are not the method's own."""
    own = list(map(_parameter, declared.declared().values()))
    # Click keeps the lines of an example apart only after this mark.
    words = (inspect.getdoc(declared) or "").replace("\n\ndarboux ", "\n\n\b\ndarboux ")
    return click.command(declared.command, cls=TakesFormulas, params=own, help=words)(run)


def _asking(declared: type[Request]) -> click.Command:
    @options.campaign
    def run(**given: Any) -> int:
        own = {name: given.pop(name) for name in declared.declared()}
        words = [word for value in own.values() if isinstance(value, tuple) for word in value]
        if {"+", "-", "*", "/", "="} & set(words):
            raise InputError("put quotes round each formula: the shell has split it into words")
        request = declared.of(**own)
        questions = list(request.questions())

        from darboux.campaigns.settings import files_of
        from darboux.commands.asking import ask

        return ask(questions, given | {"inputs": files_of(request)}, single=request.is_single)

    return _command(declared, run)


def _going_on(declared: type[Sequel]) -> click.Command:
    @options.which_campaign
    @options.store
    @options.full
    @options.cluster
    @options.limits
    @click.option("--detach", is_flag=True, help="Only record the request, for 'darboux run'.")
    def run(campaign: str | None, **given: Any) -> int:
        from darboux.commands.asking import go_on

        sequel = declared.of(**{name: given.pop(name) for name in declared.declared()})
        return go_on(campaign, given | {"bounds": sequel.bounds()})

    return _command(declared, run)


COMMANDS = tuple(
    _asking(r) if issubclass(r, Request) else _going_on(r) for r in registry.requests()
)
