"""Every region's history, on the days that all of its series cover."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from determinations.core.inputs.datasets import Data
from hedging.calculations.market.history import regional
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS, Times
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.formats.renewables import BY_REGION, RENEWABLES
from marketdata.formats.rooftop import ROOFTOP
from marketdata.series import half_hourly_days, show_day
from workings import Refusal

Series = tuple[Times, Floats]


@dataclass
class Past:
    """Each series is by day, region and half-hour. Wind and solar are shares of capacity."""

    days: Times
    price: Floats
    demand: Floats
    wind: Floats
    solar: Floats
    notes: list[str] = field(default_factory=list)

    def between(self, first: date | None, last: date | None) -> np.ndarray:
        """The positions of the days from `first` to `last`."""
        after, before = np.datetime64(first or date.min), np.datetime64(last or date.max)
        return np.flatnonzero((self.days >= after) & (self.days <= before))


def span(days: Times) -> str:
    return f"{show_day(days[0])} to {show_day(days[-1])}"


def read_past(
    history: Data, renewables: Data | None, regions: list[str], traced: Iterable[tuple[str, str]]
) -> Past:
    """`traced` lists each region and technology that has farms."""
    series: dict[tuple[str, str], Series] = {}
    shared = None
    for region in regions:
        frame = regional(history, PRICE_AND_DEMAND, region)
        for name in ("price", "demand"):
            series[region, name] = half_hourly_days(frame, name)
        days = series[region, "price"][0]
        if not len(days):
            raise Refusal(f"{REGIONS[region]} has no whole day of history.", "history")
        shared = _share(shared, days, f"History for {REGIONS[region]}", "other regions'", "history")
    assert shared is not None
    priced = len(shared)
    for region, technology in sorted(traced):
        assert renewables
        frame, name = renewables.read(RENEWABLES).frame, f"{region} {technology}"
        subject = f"{technology} trace for {REGIONS[region]}"
        if name not in frame:
            raise Refusal(
                f"There is no {subject}, which has farms. Add a column headed "
                f"{region}-{technology.upper()}.",
                "renewables",
            )
        days, shares = half_hourly_days(frame.dropna(subset=name), name)
        series[region, technology] = days, np.maximum(shares, 0)
        shared = _share(shared, days, f"The {subject}", "history", "renewables")
    arrays = {
        name: np.stack([on_days(shared, series.get((r, name))) for r in regions], axis=1)
        for name in ("price", "demand", "wind", "solar")
    }
    note = f"Every series covers {len(shared):,} whole days, from {span(shared)}."
    if unused := priced - len(shared):
        note += f" Another {unused:,} have prices but lack a trace, and are not used."
    return Past(shared, **arrays, notes=[note])


def on_days(days: Times, series: Series | None) -> Floats:
    """A series' rows for some of its days. With no series, nil."""
    return (
        np.zeros((len(days), 48)) if series is None else series[1][np.searchsorted(series[0], days)]
    )


def _share(shared: Times | None, days: Times, subject: str, other: str, path: str) -> Times:
    both = days if shared is None else np.intersect1d(shared, days)
    if shared is not None and not len(both):
        covers = f"runs from {span(days)}" if len(days) else "has no whole day"
        raise Refusal(
            f"{subject} shares no day with {other}. It {covers}, and is needed from "
            f"{span(shared)}.",
            path,
        )
    return np.asarray(both)


def rooftop_of(data: Data, region: str) -> Series:
    """From AEMO's estimates, or from a file with a column of MW for each region."""
    try:
        return half_hourly_days(regional(data, ROOFTOP, region), "mw")
    except Refusal:
        if not any(map(BY_REGION.recognises, data.tables())):
            raise
    frame = data.read(BY_REGION).frame
    if region not in frame:
        raise Refusal(f"There is no column for {REGIONS[region]} ({region}).", data.path)
    return half_hourly_days(frame.dropna(subset=region), region)
