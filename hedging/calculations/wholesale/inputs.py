from collections.abc import Iterator
from datetime import date
from functools import cached_property

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Upstream
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.outputs import FUTURES_PRICES, PRICE_SIMULATIONS
from hedging.calculations.contracts import STRIKE, Contract, missing_quarters, other_regions
from hedging.calculations.wholesale.actual import Actual, open_actual
from hedging.calculations.wholesale.levels import Levels
from hedging.calculations.wholesale.market import Market, by_quarter, open_market, profile_problems
from hedging.calculations.wholesale.rows import (
    SIZED_BY,
    WHOLE_PERCENT,
    Obligation,
    Period,
    QuarterRule,
)
from marketdata.billing import windows
from marketdata.billing.clock import CLOCKS
from marketdata.calendar import REGIONS, quarter_span, quarters_between, year_span
from marketdata.errors import ReadError
from workings import Expr, Problem, Quantity, Refusal, constant
from workings.units import PER_MWH

# About a hundred simulated years of half-hours.
MOST_PRICES_IN_A_REQUEST = 2_000_000
NOTHING = constant(0, "no contracts")


class WholesaleInputs(Inputs):
    simulations: Upstream | Data = fields.files(
        "Simulations",
        "A market simulation, or another model's files with the columns demand_set, outage_set, "
        "interval_end, price and one for each load.",
        takes=PRICE_SIMULATIONS,
        formats=("simulations",),
    )
    profile: str | None = fields.text(
        "Profile",
        "The load to cost. Left blank, the region's demand, or the column “load” of files.",
        default=None,
    )
    sizing_profile: str | None = fields.text(
        "Size the hedge on",
        "Another load for the rule to refer to, such as the same one without its solar exports.",
        default=None,
    )
    hedge: str | None = fields.choice(
        "Hedge",
        "Exports are valued with no contracts. Left blank, the load is hedged.",
        {"rule": "By the rule, or as typed", "none": "No contracts"},
        default=None,
    )
    base_hours: str | None = fields.choice(
        "Base hours",
        "The hours whose load sets base contracts. Left blank, off-peak.",
        {"off-peak": "Off-peak hours", "all": "All hours"},
        default=None,
    )
    base_percentile: Quantity = fields.number(
        "Base percentile", WHOLE_PERCENT, "Base contracts cover this percentile of load.",
        default="0.6", ge=0, le=1,
    )  # fmt: skip
    peak_percentile: Quantity | None = fields.number(
        "Peak percentile", WHOLE_PERCENT,
        "Peak contracts top cover up to this percentile of peak load. “None” buys no peak "
        "contracts.",
        default="0.7", nullable=True, ge=0, le=1,
    )  # fmt: skip
    cap_fraction: Quantity = fields.number(
        "Cap cover", WHOLE_PERCENT, "Caps top cover up to this share of the median highest load.",
        default="1", ge=0, le=3, symbol="k",
    )  # fmt: skip
    cap_basis: str = fields.choice(
        "Cap basis",
        "The span over which a demand set's highest load is taken.",
        {"quarter": "Highest load in the quarter", "year": "Highest load in the year"},
        default="quarter",
    )
    cap_strike: Quantity = fields.number(
        "Cap strike", PER_MWH, "Caps pay the spot price above this.", default=str(STRIKE), ge=0
    )
    percentile: Quantity = fields.number(
        "WEC percentile", WHOLE_PERCENT, "The WEC is this percentile of the simulated costs.",
        default="0.95", ge=0, le=1, symbol="p",
    )  # fmt: skip
    quarters: list[QuarterRule] = fields.table(
        QuarterRule,
        "Rules and volumes by quarter",
        "For a quarter with a rule of its own, or volumes in MW. A blank follows the year's rule.",
        key=["quarter"],
        default=[],
    )
    periods: list[Period] = fields.table(
        Period,
        "Time-of-use periods",
        "The WEC is divided among these. Every half-hour must fall in exactly one.",
        key=["tariff", "period"],
        default=[],
    )
    clock: str | None = fields.choice(
        "Clock", "For the periods' times. Left blank, local time.", CLOCKS, default=None
    )
    obligations: list[Obligation] = fields.table(
        Obligation,
        "Retailer Reliability Obligation",
        "In these quarters, caps are added until cover reaches the peak demand.",
        key=["quarter"],
        default=[],
    )
    obligation_basis: str | None = fields.choice(
        "Obligation's peak",
        "The peak that an obligation must cover, where none is typed. Left blank, the year's.",
        {"year": "Median peak of the year", "quarter": "Median peak of its own quarter"},
        default=None,
    )
    contracts: list[Contract] = fields.table(
        Contract,
        "Futures prices",
        "Left empty, the simulation's. Other prices here do not simulate again.",
        key=["quarter"],
        default=[],
        takes=FUTURES_PRICES,
    )
    region: str | None = fields.choice(
        "Region",
        "Picks one region of a market dispatch, and sets the holidays of imported simulations.",
        REGIONS,
        default=None,
    )
    holidays: list[date] | None = fields.days(
        "Holidays",
        "Days with no peak period. Left blank, the simulation's or the region's.",
        default=None,
    )
    search: str = fields.choice(
        "Strategy search",
        "Tries other hedge rules on every simulation. It advises, and changes nothing.",
        {
            "standard": "Standard, about 7,000 rules",
            "fine": "Fine, about 200,000 rules",
            "none": "No search",
        },
        default="standard",
    )
    backtest_prices: Data | None = fields.files(
        "Backtest prices",
        "AEMO's price and demand files for a year that really happened.",
        default=None,
        formats=("price-and-demand", "market-reports"),
    )
    backtest_load: Data | None = fields.files(
        "Backtest load",
        "The profile's load that year. The region's needs none.",
        default=None,
        formats=("load", "nem12"),
    )
    backtest_year: str | None = fields.year(
        "Backtest year", "Left blank, the year that was simulated.", default=None
    )
    backtest_contracts: list[Contract] = fields.table(
        Contract,
        "Backtest futures prices",
        "That year's own. Left empty, the simulated year's, quarter for quarter.",
        key=["quarter"],
        default=[],
        takes=FUTURES_PRICES,
    )

    @cached_property
    def market(self) -> Market:
        return open_market(
            self.simulations, self.profile, self.region, self.holidays, self.contracts
        )

    def levels(self, rows: slice = slice(None)) -> Levels:
        name = self.sizing_profile
        load = self.market.load_of(name, "sizing_profile") if name else None
        return Levels(self.market, rows, sized_on=load, all_hours=self.base_hours == "all")

    def own_rule(self, quarter: str, name: str) -> Quantity | None:
        return next((getattr(row, name) for row in self.quarters if row.quarter == quarter), None)

    def sizing(self, quarter: str, product: str) -> tuple[Quantity | None, Expr | None]:
        """A quarter's parameter for a product, and the volume that takes its place, if one does."""
        if self.hedge == "none" or product not in self.market.prices[quarter]:
            return None, NOTHING
        share = self.own_rule(quarter, SIZED_BY[product])
        return (
            getattr(self, SIZED_BY[product]) if share is None else share,
            self.own_rule(quarter, f"{product}_mw"),
        )

    def period_grids(self) -> list[windows.Grid]:
        grids = {}
        for tariff in dict.fromkeys(row.tariff for row in self.periods):
            try:
                grids[tariff] = windows.divide(
                    {r.period: r.times for r in self.periods if r.tariff == tariff}
                )
            except ReadError as error:
                raise Refusal(f"{tariff}: {error}" if tariff else str(error), "periods") from None
        return [grids[row.tariff][row.period] for row in self.periods]

    @cached_property
    def actual(self) -> Actual | None:
        if self.backtest_prices is None:
            return None
        quarters = self._backtest_quarters()
        futures = by_quarter(self.backtest_contracts) or {
            actual: self.market.prices[simulated] for simulated, actual in quarters.items()
        }
        path = "backtest_contracts"
        missing = missing_quarters(futures, list(quarters.values()), path)
        if problems := [
            *missing,
            *other_regions(self.backtest_contracts, self.market.region, path),
        ]:
            raise Refusal(problems)
        return open_actual(self.market, self.backtest_prices, self.backtest_load, quarters, futures)

    def _backtest_quarters(self) -> dict[str, str]:
        simulated = list(self.market.simulations.quarters)
        if self.backtest_year is None:
            return {quarter: quarter for quarter in simulated}
        year = {
            quarter[-1]: quarter for quarter in quarters_between(*year_span(self.backtest_year))
        }
        actual = [year[quarter[-1]] for quarter in simulated]
        if sorted(actual) != quarters_between(
            quarter_span(min(actual))[0], quarter_span(max(actual))[1]
        ):
            raise Refusal(
                f"The simulated quarters, {simulated[0]} to {simulated[-1]}, do not fall together "
                f"in {self.backtest_year}.",
                "backtest_year",
            )
        return dict(zip(simulated, actual, strict=True))

    def is_heavy(self) -> bool:
        """Whether costing these simulations would keep a page waiting."""
        if isinstance(self.simulations, Upstream):
            arrays = self.simulations.arrays
            prices = len(arrays["sets"]) * len(arrays["starts"])
        else:
            prices = self.market.simulations.price.size
        return prices > MOST_PRICES_IN_A_REQUEST or self.search == "fine"

    def rules(self) -> Iterator[Problem]:
        if self.backtest_prices is None and (
            self.backtest_load or self.backtest_year or self.backtest_contracts
        ):
            yield Problem("backtest_prices", "A backtest needs these. Add them, or clear the rest.")
        for name in ("quarters", "obligations", "sizing_profile") if self.hedge == "none" else ():
            if getattr(self, name):
                yield Problem(name, "With no contracts this does nothing. Clear it, or hedge.")
        self.period_grids()
        if isinstance(self.simulations, Upstream):
            yield from profile_problems(self.simulations, self.profile)
            yield from profile_problems(self.simulations, self.sizing_profile, "sizing_profile")
            simulated = self.simulations.preview(PRICE_SIMULATIONS).get("region")
            if simulated and self.region not in (None, simulated):
                yield Problem("region", f"The simulation is of {REGIONS[simulated]}.")
        else:
            _ = self.market, self.actual
