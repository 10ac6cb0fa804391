"""One campaign under real faults at seeded random moments, until it is complete."""

import contextlib
import resource
import signal
import subprocess
import time
from collections import Counter
from pathlib import Path

import psutil

from support.processes import PATIENCE, Brood, command, document, wait_until
from support.slurm import cluster_table
from support.stores import answers, assert_intact, sql, starts_of_finished_jobs

CAMPAIGN = """
[limits]
retries = 100
[[sweep]]
degrees = ["3-7", "-3..-5"]
[[family]]
potential = ["x y^2 + b x^3", "(a x^2 + y^2)/y^6"]
"""
LOCAL_FAULTS = ("coordinator", "worker", "job process", "engine")
BATCH_FAULTS = ("running batch job", "pending batch job", "submission")


def undisturbed(folder, campaign=CAMPAIGN):
    Path(folder, "campaign.toml").write_text(campaign)
    return answers(
        document("submit", Path(folder, "campaign.toml"), "--db", Path(folder, "undisturbed.db"))
    )


def continued_jobs(db):
    """The keys of the finished jobs that solved a stratum by continuation."""
    return {
        key for (key,) in sql(db, "SELECT key FROM jobs WHERE provenance LIKE '%continuation%'")
    }


@contextlib.contextmanager
def small_disk(folder):
    """A file system of its own that can really be filled, where this user may mount one."""
    folder.mkdir()
    mounted = subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", folder], capture_output=True
    )
    try:
        yield folder
    finally:
        if mounted.returncode == 0:
            subprocess.run(["umount", "--lazy", folder], check=True)


