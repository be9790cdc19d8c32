from collections.abc import Iterator
from datetime import date
from functools import cached_property

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Upstream
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.outputs import FUTURES_PRICES, PRICE_SIMULATIONS
from hedging.calculations.contracts import STRIKE, Contract, missing_quarters, other_regions
from hedging.calculations.wholesale.actual import Actual, open_actual
from hedging.calculations.wholesale.market import Market, by_quarter, open_market, profile_problems
from marketdata.calendar import REGIONS, quarter_span, quarters_between, year_span
from workings import Problem, Quantity, Refusal
from workings.units import MW, PER_MWH, PERCENT

# About a hundred simulated years of half-hours.
MOST_PRICES_IN_A_REQUEST = 2_000_000
WHOLE_PERCENT = PERCENT._replace(places=0)


class Obligation(Row):
    quarter: str = fields.quarter("Quarter", "A quarter in which the obligation is triggered.")
    peak_mw: Quantity | None = fields.number(
        "Peak demand",
        MW,
        "The cover required. Left blank, the median of the demand sets' annual peaks.",
        default=None,
        ge=0,
    )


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
    base_percentile: Quantity = fields.number(
        "Base percentile", WHOLE_PERCENT, "Base contracts cover this percentile of off-peak load.",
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
    obligations: list[Obligation] = fields.table(
        Obligation,
        "Retailer Reliability Obligation",
        "In these quarters, caps are added until cover reaches the peak demand.",
        key=["quarter"],
        default=[],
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
        "Region", "Sets the holidays of imported simulations.", REGIONS, default=None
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
        formats=("load",),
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
        if isinstance(self.simulations, Upstream):
            yield from profile_problems(self.simulations, self.profile)
            simulated = self.simulations.preview(PRICE_SIMULATIONS).get("region")
            if simulated and self.region not in (None, simulated):
                yield Problem("region", f"The simulation is of {REGIONS[simulated]}.")
        else:
            _ = self.market, self.actual
