"""Real Unix users, on a machine whose /proc hides each one's processes from the others.

The machine is a private mount and PID namespace, so nothing changes for the rest of the system.
Its first process imports Darboux once, and forks for each command. This file is its program too.
"""

import contextlib
import importlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

ALICE, BOB, GROUP = 61001, 61002, 61000  # each has a group of its own, and both are in GROUP


def namespaces(*options):
    """The start of a command that runs in new namespaces. CI may make them; others skip."""
    import pytest

    prefix = ["unshare", "--fork", "--kill-child", *options]
    if os.geteuid() or subprocess.run([*prefix, "true"], capture_output=True).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("namespaces need root")
    return prefix


class Machine:
    def __enter__(self):
        prefix = namespaces("--mount", "--pid")
        self._folder = tempfile.TemporaryDirectory(prefix="darboux-users-")
        self.folder = Path(self._folder.name)
        self.folder.chmod(0o755)
        self._first = subprocess.Popen(
            [*prefix, sys.executable, "-P", __file__, self.folder],
            stdin=subprocess.PIPE,
            text=True,
            cwd=self.folder,
        )
        return self

    def new_folder(self, mode=0o777, user=ALICE):
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        os.chown(folder, user, GROUP)
        folder.chmod(mode)
        return folder

    def start(self, user, *arguments):
        """Start `darboux` as the user, with a new home that holds its temporary files too."""
        home = self.new_folder(0o700, user)
        request = {"user": user, "home": str(home), "arguments": list(map(str, arguments))}
        print(json.dumps(request), file=self._first.stdin, flush=True)
        return Started(home, self._first)

    def run(self, user, *arguments, code=0):
        return self.start(user, *arguments).finish(code)

    def __exit__(self, *exception):
        self._first.communicate()  # the other processes of the namespace end with the first
        self._folder.cleanup()


class Started:
    def __init__(self, home, machine):
        self.home, self._machine = home, machine

    def _text(self, name):
        assert self._machine.poll() is None, "the machine did not start"
        return (self.home / name).read_text() if (self.home / name).exists() else ""

    stdout = property(lambda self: self._text("stdout"))
    stderr = property(lambda self: self._text("stderr"))

    def finish(self, code=0):
        from support.processes import wait_until

        assert int(wait_until(lambda: self._text("code"))) == code, self.stdout + self.stderr
        return self


def _show_to_everybody(folders):
    """Python may be installed in a closed folder, such as root's home. In this namespace an empty
    folder covers that one, and holds only the folders that are needed to run Darboux."""
    descriptors = {folder: os.open(folder, os.O_PATH) for folder in sorted(set(folders))}
    for folder, descriptor in descriptors.items():
        for parent in reversed(folder.parents):
            if parent.exists() and not parent.stat().st_mode & 0o001:
                subprocess.run(
                    ["mount", "-t", "tmpfs", "-o", "mode=755", "tmpfs", parent], check=True
                )
        if not folder.exists():
            folder.mkdir(parents=True)
            source = f"/proc/{os.getpid()}/fd/{descriptor}"
            subprocess.run(["mount", "--no-canonicalize", "--bind", source, folder], check=True)
        os.close(descriptor)


def _run_as(user, home, arguments):
    from darboux.commands.main import main

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.setgroups([GROUP])
    os.setgid(user)
    os.setuid(user)
    os.chdir(home)
    os.environ.update(HOME=home, TMPDIR=home)
    tempfile.tempdir = home
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, name in ((1, "stdout"), (2, "stderr")):
        os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["darboux", *arguments]
    try:
        main()
    except SystemExit as end:
        sys.stdout.flush()
        Path("code").write_text(str(int(end.code or 0)))


def _serve(folder):
    os.umask(0o022)
    subprocess.run(["mount", "-t", "proc", "-o", "hidepid=2", "proc", "/proc"], check=True)
    source = Path(__file__).resolve().parents[2]
    packages = [source / name for name in ("darboux", "scheduler", "storage", "tasks", "workers")]
    python = [Path(sys.base_prefix), Path(sys.prefix), Path(sys.executable).resolve().parents[1]]
    _show_to_everybody([*python, *packages, folder])
    for module in (
        "darboux.python.methods",
        "darboux.commands.main",
        "darboux.commands.running",
        "darboux.render.campaigns",
        "alembic",
    ):
        importlib.import_module(module)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    for line in sys.stdin:
        if not os.fork():
            with contextlib.ExitStack() as ending:
                ending.callback(os._exit, 0)
                _run_as(**json.loads(line))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
