"""Freeze a store of today's format, once it is final: `python tests/storage/frozen/freeze.py`.

It holds what `test_a_store_of_each_released_format_opens_whole` looks for: a complete campaign,
one with a job over its limit, and one that is only recorded.
"""

import contextlib
import gzip
import sqlite3
import sys
import tempfile
import warnings
from pathlib import Path

import darboux
from darboux.storage.schema import REVISION

CAMPAIGN = """
[[sweep]]
degrees = 3
[[family]]
potential = "x y^2 + b x^3"
[[check]]
potential = "x^2 y - y^3/3"
[[spectra]]
degree = 3
count = 1
sum = "1/3"
[[check]]
file = "named.csv"
[[painleve]]
equations = ["x'' + a x' + b x + x^3 = 0"]
[[integrals]]
equations = ["x'' = -3 x^2"]
[[rational-integral]]
equations = ["dy/dx = 7y/(5x)"]
degree = 3
[[lagutinski]]
equations = "(a y + c x) dx + b x dy = 0"
order = 3
[[jacobi]]
form = ["x z", "-2 y z", "2 y^2 - x^2"]
[[classify]]
potential = "x^4 + a x^2 y^2 + y^4"
[[classify]]
sweep = 3
"""


def new_store():
    """The bytes of a SQLite file, which is made in the current folder."""
    Path("named.csv").write_text("name,potential\nParabolic,2 x^3 + x y^2\n")
    Path("frozen.toml").write_text(CAMPAIGN)
    own = {"db": "frozen.db", "workers": 1}
    assert darboux.submit("frozen.toml", name="frozen", **own).complete
    with warnings.catch_warnings(action="ignore"):
        assert not darboux.sweep(1, job_time=1e-6, **own).complete
    darboux.sweep(-3, detach=True, **own)
    with contextlib.closing(sqlite3.connect("frozen.db")) as connection:
        with connection:  # no path of the machine that froze it
            names = '["frozen.toml", "named.csv"]'
            connection.execute("UPDATE campaign_rows SET inputs = ? WHERE campaign = 1", [names])
        connection.execute("VACUUM INTO 'compact.db'")
    return Path("compact.db").read_bytes()


def main(folder=Path(__file__).parent):
    target = Path(folder).resolve() / f"format-{REVISION}.db.gz"
    if target.exists():
        sys.exit(f"{target} exists, and the store of a released format is never made again")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        target.write_bytes(gzip.compress(new_store(), mtime=0))
    print(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
