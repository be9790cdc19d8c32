"""The steps from costs to rates and bills, and how they are shown."""

from collections import defaultdict

from marketdata.billing.tariff import CONTROLLED
from marketdata.calendar import year_span
from marketdata.years import Year
from retail.calculations import terms
from retail.calculations.tariff import bills, rates
from retail.calculations.tariff.bills import Bill
from retail.calculations.tariff.inputs import SUPPLY, RetailInputs
from retail.calculations.tariff.rates import ENVIRONMENTAL, Rates
from retail.calculations.tariff.rows import Customer
from workings import Quantity, Result, Series
from workings.result import Part
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

MOST_SAID = 4
# In $/MWh. The network cost beside it is in c/kWh, and one is easily typed in the other's unit.
UNLIKELY_ENERGY = 20
MARGINS = {
    "revenue": "The margin is a share of revenue, so costs are divided by one less the margin.",
    "cost": "The margin is a share of cost, so costs are multiplied by one plus the margin.",
}


def calculate(inputs: RetailInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.year or inputs.surroundings.year)
    now, then = rates.this_year(result, inputs), rates.last_year(result, inputs)
    _rate_tables(result, inputs, now, then)
    customers: dict[str, list[Customer]] = defaultdict(list)
    for row in inputs.customers:
        customers[row.customer].append(row)
    after = {name: bills.bill(result, inputs, rows, now) for name, rows in customers.items()}
    before = {}
    for name, rows in customers.items():
        lacking = [key for key in bills.charges_of(inputs, rows) if key not in then.of]
        if not lacking:
            before[name] = bills.bill(result, inputs, rows, then, previous=True)
        elif then.of:
            result.warn(f"{name} has no bill for last year: {', '.join(lacking[0])} has no rate.")
    if after:
        _bills(result, inputs, after, before)
        _changes(result, inputs, after, before)
    else:
        _lead_with_rates(result, inputs, now)
    result.reading(MARGINS[inputs.margin_basis])
    result.reading(
        "Rates are not rounded."
        if inputs.places is None
        else f"Rates are rounded half up to {inputs.places} places, and bills use them as rounded."
    )
    _caution(result, inputs, customers)
    if year := result.record.scope.year:
        _check_days(result, Year(year), now.days, "Days")
        if before:
            _check_days(result, Year(year).later(-1), then.days, "Last year's days")
    result.offer("tariffs", _offered(inputs, now, then))
    return result


def _rate_tables(result: Result, inputs: RetailInputs, now: Rates, then: Rates) -> None:
    zones = {row.tariff: row.zone for row in inputs.tariffs}
    times = {(row.tariff, row.period): row.times for row in inputs.usage}
    times |= {(row.tariff, row.charge): row.times for row in inputs.demand}
    blocks = {(row.tariff, row.period): row.above_kwh for row in inputs.usage}
    for zone in dict.fromkeys(zones.values()):
        rows = [
            [
                *key,
                times.get(key),
                blocks.get(key),
                rate.price,
                rate.with_gst,
                then.of[key].price if key in then.of else None,
            ]
            for key, rate in now.of.items()
            if zones[key[0]] == zone
        ]
        headings = ["Tariff", "Charge", "Times", "Above", "Rate", "With GST", "Last year"]
        title = f"Rates in {zone}" if zone else "Rates"
        terms.table(result, title, headings, rows, note="Without GST, unless stated.")


def _lead_with_rates(result: Result, inputs: RetailInputs, now: Rates) -> None:
    for row in inputs.tariffs[:MOST_SAID]:
        first = inputs.usage_of(row.tariff)[0].period
        supply, usage = (now.of[row.tariff, name].price for name in (SUPPLY, first))
        result.headline(usage, supply)
        result.say(f"{row.tariff} costs ", supply, " and ", usage, f" ({first}), without GST.")


def _bills(
    result: Result, inputs: RetailInputs, after: dict[str, Bill], before: dict[str, Bill]
) -> None:
    rows = []
    for name, bill in after.items():
        row: list[Part] = [name, bill.total, None, None, None]
        said: list[str | Quantity] = []
        if name in before:
            last = before[name].total
            label = f"Change in the bill, {name}"
            change = result.figure(f"bill_change/{name}", label, bill.total - last, DOLLARS)
            row[2:4], said = [last, change], [", a change of ", change, " on last year"]
            label = f"Percentage change in the bill, {name}"
            if last.value > 0:
                row[4] = result.figure(f"bill_rise/{name}", label, change / last, PERCENT)
            else:
                row[4] = ""
                result.omit(f"figure/bill_rise/{name}", label, PERCENT, because=[last])
        rows.append(row)
        if len(rows) <= MOST_SAID:
            result.say(f"{name} pays ", bill.total, " a year with GST", *said, ".")
    result.headline(*(bill.total for bill in after.values()))
    headings = ["Customer", "Bill", "Last year", "Change", "Change"]
    note = "With GST, at the same use in both years."
    terms.table(result, "Annual bills", headings, rows, note=note, varies=bool(before))
    result.record.tables.insert(0, result.record.tables.pop())
    parts = {name: bill.parts for name, bill in after.items()}
    last_year = [before[name].total if name in before else None for name in after]
    marks = [Series("Last year's bill", after, last_year, "points")] if before else []
    _by_cost(result, inputs, "What each bill is made of", "Bill with GST ($)", parts, marks)


