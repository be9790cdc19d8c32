"""What is confidential in one component, and how far that reaches."""

from collections.abc import Collection
from itertools import permutations

from determinations.core.edition import ComponentEdition, Edition
from determinations.core.links import references
from determinations.core.paths import covered, enclosing
from workings.record import Entry, Record


def confidential_elsewhere(edition: Edition) -> dict[str, list[str]]:
    """By key, the inputs that read a file which another marks as confidential, even in part."""
    uses = []
    for component in edition.components:
        marks = set(component.confidential)
        holders = _holders(marks)
        for path, reference in references(component.inputs, "dataset"):
            info = edition.datasets.get(reference["dataset"])
            files = {reference["dataset"], *(file.sha256 for file in (info.files if info else ()))}
            uses.append((component.key, path, files, covered(path, marks) or path in holders))
    found: dict[str, list[str]] = {component.key: [] for component in edition.components}
    for (key, path, files, _), (_, _, others, marked) in permutations(uses, 2):
        if marked and files & others:
            found[key].append(path)
    return found


def _holders(marks: Collection[str]) -> set[str]:
    return {outer for mark in marks for outer in enclosing(mark)}


class Secrecy:
    """A confidential number taints just what its workings reach.

    Anything else that is confidential (a name, a row, a table, a dataset) can turn up in labels
    and in the layout of tables, where no trace follows it, so the component is `sealed`. An
    option or a date chooses the formulas themselves: it `shapes_everything`.
    """

    def __init__(
        self, component: ComponentEdition, elsewhere: list[str], sealed: Collection[str]
    ) -> None:
        record = component.record or Record()
        entries = {entry.name: entry for entry in record.inputs}
        names = {*entries, *component.inputs}
        marks = [mark for mark in component.confidential if mark.split("/")[0] in names]
        marks += elsewhere
        marks += [entry.name for entry in record.inputs if entry.component in sealed]
        numbers = [mark for mark in marks if f"input/{mark}" in record.nodes]
        others = [mark for mark in marks if f"input/{mark}" not in record.nodes]
        # A row's text is in the label of each of its numbers, so the whole row goes with it.
        widened = [
            mark if self._is_dataset(entries, mark) else "/".join(mark.split("/")[:2])
            for mark in others
        ]
        self.paths = list(dict.fromkeys(numbers + widened))
        self._lookup = set(self.paths)
        # Each secret, and the row and the table that it stands in.
        self.holders = _holders(self.paths)
        self.sealed = bool(others)
        self.shapes_everything = any(self._is_option(entries.get(mark)) for mark in others)
        self._texts = {
            text.casefold() for entry in record.inputs for text in self._secret_texts(entry)
        }

    def covers(self, path: str) -> bool:
        return covered(path, self._lookup)

    def betrayed_by(self, *texts: str) -> bool:
        joined = "\n".join(texts).casefold()
        return any(secret in joined for secret in self._texts)

    def _secret_texts(self, entry: Entry) -> list[str]:
        cells = [entry.cell] if self.covers(entry.name) else []
        for index, row in enumerate(entry.table.rows if entry.table else []):
            cells += row if self.covers(f"{entry.name}/{index}") else []
        return [cell for cell in cells if isinstance(cell, str) and cell]

    @staticmethod
    def _is_dataset(entries: dict[str, Entry], path: str) -> bool:
        entry = entries.get(path.split("/")[0])
        return entry is not None and path in entry.datasets

    @staticmethod
    def _is_option(entry: Entry | None) -> bool:
        return entry is not None and not (entry.table or entry.dataset or entry.component)
