"""How one figure was calculated: its formula in words, in symbols and with the numbers put in."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import ascii_lowercase

from workings.formulas import Notation
from workings.operations import Operation
from workings.record import Formula, Node, Record, used_nodes
from workings.units import Unit

# A longer list is written as its first terms, an ellipsis and its last.
LONGEST_LIST = 8
# Terms show more places than results, so that a reader's own arithmetic lands on the result.
EXTRA_PLACES = 4


@dataclass(frozen=True)
class Term:
    id: str
    symbol: str
    node: Node


@dataclass(frozen=True)
class Explanation:
    words: str
    symbols: str
    numbers: str
    terms: list[Term]


class _Prose(Notation):
    def __init__(self, name: Callable[[str], str], *, labelled: bool = False) -> None:
        self._name = name
        self._labelled = labelled

    def node(self, node: str) -> str:
        return self._name(node)

    def constant(self, value: Decimal, label: str) -> str:
        number = Unit("", 0).fitted(value).number(value)
        return f"{number} {label}" if label and self._labelled else number

    def template(self, operation: Operation) -> str:
        return operation.words

    def pool(self, name: str, arguments: Sequence[Formula]) -> str:
        if len(arguments) <= LONGEST_LIST:
            return "; ".join(map(self.write, arguments))
        first = "; ".join(map(self.write, arguments[:3]))
        return f"{first}; … {len(arguments) - 4:,} more …; {self.write(arguments[-1])}"


def explain(record: Record, node_id: str) -> Explanation:
    """A node with no formula has no lines; its terms are what it is known to rest on."""
    node = record.nodes[node_id]
    used = list(dict.fromkeys(used_nodes(node.formula) if node.formula else node.rests_on or []))
    symbols = dict(zip(used, _symbols([record.nodes[term] for term in used]), strict=True))
    terms = [Term(term, symbols[term], record.nodes[term]) for term in used]
    if not node.formula:
        return Explanation("", "", "", terms)
    return Explanation(
        words=_Prose(lambda term: f"[{record.nodes[term].label}]", labelled=True).write(
            node.formula
        ),
        symbols=_Prose(symbols.__getitem__).write(node.formula),
        numbers=_Prose(lambda term: _number(record.nodes[term], symbols[term])).write(node.formula),
        terms=terms,
    )


def _number(node: Node, symbol: str) -> str:
    if node.value is None:
        return symbol
    value = Decimal(node.value)
    places = node.unit.fitted(value).places
    if node.kind != "input" or node.link:
        places = min(places, node.unit.places + EXTRA_PLACES)
    return Unit(node.unit.symbol, places).number(value) + ("%" if node.unit.is_percent else "")


def _symbols(nodes: Sequence[Node]) -> list[str]:
    """Each node's own symbol, or a spare letter, with subscripts wherever one repeats."""
    taken = {node.symbol for node in nodes}
    spare = [letter for letter in ascii_lowercase if letter not in taken]
    if sum(not node.symbol for node in nodes) > len(spare):
        spare = ["a"] * len(nodes)
    letters = iter(spare)
    bases = [node.symbol or next(letters) for node in nodes]
    counts, seen = Counter(bases), Counter[str]()
    subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    symbols = []
    for base in bases:
        seen[base] += 1
        symbols.append(base + str(seen[base]).translate(subscripts) if counts[base] > 1 else base)
    return symbols


def scope_shown(record: Record, node_id: str) -> dict[str, str]:
    """The parts of its scope that a figure, or a linked input, has."""
    node = record.nodes[node_id]
    scope = record.scope_of(node) if node_id.startswith("figure/") else node.scope
    return {part: value for part, value in scope._asdict().items() if value and not node.withheld}
