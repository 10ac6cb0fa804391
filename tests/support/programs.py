"""Programs that pip does not install. CI has them all; elsewhere their tests are skipped."""

import os
import shutil

import pytest


def require(*names):
    for name in names:
        if found := shutil.which(name):
            return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
