"""Faults across a study's tables, found before anything is solved."""

from collections.abc import Iterator, Sequence

import numpy as np

from determinations.core.inputs.links import nearest
from marketdata.spelling import quoted
from optimiser.linear import Floats
from optimiser.system import HOURS, STEPS_A_DAY
from reserves.calculations.study.demand import FORECASTS, has_forecast
from reserves.calculations.study.fuels import deliveries
from reserves.calculations.study.generator import amount
from reserves.calculations.study.series import day_words
from reserves.calculations.study.study import Study
from reserves.calculations.study.values import StudyValues
from workings import Problem

# For each table, the columns that name a row of another.
REFERENCES = {
    "units": {
        "fuel": "fuel",
        "fallback_fuels": "fuel",
        "node": "node",
        "trace": "trace",
        "needs": "unit",
    },
    "fallback_transport": {"unit": "unit", "fuel": "fuel"},
    "location_limits": {"units": "unit", "fuels": "fuel"},
    "nodes": {"trace": "trace"},
    "lines": {"from_node": "node", "to_node": "node"},
    "node_rules": {"node": "node", "units": "unit"},
    "export_limits": {"units": "unit"},
    "maintenance": {"unit": "unit"},
}
# MW or GJ. Sums of floats that differ by less are equal.
TOLERANCE = 1e-6


def problems(inputs: StudyValues) -> Iterator[Problem]:
    """Each stage assumes that those before it found nothing."""
    for stage in (_names, _nodes, _needs, _prices, _must_run):
        found = list(stage(inputs))
        yield from found
        if found:
            return


def _unknown(path: str, what: str, name: str, known: Sequence[str]) -> Iterator[Problem]:
    if name not in known:
        yield Problem(path, f"There is no {what} {quoted(name)}.{nearest(name, list(known))}")


def _names(inputs: StudyValues) -> Iterator[Problem]:
    known = {
        what: [getattr(row, what) for row in getattr(inputs, f"{what}s")]
        for what in ("fuel", "node", "trace", "unit")
    }
    for table, columns in REFERENCES.items():
        for index, row in enumerate(getattr(inputs, table)):
            for column, what in columns.items():
                cell = getattr(row, column) or []
                for name in [cell] if isinstance(cell, str) else cell:
                    yield from _unknown(f"{table}/{index}/{column}", what, name, known[what])
    owners = [unit.owner for unit in inputs.units]
    yield from _unknown("provider", "unit owned by", inputs.provider, owners)
    for index, owner in enumerate(owners):
        if owner != inputs.provider and owner.casefold() == inputs.provider.casefold():
            yield Problem(f"units/{index}/owner", f"Write this as the provider, {inputs.provider}.")
    for column in ("following_raise_mw", "following_lower_mw"):
        offered = sum(amount(getattr(unit, column)) for unit in inputs.units)
        if offered < float(inputs.following_mw) - TOLERANCE:
            yield Problem(
                "following_mw",
                f"All the units together give {offered:,.1f} MW of load-following "
                f"{column.split('_')[1]}. Give more units a response, or lower this.",
            )


def _nodes(inputs: StudyValues) -> Iterator[Problem]:
    if not inputs.nodes:
        return
    first, *others = inputs.nodes
    if first.load_share is not None or first.trace:
        column = "trace" if first.load_share is None else "load_share"
        yield Problem(f"nodes/0/{column}", "Leave this blank: the first node takes the load left.")
    joined = {first.node}
    for _ in others:
        ends = [{line.from_node, line.to_node} for line in inputs.lines]
        joined = joined.union(*(pair for pair in ends if pair & joined))
    for index, row in enumerate(others, 1):
        if row.load_share is None and row.energy_gwh is None:
            message = "This is needed, even if it is zero. Or give the node's forecast energy."
            yield Problem(f"nodes/{index}/load_share", message)
        if row.load_share is not None and row.energy_gwh is not None:
            yield Problem(
                f"nodes/{index}/load_share", "Give a share or a forecast energy, not both."
            )
        if row.node not in joined:
            yield Problem(f"nodes/{index}/node", f"No line joins {row.node} to {first.node}.")
    if sum(amount(row.load_share) for row in others) > 1 + TOLERANCE:
        yield Problem("nodes", "The shares of load come to more than 100%.")
    for name in FORECASTS if has_forecast(first) else ():
        if getattr(inputs, name) is not None:
            yield Problem(
                name,
                f"{first.node} has its own forecasts, so the system's load is the sum of the "
                f"nodes'. Clear this, or {first.node}'s.",
            )


def _needs(inputs: StudyValues) -> Iterator[Problem]:
    units = {unit.unit: unit for unit in inputs.units}
    for index, unit in enumerate(inputs.units):
        if not unit.needs:
            continue
        needed, path = units[unit.needs], f"units/{index}/needs"
        if needed.needs:
            yield Problem(
                path, f"Name a unit that can run alone. {needed.unit} needs {needed.needs}."
            )
        elif unit.must_run and not needed.must_run:
            yield Problem(path, f"{unit.unit} must run, so {needed.unit} must run too.")
        elif unit.contingency not in (None, needed.contingency or needed.unit):
            message = f"{unit.unit} trips with {needed.unit}. Leave this blank."
            yield Problem(f"units/{index}/contingency", message)


