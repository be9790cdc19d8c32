"""The test that each class's revenue lies between its avoidable and its standalone cost."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Row
from marketdata.spelling import quoted
from pricing.calculations import terms
from pricing.calculations.names import loose_key, name_key
from workings import Problem, Quantity, Result, Unit

UNITS = {"$": "$", "c/kWh": "c/kWh"}
HEADINGS = [
    "Tariff class", "Avoidable cost", "Revenue", "Standalone cost", "At least avoidable",
    "At most standalone",
]  # fmt: skip
# Published class revenues are rounded. A stated one further than this from the prices' is told of.
ROUNDING = Decimal("0.001")


def _amount(label: str, help: str, **options: Any) -> Any:
    return fields.number(
        label, Unit("", 2), help, measured_in=lambda row: row.get("unit") or "$", **options
    )


class Bounds(Row):
    tariff_class: str = fields.text("Tariff class", "As the prices name it.")
    unit: str | None = fields.choice("Unit", "Left blank, dollars.", UNITS, default=None)
    avoidable_cost: Quantity = _amount(
        "Avoidable cost", "What would be saved by not serving the class.", ge=0
    )
    standalone_cost: Quantity = _amount(
        "Standalone cost", "What it would cost to serve the class alone.", ge=0
    )
    revenue: Quantity | None = _amount(
        "Stated revenue", "Left blank, the class's at the proposed prices.", default=None
    )


def problems(rows: Sequence[Bounds], classes: Sequence[str]) -> Iterator[Problem]:
    known = {name_key(name) for name in classes}
    for index, row in enumerate(rows):
        if row.revenue is None and row.unit == "c/kWh":
            yield Problem(f"cost_bounds/{index}/revenue", "This is needed for bounds in c/kWh.")
        elif row.revenue is None and name_key(row.tariff_class) not in known:
            hint = nearest(row.tariff_class, list(classes)) or " Or state its revenue."
            yield Problem(f"cost_bounds/{index}/tariff_class", f"There is no such class.{hint}")
    for index, row in enumerate(rows):
        if row.standalone_cost.value < row.avoidable_cost.value:
            message = "This is below the avoidable cost. The two may be the wrong way round."
            yield Problem(f"cost_bounds/{index}/standalone_cost", message)


def misspelt(rows: Sequence[Bounds], classes: Sequence[str]) -> Iterator[Problem]:
    """A row that states its revenue may be for a class with no prices, but not nearly name one."""
    known = {loose_key(name): name for name in classes}
    for index, row in enumerate(rows):
        meant = known.get(loose_key(row.tariff_class), row.tariff_class)
        if row.revenue is not None and name_key(meant) != name_key(row.tariff_class):
            message = f"The prices write this class as {quoted(meant)}. Use one spelling."
            yield Problem(f"cost_bounds/{index}/tariff_class", message)


def test(result: Result, rows: Sequence[Bounds], revenues: Mapping[str, Quantity]) -> None:
    if not rows:
        return
    by_key = {name_key(name): revenue for name, revenue in revenues.items()}
    table, failed = [], []
    for row in rows:
        name, priced = row.tariff_class, by_key.get(name_key(row.tariff_class))
        for amount in (row.avoidable_cost, row.standalone_cost, row.revenue):
            if amount is not None:
                amount.unit = Unit(row.unit or "$", 2)
        revenue = priced if row.revenue is None else row.revenue
        assert revenue is not None
        if (
            priced is not None
            and row.unit != "c/kWh"
            and abs(revenue.value - priced.value) > ROUNDING * abs(priced.value)
        ):
            result.warn(
                f"The bounds of {name} are tested on {revenue}, and its prices raise {priced}."
            )
        checks = [
            result.check(
                f"avoidable_cost/{name}", f"Revenue covers the avoidable cost, {name}",
                row.avoidable_cost.at_most(revenue),
            ),
            result.check(
                f"standalone_cost/{name}", f"Revenue is within the standalone cost, {name}",
                revenue.at_most(row.standalone_cost),
            ),
        ]  # fmt: skip
        failed += [] if all(check.value for check in checks) else [name]
        table.append([name, row.avoidable_cost, revenue, row.standalone_cost, *checks])
    result.table("Revenue against avoidable and standalone cost, in nominal terms", HEADINGS, table)
    if failed:
        result.warn(f"Revenue is outside its cost bounds for {terms.listed(failed)}.")
    bounded = {name_key(row.tariff_class) for row in rows}
    unbounded = [name for name in revenues if name_key(name) not in bounded]
    if unbounded and len(unbounded) < len(revenues):
        result.warn(f"There are no cost bounds for {terms.listed(unbounded)}.")


def ceilings(rows: Sequence[Bounds], classes: Sequence[str]) -> dict[str, Decimal]:
    """The most that prices may raise from each class that has a standalone cost."""
    most = {name_key(row.tariff_class): row.standalone_cost for row in rows if row.revenue is None}
    return {name: most[name_key(name)].value for name in classes if name_key(name) in most}


def are_met(rows: Sequence[Bounds], revenues: Mapping[str, Decimal]) -> bool:
    by_key = {name_key(name): revenue for name, revenue in revenues.items()}
    return all(
        row.avoidable_cost.value
        <= (by_key[name_key(row.tariff_class)] if row.revenue is None else row.revenue.value)
        <= row.standalone_cost.value
        for row in rows
    )
