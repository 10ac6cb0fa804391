"""The sweeps of degrees 15, -10, 14 and 13, as far as an hour each allows.

Those of 14 and -10 are then replayed on 200 worker threads, with the times that their jobs took.
"""

from benchmarks import classify, coordinator
from benchmarks.measure import empty_store, longest_chain, measure

from support.stores import sql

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
        work = "SELECT sum(seconds), sum(seconds * (kind = 'spectra')) FROM jobs"
        ((whole, spectra),) = sql(db, work)
        sheet.row("  its jobs for spectra", spectra, "s", note=f"of {whole:.0f} s of work")
        if k in (14, -10):
            assert status["complete"], f"sweep {k} takes over an hour"
            longest_chain(sheet, f"sweep {k}", db)
            target = 90 if k == 14 else None
            coordinator.replayed(sheet, f"sweep {k}", [k], coordinator.recorded(db), target)
        if k == 14:
            classify.against_sweep(sheet, k, found.seconds)
