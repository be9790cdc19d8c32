"""The market's price settings, as they bear on a simulation."""

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market import curve
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats, quarter_slices
from marketdata.calendar import Times
from marketdata.price_settings import PriceSettings, price_settings
from workings import Result
from workings.units import PER_MWH, PERCENT, WHOLE_DOLLARS

# A week of half-hours touches this many days.
WEEK_TOUCHES = 8


def settings_for(result: Result, inputs: MarketInputs, starts: Times) -> PriceSettings:
    given = {
        "cap": inputs.price_cap,
        "floor": inputs.price_floor,
        "threshold": inputs.price_threshold,
        "administered": inputs.administered_price,
    }
    overrides = {name: float(value) for name, value in given.items() if value is not None}
    settings = price_settings(starts, **overrides)
    if warning := settings.warning():
        result.warn(warning)
    result.reading(
        "Prices keep within the market's price settings, and past spikes are scaled by the ratio "
        "of the price cap to that of their own year."
    )
    return settings


def scaled_spikes(result: Result, inputs: MarketInputs) -> Floats:
    """History's spikes in rising order, each as a share of the price cap of its day."""
    days, halves = np.nonzero(inputs.past.price > STRIKE)
    then = price_settings(inputs.past.days[days])
    if warning := then.warning():
        result.warn(f"{warning} That is for scaling history's spikes.")
    return np.sort(np.minimum(inputs.past.price[days, halves] / then.cap, 1))


def administer(price: Floats, settings: PriceSettings) -> np.ndarray:
    """Hold prices to the administered price, in place. Returns each half-hour's count of holds."""
    held = np.zeros(price.shape[1], dtype=np.int64)
    least = (settings.threshold * settings.settlement_minutes / 30).min()
    for first in range(0, len(price), curve.BATCH):
        batch = price[first : first + curve.BATCH]
        # Few years come near the threshold, and daily sums rule the others out cheaply.
        daily = np.maximum(batch, 0).reshape(len(batch), -1, 48).sum(axis=2, dtype=np.float64)
        running = np.cumsum(np.pad(daily, [(0, 0), (WEEK_TOUCHES, 0)]), axis=1)
        weekly = running[:, WEEK_TOUCHES:] - running[:, :-WEEK_TOUCHES]
        for row in np.flatnonzero(weekly.max(axis=1) > 0.999 * least):
            within = settings.held(batch[row])
            batch[row, within] = np.minimum(batch[row, within], settings.administered[within])
            held += within
    return held


def report_settings(result: Result, settings: PriceSettings, held: Floats) -> None:
    """`held` is the share of the simulations in an administered period, by half-hour."""
    columns = {
        "Price cap": (settings.cap, PER_MWH),
        "Price floor": (settings.floor, PER_MWH),
        "Cumulative threshold": (settings.threshold, WHOLE_DOLLARS),
        "Administered price": (settings.administered, PER_MWH),
    }
    rows = []
    for quarter, steps in quarter_slices(settings.starts).items():
        how = "As given, or else the market's at the start of the quarter."
        cells = [
            result.found(f"{label}, {quarter}", values[steps.start], unit, how=how)
            for label, (values, unit) in columns.items()
        ]
        share = result.found(
            f"Time in administered periods, {quarter}",
            held[steps].mean(),
            PERCENT._replace(places=3),
            how="The share of the quarter, over every simulation.",
            name=f"administered/{quarter}",
        )
        rows.append([quarter, *cells, share])
    result.table("The market's price settings", ["Quarter", *columns, "Time administered"], rows)
