"""Fitting the parameters, so that the model's prices over past days are like the real ones."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hedging.calculations.contracts import STRIKE
from hedging.calculations.dispatch import grid, solving
from hedging.calculations.dispatch.conditions import Conditions
from hedging.calculations.dispatch.fleet import ByDay, Service, quarters_of
from hedging.calculations.dispatch.market import Cleared, clear
from hedging.calculations.dispatch.offers import Offers
from hedging.calculations.dispatch.outages import Outages, scattered
from hedging.calculations.dispatch.outlook import LASTING_DRIFT, Outlook
from hedging.calculations.dispatch.parameters import DEFINITIONS, Key, Values
from hedging.calculations.simulations import Floats

Tell = Callable[[float], None]
Misses = Callable[[Offers], Floats]
# Prices are held to this range wherever their shape is measured, so that spikes do not swamp it.
HELD = (-100, 300)
# Each round of the search takes one day in three, or fewer if that would be more than this many.
MOST_DAYS, ROUNDS = 125, 6
# Misses that count alike: $/MWh in a month's average day and in one day's prices, the share of
# negative prices in a month and over all, the share of hydro's energy, and spreads from a start.
AVERAGE_DAY, ONE_DAY, NEGATIVE, ALL_NEGATIVE, HYDRO, FROM_START = 10, 20, 0.03, 0.015, 0.1, 4
# The share of a quarter's own mark-up that is taken to recur in later years.
RECURRING = 0.25
FEWEST_DAYS_OF_A_QUARTER = 28
# Tasmania's prices follow its storages, which the model does not hold.
WEIGHTS = {"TAS1": 0.5}


@dataclass
class Trial:
    """Days on which offers can be tried."""

    service: Service
    weather: Conditions
    outages: Outages
    cap: Floats
    # From −1 on the first day to 1 on the last.
    drift: Floats

    def on(self, days: np.ndarray) -> "Trial":
        return Trial(
            *(p.on(days) if isinstance(p, ByDay) else p[days] for p in vars(self).values())
        )

    def clear(self, offers: Offers) -> Cleared:
        outlook = Outlook(offers, self.service, self.weather, self.cap, self.drift)
        return clear(outlook.market(self.outages))

    def hydro_misses(self, offers: Offers, cleared: Cleared) -> Floats:
        """By region: output above what the water yields, as a share of that."""
        water, output = self.service.water.sum(axis=0), offers.output(cleared.energy, "hydro")
        return np.asarray((output - water) / np.maximum(water, 1))


def calibrate(offers: Offers, typed: Values, trial: Trial, actual: Floats, tell: Tell) -> Offers:
    """`actual` is by region, day and half-hour. Parameters that are `typed` keep their values."""
    free = [key for key in offers.values if key not in typed]
    draws = [replace(trial, outages=scattered(offers.fleet, trial.service, n)) for n in (1, 2)]
    samples = [_misses(offers, each, actual, n) for n, each in enumerate([trial, *draws])]
    shut = trial.outages.limits.max(axis=0).ravel() == 0
    idle = [way for way, closed in zip(offers.fleet.ways, shut, strict=True) if closed]
    searched = [k for k in free if DEFINITIONS[k.name].spread and (k.region, k.towards) not in idle]
    spreads = _spreads(searched, offers, trial)
    offers = _search(
        offers, searched, spreads, samples, ROUNDS, 1 / FROM_START, lambda f: tell(0.8 * f)
    )
    offers = _fit_spikes(offers, free, draws, actual, lambda done: tell(0.8 + 0.15 * done))
    offers = _fit_patterns(offers, free, draws, actual, lambda done: tell(0.95 + 0.05 * done))
    return _look_ahead(offers, free, trial)


def _misses(offers: Offers, trial: Trial, actual: Floats, first: int) -> Misses:
    """On a sample of the days."""
    every = max(len(trial.cap) // MOST_DAYS + 1, 3)
    days = np.arange(first, len(trial.cap), every)
    few, measure = trial.on(days), _Measure(offers, trial.service.days[days])
    target = measure(actual[:, days])

    def misses(tried: Offers) -> Floats:
        cleared = few.clear(tried)
        return np.r_[measure(cleared.price) - target, few.hydro_misses(tried, cleared) / HYDRO]

    return misses


def value_water(offers: Offers, typed: Values, trials: list[Trial], tell: Tell) -> Offers:
    """The same offers, with the water values at which each region's hydro uses its energy."""
    keys = [key for key in offers.values if key.name == "water_value" and key not in typed]
    regions = [offers.fleet.regions.index(str(key.region)) for key in keys]

    def misses(trial: Trial, tried: Offers) -> Floats:
        return 30 * trial.hydro_misses(tried, trial.clear(tried))[regions]

    samples: list[Misses] = [partial(misses, trial) for trial in trials]
    spreads, rounds = np.full(len(keys), 0.7), 2 + len(trials)
    return _search(offers, keys, spreads, samples, rounds, 0, tell) if keys else offers