def _prices(inputs: StudyValues) -> Iterator[Problem]:
    cap = inputs.lost_load_price if inputs.price_cap is None else inputs.price_cap
    if inputs.price_floor is not None and inputs.price_floor.value > cap.value:
        yield Problem("price_floor", f"This is above the price cap, {cap}.")
    prices = {row.fuel: row.escalated_price() for row in inputs.fuels}
    names = [unit.unit for unit in inputs.units]
    delivered = list(deliveries(inputs))
    for unit, fuel, *_ in delivered:
        path = f"units/{names.index(unit.unit)}/fallback_fuels"
        if unit.fuel is None or fuel == unit.fuel:
            yield Problem(path, f"{fuel} must be another fuel than {unit.unit}'s own.")
    for each in delivered:
        if each.unit.fuel and prices[each.fuel] + each.change < prices[each.unit.fuel]:
            yield Problem(
                f"units/{names.index(each.unit.unit)}/fallback_fuels",
                f"With transport, {each.fuel} is cheaper than {each.unit.unit}'s own fuel, so it "
                "would be burnt first. Make it the unit's own, or check the transport.",
            )
    listed = {(each.unit.unit, each.fuel) for each in delivered}
    for index, row in enumerate(inputs.fallback_transport):
        if (row.unit, row.fuel) not in listed:
            message = f"{row.fuel} is not one of {row.unit}'s fallback fuels."
            yield Problem(f"fallback_transport/{index}/fuel", message)


def _must_run(inputs: StudyValues) -> Iterator[Problem]:
    """What must-run units give at their minimums has to go somewhere, and be fuelled."""
    study = Study(inputs)
    system, fleet, steps = study.system, study.system.fleet, study.steps(study.studied)
    forced = (fleet.must_run * fleet.min_mw)[:, None] * (study.planned_capacity(steps) > 0)
    load = study.load[:, steps]
    if load.sum(axis=0).min() < 0:
        lowest = _moment(study, int(load.sum(axis=0).argmin()))
        yield Problem("load", f"Net of rooftop solar, the load is below zero at {lowest}.")
        return
    yield from _surplus(study, forced.sum(axis=0), load.sum(axis=0), "the load")
    season = np.where(study.summer[steps], 0, 1)
    for node, row in enumerate(inputs.nodes):
        limits = [line.forward for line in system.lines if line.sending == node]
        limits += [line.back for line in system.lines if line.receiving == node]
        room = load[node] + np.array(limits).reshape(-1, 2).sum(axis=0)[season]
        output = forced[fleet.node == node].sum(axis=0)
        yield from _surplus(study, output, room, f"{row.node}'s load and export limit")
    for index, limit in enumerate(system.export_limits):
        if (least := forced[limit.units].sum(axis=0).max()) > limit.limit_mw + TOLERANCE:
            message = f"The group's must-run units give at least {least:,.1f} MW."
            yield Problem(f"export_limits/{index}/limit_mw", message)
    tied = fleet.must_run & ~fleet.fallbacks.any(axis=1)
    for fuel, most in enumerate(system.fuel_limits):
        needed = fleet.heat_at_min[tied & (fleet.fuel == fuel)].sum() * HOURS * STEPS_A_DAY
        if needed > most + TOLERANCE:
            message = f"Must-run units with no fallback fuel burn at least {needed:,.0f} GJ a day."
            yield Problem(f"fuels/{fuel}/daily_limit_gj", message)
    for index, (units, fuels, most) in enumerate(system.location_limits):
        elsewhere = np.delete(fleet.fallbacks, fuels, axis=1).any(axis=1)
        bound = fleet.must_run & np.isin(fleet.fuel, fuels) & ~elsewhere
        needed = (fleet.heat_at_min * bound)[units].sum() * HOURS * STEPS_A_DAY
        if needed > most + TOLERANCE:
            message = (
                f"Must-run units with no other fuel burn at least {needed:,.0f} GJ a day here."
            )
            yield Problem(f"location_limits/{index}/daily_limit_gj", message)


def _surplus(study: Study, output: Floats, room: Floats, what: str) -> Iterator[Problem]:
    worst = int((output - room).argmax())
    if output[worst] > room[worst] + TOLERANCE:
        yield Problem(
            "units",
            f"Must-run units give at least {output[worst]:,.1f} MW, which is above {what}, "
            f"{room[worst]:,.1f} MW, at {_moment(study, worst)}.",
        )


def _moment(study: Study, step: int) -> str:
    start = study.starts[study.steps(study.studied)][step].item()
    return f"{start:%H:%M} on {day_words(start)}"
