"""The commands that consult a store: query, export, plot and serve."""

import functools
import sys
from pathlib import Path
from typing import Any

import click

from darboux.commands import options
from darboux.commands.options import ExitCode
from darboux.commands.terminal import Terminal
from darboux.render.formats import FORMATS, choose_format
from darboux.tasks.errors import InputError

_SHOWN = 100  # strata, and problems, in a terminal, by default
_problem = click.option(
    "--problem", type=click.IntRange(min=0), metavar="N", help="One problem, counted from 0."
)
_stratum = click.option(
    "--stratum", metavar="ID", help="One stratum, by the id that 'query' lists."
)
_output = functools.partial(
    click.option, "--output", "-o", type=click.Path(path_type=Path), metavar="FILE"
)
_job_time = click.option(
    "--job-time", metavar="SECONDS", help="Time limit of one step, such as 2m.  [default: 30]"
)
_job_memory = click.option("--job-memory", metavar="SIZE", help="Its memory limit: 500MB or 4GB.")


@click.command()
@click.option("--degree", multiple=True, metavar="K", help="Any of these degrees: 5, -4, 3-9.")
@click.option("--eigenvalue", multiple=True, metavar="L", help="All of these eigenvalues: 27/8.")
@click.option("--spectrum", metavar="LIST", help="Exactly these eigenvalues: 1,15,15.")
@click.option("--model", metavar="MODEL", help="k0,kinf:multiplicities, or one half: -3,3:1,1,1.")
@click.option("--k0", metavar="N", help="The exponent of F at 0.")
@click.option("--kinf", metavar="N", help="The exponent of F at infinity.")
@click.option("--multiplicities", metavar="LIST", help="Those of the zeros and poles: 3,1,1.")
@click.option("--exceptional/--no-exceptional", default=None, help="With k0·kinf = 0, or without.")
@click.option("--verdict", metavar="V", help="integrable, 'not integrable', open, passed, …")
@click.option("--kind", metavar="METHOD", help="Problems of one kind: check, painleve, …")
@click.option("--title", metavar="TEXT", help="Problems whose name or formula holds this text.")
@click.option("--certainty", metavar="C", help="proved or probabilistic.")
@click.option("--campaign", metavar="CAMPAIGN", help="An id or a name.")
@click.option("--contains", metavar="POTENTIAL", help="Its verdict, and where it lies.")
@click.option("--polar", is_flag=True, help="That potential is F(z), of the one --degree.")
@click.option("--vars", metavar="U,V", help="The coordinates of that potential.")
@_job_time
@_job_memory
@click.option("--sql", metavar="SELECT", help="A read-only statement over the views.")
@click.option(
    "--limit", type=click.IntRange(0, 10**9), metavar="N", help="At most so many of each."
)
@click.option(
    "--offset", type=click.IntRange(0, 10**9), default=0, metavar="N", help="Skip so many."
)
@options.store
@options.full
def query(terminal: Terminal, sql: str | None, limit: int | None, offset: int, **given: Any) -> int:
    """Search the stored strata and problems, and say whether the list is complete."""
    from darboux.queries.question import Query, errands_under

    errands = errands_under(given.pop("job_time"), given.pop("job_memory"))
    is_filtered = limit or offset or any(v not in (None, (), False) for v in given.values())
    if sql is not None and is_filtered:
        raise InputError("--sql stands alone: put the filters into its WHERE")
    question = Query.read(**given)

    from darboux.queries.found import Containment, report
    from darboux.queries.search import statement
    from darboux.render.terminal import TextWriter, table_of_values

    database = terminal.open(must_exist=True)
    if sql is not None:
        selected = statement(database, sql)
        terminal.say(selected.to_json(), table_of_values(selected.columns, selected.rows))
        if not selected.complete:
            click.echo(selected.completeness, err=True)
        return ExitCode.COMPLETE
    limit = _SHOWN if limit is None and not (terminal.as_json or terminal.full) else limit
    found = question.ask(database, limit, offset, errands)
    if terminal.as_json:
        terminal.say(found.heading.to_json(), (), strata=(s.to_json() for s in found.strata()))
    else:
        blocks = report(found, ": --full prints all, and whole")
        terminal.say({}, TextWriter(terminal.full, most_rows=sys.maxsize).lines(blocks))
    is_cut_short = isinstance(found.heading, Containment) and found.heading.unfinished
    return ExitCode.INCOMPLETE if is_cut_short else ExitCode.COMPLETE


