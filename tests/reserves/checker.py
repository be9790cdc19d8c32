"""Checks a schedule against the method, in plain loops, sharing no code with the model.

It reads the raw inputs. Only each unit's capacity and each node's load are taken as given.
"""

from itertools import groupby
from math import ceil, inf

import numpy as np

SLACK = 1e-4


def number(row, name, blank=0.0):
    return blank if row.get(name) is None else float(row[name])


def heat(unit, mw, segments=3):
    """GJ an hour while on: the polynomial, along its chords."""
    terms = [number(unit, n) for n in ("no_load_gj", "heat_rate", "heat_square", "heat_cube")]
    knots = np.linspace(number(unit, "min_mw"), number(unit, "max_mw"), segments + 1)
    return float(np.interp(mw, knots, [sum(c * k**n for n, c in enumerate(terms)) for k in knots]))


def contingencies(units):
    names = [unit.get("contingency") or unit.get("needs") or unit["unit"] for unit in units]
    return [[g for g, name in enumerate(names) if name == one] for one in sorted(set(names))]


def violations(raw, case, s, times, capacity, load):
    for g, unit in enumerate(raw["units"]):
        for fault in _unit(raw, unit, g, s, capacity[g]):
            yield f"{unit['unit']}: {fault}"
        if unit.get("needs"):
            needed = [row["unit"] for row in raw["units"]].index(unit["needs"])
            if (s.on[g] > s.on[needed] + SLACK).any():
                yield f"{unit['unit']}: on alone"
    for t, time in enumerate(times):
        for fault in (*_reserves(raw, case, s, t), *_network(raw, s, t, time, capacity, load)):
            yield f"{time}: {fault}"
    yield from _fuel(raw, s, times)


def _unit(raw, unit, g, s, capacity):
    low, on, output = number(unit, "min_mw"), s.on[g], s.output[g]
    rejection = number(unit, "rejection_mw") if unit["owner"] == raw["provider"] else 0
    responses = [
        ("spinning", s.spinning[g], number(unit, "spinning_mw")),
        ("rejection", s.rejection[g], rejection),
        ("raise", s.following_raise[g], number(unit, "following_raise_mw")),
        ("lower", s.following_lower[g], number(unit, "following_lower_mw")),
    ]
    for t in range(len(on)):
        if abs(on[t] - round(on[t])) > SLACK:
            yield "partly on"
        if on[t] > 0.5 and not capacity[t]:
            yield "on while out"
        if unit.get("must_run") and capacity[t] and on[t] < 0.5:
            yield "must run"
        for name, held, most in responses:
            if not -SLACK <= held[t] <= most * on[t] + SLACK:
                yield f"{name} response"
        if output[t] + s.following_raise[g, t] + s.spinning[g, t] > capacity[t] * on[t] + SLACK:
            yield "above maximum"
        if output[t] - s.following_lower[g, t] - s.rejection[g, t] < low * on[t] - SLACK:
            yield "below minimum"
        was_on = on[t - 1] > 0.5 if t else bool(unit.get("must_run"))
        due = number(unit, "start_cost") * (on[t] > 0.5 and not was_on)
        if abs(s.start_cost[g, t] - due) > 0.01:
            yield "start cost"
    yield from minimum_times(unit, on, capacity)
    yield from _ramps(unit, on, output, capacity)


def minimum_times(unit, on, capacity):
    t = 0
    for running, spell in groupby(value > 0.5 for value in on):
        length = len(list(spell))
        first, t = t == 0, t + length
        if t == len(on):
            return
        if running and length < ceil(2 * number(unit, "min_up_hours")):
            if capacity[t] and not unit.get("must_run"):
                yield "minimum up time"
        elif not running and not first and length < ceil(2 * number(unit, "min_down_hours")):
            yield "minimum down time"


def _ramps(unit, on, output, capacity):
    low = number(unit, "min_mw")
    up, down = (30 * number(unit, name, inf) for name in ("ramp_up", "ramp_down"))
    for t in range(1 if unit.get("must_run") else 0, len(on)):
        before, was_on = (output[t - 1], on[t - 1] > 0.5) if t else (0, False)
        if output[t] - before > (up if was_on else max(up, low)) + SLACK:
            yield "ramp up"
        lost = max(capacity[t - 1] - capacity[t], 0) if t else 0
        if before - output[t] > (down if on[t] > 0.5 else max(down, low)) + lost + SLACK:
            yield "ramp down"


