"""What drives a figure: each input behind it is moved down and up, one at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from determinations.core.editions.comparison import difference
from workbench.options.levers import (
    Lever,
    NeedsWorker,
    Watched,
    column_of,
    columns_of,
    numbers_of,
    value_of,
)
from workbench.places import Places
from workings import Refusal


class Side(NamedTuple):
    """The figure with a lever moved one way."""

    # What the input became, where it is one number.
    given: str
    figure: str = ""
    change: str = ""
    size: Decimal = Decimal(0)
    refusal: str = ""


class Bar(NamedTuple):
    lever: Lever
    down: Side
    up: Side

    @property
    def swing(self) -> Decimal:
        ends = (Decimal(0), self.down.size, self.up.size)
        return max(ends) - min(ends)


class Rectangle(NamedTuple):
    way: str
    # Out of 100, with no change at 50.
    left: str
    width: str


@dataclass
class Tornado:
    bars: list[Bar] = field(default_factory=list)
    # The labels of levers that leave the figure as it is, and of those there was no time for.
    still: list[str] = field(default_factory=list)
    untried: list[str] = field(default_factory=list)
    # The titles of components whose inputs reach the figure only through a worker.
    deferred: list[str] = field(default_factory=list)

    def drawn(self) -> list[tuple[Bar, list[Rectangle]]]:
        """The shorter of a bar's two is drawn last, since both may lie on one side."""
        sides = (side for bar in self.bars for side in (bar.down, bar.up))
        longest = max((abs(side.size) for side in sides), default=0) or 1

        def rectangles(bar: Bar) -> Iterator[Rectangle]:
            lengths = {"down": 50 * bar.down.size / longest, "up": 50 * bar.up.size / longest}
            for way, length in sorted(lengths.items(), key=lambda item: -abs(item[1])):
                yield Rectangle(way, f"{50 + min(length, Decimal(0)):.2f}", f"{abs(length):.2f}")

        return [(bar, list(rectangles(bar))) for bar in self.bars]


def tornado(watched: Watched, share: Decimal, within: str = "") -> Tornado:
    """`within`, as `key/table/column`, moves that column's cells one by one and nothing else."""
    found, (only, _, column) = Tornado(), within.partition("/")
    # The nearest first, since those are the quickest and time may run out.
    for key in reversed(watched.behind):
        if within and key != only:
            continue
        places = Places(watched.graph.components[key])
        levers = columns_of(places)
        if within:
            levers = (n for n in numbers_of(places) if column_of(places, n.name) == column)
        try:
            for lever in levers:
                _try(found, watched, places, lever, share)
        except NeedsWorker:
            found.deferred.append(places.component.title)
    found.bars.sort(key=lambda bar: bar.swing, reverse=True)
    return found


def _try(found: Tornado, watched: Watched, places: Places, lever: Lever, share: Decimal) -> None:
    if not any(lever.values.values()):
        found.still.append(f"{lever.label} (it is zero)")
    elif watched.out_of_time:
        found.untried.append(lever.label)
    else:
        bar = Bar(lever, *(_side(watched, places, lever, way * share) for way in (-1, 1)))
        if bar.swing or bar.down.refusal or bar.up.refusal:
            found.bars.append(bar)
        else:
            found.still.append(lever.label)


def _side(watched: Watched, places: Places, lever: Lever, share: Decimal) -> Side:
    # By its size, so that up is always up, even for a negative number.
    values = lever.written({path: v + abs(v) * share for path, v in lever.values.items()})
    given = places.spec(lever.name).show(values[lever.name]) if len(values) == 1 else ""
    try:
        node = watched.given(lever.key, values)
    except Refusal as refusal:
        return Side(given, refusal=str(refusal))
    if moved := difference("", watched.node, node):
        return Side(given, node.show(), moved.change, value_of(node) - watched.value)
    return Side(given, node.show(), "No change")
