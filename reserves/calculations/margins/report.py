"""The answer in words, and the tables that the source numbers 10-1 to 10-4."""

from decimal import Decimal

from reserves.calculations.corrections import RESERVE_CAUTIONS, STATED_ERRORS, applies
from reserves.calculations.margins.inputs import MarginInputs
from reserves.calculations.margins.margins import Estimate, Margins, PeriodMargin, work_out
from reserves.calculations.units import MARGIN
from workings import Quantity, Result, Series, mean

# A standard error above this share of its margin draws a warning.
UNSURE = Decimal("0.2")
MOST_HOURS = 366 * 24
WORKING = {
    "cost_rejection_only": "Load rejection only",
    "cost_spinning_only": "Spinning reserve only",
    "cost_both": "Both reserves",
}


def calculate(inputs: MarginInputs) -> Result:
    result = Result()
    stated = applies(STATED_ERRORS, inputs)
    report(result, work_out(result, inputs.rejection_mw, inputs.periods, inputs.samples, stated))
    if any(row.reserve_value is not None for row in inputs.samples):
        result.reading(
            "Where a sample gives the value of its reserve, summed over intervals, that is the "
            "margin's denominator."
        )
    elif applies(RESERVE_CAUTIONS, inputs):
        hours = sum(period.hours.value for period in inputs.periods)
        if hours > MOST_HOURS:
            result.warn(
                f"The periods add up to {hours:,.0f} hours, which is more than a year. If these "
                "are counts of half-hours, every margin is half of what it should be."
            )
    return result


def report(result: Result, margins: Margins) -> None:
    for period in margins.periods:
        _state(result, f"The {period.name} margin is ", period.margin, margins)
        if margins.stated_errors:
            _warn_if_unsure(result, period, margins.error_of(period.margin))
        if period.margin.mean is None:
            result.omit_headline(f"margin/{period.name}")
            result.omit_sentence(f"margin/{period.name}")
            result.note(f"There is no {period.name} margin, as a sample has none.")
    _state(result, "The availability cost is ", margins.cost, margins)
    estimates = _estimates(margins)
    result.table(
        "Parameter estimates",
        ["Parameter", "Average", "Standard error"],
        [[name, e.mean, margins.error_of(e)] for name, e in estimates.items()],
        varies=True,
    )
    for period in margins.periods:
        _working(result, period)
    _by_sample(result, margins)
    bars = [
        Series(period.name.capitalize(), margins.samples, period.margin.by_sample, "bar")
        for period in margins.periods
    ]
    if any(margin is not None for bar in bars for margin in bar.y):
        result.chart("Margins by sample", "Outage sample", "Margin (%)", bars, places=1)


def _state(result: Result, opening: str, estimate: Estimate, margins: Margins) -> None:
    if estimate.mean is None:
        return
    result.headline(estimate.mean)
    error = margins.error_of(estimate)
    if margins.relaxed:
        spread = () if error is None else (" Outages alone give a standard error of ", error, ".")
        result.say(
            opening,
            estimate.mean,
            " on a relaxed estimate, whose own error is not measured.",
            *spread,
        )
    elif error is None:
        result.say(opening, estimate.mean, ".")
    else:
        least = "at least " if estimate.error is None else ""
        result.say(opening, estimate.mean, f", with a standard error of {least}", error, ".")


def _warn_if_unsure(result: Result, period: PeriodMargin, error: Quantity | None) -> None:
    margin = period.margin.mean
    if margin is not None and error is not None and error.value > UNSURE * abs(margin.value):
        low, high = (MARGIN.show(margin.value + side * error.value) for side in (-2, 2))
        result.warn(
            f"The {period.name} margin is too uncertain to set a price on: two standard errors "
            f"either side run from {low} to {high}. Use more exact days or more samples."
        )


def _estimates(margins: Margins) -> dict[str, Estimate]:
    periods = margins.periods
    return {
        **{f"Margin, {period.name}": period.margin for period in periods},
        **{f"Reserve capacity, {period.name}": period.capacity for period in periods},
        "Availability cost": margins.cost,
        **{f"Price, {period.name}": period.price for period in periods},
    }


def _working(result: Result, period: PeriodMargin) -> None:
    samples = period.samples
    columns: dict[str, list[Quantity]] = {
        **{label: [getattr(s.given, name) for s in samples] for name, label in WORKING.items()},
        "Interaction": [sample.interaction for sample in samples],
        "Apportioning factor": [sample.factor for sample in samples],
    }
    averages = [
        result.step(f"{label}, average, {period.name}", mean(values), values[0].unit)
        for label, values in columns.items()
    ]
    rows = zip(
        [sample.given.sample for sample in samples], *columns.values(), period.cost.by_sample,
        strict=True,
    )  # fmt: skip
    result.table(
        f"Availability cost calculation, {period.name}",
        ["Sample", *columns, "Availability cost"],
        [*rows, ["Average", *averages, period.cost.mean]],
    )


def _by_sample(result: Result, margins: Margins) -> None:
    columns = _estimates(margins)
    columns |= {f"Availability cost, {period.name}": period.cost for period in margins.periods}
    rows = zip(margins.samples, *(estimate.by_sample for estimate in columns.values()), strict=True)
    result.table(
        "Parameter estimates by sample",
        ["Sample", *columns],
        [*rows, ["Average", *(estimate.mean for estimate in columns.values())]],
        varies=True,
    )
