"""A year that really happened, laid out as a single simulation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from determinations.core.inputs.datasets import Data
from hedging.calculations.market.history import regional
from hedging.calculations.simulations import Floats, Simulations
from hedging.calculations.wholesale.market import Market, Prices
from marketdata.calendar import Times, in_peak, public_holidays, quarter_span
from marketdata.formats.load import LOAD
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.series import show_stamp
from workings import Refusal

# Every interval is a whole number of these, so none is averaged and caps pay as they did.
STEP = np.timedelta64(5, "m")


@dataclass
class Actual:
    market: Market
    # Each simulated quarter, and the one that stands for it.
    quarters: dict[str, str]


def open_actual(
    simulated: Market, prices: Data, load: Data | None, quarters: dict[str, str], futures: Prices
) -> Actual:
    first, after = quarter_span(min(quarters.values()))[0], quarter_span(max(quarters.values()))[1]
    starts = np.arange(str(first), str(after), STEP, dtype="datetime64[m]")
    regions = prices.read(PRICE_AND_DEMAND).summary.regions
    if simulated.region is None and len(regions) > 1:
        raise Refusal("The backtest's files are for several regions. Choose one.", "region")
    region = simulated.region or regions[0]
    frame = regional(prices, PRICE_AND_DEMAND, region)
    price = _on_grid(frame, "price", starts, prices.path)
    if load:
        mw = _on_grid(load.read(LOAD).frame, "mw", starts, load.path)
    elif simulated.profile == "region":
        mw = _on_grid(frame, "demand", starts, prices.path)
    else:
        raise Refusal(
            f"The backtest needs the actual load of {simulated.profile}.", "backtest_load"
        )
    same_year = list(quarters) == list(quarters.values())
    holidays = simulated.holidays if same_year else public_holidays(region, first, after)
    year = Simulations(starts, price, {}, np.zeros(1, dtype=np.int64), np.ones((1, 2)))
    peak = in_peak(starts, holidays)
    return Actual(Market(year, simulated.profile, mw, peak, futures, region, holidays), quarters)


def _on_grid(frame: pd.DataFrame, column: str, starts: Times, path: str) -> Floats:
    ends = frame["interval_end"].to_numpy().astype("datetime64[m]")
    rows = np.minimum(np.searchsorted(ends, starts, side="right"), len(ends) - 1)
    lengths = frame["minutes"].to_numpy().astype("timedelta64[m]")
    missing = (starts >= ends[rows]) | (starts < (ends - lengths)[rows])
    if missing.any():
        raise Refusal(
            f"The backtest needs every interval from {show_stamp(starts[0])} to "
            f"{show_stamp(starts[-1] + STEP)}, and these files have a gap from "
            f"{show_stamp(starts[missing][0])}. Add files, or choose another backtest year.",
            path,
        )
    return np.asarray(frame[column].to_numpy(np.float64)[None, rows])
