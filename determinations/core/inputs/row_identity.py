"""Which row is which after an edit. Marks, sources and comparisons all follow from this.

A row is never matched by its position alone. Where its name has gone and several rows are new,
the match is unsure, and says which rows it could be.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from determinations.core.inputs.flat import Item, flatten, row_name
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.paths import InputPath
from determinations.core.inputs.table_spec import Rows, tables_of

# By table: for the index of a new row, that of the old row which it was typed over in a grid.
TypedOver = Mapping[str, Mapping[int, int]]


class RowMatch(NamedTuple):
    # The likeliest new index for each old one.
    moves: dict[int, int]
    # For each old row whose match is unsure, every new row that it could be.
    candidates: dict[int, list[int]]


def match_rows(
    spec: Rows,
    before: list[Raw],
    after: list[Raw],
    typed_over: Mapping[int, int],
    sure: bool = False,
) -> RowMatch:
    """Match old rows to new. `typed_over` has the rows edited in place; `sure` trusts it."""
    old_names, new_names = ([row_name(spec, row) for row in rows] for rows in (before, after))
    old_values, new_values = ([_values(spec, row) for row in rows] for rows in (before, after))
    moves = _only_matches(dict(enumerate(old_names)), dict(enumerate(new_names)))
    waiting = defaultdict(list)
    for new in reversed(range(len(after))):
        waiting[new_names[new], new_values[new]].append(new)
    for old in range(len(before)):
        # Rows that share a name are told apart by their values.
        if old not in moves and (alike := waiting[old_names[old], old_values[old]]):
            moves[old] = alike.pop()
    left = [old for old in range(len(before)) if old not in moves]
    arrived = set(range(len(after))) - set(moves.values())
    candidates = {
        old: sorted([moves[old], new])
        for new, old in typed_over.items()
        # It was renamed in the grid, and another row has taken its name.
        if new in arrived and old in moves and old_values[old] != new_values[moves[old]]
    }
    renamed = _only_matches(
        {old: old_values[old] for old in left if old_values[old] != "{}"},
        {new: new_values[new] for new in arrived},
    )
    unmatched = arrived - set(renamed.values())
    typed = {
        old: new
        for new, old in typed_over.items()
        if new in unmatched and old not in moves and old not in renamed
    }
    renamed |= typed
    unclaimed = sorted(unmatched - set(typed.values()))
    # Someone who retypes several rows may have shifted them, so any of them could be this one.
    possible = set(unclaimed) if sure else unmatched
    for old in left:
        if possible - {typed.get(old)}:
            candidates[old] = sorted(possible | {renamed[old]} if old in renamed else possible)
    lost = [old for old in left if old not in renamed]
    if len(lost) == len(unclaimed) == 1:
        renamed[lost[0]] = unclaimed[0]
        if old_names[lost[0]] == new_names[unclaimed[0]]:
            del candidates[lost[0]]
    return RowMatch(moves | renamed, candidates)


def _values(spec: Rows, row: Raw) -> str:
    cells = {
        c: Item("", "", spec.columns[c], v).canonical() for c, v in row.items() if c not in spec.key
    }
    return json.dumps(cells, sort_keys=True)


def _only_matches(old: Mapping[int, str], new: Mapping[int, str]) -> dict[int, int]:
    """Pair the rows whose text appears exactly once in each list."""
    places: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, texts in enumerate((old, new)):
        for index, text in texts.items():
            places[text][side].append(index)
    return {olds[0]: news[0] for olds, news in places.values() if len(olds) == len(news) == 1}


class Edit:
    """One change to a component's raw inputs, with its rows matched."""

    def __init__(
        self,
        model: type[Inputs],
        before: Raw,
        after: Raw,
        typed_over: TypedOver | None = None,
        *,
        sure: bool = False,
    ) -> None:
        self.model, self.before, self.after = model, before, after
        # For each table that changed. None where rows went into or came out of a file or a link.
        self.matches: dict[str, RowMatch | None] = {}
        for name, spec in tables_of(model).items():
            was, now = before.get(name, []), after.get(name, [])
            if was != now:
                typed = isinstance(was, list) and isinstance(now, list)
                stated = (typed_over or {}).get(name, {}).items()
                over = {new: old for new, old in stated if old < len(was) and new < len(now)}
                self.matches[name] = match_rows(spec, was, now, over, sure) if typed else None

    def moved(self, path: str) -> str | None:
        """Where a path now points, or None if its row has gone."""
        place = InputPath.parse(path)
        if place.row is None or place.name not in self.matches:
            return path
        if (match := self.matches[place.name]) is None:
            return place.name
        return str(place._replace(row=match.moves[place.row])) if place.row in match.moves else None

    def candidates(self, path: str) -> list[str]:
        """Every place that it could point, if that is unsure."""
        place = InputPath.parse(path)
        match = self.matches.get(place.name)
        rows = match.candidates.get(place.row, []) if match and place.row is not None else []
        given = self.after.get(place.name, [])
        return [
            str(place._replace(row=r)) for r in rows if not place.column or place.column in given[r]
        ]

    def row_ids(self, old: Mapping[str, list[int]], fresh: Iterator[int]) -> dict[str, list[int]]:
        """Each typed row's identity: that of the row it was, or else the next of `fresh`."""
        ids = {}
        for name in tables_of(self.model):
            if isinstance(rows := self.after.get(name), list):
                match, kept = self.matches.get(name), dict(enumerate(old.get(name, ())))
                if name in self.matches:
                    moves = match.moves if match else {}
                    kept = {moves[row]: identity for row, identity in kept.items() if row in moves}
                ids[name] = [kept[row] if row in kept else next(fresh) for row in range(len(rows))]
        return ids

    @cached_property
    def changed(self) -> list[Item]:
        """Each value that is new, or is not what its row had before."""
        if self.before == self.after:
            return []
        was: dict[str | None, Any] = {
            self.moved(item.path): item.canonical() for item in flatten(self.model, self.before)
        }
        items = flatten(self.model, self.after)
        return [i for i in items if i.path not in was or was[i.path] != i.canonical()]

    def new_rows(self, table: str) -> set[int]:
        """The typed rows that were not there before."""
        rows, match = self.after.get(table), self.matches.get(table)
        if table not in self.matches or not isinstance(rows, list):
            return set()
        return set(range(len(rows))) - set(match.moves.values() if match else ())


def moved_paths(model: type[Inputs], before: Raw, after: Raw, paths: list[str]) -> dict[str, str]:
    """Where each path points once rows have moved. A path whose row is gone is left out."""
    edit = Edit(model, before, after)
    return {path: moved for path in paths if (moved := edit.moved(path))}
