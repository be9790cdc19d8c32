"""Figures that a simulated year and a backcast both report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.dispatch.fleet import Fleet
from hedging.calculations.dispatch.runs import SUPPLY, TOTALS
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS
from workings import Quantity, Result, Unit
from workings.units import GWH, PERCENT

SHARE, FINE_GWH = PERCENT._replace(places=1), GWH._replace(places=1)


@dataclass
class Figures:
    """Names and labels figures by region, all found in one way."""

    result: Result
    how: str
    prefix: str = ""

    def __call__(
        self, name: str, label: str, region: str, value: float, unit: Unit, *within: str
    ) -> Quantity:
        label = ", ".join([label, REGIONS[region], *within])
        name = "/".join([f"{self.prefix}{name}", region, *within])
        return self.result.found(label, value, unit, how=self.how, name=name)


def mean(price: Floats) -> float:
    return float(price.mean(dtype=np.float64))


def cap_payout(price: Floats) -> float:
    return float((price[price > STRIKE].astype(np.float64) - STRIKE).sum() / price.size)


def negative(price: Floats) -> float:
    return np.count_nonzero(price < 0) / price.size


def listed(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def energy_tables(figures: Figures, fleet: Fleet, runs: Mapping[str, Floats], title: str) -> None:
    """Output by fuel and flows between regions, as means over the runs."""
    result, how, prefix = figures.result, figures.how, figures.prefix
    rows = []
    for (name, label), by_region in zip(TOTALS.items(), runs["totals"].mean(axis=0), strict=True):
        words = f"{title}: {label[0].lower()}{label[1:]}"
        group = f"{prefix}output/{{}}/{name}" if name in SUPPLY else f"{prefix}{name}/{{}}"
        cells = [
            result.found(
                f"{words}, {REGIONS[r]}", mwh / 1000, FINE_GWH, how=how, name=group.format(r)
            )
            for r, mwh in zip(fleet.regions, by_region.round(6), strict=True)
        ]
        rows.append([label, *cells])
    result.table(
        f"{title} by source",
        ["Source", *(REGIONS[region] for region in fleet.regions)],
        rows,
        "“Other” is fitted. It stands for plant that the fleet leaves out, and may be negative.",
    )
    rows = []
    for (sender, receiver), mwh in zip(fleet.ways, runs["flows"].mean(axis=0).ravel(), strict=True):
        way, name = f"{REGIONS[sender]} to {REGIONS[receiver]}", f"{prefix}flow/{sender}/{receiver}"
        rows.append(
            [way, result.found(f"{title} sent, {way}", mwh / 1000, FINE_GWH, how=how, name=name)]
        )
    if rows:
        result.table(f"{title} sent between regions", ["Direction", "Sent"], rows)
