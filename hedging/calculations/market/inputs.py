from collections.abc import Iterator
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs, specs_of
from determinations.core.inputs.outputs import FUTURES_PRICES
from hedging.calculations.contracts import STRIKE, Contract, missing_quarters, other_regions
from hedging.calculations.corrections import MIXED_REPORTS, SHORT_PROFILES, applies
from hedging.calculations.export import FIXED_COLUMNS
from hedging.calculations.market.history import History, five_minute_days, read_history, regional
from hedging.calculations.market.rows import FleetUnit, Profile, SeasonPeaks, shares_without_history
from hedging.calculations.market.weather import Weather, read_weather
from hedging.calculations.simulations import Floats
from marketdata.calendar import (
    REGIONS,
    Times,
    days_of,
    half_hours,
    months_of,
    quarters_between,
    year_span,
)
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import TRADING_ALONE
from marketdata.formats.rooftop import ROOFTOP
from marketdata.series import half_hourly_days
from marketdata.spelling import quoted
from marketdata.tables import heading_key
from workings import Problem, Quantity, Refusal, Unit
from workings.units import GWH, MW, PER_MWH, PERCENT, WHOLE_DOLLARS

MOST_SIMULATIONS = 11_000
# Each size, and the trace that gives it a shape.
SHAPED_BY = {"rooftop_mw": "rooftop", "large_solar_mw": "rooftop", "wind_mw": "wind"}
SETTINGS = ("price_floor", "price_threshold", "administered_price")


def _size(label: str, help: str) -> Any:
    return fields.number(label, MW, help, default=None, ge=0, le=1_000_000)


def _setting(label: str, unit: Unit, more: str = "", **limits: Any) -> Any:
    help = f"In place of the market's setting. {more}".strip()
    return fields.number(label, unit, help, default=None, **limits)


