import datetime
from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Inputs, Row
from hedging.calculations.prices.products import (
    Instrument,
    identify,
    not_priced,
    read_period,
    read_product,
    read_traded,
)
from marketdata.calendar import REGIONS
from marketdata.errors import ReadError
from marketdata.formats import futures
from workings import Problem, Quantity, Unit
from workings.units import DAYS, PER_MWH, PERCENT

LOTS = Unit("lots", 0)
PRODUCT_HELP = "base, peak, cap, a certificate such as lgc, or an ASX code such as BQU21."


class Priced(Row):
    product: str = fields.text("Product", PRODUCT_HELP, read=read_product)
    period: str | None = fields.text(
        "Period",
        "2021-Q3, or 2021 for certificates. A code needs none.",
        default=None,
        read=read_period,
    )
    price: Quantity = fields.number("Price", PER_MWH, "Per MWh or certificate.", ge=0, symbol="P")

    @property
    def instrument(self) -> Instrument:
        return self.identity()[0]

    def identity(self) -> tuple[Instrument, str]:
        return identify(self.product, self.period)

    def rules(self) -> Iterator[Problem]:
        try:
            _ = not_priced(self.product) or self.identity()
        except ReadError as error:
            yield Problem("period", str(error))


class Dated(Row):
    date: datetime.date = fields.day("Date", "The day of the trade or settlement price.")


class Trade(Priced, Dated):
    product: str = fields.text("Product", PRODUCT_HELP, read=read_traded)
    volume: Quantity = fields.number(
        "Volume", LOTS, "The amount traded, or 0 for a day with no trade.", ge=0, symbol="V"
    )
    region: str | None = fields.choice(
        "Region", "Needed only in a list that mixes regions.", REGIONS, default=None
    )

    def identity(self) -> tuple[Instrument, str]:
        return identify(self.product, self.period, self.region, self.date)


class UntradedCap(Row):
    period: str = fields.quarter("Quarter", "The quarter whose cap has not traded.")
    follows: str = fields.quarter("Follows", "The traded quarter whose movement it takes.")


class PricesInputs(Inputs):
    cut_off: datetime.date = fields.day("Cut-off", "The last day whose trades count.")
    trades: list[Trade] | Data = fields.table(
        Trade,
        "Trades",
        "A row for each trade or daily settlement price. Upload a long list as files, or ASX "
        "Energy's daily logs as they are.",
        key=["date", "product", "period"],
        unique=False,
        bulk=True,
        formats=("futures-log",),
        aliases={
            "date": ["trade date"],
            "product": ["code", "contract"],
            "price": ["settlement price", *futures.PRICE],
        },
    )
    weighting: str = fields.choice(
        "Weighting",
        "How much each row counts.",
        {
            "traded-volume": "Traded volume",
            "exponential": "Exponential build-up",
            "year-ahead": "Latest prices of the next four quarters",
        },
        default="traded-volume",
    )
    half_life_days: Quantity | None = fields.number(
        "Half-life", DAYS, "For the exponential build-up: a row this much older counts half.",
        default=None, gt=0, symbol="h",
    )  # fmt: skip
    year: str | None = fields.year(
        "Year", "Price only this year's periods. Left blank, every period given.", default=None
    )
    region: str | None = fields.choice(
        "Region",
        "Whose futures to price. Left blank, the one that the trades name.",
        REGIONS,
        default=None,
    )
    strips: str | None = fields.choice(
        "Strips",
        "A strip's quarterly legs are logged at 0.00. Left blank, they are left out.",
        {"leave-out": "Leave their legs out", "allocate": "Allocate their prices to their legs"},
        default=None,
    )
    previous: list[Priced] = fields.table(
        Priced,
        "Last year's prices",
        "For the change on last year, each under its own period: 2020-Q3 beside 2021-Q3. Add "
        "earlier years to chart the trend.",
        key=["product", "period"],
        default=[],
    )
    untraded_caps: list[UntradedCap] = fields.table(
        UntradedCap,
        "Caps that have not traded",
        "Each is last year's price, scaled by another quarter's movement since last year.",
        key=["period"],
        default=[],
    )
    broker: list[Priced] = fields.table(
        Priced,
        "A broker's prices",
        "A cross-check on the same contracts. They move no price.",
        key=["product", "period"],
        default=[],
    )
    broker_tolerance: Quantity | None = fields.number(
        "Broker tolerance", PERCENT, "A wider difference draws a warning. Left blank, 1%.",
        default=None, ge=0,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        if self.weighting == "exponential" and self.half_life_days is None:
            yield Problem("half_life_days", "The exponential build-up needs a half-life.")
        if self.weighting != "exponential" and self.half_life_days is not None:
            yield Problem("half_life_days", "Clear this, or choose the exponential build-up.")
        for name in ("year", "strips", "previous", "untraded_caps", "broker"):
            if self.weighting == "year-ahead" and getattr(self, name):
                yield Problem(
                    name, "The next four quarters' latest prices do not use this. Clear it."
                )
        for table in ("previous", "broker"):
            known = [row.instrument for row in getattr(self, table)]
            for index, instrument in enumerate(known):
                if instrument in known[:index]:
                    yield Problem(f"{table}/{index}/product", f"{instrument} is given twice.")
        known = [row.instrument for row in self.previous]
        for index, row in enumerate(self.untraded_caps):
            for column, quarter in [("period", row.period), ("follows", row.follows)]:
                if (needed := Instrument("cap", quarter).year_before()) not in known:
                    message = f"Add {needed} to last year's prices."
                    yield Problem(f"untraded_caps/{index}/{column}", message)
