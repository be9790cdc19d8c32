"""Bringing together two people's changes to one component's inputs.

Changes to different values merge. Where it is unsure that they are different, they clash.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from determinations.core.inputs.flat import Item
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.row_identity import RowMatch, TypedOver, match_rows
from determinations.core.inputs.table_spec import Rows

# Whose table a row first stood in, and its index there.
RowId = tuple[str, int]
# A row's index in one person's table, by its identity.
Places = dict[RowId, int]


@dataclass
class Merged:
    """At a clash, `inputs` has my value."""

    inputs: Raw = field(default_factory=dict)
    # By path: what the other person did there, in words.
    clashes: dict[str, str] = field(default_factory=dict)
    # The labels of the inputs that they changed.
    taken: list[str] = field(default_factory=list)
    # For each table that they changed: where my rows now stand, and where each stood in theirs.
    my_rows: dict[str, dict[int, int]] = field(default_factory=dict)
    their_rows: dict[str, dict[int, int]] = field(default_factory=dict)


def meaning(spec: Spec, holder: Raw, name: str) -> Any:
    """An input's value, the same however it was spelt or left blank."""
    raw = holder.get(name)
    if raw is None:
        return "null" if spec.nullable and name in holder else None
    if spec.columns and isinstance(raw, list):
        return [_row_meaning(spec, row) for row in raw] or None
    return (Item("", "", spec, raw).canonical(),)


def _row_meaning(spec: Spec, row: Raw) -> dict[str, Any]:
    return {name: meaning(column, row, name) for name, column in spec.columns.items()}


def same_inputs(model: type[Inputs], one: Raw, other: Raw) -> bool:
    return all(
        one.get(name, ...) == other.get(name, ...)
        or meaning(spec, one, name) == meaning(spec, other, name)
        for name, spec in specs_of(model).items()
    )


def merge(model: type[Inputs], base: Raw, mine: Raw, theirs: Raw, typed_over: TypedOver) -> Merged:
    """`base` is what both started from, and `typed_over` places my rows in it."""
    merged = Merged()
    for name, spec in specs_of(model).items():
        was, my, their = (meaning(spec, raw, name) for raw in (base, mine, theirs))
        chosen = mine
        if their != was:
            merged.taken.append(spec.label)
            tables = [raw.get(name) or [] for raw in (base, mine, theirs)]
            if isinstance(spec, Rows) and all(isinstance(rows, list) for rows in tables):
                table = _Table(spec, name, *tables)
                if table.merge_into(merged, typed_over.get(name, {})):
                    continue
            if my == was:
                chosen = theirs
            elif my != their:
                merged.clashes[name] = _what_they_did(spec, theirs, name)
            if spec.columns:
                kept = range(len(tables[1])) if chosen is mine else ()
                merged.my_rows[name], merged.their_rows[name] = {n: n for n in kept}, {}
        if name in chosen:
            merged.inputs[name] = chosen[name]
    return merged


def _what_they_did(spec: Spec, holder: Raw, name: str) -> str:
    raw = holder.get(name)
    if spec.columns:
        return "also changed this table, in rows that cannot be told from yours"
    if raw is None:
        return "cleared this"
    return "changed this" if isinstance(raw, dict) else f"changed this to {spec.show(raw)}"


