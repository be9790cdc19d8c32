"""A feed-in tariff: what a retailer avoids paying when a customer exports."""

from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from marketdata.billing.tariff import FEED_IN
from marketdata.billing.windows import divide
from marketdata.errors import ReadError
from retail.calculations import terms
from retail.calculations.terms import PER_KWH, TO_CENTS_A_KWH
from workings import Expr, Problem, Quantity, Result, Series, Unit
from workings.scope import NOMINAL
from workings.units import PER_MWH


class Avoided(Row):
    tariff: str = fields.text("Tariff", "Such as “Regional feed-in”.")
    period: str = fields.text("Period", "For a tariff that varies by time.", default="Anytime")
    wholesale: Quantity = fields.number(
        "Wholesale", PER_MWH, "Can link to the mean cost of the export profile, with no contracts.",
        symbol="W", this_year=True,
    )  # fmt: skip
    fees: Quantity = fields.number(
        "Market fees", PER_MWH, "Those that are avoided.", ge=0, symbol="F", this_year=True
    )
    ancillary: Quantity = fields.number(
        "Ancillary services", PER_MWH, "The cost that is avoided.", ge=0, symbol="A", this_year=True
    )
    loss_factor: Quantity = fields.number(
        "Loss factor", Unit("", 3), "For avoided losses: 1.06 adds 6%.", gt="0.5", lt=2, symbol="L"
    )
    times: str | None = terms.times_field()
    previous: Quantity | None = fields.number(
        "Last year's rate", PER_KWH, "For the change on last year.", default=None
    )


class FeedInInputs(Inputs):
    year: str | None = terms.year_field()
    rates: list[Avoided] = fields.table(
        Avoided, "Avoided costs", "A row for each tariff and period.", key=["tariff", "period"]
    )
    places: int | None = terms.places_field()
    region: str | None = terms.region_field()
    clock: str | None = terms.clock_field()

    def rules(self) -> Iterator[Problem]:
        yield from terms.respelt("rates", "tariff", self.rates)
        for tariff in dict.fromkeys(row.tariff for row in self.rates if row.times):
            try:
                divide({row.period: row.times or "" for row in self.rates if row.tariff == tariff})
            except ReadError as error:
                yield Problem("rates", f"{tariff}: {error}")
        if not self.region and any(row.times for row in self.rates):
            yield Problem("region", "The times need this, for local time and holidays.")


def calculate(inputs: FeedInInputs) -> Result:
    result = Result()
    result.applies_to(
        dollars=NOMINAL, year=inputs.year or inputs.surroundings.year, region=inputs.region
    )
    rates = [_rate(result, inputs, row) for row in inputs.rates]
    names = [f"{row.tariff}, {row.period}" for row in inputs.rates]
    terms.table(
        result,
        "Feed-in tariffs",
        ["Tariff", "Period", "Times", *next(iter(rates))],
        [
            [r.tariff, r.period, r.times, *own.values()]
            for r, own in zip(inputs.rates, rates, strict=True)
        ],
        note="Without GST, which is not added to a household's credit.",
    )
    series = [
        Series(part, names, [own[part] for own in rates], "bar")
        for part in ("Wholesale", "Fees and ancillary services", "Losses")
    ]
    if any(row.previous is not None for row in inputs.rates):
        series.append(Series("Last year", names, [own["Last year"] for own in rates], "points"))
    result.chart("Costs that exports avoid", "Tariff", "Rate (c/kWh)", series, stacked=True)
    shared = {
        "unit": PER_KWH.symbol,
        "circuit": FEED_IN,
        "region": inputs.region,
        "clock": inputs.clock,
    }
    offered = [
        {
            "tariff": r.tariff,
            "charge": r.period,
            "times": r.times,
            "price": own["Rate"],
            "previous_price": own["Last year"],
            **shared,
        }
        for r, own in zip(inputs.rates, rates, strict=True)
    ]
    result.offer("tariffs", offered)
    return result


def _rate(result: Result, inputs: FeedInInputs, row: Avoided) -> dict[str, Quantity | None]:
    name = f"{row.tariff}, {row.period}"

    def figure(sort: str, label: str, formula: Expr, unit: Unit = PER_KWH) -> Quantity:
        return result.figure(f"{sort}/{row.tariff}/{row.period}", f"{label}, {name}", formula, unit)

    def step(label: str, formula: Expr) -> Quantity:
        return result.step(f"{label}, {name}", formula, PER_KWH)

    wholesale = step("Avoided wholesale cost", row.wholesale / TO_CENTS_A_KWH)
    other = step("Avoided fees and ancillary services", (row.fees + row.ancillary) / TO_CENTS_A_KWH)
    losses = step("Avoided losses", (wholesale + other) * (row.loss_factor - 1))
    unit = PER_KWH if inputs.places is None else PER_KWH._replace(places=inputs.places)
    avoided = terms.rounded((wholesale + other) * row.loss_factor, inputs.places)
    rate = figure("feed_in", "Feed-in tariff", avoided, unit)
    result.headline(rate)
    result.say(f"The feed-in tariff for {name} is ", rate, ".")
    if rate.value < 0:
        result.warn(f"The feed-in tariff for {name} is below zero, so a customer pays to export.")
    previous = change = None
    if row.previous is not None:
        previous = figure("previous_feed_in", "Last year's feed-in tariff", row.previous, unit)
        change = figure("change", "Change on last year", rate - previous, unit)
    return {
        "Rate": rate,
        "Wholesale": wholesale,
        "Fees and ancillary services": other,
        "Losses": losses,
        "Last year": previous,
        "Change": change,
    }
