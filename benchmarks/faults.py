"""At least 200 real faults; after each series the answer must be the undisturbed one.

The faults come at seeded random moments, on local workers, on a Dask cluster and on Slurm. After
each, the store must pass its integrity check, with no finished job lost or started again.

It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
"""

import contextlib
import itertools
import random
from collections import Counter
from pathlib import Path

from support.faults import (
    BATCH_FAULTS,
    CAMPAIGN,
    LOCAL_FAULTS,
    Ordeal,
    continued_jobs,
    small_disk,
    undisturbed,
)
from support.postgres import Postgres
from support.processes import DaskCluster
from support.slurm import Slurm

FAULTS = 200
# Degree 10 has strata that are solved by continuation. It goes first, when faults are sure to come.
WITH_CONTINUATION = CAMPAIGN.replace("degrees = [", "degrees = [10, ")
# Where a campaign runs, the faults that only that place has, and the most faults in one campaign.
PLACES = {
    "small disk": (["full disk"] * 2, 40),
    "postgres": (["postgres"] * 2, 40),
    "dask cluster": (["scheduler"] * 2, 40),
    "slurm": ([*BATCH_FAULTS] * 2, 20),
}


def series(seed, place, continued):
    """One campaign under faults. Returns its answers, and the faults that struck it."""
    chance, folder = random.Random(seed), Path(f"series{seed}").absolute()
    folder.mkdir()
    with contextlib.ExitStack() as stack:
        db, parts = folder / "store.db", {}
        if place == "small disk":
            db = stack.enter_context(small_disk(folder / "disk")) / "store.db"
        elif place == "postgres":
            parts["postgres"] = stack.enter_context(Postgres())
            db = parts["postgres"].new_database()
        elif place == "dask cluster":
            parts["cluster"] = stack.enter_context(DaskCluster())
            parts["cluster"].start_worker(threads=2)
        else:
            parts["slurm"] = stack.enter_context(Slurm())
        special, most = PLACES[place]
        faults = ["continuation", *dict.fromkeys(special)]  # each of these at least once
        faults += chance.choices([*LOCAL_FAULTS, "coordinator", *special], k=most - len(faults))
        ordeal = Ordeal(folder, db, chance, continued=continued, **parts)
        answers = ordeal.run(faults, WITH_CONTINUATION)
        assert continued_jobs(db) == continued, f"seed {seed}"
    return answers, ordeal.inflicted


def run(sheet):
    expected, inflicted = undisturbed(Path.cwd(), WITH_CONTINUATION), Counter()
    continued = continued_jobs("undisturbed.db")
    for seed, place in enumerate(itertools.cycle(PLACES)):
        answers, struck = series(seed, place, continued)
        assert answers == expected, f"seed {seed}"
        inflicted += struck
        print(f"  campaign {seed + 1}, {place}: {struck.total()} faults", flush=True)
        if inflicted.total() >= FAULTS and seed + 1 >= len(PLACES):
            break
    note = ", ".join(f"{name} {count}" for name, count in inflicted.most_common())
    sheet.row(
        f"faults survived, in {seed + 1} campaigns",
        inflicted.total(),
        "",
        at_least=FAULTS,
        note=note,
    )
    for fault in ("continuation", *BATCH_FAULTS):
        sheet.row(f"of these: {fault}", inflicted[fault], "", at_least=1)
