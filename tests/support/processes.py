"""Running the real command and real Dask programs, and finding every process that they start."""

import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from support import forked

PROGRAMS = Path(sys.executable).parent
PATIENCE = 120  # only ever reached by a failing test


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    looked = time.thread_time()
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        # A costly look, as at all processes, leaves the cores to those that it waits for.
        time.sleep(0.02 + min(10 * (time.thread_time() - looked), 0.1))
        looked = time.thread_time()
    return value


def command(*arguments, code=0, env=None, **options):
    """The command, in a process of its own. With any `env`, even {}, that is a new interpreter."""
    line = [str(PROGRAMS / "darboux"), *map(str, arguments)]
    if env is None and not options and forked.has_our_environment():
        done = forked.run(line, timeout=5 * PATIENCE)
    else:
        done = subprocess.run(
            line,
            capture_output=True,
            text=True,
            env=os.environ | (env or {}),
            timeout=5 * PATIENCE,
            **options,
        )
    assert done.returncode == code, done.stdout[-2000:] + done.stderr[-2000:]
    assert "Traceback" not in done.stderr, done.stderr
    return done


def document(*arguments, **options):
    return json.loads(command(*arguments, "--json", **options).stdout)


class Brood:
    """Processes that carry a mark in their environment, as all their descendants do."""

    def __init__(self, **env):
        self.mark = secrets.token_hex(8)
        self.env = {"DARBOUX_TEST_MARK": self.mark, **env}
        self._started = []

    def __enter__(self):
        return self

    def start(self, *arguments, program="darboux", env=None, **options):
        streams = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE) | options
        process = subprocess.Popen(
            [PROGRAMS / program, *map(str, arguments)],
            text=True,
            env=os.environ | self.env | (env or {}),
            **streams,
        )
        self._started.append(process)
        return process

    def members(self, *words):
        """Those whose command line has one of the words, or all."""
        found = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if process.environ().get("DARBOUX_TEST_MARK") == self.mark:
                    line = " ".join(process.cmdline())
                    found += [process] * (not words or any(word in line for word in words))
        return found

    def engines(self):
        return self.members("bin/Singular", "bin/msolve")

    def busy_engine(self):
        """An engine that is well into a long computation."""
        for engine in self.engines():
            with contextlib.suppress(psutil.Error):
                if engine.cpu_times().user > 0.5:
                    return engine
        return None

    def __exit__(self, *exception):
        for process in self.members():
            with contextlib.suppress(psutil.Error):
                process.kill()
        for process in self._started:
            with process:  # leaving the block closes the pipes and reaps the process
                process.kill()


class DaskCluster(Brood):
    """`dask scheduler` and `dask worker`, each in a folder of its own."""

    def __init__(self, tls=None):
        super().__init__()
        self.port = free_port()
        self.address = f"{'tls' if tls else 'tcp'}://127.0.0.1:{self.port}"
        self._folders = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._options = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        self._files = (
            {name: (Path(tls) / name).read_text() for name in ("ca.pem", "cert.pem", "key.pem")}
            if tls
            else {}
        )
        if tls:
            self._options += [
                "--tls-ca-file",
                "ca.pem",
                "--tls-cert",
                "cert.pem",
                "--tls-key",
                "key.pem",
            ]
        self.start_scheduler()

    def _dask(self, *arguments, env=None):
        folder = tempfile.mkdtemp(dir=self._folders.name)
        for name, text in self._files.items():
            Path(folder, name).write_text(text)
        with Path(folder, "log").open("w") as log:
            process = self.start(
                *arguments,
                *self._options,
                program="dask",
                cwd=folder,
                env={"TMPDIR": folder, **(env or {})},
                stdout=log,
                stderr=log,
            )
        ready = "Scheduler at" if arguments[0] == "scheduler" else "Registered to"
        wait_until(lambda: ready in Path(folder, "log").read_text())
        return process

    def start_scheduler(self):
        self.scheduler = self._dask("scheduler", "--port", self.port)

    def start_worker(self, threads=1, env=None):
        return self._dask("worker", self.address, "--nthreads", threads, "--no-nanny", env=env)

    def __exit__(self, *exception):
        super().__exit__(*exception)
        self._folders.cleanup()
