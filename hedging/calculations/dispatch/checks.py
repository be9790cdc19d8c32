"""Faults in the inputs, named before any run. Each check relies on those before it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from determinations.core.inputs.links import nearest
from hedging.calculations.corrections import DISPATCH_PROFILES, applies
from hedging.calculations.dispatch.fleet_rows import Station, number
from hedging.calculations.dispatch.history import span
from hedging.calculations.export import FIXED_COLUMNS
from hedging.calculations.market.rows import shares_without_history
from marketdata.calendar import REGIONS, quarters_between, year_span
from marketdata.formats.price_and_demand import PRICE_AND_DEMAND
from marketdata.series import show_day
from marketdata.spelling import quoted
from marketdata.tables import heading_key
from workings import Problem

if TYPE_CHECKING:
    from hedging.calculations.dispatch.inputs import DispatchInputs

MOST_SIMULATIONS, FEWEST_FITTED_DAYS = 5_500, 28
# No region's plant or demand comes near this. Clearing relies on it.
MOST_MW = 200_000


def of_fleet(inputs: DispatchInputs) -> Iterator[Problem]:
    types = {row.fuel.casefold(): row.type for row in inputs.fuels}
    for index, row in enumerate(inputs.stations):
        if fuel_type := types.get(row.fuel.casefold()):
            faults = _of_hydro(row) if fuel_type == "hydro" else _of_burner(row)
        else:
            hint = nearest(row.fuel, [fuel.fuel for fuel in inputs.fuels])
            faults = iter([Problem("fuel", f"{quoted(row.fuel)} is not among the fuels.{hint}")])
        yield from (Problem(f"stations/{index}/{path}", message) for path, message in faults)
    for index, link in enumerate(inputs.links):
        for end in ("from_region", "to_region"):
            if (region := getattr(link, end)) not in inputs.regions:
                yield Problem(
                    f"links/{index}/{end}",
                    f"{link.link} leads nowhere: {REGIONS[region]} has no supply. Add its "
                    "stations, or remove the link.",
                )
    if inputs.farms and inputs.renewables is None:
        yield Problem("renewables", "This is needed, since the fleet has wind or solar farms.")
    total = sum(row.units * float(row.mw) for row in inputs.stations)
    total += sum(float(row.mw) for row in inputs.farms) + sum(float(r.mw) for r in inputs.storage)
    total += sum(max(float(row.forward_mw), float(row.reverse_mw)) for row in inputs.links)
    if total > 2 * MOST_MW:
        yield Problem("stations", f"Plant and links add to {total:,.0f} MW. Check their units.")


def _of_burner(row: Station) -> Iterator[Problem]:
    if row.heat_rate is None:
        yield Problem("heat_rate", f"This is needed, since {row.station} burns fuel.")
    if row.energy_gwh is not None:
        yield Problem("energy_gwh", "Only hydro is held to a yearly energy. Clear this.")


def _of_hydro(row: Station) -> Iterator[Problem]:
    if row.energy_gwh is None:
        yield Problem("energy_gwh", f"This is needed, since {row.station} runs on water.")
        return
    hours = 24 * (365 - row.maintenance_days) * (1 - number(row.outage_rate))
    share = row.units * hours * (1 - number(row.derating)) / 1000
    rating = (5 * number(row.summer_mw, float(row.mw)) + 7 * float(row.mw)) / 12
    if float(row.energy_gwh) > rating * share:
        yield Problem(
            "energy_gwh",
            f"{row.station} cannot deliver this. Running flat out between outages, it gives "
            f"{rating * share:,.0f} GWh a year.",
        )
    elif float(row.energy_gwh) < number(row.min_mw) * share:
        yield Problem("min_mw", f"This alone uses more than the yearly energy of {row.station}.")


def of_rows(inputs: DispatchInputs) -> Iterator[Problem]:
    for table in ("storage", "forecasts", "peaks", "profiles", "contracts"):
        for index, row in enumerate(getattr(inputs, table)):
            if row.region is None:
                yield Problem(f"{table}/{index}/region", "This is needed.")
            elif row.region not in inputs.regions:
                yield Problem(f"{table}/{index}/region", _no_supply(row.region))
    if inputs.chart_region not in (None, *inputs.regions):
        yield Problem("chart_region", _no_supply(str(inputs.chart_region)))
    keys = inputs.fleet.keys()
    for index, row in enumerate(inputs.parameters):
        if not any(map(row.key.covers, keys)):
            yield Problem(
                f"parameters/{index}/parameter",
                "This fleet has no such parameter there. Check its region, link, hour and quarter.",
            )
    taken = {(r, heading_key(name)) for r in REGIONS for name in ["region", *FIXED_COLUMNS]}
    for index, row in enumerate(inputs.profiles):
        if (name := (row.region, heading_key(row.profile))) in taken:
            yield Problem(f"profiles/{index}/profile", "This name is taken. Choose another.")
        taken.add(name)
    if applies(DISPATCH_PROFILES, inputs):
        yield from shares_without_history(inputs.profiles, inputs.rooftop)
    for index, row in enumerate(inputs.forecasts):
        if row.rooftop_mw is not None and inputs.rooftop is None:
            message = "This takes its shape from rooftop files. Add them, or clear it."
            yield Problem(f"forecasts/{index}/rooftop_mw", message)
    for first, last in [("calibrate_from", "calibrate_to"), ("backcast_from", "backcast_to")]:
        if (a := getattr(inputs, first)) and (b := getattr(inputs, last)) and b < a:
            yield Problem(last, "This is before the first day.")
    if bool(inputs.backcast_from) != bool(inputs.backcast_to):
        missing = "backcast_to" if inputs.backcast_from else "backcast_from"
        yield Problem(missing, "A backcast needs its first day and its last.")
    elif not inputs.simulated_year and not inputs.backcast_from:
        yield Problem("year", "This is needed, unless there is a backcast.")


def _no_supply(region: str) -> str:
    return f"{REGIONS[region]} has no supply: no station or farm is there."


def of_history(inputs: DispatchInputs) -> Iterator[Problem]:
    present = inputs.history.read(PRICE_AND_DEMAND).summary.regions
    for region in REGIONS:
        if region in inputs.regions and region not in present:
            message = f"There is no history for {REGIONS[region]} ({region}), which has plant."
            yield Problem("history", f"{message} Add its files.")
            return
        if region in present and region not in inputs.regions:
            yield Problem("stations", f"{_no_supply(region)} Add them, or remove its history.")
            return
    past = inputs.past
    covered = f"Every series covers only {span(past.days)}."
    if np.abs(past.demand).max() > MOST_MW / 4:
        yield Problem("history", "Demand is far above any region's. Check that it is in MW.")
    if len(inputs.fitted) < FEWEST_FITTED_DAYS:
        yield Problem(
            "calibrate_to",
            f"There are {len(inputs.fitted)} days to fit, and {FEWEST_FITTED_DAYS} are needed. "
            f"{covered}",
        )
    else:
        yield from _of_supply(inputs, past.days[inputs.fitted])
    if inputs.backcast_from and not len(inputs.backcast_days):
        yield Problem("backcast_from", f"The backcast has no whole day to run. {covered}")
    elif inputs.backcast_from:
        yield from _of_supply(inputs, past.days[inputs.backcast_days])
    if inputs.chart_day:
        days = inputs.days if inputs.simulated_year else past.days[inputs.backcast_days]
        if len(days) and np.datetime64(inputs.chart_day) not in days:
            yield Problem("chart_day", f"This is not among the days that are run: {span(days)}.")


def _of_supply(inputs: DispatchInputs, days: np.ndarray) -> Iterator[Problem]:
    for region in inputs.regions:
        rows = [row for row in [*inputs.stations, *inputs.farms] if row.region == region]  # type: ignore[attr-defined]
        supplied = np.any([row.in_service(days) & bool(float(row.mw)) for row in rows], axis=0)  # type: ignore[attr-defined]
        if not supplied.all():
            yield Problem(
                "stations",
                f"{REGIONS[region]} has no supply in service on {show_day(days[~supplied][0])}. "
                "Check the dates of its stations.",
            )


def of_year(inputs: DispatchInputs) -> Iterator[Problem]:
    if not inputs.simulated_year:
        return
    if inputs.demand_sets * inputs.outage_sets > MOST_SIMULATIONS:
        yield Problem("demand_sets", f"The limit is {MOST_SIMULATIONS:,} simulations in all.")
    yield from _of_supply(inputs, inputs.days)
    quarters = quarters_between(*year_span(inputs.simulated_year))
    for index, row in enumerate(inputs.contracts):
        if row.quarter not in quarters and row.base.link is None:
            message = f"{row.quarter} is not in {inputs.simulated_year}."
            yield Problem(f"contracts/{index}/quarter", message)
    if inputs.match_futures and not any(row.quarter in quarters for row in inputs.contracts):
        yield Problem(
            "contracts", f"There are no futures prices for {inputs.simulated_year} to match."
        )
    _ = inputs.sources, inputs.holidays