@dataclass
class _Table:
    spec: Rows
    name: str
    base: list[Raw]
    mine: list[Raw]
    theirs: list[Raw]

    def merge_into(self, merged: Merged, typed_over: Any) -> bool:
        """False, with nothing done, if it is unsure which row is which."""
        matches = (
            match_rows(self.spec, self.base, self.mine, typed_over),
            match_rows(self.spec, self.base, self.theirs, {}),
        )
        if any(match.candidates for match in matches):
            return False
        my, their = (
            _places(matches[0], self.mine, "mine"),
            _places(matches[1], self.theirs, "theirs"),
        )
        if _both_reordered(my, their):
            return False
        self._pair_new_rows(my, their)
        rows: list[Raw] = []
        merged.my_rows[self.name], merged.their_rows[self.name] = {}, {}
        for row_id in _order(my, their):
            was = self.base[row_id[1]] if row_id[0] == "base" else None
            row, clashes = self._row(
                was,
                self.mine[my[row_id]] if row_id in my else None,
                self.theirs[their[row_id]] if row_id in their else None,
            )
            if row is None:
                continue
            merged.clashes |= {f"{self.name}/{len(rows)}/{c}": what for c, what in clashes.items()}
            if row_id in my:
                merged.my_rows[self.name][my[row_id]] = len(rows)
            if row_id in their:
                merged.their_rows[self.name][len(rows)] = their[row_id]
            rows.append(row)
        if rows:
            merged.inputs[self.name] = rows
        return True

    def _pair_new_rows(self, my: Places, their: Places) -> None:
        """A row that both added, with the same values, is one row."""
        added = defaultdict(list)
        for row_id in my:
            if row_id[0] == "mine":
                added[repr(_row_meaning(self.spec, self.mine[row_id[1]]))].append(row_id)
        for row_id in [row_id for row_id in their if row_id[0] == "theirs"]:
            if alike := added[repr(_row_meaning(self.spec, self.theirs[row_id[1]]))]:
                their[alike.pop(0)] = their.pop(row_id)

    def _row(
        self, was: Raw | None, my: Raw | None, their: Raw | None
    ) -> tuple[Raw | None, dict[str, str]]:
        first = next(iter(self.spec.columns))
        if was is None:
            return my or their, {}
        if my is None or their is None:
            kept = my or their
            if kept is None or not self._changed(was, kept):
                return None, {}
            what = "changed this row, which you removed" if my is None else "removed this row"
            return kept, {first: what}
        mine, theirs = self._changed(was, my), self._changed(was, their)
        row = {c: v for c, v in my.items() if c not in theirs or c in mine}
        row |= {c: v for c, v in their.items() if c in theirs and c not in mine}
        columns, differing = self.spec.columns, self._changed(my, their)
        clashes = {c: _what_they_did(columns[c], their, c) for c in mine & theirs & differing}
        # A new name or unit changes what the row's numbers mean.
        words = sorted(c for c in mine ^ theirs if not columns[c].numeric)
        if words and mine - theirs and theirs - mine:
            clashes.setdefault(words[0], "also changed this row")
        return row, clashes

    def _changed(self, before: Raw, after: Raw) -> set[str]:
        old, new = (_row_meaning(self.spec, row) for row in (before, after))
        return {name for name in old if old[name] != new[name]}


def _places(match: RowMatch, rows: list[Raw], whose: str) -> Places:
    origins = {new: old for old, new in match.moves.items()}
    return {
        ("base", origins[index]) if index in origins else (whose, index): index
        for index in range(len(rows))
    }


def _both_reordered(my: Places, their: Places) -> bool:
    shared = sorted(my.keys() & their.keys())
    mine, theirs = (sorted(shared, key=places.__getitem__) for places in (my, their))
    return shared not in (mine, theirs) and mine != theirs


def _order(my: Places, their: Places) -> list[RowId]:
    """The order of whoever moved rows, with the other's further rows after their neighbours."""
    mine, theirs = (sorted(places, key=places.__getitem__) for places in (my, their))
    old = [row_id for row_id in mine if row_id[0] == "base" and row_id in their]
    leading, other = (theirs, mine) if old == sorted(old) else (mine, theirs)
    following: dict[RowId | None, list[RowId]] = defaultdict(list)
    neighbour, known = None, set(leading)
    for row_id in other:
        if row_id in known:
            neighbour = row_id
        else:
            following[neighbour].append(row_id)
    return following[None] + [each for row_id in leading for each in (row_id, *following[row_id])]
