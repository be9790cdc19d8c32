"""A result's main figures and checks, beside those that are saved."""

from decimal import Decimal
from typing import NamedTuple

from determinations.core.editions.edition import united
from workbench.trial import leading_figures
from workings.record import Node, Record

MOST_HEADLINES = 6


class Headline(NamedTuple):
    label: str
    value: str
    # Such as "+$1,200.00". Nothing if it has not moved, or there is nothing to compare it with.
    change: str = ""


class Summary(NamedTuple):
    headlines: list[Headline]
    checks: int
    # The labels of the checks that fail, and of those that pass now and failed as saved.
    failing: list[str]
    mended: list[str]
    # How many other figures have moved.
    others: int


def summarise(record: Record, saved: Record | None = None) -> Summary:
    names = leading_figures(record)[:MOST_HEADLINES]
    before = {name: saved.figure(name) for name in saved.figures} if saved else {}
    headlines = [
        Headline(
            node.label, node.show(), _change(node, united(before[name]) if name in before else None)
        )
        for name, node in ((name, united(record.figure(name))) for name in names)
    ]
    checks, were = record.check_values(), saved.check_values() if saved else {}
    labels = {name: record.nodes[node].label for name, node in record.checks.items()}
    others = (name for name in record.figures.keys() & before.keys() if name not in names)
    return Summary(
        headlines,
        len(checks),
        [labels[name] for name, passed in checks.items() if not passed],
        [labels[name] for name, passed in checks.items() if passed and were.get(name) is False],
        sum(_difference(record.figure(name), before[name]) != 0 for name in others),
    )


def _difference(node: Node, was: Node | None) -> Decimal:
    if was is None or None in (node.value, was.value) or node.value == was.value:
        return Decimal(0)
    return Decimal(str(node.value)) - Decimal(str(was.value))


def _change(node: Node, was: Node | None) -> str:
    if not (difference := _difference(node, was)):
        return ""
    assert was
    if was.label != node.label or was.unit.symbol != node.unit.symbol:
        return f"was {was.show()}"
    size = node.unit.number(abs(difference))
    if not size.strip("0.,"):
        return "slightly up" if difference > 0 else "slightly down"
    shown = f"{size} points" if node.unit.is_percent else node.unit.show(abs(difference))
    return ("+" if difference > 0 else "−") + shown