def _changes(
    result: Result, inputs: RetailInputs, after: dict[str, Bill], before: dict[str, Bill]
) -> None:
    changes: dict[str, dict[str, Quantity]] = {}
    for name, last in before.items():
        own = after[name].parts
        if not last.parts:
            result.note(
                f"The change for {name} is not split by cost, for want of last year's costs."
            )
            continue
        if (ENVIRONMENTAL in own) != (ENVIRONMENTAL in last.parts):
            result.warn(f"For {name}, schemes are apart from energy in only one of the two years.")
        changes[name] = {
            cost: result.figure(
                f"bill_part_change/{name}/{cost}",
                f"Change in {cost}, {name}",
                own.get(cost, 0) - last.parts.get(cost, 0),
                DOLLARS,
            )
            for cost in own | last.parts
        }
    if changes:
        _parts_table(
            result,
            inputs,
            "What last year's bill was made of",
            {name: before[name].parts for name in changes},
        )
        _by_cost(
            result, inputs, "Change on last year, by cost", "Change in the bill ($)", changes, []
        )


def _parts_table(
    result: Result, inputs: RetailInputs, title: str, parts: dict[str, dict[str, Quantity]]
) -> list[str]:
    names = [n for n in bills.part_names(inputs) if any(n in own for own in parts.values())]
    rows = [[customer, *map(own.get, names)] for customer, own in parts.items()]
    result.table(title, ["Customer", *names], rows)
    return names


def _by_cost(
    result: Result,
    inputs: RetailInputs,
    title: str,
    axis: str,
    parts: dict[str, dict[str, Quantity]],
    marks: list[Series],
) -> None:
    names = _parts_table(result, inputs, title, parts)
    bars = [Series(name, parts, [own.get(name) for own in parts.values()], "bar") for name in names]
    result.chart(title, "Customer", axis, [*bars, *marks], stacked=True, places=0)


def _caution(result: Result, inputs: RetailInputs, customers: dict[str, list[Customer]]) -> None:
    for tariff in (row.tariff for row in inputs.tariffs):
        general = any(use.circuit != CONTROLLED for use in inputs.usage_of(tariff))
        if general and all(row.tariff != tariff for row in inputs.fixed):
            result.warn(f"{tariff} has no fixed costs, so its supply charge is nothing.")
    for name, rows in customers.items():
        billed = bills.charges_of(inputs, rows)
        unused = [
            use.period
            for use in inputs.usage
            if (use.tariff, SUPPLY) in billed and (use.tariff, use.period) not in billed
        ]
        if unused:
            result.warn(
                f"The bill for {name} leaves out {', '.join(unused)}. Give 0 if that is meant."
            )
    for use in inputs.usage:
        if 0 < use.energy.value < UNLIKELY_ENERGY:
            result.warn(f"{use.energy.label} is only {use.energy}. Check that it is not in c/kWh.")
        if use.environmental is not None and use.environmental.value > abs(use.energy.value):
            result.warn(f"{use.energy.label} is less than its schemes. It should include them.")


def _check_days(result: Result, year: Year, days: Quantity, label: str) -> None:
    first, after = year_span(year)
    length = (after - first).days
    if {days.value, length} == {365, 366}:
        result.warn(
            f"{year} has {length} days, and its supply charges and bills are worked out on "
            f"{days.value:.0f}. Set “{label}” to {length}, unless that is meant."
        )


def _offered(inputs: RetailInputs, now: Rates, then: Rates) -> list[dict[str, Part]]:
    """A row for each charge, as `marketdata.billing.tariffs_from` takes them."""
    details: dict[tuple[str, str], dict[str, Part]] = {
        (row.tariff, row.period): {
            n: getattr(row, n) for n in ("times", "circuit", "block_of", "above_kwh")
        }
        for row in inputs.usage
    }
    details |= {(row.tariff, row.charge): {"times": row.times} for row in inputs.demand}
    typical: dict[str, str] = {}
    for row in inputs.customers:
        if typical.setdefault(row.tariff, row.customer) == row.customer:
            details[row.tariff, row.period]["typical_kwh"] = row.kwh
    tariffs = {row.tariff: row for row in inputs.tariffs}
    rows = []
    for (name, charge), rate in now.of.items():
        cells: dict[str, Part] = {"tariff": name, "charge": charge, "unit": rate.price.unit.symbol}
        cells |= {"price": rate.price, "gst": inputs.gst}
        cells |= {n: getattr(tariffs[name], n) for n in ("region", "clock", "block_span")}
        if last := then.of.get((name, charge)):
            cells["previous_price"] = last.price
        rows.append(cells | details.get((name, charge), {}))
    return rows