def _spreads(keys: list[Key], offers: Offers, trial: Trial) -> Floats:
    spreads = np.array([DEFINITIONS[key.name].spread for key in keys], dtype=float)
    demand = dict(zip(offers.fleet.regions, trial.weather.demand.mean(axis=(0, 2)), strict=True))
    for index, key in enumerate(keys):
        if key.name == "drift":
            spreads[index] *= min(len(trial.cap) / 180, 1)
        elif key.name == "other_supply":
            spreads[index] = min(spreads[index], max(demand[str(key.region)] / 10, 1))
    return spreads


def _search(
    offers: Offers,
    keys: list[Key],
    spreads: Floats,
    samples: list[Misses],
    rounds: int,
    restraint: float,
    tell: Tell,
) -> Offers:
    known = [DEFINITIONS[key.name] for key in keys]
    by_ratio = np.array([each.by_ratio for each in known], dtype=bool)
    lowest, highest = [each.lowest for each in known], [each.highest for each in known]

    def scaled(values: list[float]) -> Floats:
        return np.asarray(np.where(by_ratio, grid.log(values), values) / spreads)

    start = scaled([offers.values[key] for key in keys])

    def at(point: Floats) -> Offers:
        plain = (start + point) * spreads
        values = np.clip(np.where(by_ratio, grid.exp(plain), plain), lowest, highest)
        return _with(offers, dict(zip(keys, values.tolist(), strict=True)))

    def every_miss(misses: Misses, point: Floats) -> Floats:
        return np.r_[misses(at(point)), restraint * point]

    bounds = (scaled(lowest) - start, scaled(highest) - start)
    measures = [partial(every_miss, misses) for misses in samples]
    return at(solving.least(measures, np.zeros(len(keys)), bounds, rounds, tell))


def _with(offers: Offers, values: Values) -> Offers:
    """To four places, as they are shown, so that typing them gives the same prices."""
    return replace(offers, values=offers.values | {k: round(v, 4) for k, v in values.items()})


class _Measure:
    """What the search compares, from prices by region and half-hour."""

    def __init__(self, offers: Offers, days: np.ndarray) -> None:
        months = days.astype("datetime64[M]")
        _, self.firsts, self.lengths = np.unique(months, return_index=True, return_counts=True)
        self.weights = np.array([WEIGHTS.get(region, 1) for region in offers.fleet.regions])
        self.days = len(days)

    def __call__(self, price: Floats) -> Floats:
        price = price.reshape(len(price), self.days, 48)
        held = price.clip(*HELD).reshape(len(price), self.days, 12, 4)
        spells = (held[..., 0] + held[..., 1] + held[..., 2] + held[..., 3]) / 4
        by_month = 1 / np.sqrt(self.lengths * self.days)
        average = np.add.reduceat(spells, self.firsts, axis=1) * by_month[:, None] / np.sqrt(12)
        negative = np.add.reduceat((price < 0).mean(axis=2), self.firsts, axis=1) * by_month
        parts = [
            average / AVERAGE_DAY,
            negative / NEGATIVE,
            (price < 0).mean(axis=(1, 2)) / ALL_NEGATIVE,
            spells / np.sqrt(12 * self.days) / ONE_DAY,
        ]
        rows = np.hstack([part.reshape(len(price), -1) for part in parts])
        return np.asarray((rows * self.weights[:, None]).ravel())


