"""A year's network price list: the three parts of each price, their total, and GST."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.outputs import PRICE_TABLE
from pricing.calculations import bills, tariffs, terms
from pricing.calculations.tariffs import PRICE, Charge, name_key
from workings import Problem, Quantity, Result, Series, Unit, total
from workings.scope import NOMINAL
from workings.units import PERCENT

PARTS = {"distribution": "Distribution", "transmission": "Transmission", "schemes": "Schemes"}
MOST_CHARTED = 24


class Part(Charge):
    price: Quantity = fields.number(
        "Price", PRICE, "This year's, in the row's unit, excluding GST.", symbol="p",
        measured_in=tariffs.unit_of_price, this_year=True,
    )  # fmt: skip


def _part(label: str, **options: Any) -> Any:
    help = "From a tariff proposal, or typed."
    return fields.table(Part, label, help, key=tariffs.KEY, takes=PRICE_TABLE, **options)


class PriceListInputs(Inputs):
    year: str = fields.year(
        "Year", "The year in which the prices apply. Left blank, the version's.", from_version=True
    )
    indicative: bool = fields.flag("Indicative", "Yes for prices that are only a guide.")
    gst: Quantity = fields.number(
        "GST", PERCENT, "The goods and services tax.", default="0.1", ge=0, symbol="GST"
    )
    distribution: list[Part] = _part("Distribution prices")
    transmission: list[Part] = _part("Transmission prices", default=[])
    schemes: list[Part] = _part("Jurisdictional scheme prices", default=[])
    customers: list[bills.Usage] = bills.customers_field()

    def charges(self) -> list[dict[str, Part]]:
        """Each charge's parts, by the name of their input."""
        charges: dict[tuple[str, ...], dict[str, Part]] = defaultdict(dict)
        for name in PARTS:
            for row in getattr(self, name):
                charges[row.key][name] = row
        return list(charges.values())

    def rules(self) -> Iterator[Problem]:
        first: dict[tuple[str, ...], Part] = {}
        for name in PARTS:
            yield from tariffs.naming_problems(name, getattr(self, name))
            for index, row in enumerate(getattr(self, name)):
                unit = first.setdefault(row.key, row).unit
                if name_key(unit) != name_key(row.unit):
                    message = f"Another part of {row.name} is in {unit}. Parts must share a unit."
                    yield Problem(f"{name}/{index}/unit", message)
        bills.match(self.customers, list(first.values()))


class Line(NamedTuple):
    charge: Charge
    parts: list[Quantity | None]
    previous: Quantity
    total: Quantity
    with_gst: Quantity


def calculate(inputs: PriceListInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.year)
    charges = inputs.charges()
    lines = [_line(result, parts, inputs.gst) for parts in charges]
    name = f"{'Indicative network' if inputs.indicative else 'Network'} prices for {inputs.year}"
    result.say(f"{name} are listed in nominal terms, without and with GST of ", inputs.gst, ".")
    terms.table(
        result,
        f"{name}, in nominal terms",
        [*tariffs.NAME_HEADINGS, *PARTS.values(), "Total", "Total with GST", "Previous total"],
        [[*x.charge.names, *x.parts, x.total, x.with_gst, x.previous] for x in lines],
        note="Each price is in its row's unit, and excludes GST unless its heading says otherwise.",
    )
    prices = [bills.Priced(line.charge, line.previous, line.total) for line in lines]
    bills.show_bills(result, inputs.customers, prices, inputs.gst)
    _chart(result, lines)
    result.headline(*(line.total for line in lines[:2]))
    result.reading("GST is added to the unrounded total of the parts.")
    if strays := [line.charge.name for line in lines if line.parts[0] is None]:
        result.warn(f"There is no distribution price for {terms.listed(strays)}. Check the names.")
    return result


def _showing_every_digit(prices: Sequence[Quantity]) -> Unit:
    """A unit for their total, such that the parts as shown add up to it.

    Each part keeps places of its own, which then say nothing about a confidential neighbour.
    """
    for price in prices:
        price.unit = PRICE.fitted(price.value)
    return max(price.unit for price in prices)


def _line(result: Result, parts: dict[str, Part], gst: Quantity) -> Line:
    charge = next(iter(parts.values()))
    for name, row in parts.items():
        row.price.label = f"{PARTS[name]} price, {row.name}"
        row.previous_price.label = f"Previous {name} price, {row.name}"
    path = f"{charge.tariff_class}/{charge.tariff}/{charge.charge}"
    before, after = [r.previous_price for r in parts.values()], [r.price for r in parts.values()]
    previous = result.step(
        f"Previous total, {charge.name}", total(before), _showing_every_digit(before), symbol="P₀"
    )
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
        price * (1 + gst),
        unit,
        measured_in=charge.unit,
    )
    shares = [parts[name].price if name in parts else None for name in PARTS]
    return Line(charge, shares, previous, price, with_gst)


def _chart(result: Result, lines: Sequence[Line]) -> None:
    """Only prices in one unit can share an axis, so draw those in the commonest."""
    unit = Counter(line.charge.unit for line in lines).most_common(1)[0][0]
    alike = [line for line in lines if line.charge.unit == unit]
    drawn = alike[:MOST_CHARTED]
    names = [f"{line.charge.tariff}, {line.charge.charge}" for line in drawn]
    if len(set(names)) < len(names):
        names = [line.charge.name for line in drawn]
    series = [
        Series(label, names, [line.parts[index] for line in drawn], "bar")
        for index, label in enumerate(PARTS.values())
        if any(line.parts[index] is not None for line in drawn)
    ]
    note = f"The first {MOST_CHARTED} charges." if alike[MOST_CHARTED:] else ""
    result.chart(
        f"The parts of the prices in {unit}", "Charge", f"Price excluding GST ({unit})", series,
        stacked=True, places=PRICE.places, note=note,
    )  # fmt: skip
