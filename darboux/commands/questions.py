"""The commands that ask one question, each as a campaign."""

import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from darboux.commands import options
from darboux.commands.options import TakesFormulas
from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from darboux.tasks.plans import Problem

_OUTPUT_OPTIONS = ("db", "as_json", "full", "dry_run", "detach")


def ask(
    problems: "list[Problem]", given: dict[str, Any], single: bool = False, base: Any = None
) -> int:
    """`base` holds a campaign file's settings, which the options override."""
    from darboux.language.settings import Settings

    output = {key: given.pop(key) for key in _OUTPUT_OPTIONS}
    settings = Settings(**given).over(base or Settings())
    settings.for_new_campaign()

    from darboux.commands import running

    return running.start(problems, settings, single=single, **output)


@click.command(cls=TakesFormulas)
@click.argument("degrees", nargs=-1)
@click.option("--inverse", is_flag=True, help="The inverses of the polynomials.")
@options.criteria
@options.campaign
def sweep(degrees: tuple[str, ...], inverse: bool, criteria: str | None, **given: Any) -> int:
    """Conditions for all homogeneous polynomials of some degrees.

    DEGREES are numbers or ranges: 8 9, or 3-9.
    """
    from darboux.language import problems

    return ask(problems.sweeps(degrees, inverse, criteria), given)


def _potentials(
    make: Callable[..., "Problem"], formulas: tuple[str, ...], given: dict[str, Any]
) -> "list[Problem]":
    from darboux.language import files, problems

    file, encoding, criteria = (given.pop(key) for key in ("file", "encoding", "criteria"))
    spelling = {key: given.pop(key) for key in ("polar", "degree", "variables")}
    if bool(formulas) == (file is not None):
        raise InputError("give either a potential, in quotes, or --file")
    if file is None:
        if {"+", "-", "*", "/"} & set(formulas):
            raise InputError("put quotes round the potential: the shell has split it into words")
        return [make(formula, criteria, **spelling) for formula in formulas]
    if file == "-":
        file, text = (
            "standard input",
            files.decode(sys.stdin.buffer.read(), encoding, "standard input"),
        )
    else:
        text = files.read_text(Path(file), encoding)
    return problems.one_a_line(make, text, file, criteria, **spelling)


@click.command(cls=TakesFormulas)
@click.argument("potential", nargs=-1)
@options.spelling
@options.criteria
@options.campaign
def conditions(potential: tuple[str, ...], **given: Any) -> int:
    """Conditions on the parameters of a family of potentials."""
    from darboux.language import problems

    return ask(_potentials(problems.family, potential, given), given)


@click.command(cls=TakesFormulas)
@click.argument("potential", nargs=-1)
@options.spelling
@options.criteria
@options.bounds
@options.campaign
def check(potential: tuple[str, ...], **given: Any) -> int:
    """The verdict on one potential, and its reason."""
    from darboux.language import problems

    make = functools.partial(
        problems.single, momenta=given.pop("momenta"), order=given.pop("order")
    )
    return ask(_potentials(make, potential, given), given, single=len(potential) == 1)


@click.command()
@click.option("--degree", type=int, required=True, metavar="K", help="The degree k.")
@click.option("--count", type=int, required=True, metavar="P", help="The number of eigenvalues.")
@click.option("--sum", "total", required=True, metavar="C", help="A fraction, such as -1/9.")
@options.campaign
def spectra(degree: int, count: int, total: str, **given: Any) -> int:
    """The multisets of table eigenvalues with Σ 1/(λ-k) = C."""
    from darboux.language import problems

    return ask([problems.equation(degree, count, total)], given, single=True)


COMMANDS = (sweep, conditions, check, spectra)