def _prices(offers: Offers, draws: list[Trial]) -> Floats:
    return np.hstack([draw.clear(offers).price for draw in draws])


def _fit_spikes(
    offers: Offers, free: list[Key], draws: list[Trial], actual: Floats, tell: Tell
) -> Offers:
    """Bisect on every region's scarcity at once, until its cap payout is history's."""
    keys, known = [Key("scarcity", r) for r in offers.fleet.regions], DEFINITIONS["scarcity"]
    target = np.maximum(actual - STRIKE, 0).mean(axis=(1, 2))
    level, step, turns = np.full(len(keys), known.start), 0.18, 9
    for turn in range(turns if set(keys) & set(free) else 0):
        tell(turn / turns)
        payout = np.maximum(_prices(offers, draws) - STRIKE, 0).mean(axis=1)
        level = np.clip(
            level + step * np.where(payout < target, 1, -1), known.lowest, known.highest
        )
        # Regions share their spikes, so the steps shrink slowly enough to undo a wrong turn.
        step *= 0.65
        offers = _with(
            offers, {k: v for k, v in zip(keys, level.tolist(), strict=True) if k in free}
        )
    return offers


def _is_covered(key: Key, quarters: np.ndarray) -> bool:
    """Whether it is for a quarter with enough fitted days that one odd week cannot decide it."""
    return int((quarters == key.quarter).sum()) >= FEWEST_DAYS_OF_A_QUARTER


def _fit_patterns(
    offers: Offers, free: list[Key], draws: list[Trial], actual: Floats, tell: Tell
) -> Offers:
    """Nudge each hour's and each quarter's mark-up towards closing the gap that is left in it."""
    quarters, turns = quarters_of(draws[0].service.days), 4
    keys = [key for key in free if key.name == "hourly" or _is_covered(key, quarters)]

    def by_hour(values: Floats) -> Floats:
        """By region, day and hour."""
        return np.asarray(values.reshape(len(values), -1, len(quarters), 24, 2).mean(axis=(1, 4)))

    def mean(values: Floats, key: Key) -> float:
        own = values[offers.fleet.regions.index(str(key.region))]
        return float((own[quarters == key.quarter] if key.quarter else own[:, key.hour]).mean())

    real = by_hour(actual.clip(*HELD))
    for turn in range(turns if keys else 0):
        tell(turn / turns)
        held = _prices(offers, draws).clip(*HELD)
        # A mark-up moves a price in proportion to it, unless it is negative or already held.
        response = by_hour(np.where((held > 0) & (held < HELD[1]), held, 0)) + 40
        gap = real - by_hour(held)
        # The hours close a gap that is common to all days, so the quarters must not.
        uneven = gap - gap.mean(axis=(1, 2), keepdims=True)
        moves = {k: 0.8 * mean(uneven if k.quarter else gap, k) / mean(response, k) for k in keys}
        offers = _with(offers, {k: min(max(offers.values[k] + moves[k], -1), 1) for k in keys})
    return offers


def _look_ahead(offers: Offers, free: list[Key], trial: Trial) -> Offers:
    """Turn each fitted quarter's mark-up into that for the same quarter of a later year.

    One year cannot tell a season from a trend. So a later quarter starts from the lasting drift,
    and moves part of the way back to where that quarter stood.
    """
    quarters, ahead = quarters_of(trial.service.days), {}
    for key in free:
        if _is_covered(key, quarters):
            since = LASTING_DRIFT - float(trial.drift[quarters == key.quarter].mean())
            ahead[key] = RECURRING * (offers.values[key] - offers["drift"] * since)
    return _with(offers, ahead)
