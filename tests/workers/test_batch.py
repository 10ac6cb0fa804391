"""Job scripts, and batch systems that misbehave, with stand-ins that run the real script here.

test_slurm.py uses a real Slurm.
"""

import contextlib
import functools
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.config
import pytest

import darboux
from darboux.tasks.errors import ClusterError
from darboux.workers import certificates, fleet, queues
from darboux.workers.batch import BatchCluster, BatchSystem
from darboux.workers.batch_logs import Logs
from darboux.workers.queues import Phase

from support.engines import TroubledSingular
from support.processes import PATIENCE, Brood, command, document, free_port, wait_until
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
ONE_JOB = CAMPAIGN.replace("max_jobs = 2", "max_jobs = 1")
# A row of each system's list of jobs, for a running job.
ROWS = {
    "slurm": "%s|RUNNING|node1|None",
    "pbs": "%s.server me short darboux 4711 1 1 2gb 00:30 R 00:01",
    "sge": "  %s 0.55500 darboux me r 01/01/2026 10:00:00 short@node1 1",
}


def stand_in(name, body):
    Path("bin", name).write_text(f"#!/bin/bash\n{body}\n")
    Path("bin", name).chmod(0o755)


@pytest.fixture
def system():
    return "slurm"


@pytest.fixture
def batch_system(system, tmp_path, monkeypatch):
    """A job's number is its process id."""
    Path("bin").mkdir()
    monkeypatch.setenv("PATH", f"{tmp_path}/bin:{os.environ['PATH']}")
    monkeypatch.setenv("KEEP", str(tmp_path))
    receipt = {"slurm": "Submitted batch job $!", "pbs": "$!.server", "sge": "Your job $! (x)"}
    submit = f"""cp "$1" "$KEEP/job$$.sh"; setsid bash "$KEEP/job$$.sh" >"$KEEP/log$$" 2>&1 &
        echo $! >>"$KEEP/numbers"; echo "2 nodes are down"; echo "{receipt[system]}" """
    listing = f"""for job in $(cat "$KEEP/numbers"); do
        if grep -qs bash "/proc/$job/cmdline"; then printf '{ROWS[system]}\\n' "$job"; fi; done"""
    cancel = 'for job; do kill -9 -- "-$job" "$job"; done'  # a real one, too, ends with SIGKILL
    for names, body in (
        ("sbatch qsub", submit),
        ("squeue qstat", listing),
        ("scancel qdel", cancel),
    ):
        for name in names.split():
            stand_in(name, body)
    with Brood() as brood:
        monkeypatch.setenv("DARBOUX_TEST_MARK", brood.mark)
        yield brood


@pytest.mark.parametrize(
    ("system", "degrees", "lines"),
    [
        ("slurm", "3-7", ["#SBATCH -p short", "#SBATCH -A dynamics", "#SBATCH -t 00:30:00"]),
        ("pbs", "1", ["#PBS -q short", "#PBS -A dynamics", "#PBS -l walltime=00:30:00"]),
        ("sge", "1", ["#$ -S /bin/bash", "#$ -q short", "#$ -P dynamics", "#$ -l h_rt=00:30:00"]),
    ],
)
def test_a_sweep_runs_through_job_scripts(batch_system, shared, tmp_path, system, degrees, lines):
    Path("campaign.toml").write_text(CAMPAIGN.format(system=system, degrees=degrees))
    for name in ("darboux/__init__.py", "distributed.py", "json.py"):  # as in a checkout, or worse
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text("raise ImportError('from the current folder')")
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
    assert (
        "interface" not in scripts[0]
    )  # it is the coordinator's, and the nodes may have none such
    assert sql("darboux.db", "SELECT job_time, job_memory FROM campaign_rows") == [
        (750, 1_800_000_000)
    ]
    wait_until(lambda: not batch_system.members())
    assert not list(tmp_path.glob(".darboux-*"))  # the certificates


def test_local_workers_and_their_children_import_nothing_from_the_current_folder():
    for name in ("darboux.py", "distributed.py", "flint.py"):
        Path(name).write_text("raise ImportError('from the current folder')")
    assert document("sweep", 1, "--workers", 1)["complete"]


