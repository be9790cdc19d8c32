"""Clearing one demand set under each outage set, and keeping what the result needs of it."""

from collections.abc import Callable, Sequence

import numpy as np

from hedging.calculations.dispatch.conditions import Conditions
from hedging.calculations.dispatch.fleet_rows import FUEL_TYPES
from hedging.calculations.dispatch.market import clear
from hedging.calculations.dispatch.outages import Outages
from hedging.calculations.dispatch.outlook import Outlook
from hedging.calculations.simulations import Floats
from marketdata.price_settings import PriceSettings

# What is totalled for each region, in MWh. Those from `charge` on are not supply.
SUPPLY = FUEL_TYPES | {"renewable": "Wind and solar", "discharge": "Storage", "other": "Other"}
TOTALS = SUPPLY | {
    "charge": "Charging",
    "spilt": "Minimum load spilt",
    "curtailed": "Wind and solar curtailed",
    "unserved": "Demand not met",
}


def run_sets(
    outlook: Outlook,
    outages: Sequence[Outages],
    limit: Callable[[Floats], tuple[Floats, Floats]],
    tell: Callable[[float], None],
) -> dict[str, Floats]:
    """Arrays whose first axis is the outage set. `limit` is as `administer` is."""
    kept = []
    hours, offered = outlook.demand.shape[1] / 2, outlook.renewable.sum(axis=1) / 2
    for done, each in enumerate(outages):
        tell(done / len(outages))
        cleared = clear(outlook.market(each))
        totals = {name: outlook.offers.output(cleared.energy, name) for name in FUEL_TYPES}
        totals |= {name: cleared.totals[name] for name in ("renewable", "discharge", "charge")}
        totals |= {name: cleared.totals[name] for name in ("spilt", "unserved")}
        totals["other"] = outlook.offers.regional("other_supply") * hours
        totals["curtailed"] = offered - totals["renewable"]
        price, administered = limit(cleared.price)
        forwards = np.maximum(cleared.flows, 0).sum(axis=1)
        kept.append(
            {
                "price": price.astype(np.float32),
                "totals": np.array([totals[name] for name in TOTALS]),
                "flows": np.column_stack([forwards, forwards - cleared.flows.sum(axis=1)]) / 2,
                "administered": administered,
            }
        )
    return {name: np.array([run[name] for run in kept]) for name in kept[0]}


def administer(settings: PriceSettings, price: Floats) -> tuple[Floats, Floats]:
    """Prices under the cumulative price threshold, and each region's hours held to it."""
    hours = np.zeros(len(price))
    for region, held in settings.held_rows(price):
        price[region, held] = np.minimum(price[region, held], settings.administered[held])
        hours[region] = held.sum() / 2
    return price, hours


def day_by_fuel(
    outlook: Outlook, weather: Conditions, outages: Outages, day: int
) -> dict[str, Floats]:
    """One day's MW by region and half-hour for each source, with its demand, prices and flows."""
    market, types = outlook.market(outages), outlook.offers.tier_types
    cleared, times = clear(market, detailed=True), slice(48 * day, 48 * day + 48)
    detail, bands = cleared.detail[:, times], market.bands
    found = {name: np.zeros(detail.shape) for name in FUEL_TYPES}
    for region, scheduled in enumerate(detail["scheduled"]):
        own = bands[bands["region"] == region]
        mw = own["share"] * market.available[day, own["station"]]
        stacked = np.r_[0, np.bincount(own["step"], mw).cumsum()]
        for name in FUEL_TYPES:
            part = np.bincount(own["step"], mw * (types[own["station"]] == name)).cumsum()
            found[name][region] = np.interp(scheduled, stacked, np.r_[0, part])
    offered = weather.wind[day] + weather.solar[day]
    used = detail["renewable"] / np.maximum(offered, 1e-9)
    return found | {
        "wind": weather.wind[day] * used,
        "solar": weather.solar[day] * used,
        "discharge": detail["discharge"],
        "demand": weather.demand[day],
        "price": cleared.price[:, times],
        "flows": cleared.flows[:, times],
    }
