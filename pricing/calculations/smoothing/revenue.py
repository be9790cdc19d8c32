"""Smoothed revenue beside the building blocks, and the test that both have one NPV."""

from collections.abc import Sequence

from marketdata.years import Year
from pricing.calculations import period, terms
from pricing.calculations.corrections import CAUTIONS, FULLER_WORKINGS, in_force
from pricing.calculations.smoothing.inputs import ANCHORS, SmoothingInputs
from pricing.calculations.smoothing.paths import Path, solved_path
from pricing.calculations.terms import RATE
from workings import Expr, Quantity, Result, Series, absolute, constant, total
from workings.units import DOLLARS

# Wide enough for Excel's 15 digits, and under a cent on an NPV of ten billion dollars.
AGREEMENT = constant("1e-12", "(the tolerance)")


def calculate(inputs: SmoothingInputs) -> Result:
    result = Result()
    result.applies_to(dollars=inputs.stated_basis, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    path = solved_path(result, inputs)
    values = _present_values(result, inputs, path.smoothed)
    if inputs.is_steady:
        _show_steady(result, inputs, path, values)
    else:
        _show_stepped(result, inputs, path, values)
    if inputs.held:
        result.reading("Earlier years are held at their published revenue.")
    elif inputs.anchored < 0:
        result.reading("P0 is the first year's X factor, from the revenue of the year before.")
    else:
        anchor = ANCHORS[inputs.anchor].lower()
        result.reading(f"Smoothed revenue equals unsmoothed revenue in the {anchor}.")
    result.reading("Each year's revenue is discounted from the end of that year.")
    first = inputs.years[0]
    from_blocks = first.unsmoothed.link and first.wacc is not None
    if from_blocks and inputs.decided > first.year and not inputs.held:
        result.warn("No year is held, so a change in the building blocks restates earlier years.")
    uninflated = inputs.basis == "nominal" and "inflation" not in inputs.model_fields_set
    if uninflated and in_force(CAUTIONS, inputs):
        result.warn("No inflation is given, so X includes it, and a cap would add the CPI again.")
    if in_force(FULLER_WORKINGS, inputs):
        result.offer("x_factors", ({"year": year, "x": x} for year, x in path.x_factors.items()))
    return result


def _present_values(
    result: Result, inputs: SmoothingInputs, smoothed: Sequence[Quantity]
) -> list[Quantity]:
    """Both NPVs, and the check that they agree."""
    divisors: Sequence[Expr]
    if inputs.discount_rate is None:
        divisors = terms.compounded(
            result, "Discount factor", {r.year: r.wacc for r in inputs.years}
        )
    else:
        divisors = [(1 + inputs.discount_rate) ** k for k in range(1, len(smoothed) + 1)]

    def value(amounts: Sequence[Quantity]) -> Expr:
        return total(amount / divisor for amount, divisor in zip(amounts, divisors, strict=True))

    unsmoothed = [row.unsmoothed for row in inputs.years]
    npv = result.figure(
        "npv", "NPV of unsmoothed revenue", value(unsmoothed), DOLLARS, symbol="NPV"
    )
    smoothed_npv = result.figure(
        "smoothed_npv", "NPV of smoothed revenue", value(smoothed), DOLLARS, symbol="NPVs"
    )
    agree = result.check(
        "npvs_agree",
        "Smoothed and unsmoothed revenue have the same NPV",
        absolute(smoothed_npv - npv).at_most(npv * AGREEMENT),
        note="The X factor is solved. If an input is changed in the workbook, this fails until "
        "the X factor is solved again.",
    )
    return [npv, smoothed_npv, agree]


def _first_year(result: Result, inputs: SmoothingInputs, path: Path) -> Quantity:
    name, label = "first_year_revenue", "First year's revenue"
    return result.figure(name, label, path.smoothed[0], DOLLARS, year=inputs.years[0].year)


def _show_steady(
    result: Result, inputs: SmoothingInputs, path: Path, values: Sequence[Quantity]
) -> None:
    x = path.solved
    divisor = result.figure(
        "x_factor_as_divisor", "X factor as a divisor", 1 / (1 - x) - 1, RATE, symbol="X′"
    )
    first = _first_year(result, inputs, path)
    result.headline(first, x)
    result.say(
        "Smoothed revenue starts at ", first, f" in {inputs.years[0].year}, in {inputs.dollars}, "
        "with an X factor of ", x, ".",
    )  # fmt: skip
    _show_years(result, inputs, path.smoothed, {})
    result.table(
        "X factor and net present value",
        ["Figure", "Value"],
        [
            ["X factor, for multiplying by (1 − X)", x],
            ["X factor, for dividing by (1 + X)", divisor],
            *([figure.label, figure] for figure in (first, *values)),
        ],
        note="The two X factors give the same path. A revenue cap takes the first.",
    )


def _show_stepped(
    result: Result, inputs: SmoothingInputs, path: Path, values: Sequence[Quantity]
) -> None:
    years, shown = inputs.years.years, [path.solved, _first_year(result, inputs, path)]
    if years[0] in path.x_factors:
        shown.append(result.figure("p0", "P0", path.x_factors[years[0]], RATE, year=years[0]))
    revenue = dict(zip(years, path.smoothed, strict=True))[Year(inputs.decided)]
    result.headline(revenue, path.solved)
    result.say(f"Smoothed revenue for {inputs.decided} is ", revenue, f", in {inputs.dollars}.")
    result.say(f"The X factor solved for {terms.listed(inputs.solved)} is ", path.solved, ".")
    _show_years(result, inputs, path.smoothed, path.x_factors)
    result.table(
        "X factor and net present value",
        ["Figure", "Value"],
        ([figure.label, figure] for figure in (*shown, *values)),
        note="A revenue cap takes the X factors as a table, by year.",
    )


def _show_years(
    result: Result, inputs: SmoothingInputs, smoothed: Sequence[Quantity], x: dict[str, Quantity]
) -> None:
    decided = inputs.decided
    rows = [
        [row.year, period.status(row.year, decided), row.unsmoothed, x.get(row.year), revenue,
         terms.charge(result, row.year, revenue, row.volume_kwh, inputs.charge_places)]
        for row, revenue in zip(inputs.years, smoothed, strict=True)
    ]  # fmt: skip
    headings = ["Year", "Status", "Unsmoothed revenue", "X factor", "Smoothed revenue", "Charge"]
    terms.table(result, f"Revenue, in {inputs.dollars}", headings, rows)
    names = [period.chart_label(row.year, decided) for row in inputs.years]
    result.chart(
        "Revenue before and after smoothing",
        "Year",
        f"Revenue ({inputs.dollars})",
        [
            Series("Unsmoothed", names, [row.unsmoothed for row in inputs.years], "points"),
            Series("Smoothed", names, smoothed),
        ],
    )
