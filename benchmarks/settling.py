"""Settling degrees 3 to 9 and -3 to -7. A job runs on one core."""

import json

from benchmarks.measure import empty_store, measure

from support import mathematics as m
from support.stores import sql


def run(sheet):
    db = empty_store()
    baseline = measure("sweep", "3-9", "-3..-7", "--workers", 2, "--db", db).seconds
    sheet.row("baseline: the sweeps", baseline, "s")
    for name in ("settle", "verify"):
        seconds = measure(name, "--db", db).seconds
        sheet.row(name, seconds, "s", note=f"{seconds / baseline:.1f} × baseline")
    slowest = {}
    for seconds, arguments in sql(
        db, "SELECT seconds, arguments FROM jobs WHERE kind = 'variational equation'"
    ):
        order = json.loads(arguments)["order"]
        slowest[order] = max(seconds, slowest.get(order, 0))
    for order, seconds in sorted(slowest.items()):
        sheet.row(
            f"slowest normal form at order {order}",
            seconds,
            "s",
            at_most=120 if order == 3 else 600,
        )

    series = [v for k in range(3, 10) for v in (m.x**k + 5 * m.y**k, m.parabolic(k))]
    verdicts = measure("check", *m.INTEGRABLE, *series, "--json", "--db", db).document["problems"]
    assert {problem["verdict"] for problem in verdicts} == {"integrable"}
    ((seconds,),) = sql(db, "SELECT max(seconds) FROM jobs WHERE kind = 'second integral'")
    sheet.row("slowest search for an integral, these and the known ones", seconds, "s", at_most=10)
