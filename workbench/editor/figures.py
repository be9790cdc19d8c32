"""The figures that a number can be linked to: those whose units fit it."""

from decimal import Decimal
from typing import Any

from determinations.editing.link_names import LinkNames
from determinations.runs.graph import Graph
from workings import Unit
from workings.conversion import factor
from workings.record import Node

MOST_OFFERED = 60


def linkable(graph: Graph, key: str, unit: str | None, search: str) -> dict[str, Any]:
    """Labels that match best come first, then figures in the very unit, then headlines.

    A `unit` of None fits every figure.
    """
    names, words = LinkNames(graph, key), search.casefold().split()
    records = {other: component.record() for other, component in names.components.items()}
    found = []
    for (other, name), text in names.texts.items():
        record = records[other]
        assert record
        node = record.figure(name)
        given = record.scope_of(node).unit or node.unit.symbol
        fits = node.value is not None and (unit is None or factor(given, unit) is not None)
        if fits and all(word in text.casefold() for word in words):
            label = node.label.casefold()
            unmatched = sum(word not in label for word in words)
            rank = (
                unmatched,
                label != " ".join(words),
                unit not in (given, None),
                name not in record.headlines,
            )
            found.append((rank, other, name, text, node, given))
    found.sort(key=lambda figure: figure[0])
    return {
        "unit": unit and unit.removesuffix("/*"),
        "figures": [
            {
                "text": text,
                "by_name": names.by_name(other, name),
                "link": {"from": other, "figure": name},
                "label": node.label,
                "component": names.titles[other]
                + ("" if graph.is_current(other) else " (out of date)"),
                "value": _value(node, given, given if unit is None else unit),
            }
            for _, other, name, text, node, given in found[:MOST_OFFERED]
        ],
        "more": len(found[MOST_OFFERED:]),
        "uncalculated": [names.titles[other] for other, record in records.items() if not record],
    }


def _value(node: Node, given: str, wanted: str) -> str:
    value = Decimal(str(node.value))
    shown = node.show() if node.unit.symbol else Unit(given, node.unit.places).show(value)
    if (ratio := factor(given, wanted)) in (None, 1):
        return shown
    return f"{shown}, or {Unit(wanted.removesuffix('/*'), 4).show(value * (ratio or 1))}"
