"""Paths into a component's inputs, such as `fuels/0/price`."""

from collections.abc import Set
from itertools import accumulate
from typing import Any

from determinations.core.links import Raw


def enclosing(path: str) -> list[str]:
    """The table, the row and the cell, as far as the path goes."""
    return list(accumulate(path.split("/"), "{}/{}".format))


def covered(path: str, marks: Set[str]) -> bool:
    """By look-up, since a column of a long table is thousands of marks."""
    return not marks.isdisjoint(enclosing(path))


def value_at(raw: Any, path: str, missing: Any = None) -> Any:
    for step in path.split("/"):
        if isinstance(raw, list) and step.isdecimal() and int(step) < len(raw):
            raw = raw[int(step)]
        elif isinstance(raw, dict) and step in raw:
            raw = raw[step]
        else:
            return missing
    return raw


def set_value(raw: Raw, path: str, value: Any) -> None:
    """Change one value in place. The row or table that holds it must exist."""
    parent, _, last = path.rpartition("/")
    holder: Any = value_at(raw, parent) if parent else raw
    holder[int(last) if isinstance(holder, list) else last] = value