class Ordeal:
    """A campaign on this machine, on a Dask `cluster`, or on `slurm`. `continued` are the keys of
    its jobs that use continuation, at which the fault "continuation" aims."""

    def __init__(self, folder, db, chance, postgres=None, cluster=None, slurm=None, continued=()):
        self.folder, self.db, self.chance = Path(folder), str(db), chance
        self.postgres, self.cluster, self.slurm = postgres, cluster, slurm
        self.continued = set(continued)
        self.brood = Brood(**(slurm.env if slurm else {}))
        self.inflicted = Counter()
        self._finished = {}
        self._coordinator = None

    def run(self, faults, campaign=CAMPAIGN):
        """Inflict the faults while the campaign lasts, finish it, and return its answers."""
        where = ["--workers", 2] if "worker" in faults else []  # else there is none to kill
        if self.cluster:
            where = ["--scheduler", self.cluster.address]
        if self.slurm:
            campaign, where = campaign + cluster_table(max_jobs=2), []
        (self.folder / "campaign.toml").write_text(campaign)
        command("submit", self.folder / "campaign.toml", "--detach", "--db", self.db, *where)
        with self.brood:
            for fault in faults:
                if not self._await_moment(fault):
                    break
                if self._inflict(fault) is not False:
                    self.inflicted[fault] += 1
                self._audit()
            if self._coordinator:
                assert self._coordinator.wait(5 * PATIENCE) == 0, self._log()
            final = document("resume", "--db", self.db, env=self.brood.env)
            assert final["complete"]
            self._audit()
            wait_until(lambda: not self.brood.members())
            if self.cluster:
                wait_until(lambda: not self.cluster.engines())
            if self.slurm:
                wait_until(lambda: not self.slurm.jobs())
        return answers(final)

    def _inflict(self, fault):
        name = "kill" if fault == "coordinator" else fault.replace(" ", "_")
        return getattr(self, f"_{name}")()

    def _log(self):
        return (self.folder / "coordinator.log").read_text()

    def _is_over(self):
        code = self._coordinator.poll()
        assert code in (None, 0), self._log()
        return code == 0

    def _await_moment(self, fault):
        fresh = self._coordinator is None
        if fresh:
            with (self.folder / "coordinator.log").open("w") as log:
                self._coordinator = self.brood.start(
                    "resume", "--db", self.db, stdout=log, stderr=log
                )
        # A coordinator may be killed while it starts. Other faults wait until work goes on.
        if fault != "coordinator" or self.chance.random() < 0.75:
            before = len(starts_of_finished_jobs(self.db))
            wait_until(lambda: self._is_over() or len(starts_of_finished_jobs(self.db)) > before)
            time.sleep(self.chance.uniform(0, 0.1))
        else:
            time.sleep(self.chance.uniform(0, 1.5 if fresh else 0.1))
        return not self._is_over()

    def _audit(self):
        """Nothing finished is lost, and nothing finished is started again."""
        assert_intact(self.db)
        now = starts_of_finished_jobs(self.db)
        assert {key: now.get(key) for key in self._finished} == self._finished
        self._finished = now

    def _kill_one(self, *words):
        while not self._is_over():
            if victims := (self.cluster or self.brood).members(*words):
                with contextlib.suppress(psutil.NoSuchProcess):
                    self.chance.choice(victims).kill()
                    return True
        return False

    def _engine(self):
        return self._kill_one("bin/Singular")

    def _job_process(self):
        return self._kill_one("darboux.workers.child")

    def _worker(self):
        killed = self._kill_one("dask worker" if self.cluster else "darboux.workers.dask_worker")
        if killed and self.cluster:
            self.cluster.start_worker()
        return killed

    def _continuation(self):
        """Kills the job processes while a stratum that needs continuation is with the workers."""
        held = "SELECT key FROM jobs WHERE lease IS NOT NULL AND result IS NULL"
        while self.continued - continued_jobs(self.db) and not self._is_over():
            if self.continued & {key for (key,) in sql(self.db, held)}:
                victims = (self.cluster or self.brood).members("darboux.workers.child")
                for victim in victims:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        victim.kill()
                if victims:
                    return True
            time.sleep(0.01)
        return False

    def _cancel(self, state, how_many=1):
        """Ends batch jobs in this state, gently or not, and waits until they have gone."""
        wait_until(lambda: self._is_over() or self.slurm.jobs(state))
        jobs = self.slurm.jobs(state)
        victims = self.chance.sample(jobs, min(how_many, len(jobs)))
        if victims:
            is_harsh = state == "RUNNING" and self.chance.random() < 0.5
            with contextlib.suppress(subprocess.CalledProcessError):  # one has just ended
                self.slurm.run("scancel", *["--signal=KILL", "--full"] * is_harsh, *victims)
            self.slurm.run(
                "scancel", *victims
            )  # a signal misses a job that is still being launched
            wait_until(lambda: not set(victims) & set(self.slurm.jobs()))
        return bool(victims)

    def _running_batch_job(self):
        return self._cancel("RUNNING")

    def _pending_batch_job(self):
        """The running jobs go too, so that the campaign depends on the one that is cancelled."""
        self.slurm.set_partition("DOWN")
        was_cancelled = self._cancel("RUNNING", how_many=2) and self._cancel("PENDING")
        self.slurm.set_partition("UP")
        return was_cancelled

    def _submission(self):
        """sbatch fails until the coordinator has noticed."""
        before = self._log().count("refused a job")
        self.slurm.set_partition("DRAIN")
        self._cancel("RUNNING", how_many=2)
        wait_until(lambda: self._is_over() or self._log().count("refused a job") > before)
        self.slurm.set_partition("UP")
        return not self._is_over()

    def _postgres(self):
        self.postgres.control("restart", self.chance.choice(["immediate", "fast"]))

    def _scheduler(self):
        """Dask's workers leave with their scheduler, so a site starts them again too."""
        for process in (
            self.cluster.members("dask scheduler"),
            self.cluster.members("dask worker"),
        ):
            for member in process:
                member.kill()
        self.cluster.scheduler.wait()
        self.cluster.start_scheduler()
        self.cluster.start_worker(threads=2)

    def _kill(self):
        self._coordinator.send_signal(signal.SIGKILL)
        code, self._coordinator = self._coordinator.wait(), None
        wait_until(lambda: not self.brood.members())
        return code != 0

    def _full_disk(self):
        folder = Path(self.db).parent
        sql(self.db, "PRAGMA wal_checkpoint(TRUNCATE)")  # else the log has room of its own left
        if folder.is_mount():
            with (
                contextlib.suppress(OSError),
                (folder / "ballast").open("wb", buffering=0) as ballast,
            ):
                while self._coordinator.poll() is None:
                    ballast.write(bytes(1 << 16))
        else:  # without the right to mount: a limit on the size of files fails writes as well
            resource.prlimit(self._coordinator.pid, resource.RLIMIT_FSIZE, (2048, 2048))
        code, self._coordinator = self._coordinator.wait(PATIENCE), None
        (folder / "ballast").unlink(missing_ok=True)
        if code:
            assert code == 3, self._log()
            assert "disk" in self._log() and "darboux resume 1" in self._log(), self._log()
            assert "Traceback" not in self._log()
        return code != 0