def test_a_submission_that_hangs_is_reported_repeated_and_given_up(
    batch_system, monkeypatch, caplog
):
    monkeypatch.setattr(queues, "SLOW_SECONDS", 0)
    monkeypatch.setattr(queues, "COMMAND_SECONDS", 0.5)
    monkeypatch.setattr(fleet, "REFUSED_AT_FIRST", 0.5)
    stand_in("sbatch", "sleep 1000")
    Path("campaign.toml").write_text(CAMPAIGN.format(system="slurm", degrees=1))
    with pytest.raises(ClusterError, match=r"sbatch gave no answer.*tried for"):
        darboux.submit("campaign.toml")
    assert "waiting for sbatch to answer" in caplog.text and "trying again" in caplog.text
    wait_until(lambda: not batch_system.members())


def test_a_lost_worker_is_replaced_while_the_list_of_jobs_hangs(
    batch_system, monkeypatch, caplog, tmp_path
):
    monkeypatch.setattr(queues, "COMMAND_SECONDS", 3)
    monkeypatch.setattr(fleet, "LINGER", 0)
    stand_in("squeue", "sleep 1000")
    singular = TroubledSingular(tmp_path)
    singular.stall()
    for name, value in singular.env.items():
        monkeypatch.setenv(name, value)
    Path("campaign.toml").write_text(ONE_JOB.format(system="slurm", degrees=1))
    with ThreadPoolExecutor() as thread, batch_system:
        campaign = thread.submit(darboux.submit, "campaign.toml")
        wait_until(batch_system.busy_engine)
        singular.recover()
        batch_system.members("dask_worker")[0].kill()
        assert campaign.result().to_json()["complete"]
    assert "Slurm does not list its jobs: squeue gave no answer" in caplog.text
    assert "lost its worker" in caplog.text


def test_a_worker_that_retires_is_replaced_and_an_idle_one_is_cancelled(
    batch_system, monkeypatch, tmp_path
):
    monkeypatch.setattr(BatchSystem, "lifetime", 1)
    monkeypatch.setattr(fleet, "SURPLUS", 0)
    with contextlib.closing(BatchCluster(BatchSystem("slurm", interface="lo"))) as cluster:
        wait_until(lambda: cluster.tend(1) >= 0 and list(tmp_path.glob("job*.sh")))
        monkeypatch.setattr(BatchSystem, "lifetime", 1000)  # of the next worker
        wait_until(lambda: cluster.tend(1) >= 0 and len(list(tmp_path.glob("job*.sh"))) == 2)
        cluster.client.wait_for_workers(1, timeout=PATIENCE)
        cluster.tend(0)
        wait_until(lambda: not batch_system.members("dask_worker"))


def test_workers_that_connect_and_keep_dying_stop_the_campaign(batch_system, monkeypatch):
    monkeypatch.setattr(fleet, "ROUNDS_CONNECTED", 1)
    monkeypatch.setattr(fleet, "HEALTHY", math.inf)
    with contextlib.closing(BatchCluster(BatchSystem("slurm", interface="lo"))) as cluster:
        cluster.tend(1)
        fatal = cluster.client.submit(os._exit, 1)
        with pytest.raises(ClusterError, match=r"keep dying.* ended \(no longer in the queue\)"):
            wait_until(lambda: cluster.tend(1) < 0)
        fatal.release()


def test_an_interface_that_this_machine_lacks_is_refused(batch_system):
    text = CAMPAIGN.format(system="slurm", degrees=1).replace('"lo"', '"ib77"')
    Path("campaign.toml").write_text(text)
    with pytest.raises(ClusterError, match=r"no network interface ib77: it has .*lo"):
        darboux.submit("campaign.toml")


