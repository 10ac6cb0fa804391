"""Kovacic's algorithm, beside Maxima's `kovacicODE` and FriCAS's `solve`.

Each program is timed in a warm process, from the text of an equation to its answer, which Darboux
also substitutes back. A time is the median of three runs. A rival is compared on the equations that
it gets right: it gives solutions exactly if some were planted, and each solves the equation. So its
failures, and the equations at which it is stopped, cost it nothing.
"""

import collections
import contextlib
import shutil
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from flint import ctx

from benchmarks.measure import empty_store, measure
from benchmarks.rivals import PATIENCE, FriCAS, Maxima

from support.linear_equations import Planted, answer_to, disagreements, generated
from support.linear_families import FAMILIES
from support.linear_solutions import POINTS, PRECISION, branches, solves
from support.quotients import t, x

EACH, SEED, RUNS = 30, 2027, 3  # equations of each of the four outcomes
WARM_UP = [
    Planted(x**2 - 3, "Borel"),
    Planted(2 / (x - t) ** 2, "cyclic", 1, slope=1 / x),
    Planted(1 / x - 3 / (16 * x**2), "infinite dihedral"),
    Planted(x, "SL2"),
]
# A rival's formula may hold only on a real interval, so one point is enough for it.
PLACES = (*POINTS, 0.3125, 7.5625, -7.5625)


def our_seconds(equations):
    """For each equation; and for the first run, which no cache can have shortened."""
    for planted in WARM_UP:
        answer_to(planted.typed())
    runs = []
    for _ in range(RUNS):
        runs.append([])
        for planted in equations:
            text, started = planted.typed(), time.perf_counter()
            answer = answer_to(text)
            runs[-1].append(time.perf_counter() - started)
            assert len(runs) > 1 or not disagreements(planted, answer), text
    return list(map(statistics.median, zip(*runs, strict=True))), sum(runs[0])


def judged(planted, solutions):
    if solutions is None:
        return "stopped or failed"
    if not solutions:
        return "missed" if planted.expected["liouvillian"] else "right"

    def holds(solution, place):
        with contextlib.suppress(ValueError, ZeroDivisionError):  # it is singular there
            return solves(solution, [planted.typed()], branches(place)[0])

    try:
        with ctx.workprec(PRECISION):
            is_right = all(any(holds(each, place) for place in PLACES) for each in solutions)
    except (KeyError, SyntaxError):
        return "unreadable"
    return "right" if is_right else "wrong"


def solutions_of(kind, equations):
    with contextlib.closing(kind(WARM_UP)) as rival:
        return [rival.solve(planted)[1] for planted in equations]


def beside(sheet, kind, equations, solutions, ours):
    name, verdicts = kind.__name__, list(map(judged, equations, solutions))
    runs = {n: [] for n, verdict in enumerate(verdicts) if verdict == "right"}
    with contextlib.closing(kind(WARM_UP)) as rival:
        for _ in range(RUNS):
            for n, seconds in runs.items():
                seconds.append(rival.solve(equations[n])[0])
    counts = ", ".join(f"{n} {verdict}" for verdict, n in collections.Counter(verdicts).items())
    print(f"  {name}, with {PATIENCE} s for an equation: {counts}")

    def row(what, chosen, **target):
        theirs, own = sum(statistics.median(runs[n]) for n in chosen), sum(ours[n] for n in chosen)
        note = f"{theirs:.2f} s against {own:.2f} s, on {len(chosen)} equations"
        sheet.row(what, theirs / own, "×", note=note, **target)

    row(f"against {name}", runs, at_least=3)
    for case in (1, 2, 3, None):
        if chosen := [n for n in runs if equations[n].expected["case"] == case]:
            row(f"  case {case}" if case else "  no solution", chosen)


def run(sheet):
    equations = list(generated(EACH, SEED))
    ours, first = our_seconds(equations)
    note = f"{first:.2f} s in the first run"
    sheet.row(f"{len(equations)} equations, in this process", sum(ours), "s", note=note)
    slowest = equations[ours.index(max(ours))]
    sheet.row("the slowest of them", max(ours), "s", at_most=2, note=slowest.group)
    rivals = [kind for kind in (Maxima, FriCAS) if shutil.which(kind.COMMAND[0])]
    for kind in {Maxima, FriCAS} - set(rivals):
        print(f"  {kind.__name__} is not installed, so nothing is compared with it")
    with ThreadPoolExecutor() as pool:  # side by side, since this pass is not timed
        answers = list(pool.map(lambda kind: solutions_of(kind, equations), rivals))
    for kind, solutions in zip(rivals, answers, strict=True):
        beside(sheet, kind, equations, solutions, ours)
    questions = {name: FAMILIES[name].text for name in ("Weber", "Bessel", "Gauss", "sextic")}
    for name, text in ({"the slowest equation": slowest.typed()} | questions).items():
        found = measure("kovacic", text, "--json", "--db", empty_store())
        assert (found.document["complete"], found.document["certainty"]) == (True, "proved")
        sheet.row(
            f"the command: {name}", found.seconds, "s", at_most=10 if name in questions else None
        )
        sheet.row(f"  memory for {name}", found.peak_memory / 1e6, "MB", at_most=1000)
