import resource
import time

import flint

from darboux.tasks.algebra import singular
from darboux.tasks.algebra.engines import Engines
from darboux.tasks.algebra.programs import OverBudget, run_on_file
from darboux.tasks.core.data import Data
from darboux.tasks.core.jobs import kind


class Text(Data, frozen=True):
    text: str


@kind("give up", version=1)
def give_up(asked: Text, engines: Engines) -> Text:
    raise OverBudget(asked.text)


@kind("hold", version=1)
def hold(asked: Text, engines: Engines) -> Text:
    """Holds so many megabytes for a few of the supervisor's looks."""
    ballast = b"x" * (int(asked.text) * 10**6)
    time.sleep(0.5)
    return Text(str(len(ballast) // 10**6))


def _cyclic(n):
    x = [f"x{i}" for i in range(n)]
    sums = ["+".join("*".join((x * 2)[i : i + k]) for i in range(n)) for k in range(1, n)]
    return f"{','.join(x)}\n65521\n{','.join(sums)},{'*'.join(x)}-1\n"


def _msolve():
    resource.setrlimit(resource.RLIMIT_AS, (60 * 10**6, resource.RLIM_INFINITY))
    run_on_file("msolve", ["-g", "2", "-f"], _cyclic(10))


GLUTTONS = {
    "Python": lambda: bytearray(10**10),
    "GMP": lambda: flint.fmpz(3) ** 10**10,
    "FLINT": lambda: flint.fmpz_mat(30_000, 30_000),
    "Singular": lambda: singular.run_script("bigint b=3; b=b^2000000000;"),
    "msolve": _msolve,
}


@kind("allocate", version=1)
def allocate(asked: Text, engines: Engines) -> Text:
    """Has a library or an engine ask for far more than the 500 MB that it is allowed."""
    resource.setrlimit(resource.RLIMIT_AS, (500 * 10**6, resource.RLIM_INFINITY))
    GLUTTONS[asked.text]()
    return asked


@kind("run Singular", version=1)
def run_singular(asked: Text, engines: Engines) -> Text:
    return Text("".join(singular.run_script(asked.text)))


KINDS = (give_up, hold, allocate, run_singular)
