"""Darboux: for which parameters is this system integrable?

The names below are the whole public surface. They load on first use, so that workers and `--help`
do not pay for SymPy, SQLAlchemy and Dask.
"""

# ruff: noqa: F403, F405

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # `__all__` says which of their names are public
    from darboux.pictures.picture import *
    from darboux.python.campaign import *
    from darboux.python.classification import *
    from darboux.python.equations import *
    from darboux.python.found import *
    from darboux.python.linear import *
    from darboux.python.methods import *
    from darboux.python.potentials import *
    from darboux.python.running import *
    from darboux.python.store import *
    from darboux.tasks.errors import *

__all__ = [
    "Balance",
    "Campaign",
    "Case",
    "CaseBalance",
    "CaseException",
    "Check",
    "Classification",
    "Component",
    "Conditions",
    "DarbouxError",
    "IncompleteError",
    "InputError",
    "IntegralCase",
    "Integrals",
    "InvariantCase",
    "Invariants",
    "Jacobi",
    "Kovacic",
    "KovacicCase",
    "Lagutinski",
    "Locus",
    "NormalForm",
    "OnlyIf",
    "Painleve",
    "PainleveCase",
    "Picture",
    "RationalIntegral",
    "Rows",
    "Series",
    "Spectra",
    "Status",
    "Store",
    "StoredAnswer",
    "StoredProblem",
    "StoredStratum",
    "Strata",
    "Stratum",
    "Tree",
    "Verified",
    "cancel",
    "check",
    "classify",
    "conditions",
    "integrals",
    "invariants",
    "jacobi",
    "kovacic",
    "lagutinski",
    "open",
    "painleve",
    "query",
    "rational_integral",
    "resume",
    "settle",
    "spectra",
    "status",
    "submit",
    "sweep",
    "tree",
    "verify",
]

_MODULES = "classification potentials equations linear campaign found store running methods".split()
_HOMES = ("tasks.errors", "pictures.picture", *(f"python.{name}" for name in _MODULES))


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("darboux.tasks.version").VERSION
    if name in __all__:
        for module in _HOMES:
            if hasattr(loaded := importlib.import_module(f"darboux.{module}"), name):
                return getattr(loaded, name)
    raise AttributeError(f"module 'darboux' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
