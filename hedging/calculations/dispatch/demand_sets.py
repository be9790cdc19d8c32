"""Demand sets. Each day is drawn for every region at once, with its own wind and sun."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from hedging.calculations.corrections import DISPATCH_PROFILES, applies
from hedging.calculations.dispatch.conditions import Conditions, conditions
from hedging.calculations.dispatch.history import rooftop_of
from hedging.calculations.market import demand, profiles, solar
from hedging.calculations.market.forecasts import (
    IMPOSSIBLE,
    UNLIKELY_ENERGY,
    UNLIKELY_PEAK,
    UNLIKELY_ROOFTOP,
)
from hedging.calculations.market.history import FEWEST_DAYS, History
from hedging.calculations.market.rows import Profile
from hedging.calculations.market.weather import Weather, read_weather
from hedging.calculations.simulations import Floats
from marketdata.calendar import REGIONS, months_of, public_holidays, working_days
from marketdata.growth import SEASONS, GrowthError, Peaks, grow
from workings import Refusal

if TYPE_CHECKING:
    from hedging.calculations.dispatch.inputs import DispatchInputs


@dataclass
class Sources:
    """What demand sets are drawn from. Every series is by day that can be drawn, and half-hour."""

    # Their positions in history.
    rows: np.ndarray
    working: np.ndarray
    # For each day of the year, which of them are like it.
    alike: np.ndarray
    rooftop: dict[str, Floats]
    profiles: list[Floats]
    weather: Weather | None
    drawable: np.ndarray
    warnings: list[str] = field(default_factory=list)


def read_sources(inputs: DispatchInputs) -> Sources:
    past, rows = inputs.past, inputs.past.between(None, inputs.history_to)
    days = past.days[rows]
    if len(days) < FEWEST_DAYS or len(set(months_of(days).tolist())) < 12:
        raise Refusal(
            f"History and the traces share only {len(days):,} whole days. A full year is needed "
            "to simulate one: add files, or run a backcast alone.",
            "history",
        )
    joined = History(days, past.price[rows, 0], past.demand[rows, 0], np.ones(len(days), bool))
    rooftop = {
        r: joined.join(f"Rooftop solar in {REGIONS[r]}", "rooftop", *rooftop_of(inputs.rooftop, r))
        for r in inputs.regions
        if inputs.rooftop
    }
    loads = [
        joined.join(f"The load of {row.profile}", row.load.path, *_as_used(inputs, row).days())
        for row in inputs.profiles
    ]
    weather = inputs.weather and read_weather(
        inputs.weather, joined, inputs.days, inputs.history_to
    )
    kept = joined.drawable
    # One calendar must serve every region, so it is that of the largest.
    largest = inputs.regions[int(past.demand[rows].mean(axis=(0, 2)).argmax())]
    days_off = public_holidays(largest, days[0].item(), (days[-1] + 1).item())
    working = working_days(days[kept], days_off)
    wanted = working_days(inputs.days, inputs.holidays[largest])
    sources = Sources(
        rows[kept], working, demand.candidates(inputs.days, wanted, days[kept], working),
        {region: output[kept] for region, output in rooftop.items()},
        [load[kept] for load in loads], weather or None, kept, joined.warnings,
    )  # fmt: skip
    _check_forecasts(inputs, sources)
    return sources


def _as_used(inputs: DispatchInputs, row: Profile) -> Profile:
    if applies(DISPATCH_PROFILES, inputs):
        return row
    return row.model_copy(update=dict.fromkeys(["flow", "rooftop_share", "rooftop_mw"]))


def _check_forecasts(inputs: DispatchInputs, sources: Sources) -> None:
    """A forecast in the wrong units, or for the wrong region, would otherwise give a price."""
    past, months = inputs.past.demand[sources.rows], months_of(inputs.past.days[sources.rows])
    compared = []
    for index, row in enumerate(inputs.forecasts):
        energy = past[:, inputs.regions.index(row.region)].mean() * 8.766
        text = f"Forecast energy for {REGIONS[row.region]} is far from history's {energy:,.0f} GWh."
        compared.append(
            (f"forecasts/{index}/energy_gwh", row.energy_gwh, energy, UNLIKELY_ENERGY, text)
        )
        if row.region in sources.rooftop:
            peak = sources.rooftop[row.region].max()
            text = f"Rooftop solar in {REGIONS[row.region]} is far from history's {peak:,.0f} MW."
            if (
                row.rooftop_mw is not None
                and not peak / UNLIKELY_ROOFTOP < float(row.rooftop_mw) < peak * UNLIKELY_ROOFTOP
            ):
                sources.warnings.append(f"{text} Check that it is output, and not capacity.")
    for index, season in enumerate(inputs.peaks):
        within = np.isin(months, SEASONS[season.season])
        peak = past[within, inputs.regions.index(season.region)].max()
        where = REGIONS[season.region]
        text = f"A {season.season} peak for {where} is far from history's {peak:,.0f} MW."
        compared += [
            (f"peaks/{index}/{p}", getattr(season, p), peak, UNLIKELY_PEAK, text)
            for p in ("p90", "p10")
        ]
    for path, given, usual, unlikely, text in compared:
        ratio = 1 if given is None else max(float(given) / max(usual, 1), usual / float(given))
        if ratio > IMPOSSIBLE:
            raise Refusal(f"{text} Check its units.", path)
        if ratio > unlikely and text not in sources.warnings:
            sources.warnings.append(text)


class DemandSets:
    def __init__(self, inputs: DispatchInputs) -> None:
        self.inputs, sources, count = inputs, inputs.sources, inputs.demand_sets
        self.past = inputs.past.days[sources.rows]
        if sources.weather:
            self.chosen = sources.weather.match(sources.drawable, sources.alike, count)
        else:
            self.chosen = demand.draw_runs(
                inputs.days, self.past, sources.alike, inputs.seed, count
            )
        # By region, then profile: MW by set and half-hour.
        self.loads = {region: self._loads(region) for region in inputs.regions}

    def conditions(self, number: int) -> Conditions:
        inputs = self.inputs
        past, rows = inputs.past, inputs.sources.rows[self.chosen[number]]
        loads = [loads["region"][number].reshape(-1, 48) for loads in self.loads.values()]
        mw = np.stack(loads, axis=1).astype(np.float64)
        return conditions(inputs.fleet, inputs.days, mw, past.wind[rows], past.solar[rows])

    def _draw(self, by_day: Floats) -> Floats:
        return profiles.draw(by_day, self.chosen)

    def _loads(self, region: str) -> dict[str, Floats]:
        inputs, sources = self.inputs, self.inputs.sources
        forecast = next((row for row in inputs.forecasts if row.region == region), None)
        drivers = [inputs.past.demand[sources.rows, inputs.regions.index(region)]]
        drawn = self._draw(drivers[0])
        gross, rooftop, moves = drawn, None, []
        if (panels := sources.rooftop.get(region)) is not None and panels.max() > 0:
            drivers.append(panels)
            added, rooftop = self._draw(panels), self._draw(solar.at_one_size(self.past, panels))
            size = forecast.rooftop_mw if forecast else None
            peak = solar.latest_peak(self.past, panels) if size is None else float(size)
            rooftop *= peak / np.median(rooftop.max(axis=1))
            gross, moves = drawn + added, [rooftop - added]
        loads = {"region": self._grow(region, gross, rooftop)}
        moves.insert(0, loads["region"] - drawn)
        followed = profiles.Region(self.past, sources.working, self.chosen, drivers, moves, rooftop)
        for index, (row, past) in enumerate(zip(inputs.profiles, sources.profiles, strict=True)):
            if row.region == region:
                used = _as_used(inputs, row)
                loads[row.profile] = followed.load_of(used, past, f"profiles/{index}")
        if (loads["region"].sum(axis=1) <= 0).any():
            raise Refusal(f"Net of rooftop solar, {REGIONS[region]} takes no energy.", "forecasts")
        return loads

    def _grow(self, region: str, gross: Floats, rooftop: Floats | None) -> Floats:
        inputs = self.inputs
        given = [row.energy_gwh for row in inputs.forecasts if row.region == region]
        energy = next((1000 * float(gwh) for gwh in given if gwh is not None), None)
        peaks = {
            row.season: Peaks(float(row.p90), float(row.p50), float(row.p10))
            for row in inputs.peaks
            if row.region == region
        }
        try:
            return grow(gross, np.repeat(months_of(inputs.days), 48), 0.5, energy, peaks, rooftop)
        except GrowthError as error:
            path = "peaks" if error.season else "forecasts"
            raise Refusal(f"{REGIONS[region]}: {error}", path) from error
