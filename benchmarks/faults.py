"""At least 200 real faults; after each series the answer must be the undisturbed one."""

import contextlib
import itertools
import random
from collections import Counter
from pathlib import Path

from support.faults import LOCAL_FAULTS, Ordeal, small_disk, undisturbed
from support.postgres import Postgres
from support.processes import DaskCluster

FAULTS = 200


def run(sheet):
    expected, inflicted = undisturbed(Path.cwd()), Counter()
    with Postgres() as postgres:
        for seed in itertools.count():
            chance, folder = random.Random(seed), Path(f"series{seed}").absolute()
            folder.mkdir()
            special = ("full disk", "postgres", "scheduler")[seed % 3]
            with contextlib.ExitStack() as stack:
                db, cluster = folder / "store.db", None
                if special == "full disk":
                    db = stack.enter_context(small_disk(folder / "disk")) / "store.db"
                elif special == "postgres":
                    db = postgres.new_database()
                else:
                    cluster = stack.enter_context(DaskCluster())
                    cluster.start_worker(threads=2)
                ordeal = Ordeal(folder, db, chance, postgres, cluster)
                faults = chance.choices([*LOCAL_FAULTS, "coordinator", special, special], k=40)
                assert ordeal.run(faults) == expected, f"seed {seed}"
            inflicted += ordeal.inflicted
            if inflicted.total() >= FAULTS:
                break
    note = ", ".join(f"{name} {count}" for name, count in inflicted.most_common())
    sheet.row(
        f"faults survived, in {seed + 1} campaigns",
        inflicted.total(),
        "",
        at_least=FAULTS,
        note=note,
    )
