"""For each release, the campaigns that it is asked to run, and the questions put to its store.

A scenario has only what those of the earlier releases lack. Once it is recorded, change none of it.
"""

import importlib


def scenario_of(version):
    return importlib.import_module(f"released.scenarios.v{version.replace('.', '_')}")
