"""The market's price settings, as they bear on a simulation."""

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats, quarter_slices
from marketdata.calendar import Times
from marketdata.price_settings import PriceSettings, price_settings
from workings import Result
from workings.units import PER_MWH, PERCENT, WHOLE_DOLLARS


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
    for row, within in settings.held_rows(price):
        price[row, within] = np.minimum(price[row, within], settings.administered[within])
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
