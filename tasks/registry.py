"""The methods. To add one, write its folder and name it in `FOLDERS`.

A folder has three modules that are found by their names, and loaded only when they are needed:

    requests.py   REQUESTS   for the commands and the campaign file
    jobs.py       KINDS      for the workers
    method.py     METHODS    for the coordinator, the reports and `verify`
"""

import functools
import importlib
import os
from typing import TYPE_CHECKING, Any

from darboux.tasks.core.requests import Request, Sequel
from darboux.tasks.errors import StoreError

if TYPE_CHECKING:
    from darboux.tasks.core.jobs import AnyKind
    from darboux.tasks.core.method import AnyMethod

FOLDERS = (
    "darboux.tasks.methods.classify",
    "darboux.tasks.methods.check",
    "darboux.tasks.methods.homogeneous",
    "darboux.tasks.methods.painleve",
    "darboux.tasks.methods.integrals",
    "darboux.tasks.methods.lagutinski",
    "darboux.tasks.methods.invariants",
    "darboux.tasks.methods.jacobi",
    "darboux.tasks.methods.kovacic",
    # A method under development. It is named in the environment, since workers need it too.
    *os.environ.get("DARBOUX_EXTRA_METHODS", "").split(),
)


def _declared(folder: str, module: str, name: str) -> tuple[Any, ...]:
    return tuple(getattr(importlib.import_module(f"{folder}.{module}"), name))


@functools.cache
def requests() -> tuple[type[Request | Sequel], ...]:
    """One for each command that a method brings."""
    return tuple(r for folder in FOLDERS for r in _declared(folder, "requests", "REQUESTS"))


@functools.cache
def kinds() -> dict[str, "AnyKind"]:
    """Every kind of job, by its name."""
    return {kind.name: kind for folder in FOLDERS for kind in _declared(folder, "jobs", "KINDS")}


def versions() -> dict[str, int]:
    """The version of every kind of job. A worker must have the same as its coordinator."""
    return {name: kind.version for name, kind in kinds().items()}


@functools.cache
def problem_kinds() -> dict[str, str]:
    """Every kind of question, with its folder."""
    return {
        request.kind: folder
        for folder in FOLDERS
        for request in _declared(folder, "requests", "REQUESTS")
        if issubclass(request, Request)
    }


@functools.cache
def method(kind: str) -> "AnyMethod":
    """The method that answers one kind of question."""
    if kind not in problem_kinds():
        raise StoreError(f"the problem kind {kind!r} is from a newer Darboux")
    listed: tuple[AnyMethod, ...] = _declared(problem_kinds()[kind], "method", "METHODS")
    return next(found for found in listed if found.question.kind == kind)
