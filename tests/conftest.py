import contextlib
import functools
import gc

import pytest
from hypothesis import HealthCheck, settings

import darboux
from darboux.commands.main import GARBAGE_THRESHOLD
from darboux.workers.local import LocalCluster

from support.postgres import Postgres
from support.sample import fill

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(GARBAGE_THRESHOLD)  # as the command does

# The long files, and those that mostly wait. Begun last, one would run on while the cores idle.
FIRST = ("released", "workers", "scheduler", "verification", "storage")


def pytest_collection_modifyitems(items):
    def rank(item):
        folder = item.path.parent.name
        return FIRST.index(folder) if folder in FIRST else len(FIRST)

    items.sort(key=rank)
    gc.freeze()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100000")  # so that no phrase of a report is broken
    for name in ("DARBOUX_DB", "DARBOUX_TLS", "DARBOUX_EXACT_BUDGET", "DARBOUX_DEBUG"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def client():
    """Two real worker processes."""
    with contextlib.closing(LocalCluster(2, demand=2)) as cluster:
        cluster.client.wait_for_workers(2)
        yield cluster.client


@pytest.fixture(scope="session")
def shared(client, tmp_path_factory):
    """Keywords for one store that all tests of the mathematics share, as campaigns do."""
    return {"client": client, "db": tmp_path_factory.mktemp("shared") / "darboux.db"}


@pytest.fixture(scope="session")
def swept(shared):
    @functools.cache
    def sweep(k, criteria=None):
        return darboux.sweep(k, criteria=criteria, **shared).problems[0]

    return sweep


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def db(request, tmp_path):
    """An empty store of each kind."""
    if request.param == "sqlite":
        return str(tmp_path / "store.db")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture(scope="session")
def sample(client, tmp_path_factory):
    return fill(tmp_path_factory.mktemp("sample"), client)


@pytest.fixture(scope="session")
def criteria_only(shared):
    """Keywords for a `check` that seeks no integral and no higher obstruction."""
    return shared | {"momenta": 0, "order": 1}
