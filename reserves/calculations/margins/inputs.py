from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.outputs import OutputType
from marketdata.spelling import quoted
from reserves.calculations.units import MARGIN
from workings import Problem, Quantity
from workings.units import HOURS, MW, PER_MWH, WHOLE_DOLLARS

PERIOD_TABLE = OutputType("periods", "a study's periods")
SAMPLE_COSTS = OutputType("samples", "the reserve costs of outage samples")


class Period(Row):
    period: str = fields.text("Period", "Peak or off-peak.")
    hours: Quantity = fields.number("Hours", HOURS, "In the year.", gt=0, symbol="h")
    deduction_mw: Quantity = fields.number(
        "Deduction", MW, "Fast load-following raise, contracted reserve and interruptible load.",
        ge=0, symbol="D",
    )  # fmt: skip


class Sample(Row):
    sample: str = fields.text("Sample", "The outage sample.")
    period: str = fields.text("Period", "One of the periods above.")
    cost_rejection_only: Quantity = fields.number(
        "Cost of load rejection only", WHOLE_DOLLARS, "To the provider.", symbol="C_LRR"
    )
    cost_spinning_only: Quantity = fields.number(
        "Cost of spinning reserve only", WHOLE_DOLLARS, "To the provider.", symbol="C_SR"
    )
    cost_both: Quantity = fields.number(
        "Cost of both reserves", WHOLE_DOLLARS, "To the provider.", symbol="C_both"
    )
    price: Quantity = fields.number("Price", PER_MWH, "The time-weighted mean.", symbol="P")
    capacity_mw: Quantity = fields.number(
        "Reserve capacity", MW, "The mean spinning reserve requirement.", ge=0, symbol="Q"
    )
    deduction_mw: Quantity | None = fields.number(
        "Sample's deduction", MW, "Left blank, the period's.", default=None, symbol="D"
    )
    reserve_value: Quantity | None = fields.number(
        "Value of reserve", WHOLE_DOLLARS,
        "A study's sum over intervals of price × (mean capacity − deduction). Otherwise blank.",
        default=None, symbol="V",
    )  # fmt: skip
    margin_correction_error: Quantity | None = fields.number(
        "Correction's error in margin", MARGIN, "From a sampled study. Otherwise blank.",
        default=None, ge=0, le=10**9,
    )  # fmt: skip
    price_correction_error: Quantity | None = fields.number(
        "Correction's error in price", PER_MWH, "From a sampled study. Otherwise blank.",
        default=None, ge=0,
    )  # fmt: skip
    capacity_correction_error: Quantity | None = fields.number(
        "Correction's error in capacity", MW, "From a sampled study. Otherwise blank.",
        default=None, ge=0,
    )  # fmt: skip
    cost_correction_error: Quantity | None = fields.number(
        "Correction's error in cost", WHOLE_DOLLARS,
        "From a sampled study, for all periods together. Otherwise blank.", default=None, ge=0,
    )  # fmt: skip
    commitment: str | None = fields.choice(
        "Commitment", "From a relaxed study, whose costs are estimates. Otherwise blank.",
        {"relaxed": "Relaxed"}, default=None,
    )  # fmt: skip


class MarginInputs(Inputs):
    rejection_mw: Quantity = fields.number(
        "Load rejection reserve", MW, "Shares the interaction cost with spinning reserve.",
        ge=0, symbol="R",
    )  # fmt: skip
    periods: list[Period] = fields.table(
        Period, "Periods", "A row for each margin.", key=["period"], takes=PERIOD_TABLE
    )
    samples: list[Sample] = fields.table(
        Sample, "Samples", "A row for each outage sample and period.",
        key=["sample", "period"], takes=SAMPLE_COSTS,
    )  # fmt: skip

    def rules(self) -> Iterator[Problem]:
        periods = [row.period for row in self.periods]
        strays = [
            (i, row.period) for i, row in enumerate(self.samples) if row.period not in periods
        ]
        for index, period in strays:
            message = f"There is no period {quoted(period)}.{nearest(period, periods)}"
            yield Problem(f"samples/{index}/period", message)
        if strays:
            return
        given = {(row.sample, row.period) for row in self.samples}
        for sample in dict.fromkeys(row.sample for row in self.samples):
            for period in periods:
                if (sample, period) not in given:
                    yield Problem("samples", f"{sample} has no row for {period}.")