def test_a_worker_that_cannot_connect_says_why_in_its_log(tmp_path):
    script = BatchSystem("slurm").script(f"tls://127.0.0.1:{free_port()}", tmp_path / "tls", "w")
    run = functools.partial(subprocess.run, ["bash", "-c", script], capture_output=True, text=True)
    assert "not shared with the nodes" in run().stderr
    certificates.generate().save(tmp_path / "tls")
    ended = run(env=os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"})
    assert ended.returncode == 1 and "set 'interface'" in ended.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("queue", "listing", "phases"),
    [
        (
            queues.Slurm,
            "CLUSTER: far\n1|PENDING||Priority\n2|RUNNING|n1|None\n3|NODE_FAIL|n2|NodeDown\n"
            "4|PENDING||launch failed requeued held\n5_1|RUNNING|n1|None\n5|PENDING||JobHeldUser\n"
            "6|PENDING||JobHeldAdmin\n7|PENDING||PartitionTimeLimit\n"
            "8|PENDING||QOSMaxWallDurationPerJobLimit\n9|PENDING||QOSMaxJobsPerUserLimit\n"
            "10|PENDING||DependencyNeverSatisfied",
            "WAITING RUNNING ENDED STUCK WAITING BLOCKED BLOCKED BLOCKED WAITING STUCK",
        ),
        (
            queues.Pbs,
            "pbs1:\nJob ID Username Queue Jobname SessID NDS TSK Memory Time S Time\n--- ---\n"
            "1.pbs1.exampl* me q darboux -- 1 1 2gb 00:30 Q --\n"
            "2.pbs1 me q darboux 77 1 1 2gb 00:30 R 00:01\n"
            "3.pbs1 me q darboux 78 1 1 2gb 00:30:00 C --",
            "WAITING RUNNING ENDED",
        ),
        (
            queues.Sge,
            "job-ID prior name user state submit/start at queue slots\n-----\n"
            " 1 0.0 darboux me qw 01/01/2026 10:00:00 1\n"
            " 2 0.5 darboux me r 01/01/2026 10:00:00 q@n1 1\n"
            " 3 0.5 darboux me Eqw 01/01/2026 10:00:00 1",
            "WAITING RUNNING STUCK",
        ),
    ],
    ids=["slurm", "pbs", "sge"],
)
def test_the_lists_of_jobs_are_understood(batch_system, queue, listing, phases):
    for name in ("squeue", "qstat"):
        stand_in(name, f"echo '{listing}'")
    assert {number: status.phase for number, status in queue().statuses().items()} == {
        str(number): Phase[phase] for number, phase in enumerate(phases.split(), 1)
    }


PBS_HELD = "7.pbs1 me q darboux -- 1 1 2gb 00:30 H --"
FAILED_STARTS = "Hold_Types = s\n    comment = job held, too many failed attem\n\tpts to run"
SGE_HELD = " 7 0.0 darboux me hqw 01/01/2026 10:00:00 1"


def lists(row, details):
    """qstat gives the row, and with -f or -s the details."""
    stand_in("qstat", f"""[[ "$*" =~ -[fs] ]] && echo '{details}' || echo '{row}'""")


@pytest.mark.parametrize(
    ("queue", "row", "details", "phase"),
    [
        (queues.Pbs, PBS_HELD, FAILED_STARTS, "STUCK"),
        (queues.Pbs, PBS_HELD, "Hold_Types = s\n    depend = afterok:3.pbs1", "WAITING"),
        (queues.Pbs, PBS_HELD, "Hold_Types = u", "WAITING"),
        (queues.Pbs, PBS_HELD, "Hold_Types = o", "BLOCKED"),
        (queues.Pbs, PBS_HELD.replace("H", "Q"), "comment = Can Never Run: ncpus", "BLOCKED"),
        (queues.Pbs, PBS_HELD.replace("H", "Q"), "comment = Not Running: ncpus", "WAITING"),
        (queues.Sge, SGE_HELD, SGE_HELD, "BLOCKED"),
        (queues.Sge, SGE_HELD, "", "WAITING"),
    ],
)
def test_a_users_own_hold_is_told_from_one_that_the_user_cannot_lift(
    batch_system, queue, row, details, phase
):
    lists(row, details)
    assert queue().statuses()["7"].phase == Phase[phase]


