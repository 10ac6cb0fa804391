"""The command in a fork of a process that has done its imports, which are most of its time."""

import atexit
import functools
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from darboux.tasks import registry

_LOADED = [
    "pytest",  # multiprocessing reads the main script again in every fork
    "sympy",
    "sqlalchemy.dialects.sqlite",
    "sqlalchemy.dialects.postgresql.psycopg",
    "psycopg",
    "distributed",
    "cryptography.x509",
    "darboux.commands.main",
    "darboux.campaigns.launch",
    "darboux.render.campaigns",
    "darboux.commands.running",
    "darboux.campaigns.campaign_file",
    "darboux.campaigns.verification",
    "darboux.python.store",
    *(f"{folder}.{module}" for folder in registry.FOLDERS for module in ("jobs", "method")),
]
# The interpreter and the imports read these, so a fork would miss a change in them.
_READ_AT_START = ("PYTHON", "DARBOUX_EXTRA", "DASK_", "HOME", "LANG", "LC_", "TMPDIR")


def _read_at_start():
    return {name: value for name, value in os.environ.items() if name.startswith(_READ_AT_START)}


_AT_START = _read_at_start()


def has_our_environment():
    return _read_at_start() == _AT_START


@functools.cache
def _context():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_LOADED)
    return context


def _be_the_command(line, environment, streams):
    from darboux.commands.main import main

    os.environ.clear()
    os.environ.update(environment)
    for number, (name, path) in enumerate(streams.items(), 1):
        with path.open("w") as file:
            os.dup2(file.fileno(), number)
        setattr(sys, name, os.fdopen(number, "w", buffering=1, closefd=False))
    sys.argv = line
    try:
        main()
    finally:
        atexit._run_exitfuncs()


def run(line, timeout):
    """Like `subprocess.run`, in the current folder and environment."""
    with tempfile.TemporaryDirectory() as folder:
        streams = {name: Path(folder, name) for name in ("stdout", "stderr")}
        process = _context().Process(target=_be_the_command, args=(line, dict(os.environ), streams))
        process.start()
        try:
            process.join(timeout)
        finally:
            process.kill()
            process.join()
        printed = (path.read_text() for path in streams.values())
        return subprocess.CompletedProcess(line, process.exitcode, *printed)
