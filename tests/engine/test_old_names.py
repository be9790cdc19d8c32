"""Every module, name, member and argument that a release offered is still there."""

import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from old_names.table import MEMBERS

LINES = [
    line.split() for path in Path(__file__).parent.glob("released-*.txt") for line in path.open()
]


def is_there(module, entry):
    name, _, arguments = entry.removesuffix(")").partition("(")
    owner = getattr(getattr(module, name.partition(".")[0], None), "__name__", "")
    found, renamed = module, MEMBERS.get(module.__name__, {}).get(owner, {})
    for part in name.split("."):
        if not hasattr(found, part):
            return any(part in inspect.get_annotations(c) for c in getattr(found, "__mro__", ()))
        found = getattr(found, renamed.get(part, part), None)
    if not arguments:
        return True
    was = [renamed.get(argument, argument) for argument in arguments.split(",")]
    now = {n: p for n, p in inspect.signature(found).parameters.items() if n not in ("self", "cls")}
    added = [p for n, p in now.items() if n not in was and "VAR_" not in p.kind.name]
    placed = [n for n, p in now.items() if p.kind.name == "POSITIONAL_OR_KEYWORD"]
    in_order = placed[: len(set(placed) & set(was))] == [n for n in was if n in placed]
    return set(was) <= set(now) and in_order and all(p.default is not p.empty for p in added)


def test_every_released_name_is_there_and_takes_its_arguments():
    assert len(LINES) > 200
    missing = [
        f"{name}:{entry}"
        for name, *entries in LINES
        for module in [import_module(name)]
        for entry in entries
        if not is_there(module, entry)
    ]
    assert missing == []


@pytest.mark.parametrize("entry", ["Gone", "Result.gone", "total(gone)"])
def test_the_check_misses_what_is_not_there(entry):
    assert not is_there(import_module("workings"), entry)


def test_a_script_of_the_first_release_still_runs():
    script = """
from determinations.core.data import Shelf
from determinations.core.inputs.datasets import DatasetFiles
from determinations.core.links import Links
from marketdata.reading import Reading
from reserves.calculations.dispatch.solver import *
assert Shelf is DatasetFiles and Links({}, shelves=len).shelves is len
"""
    subprocess.run([sys.executable, "-c", script], check=True)
