"""Who gains and who loses: the spread of bills and their changes over many meters."""

import numpy as np

from marketdata.billing import Readings
from marketdata.billing.measuring import Floats
from marketdata.billing.tariff import CONTROLLED, EXPORT, GENERAL
from workings import Quantity, Result, Series, Unit
from workings.units import COUNT, DOLLARS, PERCENT

SHARE = PERCENT._replace(places=0)
# A change under half a cent is none.
LEAST_CHANGE = 0.005
POINTS = {"p10": 10, "median": 50, "p90": 90}
FIFTHS = (
    "Lowest fifth by use",
    "Second fifth",
    "Middle fifth",
    "Fourth fifth",
    "Highest fifth by use",
)
MOST_SAID = 3


def _found(
    result: Result, name: str | None, label: str, value: float, unit: Unit = DOLLARS
) -> Quantity:
    return result.found(
        label, value, unit, how="Over each meter's bill on its own half-hours.", name=name
    )


def _points(result: Result, sort: str, tariff: str, values: Floats) -> list[Quantity]:
    labels = {
        "mean": "Mean",
        "p10": "10th percentile",
        "median": "Median",
        "p90": "90th percentile",
    }
    found = {"mean": values.mean()} | {n: np.percentile(values, at) for n, at in POINTS.items()}
    return [
        _found(result, f"{sort}/{name}/{tariff}", f"{labels[name]} {sort}, {tariff}", value)
        for name, value in found.items()
    ]


def report(
    result: Result, readings: Readings, after: dict[str, Floats], before: dict[str, Floats]
) -> None:
    headings = ["Mean", "10th percentile", "Median", "90th percentile"]
    bills = {name: _points(result, "bill", name, values) for name, values in after.items()}
    changes = {name: after[name] - values for name, values in before.items()}
    rows = []
    for name, change in changes.items():
        more, less = (
            _found(
                result, f"pay_{word}/{name}", f"Meters that pay {word}, {name}", share.mean(), SHARE
            )
            for word, share in [("more", change >= LEAST_CHANGE), ("less", change <= -LEAST_CHANGE)]
        )
        points = _points(result, "change", name, change)
        rows.append([name, more, less, *points])
        result.headline(points[0])
        if len(rows) <= MOST_SAID:
            shares = more, " of meters pay more and ", less, " pay less."
            result.say(f"On {name}, ", *shares, " The mean change is ", points[0], ".")
    if rows:
        result.table("Who gains and who loses", ["Tariff", "Pay more", "Pay less", *headings], rows)
        _curves(result, "The spread of bill changes", "change", changes)
        _groups(result, readings, changes)
    for name in [name for name in bills if name not in changes][:MOST_SAID]:
        result.headline(bills[name][0])
        result.say(f"On {name}, the mean bill is ", bills[name][0], ".")
    result.table("Bills with GST", ["Tariff", *headings], [[n, *own] for n, own in bills.items()])
    _curves(result, "The spread of bills", "bill", after)


def _curves(result: Result, title: str, sort: str, values: dict[str, Floats]) -> None:
    """The ends are left off, since each would be one customer's own."""
    ranks = np.arange(5, 96, 5)
    series = [Series(name, ranks, np.percentile(own, ranks)) for name, own in values.items()]
    result.chart(
        title, f"Percentile of meters, from the lowest {sort}", f"{sort.capitalize()} ($)", series
    )


def _groups(result: Result, readings: Readings, changes: dict[str, Floats]) -> None:
    use, exporting = readings.kwh(GENERAL) + readings.kwh(CONTROLLED), readings.kwh(EXPORT) > 0
    groups = dict(zip(FIFTHS, np.array_split(np.argsort(use, kind="stable"), 5), strict=True))
    if len(use) < len(FIFTHS):
        return
    if exporting.any() and not exporting.all():
        groups |= {
            "With exports": np.flatnonzero(exporting),
            "Without exports": np.flatnonzero(~exporting),
        }
    means = {
        group: [
            _found(
                result,
                f"change/{group}/{name}",
                f"Mean change, {name}, {group.lower()}",
                change[members].mean(),
            )
            for name, change in changes.items()
        ]
        for group, members in groups.items()
    }
    rows = [
        [group, _found(result, None, f"Meters, {group.lower()}", len(groups[group]), COUNT), *own]
        for group, own in means.items()
    ]
    title = "Mean change by type of customer"
    result.table(title, ["Customers", "Meters", *changes], rows, varies=True)
    series = [
        Series(name, means, [own[n] for own in means.values()], "bar")
        for n, name in enumerate(changes)
    ]
    result.chart(title, "Customers", "Change ($)", series)
