"""The examples in docstrings run, and the source keeps its shape."""

import ast
import doctest
import functools
import importlib
from collections import Counter
from pathlib import Path

import pytest

from darboux.python import running
from darboux.tasks import registry

ROOT = Path(__file__).parent.parent
FILES = sorted(
    path.relative_to(ROOT)
    for folder in ("darboux", "scheduler", "storage", "tasks", "workers")
    for path in (ROOT / folder).rglob("*.py")
)


@functools.cache
def trees():
    return {path: ast.parse((ROOT / path).read_text()) for path in FILES}


def module_of(path):
    parts = path.with_suffix("").parts
    return ".".join(("darboux", *parts[parts[0] == "darboux" :])).removesuffix(".__init__")


@pytest.mark.parametrize("path", [p for p in FILES if ">>> " in (ROOT / p).read_text()], ids=str)
def test_the_examples_of_the_docstrings(path, client, monkeypatch):
    work = running.launch.work  # the examples use the workers that are running already
    monkeypatch.setattr(running.launch, "work", lambda d, c, _, o: work(d, c, client, o))
    outcome = doctest.testmod(importlib.import_module(module_of(path)))
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_no_two_classes_have_one_name():
    public = ("darboux/python/",)  # these are named for users, who see no other
    names = Counter(
        node.name
        for path, tree in trees().items()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
        and node.name[0] != "_"
        and not str(path).startswith(public)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_nothing_outside_a_method_branches_on_its_kind():
    """A migration is exempt: it describes a format of the past."""
    found = [
        f"{path}:{node.lineno}"
        for path, tree in trees().items()
        if "migrations" not in path.parts
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare | ast.MatchValue)
        for constant in ast.walk(node)
        if isinstance(constant, ast.Constant) and constant.value in registry.problem_kinds()
    ]
    assert found == []
