"""One number of an edition, with the means to follow it back across components."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from determinations.core.editions.edition import ComponentEdition, Edition, united
from determinations.core.inputs.paths import InputPath, value_at
from workings.record import CONFIDENTIAL, Node, Record, used_nodes

# Operations whose result is in the unit of their terms.
SUMS = {"add", "subtract", "total", "plus", "minus", "net"}


@dataclass(frozen=True, eq=False)
class Located:
    edition: Edition
    component: ComponentEdition
    id: str
    # For a bare number whose unit its kind has declared.
    unit: str = ""

    @classmethod
    def find(cls, edition: Edition, key: str, node: str) -> "Located | None":
        component = edition.component(key)
        if component and component.record and node in component.record.nodes:
            return cls(edition, component, node)
        return None

    @property
    def record(self) -> Record:
        assert self.component.record
        return self.component.record

    @property
    def node(self) -> Node:
        return self.record.nodes[self.id]

    @property
    def place(self) -> tuple[str, str]:
        return self.component.key, self.id

    @property
    def value(self) -> Decimal | None:
        return None if self.node.value is None else Decimal(self.node.value)

    def beside(self, node: str) -> "Located":
        return Located(self.edition, self.component, node)

    def repeats(self) -> "Located | None":
        """The number that this merely copies, by a link or under another name."""
        node = self.node
        if node.link:
            return Located.find(self.edition, *node.link)
        return self.beside(node.formula) if isinstance(node.formula, str) else None

    def chain(self) -> list["Located"]:
        """This, and each number that it copies in turn."""
        found = [self]
        while further := found[-1].repeats():
            found.append(further)
        return found

    def root(self) -> "Located":
        return self.chain()[-1]

    @cached_property
    def shown(self) -> Node:
        """The node, with its unit even if its tables show it bare."""
        return united(self.node, self.unit or self._measure())

    def _measure(self, depth: int = 0) -> str:
        node = self.node
        if node.unit.symbol or node.scope.unit or depth > 3:
            return node.scope.unit
        if node.kind == "input":
            # Format 1 recorded no units for prices, which their rows state.
            path = InputPath.parse(self.id.removeprefix("input/"))
            unit = value_at(self.component.inputs, f"{path.whole_row}/unit")
            if path.column.endswith("price") and isinstance(unit, str) and unit != CONFIDENTIAL:
                return unit
        terms = [self.repeats()]
        if isinstance(node.formula, list) and node.formula[0] in SUMS and len(node.formula) < 12:
            terms = [*map(self.beside, used_nodes(node.formula))]
        units = {term._measure(depth + 1) for term in terms if term}
        return units.pop() if len(units) == 1 else ""
