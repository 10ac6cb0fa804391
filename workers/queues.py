"""The commands of Slurm, PBS and SGE: submitting a script, listing jobs, and cancelling them."""

import contextlib
import enum
import getpass
import os
import re
import signal
import subprocess
import tempfile
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from darboux.workers.waiting import announced

COMMAND_SECONDS = 120.0  # a command that takes longer is killed
SLOW_SECONDS = 15.0  # and one that takes longer than this is reported


class CommandFailed(Exception):
    """A command of the batch system failed, or gave no answer in time."""


class Phase(enum.Enum):
    """Where a batch job is in its life."""

    WAITING = enum.auto()
    RUNNING = enum.auto()
    BLOCKED = enum.auto()  # it cannot start unless an administrator acts
    STUCK = enum.auto()  # it failed to start, and stays in the queue until it is cancelled
    ENDED = enum.auto()


@dataclass(frozen=True)
class QueueStatus:
    """What the batch system says of a job. `words` are its own, such as "PENDING, Priority"."""

    phase: Phase
    words: str


class Queue(ABC):
    """A batch system, as the user's commands reach it. A job is known by its number."""

    name: str
    submit_program: str
    cancel_program: str
    receipt: str  # a pattern for the job's number in what the submit program prints

    def __init__(self, withheld: tuple[str, ...] = ()) -> None:
        """No command sees a variable whose name begins with one of `withheld`."""
        # These would hide jobs from the list, or make scancel ask questions.
        self._withheld = ("SQUEUE_", "SCANCEL_", *withheld)
        self._deadline = float("inf")
        self._where: list[str] = []  # a directive may send the jobs to another of a site's clusters

    def hurry(self, seconds: float) -> None:
        """End every command, the one that another thread is running too, within `seconds`."""
        self._deadline = time.monotonic() + seconds

    def submit(self, script: Path) -> str:
        """Put a job script in the queue, and return the job's number."""
        return self._number_in(self._run([self.submit_program, str(script)]))

    def _number_in(self, output: str) -> str:
        # The second pattern is for `--parsable` and `-terse`, and for PBS's "12.server".
        for pattern in (self.receipt, r"^(\d+)(?:[.;]\S+)?$"):
            if found := re.search(pattern, output, re.MULTILINE | re.ASCII):
                return found[1]
        raise CommandFailed(f"{self.submit_program} printed no job number: {_one_line(output)}")

    def cancel_command(self, numbers: Collection[str]) -> list[str]:
        """The words that cancel these jobs, if there are any. No word holds a space."""
        return [self.cancel_program, *self._where, *sorted(numbers)] if numbers else []

    def cancel(self, numbers: Collection[str]) -> None:
        """Ask for the end of these jobs. Only `statuses` tells whether they have ended, since the
        command also fails for a job that has ended already."""
        if numbers:
            with contextlib.suppress(CommandFailed):
                self._run(self.cancel_command(numbers))

    @abstractmethod
    def statuses(self) -> dict[str, QueueStatus]:
        """The user's jobs, by number. A job that has ended may be missing."""

    def _details(self, *command: str) -> str:
        """What a command adds to the list of jobs, which is of use without it."""
        with contextlib.suppress(CommandFailed):
            return self._run(command)
        return ""

    def _run(self, command: Sequence[str]) -> str:
        program, started = command[0], time.monotonic()
        env = {k: v for k, v in os.environ.items() if not k.startswith(self._withheld)}
        with contextlib.ExitStack() as stack:
            try:
                output, errors = (
                    stack.enter_context(tempfile.TemporaryFile("w+", errors="replace"))
                    for _ in range(2)
                )
                process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=output,
                    stderr=errors,
                    env=env,
                    start_new_session=True,  # after Ctrl-C we still need the job's number
                )
            except OSError as error:
                raise CommandFailed(f"{program} cannot be started: {error.strerror}") from None
            stack.callback(_stop, process)
            stack.enter_context(announced(f"waiting for {program} to answer", SLOW_SECONDS))
            while process.returncode is None:
                if time.monotonic() > min(started + COMMAND_SECONDS, self._deadline):
                    raise CommandFailed(f"{program} gave no answer, and was stopped")
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
            output.seek(0)
            errors.seek(0)
            if process.returncode:
                said = _one_line(errors.read() or output.read())
                raise CommandFailed(said or f"{program} ended with code {process.returncode}")
            return output.read()


def _stop(process: "subprocess.Popen[bytes]") -> None:
    if process.poll() is None:
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGKILL)
            process.wait(5)


def _one_line(text: str) -> str:
    return " ".join(text.split())[-500:]


