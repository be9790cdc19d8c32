"""Going back to an entry in the change log, or undoing that one entry.

Either is an ordinary edit, which is logged and can be undone in turn.
"""

from collections.abc import Collection, Mapping
from copy import deepcopy
from typing import Any

from accounts.models import User
from determinations import editing
from determinations.core.calculating.file import Citation, ComponentFile, Details
from determinations.core.calculating.kinds import kind_named
from determinations.core.inputs.flat import row_names
from determinations.core.inputs.input_type import Spec
from determinations.core.inputs.links import Raw, in_order
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import covered, enclosing, input_name, value_at
from determinations.core.inputs.row_identity import Edit
from determinations.core.inputs.table_spec import Rows, tables_of
from determinations.editing.annotations import CITE_AGAIN
from determinations.editing.merging import meaning
from determinations.models import Version
from workbench import saving
from workbench.models import Checkpoint
from workbench.options import checkpoints
from workbench.units import reinterpreted
from workings import Refusal

# The part that stands for the version's details. No key starts with a hyphen.
DETAILS = "-details"
NOT_RELEASED = "Figures that were released are not released again. Release them afresh if need be."


class Restoration:
    """What each part of a version would become: a component's file, or None to remove it."""

    def __init__(self, version: Version, checkpoint: Checkpoint, *, undo: bool) -> None:
        self._now = now = {c.key: editing.as_file(c) for c in version.components.all()}
        then, details = checkpoints.files_at(checkpoint), checkpoint.details
        # The files whose marks and sources come back with their values.
        self._earlier, self._checkpoint = then, checkpoint
        self._targets: dict[str, ComponentFile | None] = {k: then.get(k) for k in then | now}
        if undo:
            if (previous := checkpoints.before(checkpoint)) is None:
                raise Refusal("Nothing is kept from before this entry.")
            self._earlier = was = checkpoints.files_at(previous)
            self._checkpoint = previous
            self._targets = {
                key: _undone(was.get(key), then.get(key), now.get(key))
                for key in was | then
                if was.get(key) != then.get(key)
            }
            details = {n: v for n, v in previous.details.items() if details.get(n) != v}
        current = checkpoints.details_of(version)
        self._details = {n: v for n, v in details.items() if current.get(n, v) != v}

    def parts(self) -> dict[str, str]:
        """The title of each part that differs."""
        parts = {DETAILS: "Details and reasons"} if self._details else {}
        for key, target in self._targets.items():
            now = self._now.get(key)
            if target != now and (file := now or target):
                parts[key] = file.title
        return parts

    def make(self, version: Version, user: User, parts: Collection[str]) -> list[str]:
        wanted = self.parts().keys() & set(parts)
        chosen = {key: file for key, file in self._targets.items() if key in wanted}
        notices: list[str] = []
        if DETAILS in parts and self._details:
            typed = Details(**self._details).model_dump(include=set(self._details))
            editing.save_details(version, user, typed, version.revision)
            version = version.locked()
        coming = {key: file for key, file in chosen.items() if file}
        inputs = {key: file.inputs for key, file in (self._now | coming).items()}
        for key in filter(coming.__contains__, in_order(inputs)):
            notices += self._put_back(version, user, coming[key])
        for key in reversed(in_order(inputs)):
            if key in chosen and key not in coming:
                revision = version.components.get(key=key).revision
                editing.delete_component(version, user, key, revision)
        return list(dict.fromkeys(notices))

    def _put_back(self, version: Version, user: User, target: ComponentFile) -> list[str]:
        now = self._now.get(target.key)
        if now is None:
            given = self._with_later_marks(target.model_copy(update={"released": []}), {})
            saved = saving.save(version, user, given, None)
            return [*saved.notices, *([NOT_RELEASED] if target.released else [])]
        if now.kind != target.kind:
            raise Refusal(f"{now.title} is now another kind of component. Remove it first.")
        notices = saving.save_inputs(version, user, target.key, target.inputs, target.title)
        component = version.components.get(key=target.key)
        given = _annotated(editing.as_file(component), self._earlier[target.key], now)
        given = self._with_later_marks(given, now.inputs)
        saving.save(version, user, given, component.revision, recited=True)
        if not any(source.outdated for source in given.sources.values()):
            notices = [notice for notice in notices if notice != CITE_AGAIN]
        return notices

    def _with_later_marks(self, given: ComponentFile, now: Raw) -> ComponentFile:
        """A value that comes back may have been found to be a secret only after it was entered."""
        model = kind_named(given.kind).inputs
        coming = Edit(model, now, given.inputs).changed
        held = {place for item in coming for place in enclosing(item.path)}
        for later in checkpoints.marked_since(self._checkpoint, given):
            marks = _marks_from(Edit(model, later.inputs, given.inputs), later, given)
            given.confidential = [*given.confidential_paths, *filter(held.__contains__, marks)]
        return given


