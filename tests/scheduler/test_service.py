import signal

import pytest

import darboux
from darboux.workers import pool

from support.processes import Brood, command, document, free_port, wait_until
from support.stores import sql


@pytest.fixture
def no_backlog(monkeypatch):
    """Short jobs queue at a worker, and there those of a later problem can get ahead."""
    monkeypatch.setattr(pool, "_LONGEST_BACKLOG", 0)


def test_run_works_campaigns_off_by_priority():
    for degree, priority in ((3, 0), (-3, 5), (1, -1), (-4, 5)):
        darboux.sweep(degree, detach=True, priority=priority)
    assert sql("darboux.db", "SELECT count(*) FROM jobs") == [(0,)]
    darboux.cancel(4)
    ended = document("run", "--workers", 1)["campaigns"]
    assert [(entry["campaign"], entry["complete"]) for entry in ended] == [
        (2, True),
        (1, True),
        (3, True),
    ]
    assert darboux.status(4)[0].state == "cancelled"
    assert "No campaign is pending" in command("run").stdout


def test_the_service_takes_up_what_is_recorded_later(db):
    with Brood() as brood:
        service = brood.start("run", "--watch", "--db", db)
        for number, degree in ((1, 1), (2, 3)):
            darboux.sweep(degree, detach=True, db=db)
            assert service.stdout.readline() == f"Campaign {number}: complete, proved.\n"
        service.send_signal(signal.SIGTERM)
        assert service.wait() == 130
        wait_until(lambda: not brood.members())


def test_a_campaign_whose_cluster_is_down_does_not_hold_up_the_others():
    darboux.sweep(3, detach=True, priority=9, scheduler=f"tcp://127.0.0.1:{free_port()}")
    darboux.sweep(1, detach=True)
    impatient = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
    assert "campaign 1 cannot go on" in command("run", code=1, env=impatient).stderr
    assert [status.state for status in darboux.status()] == ["pending", "complete"]


def test_two_clusters_at_once_print_no_log():
    for workers in (1, 2):
        darboux.sweep(2 * workers - 1, detach=True, workers=workers)
    assert command("run").stderr == ""


@pytest.mark.usefixtures("no_backlog")
def test_problems_are_finished_in_their_order():
    darboux.sweep(3, -3, 1, workers=1)
    started = "SELECT label FROM jobs WHERE kind = 'components' ORDER BY started"
    assert [label.split(":")[0] for (label,) in sql("darboux.db", started)] == [
        "degree 3",
        "degree -3",
        "degree 1",
    ]
