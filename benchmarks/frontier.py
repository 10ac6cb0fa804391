"""The sweeps of degrees 15, -10, 14 and 13, as far as an hour each allows.

Those of 14 and -10 are then replayed on 200 worker threads, with the times that their jobs took.

Most of the time of -10 goes to 388 strata with up to 40,320 members each, that of 14 to 211 with up
to 362,880, and that of 15 to one with up to 75,600. That of 13 goes to the equation for spectra
with 9 terms and the sum -9/65, in which the sieve gets some 5·10¹³ of over 10¹⁶ candidates.

A member with 8 Darboux points takes 70 µs, half for its path and half for its certificate. A path
that ends in a chain takes several times as long as another.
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
