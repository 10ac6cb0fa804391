"""Real `dask scheduler` and `dask worker` processes, each in a folder of its own."""

import contextlib
import ipaddress
import os
import signal
import socket
import ssl
import stat
import tempfile
from pathlib import Path

import psutil
import pytest

import darboux
from darboux.tasks.algebra.programs import locate
from darboux.tasks.errors import ClusterError
from darboux.workers import local, remote
from darboux.workers.local import LocalCluster

from support.engines import TroubledSingular
from support.processes import Brood, DaskCluster, command, document, wait_until
from support.stores import answers, sql

IMPATIENT = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}


def test_a_cluster_with_mutual_tls(shared, tmp_path):
    for folder in ("ours", "theirs"):
        command("certificates", folder)
    assert stat.S_IMODE(Path("ours/key.pem").stat().st_mode) == 0o600
    assert "not replaced" in command("certificates", "ours", code=2).stderr
    with DaskCluster(tls="ours") as cluster:
        cluster.start_worker(threads=2)
        where = ("--scheduler", cluster.address)
        assert "--tls" in command("sweep", 3, *where, code=2).stderr
        refused = command("sweep", 3, *where, "--tls", "theirs", code=1, env=IMPATIENT)
        assert "same certificates" in refused.stderr

        # The scheduler asks for a certificate, too: a peer without one hears nothing.
        anonymous = ssl.create_default_context(cafile="ours/ca.pem")
        anonymous.check_hostname = False
        with anonymous.wrap_socket(socket.create_connection(("127.0.0.1", cluster.port))) as peer:
            try:
                heard = peer.recv(1)
            except OSError:
                heard = b""
        assert heard == b""

        with Brood() as brood:
            result = document("resume", "--tls", "ours", env=brood.env)
        assert cluster.members("darboux.workers.child")
    assert answers(result) == answers(darboux.sweep(3, **shared).to_json())
    assert "PRIVATE KEY" not in str(sql("darboux.db", "SELECT cluster FROM campaign_rows"))


@pytest.mark.parametrize(
    ("site", "env", "words"),
    [
        ("import darboux.tasks.version as v; v.VERSION = '0.0.1'", {}, "it has Darboux 0.0.1"),
        ("import sys; sys.modules['darboux'] = None", {}, "Darboux is not installed"),
        ("", {"DARBOUX_MSOLVE": "/no/such/msolve"}, "DARBOUX_MSOLVE"),
    ],
    ids=["version", "no darboux", "no engine"],
)
def test_an_unfit_worker_is_reported_before_work_starts(tmp_path, site, env, words):
    (tmp_path / "sitecustomize.py").write_text(site)
    with DaskCluster() as cluster:
        cluster.start_worker()
        cluster.start_worker(env={"PYTHONPATH": str(tmp_path), **env})
        said = command("sweep", 3, "--scheduler", cluster.address, code=1).stderr
    assert said.count("is unusable") == 1 and words in said
    assert sql("darboux.db", "SELECT sum(starts) FROM jobs") == [(0,)]


@pytest.mark.parametrize("victim", ["$$", "$PPID"], ids=["engine", "job process"])
def test_a_kill_while_a_worker_is_examined_does_not_make_it_unfit(tmp_path, victim):
    wrapper, struck = tmp_path / "singular", tmp_path / "struck"
    wrapper.write_text(
        f'#!/bin/sh\nif mkdir "{struck}" 2>/dev/null; then kill -9 {victim}; fi\n'
        f'exec "{locate("Singular")}" "$@"\n'
    )
    wrapper.chmod(0o755)
    with DaskCluster() as cluster:
        cluster.start_worker(env={"DARBOUX_SINGULAR": str(wrapper)})
        assert document("sweep", 3, "--scheduler", cluster.address)["complete"]
    assert struck.exists()