def _reserves(raw, case, s, t):
    units, printed = raw["units"], raw.get("reserve_formula") == "printed"
    fast = [g for g, unit in enumerate(units) if not unit.get("slow")]
    spinning, rejection, short_up, short_down = s.shortages[:, t]
    for held, short in ((s.following_raise, short_up), (s.following_lower, short_down)):
        if abs(held[:, t].sum() + short - number(raw, "following_mw")) > SLACK:
            yield "load following"
    for lost in contingencies(units) if case in ("spinning", "both") else ():
        others = [g for g in range(len(units)) if g not in lost or printed]
        cover = sum(s.spinning[g, t] + (g in fast) * s.following_raise[g, t] for g in others)
        needed = number(raw, "largest_unit_share") * s.output[lost, t].sum()
        if cover + number(raw, "interruptible_mw") + spinning < needed - SLACK:
            yield "spinning reserve"
    room = s.rejection[:, t].sum() + s.following_lower[fast, t].sum() + rejection
    if case in ("rejection", "both") and room < number(raw, "rejection_mw") - SLACK:
        yield "load rejection"


def _network(raw, s, t, time, capacity, load):
    units = raw["units"]
    nodes = [row["node"] for row in raw.get("nodes", [])] or [None]
    supply = dict(zip(nodes, s.unserved[:, t], strict=True))
    for g, unit in enumerate(units):
        supply[unit.get("node") or nodes[0]] += s.output[g, t]
    season = "summer" if time.month in (11, 12, 1, 2, 3) else "winter"
    for line, flow in zip(raw.get("lines", []), s.flows[:, t], strict=True):
        supply[line["from_node"]] -= flow
        supply[line["to_node"]] += flow
        back, forward = (number(line, f"{season}_{way}_mw") for way in ("back", "forward"))
        if not -back - SLACK <= flow <= forward + SLACK:
            yield "flow limit"
    if any(abs(supply[node] - load[n, t]) > SLACK for n, node in enumerate(nodes)):
        yield "energy balance"

    def listed(row):
        return [g for g, unit in enumerate(units) if unit["unit"] in row["units"]]

    for rule in raw.get("node_rules", []):
        needed = min(rule["running"], np.count_nonzero(capacity[listed(rule), t]))
        applies = load[nodes.index(rule["node"]), t] > number(rule, "above_mw")
        if applies and s.on[listed(rule), t].sum() < needed - SLACK:
            yield "node rule"
    for limit in raw.get("export_limits", []):
        if s.output[listed(limit), t].sum() > number(limit, "limit_mw") + SLACK:
            yield "export limit"


def transport(raw, unit, fuel):
    """Studies that fall back on a liquid fuel must give its charge."""
    rows = [r for r in raw.get("fallback_transport", []) if r["unit"] == unit["unit"]] + raw[
        "fuels"
    ]
    given = [r for r in rows if r["fuel"] == fuel != unit.get("fuel") and "transport" in r]
    return number([*given, unit][0], "transport")


def _fuel(raw, s, times):
    """Daily limits, and each unit's running cost worked out again from its output."""
    fuels = [row["fuel"] for row in raw["fuels"]]
    prices = np.array([number(row, "price") for row in raw["fuels"]])
    days = groupby(range(len(times)), key=lambda t: times[t].date())
    for (day, group), fallback in zip(days, s.fallback, strict=True):
        steps, burnt = list(group), {}
        for g, unit in enumerate(raw["units"]):
            hourly = [
                s.on[g, t] * heat(unit, s.output[g, t], raw.get("segments", 3)) for t in steps
            ]
            taken = fallback[g].copy()
            if any(
                gj > SLACK and f not in unit.get("fallback_fuels", ())
                for f, gj in zip(fuels, taken, strict=True)
            ):
                yield f"{unit['unit']}: wrong fuel"
            taken[fuels.index(unit.get("fuel", fuels[0]))] += sum(hourly) / 2 - taken.sum()
            burnt |= {(unit["unit"], f): gj for f, gj in zip(fuels, taken, strict=True)}
            certificate = number(raw, "certificate_price") if unit.get("trace") else 0
            cost = taken @ (prices + np.array([transport(raw, unit, f) for f in fuels]))
            cost += (number(unit, "vom") - certificate) * s.output[g, steps].sum() / 2
            if taken.min() < -0.01 or abs(cost - s.running_cost[g, steps].sum()) > 0.05:
                yield f"{unit['unit']}: running cost on {day}"
        for row in raw["fuels"] + raw.get("location_limits", []):
            counted = row.get("fuels") or [row["fuel"]]
            gj = sum(
                v for (u, f), v in burnt.items() if f in counted and u in row.get("units", [u])
            )
            if gj > number(row, "daily_limit_gj", inf) * len(steps) / 48 + 0.01:
                yield f"{counted}: fuel limit on {day}"
