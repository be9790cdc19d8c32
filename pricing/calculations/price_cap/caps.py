"""Each service's caps, and its prices tested against them."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.calculations import carried, names, period, terms
from pricing.calculations.corrections import CAUTIONS, FULLER_WORKINGS, NEAR_NAMES, in_force
from pricing.calculations.price_cap.inputs import FOR_A_SERVICE, Price, PriceCapInputs, linked_units
from workings import Expr, Quantity, Result, Series, Unit, least, round_down, round_half_up, when
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

READINGS = {
    "none": "Caps are not rounded, and a price is tested against the unrounded cap.",
    "cent": "Each year's cap is rounded to the cent before the next is built on it.",
}
UNROUNDED = Unit("$", 4)
MOST_CHARTED = 8
HEADINGS = [
    "Service", "Year", "Status", "Cap", "Price", "Result", "Margin", "Highest price that passes",
    "Largest rise that passes",
]  # fmt: skip


class Capped(NamedTuple):
    row: Price
    cap: Quantity
    check: Quantity | None = None
    margin: Quantity | None = None
    highest: Quantity | None = None
    largest_rise: Quantity | str | None = None


def calculate(inputs: PriceCapInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    changes = _cpi_changes(result, inputs)
    services = [
        _service(result, inputs.rounding, [row for _, row in rows], changes)
        for rows in inputs.services()
    ]
    capped, decided = [item for service in services for item in service], inputs.decided
    _say(result, capped, decided)
    terms.table(
        result,
        "Caps and prices, in nominal dollars",
        HEADINGS,
        [
            [row.service, row.year, period.status(row.year, decided), cap, row.price, *test]
            for row, cap, *test in capped
        ],
        note="Excluding GST. A negative margin is the amount by which a price fails. The highest "
        "price is in whole cents if the price tested is. A rise is on the year before's price.",
        varies=True,
    )
    _chart(result, services, decided)
    result.reading(READINGS[inputs.rounding])
    carried.doubt_unchanged(result, inputs, inputs.carried_over)
    if in_force(FULLER_WORKINGS, inputs):
        typed = {row.year: row.cpi_change for row in inputs.years}
        inputs.indexation.warn_if_a_forecast(result, typed)
    if in_force(NEAR_NAMES, inputs):
        names.warn_of_slips(result, "services", (row.service for row in inputs.prices))
    negative = dict.fromkeys(item.row.service for item in capped if item.cap.value < 0)
    if negative and in_force(CAUTIONS, inputs):
        result.warn(f"The cap on {terms.listed([*negative])} is below zero. Check its adjustments.")
    return result


def _cpi_changes(result: Result, inputs: PriceCapInputs) -> dict[str, Quantity]:
    """A change that is given overrides the index."""
    changes = {row.year: row.cpi_change for row in inputs.years}
    for year in sorted({row.year for rows in inputs.services() for _, row in rows[1:]}):
        inputs.indexation.warn_if_overridden(result, year, changes.get(year))
        if year not in changes and (change := inputs.indexation.change(result, year)) is not None:
            changes[year] = change
    if inputs.cpi:
        result.reading(inputs.indexation.numbers.reading)
    return changes


def _service(
    result: Result, rounding: str, rows: Sequence[Price], changes: dict[str, Quantity]
) -> list[Capped]:
    capped: list[Capped] = []
    unit = next(iter(linked_units(rows)), FOR_A_SERVICE)
    if rows[0].x.value or rows[0].adjustment.value:
        result.warn(f"The first cap of {rows[0].service} takes no X factor or adjustment.")
    for row in rows:
        formula: Expr | None = row.cap
        if formula is None:
            formula = capped[-1].cap * (1 + changes[row.year]) * (1 - row.x) + row.adjustment
        cap = result.figure(
            f"cap/{row.service}/{row.year}",
            f"Cap, {row.service}, {row.year}",
            round_half_up(formula, 2) if rounding == "cent" else formula,
            DOLLARS if rounding == "cent" else UNROUNDED,
            symbol="c",
            year=row.year,
            measured_in=unit,
        )
        capped.append(_test(result, row, cap, capped[-1].row.price if capped else None))
    return capped


def _test(result: Result, row: Price, cap: Quantity, before: Quantity | None) -> Capped:
    if row.price is None:
        return Capped(row, cap)
    name = f"{row.service}, {row.year}"
    check = result.check(
        f"price_cap/{row.service}/{row.year}", f"Price cap, {name}", row.price.at_most(cap)
    )
    margin = result.step(f"Margin, {name}", cap - row.price, cap.unit)
    # A daily metering charge is a few cents, and is set in fractions of one.
    finer_than_cents = row.price.above(round_down(row.price, 2))
    passing = when(finer_than_cents, terms.floored(cap, UNROUNDED.places), terms.floored(cap, 2))
    highest = result.step(f"Highest price that passes, {name}", passing, cap.unit)
    rise: Quantity | str | None = None if before is None else ""
    if before is not None and before.value:
        formula = terms.passing_rise(highest / before)
        rise = result.step(f"Largest rise that passes, {name}", formula, PERCENT)
    return Capped(row, cap, check, margin, highest, rise)


def _say(result: Result, capped: Sequence[Capped], decided: str) -> None:
    if margins := [item.margin for item in capped if item.margin is not None]:
        narrowest = result.figure("least_margin", "Least margin", least(*margins), margins[0].unit)
        failed = sum(not passed for passed in result.record.check_values().values())
        verdict = "Every price is within its cap"
        if failed:
            verb = "is above its cap" if failed == 1 else "are above their caps"
            verdict = f"Of the prices tested, {failed:,} {verb}"
        result.say(f"{verdict}. The least margin is ", narrowest, ".")
    for item in [item for item in capped if item.row.year == decided][:3]:
        result.headline(item.cap)
        result.say(f"The cap on {item.row.service} for {decided} is ", item.cap, ".")


def _chart(result: Result, services: Sequence[Sequence[Capped]], decided: str) -> None:
    charted = services[:MOST_CHARTED]
    years = sorted({item.row.year for service in charted for item in service})
    labels, series = [period.chart_label(year, decided) for year in years], []
    for service in charted:
        caps = {item.row.year: item.cap for item in service}
        series.append(Series(service[0].row.service, labels, map(caps.get, years), "bar"))
    note = f"The first {MOST_CHARTED} services." if services[MOST_CHARTED:] else ""
    result.chart("Price caps", "Year", "Cap (nominal dollars)", series, note=note)
