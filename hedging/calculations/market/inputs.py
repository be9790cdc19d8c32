from collections.abc import Iterator
from datetime import date

from determinations.core import fields
from determinations.core.data import Data
from determinations.core.model import Inputs, Row
from hedging.calculations.contracts import STRIKE, Contract, missing_quarters
from hedging.calculations.market.history import History, read_history
from marketdata.calendar import REGIONS, quarters_between, year_span
from workings import Problem, Quantity
from workings.units import MW, PER_MWH, PERCENT

MOST_SIMULATIONS = 11_000


class Profile(Row):
    profile: str = fields.text("Profile", "A name for the load, such as Energex.")
    load: Data = fields.files("Load", "The profile's past load, over the same days as history.")


class MarketInputs(Inputs):
    region: str = fields.choice("Region", "The NEM region being priced.", REGIONS)
    year: str = fields.year("Year", "The year being priced: 2021-22, or 2022 for a calendar year.")
    history: Data = fields.files(
        "Price and demand history",
        "AEMO's monthly files: a full year, and three or more if you can.",
    )
    contracts: list[Contract] = fields.table(
        Contract, "Futures prices", "A row for each quarter of the year.", key=["quarter"]
    )
    profiles: list[Profile] = fields.table(
        Profile,
        "Load profiles",
        "Loads to be costed. The region's own demand is always there, as “region”.",
        key=["profile"],
        default=[],
    )
    history_from: date | None = fields.day("History from", "The first day to use.", default=None)
    history_to: date | None = fields.day(
        "History to", "The last day to use. Nothing dated later counts.", default=None
    )
    holidays: list[date] | None = fields.days(
        "Holidays",
        "Days of the year with no peak period. Left blank, the region's state-wide public "
        "holidays.",
        default=None,
    )
    seed: int = fields.whole("Seed", "One seed gives one answer.", 0, 2**32 - 1, default=1)
    demand_sets: int = fields.whole("Demand sets", "Simulated years of load.", 1, 1000, default=50)
    outage_sets: int = fields.whole(
        "Outage sets", "Simulated years of generator outages.", 1, 200, default=11
    )
    noise_mw: Quantity | None = fields.number(
        "Noise",
        MW,
        "Stands for bidding and imports. Left blank, it is fitted to history.",
        default=None,
        ge=0,
    )
    risk_premium: Quantity = fields.number(
        "Risk premium",
        PERCENT,
        "The share of each futures price that is not expected spot price.",
        default="0",
    )
    price_cap: Quantity | None = fields.number(
        "Price cap",
        PER_MWH,
        "The highest simulated price. Left blank, history's highest.",
        default=None,
        gt=STRIKE,
    )

    def quarters(self) -> list[str]:
        return quarters_between(*year_span(self.year))

    def past(self) -> History:
        loads = {row.profile: row.load for row in self.profiles}
        return read_history(self.history, self.region, loads, self.history_from, self.history_to)

    def rules(self) -> Iterator[Problem]:
        yield from missing_quarters((row.quarter for row in self.contracts), self.quarters())
        for index, contract in enumerate(self.contracts):
            if contract.quarter not in self.quarters():
                yield Problem(
                    f"contracts/{index}/quarter", f"{contract.quarter} is not in {self.year}."
                )
        for index, row in enumerate(self.profiles):
            if row.profile == "region":
                yield Problem(f"profiles/{index}/profile", "“region” is the region's own demand.")
        if self.demand_sets * self.outage_sets > MOST_SIMULATIONS:
            yield Problem("demand_sets", f"The limit is {MOST_SIMULATIONS:,} simulations in all.")
        if self.history_from and self.history_to and self.history_from > self.history_to:
            yield Problem("history_to", "This is before the first day of history.")
        else:
            self.past()