class Slurm(Queue):
    """sbatch, squeue and scancel."""

    name, submit_program, cancel_program = "Slurm", "sbatch", "scancel"
    receipt = r"Submitted batch job (\d+)"
    _ENDED = (
        "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
    ).split()

    _STUCK = "requeued.held|JobHoldMaxRequeue|DependencyNeverSatisfied"
    # Reasons that concern the job itself, so that no wait for other jobs removes them.
    _BLOCKED = (
        r"JobHeldAdmin|BadConstraints|Invalid|NotAllowed|Partition(Config|\w+Limit)"
        r"|Max\w+Per(Job|Node|Limit)"
    )

    def _number_in(self, output: str) -> str:
        if found := re.search(r"\d(?: on cluster |;)(\w[\w.-]*)$", output, re.MULTILINE | re.ASCII):
            self._where = [f"--clusters={found[1]}"]
        return super()._number_in(output)

    def statuses(self) -> dict[str, QueueStatus]:
        options = ["--noheader", "--all", "--states=all", "--format=%i|%T|%N|%r"]
        listing = self._run(["squeue", *self._where, f"--user={os.getuid()}", *options])
        found = {}
        for number, state, node, reason in re.findall(r"(?m)^(\d+)\|(\w+)\|(.*?)\|(.*)$", listing):
            if state in self._ENDED:
                phase = Phase.ENDED
            elif state in ("RUNNING", "COMPLETING"):
                phase = Phase.RUNNING
            elif state in ("SPECIAL_EXIT", "REQUEUE_HOLD") or re.search(self._STUCK, reason):
                phase = Phase.STUCK
            elif re.search(self._BLOCKED, reason):
                phase = Phase.BLOCKED
            else:
                phase = Phase.WAITING
            words = state + (f" on {node}" if node else "")
            found[number] = QueueStatus(phase, words if reason == "None" else f"{words}, {reason}")
        return found


class Pbs(Queue):
    """qsub, qstat and qdel of OpenPBS, PBS Professional and Torque."""

    name, submit_program, cancel_program = "PBS", "qsub", "qdel"
    receipt = r"^(\d+)\.\S+$"

    def statuses(self) -> dict[str, QueueStatus]:
        found: dict[str, QueueStatus] = {}
        queued: QueueStatus | None = None
        for row in map(str.split, self._run(["qstat", "-u", getpass.getuser()]).splitlines()):
            # A row is the job, its user, …, its state, and the time that it has run.
            if len(row) > 3 and (number := row[0].partition(".")[0]).isdigit():
                found[number] = {
                    "Q": QueueStatus(Phase.WAITING, "queued"),
                    "H": QueueStatus(Phase.WAITING, "held"),
                    "R": QueueStatus(Phase.RUNNING, "running"),
                    "E": QueueStatus(Phase.RUNNING, "exiting"),
                    "C": QueueStatus(Phase.ENDED, "completed"),
                    "F": QueueStatus(Phase.ENDED, "finished"),
                }.get(row[-2], QueueStatus(Phase.WAITING, f"state {row[-2]}"))
                # Our jobs are all alike, so the first that is queued speaks for the others.
                if "darboux" in row[3:] and row[-2] == "H":
                    found[number] = self._held(number)
                elif "darboux" in row[3:] and row[-2] == "Q":
                    found[number] = queued = queued or self._queued(number)
        return found

    def _attributes(self, number: str) -> dict[str, str]:
        text = self._details("qstat", "-f", number).replace("\n\t", "")  # it folds long lines
        return dict(re.findall(r"(?m)^\s*(\w+) = (.*)$", text))

    def _held(self, number: str) -> QueueStatus:
        """PBS puts a system hold on a job that has failed to start 21 times, and on one that waits
        for another job."""
        job = self._attributes(number)
        holds, comment = job.get("Hold_Types", "unknown"), _one_line(job.get("comment", ""))
        if holds == "u" or "depend" in job:
            return QueueStatus(Phase.WAITING, "held")
        phase, kind = (Phase.STUCK, "system hold") if "s" in holds else (Phase.BLOCKED, "held")
        return QueueStatus(phase, f"{kind}, {comment}" if comment else kind)

    def _queued(self, number: str) -> QueueStatus:
        if (comment := self._attributes(number).get("comment", "")).startswith("Can Never Run"):
            return QueueStatus(Phase.BLOCKED, f"queued, {_one_line(comment)}")
        return QueueStatus(Phase.WAITING, "queued")


class Sge(Queue):
    """qsub, qstat and qdel of the Grid Engines."""

    name, submit_program, cancel_program = "SGE", "qsub", "qdel"
    receipt = r"Your job (\d+)"

    def statuses(self) -> dict[str, QueueStatus]:
        found = {}
        for row in map(str.split, self._run(["qstat", "-u", getpass.getuser()]).splitlines()):
            # A row is the job's number, priority, name, user and state, and more.
            if len(row) > 4 and row[0].isdigit():
                number, state = row[0], row[4]
                if "E" in state:
                    found[number] = QueueStatus(
                        Phase.STUCK, f"state {state}{self._error_of(number)}"
                    )
                else:
                    phase = Phase.RUNNING if state.endswith(("r", "t")) else Phase.WAITING
                    found[number] = QueueStatus(phase, f"state {state}")
        if any(status.words.startswith("state h") for status in found.values()):
            for option, holder in (("hs", "system"), ("ho", "operator")):
                held = self._details("qstat", "-u", getpass.getuser(), "-s", option)
                for number in re.findall(r"(?m)^\s*(\d+)\s+\S+\s+\S+\s+\S+\s+h", held):
                    found[number] = QueueStatus(Phase.BLOCKED, f"{holder} hold")
        return found

    def _error_of(self, number: str) -> str:
        found = re.search(r"error reason\s+\d*:(.*)", self._details("qstat", "-j", number))
        return f", {_one_line(found[1])}" if found else ""