class MarketInputs(Inputs):
    region: str = fields.choice("Region", "The NEM region being priced.", REGIONS)
    year: str = fields.year(
        "Year",
        "The year being priced, such as 2021-22. Left blank, the version's.",
        from_version=True,
    )
    history: Data = fields.files(
        "Price and demand history",
        "AEMO's monthly files: a full year, and three or more if you can.",
        formats=("price-and-demand", "market-reports"),
    )
    contracts: list[Contract] = fields.table(
        Contract,
        "Futures prices",
        "A row for each quarter of the year.",
        key=["quarter"],
        takes=FUTURES_PRICES,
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
    weather: Data | None = fields.files(
        "Weather",
        "The Bureau's daily temperatures, from one station or several. Each year makes a demand "
        "set. Left blank, weeks are drawn at random.",
        default=None,
        formats=("weather",),
    )
    rooftop: Data | None = fields.files(
        "Rooftop solar history",
        "AEMO's estimates of output, over history's days.",
        default=None,
        formats=("rooftop",),
    )
    rooftop_mw: Quantity | None = _size(
        "Rooftop solar", "The year's peak output. Left blank, history's latest."
    )
    large_solar_mw: Quantity | None = _size(
        "Large solar", "Solar farms' peak output. It follows rooftop's shape."
    )
    wind: Data | None = fields.files(
        "Wind trace", "Past wind output, over history's days.", default=None, formats=("load",)
    )
    wind_mw: Quantity | None = _size("Wind", "Peak output. Left blank, the trace's own.")
    sizes_year: str | None = fields.year(
        "Year of those sizes",
        "The year for which large solar and wind were sized. Rolling forward fills it in: update "
        "them, and then clear it.",
        default=None,
    )
    energy_gwh: Quantity | None = fields.number(
        "Forecast energy", GWH, "The region's, net of rooftop solar.", default=None, gt=0
    )
    peaks: list[SeasonPeaks] = fields.table(
        SeasonPeaks,
        "Forecast peaks",
        "The region's, net of rooftop solar.",
        key=["season"],
        default=[],
    )
    fleet: list[FleetUnit] = fields.table(
        FleetUnit,
        "Fleet",
        "Units that fail at random. Left empty, a generic fleet sized to the peak.",
        key=["unit"],
        default=[],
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
    noise_mw: Quantity | None = _size(
        "Noise", "Stands for bidding and imports. Left blank, it is fitted to history."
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
        "The highest simulated price. Left blank, the market's setting, or history's highest.",
        default=None,
        gt=STRIKE,
    )
    price_settings: bool | None = fields.flag(
        "Market price settings",
        "Yes takes the price cap, floor, cumulative threshold and administered price by date, and "
        "scales past spikes to the cap.",
        default=None,
    )
    price_floor: Quantity | None = _setting("Price floor", PER_MWH, le=0)
    price_threshold: Quantity | None = _setting(
        "Cumulative price threshold",
        WHOLE_DOLLARS,
        "From October 2021, a sum of five-minute prices.",
        gt=0,
    )
    administered_price: Quantity | None = _setting("Administered price", PER_MWH, gt=0)
    five_minute_caps: bool | None = fields.flag(
        "Five-minute cap payouts",
        "Yes keeps what half-hourly means lose. History needs prices from October 2021 on.",
        default=None,
    )
    compare_from: date | None = fields.day(
        "Compare from",
        "An earlier first day for the charts and tables of past years. Nothing is drawn from it.",
        default=None,
    )

    def quarters(self) -> list[str]:
        return quarters_between(*year_span(self.year))

    def days(self) -> Times:
        return days_of(self.year)

    def starts(self) -> Times:
        return half_hours(self.days())

    def months(self) -> np.ndarray:
        """Each half-hour's month, from 1 to 12."""
        return np.repeat(months_of(self.days()), 48)

    @property
    def past(self) -> History:
        return self._records[0]

    @property
    def weather_years(self) -> Weather | None:
        return self._records[1]

    def five_minute_history(self) -> tuple[Floats, Floats]:
        return five_minute_days(self.history, self.region, self.past)

    def compared(self) -> History:
        """The history that the simulations are set beside."""
        if self.compare_from is None:
            return self.past
        history = read_history(self.history, self.region, self.compare_from, self.history_to)
        history.profiles = {row.profile: history.align(*row.days()) for row in self.profiles}
        return history

    @cached_property
    def _records(self) -> tuple[History, Weather | None]:
        options = {} if applies(MIXED_REPORTS, self) else {TRADING_ALONE: "yes"}
        history = read_history(
            self.history, self.region, self.history_from, self.history_to, **options
        )
        subjects = {
            row.profile: (f"The load of {row.profile}", row.load.path) for row in self.profiles
        }
        for row in self.profiles:
            history.profiles[row.profile] = history.join(
                *subjects[row.profile], *row.days(), may_be_short=applies(SHORT_PROFILES, self)
            )
        if self.rooftop:
            output = half_hourly_days(regional(self.rooftop, ROOFTOP, self.region), "mw")
            history.rooftop = history.join("Rooftop solar", "rooftop", *output)
        if self.wind:
            output = half_hourly_days(self.wind.read(LOAD).frame, "mw")
            history.wind = history.join("The wind trace", "wind", *output)
        weather = None
        if self.weather:
            weather = read_weather(self.weather, history, self.days(), self.history_to)
        for path, trace in [("rooftop", history.rooftop), ("wind", history.wind)]:
            if trace is not None:
                _check_generates(trace[history.drawable], path)
        for name, profile in history.profiles.items():
            history.check_enough(*subjects[name], profile)
        return history, weather

    def rules(self) -> Iterator[Problem]:
        missing = list(missing_quarters((row.quarter for row in self.contracts), self.quarters()))
        yield from missing
        yield from other_regions(self.contracts, self.region)
        # Prices may cover other years too. A typed one in place of this year's is a slip.
        for index, row in enumerate(self.contracts if missing else []):
            if row.quarter not in self.quarters() and row.base.link is None:
                yield Problem(f"contracts/{index}/quarter", f"{row.quarter} is not in {self.year}.")
        yield from self._name_problems()
        for size, trace in SHAPED_BY.items():
            mw = getattr(self, size)
            # No farms need no shape. No rooftop solar does, since the past's must be added back.
            needed = mw is not None and (size == "rooftop_mw" or mw.content != 0)
            if needed and getattr(self, trace) is None:
                yield Problem(
                    size, f"This takes its shape from {trace} files. Add them, or clear it."
                )
        yield from shares_without_history(self.profiles, self.rooftop)
        for name in () if self.price_settings else SETTINGS:
            if getattr(self, name) is not None:
                yield Problem(name, "Turn on the market's price settings, or clear this.")
        if self.compare_from and self.compare_from >= (self.history_from or date.min):
            yield Problem("compare_from", "Set a later first day of history, or clear this.")
        if self.demand_sets * self.outage_sets > MOST_SIMULATIONS:
            yield Problem("demand_sets", f"The limit is {MOST_SIMULATIONS:,} simulations in all.")
        if self.history_from and self.history_to and self.history_from > self.history_to:
            yield Problem("history_to", "This is before the first day of history.")
        else:
            _ = self.past

    def _name_problems(self) -> Iterator[Problem]:
        taken = {heading_key(name) for name in ["region", *FIXED_COLUMNS]}
        for index, row in enumerate(self.profiles):
            if heading_key(row.profile) in taken:
                yield Problem(
                    f"profiles/{index}/profile",
                    f"{quoted(row.profile)} names the region's own demand, or is too like another "
                    "column of the simulations. Choose another name.",
                )
            taken.add(heading_key(row.profile))


def preview(raw: Raw) -> dict[str, Any]:
    """The region and the profiles that a simulation of these inputs will have, as far as known."""
    known: dict[str, Any] = {}
    if (region := specs_of(MarketInputs)["region"].to_text(raw.get("region"))) in REGIONS:
        known["region"] = region
    if isinstance(rows := raw.get("profiles", []), list):
        names = (str(row.get("profile")).strip() for row in rows if isinstance(row, dict))
        known["profiles"] = ["region", *names]
    return known


def _check_generates(trace: Floats, path: str) -> None:
    if (trace.max(axis=1) > 0).mean() < 0.5:
        raise Refusal("This shows no output on most of history's days. Check the files.", path)
