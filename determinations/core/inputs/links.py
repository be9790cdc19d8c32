"""What a component draws on besides its own typed values: other components, and datasets."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from functools import cache, cached_property
from typing import Any

from determinations.core.inputs.datasets import Data, DatasetFiles
from determinations.core.inputs.outputs import OutputType
from determinations.core.registry import REGISTRY
from marketdata.spelling import quoted
from workings import Quantity, Refusal
from workings.record import Record, Ref
from workings.refusal import Pending

Raw = dict[str, Any]
Arrays = Mapping[str, Any]


class LazyArrays(Mapping[str, Any]):
    """Arrays by name, each read when it is first asked for."""

    def __init__(self, names: Iterable[str], read: Callable[[str], Any]) -> None:
        self._names, self._read = list(names), cache(read)

    def __getitem__(self, name: str) -> Any:
        if name not in self._names:
            raise KeyError(name)
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def nearest(name: str, known: Mapping[str, Any] | list[str]) -> str:
    """A hint to end a message with, or nothing."""
    matches = get_close_matches(name[:200], list(known), n=1, cutoff=0.5)
    return f" Did you mean “{matches[0]}”?" if matches else ""


def output_name(kind: str, wanted: OutputType) -> str:
    """The name under which a kind gives a type of output, or nothing."""
    outputs = REGISTRY[kind].outputs if kind in REGISTRY else {}
    return next((name for name, output in outputs.items() if output.type == wanted), "")


@dataclass
class Upstream:
    """A linked component. Asking for its result raises `Pending` until it is calculated."""

    key: str
    kind: str
    raw: Raw
    load_record: Callable[[], Record | None] = lambda: None
    load_arrays: Callable[[], Arrays] = dict

    @cached_property
    def record(self) -> Record:
        record = self.load_record()
        if record is None:
            raise Pending
        return record

    @cached_property
    def arrays(self) -> Arrays:
        _ = self.record
        return self.load_arrays()

    def output(self, wanted: OutputType) -> str:
        """The name of this component's output of a type."""
        if name := output_name(self.kind, wanted):
            return name
        raise Refusal(f"This needs {wanted.title}, which {quoted(self.key)} does not give.")

    def preview(self, wanted: OutputType) -> Mapping[str, Any]:
        """What its kind can say of an output before it is calculated."""
        return REGISTRY[self.kind].outputs[self.output(wanted)].preview(self.raw)

    def figure(self, name: str) -> Quantity:
        figures = self.record.figures
        if name not in figures:
            raise Refusal(
                f"The linked component has no figure {quoted(name)}.{nearest(name, figures)}"
            )
        return self._quantity(figures[name])

    def rows(self, name: str) -> list[dict[str, Any]]:
        """A table that the component offers, as text and linked quantities."""
        if name not in self.record.offers:
            raise Refusal("The linked component has no table that fits this input.")
        return [
            {
                c: self._quantity(cell.node) if isinstance(cell, Ref) else cell
                for c, cell in row.items()
            }
            for row in self.record.offers[name]
        ]

    def _quantity(self, node_id: str) -> Quantity:
        node = self.record.nodes[node_id]
        if node.value is None:
            raise Refusal(f"The linked figure, {node.label}, has no value that can be used here.")
        quantity = Quantity("link", Decimal(node.value), node.unit, node.label, node.symbol)
        quantity.id, quantity.link = f"link/{self.key}/{node_id}", (self.key, node_id)
        quantity.scope = self.record.scope_of(node)
        return quantity


@dataclass
class Links:
    """All that a component can see of the version around it."""

    components: Mapping[str, Upstream]
    open_dataset: Callable[[str], DatasetFiles]
    # The year being decided, if the version has one.
    year: str = ""
    # To repeat an earlier calculation: what libraries supplied to it, and the corrections that
    # have been made since.
    supplied: Mapping[str, list[str]] = field(default_factory=dict)
    uncorrected: frozenset[str] = frozenset()
    # Set when a table waits on another component, so that rules about its rows cannot run yet.
    incomplete: bool = field(default=False, init=False)

    def component(self, key: object) -> Upstream:
        if not isinstance(key, str) or key not in self.components:
            hint = nearest(str(key), self.components)
            raise Refusal(f"There is no component {quoted(str(key))} to link to.{hint}")
        return self.components[key]

    def data(self, reference: Raw) -> Data:
        if "files" in reference:
            raise Refusal('Paths cannot be used here. Upload the files, then give {"dataset": ID}.')
        if set(reference) - {"options"} != {"dataset"} or not isinstance(reference["dataset"], str):
            raise Refusal('Give files as {"files": [paths]}, or over the API as {"dataset": ID}.')
        return Data(self.open_dataset(reference["dataset"]), options_of(reference))


def options_of(reference: Raw) -> dict[str, str]:
    options = reference.get("options", {})
    if not isinstance(options, dict) or not all(isinstance(v, str) for v in options.values()):
        raise Refusal("Give the options as names with text values.")
    return options


def references(raw: Any, marker: str, path: str = "") -> Iterator[tuple[str, Raw]]:
    """Each object in the inputs that has the key `marker` (`from`, `dataset`, `files`), by path."""
    if isinstance(raw, dict):
        # An input or a column may itself be called "from"; a reference has no other keys.
        if path and marker in raw and set(raw) <= {marker, "figure", "options"}:
            yield path, raw
            return
        items: Any = raw.items()
    elif isinstance(raw, list):
        items = enumerate(raw)
    else:
        return
    for name, value in items:
        if isinstance(value, dict | list):
            yield from references(value, marker, f"{path}/{name}" if path else name)


def is_link(value: Any) -> bool:
    return isinstance(value, dict) and "from" in value


def linked_keys(raw: Raw) -> list[str]:
    keys = (reference["from"] for _, reference in references(raw, "from"))
    return list(dict.fromkeys(key for key in keys if isinstance(key, str)))


def in_order(inputs: Mapping[str, Raw]) -> list[str]:
    """Component keys, each after those it links to and otherwise as given. Refuses a cycle."""
    ordered: dict[str, None] = {}

    def visit(key: str, trail: list[str]) -> None:
        if key in trail:
            circle = " → ".join([*trail[trail.index(key) :], key])
            raise Refusal(f"These components link in a circle: {circle}.")
        if key in inputs and key not in ordered:
            for linked in linked_keys(inputs[key]):
                visit(linked, [*trail, key])
            ordered[key] = None

    for key in inputs:
        visit(key, [])
    return list(ordered)
