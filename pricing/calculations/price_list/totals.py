"""Each price's total, with and without GST."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pricing.calculations import bills, names, tariffs, terms
from pricing.calculations.corrections import FULLER_WORKINGS, NEAR_NAMES, PARTIAL_PREVIOUS, in_force
from pricing.calculations.names import name_key
from pricing.calculations.price_list.inputs import NamedPart, Part, PriceListInputs
from pricing.calculations.tariffs import PRICE, Charge
from workings import Quantity, Result, Series, Unit, total
from workings.scope import NOMINAL, Scope

MOST_CHARTED = 24


class Line(NamedTuple):
    charge: Charge
    parts: list[Quantity | None]
    previous: Quantity | None
    total: Quantity
    with_gst: Quantity


def calculate(inputs: PriceListInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.year)
    charges, labels = inputs.charges(), inputs.labels()
    last_year = defaultdict(list)
    for row in inputs.previous_parts:
        last_year[row.key].append(row)
    lines = [
        _line(result, parts, labels, last_year[next(iter(parts.values())).key], inputs)
        for parts in charges
    ]
    name = f"{'Indicative network' if inputs.indicative else 'Network'} prices for {inputs.year}"
    result.say(f"{name} are listed in nominal terms, without and with GST of ", inputs.gst, ".")
    terms.table(
        result,
        f"{name}, in nominal terms",
        [*tariffs.NAME_HEADINGS, *labels.values(), "Total", "Total with GST", "Previous total"],
        [[*x.charge.names, *x.parts, x.total, x.with_gst, x.previous] for x in lines],
        note="Each price is in its row's unit, and excludes GST unless its heading says otherwise.",
    )
    prices = [bills.Priced(line.charge, line.previous, line.total) for line in lines]
    bills.show_bills(result, inputs.customers, prices, inputs.gst)
    _chart(result, lines, list(labels.values()))
    result.headline(*(line.total for line in lines[:2]))
    result.reading("GST is added to the unrounded total of the parts.")
    # A published list may well have a charge of one part alone.
    unmatched = (x for x in lines if x.parts[0] is None and inputs.distribution)
    if strays := [line.charge.name for line in unmatched]:
        result.warn(f"There is no distribution price for {terms.listed(strays)}. Check the names.")
    if in_force(NEAR_NAMES, inputs):
        names.warn_of_slips(result, "classes", (line.charge.tariff_class for line in lines))
    if in_force(FULLER_WORKINGS, inputs):
        for line in lines:
            if line.previous is not None:
                result.record.nodes[line.previous.id].scope = Scope(unit=line.charge.unit)
        columns = [*tariffs.KEY, "unit", "previous_price", "price"]
        rows = ([*x.charge.names, x.previous, x.total] for x in lines)
        result.offer("prices", (dict(zip(columns, row, strict=True)) for row in rows))
    return result


def _showing_every_digit(prices: Sequence[Quantity]) -> Unit:
    """A unit for their total, such that the parts as shown add up to it.

    Each part keeps places of its own, which then say nothing about a confidential neighbour.
    """
    for price in prices:
        price.unit = PRICE.fitted(price.value)
    return max(price.unit for price in prices)


def _previous_prices(
    parts: Mapping[str, Part], last_year: Sequence[NamedPart], inputs: PriceListInputs
) -> list[Quantity]:
    """None at all unless every part is accounted for, since some would pass for the total."""
    own = {key: row.previous_price for key, row in parts.items() if row.previous_price is not None}
    unit = name_key(next(iter(parts.values())).unit)
    listed = {name_key(row.part): row.price for row in last_year if name_key(row.unit) == unit}
    unknown = [row for key, row in parts.items() if key not in own and key not in listed]
    if listed:
        # A part that is in this year's published list and not in last year's is a new one.
        strict = in_force(PARTIAL_PREVIOUS, inputs)
        unknown = [row for row in unknown if strict and not isinstance(row, NamedPart)]
    return [] if unknown else list((listed | own).values())


def _line(
    result: Result,
    parts: dict[str, Part],
    labels: Mapping[str, str],
    last_year: Sequence[NamedPart],
    inputs: PriceListInputs,
) -> Line:
    charge = next(iter(parts.values()))
    for name, row in parts.items():
        row.price.label = f"{labels[name]} price, {row.name}"
        if row.previous_price is not None:
            row.previous_price.label = f"Previous {name} price, {row.name}"
    for earlier in last_year:
        earlier.price.label = f"Last year's {name_key(earlier.part)} price, {earlier.name}"
    path, after, previous = charge.path, [row.price for row in parts.values()], None
    if before := _previous_prices(parts, last_year, inputs):
        label = f"Previous total, {charge.name}"
        previous = result.step(label, total(before), _showing_every_digit(before), symbol="P₀")
    unit = _showing_every_digit(after)
    price = result.figure(
        f"total/{path}",
        f"Total, {charge.name}",
        total(after),
        unit,
        symbol="P",
        measured_in=charge.unit,
    )
    with_gst = result.figure(
        f"total_with_gst/{path}",
        f"Total with GST, {charge.name}",
        price * (1 + inputs.gst),
        unit,
        measured_in=charge.unit,
    )
    shares = [parts[name].price if name in parts else None for name in labels]
    return Line(charge, shares, previous, price, with_gst)


def _chart(result: Result, lines: Sequence[Line], labels: Sequence[str]) -> None:
    """Only prices in one unit can share an axis, so draw those in the commonest."""
    unit = Counter(line.charge.unit for line in lines).most_common(1)[0][0]
    alike = [line for line in lines if line.charge.unit == unit]
    drawn = alike[:MOST_CHARTED]
    shown = [f"{line.charge.tariff}, {line.charge.charge}" for line in drawn]
    if len(set(shown)) < len(shown):
        shown = [line.charge.name for line in drawn]
    series = [
        Series(label, shown, [line.parts[index] for line in drawn], "bar")
        for index, label in enumerate(labels)
        if any(line.parts[index] is not None for line in drawn)
    ]
    note = f"The first {MOST_CHARTED} charges." if alike[MOST_CHARTED:] else ""
    result.chart(
        f"The parts of the prices in {unit}", "Charge", f"Price excluding GST ({unit})", series,
        stacked=True, places=PRICE.places, note=note,
    )  # fmt: skip
