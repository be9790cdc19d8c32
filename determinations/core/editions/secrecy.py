"""What is confidential in one component, and how far that reaches."""

from collections.abc import Collection

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.spread import Spread, holders
from determinations.core.inputs.model import specs_of
from determinations.core.inputs.paths import InputPath, covered, input_name
from workings.record import Entry, Record


def confidential_elsewhere(edition: Edition) -> dict[str, list[str]]:
    """By key, the unmarked inputs that are withheld because of a mark somewhere else."""
    return {key: list(paths) for key, paths in Spread(edition).added.items()}


class Secrecy:
    """How far a component's marks reach, which depends on what is marked.

    A number withholds only what its workings reach. A name, a row, a table or a dataset can turn
    up in labels and in the layout of tables, where it cannot be traced, so the component
    `hides_text`. An option or a date chooses the formulas themselves, so it `shapes_everything`.

    It is given the paths that marks `elsewhere` withhold, and the key of each upstream component
    that `hides_text`.
    """

    def __init__(
        self, component: ComponentEdition, elsewhere: list[str], hides_text: Collection[str]
    ) -> None:
        record = component.record or Record()
        entries = {entry.name: entry for entry in record.inputs}
        names = {*entries, *component.inputs}
        marks = [mark for mark in component.confidential if input_name(mark) in names]
        marks += elsewhere
        marks += [entry.name for entry in record.inputs if entry.component in hides_text]
        # A number that may also be "None" chooses between methods, as an option does.
        specs = specs_of(KINDS[component.kind].inputs) if component.kind in KINDS else {}
        options = {name for name, spec in specs.items() if spec.nullable}
        numbers = [mark for mark in marks if f"input/{mark}" in record.nodes]
        others = [m for m in marks if f"input/{m}" not in record.nodes or m in options]
        # A row's text is in the label of each of its numbers, so the whole row goes with it.
        widened = [
            mark if self._is_dataset(entries, mark) else InputPath.parse(mark).whole_row
            for mark in others
        ]
        self.paths = list(dict.fromkeys(numbers + widened))
        self._lookup = set(self.paths)
        # Each secret, and the row and the table that it stands in.
        self.holders = holders(self.paths)
        self.hides_text = bool(others)
        self.shapes_everything = any(self._is_option(entries.get(mark)) for mark in others)
        self._texts = {
            text.casefold() for entry in record.inputs for text in self._secret_texts(entry)
        }
        # A label is withheld for naming any option, or its absence would show which was taken.
        secret_specs = (spec for name, spec in specs.items() if self.covers(name))
        self._texts |= {text.casefold() for spec in secret_specs for text in spec.options.values()}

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
        entry = entries.get(input_name(path))
        return entry is not None and path in entry.datasets

    @staticmethod
    def _is_option(entry: Entry | None) -> bool:
        return entry is not None and not (entry.table or entry.dataset or entry.component)
