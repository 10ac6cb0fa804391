"""Batch systems, with a stand-in for sbatch and qsub that runs the real job script here.

deploy/slurm/one-node.sh runs a sweep through a real Slurm.
"""

import os
import shlex
from pathlib import Path

import pytest

import darboux

from support.engines import TroubledSingular
from support.processes import Brood, command, document, wait_until
from support.stores import answers, sql

CAMPAIGN = """
[cluster]
system = "{system}"
queue = "short"
account = "dynamics"
cores = 1
memory = "2GB"
walltime = "00:30:00"
max_jobs = 2
interface = "lo"
prologue = "export FROM_PROLOGUE=yes"
[[sweep]]
degrees = "{degrees}"
"""


@pytest.fixture
def batch_system(tmp_path):
    folder = tmp_path / "bin"
    folder.mkdir()
    keep = shlex.quote(str(tmp_path))
    submit = f'cp "$1" {keep}/job$$.sh; setsid bash {keep}/job$$.sh >{keep}/log$$ 2>&1 & echo $!'
    submit = f'set -- "${{@: -1}}"; {submit}'
    cancel = 'kill -9 -- "-$1" "$1"; true'  # a real one, too, ends with SIGKILL
    for name, body in {
        "sbatch": submit,
        "qsub": submit,
        "scancel": cancel,
        "qdel": cancel,
    }.items():
        (folder / name).write_text(f"#!/bin/bash\n{body}\n")
        (folder / name).chmod(0o755)
    with Brood(PATH=f"{folder}:{os.environ['PATH']}") as brood:
        yield brood


@pytest.mark.parametrize(
    ("system", "degrees", "lines"),
    [
        ("slurm", "3-7", ["#SBATCH -p short", "#SBATCH -A dynamics", "#SBATCH -t 00:30:00"]),
        ("pbs", "1", ["#PBS -q short", "#PBS -A dynamics", "#PBS -l walltime=00:30:00"]),
        ("sge", "1", ["#$ -q short", "#$ -P dynamics", "#$ -l h_rt=00:30:00"]),
    ],
)
def test_a_sweep_runs_through_job_scripts(batch_system, shared, tmp_path, system, degrees, lines):
    Path("campaign.toml").write_text(CAMPAIGN.format(system=system, degrees=degrees))
    result = document("submit", "campaign.toml", env=batch_system.env)
    assert answers(result) == answers(darboux.sweep(degrees, **shared).to_json())
    scripts = [path.read_text() for path in tmp_path.glob("job*.sh")]
    assert (
        len(scripts) == 2 if system == "slurm" else len(scripts) in (1, 2)
    )  # it grows with the work
    assert all(
        line in scripts[0]
        for line in [*lines, "tls://127.0.0.1", "--lifetime 1500s", "FROM_PROLOGUE"]
    )
    assert sql("darboux.db", "SELECT job_time, job_memory FROM campaign_rows") == [
        (750, 1_800_000_000)
    ]
    wait_until(lambda: not batch_system.members())
    assert not list(tmp_path.glob(".darboux-*"))  # the certificates


def test_what_the_batch_system_refuses_is_reported(batch_system, tmp_path):
    (tmp_path / "bin" / "sbatch").write_text(
        "#!/bin/sh\necho 'invalid partition: short' >&2\nexit 1\n"
    )
    Path("campaign.toml").write_text(CAMPAIGN.format(system="slurm", degrees=1))
    assert (
        "invalid partition: short"
        in command("submit", "campaign.toml", code=1, env=batch_system.env).stderr
    )
    assert document("resume", "--workers", 1)["complete"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"short"', '"short; touch x"', "cannot go into a job script"),
        ('"dynamics"', r'"a\ntouch x"', "cannot go into a job script"),
        ('"lo"', '"$(touch x)"', "cannot go into a job script"),
        ("cores = 1", r'directives = "--nice\ntouch x"', "one line"),
        ("[[sweep]]", '[limits]\njob_time = "1h"\n[[sweep]]', "raise the walltime"),
    ],
)
def test_a_setting_that_would_break_a_job_script_is_refused(old, new, words):
    Path("campaign.toml").write_text(CAMPAIGN.format(system="slurm", degrees=1).replace(old, new))
    with pytest.raises(darboux.InputError, match=words):
        darboux.submit("campaign.toml", detach=True)


def test_a_batch_job_that_ends_is_replaced(batch_system, tmp_path):
    singular = TroubledSingular(tmp_path)
    singular.stall()
    text = CAMPAIGN.format(system="slurm", degrees=1).replace("max_jobs = 2", "max_jobs = 1")
    Path("campaign.toml").write_text(text)
    env = singular.env | {"DASK_DISTRIBUTED__DEPLOY__LOST_WORKER_TIMEOUT": "100ms"}
    coordinator = batch_system.start("submit", "campaign.toml", env=env)
    wait_until(batch_system.busy_engine)
    singular.recover()
    for worker in batch_system.members("dask_worker"):
        worker.kill()
    assert "complete, proved" in coordinator.communicate()[0]
    assert len(list(tmp_path.glob("job*.sh"))) == 2
