"""What staff and buyers enter outside a determination. Forms and the API both derive from these."""

from collections.abc import Iterator
from datetime import date
from typing import Any, TypeVar

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Links
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.parsing import parse
from determinations.storage import datasets
from fcas.calculations.days import DAY, months_after
from fcas.calculations.rules import in_date_order
from fcas.calculations.settlement.cover import MOST_MW, Cover
from fcas.calculations.settlement.inputs import Interval, self_units_field, unit_dispatch_field
from fcas.models.contracts import PLACES
from marketdata.calendar import REGIONS, quarters_between
from workings import Problem, Quantity
from workings.units import MW

Model = TypeVar("Model", bound=Inputs)
MOST_YEARS = 10
PRICE_HELP = "A published safety-net price, as SLUG/VERSION/KEY."


def read(model: type[Model], raw: Any) -> Model:
    return parse(model, raw, Links({}, datasets.open_dataset))


class DeclarationInputs(Inputs):
    seller: str = fields.text("Seller", "The generator that must offer the safety-net contract.")
    region: str = fields.choice(
        "Region", "Where the services are declared.", REGIONS, default="TAS1"
    )
    first_day: date = fields.day("First day", "The first six-monthly pricing period starts here.")
    last_day: date = fields.day("Last day", "The end of the determination, usually five years on.")

    def rules(self) -> Iterator[Problem]:
        yield from in_date_order(self.first_day, self.last_day, "last_day")
        if self.last_day >= months_after(self.first_day, 12 * MOST_YEARS):
            yield Problem("last_day", f"This is more than {MOST_YEARS} years after the first day.")


class RepricingInputs(Inputs):
    first_day: date = fields.day("First day", "The day after the latest pricing period ends.")
    price: str = fields.text("Price", PRICE_HELP)


class RescissionInputs(Inputs):
    rescinded_on: date | None = fields.day(
        "Date rescinded",
        "Every contract settles to the end of this day, and nothing after. Left blank, the "
        "declaration stands.",
        default=None,
    )


class Party(Inputs):
    buyer: str = fields.text("Buyer", "The generator that buys the hedge.")
    first_day: date = fields.day("First day", "The first day of the contract's term.")
    last_day: date = fields.day("Last day", "The last day of its term.")
    system_requirement_mw: Quantity = fields.number(
        "System requirement", MW,
        "The region's expected requirement when the buyer's liability is near its cap. The buyer's "
        "share of the annual fixed cost is its cap over this.",
        gt=0, le=MOST_MW,
    )  # fmt: skip


class ContractInputs(Cover, Party):
    def rules(self) -> Iterator[Problem]:
        yield from in_date_order(self.first_day, self.last_day, "last_day")
        quarters = quarters_between(self.first_day, self.last_day + DAY)
        for index, row in enumerate(self.caps):
            if quarters and row.quarter not in quarters:
                yield Problem(f"caps/{index}/quarter", f"{row.quarter} is outside the term.")
        for holder in (self, *self.caps):
            for name, number in holder:
                if isinstance(number, Quantity):
                    yield from self._number_problems(name, number)

    def _number_problems(self, name: str, number: Quantity) -> Iterator[Problem]:
        path, system = number.id.removeprefix("input/"), self.system_requirement_mw
        if number.value != round(number.value, PLACES):
            yield Problem(path, f"Give this to no more than {PLACES} decimal places.")
        if name.endswith("cap_mw") and number.value > system.value:
            yield Problem(path, f"This is above the system requirement, {system}.")


class StatementInputs(Inputs):
    first_day: date = fields.day("First day", "Settlement starts at 00:00, market time.")
    last_day: date = fields.day("Last day", "It runs to the end of this day.")
    intervals: list[Interval] | Data = fields.table(
        Interval,
        "Liabilities",
        "The buyer's liabilities in every five-minute interval of those days.",
        key=["interval_end"],
        bulk=True,
        formats=("liabilities",),
    )
    dispatch_prices: Data | None = fields.files(
        "Dispatch files",
        "AEMO's dispatch reports or DISPATCHPRICE archives, unless the liabilities have prices.",
        default=None,
        formats=("market-reports", "dispatch-prices"),
    )
    unit_dispatch: Data | None = unit_dispatch_field()
    self_units: list[str] | None = self_units_field()

    def rules(self) -> Iterator[Problem]:
        yield from in_date_order(self.first_day, self.last_day, "last_day")


class QuoteInputs(Inputs):
    cap_mw: Quantity = fields.number(
        "Cap", MW, "The most 6 second raise liability that you want hedged.", ge=0, le=MOST_MW
    )
    average_liability_mw: Quantity = fields.number(
        "Average liability",
        MW,
        "Your 6 second raise liability, averaged over the whole year.",
        ge=0,
    )
    system_requirement_mw: Quantity | None = fields.number(
        "System requirement", MW,
        "The region's requirement when your liability is near its cap. Left blank, the one "
        "published with the price.",
        default=None, gt=0, le=MOST_MW,
    )  # fmt: skip
    price: str | None = fields.text(
        "Price", f"{PRICE_HELP} Left blank, the current one.", default=None
    )

    def rules(self) -> Iterator[Problem]:
        if self.average_liability_mw.value > self.cap_mw.value:
            message = f"Only the cap, {self.cap_mw}, can be hedged. Raise it, or lower this."
            yield Problem("average_liability_mw", message)
