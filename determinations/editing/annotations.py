"""Keeping a component's confidential marks and sources true when its inputs change."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import count

from determinations.core.calculating.file import Citation, ComponentFile
from determinations.core.inputs.flat import copies_of
from determinations.core.inputs.parsing import locate
from determinations.core.inputs.paths import InputPath, covered, enclosing, input_name, value_at
from determinations.core.inputs.row_identity import Edit, TypedOver
from determinations.core.inputs.table_spec import tables_of
from determinations.editing.former_secrets import FormerSecrets
from determinations.models import Component

ANNOTATIONS = ("sources", "confidential", "released")
# With more changed values than this under one source, the source is flagged as a whole.
MOST_FLAGGED = 20
CITE_AGAIN = (
    "A value has changed since its source was cited. Cite it again under Sources and "
    "confidentiality."
)


class Carrying:
    """Carries `old`'s marks and sources over to `given`, which replaces it. Call `apply` once.

    `omitted` names those of `ANNOTATIONS` that the caller left out. They follow their rows, as do
    any that are given just as they were stored. `typed_over` says which old row each new one was
    typed over in a grid, and `sure` takes that as certain.
    """

    def __init__(
        self,
        old: Component,
        given: ComponentFile,
        former: FormerSecrets,
        omitted: Collection[str] = (),
        typed_over: TypedOver | None = None,
        *,
        sure: bool = False,
    ) -> None:
        self._old, self._given, self._former, self._omitted = old, given, former, omitted
        self._edit = Edit(old.definition.inputs, old.inputs, given.inputs, typed_over, sure=sure)
        self._unsure = list(old.unsure)
        # What staff should be told.
        self.notices: list[str] = []

    def apply(self, component: Component, *, recited: bool = False) -> None:
        """Change `given`, and give `component` its rows' identities and its doubts.

        With `recited`, the sources are taken as given for the new values.
        """
        given, fresh = self._given, count(self._old.rows_made)
        given.confidential = self._marks()
        if not recited:
            given.sources = self._sources()
        if "released" in self._omitted:
            given.released = self._old.released
        marked = {input_name(path) for path in given.confidential}
        component.unsure = [name for name in dict.fromkeys(self._unsure) if name in marked]
        component.row_ids = self._edit.row_ids(self._old.row_ids, fresh)
        component.rows_made = next(fresh)

    def _marks(self) -> list[str]:
        edit, stored = self._edit, self._old.confidential
        left_out = "confidential" in self._omitted or (
            self._old.pk and self._given.confidential is None
        )
        # A path that is sent back may also be meant for the row that now stands there.
        marks = [] if left_out else list(self._given.confidential_paths)
        stated = set(stored if left_out else marks)
        kept = [path for path in stored if path in stated]
        marks = [path for path in marks if path not in stored or not self._past_the_end(path)]
        decided = {input_name(path) for path in stated.symmetric_difference(stored)}
        self._unsure = [name for name in self._unsure if name not in decided]
        unsure: dict[str, bool] = {}
        for path in kept:
            moved, candidates = edit.moved(path), edit.candidates(path)
            marks += [*filter(None, [moved]), *candidates]
            unsure[input_name(path)] = unsure.get(input_name(path)) or bool(candidates)
            if not (moved or candidates):
                self._notice(
                    "A row with a confidential value is gone. If it comes back, so does its mark."
                )
        for name in filter(unsure.get, unsure):
            self._doubt(
                name,
                "it is unsure which row is the confidential one, so each candidate is marked",
            )
        marks += _not_under(marks, copies_of(edit.model, edit.before, edit.after, kept))
        for path in _not_under(marks, self._former.returned(edit)):
            marks.append(path)
            self._doubt(
                input_name(path), "something that was confidential is back, and is marked again"
            )
        if joining := _not_under(marks, self._in_secret_columns(kept, decided)):
            marks += joining
            self._notice("A new value is marked confidential, as every other in its column is.")
        self._former.remember(edit, kept)
        return list(dict.fromkeys(marks))

    def _in_secret_columns(self, marks: list[str], decided: Collection[str]) -> Iterator[str]:
        """The cells of each column that had several values, all of them marked."""
        edit, cells = self._edit, Counter[tuple[str, str]]()
        cells.update((p.name, p.column) for p in map(InputPath.parse, marks) if p.column)
        for (name, column), marked in cells.items():
            if marked > 1 and edit.matches.get(name) and name not in decided:
                filled = (n for n, row in enumerate(edit.before[name]) if column in row)
                if {str(InputPath(name, n, column)) for n in filled} <= set(marks):
                    rows = enumerate(edit.after.get(name, []))
                    yield from (str(InputPath(name, n, column)) for n, row in rows if column in row)

    def _past_the_end(self, path: str) -> bool:
        name, row, _ = InputPath.parse(path)
        rows = self._edit.after.get(name, [])
        return (
            row is not None
            and name in self._edit.matches
            and not (isinstance(rows, list) and rows[row:])
        )

    def _doubt(self, name: str, what: str) -> None:
        self._unsure.append(name)
        label = locate(self._edit.model, name)
        self._notice(
            f"In {label}, {what}. Confirm this under Sources and confidentiality before review."
        )

    def _notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def _sources(self) -> dict[str, Citation]:
        stored = {path: Citation(**source) for path, source in self._old.sources.items()}
        # A table's own source goes last, so that it outlasts those of rows that have left it.
        order = sorted(stored, key=lambda path: InputPath.parse(path).row is None)
        followed = {moved: stored[path] for path in order if (moved := self._edit.moved(path))}
        sources = dict(self._given.sources)
        if "sources" in self._omitted or sources == stored:
            places = dict.fromkeys(filter(None, map(self._edit.moved, stored)))
            sources = {path: followed[path] for path in places}
            if any(self._edit.moved(path) is None for path in stored):
                self._notice("A row that had a source is gone or renamed, and its source with it.")
        unchanged = {path for path, source in sources.items() if followed.get(path) == source}
        beneath = defaultdict(list)
        for path in dict.fromkeys(self._changed(unchanged)):
            cited = [place for place in enclosing(path) if place in sources]
            if cited and cited[-1] in unchanged and not sources[cited[-1]].outdated:
                beneath[cited[-1]].append(path)
        for place, paths in beneath.items():
            outdated = sources[place].model_copy(update={"outdated": True})
            sources |= dict.fromkeys([place] if paths[MOST_FLAGGED:] else paths, outdated)
            self._notice(CITE_AGAIN)
        return sources

    def _changed(self, cited: Collection[str]) -> Iterator[str]:
        """The paths of the values that changed. A new row counts as one."""
        edit, tables = self._edit, tables_of(self._edit.model)
        new_rows = {name: edit.new_rows(name) for name in edit.matches}
        for item in edit.changed:
            place = InputPath.parse(item.path)
            if place.row in new_rows.get(place.name, ()):
                yield place.whole_row
            elif place.row is None or place.column not in tables[place.name].key:
                yield item.path
        for path in self._old.sources:
            moved = edit.moved(path)
            cleared = (
                value_at(edit.before, path) is not None
                and value_at(edit.after, moved or "") is None
            )
            if moved in cited and moved and cleared:
                yield moved


def _not_under(marks: Iterable[str], paths: Iterable[str]) -> list[str]:
    """The paths that no mark covers yet."""
    lookup = set(marks)
    return [path for path in paths if not covered(path, lookup)]
