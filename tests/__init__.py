import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def unavailable(reason):
    """A test that lacks a program skips, but in CI it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