def _marks_from(edit: Edit, other: ComponentFile, given: ComponentFile) -> list[str]:
    """Where another revision's marks would fall, less those that `given` has already."""
    held, marks = set(given.confidential_paths), other.confidential_paths
    places = (place for path in marks for place in (edit.moved(path), *edit.candidates(path)))
    return list(dict.fromkeys(place for place in places if place and not covered(place, held)))


def _annotated(given: ComponentFile, earlier: ComponentFile, now: ComponentFile) -> ComponentFile:
    """`given` with the marks that its values once had, and the sources that were cited for them."""
    edit = Edit(kind_named(given.kind).inputs, earlier.inputs, given.inputs)
    given.confidential = [*given.confidential_paths, *_marks_from(edit, earlier, given)]
    only_annotations = now.inputs == given.inputs
    for path, source in earlier.sources.items():
        place = edit.moved(path)
        if not place or value_at(earlier.inputs, path) != value_at(given.inputs, place):
            continue
        standing = given.sources.get(place)
        # A source cited later, for a value that is not changing, is the better one.
        if standing is None or standing.outdated or only_annotations:
            given.sources[place] = source
    for place, source in list(given.sources.items()):
        if source.outdated and _cited_for(earlier, edit, place, source):
            del given.sources[place]
    return given


def _cited_for(earlier: ComponentFile, edit: Edit, place: str, flag: Citation) -> bool:
    """Whether a cell's outdated source is just its table's, first cited for the restored value."""
    name = input_name(place)
    plain = flag.model_copy(update={"outdated": False})
    own = {edit.moved(path) for path in earlier.sources}
    unchanged = not any(covered(item.path, {place}) for item in edit.changed)
    return place not in own and earlier.sources.get(name) == plain and unchanged and name in own


def _undone(
    was: ComponentFile | None, then: ComponentFile | None, now: ComponentFile | None
) -> ComponentFile | None:
    """`now`, less the change from `was` to `then`. Later changes to other values stand."""
    if was is None or then is None:
        return was
    if now is None or now.kind != was.kind:
        return now
    model = kind_named(now.kind).inputs
    inputs = _reverted(specs_of(model), was.inputs, then.inputs, now.inputs)
    for name, spec in tables_of(model).items():
        tables = [file.inputs.get(name) or [] for file in (was, then, now)]
        if all(isinstance(rows, list) for rows in tables) and tables[0] != tables[1] != tables[2]:
            inputs[name] = _reverted_rows(spec, *tables)
            if not inputs[name]:
                del inputs[name]
    for item, words in reinterpreted(model, inputs, was.inputs, now.inputs):
        raise Refusal(f"This entry cannot be undone on its own. In {item.label}, {words}")
    title = was.title if was.title != then.title else now.title
    # It keeps the earlier marks and sources, which `_put_back` adds to those that are there now.
    return was.model_copy(update={"inputs": inputs, "title": title})


def _reverted(specs: Mapping[str, Spec], was: Raw, then: Raw, now: Raw) -> Raw:
    """A value that was only spelt another way, as a form spells a file's, was not changed."""
    values = deepcopy(now)
    for name, spec in specs.items():
        if meaning(spec, was, name) == meaning(spec, then, name):
            continue
        if name in was:
            values[name] = was[name]
        else:
            values.pop(name, None)
    return values


def _reverted_rows(spec: Rows, *tables: Any) -> list[Raw]:
    was, then, now = (dict(zip(row_names(spec, rows), rows, strict=True)) for rows in tables)
    if not spec.unique and not list(was) == list(then) == list(now):
        # Rows that share a key cannot be told apart once any has come or gone.
        return list(was.values())
    rows = [
        _reverted(spec.columns, was[name], then[name], row) if name in was and name in then else row
        for name, row in now.items()
        if name in was or name not in then
    ]
    for index, (name, row) in enumerate(was.items()):
        if name not in then and name not in now:
            rows.insert(index, row)
    return rows