def test_an_unfit_worker_that_joins_later_computes_nothing():
    with DaskCluster() as cluster, Brood() as brood:
        coordinator = brood.start("sweep", 3, "--scheduler", cluster.address)
        assert "no worker" in coordinator.stderr.readline()
        cluster.start_worker(env={"DARBOUX_SINGULAR": "/no/such/Singular"})
        assert "is unusable" in coordinator.communicate()[1]
    assert sql("darboux.db", "SELECT count(result) FROM jobs") == [(0,)]


@pytest.mark.parametrize("way", ["cancel", "kill"])
def test_engines_on_a_cluster_stop_with_their_campaign(tmp_path, way):
    singular = TroubledSingular(tmp_path)
    singular.stall()
    with DaskCluster() as cluster, Brood() as brood:
        worker = cluster.start_worker(env=singular.env)
        coordinator = brood.start("sweep", 1, "--scheduler", cluster.address)
        engine = wait_until(cluster.busy_engine)
        if way == "cancel":
            command("cancel")
        else:
            coordinator.kill()
        wait_until(lambda: engine not in cluster.engines())
        singular.recover()
        assert document("resume")["complete"]
        assert worker.poll() is None


def test_by_default_nothing_listens_beyond_the_loopback_interface(tmp_path):
    singular = TroubledSingular(tmp_path)
    singular.stall()
    with Brood(**singular.env) as brood:
        brood.start("sweep", 3, "--workers", 2)
        wait_until(lambda: brood.busy_engine() and len(brood.engines()) == 2)
        assert len(brood.members("darboux.workers.dask_worker")) == 2
        sockets = [c for process in brood.members() for c in process.net_connections("inet")]
    listening = [c.laddr for c in sockets if c.status in (psutil.CONN_LISTEN, psutil.CONN_NONE)]
    assert len(listening) >= 3  # the scheduler and both workers
    assert all(ipaddress.ip_address(address.ip).is_loopback for address in listening)


def test_a_scheduler_that_stops_answering_is_reported_and_given_up(monkeypatch, caplog):
    with DaskCluster() as cluster:
        with contextlib.closing(remote.RemoteCluster(cluster.address, None)) as reached:
            monkeypatch.setattr(remote, "ANSWER_SECONDS", 0.1)
            monkeypatch.setattr(remote, "SILENT_SECONDS", 0.5)
            cluster.scheduler.send_signal(signal.SIGSTOP)
            with pytest.raises(ClusterError, match="does not answer"):
                wait_until(lambda: reached.tend(1) < 0)
            cluster.scheduler.send_signal(signal.SIGCONT)
        assert caplog.text.count("the Dask scheduler does not answer: waiting for it") == 1

        cluster.start_worker().send_signal(signal.SIGSTOP)
        monkeypatch.setattr(remote, "START_SECONDS", 1)
        with pytest.raises(ClusterError, match="a worker of the Dask cluster gave no answer"):
            remote.RemoteCluster(cluster.address, None)
        assert "waiting for every worker" in caplog.text


def test_local_workers_that_hang_at_their_start_are_reported_and_given_up(
    tmp_path, monkeypatch, caplog
):
    Path("sitecustomize.py").write_text("import time; time.sleep(1000)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(local, "QUIET_SECONDS", 0)
    monkeypatch.setattr(local, "START_SECONDS", 0.5)
    with pytest.raises(ClusterError, match="the local workers do not start"):
        darboux.sweep(1, workers=1)
    assert caplog.text.count("waiting for the local workers to start") == 1


def test_the_keys_of_a_local_cluster_never_look_old_to_a_cleaner(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with contextlib.closing(LocalCluster(1, demand=0)) as cluster:
        files = [*tmp_path.glob("darboux-*/*.pem"), *tmp_path.glob("darboux-*/*.json")]
        for path in files:
            os.utime(path, (0, 0))
        cluster.tend(0)
        assert len(files) == 4 and all(path.stat().st_mtime > 0 for path in files)
