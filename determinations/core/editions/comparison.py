"""Two editions side by side: the inputs that changed and the figures that moved."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.edition import ComponentEdition, Edition
from determinations.core.editions.located import Located, united
from determinations.core.inputs.paths import InputPath
from workings.record import CONFIDENTIAL, Cell, Entry, Node, Record, Ref


class Difference(NamedTuple):
    label: str
    before: str
    after: str
    change: str = ""
    # The ids of the two numbers, where they are numbers.
    before_id: str = ""
    after_id: str = ""


class Compared(NamedTuple):
    title: str
    # "added", "removed" or "".
    fate: str
    inputs: list[Difference]
    figures: list[Difference]
    # Some values are withheld, so it cannot be said whether those changed.
    partial: bool
    key: str = ""


def compare(before: Edition, after: Edition) -> list[Compared]:
    compared = []
    for new in after.components:
        old = before.component(new.key)
        if old is None or old.kind != new.kind:
            compared.append(Compared(new.title, "added", [], [], new.restricted))
            continue
        latest = new.record or Record()
        successors = _successors(old, new) if before.slug == after.slug else {}
        was, now = (
            dict(labelled_inputs(old.record or Record(), successors)),
            dict(labelled_inputs(latest, {})),
        )
        inputs = _differences(Side(before, old, was), Side(after, new, now))
        figures = _differences(
            *(Side(e, c, _named(c)) for e, c in ((before, old), (after, new))), relabel=True
        )
        partial = old.restricted or new.restricted
        compared.append(Compared(new.title, "", inputs, figures, partial, new.key))
    gone = [old for old in before.components if after.component(old.key) is None]
    return compared + [Compared(old.title, "removed", [], [], False) for old in gone]


class Side(NamedTuple):
    edition: Edition
    component: ComponentEdition
    cells: dict[str, Cell]

    def at(self, name: str) -> tuple[Node | str | None, str]:
        cell = self.cells.get(name)
        if isinstance(cell, Ref):
            return Located(self.edition, self.component, cell.node).shown, cell.node
        return cell, ""

    def value(self, name: str) -> object:
        cell = self.cells.get(name)
        record = self.component.record
        return record.nodes[cell.node].value if record and isinstance(cell, Ref) else cell


def _named(component: ComponentEdition) -> dict[str, Cell]:
    record = component.record or Record()
    return {node: Ref(node) for node in [*record.figures.values(), *record.checks.values()]}


def _differences(old: Side, new: Side, *, relabel: bool = False) -> list[Difference]:
    found = []
    for name in new.cells | old.cells:
        if name in old.cells and name in new.cells and old.value(name) == new.value(name):
            continue
        (was, was_id), (now, now_id) = old.at(name), new.at(name)
        node = now or was
        label = node.label if relabel and isinstance(node, Node) else name
        if item := difference(label, was, now):
            found.append(item._replace(before_id=was_id, after_id=now_id))
    return found


def moved_numbers(edition: Edition, component: ComponentEdition, tried: Record) -> list[Difference]:
    """What a what-if moves: the headlines, the other figures, then the other cells of tables."""

    def side(each: ComponentEdition) -> Side:
        record = each.record or Record()
        cells = {record.figures[name]: Ref(record.figures[name]) for name, _ in each.headlines()}
        # A step's id is its place in the calculation, which other inputs can shift.
        steps = {
            record.nodes[cell.node].label: cell
            for table in record.tables
            for row in table.rows
            for cell in row
            if isinstance(cell, Ref) and cell.node.startswith("step/")
        }
        return Side(edition, each, {**cells, **_named(each), **steps})

    old, new = side(component), side(component.model_copy(update={"record": tried}))
    if component.kind in KINDS and KINDS[component.kind].advice_off:
        old = old._replace(cells={n: cell for n, cell in old.cells.items() if n in new.cells})
    return _differences(old, new, relabel=True)


def moved_figures(before: Record, after: Record) -> list[Difference]:
    was, now = (
        {n: united(r.nodes[node]) for n, node in (r.figures | r.checks).items()}
        for r in (before, after)
    )
    found = (
        difference((now.get(name) or was[name]).label, was.get(name), now.get(name))
        for name in now | was
    )
    return [item for item in found if item]


def difference(
    label: str, before: Node | str | None, after: Node | str | None
) -> Difference | None:
    shown = [
        value.show() if isinstance(value, Node) else value or "Not there"
        for value in (before, after)
    ]
    if not (isinstance(before, Node) and isinstance(after, Node) and before.value and after.value):
        return None if shown[0] == shown[1] else Difference(label, shown[0], shown[1])
    change = Decimal(after.value) - Decimal(before.value)
    if abs(change) <= Decimal("1e-18") * max(abs(Decimal(after.value)), Decimal(1)):
        return None
    return Difference(
        label, shown[0], shown[1], "" if after.kind == "check" else signed(after, change)
    )


def signed(node: Node, change: Decimal) -> str:
    """A change in this node's unit, with more places where it would otherwise read as nil."""
    unit = node.shown_unit
    size = abs(unit.scale(change))
    if size and size.adjusted() < -unit.places:
        unit = unit._replace(places=min(-size.adjusted(), unit.places + 4))
    text = unit.show(change)
    text = text if text.startswith("−") else f"+{text}"
    return text.replace("%", " points") if unit.is_percent else text


# For a table's name and a row's index, the labels of that row's numbers in a later edition.
Successors = dict[tuple[str, int], dict[str, str]]


def _row_labels(record: Record, entry: Entry, row: list[Cell]) -> dict[str, str]:
    cells = zip(entry.columns, row, strict=True)
    return {name: record.nodes[cell.node].label for name, cell in cells if isinstance(cell, Ref)}


def _successors(old: ComponentEdition, new: ComponentEdition) -> Successors:
    """Rows go by their names, except that a row which has been renamed keeps its identity."""
    found: Successors = {}
    record = new.record if new.record and new.status == "current" else Record()
    known = {node.label for node in old.record.nodes.values()} if old.record else set()
    for entry in record.inputs:
        earlier = {row: index for index, row in enumerate(old.row_ids.get(entry.name, ()))}
        rows = entry.table.rows if entry.table else []
        for identity, row in zip(new.row_ids.get(entry.name, ()), rows, strict=False):
            labels = _row_labels(record, entry, row)
            if identity in earlier and known.isdisjoint(labels.values()):
                found[entry.name, earlier[identity]] = labels
    return found


def labelled_inputs(record: Record, successors: Successors) -> Iterator[tuple[str, Cell]]:
    for entry in record.inputs:
        if entry.dataset:
            yield entry.label, f"{entry.cell or 'Files'} (fingerprint {entry.dataset[:8]})"
        elif entry.cell:
            yield entry.label, entry.cell
        for index, row in enumerate(entry.table.rows if entry.table else []):
            own, later = _row_labels(record, entry, row), successors.get((entry.name, index), {})
            for column, cell in zip(entry.columns, row, strict=True):
                if isinstance(cell, Ref):
                    yield f"{entry.label}: {later.get(column, own[column])}", cell
            texts = [cell for cell in row if isinstance(cell, str) and cell]
            if texts and CONFIDENTIAL not in texts:
                first = next(iter((later or own).values()), "")
                files = [
                    dataset[:8]
                    for path, dataset in entry.datasets.items()
                    if InputPath.parse(path).row == index
                ]
                name = first.partition(", ")[2] if first else texts[0]
                yield f"{entry.label}: {name}", ", ".join([*texts, *files])
