"""A version's decision as its pages show it."""

from collections.abc import Iterable
from typing import Any

from determinations.core.editions.decision import (
    BILL,
    PART,
    Decided,
    in_reading_order,
    leading,
    measured_against,
)
from determinations.core.editions.located import Located
from determinations.pages.display.links import figure, price_url

MOST_ROWS = 60


def price_row(each: Decided, query: str) -> dict[str, Any]:
    return {
        "decided": each,
        "url": price_url(each, query),
        "value": figure(each.at, query),
        "before": figure(each.before, query),
        "with_gst": figure(each.with_gst, query),
    }


def price_table(decided: Iterable[Decided], query: str) -> dict[str, Any]:
    groups: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for each in decided:
        group = "Typical bills" if each.role == BILL else each.group
        if each.role == PART and each.price.tariff:
            group = f"{each.at.component.title}: {group}"
        groups.setdefault((each.at.component.key, group), []).append(price_row(each, query))
    rows = [row for listed in groups.values() for row in listed]
    return {
        "groups": [(name, _shared_basis(listed), listed) for (_, name), listed in groups.items()],
        "compared": any(row["before"] for row in rows),
        "taxed": any(row["with_gst"] for row in rows),
    }


def _shared_basis(rows: list[dict[str, Any]]) -> str:
    bases = {row["decided"].basis for row in rows}
    return str(bases.pop()) if len(bases) == 1 else ""


def decision_context(decided: list[Decided], query: str) -> dict[str, Any]:
    cards, rest = leading(decided), in_reading_order(decided)
    return {
        "cards": [price_row(each, query) for each in cards],
        "prices": price_table(rest[:MOST_ROWS], query) if rest else None,
        "unlisted": len(rest[MOST_ROWS:]),
        "has_parts": any(each.role == PART for each in decided),
        "against": measured_against(decided),
    }


def bearing_on(each: Decided, causes: list[Located], decided: list[Decided]) -> list[Decided]:
    """What a price was set within: its own cap, and what its causes' components link to."""
    records = {at.component.key: at.record for at in causes if at.node.kind == "input"}
    taken = {node.link for record in records.values() for node in record.nodes.values()}
    return [
        other
        for other in decided
        if other is not each
        and not other.price.tariff
        and (
            other.at.place in taken
            or (other.group == each.group and other.price.label.startswith(f"{each.price.label} ("))
        )
    ][:6]
