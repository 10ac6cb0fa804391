"""A store of each earlier format keeps every row, and each of its campaigns opens."""

import itertools
from pathlib import Path

import pytest

from darboux.render.formats import ENDINGS
from darboux.storage import schema
from darboux.storage.opening import open_database

from released import commands
from support.stores import FROZEN, RELEASED, assert_intact, sql, unpacked

STORES = [FROZEN / f"format-{revision}.db.gz" for revision in ("0001", "0002", "0003")]
STORES += sorted(RELEASED.glob("*/store.db.gz"))
stores = pytest.mark.parametrize("packed", STORES, ids=lambda p: f"{p.parent.name}/{p.stem}")


def values(db, table, names):
    """By the key of their row, and their column."""
    key = table.primary_key.columns.keys()
    listed = ", ".join(f'"{name}"' for name in key + names)
    return {
        (row[: len(key)], name): value
        for row in sql(db, f"SELECT {listed} FROM {table.name}")
        for name, value in zip(key + names, row, strict=True)
        if value is not None
    }


@stores
def test_a_migration_keeps_every_value_that_was_stored(packed, db):
    """It may fill what was null, and add rows. Format 0003 writes the JSON of a problem anew."""
    old = unpacked(packed, "as-frozen.db")
    ((revision,),) = sql(old, "SELECT * FROM darboux_format")
    rewritten = {"arguments", "answer"} if revision < "0003" else set()
    kept = {}
    for name, table in schema.metadata.tables.items():
        if names := {row[1] for row in sql(old, f"PRAGMA table_info({name})")}:
            kept[table] = sorted(names - rewritten if table is schema.problems else names)
    unpacked(packed, db)
    before = {table: values(db, table, names) for table, names in kept.items()}
    open_database(db).close()
    assert_intact(db)
    assert before[schema.jobs]
    for table, names in kept.items():
        lost = before[table].items() - values(db, table, names).items()
        assert {name for (_, name), _ in lost} == set(), table.name


@stores
def test_every_campaign_is_shown_and_exported(packed):
    """The formats of the exports take turns."""
    db = unpacked(packed, Path(commands.STORE))
    numbers = [str(number) for (number,) in sql(db, "SELECT campaign FROM campaigns")]
    for number, format in zip(numbers, itertools.cycle(ENDINGS)):
        for line in (["show", number], ["export", number, "--format", format]):
            code, text = commands.darboux(*line)
            assert code in (0, 3) and text, line
