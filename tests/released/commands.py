"""Observing the `darboux` command: its options, its JSON, its exports, views and routes."""

import contextlib
import csv
import http.client
import io
import json
import logging
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock
from urllib.parse import urlsplit

from darboux.commands.main import main

STORE = "darboux.db"  # the default, in the current folder
_RUN_NOTHING = {"cancel", "show", "--dry-run", "--detach"}


def darboux(*words):
    """The exit code and standard output of the command, run in this process."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.ExitStack() as stack:
        for number in (signal.SIGINT, signal.SIGTERM):
            stack.callback(signal.signal, number, signal.getsignal(number))
        stack.callback(sys.set_int_max_str_digits, sys.get_int_max_str_digits())
        stack.enter_context(mock.patch.object(logging.getLogger("darboux"), "handlers", []))
        stack.enter_context(mock.patch.object(sys, "argv", ["darboux", *words]))
        stack.enter_context(contextlib.redirect_stdout(output))
        try:
            main()
        except SystemExit as end:
            return int(end.code or 0), output.buffer.getvalue().decode()
    return 0, output.buffer.getvalue().decode()


def answer(line, *more):
    code, output = darboux(*shlex.split(line), "--json", *more)
    return {"exit": code, "json": json.loads(output) if output else None}


def write_files(scenario):
    for name, text in scenario.FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    if not Path("keys").exists():
        darboux("certificates", "keys", "--days", "1")


def run_campaigns(scenario, lines, cluster):
    """`cluster` is the options that say where jobs run."""
    write_files(scenario)
    return {
        line: answer(line, *([] if _RUN_NOTHING & set(line.split()) else cluster)) for line in lines
    }


def questions(scenario):
    return {line: answer(line) for line in scenario.QUESTIONS}


def options(*command):
    """From --help: the arguments and options of the command, and of those below it."""
    _, text = darboux(*command, "--help")
    usage = re.search(r"\[OPTIONS\](.*)", text)[1]
    listed, _, below = text.partition("\nOptions:\n")[2].partition("\nCommands:\n")
    found = {"arguments": re.sub(r"\w+( \| \w+)*", "_", usage.strip())}
    for entry in re.split(r"^  (?=-)", listed, flags=re.MULTILINE)[1:]:
        words = re.split(r"\s\s+|\n", entry)[0].replace(",", " ").split()
        kind = "flag" if words[-1].startswith("-") else "value"
        kind = f"required {kind}" if re.search(r"required\]", entry) else kind
        found |= {word: kind for word in words if word.startswith("-")}
    described = {" ".join(("darboux", *command)): found}
    for name in re.findall(r"^  (\S+)", below, flags=re.MULTILINE):
        described |= options(*command, name)
    return described


def views(scenario):
    """Each view's columns, and its rows by their keys."""
    names = ", ".join(f"'{name}'" for name in scenario.IN_VIEWS)
    chosen = f"campaign IN (SELECT campaign FROM campaigns WHERE name IN ({names}))"
    found = {}
    for view, key in scenario.VIEWS.items():
        select = f"SELECT * FROM {view} WHERE {chosen} ORDER BY {key}"
        table = _select(select)
        rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
        by_key = {" ".join(str(row.pop(c)) for c in key.split(", ")): row for row in rows}
        found[view] = {"leading columns": table["columns"], "by key": by_key}
    return found


def _select(statement):
    return answer(f"query --sql {shlex.quote(statement)}")["json"]


# What each format defines, and the keys of its tables.
_NAMES = {
    "sympy": r"^(campaign|problems)\b|'(\w+)':",
    "sage": r"^(campaign|problems)\b|'(\w+)':",
    "maple": r'^(\w+) :=|"(\w+)" =',
    "mathematica": r'^(\w+) =|"(\w+)" ->',
    "singular": r'^(?:ring|list|ideal|poly) (\w+) =|list\("([a-z]\w*)",',
    "latex": r"\\(documentclass|begin\{document\}|end\{document\})",
}


def exports(scenario):
    found = {}
    for campaign in scenario.EXPORTED:
        for form in ("csv", *_NAMES):
            code, text = darboux("export", campaign, "--format", form)
            if form == "csv":
                table = csv.DictReader(io.StringIO(text))
                entry = {"leading columns": table.fieldnames}
                names = {row["record"] for row in table}
            else:
                entry = {}
                names = {m[m.lastindex] for m in re.finditer(_NAMES[form], text, re.MULTILINE)}
            found[f"{campaign} as {form}"] = {"exit": code, **entry, "names": sorted(names)}
    return found


def routes(scenario):
    """The answers of `darboux serve`, in a process of its own."""
    program = Path(sys.executable).with_name("darboux")
    with subprocess.Popen(
        [program, "serve", "--port", "0", "--json"], stdout=subprocess.PIPE
    ) as server:
        try:
            address = urlsplit(json.loads(server.stdout.readline())["url"]).netloc
            return {route: _get(address, route) for route in scenario.ROUTES}
        finally:
            server.kill()


def _get(address, route):
    with contextlib.closing(http.client.HTTPConnection(address, timeout=120)) as connection:
        connection.request("GET", route)
        response = connection.getresponse()
        body, media = response.read(), response.headers.get_content_type()
    found = {"status": response.status, "type": media}
    if name := response.headers.get_filename():
        found["file"] = name
    return found | ({"json": json.loads(body)} if media == "application/json" else {})
