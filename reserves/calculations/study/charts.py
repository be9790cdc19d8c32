"""Who holds the reserve, and one day's dispatch with and without it."""

from collections.abc import Iterator

import numpy as np

from determinations.core.inputs.links import Arrays
from determinations.exports.csv_files import as_text, write
from optimiser.linear import Floats, Whole
from optimiser.system import CASES
from reserves.calculations.study.outcome import Outcome
from reserves.calculations.study.series import day_words
from reserves.calculations.study.study import PERIODS, Study
from reserves.calculations.study.totals import CASE, TRACE, largest_contingency
from workings import Result, Series

# More units than this, and their colours repeat.
MOST_UNITS = 7
COLUMNS = {
    "output": "output_mw",
    "spinning": "spinning_mw",
    "rejection": "rejection_mw",
    "following_raise": "following_raise_mw",
    "following_lower": "following_lower_mw",
}


def providers(result: Result, study: Study, outcome: Outcome) -> None:
    hours = outcome.sums["hours"][0]
    reached = np.flatnonzero(hours)
    by_unit = outcome.mean("reserve").clip(0)[:, reached] / hours[reached]
    fleet = study.system.fleet
    rows = {
        "Interruptible load": np.full(len(reached), study.system.interruptible_mw),
        "Fast load following": outcome.mean("following")[reached] / hours[reached],
    }
    named = _largest(by_unit)
    for unit in named:
        rows[fleet.names[unit] + ("" if fleet.of_provider[unit] else ", contracted")] = by_unit[
            unit
        ]
    if (others := np.delete(by_unit, named, axis=0).sum(axis=0)).max() > TRACE:
        rows["Other units"] = others
    result.chart(
        "Who provides spinning reserve",
        "Source",
        "Mean reserve (MW)",
        [
            Series(PERIODS[period].capitalize(), rows, [mw[index] for mw in rows.values()], "bar")
            for index, period in enumerate(reached)
        ],
        places=1,
        note="In the case with both reserves, averaged over samples.",
    )


def chosen_day(result: Result, study: Study, outcome: Outcome, *, relaxed: bool) -> None:
    system, day = study.system, day_words(study.days[study.chart_day])
    starts = study.starts[study.steps(range(study.chart_day, study.chart_day + 1))]
    times = [f"{start:%H:%M}" for start in starts.tolist()]
    result.arrays = {**outcome.chart, "starts": starts, "units": np.array(system.fleet.names)}
    note = "The first outage sample, with load rejection reserve."
    if relaxed:
        note += " The day is relaxed, so a unit can be partly on."

    def chart(title: str, series: list[Series]) -> None:
        result.chart(
            f"{title}, {day}", "Half-hour starting", "MW", series,
            stacked=True, places=1, note=note,
        )  # fmt: skip

    def stack(mw: Floats, units: Whole) -> list[Series]:
        others = np.delete(mw, units, axis=0).sum(axis=0)
        rest = [Series("Other units", times, others, "area")] if others.max() > TRACE else []
        return [Series(system.fleet.names[u], times, mw[u], "area") for u in units] + rest

    output, both, without = outcome.chart["output"], CASE["both"], CASE["rejection"]
    # The units that reserve moves most are named, and the same ones in both charts.
    moved = _largest(np.abs(output[both] - output[without]) + TRACE * output[both])
    chart("Dispatch with spinning reserve", stack(output[both], moved))
    chart("Dispatch without spinning reserve", stack(output[without], moved))
    fast = outcome.chart["following_raise"] * ~system.fleet.slow[:, None]
    held = outcome.chart["spinning"] + fast
    holders = _largest(held[both] + held[without])
    for words, case in (("with", both), ("without", without)):
        needed = system.largest_unit_share * largest_contingency(system, output[case])
        line = Series(
            "Requirement, less interruptible load", times,
            (needed - system.interruptible_mw).clip(0), "dashed",
        )  # fmt: skip
        title = f"Reserve and fast load following {words} spinning reserve"
        chart(title, [*stack(held[case], holders), line])


def _largest(mw: Floats) -> Whole:
    totals = mw.sum(axis=1)
    order = np.argsort(-totals, kind="stable")[:MOST_UNITS]
    return order[totals[order] > TRACE]


def day_csv(arrays: Arrays) -> Iterator[str]:
    yield write([["case", "interval_start", "unit", *COLUMNS.values(), "price"]])
    values, prices = np.stack([arrays[name] for name in COLUMNS], axis=-1), arrays["price"]
    for index, case in enumerate(CASES):
        yield write(
            [case.name, str(start), as_text(unit)]
            + [f"{round(mw, 3) + 0:.3f}" for mw in values[index, row, step]]
            + [f"{prices[index, step]:.2f}"]
            for step, start in enumerate(arrays["starts"].tolist())
            for row, unit in enumerate(arrays["units"].tolist())
        )
