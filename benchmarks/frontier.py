"""The sweeps of degrees 15, -10, 14 and 13, as far as an hour each allows."""

from benchmarks.measure import empty_store, measure

HOUR = 3600


def run(sheet):
    for k in (15, -10, 14, 13):
        db = empty_store()
        found = measure("sweep", k, "--workers", 2, "--db", db, limit=HOUR, interval=1)
        (status,) = measure("status", "--json", "--db", db).document["campaigns"]
        note = f"{status['state']}, {status['certainty']}, {status['jobs']['done']} jobs done"
        sheet.row(
            f"sweep {k}", found.seconds, "s", note=f"{note}, {found.peak_memory / 1e6:.0f} MB"
        )
