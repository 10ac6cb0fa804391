"""The commands of the methods. Each is made from the request that its method declares."""

import inspect
from collections.abc import Callable
from typing import Any

import click

from darboux.commands import options
from darboux.commands.options import TakesFormulas
from darboux.commands.terminal import Terminal
from darboux.tasks import registry
from darboux.tasks.core.requests import Request, Sequel
from darboux.tasks.errors import InputError


def _command(declared: type[Request | Sequel], run: Callable[..., int]) -> click.Command:
    """`run` has the options that are not the method's own."""
    # Click keeps the lines of an example apart only after this mark.
    words = (inspect.getdoc(declared) or "").replace("\n\ndarboux ", "\n\n\b\ndarboux ")
    run = options.declared_by(declared)(run)
    return click.command(declared.command, cls=TakesFormulas, help=words)(run)


def _asking(declared: type[Request]) -> click.Command:
    @options.new_campaign
    def run(terminal: Terminal, **given: Any) -> int:
        own = {name: given.pop(name) for name in declared.declared()}
        words = [word for value in own.values() if isinstance(value, tuple) for word in value]
        if {"+", "-", "*", "/", "="} & set(words):
            raise InputError("put quotes round each formula: the shell has split it into words")
        request = declared.of(**own)
        questions = list(request.questions())

        from darboux.campaigns.settings import Settings, files_of
        from darboux.commands.running import ask

        settings = Settings.of(**given, inputs=files_of(request))
        return ask(terminal, questions, settings, request.is_single)

    return _command(declared, run)


def _going_on(declared: type[Sequel]) -> click.Command:
    @options.stored_campaign
    def run(terminal: Terminal, campaign: str | None, **given: Any) -> int:
        from darboux.campaigns.settings import Settings
        from darboux.commands.running import go_on

        sequel = declared.of(**{name: given.pop(name) for name in declared.declared()})
        return go_on(terminal, campaign, Settings.of(**given, bounds=sequel.bounds()))

    return _command(declared, run)


COMMANDS = tuple(
    _asking(r) if issubclass(r, Request) else _going_on(r) for r in registry.requests()
)
