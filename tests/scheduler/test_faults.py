"""The quick, seeded version of benchmarks/faults.py."""

import random

import pytest

from darboux.tasks.algebra import programs

from support.faults import LOCAL_FAULTS, Ordeal, small_disk, undisturbed
from support.processes import DaskCluster


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return undisturbed(tmp_path_factory.mktemp("undisturbed"))


@pytest.fixture
def busy_engine(monkeypatch):
    """A Singular that is named gets the small bases too. Else its few short runs can be missed."""
    monkeypatch.setenv("DARBOUX_SINGULAR", programs.locate("Singular"))


def test_killed_processes_and_a_full_disk(tmp_path, expected, busy_engine):
    faults = ["full disk", *LOCAL_FAULTS, *["coordinator"] * 4, "engine", "worker"]
    with small_disk(tmp_path / "disk") as disk:
        ordeal = Ordeal(tmp_path, disk / "store.db", random.Random(1))
        assert ordeal.run(faults) == expected
    assert set(ordeal.inflicted) == set(faults)


def test_postgres_restarts(tmp_path, postgres, expected):
    faults = ["postgres", "coordinator", "postgres", "coordinator", "postgres"]
    ordeal = Ordeal(tmp_path, postgres.new_database(), random.Random(2), postgres=postgres)
    assert ordeal.run(faults) == expected
    assert set(ordeal.inflicted) == set(faults)


def test_the_dask_scheduler_restarts(tmp_path, expected, busy_engine):
    faults = ["scheduler", "coordinator", "worker", "engine"]
    with DaskCluster() as cluster:
        cluster.start_worker(threads=2)
        ordeal = Ordeal(tmp_path, tmp_path / "store.db", random.Random(3), cluster=cluster)
        assert ordeal.run(faults) == expected
    assert set(ordeal.inflicted) == set(faults)
