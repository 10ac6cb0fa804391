"""One campaign over three hosts, made of network namespaces, with one cut off. It needs root.

One host holds the coordinator and the Dask scheduler, and two hold a worker each. One worker's
packets are dropped, and neither side is told.
"""

import contextlib
import json
import secrets
import shutil
import subprocess
import time
from pathlib import Path

from benchmarks.measure import empty_store

from support.processes import PROGRAMS, Brood, command, document, wait_until
from support.stores import answers, assert_intact, starts_of_finished_jobs

SWEEP = ("sweep", "3-6", "-3", "-4")
ADDRESSES = {"login": "10.77.0.1", "near": "10.77.0.2", "far": "10.77.0.3"}
SCHEDULER = f"tls://{ADDRESSES['login']}:8786"
TLS = ("--tls-ca-file", "tls/ca.pem", "--tls-cert", "tls/cert.pem", "--tls-key", "tls/key.pem")
SHORT_CUT = 10  # seconds


class Network(contextlib.ExitStack):
    """The hosts are joined by a bridge in one of them, and none reaches this machine's network."""

    def __enter__(self):
        self._prefix = f"darboux-{secrets.token_hex(4)}-"
        with contextlib.ExitStack() as undo:
            for host in ADDRESSES:
                subprocess.run(["ip", "netns", "add", self._prefix + host], check=True)
                undo.callback(subprocess.run, ["ip", "netns", "delete", self._prefix + host])
                self.ip(host, "link set lo up")
            self.ip("login", "link add eth0 type bridge")
            for node in ("near", "far"):
                peer = f"peer name eth0 netns {self._prefix}{node}"
                self.ip("login", f"link add name to-{node} type veth {peer}")
                self.plug(node)
            for host, address in ADDRESSES.items():
                self.ip(host, f"address add {address}/24 dev eth0")
                self.ip(host, "link set eth0 up")
            self.push(undo.pop_all())
        self.brood = self.enter_context(Brood())
        return self

    def ip(self, host, words):
        subprocess.run(["ip", "-n", self._prefix + host, *words.split()], check=True)

    def plug(self, node):
        self.ip("login", f"link set to-{node} master eth0 up")

    def unplug(self, node):
        """At the switch, so that packets vanish and neither side is told."""
        self.ip("login", f"link set to-{node} nomaster")

    def start(self, host, program, *arguments, **options):
        line = ("netns", "exec", self._prefix + host, PROGRAMS / program, *arguments)
        return self.brood.start(*line, program=shutil.which("ip"), **options)

    def dask(self, host, *arguments, ready):
        options = ("--host", ADDRESSES[host], "--no-dashboard", *TLS)
        options += ("--dashboard-address", "127.0.0.1:0")
        with (path := Path(f"{host}.log")).open("w") as log:
            process = self.start(host, "dask", *arguments, *options, stdout=log, stderr=log)
        wait_until(lambda: ready in path.read_text())
        return process


def campaign(network, cut_seconds):
    """Its answers and its seconds. The cut begins with the tenth result; None is for good."""
    db = empty_store()
    options = ("--detach", "--db", db, "--scheduler", SCHEDULER, "--tls", "tls")
    assert network.start("login", "darboux", *SWEEP, *options).wait(300) == 0
    started = time.monotonic()
    with Path("answer.json").open("w") as output:
        coordinator = network.start(
            "login", "darboux", "resume", "--json", "--db", db, stdout=output
        )
    finished = {}
    if cut_seconds != 0:
        wait_until(lambda: len(starts_of_finished_jobs(db)) >= 10)
        network.unplug("far")
        finished = starts_of_finished_jobs(db)
        assert coordinator.poll() is None
        with contextlib.suppress(subprocess.TimeoutExpired):
            coordinator.wait(cut_seconds or 900)
        network.plug("far")
    said = coordinator.communicate(timeout=900)[1]
    seconds = time.monotonic() - started
    assert coordinator.returncode == 0, said
    assert_intact(db)
    assert finished.items() <= starts_of_finished_jobs(db).items()
    return answers(json.loads(Path("answer.json").read_text())), seconds


def run(sheet):
    expected = answers(document(*SWEEP, "--db", empty_store()))
    command("certificates", "tls")
    with Network() as network:
        network.dask(
            "login", "scheduler", "--port", 8786, "--protocol", "tls", ready="Scheduler at"
        )
        for node in ("near", "far"):
            network.dask(
                node, "worker", SCHEDULER, "--nthreads", 1, "--no-nanny", ready="Registered"
            )
        cuts = {"undisturbed": 0, f"a host cut off for {SHORT_CUT} s": SHORT_CUT}
        for what, cut in (cuts | {"a host cut off until the end": None}).items():
            found, seconds = campaign(network, cut)
            assert found == expected, what
            sheet.row(what, seconds, "s", at_most=120, note="the same answer")
        wait_until(lambda: not network.brood.engines())
