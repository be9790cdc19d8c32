"""Paths into a component's inputs, such as `fuels/0/price`."""

from collections.abc import Set
from itertools import accumulate
from typing import Any, NamedTuple

from determinations.core.inputs.links import Raw


class InputPath(NamedTuple):
    """An input, or one row of a table, or one cell. Its text is the path."""

    name: str
    row: int | None = None
    column: str = ""

    @classmethod
    def parse(cls, path: str) -> "InputPath":
        """A row that is not a plain count from 0 is taken as part of the name, which fits none."""
        name, *rest = path.split("/", 2)
        if not rest or not _is_index(rest[0]) or rest[1:] == [""]:
            return cls(path)
        return cls(name, int(rest[0]), *rest[1:])

    def __str__(self) -> str:
        if self.row is None:
            return self.name
        return f"{self.name}/{self.row}/{self.column}" if self.column else f"{self.name}/{self.row}"

    @property
    def whole_row(self) -> str:
        """The path of the row that this lies in, or of the input itself."""
        return str(self._replace(column=""))


def _is_index(step: str) -> bool:
    return step.isascii() and step.isdecimal() and len(step) < 9 and str(int(step)) == step


def input_name(path: str) -> str:
    """The input that a path lies in."""
    return path.partition("/")[0]


def enclosing(path: str) -> list[str]:
    """The table, the row and the cell, as far as the path goes."""
    return list(accumulate(path.split("/"), "{}/{}".format))


def covered(path: str, marks: Set[str]) -> bool:
    """Whether the path, its row or its table is among `marks`.

    By look-up, since a column of a long table is thousands of marks.
    """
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
