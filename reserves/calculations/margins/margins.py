"""The margin that makes the provider's payment equal its cost."""

from collections.abc import Sequence
from dataclasses import dataclass

from reserves.calculations.margins.inputs import Period, Sample
from reserves.calculations.units import MARGIN
from workings import Quantity, Result, Unit, deviation, mean, square_root, total, when
from workings.units import FACTOR, PER_MWH, WHOLE_DOLLARS

UNITS = {
    "margin": MARGIN,
    "availability_cost": WHOLE_DOLLARS,
    "capacity": Unit("MW", 2),
    "price": PER_MWH,
}


@dataclass(frozen=True)
class Worked:
    """One sample in one period."""

    given: Sample
    interaction: Quantity
    factor: Quantity
    cost: Quantity
    margin: Quantity | None
    value: Quantity | None = None


@dataclass(frozen=True)
class Estimate:
    by_sample: Sequence[Quantity | None]
    mean: Quantity | None = None
    error: Quantity | None = None
    # With one sample of a sampled study: the error of its exact days, which is all that is known.
    correction_error: Quantity | None = None


@dataclass(frozen=True)
class PeriodMargin:
    name: str
    samples: list[Worked]
    margin: Estimate
    cost: Estimate
    capacity: Estimate
    price: Estimate


@dataclass(frozen=True)
class Margins:
    samples: list[str]
    periods: list[PeriodMargin]
    cost: Estimate
    stated_errors: bool = True

    @property
    def relaxed(self) -> bool:
        return any(each.given.commitment for period in self.periods for each in period.samples)

    def error_of(self, estimate: Estimate) -> Quantity | None:
        lone = estimate.error is None and self.stated_errors
        return estimate.correction_error if lone else estimate.error


def work_out(
    result: Result,
    rejection_mw: Quantity,
    periods: Sequence[Period],
    samples: Sequence[Sample],
    stated_errors: bool = True,
) -> Margins:
    """`stated_errors` is false only to repeat a result from before that correction."""
    names = list(dict.fromkeys(row.sample for row in samples))
    rows = {(row.sample, row.period): row for row in samples}
    worked = [
        _period(
            result, p.period, [_sample(result, rejection_mw, p, rows[n, p.period]) for n in names]
        )
        for p in periods
    ]
    costs = [
        result.step(
            f"Availability cost, all periods, {name}",
            total(period.samples[index].cost for period in worked),
            WHOLE_DOLLARS,
        )
        for index, name in enumerate(names)
    ]
    corrections = [row.cost_correction_error for row in samples]
    cost = _estimate(result, "availability_cost", "Availability cost", "", costs, corrections)
    if stated_errors and cost.correction_error is not None:
        result.reading(
            "There is one sample, so each error is that of the exact days alone. How much other "
            "outages would move the answer is not measured."
        )
    elif len(names) == 1:
        result.reading("There is one sample, so there are no standard errors.")
    return Margins(names, worked, cost, stated_errors)


def _sample(result: Result, rejection_mw: Quantity, period: Period, row: Sample) -> Worked:
    key, where = f"{row.period}/{row.sample}", f"{row.period}, {row.sample}"
    interaction = result.step(
        f"Interaction cost, {where}",
        row.cost_both - row.cost_rejection_only - row.cost_spinning_only,
        WHOLE_DOLLARS,
        symbol="I",
    )
    reserves = row.capacity_mw + rejection_mw
    share = row.capacity_mw / when(reserves.above(0), reserves, 1)
    factor = result.step(f"Apportioning factor, {where}", share, FACTOR, symbol="f")
    cost = result.figure(
        f"availability_cost/{key}",
        f"Availability cost, {where}",
        row.cost_spinning_only + interaction * factor,
        WHOLE_DOLLARS,
        symbol="A",
    )
    deduction = period.deduction_mw if row.deduction_mw is None else row.deduction_mw
    value = row.reserve_value
    if value is None:
        paid_on = row.price * period.hours * (row.capacity_mw - deduction)
        value = result.step(f"Value of reserve, {where}", paid_on, WHOLE_DOLLARS, symbol="V")
    margin = None
    if row.capacity_mw.value <= deduction.value:
        result.warn(
            f"There is no margin for {where}: the reserve capacity, {row.capacity_mw}, does not "
            f"exceed the deduction, {deduction}, so the provider would be paid for no reserve."
        )
    elif value.value <= 0:
        result.warn(f"There is no margin for {where}: its prices give the reserve no value.")
    else:
        margin = result.figure(f"margin/{key}", f"Margin, {where}", cost / value, MARGIN)
    if margin is None:
        result.omit(f"figure/margin/{key}", f"Margin, {where}", MARGIN, because=[cost, value])
    return Worked(row, interaction, factor, cost, margin, value)


def _period(result: Result, period: str, samples: list[Worked]) -> PeriodMargin:
    given = [sample.given for sample in samples]
    margins = [sample.margin for sample in samples]
    errors = {
        name: [getattr(row, f"{name}_correction_error") for row in given]
        for name in ("margin", "capacity", "price")
    }
    costs = [sample.cost for sample in samples]
    causes = [*costs, *(sample.value for sample in samples if sample.value is not None)]
    capacities, prices = [row.capacity_mw for row in given], [row.price for row in given]
    average_cost = result.figure(
        f"availability_cost/{period}", f"Availability cost, {period}", mean(costs), WHOLE_DOLLARS
    )
    return PeriodMargin(
        period,
        samples,
        margin=_estimate(result, "margin", "Margin", period, margins, errors["margin"], causes),
        cost=Estimate(costs, average_cost),
        capacity=_estimate(
            result, "capacity", "Reserve capacity", period, capacities, errors["capacity"]
        ),
        price=_estimate(result, "price", "Price", period, prices, errors["price"]),
    )


def _estimate(
    result: Result,
    name: str,
    label: str,
    period: str,
    by_sample: Sequence[Quantity | None],
    correction_errors: Sequence[Quantity | None],
    causes: Sequence[Quantity] = (),
) -> Estimate:
    """The mean and its standard error, or neither: leaving a sample out would bias both.

    `causes` are the numbers that decide whether every sample has a value.
    """
    values = [value for value in by_sample if value is not None]
    unit = UNITS[name]
    suffix, label = (f"/{period}", f"{label}, {period}") if period else ("", label)
    title = f"Standard error of {label[0].lower()}{label[1:]}"
    if len(values) < len(by_sample):
        result.omit(f"figure/{name}{suffix}", label, unit, because=causes)
        if by_sample[1:]:
            result.omit(f"figure/{name}_error{suffix}", title, unit, because=causes)
        return Estimate(by_sample)
    average = result.figure(name + suffix, label, mean(values), unit)
    corrections = [value for value in correction_errors if value is not None]
    if len(values) == 1:
        return Estimate(by_sample, average, None, next(iter(corrections), None))
    error = deviation(values) / square_root(len(values))
    if corrections:
        between = result.step(f"Error between samples of {label.lower()}", error, unit)
        error = square_root(between**2 + mean(corrections) ** 2)
    return Estimate(by_sample, average, result.figure(f"{name}_error{suffix}", title, error, unit))
