"""Records the public surface of the installed Darboux, for test_released.py to hold later ones to.

    PYTHONPATH=tests /path/to/the/release/.venv/bin/python -P -m released.record

First write its scenario, in scenarios/. This then makes a new folder beside this file, named for
the version. Never record a version twice.
"""

import contextlib
import gzip
import json
import sqlite3
import tempfile
from pathlib import Path

import darboux

from released import commands, python
from released.scenarios import scenario_of

WIDTH = 400  # a part of a recording that fits is one line


def laid_out(value, indent=""):
    text = json.dumps(value, ensure_ascii=False)
    if len(text) <= WIDTH or not isinstance(value, dict | list):
        return text
    if isinstance(value, dict):
        parts = [f"{json.dumps(k)}: {laid_out(v, indent + ' ')}" for k, v in value.items()]
    else:
        parts = [laid_out(entry, indent + " ") for entry in value]
    lines = [parts[0]]
    for part in parts[1:]:
        if "\n" not in lines[-1] + part and len(lines[-1] + part) < WIDTH // 2:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return f"{text[0]}\n{indent} " + f",\n{indent} ".join(lines) + text[-1]


def frozen():
    with contextlib.closing(sqlite3.connect(commands.STORE)) as store:
        store.execute("VACUUM INTO 'frozen.db'")
    return gzip.compress(Path("frozen.db").read_bytes(), mtime=0)


def record(folder):
    scenario, cluster = scenario_of(folder.name), ["--workers", "1"]
    found = {"options": commands.options(), "signatures": python.signatures()}
    found["campaigns"] = commands.run_campaigns(scenario, scenario.CAMPAIGNS, cluster)
    commands.run_campaigns(scenario, scenario.ONLY_FROZEN, cluster)
    store = frozen()
    found["questions"] = commands.questions(scenario)
    found["verified"] = python.verified(scenario)
    found["views"] = commands.views(scenario)
    found["exports"] = commands.exports(scenario)
    found["routes"] = commands.routes(scenario)
    found["results"] = python.results(scenario)
    if scenario.IMPLICIT:
        found["implicit"] = python.implicit(scenario)
    found["calls"] = python.calls(scenario, workers=1)
    folder.mkdir()
    (folder / "store.db.gz").write_bytes(store)
    for name, recording in found.items():
        (folder / f"{name}.json").write_text(laid_out(recording) + "\n", encoding="utf-8")


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name(darboux.__version__)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        record(target)
