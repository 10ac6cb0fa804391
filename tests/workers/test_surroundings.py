"""What is around a run must not change it: read-only folders, stray libraries, CPU quotas."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import darboux
from darboux.tasks.algebra import programs, singular
from darboux.tasks.compilation import compile_and_cache
from darboux.workers.machine import cores

from support.processes import PATIENCE
from support.programs import require
from support.stores import sql

ROOT = Path(__file__).parents[2]


def test_a_read_only_installation_with_no_writable_home_sweeps_and_draws(tmp_path):
    site = tmp_path / "site"
    for folder in ("darboux", "scheduler", "storage", "tasks", "workers"):
        target = site / "darboux" / ("" if folder == "darboux" else folder)
        shutil.copytree(ROOT / folder, target, ignore=shutil.ignore_patterns("__pycache__"))
    (site / "home").mkdir()
    env = {"PATH": os.environ["PATH"], "HOME": str(site / "home"), "PYTHONPATH": str(site)}
    # Root writes anywhere, unless it gives up that right.
    as_user = [require("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []

    def run(*arguments):
        done = subprocess.run(
            [*as_user, sys.executable, *arguments],
            env=env,
            capture_output=True,
            text=True,
            timeout=5 * PATIENCE,
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        return done.stdout

    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    try:
        assert str(site) in run(
            "-c", "import darboux.tasks.methods.homogeneous.diophantine.vectors as v; print(v)"
        )
        assert "complete, proved" in run("-m", "darboux", "sweep", "11", "--workers", "1")
        stratum = next(s.id for s in darboux.query() if s.normal_forms)
        run("-m", "darboux", "plot", "--stratum", stratum, "--output", "picture.svg")
    finally:
        subprocess.run(["chmod", "-R", "u+w", site], check=True)
    assert sql("darboux.db", "SELECT key FROM jobs WHERE provenance LIKE '%continuation%'")
    assert Path("picture.svg").stat().st_size
    assert not list(site.rglob("__pycache__")) and not list((site / "home").iterdir())


def test_a_function_is_compiled_once_whatever_constants_it_is_given():
    double = compile_and_cache(lambda n: 2 * n)
    assert compile_and_cache(lambda n: double(1) + double(2) + double(n))(3) == 12
    assert len(double.signatures) == 1


def test_compiled_code_is_cached_and_a_damaged_cache_is_ignored(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    Path("doubling.py").write_text(
        "from darboux.tasks.compilation import compile_and_cache\n"
        "double = compile_and_cache(lambda n: 2 * n)\n"
    )

    def cache_hits():
        double = importlib.import_module("doubling").double
        del sys.modules["doubling"]
        assert double(21) == 42
        return double.stats.cache_hits.total(), Path(double.stats.cache_path)

    assert cache_hits()[0] == 0
    hits, folder = cache_hits()
    assert hits == 1
    (index,) = folder.glob("*.nbi")
    index.write_bytes(b"")  # as a full disk leaves it
    assert cache_hits()[0] == 0
    index.unlink()
    index.mkdir()  # neither readable nor writable
    assert cache_hits()[0] == 0


def test_two_kinds_of_processor_share_no_file_of_the_cache(tmp_path):
    Path("doubling.py").write_text(
        "from darboux.tasks.compilation import compile_and_cache\n"
        "print(compile_and_cache(lambda n: 2 * n)(21))\n"
    )
    for processor in ({}, {"NUMBA_CPU_NAME": "generic"}):
        env = os.environ | processor | {"NUMBA_CACHE_DIR": str(tmp_path)}
        assert subprocess.check_output([sys.executable, "doubling.py"], env=env) == b"42\n"
    assert len(list(tmp_path.rglob("*.nbi"))) == len(list(tmp_path.rglob("*.1.nbc"))) == 2


@pytest.mark.parametrize(
    "variable", [None, "SINGULARPATH", "SINGULAR_DATA_DIR", "SINGULAR_ROOT_DIR", "HOME", "TMPDIR"]
)
def test_singular_reads_only_its_own_libraries(tmp_path, monkeypatch, variable):
    for folder in (".", "singular/LIB", "share/singular/LIB"):
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name in ("general.lib", "elim.lib", "standard.lib", ".singularrc"):
            Path(folder, name).write_text('ERROR("a stray file was read");\n')
    if variable:
        monkeypatch.setenv(variable, str(tmp_path))
        monkeypatch.setattr("tempfile.tempdir", None)
    script = 'LIB "elim.lib"; ring R=0,(x,y),dp; print("@"+string(nselect(ideal(x,y),1)));'
    assert singular.run_script(script) == ["y"]


def test_an_engine_may_be_named_by_a_relative_path(monkeypatch):
    Path("own").write_text(f'#!/bin/sh\nexec "{programs.locate("Singular")}" "$@"\n')
    Path("own").chmod(0o755)
    monkeypatch.setenv("DARBOUX_SINGULAR", "./own")
    assert singular.run_script('print("@"+string(6*7));') == ["42"]


V1 = "- cgroup cgroup rw,cpu,cpuacct"
V2 = "- cgroup2 cgroup2 rw"
PERIOD = {"cpu.cfs_period_us": "100000"}


@pytest.mark.parametrize(
    ("groups", "root", "kind", "files", "expected"),
    [
        ("0::/", "/", V2, {"cpu.max": "200000 100000"}, 2),
        ("0::/", "/", V2, {"cpu.max": "250000 100000"}, 3),
        ("0::/", "/", V2, {"cpu.max": "10000 100000"}, 1),
        ("0::/", "/", V2, {"cpu.max": "max 100000"}, 48),
        ("0::/", "/", V2, {"cpu.max": "6400000 100000"}, 48),
        ("0::/a/b", "/", V2, {"a/cpu.max": "400000 100000", "a/b/cpu.max": "max 100000"}, 4),
        ("0::/a", "/", V2, {"a/cpu.max": "500000 100000", "other/cpu.max": "1 100000"}, 5),
        ("2:cpu,cpuacct:/docker/c", "/docker/c", V1, {"cpu.cfs_quota_us": "300000", **PERIOD}, 3),
        ("3:cpuset:/a\n2:cpu:/\n0::/", "/", V1, {"cpu.cfs_quota_us": "600000", **PERIOD}, 6),
        ("2:cpu:/", "/", V1, {"cpu.cfs_quota_us": "-1", **PERIOD}, 48),
        ("", "/", V2, {}, 48),
    ],
)
def test_a_cpu_quota_bounds_the_cores(tmp_path, monkeypatch, groups, root, kind, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(48)))
    Path("cgroup").write_text(groups)
    Path("mountinfo").write_text(f"33 32 0:30 {root} {tmp_path}/fs rw shared:4 {kind}\n")
    for name, text in files.items():
        Path("fs", name).parent.mkdir(parents=True, exist_ok=True)
        Path("fs", name).write_text(f"{text}\n")
    assert cores(tmp_path) == expected


def test_the_affinity_mask_bounds_the_cores():
    mask = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(mask)})
    try:
        assert cores() == 1
    finally:
        os.sched_setaffinity(0, mask)
