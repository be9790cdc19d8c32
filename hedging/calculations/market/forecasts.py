"""Forecasts against history. One in the wrong units would otherwise still give a price."""

import numpy as np

from hedging.calculations.market import solar
from hedging.calculations.market.inputs import MarketInputs
from hedging.calculations.simulations import Floats
from marketdata.growth import SEASONS
from workings import Refusal, Result

# A forecast this many times history's, or less by as much, is doubted, and then refused.
UNLIKELY_ENERGY, UNLIKELY_PEAK, UNLIKELY_ROOFTOP, IMPOSSIBLE = 1.2, 1.3, 1.5, 3


def check_forecasts(result: Result, inputs: MarketInputs, drawn: Floats) -> None:
    """`drawn` is the region's demand by set and half-hour, as it was in history."""
    history = inputs.past
    if inputs.energy_gwh is not None:
        past = history.demand.mean() * drawn.shape[1] / 2 / 1000
        text = (
            f"Forecast energy is far from history's {past:,.0f} GWh a year. Check that it is "
            "the whole region's, in GWh, and net of rooftop solar."
        )
        _compare(result, {"energy_gwh": float(inputs.energy_gwh)}, past, UNLIKELY_ENERGY, text)
    for index, row in enumerate(inputs.peaks):
        season = drawn[:, np.isin(inputs.months(), SEASONS[row.season])]
        past = float(np.median(season.max(axis=1)))
        text = (
            f"A forecast {row.season} peak is far from history's {past:,.0f} MW. Check that each "
            "is the whole region's, in MW, and net of rooftop solar."
        )
        given = {f"peaks/{index}/{name}": float(getattr(row, name)) for name in ("p90", "p10")}
        _compare(result, given, past, UNLIKELY_PEAK, text)
    if inputs.rooftop_mw is not None and history.rooftop is not None:
        past = solar.latest_peak(history.days[history.drawable], history.rooftop[history.drawable])
        if not _within(float(inputs.rooftop_mw), past, UNLIKELY_ROOFTOP):
            result.warn(
                f"Rooftop solar is far from its highest output in history's last year, {past:,.0f} "
                "MW. Check that it is peak output in MW, and not installed capacity."
            )
    for name, size in [("Large solar", inputs.large_solar_mw), ("Wind", inputs.wind_mw)]:
        if size is not None and float(size) > history.demand.max():
            result.warn(f"{name} is above the region's highest demand. Check that it is in MW.")


def _within(forecast: float, past: float, times: float) -> bool:
    return past / times < forecast < past * times


def _compare(
    result: Result, forecasts: dict[str, float], past: float, unlikely: float, text: str
) -> None:
    for path, forecast in forecasts.items():
        if not _within(forecast, past, IMPOSSIBLE):
            raise Refusal(text, path)
    if not all(_within(forecast, past, unlikely) for forecast in forecasts.values()):
        result.warn(text)
