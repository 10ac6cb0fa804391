"""Timing the real command, with the memory of everything that it starts."""

import contextlib
import functools
import itertools
import json
import math
import subprocess
import tempfile
import time
from dataclasses import dataclass

import psutil

from support.processes import PROGRAMS

_stores = (f"store{n}.db" for n in itertools.count())
comparison = None  # with another installation, if one is asked for


@dataclass
class Measurement:
    seconds: float
    peak_memory: int  # resident bytes of all processes together, sampled
    coordinator_memory: int
    coordinator_seconds: float  # of processor time
    output: str

    @property
    def document(self):
        return json.loads(self.output)


def empty_store():
    return next(_stores)


def measure(*arguments, code=0, interval=0.1, limit=math.inf):
    """After `limit` seconds it is interrupted, as by Ctrl-C."""
    run = functools.partial(_run, arguments=arguments, code=code, interval=interval, limit=limit)
    program = PROGRAMS / "darboux"
    return comparison.measure(run, program, arguments) if comparison else run(program)


def _run(program, arguments, code, interval, limit):
    peak = own_peak = own_seconds = 0
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen([program, *map(str, arguments)], stdout=output, stderr=output)
        coordinator = psutil.Process(process.pid)
        while process.returncode is None:
            with contextlib.suppress(psutil.Error):
                own = coordinator.memory_info().rss
                own_peak, own_seconds = max(own_peak, own), sum(coordinator.cpu_times()[:2])
                peak = max(
                    peak,
                    own + sum(p.memory_info().rss for p in coordinator.children(recursive=True)),
                )
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(interval)
            if process.returncode is None and time.perf_counter() - started > limit:
                process.terminate()
                limit, code = math.inf, 130
        seconds = time.perf_counter() - started
        output.seek(0)
        text = output.read()
    assert process.returncode == code, text[-2000:]
    return Measurement(seconds, peak, own_peak, own_seconds, text)


def longest_chain(sheet, what, db):
    """The row for a store's one campaign: at most 3% of its work, or 30 s."""
    (status,) = measure("status", "--json", "--db", db).document["campaigns"]
    work, chain = status["work"]["seconds"], status["work"]["longest_chain"]
    note = f"{100 * chain / work:.1f}% of {work:.0f} s"
    sheet.row(f"  longest chain of {what}", chain, "s", at_most=max(30, 0.03 * work), note=note)


class Sheet:
    def __init__(self):
        self.missed = []

    def row(self, what, value, unit, at_most=None, at_least=None, note=""):
        target = ""
        if at_most is not None or at_least is not None:
            met = value <= at_most if at_least is None else value >= at_least
            bound = f"≤ {at_most:g}" if at_least is None else f"≥ {at_least:g}"
            target = f"{bound} {'ok' if met else 'MISSED'}"
            self.missed += [] if met else [what]
        print(f"  {what:<58}{value:>10.2f} {unit:<8}{target:<16}{note}", flush=True)
