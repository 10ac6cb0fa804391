"""The `darboux` command. Heavy modules are imported only once the input has been found good."""

import atexit
import gc
import io
import logging
import os
import re
import signal
import sys
from types import FrameType
from typing import NoReturn

import click

from darboux.commands import campaigns, consulting, methods, stores
from darboux.commands.options import ExitCode
from darboux.tasks.errors import DarbouxError, InputError, StoreError, masked
from darboux.tasks.version import VERSION

# With Python's own, a short command spends a fifth of its time searching its imports for garbage.
GARBAGE_THRESHOLD = 100_000


# The commands, by the question that they answer. Those of a further method come last.
_GROUPS = {
    "Is this potential integrable?": "classify check",
    "Which homogeneous potentials pass the published criteria?": "conditions sweep settle spectra",
    "Do these differential equations have first integrals?": (
        "painleve integrals rational-integral invariants lagutinski jacobi"
    ),
    "Can this linear equation be solved in closed form?": "kovacic",
    "What was found?": "show tree verify query export plot serve",
    "How do I run and keep long campaigns?": "submit run status resume cancel db certificates",
}


class _Commands(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each command with the whole first sentence of its help, which Click would cut off."""
        left, width = dict(self.commands), max(map(len, self.commands))
        groups = {title: list(map(left.pop, names.split())) for title, names in _GROUPS.items()}
        formatter.write("\nCommands:\n")
        for title, commands in (groups | {"Further commands:": list(left.values())}).items():
            summaries = [
                (f"{command.name:{width}}", command.get_short_help_str(limit=sys.maxsize))
                for command in commands
            ]
            if summaries:
                formatter.write(f"\n{title}\n")
                with formatter.indentation():
                    formatter.write_dl(summaries)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="darboux")
def darboux() -> None:
    """For which parameters is this system integrable?

    \b
    darboux classify "x^4 + a x^2 y^2 + y^4"
    darboux classify "(A x^2 + B y^2)/2 + x^2 y - C y^3/3"
    darboux check "x^2 y - y^3/3"
    darboux painleve "w''(z) = 6 w^2 + z"
    darboux invariants "x' = a x - b x y" "y' = d x y - c y"
    darboux kovacic "y'' = (x^2 - a) y"

    'darboux COMMAND --help' gives the options of a command, and more examples.
    """


for _command in (
    *methods.COMMANDS,
    *campaigns.COMMANDS,
    *consulting.COMMANDS,
    *stores.COMMANDS,
):
    darboux.add_command(_command)


def _interrupt(number: int, frame: FrameType | None) -> None:
    """The first signal stops in good order, and a second one at once."""
    for name in _STOP_SIGNALS:
        signal.signal(name, lambda *_: os._exit(ExitCode.INTERRUPTED))
    raise KeyboardInterrupt


_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def _fail(message: str, error: BaseException, code: ExitCode) -> NoReturn:
    """A URL typed in the wrong place is quoted by its error, and may hold a password."""
    text = "\n".join([message, *getattr(error, "__notes__", ())])
    for word in sys.argv[1:]:
        for secret in re.findall(r"://[^:/]*:(.+)@", word) + re.findall(
            r"password=([^&\s]+)", word
        ):
            text = text.replace(f":{secret}@", ":***@").replace(
                f"password={secret}", "password=***"
            )
    click.echo(masked(text), err=True)
    sys.exit(code)


def main() -> None:
    sys.set_int_max_str_digits(0)
    gc.set_threshold(GARBAGE_THRESHOLD)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logging.getLogger("darboux").addHandler(logging.StreamHandler(sys.stderr))
    for name in _STOP_SIGNALS:
        signal.signal(name, _interrupt)
    try:
        sys.exit(darboux.main(prog_name="darboux", standalone_mode=False))
    except click.ClickException as error:
        error.show(usage := io.StringIO())
        _fail(usage.getvalue().rstrip(), error, ExitCode.USAGE)
    except (click.Abort, KeyboardInterrupt) as error:
        _fail("Interrupted.", error.__cause__ or error, ExitCode.INTERRUPTED)
    except InputError as error:
        _fail(f"Error: {error}", error, ExitCode.USAGE)
    except StoreError as error:
        # The note says how to resume, so the store failed under a campaign that is recorded.
        code = ExitCode.INCOMPLETE if hasattr(error, "__notes__") else ExitCode.OTHER
        _fail(f"Error: {error}", error, code)
    except (DarbouxError, OSError) as error:
        _fail(f"Error: {error}", error, ExitCode.OTHER)
    except Exception as error:
        if os.environ.get("DARBOUX_DEBUG"):
            raise
        message = f"Internal error: {error!r}. Set DARBOUX_DEBUG=1 for a traceback to report."
        _fail(message, error, ExitCode.OTHER)
