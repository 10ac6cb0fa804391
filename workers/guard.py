"""The one way in which what a process has started ends with it, however that process dies.

A guard is a shell that reads a pipe which only this process holds. When the pipe closes, the guard
removes a private folder, and runs the last command that it was told. At first that command kills
the guard's process group, with every program that was started in it.
"""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO, cast

_SCRIPT = """trap "" HUP INT TERM; last="kill -s KILL 0"; while read -r line; do last=$line; done
rm -rf "$1"; $last"""


class Guard:
    """A folder that only this user can enter, and a process group that Ctrl-C does not reach."""

    def __init__(self, inside: str | None = None) -> None:
        """The folder is hidden `inside` another one, or is among the temporary files."""
        prefix = "darboux-" if inside is None else ".darboux-"
        self.folder = Path(tempfile.mkdtemp(prefix=prefix, dir=inside)).absolute()
        self._shell = subprocess.Popen(
            ["/bin/sh", "-c", _SCRIPT, "darboux-guard", self.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            process_group=0,
        )
        self._pipe = cast(IO[bytes], self._shell.stdin)
        self._started: list[subprocess.Popen[bytes]] = []

    @property
    def is_alive(self) -> bool:
        """Whether it still guards."""
        return self._shell.poll() is None

    def start(
        self, module: str, *arguments: str, env: Mapping[str, str] = {}, is_piped: bool = False
    ) -> "subprocess.Popen[bytes]":
        """Run a module of Darboux in the group. Its temporary files go to the folder, and so does
        what it prints, unless its input and output are piped."""
        with (self.folder / "log").open("ab") as log:
            process = subprocess.Popen(
                # -P keeps the current folder off the path, where ./darboux would hide the package.
                [sys.executable, "-P", "-m", module, *arguments],
                stdin=subprocess.PIPE if is_piped else subprocess.DEVNULL,
                stdout=subprocess.PIPE if is_piped else log,
                stderr=log,
                process_group=self._shell.pid,
                env={**os.environ, **env, "TMPDIR": str(self.folder)},
            )
        self._started.append(process)
        return process

    def last_words(self) -> str:
        """The last line that one of its programs has printed, if any."""
        with contextlib.suppress(OSError):
            log = (self.folder / "log").read_text(errors="replace")
            return log.strip().rpartition("\n")[2].strip()
        return ""

    def tell(self, *command: str) -> None:
        """Give it another command to run in the end, or none. No word may hold a space."""
        with contextlib.suppress(BrokenPipeError):
            self._pipe.write(f"{' '.join(command)}\n".encode())

    def release(self) -> None:
        """Let it act now, as it would if this process had died."""
        self._pipe.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._shell.wait(5)
        shutil.rmtree(self.folder, ignore_errors=True)

    def kill(self) -> None:
        """End the whole group at once, and remove the folder."""
        if not self._pipe.closed:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._shell.pid, signal.SIGKILL)
            for process in self._started:
                with contextlib.suppress(BrokenPipeError), process:
                    pass  # leaving the block closes the pipes and reaps the process
            self.release()