@click.command()
@options.which_campaign
@click.option(
    "--format",
    metavar="NAME",
    help=f"{', '.join(FORMATS)}.  [default: by the file's ending, else json]",
)
@_output(help="[default: standard output]")
@_problem
@_stratum
@options.proof_limits
@options.store
def export(terminal: Terminal, format: str | None, output: Path | None, **chosen: Any) -> int:
    """Write a campaign for another system, or its proof.

    CAMPAIGN is an id or a name; the default is the latest.
    """
    format = choose_format(format or ("json" if terminal.as_json else None), output)
    if terminal.as_json and format not in ("json", "certificate"):
        raise InputError(f"--json and --format {format} contradict each other")

    from darboux.campaigns.proofs import errands_for_proofs
    from darboux.queries.selection import select
    from darboux.render.campaigns import notice
    from darboux.render.writing import pieces, save

    errands = errands_for_proofs(chosen.pop("job_time"), chosen.pop("job_memory"))
    selection = select(terminal.open(), **chosen)
    content = (piece.encode() for piece in pieces(format, selection, errands))
    if output is None:
        sys.stdout.buffer.writelines(content)
        sys.stdout.buffer.flush()
    else:
        save(output, content, terminal.database)
    if selection.heading.complete:
        return ExitCode.COMPLETE
    click.echo(notice(selection.heading), err=True)
    return ExitCode.INCOMPLETE


@click.command()
@options.which_campaign
@_output(default="darboux.svg", show_default=True, help="An .svg, .png or .pdf file.")
@_problem
@_stratum
@click.option("--form", type=int, default=0, metavar="N", help="Which of its normal forms, from 0.")
@click.option("--energy", metavar="E", help="Of a Poincaré section.  [default: inside a well]")
@click.option(
    "--values", metavar="A=1,B=2", multiple=True, help="Of the parameters, for a section."
)
@click.option("--line", metavar="X=0", help="The line of a section.  [default: through the well]")
@options.store
def plot(terminal: Terminal, output: Path, form: int, **chosen: Any) -> None:
    """Draw a Poincaré section, a family's components, or a stratum.

    A problem of classify or check gets a section, and one of conditions its components. Of a
    stratum, the zeros, poles and Darboux points are drawn.
    """
    from darboux.pictures.picture import picture_format

    format = picture_format(output)

    from darboux.pictures.choice import only_problem, picture_of
    from darboux.queries.selection import select
    from darboux.render.writing import save

    section = {name: chosen.pop(name) for name in ("energy", "line")}
    section["values"] = ",".join(chosen.pop("values")) or None
    picture = picture_of(only_problem(select(terminal.open(), **chosen)), form, **section)
    save(output, [picture._render(format)], terminal.database)
    terminal.say({"file": str(output)}, [f"Wrote {output}."])


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8765,
    show_default=True,
    help="0 takes a free one.",
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="The pages ask for no password."
)
@click.option(
    "--allow-host",
    metavar="NAME",
    multiple=True,
    help="Answer only to this name and to localhost. May be repeated.",
)
@_job_time
@_job_memory
@options.store
def serve(
    terminal: Terminal, port: int, host: str, allow_host: tuple[str, ...], **given: Any
) -> None:
    """Show the store in a browser, read-only."""
    from darboux.queries.question import errands_under
    from darboux.web.server import allowed_hosts, listen, run

    limits = errands_under(**given).limits
    database = terminal.open(must_exist=True)
    listener, url = listen(host, port)
    hosts = allowed_hosts(listener.getsockname()[0], allow_host)
    terminal.say({"url": url}, [f"Serving {database.location} at {url} (Ctrl-C stops)"])
    run(database, listener, hosts, limits)


COMMANDS = (query, export, plot, serve)
