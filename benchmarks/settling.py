"""Settling degrees 3 to 9 and -3 to -7. A job runs on one core.

Those need no variational equation above order 3, so the orders 5 and 7 are timed on single
potentials. In higher degrees, the 30,240 members of an implicit form are ruled out in 9 s. The
proof of an `order2` rule takes a time about in proportion to λ: 0.03 s for 17 million at degree 13.
"""

import time

from benchmarks.measure import empty_store, measure
from darboux.tasks.language.reading import read_potential
from darboux.tasks.methods.homogeneous.strata.verdicts import CheckedPotential

from support import mathematics as m
from support.stores import sql

# The sweeps need no order above 3. These have their first obstruction at the order given.
DEEP = {5: "(x^2 + y^2)^2 x^5", 7: "1/((x^2 + y^2) x)"}


def seconds_to_obstruction(text, order):
    potential, started = read_potential(text).potential, time.perf_counter()
    checked = CheckedPotential(potential)
    _, found = next(checked.polar.log_derivative(checked.spectrum).obstructions(order))
    assert found.order == order
    return time.perf_counter() - started


def run(sheet):
    db = empty_store()
    baseline = measure("sweep", "3-9", "-3..-7", "--workers", 2, "--db", db).seconds
    sheet.row("baseline: the sweeps", baseline, "s")
    for name in ("settle", "verify"):
        seconds = measure(name, "--db", db).seconds
        sheet.row(name, seconds, "s", note=f"{seconds / baseline:.1f} × baseline")
    ((seconds,),) = sql(db, "SELECT max(seconds) FROM jobs WHERE kind = 'variational equation'")
    sheet.row("slowest variational equations of a normal form", seconds, "s", at_most=120)
    for order, text in DEEP.items():
        sheet.row(
            f"order {order}, for {text}", seconds_to_obstruction(text, order), "s", at_most=600
        )

    series = [v for k in range(3, 10) for v in (m.x**k + 5 * m.y**k, m.parabolic(k))]
    verdicts = measure("check", *m.INTEGRABLE, *series, "--json", "--db", db).document["problems"]
    assert {problem["verdict"] for problem in verdicts} == {"integrable"}
    ((seconds,),) = sql(db, "SELECT max(seconds) FROM jobs WHERE kind = 'second integral'")
    sheet.row("slowest search for an integral, these and the known ones", seconds, "s", at_most=10)
