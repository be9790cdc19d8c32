from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.outputs import FUTURES_PRICES
from hedging.calculations.contracts import STRIKE, Contract
from hedging.calculations.dispatch import checks, fleet_rows, grid
from hedging.calculations.dispatch.demand_rows import Forecast, RegionPeaks, RegionProfile
from hedging.calculations.dispatch.demand_sets import Sources, read_sources
from hedging.calculations.dispatch.fleet import Fleet
from hedging.calculations.dispatch.fleet_rows import Farm, Fuel, Link, Station, Store
from hedging.calculations.dispatch.history import Past, read_past
from hedging.calculations.dispatch.parameters import Parameter
from marketdata.calendar import REGIONS, Times, days_of, half_hours, public_holidays, year_span
from marketdata.price_settings import PriceSettings, price_settings
from workings import Problem, Quantity
from workings.units import PER_MWH, PERCENT

FITTED_DAYS = 366


def _day(label: str, help: str) -> Any:
    return fields.day(label, help, default=None)


def _rows(row: Any, label: str, help: str, *key: str, **options: Any) -> Any:
    return fields.table(row, label, help, key=key, default=[], **options)


class DispatchInputs(Inputs):
    history: Data = fields.files(
        "Price and demand history",
        "AEMO's monthly files, for every region that has plant.",
        formats=("price-and-demand", "market-reports"),
    )
    renewables: Data | None = fields.files(
        "Wind and solar traces",
        "Past output as a share of capacity, with columns such as QLD1-WIND and QLD1-SOLAR.",
        default=None,
        formats=("renewables",),
    )
    year: str | None = fields.year(
        "Year",
        "The year to simulate. With a backcast, a year is simulated only if you type it.",
        default=None,
        from_version=True,
    )
    calibrate_from: date | None = _day(
        "Fit from", "The first day whose prices are fitted. Left blank, a year before the last."
    )
    calibrate_to: date | None = _day(
        "Fit to",
        "No later price feeds the model. Left blank, the eve of the backcast, or history's end.",
    )
    backcast_from: date | None = _day(
        "Backcast from", "The first real day to run, and to set beside its real prices."
    )
    backcast_to: date | None = _day("Backcast to", "The last real day to run.")
    fuels: list[Fuel] = fields.table(Fuel, "Fuels", "What stations run on.", key=["fuel"])
    stations: list[Station] = fields.table(
        Station, "Stations", "Coal, gas, liquid fuel and hydro plant.", key=["station"]
    )
    farms: list[Farm] = _rows(Farm, "Wind and solar farms", "Large ones, not rooftops.", "farm")
    storage: list[Store] = _rows(Store, "Storage", "Batteries and pumped hydro.", "store")
    links: list[Link] = _rows(Link, "Interconnectors", "Links between regions.", "link")
    forecasts: list[Forecast] = _rows(
        Forecast, "Forecast demand", "A region with no row keeps history's.", "region"
    )
    peaks: list[RegionPeaks] = _rows(
        RegionPeaks, "Forecast peaks", "Net of rooftop solar.", "region", "season"
    )
    profiles: list[RegionProfile] = _rows(
        RegionProfile,
        "Load profiles",
        "Loads to be costed. Each region's own demand is always there, as “region”.",
        "region",
        "profile",
    )
    weather: Data | None = fields.files(
        "Weather",
        "The Bureau's daily temperatures, best from each capital. Each year makes a demand set. "
        "Left blank, weeks are drawn at random.",
        default=None,
        formats=("weather",),
    )
    rooftop: Data | None = fields.files(
        "Rooftop solar history",
        "Each region's output in MW, over history's days.",
        default=None,
        formats=("rooftop", "by-region", "load"),
    )
    history_to: date | None = _day("History to", "Nothing dated later feeds the simulated year.")
    contracts: list[Contract] = _rows(
        Contract,
        "Futures prices",
        "To set beside the model's prices. Each row names its region.",
        "region",
        "quarter",
        takes=FUTURES_PRICES,
    )
    match_futures: bool = fields.flag(
        "Match futures", "Bring each quarter that has futures prices to its base and cap prices."
    )
    risk_premium: Quantity = fields.number(
        "Risk premium",
        PERCENT,
        "The share of each futures price that is not expected spot price.",
        default="0",
    )
    price_cap: Quantity | None = fields.number(
        "Price cap", PER_MWH, "In the year being simulated. Left blank, the market's own.",
        default=None, gt=STRIKE, le=grid.HIGHEST_CAP,
    )  # fmt: skip
    calibrate: bool = fields.flag(
        "Fit to history", "If not, parameters that are not typed keep stock values.", default=True
    )
    parameters: list[Parameter] = _rows(
        Parameter,
        "Offer parameters",
        "Any that are typed here are not fitted.",
        *("parameter", "region", "towards", "hour", "quarter"),
    )
    seed: int = fields.whole("Seed", "One seed gives one answer.", 0, 2**32 - 1, default=1)
    demand_sets: int = fields.whole("Demand sets", "Simulated years of load.", 1, 500, default=50)
    outage_sets: int = fields.whole(
        "Outage sets", "Simulated years of generator outages.", 1, 200, default=11
    )
    chart_region: str | None = fleet_rows.region(
        "The region whose dispatch is charted. Left blank, the first.",
        "Charted region",
        default=None,
    )
    chart_day: date | None = _day("Charted day", "Left blank, the day of the region's peak.")

    @cached_property
    def regions(self) -> list[str]:
        """Those that have plant, from north to south."""
        rows: list[Any] = [*self.stations, *self.farms]
        return [region for region in REGIONS if any(row.region == region for row in rows)]

    @cached_property
    def fleet(self) -> Fleet:
        return Fleet(self.regions, self.fuels, self.stations, self.farms, self.storage, self.links)

    @cached_property
    def past(self) -> Past:
        traced = {(row.region, row.technology) for row in self.farms}
        return read_past(self.history, self.renewables, self.regions, traced)

    @property
    def simulated_year(self) -> str:
        return self.year or ("" if self.backcast_from else self.surroundings.year)

    @cached_property
    def days(self) -> Times:
        return days_of(self.simulated_year)

    @cached_property
    def settings(self) -> PriceSettings:
        cap = None if self.price_cap is None else float(self.price_cap)
        return price_settings(half_hours(self.days), cap=cap)

    @cached_property
    def fitted(self) -> np.ndarray:
        """The positions in history of the days whose prices are fitted."""
        eve = self.backcast_from and self.backcast_from - timedelta(days=1)
        last = min(filter(None, [self.calibrate_to or eve, self.history_to]), default=None)
        days = self.past.between(self.calibrate_from, last)
        if self.calibrate_from or not len(days):
            return days
        return np.asarray(days[self.past.days[days] > self.past.days[days[-1]] - FITTED_DAYS])

    @cached_property
    def backcast_days(self) -> np.ndarray:
        return self.past.between(self.backcast_from, self.backcast_to)

    @cached_property
    def holidays(self) -> dict[str, list[date]]:
        return {r: public_holidays(r, *year_span(self.simulated_year)) for r in self.regions}

    @cached_property
    def sources(self) -> Sources:
        return read_sources(self)

    def rules(self) -> Iterator[Problem]:
        for check in (checks.of_fleet, checks.of_rows, checks.of_history, checks.of_year):
            if problems := list(check(self)):
                yield from problems
                return