@pytest.mark.parametrize("system", ["pbs"])
@pytest.mark.parametrize(
    ("details", "words"),
    [(FAILED_STARTS, "too many failed attempts to run"), ("Hold_Types = o", "could not start")],
)
def test_a_held_job_is_not_waited_for_without_end(batch_system, monkeypatch, details, words):
    monkeypatch.setattr(fleet, "ROUNDS_UNCONNECTED", 1)
    monkeypatch.setattr(fleet, "BLOCKED", 0)
    monkeypatch.setattr(fleet, "POLL_RANGE", (0, 0))
    stand_in("qsub", "echo 7.pbs1")
    stand_in("qdel", "echo '#!/bin/sh' >bin/qstat")
    lists(PBS_HELD, details)
    Path("campaign.toml").write_text(ONE_JOB.format(system="pbs", degrees=1))
    with pytest.raises(ClusterError, match=words):
        darboux.submit("campaign.toml")


@pytest.mark.parametrize(
    ("system", "lines"),
    [
        ("slurm", ["#SBATCH --cpus-per-task=4", "#SBATCH --mem=8G", "#SBATCH -p usual"]),
        ("pbs", ["#PBS -l select=1:ncpus=4:mem=8192MB", "#PBS -q usual"]),
        ("sge", ["#$ -l h_rss=2048M", "#$ -q usual"]),
    ],
)
def test_jobqueue_yaml_only_fills_in_what_a_campaign_leaves_out(tmp_path, system, lines):
    own = {"job-cpu": 77, "job-mem": "77G", "resource-spec": "ncpus=77", "job-extra": ["-c 77"]}
    own |= dict.fromkeys(("job-directives-skip", "header-skip"), ("mem", "h_rss"))
    own |= {"shebang": "#!/bin/csh77", "queue": "usual"}
    with dask.config.set({f"jobqueue.{system}.{key}": value for key, value in own.items()}):
        script = BatchSystem(system, 4, 8 * 2**30).script("tls://127.0.0.1:1", Path("tls"), "w")
    assert set(lines) <= set(script.splitlines())
    assert "77" not in script.replace(str(tmp_path), "").replace(sys.executable, "")


def test_sbatch_sees_no_password_and_no_variable_that_overrules_the_campaign(
    batch_system, monkeypatch
):
    hidden = ("PGPASSWORD", "DARBOUX_DB", "SBATCH_MEM_PER_NODE", "SBATCH_TIMELIMIT")
    for name in (*hidden, "SBATCH_PARTITION", "SBATCH_ACCOUNT"):
        monkeypatch.setenv(name, "marked")
    stand_in("sbatch", "env | grep =marked >seen; echo 12")
    queues.Slurm(BatchSystem("slurm", queue="short").withheld).submit(Path("job.sh"))
    assert Path("seen").read_text() == "SBATCH_ACCOUNT=marked\n"


def test_a_job_on_another_of_the_sites_clusters_is_cancelled_there(batch_system):
    stand_in("sbatch", "echo Submitted batch job 12 on cluster far")
    slurm = queues.Slurm()
    number = slurm.submit(Path("job.sh"))
    assert slurm.cancel_command([number]) == ["scancel", "--clusters=far", "12"]


@pytest.mark.parametrize("name", ["darboux-7.err", "7.pbs1.ER", "darboux.e7", "darboux.o7"])
def test_the_log_of_a_job_is_found_among_others(tmp_path, name):
    for other in ("darboux-17.err", "darboux-77.err", "5.pbs7.ER", "darboux.e70", "darboux-7.out"):
        Path(other).write_text("" if other == "darboux-7.out" else "of another job")
    Path(name).write_bytes(b"noise\n" * 9999 + b"\x1b[31mthe cause \xff\n\n")
    tail = Logs(tmp_path, since=0).tail("7")
    assert (tail.path.name, len(tail.lines), tail.last_line) == (name, 15, " [31mthe cause \ufffd")
    assert Logs(tmp_path, since=Path(name).stat().st_mtime + 1).tail("7") is None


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


@pytest.mark.parametrize("system", ["pbs", "sge"])
def test_a_batch_job_that_leaves_the_queue_is_replaced(batch_system, system, tmp_path):
    text = ONE_JOB.format(system=system, degrees=1)
    Path("campaign.toml").write_text(text.replace("export FROM", "! mkdir first || exit; FROM"))
    done = command("submit", "campaign.toml")
    assert "ended before its worker connected (no longer in the queue)" in done.stderr
    assert "complete, proved" in done.stdout and len(list(tmp_path.glob("job*.sh"))) == 2
