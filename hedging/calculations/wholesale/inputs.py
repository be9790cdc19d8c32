from collections.abc import Iterator
from datetime import date

from determinations.core import fields
from determinations.core.data import Data
from determinations.core.links import Upstream
from determinations.core.model import Inputs, Row
from hedging.calculations.contracts import STRIKE, Contract
from hedging.calculations.wholesale.market import Market, open_market, profile_problems
from marketdata.calendar import REGIONS
from workings import Problem, Quantity
from workings.units import MW, PER_MWH, PERCENT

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
        kinds=("market-simulation",),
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
        offer="contracts",
        kinds=("market-simulation",),
    )
    region: str | None = fields.choice(
        "Region", "Sets the holidays of imported simulations.", REGIONS, default=None
    )
    holidays: list[date] | None = fields.days(
        "Holidays",
        "Days with no peak period. Left blank, the simulation's or the region's.",
        default=None,
    )

    def market(self) -> Market:
        return open_market(
            self.simulations, self.profile, self.region, self.holidays, self.contracts
        )

    def rules(self) -> Iterator[Problem]:
        if isinstance(self.simulations, Upstream):
            yield from profile_problems(self.simulations, self.profile)
            simulated = str(self.simulations.raw.get("region", self.region)).strip().upper()
            if self.region and simulated in REGIONS and self.region != simulated:
                yield Problem("region", f"The simulation is of {REGIONS[simulated]}.")
        else:
            self.market()
