"""The building blocks' sentences, charts and tables."""

from collections.abc import Sequence
from typing import NamedTuple

from marketdata.years import Year
from pricing.calculations import terms
from pricing.calculations.corrections import CAUTIONS, in_force
from pricing.calculations.reset.assets import Asset
from pricing.calculations.reset.building_blocks.inputs import BuildingBlockInputs
from pricing.calculations.reset.by_year import RAB, ByYear
from workings import Quantity, Result

BLOCKS = {
    "return_on_capital": "Return on capital",
    "regulatory_depreciation": "Regulatory depreciation",
    "opex": "Operating expenditure",
    "adjustments": "Revenue adjustments",
    "net_tax": "Net tax allowance",
}
TAX = {
    "revenue_before_tax": "Revenue before tax",
    "contributions": "Contributions",
    "opex": BLOCKS["opex"],
    "tax_depreciation": "Tax depreciation",
    "expensed": "Capex expensed at once",
    "interest": "Interest",
    "taxable_income": "Income after losses brought forward",
    "tax": "Tax payable",
    "tax_loss": "Tax loss carried forward",
}
LABELS = BLOCKS | RAB | TAX | {"revenue": "Revenue", "cash_flow": "Cash flow to capital"}


class Depreciated(NamedTuple):
    asset: Asset
    # Real capex as it enters the RAB, by the position of its year.
    entered: dict[int, Quantity]
    real: list[Quantity | None]
    tax: list[Quantity | None]
    closing: Quantity


def show(
    figures: ByYear,
    inputs: BuildingBlockInputs,
    classes: Sequence[Depreciated],
    values: Sequence[Quantity],
) -> None:
    result, years = figures.result, inputs.years.years
    revenue, closing = (
        figures["revenue"][years.index(Year(inputs.decided))],
        figures["closing_rab"][-1],
    )
    result.headline(revenue, closing)
    result.say(f"Building block revenue for {inputs.decided} is ", revenue, ", in nominal dollars.")
    result.say(
        "The RAB goes from ",
        figures["opening_rab"][0],
        " to ",
        closing,
        f" by the end of {years[-1]}.",
    )
    figures.table("The building blocks", [*BLOCKS, "revenue"], "This revenue is not yet smoothed.")
    result.chart(
        "The building blocks of revenue", "Year", "Revenue (nominal dollars)",
        [figures.series(name) for name in BLOCKS], stacked=True, places=0,
    )  # fmt: skip
    figures.show_rab()
    figures.table(
        "Tax", list(TAX), "Opex, tax depreciation, expensed capex and interest are deducted."
    )
    figures.table("Cash flow", ["cash_flow"], "Revenue less net tax, opex, adjustments and capex.")
    result.table("Present values", ["Figure", "Value"], ([value.label, value] for value in values))
    _show_classes(result, classes, years)
    result.reading(
        "Capex enters the RAB at the year's end with half a year's real return, and depreciates "
        "from the next year. This method is unconfirmed: it is compared with no published run."
    )
    _warn(result, inputs)


def _show_classes(result: Result, classes: Sequence[Depreciated], years: Sequence[str]) -> None:
    result.table(
        "Asset classes, in nominal dollars",
        ["Asset class", "Opening value", "Closing value"],
        ([c.asset.asset_class, c.asset.opening_rab, c.closing] for c in classes),
    )
    rows: list[dict[str, str | Quantity]] = [
        {"asset_class": c.asset.asset_class, "year": year, "amount": amount}
        for c in classes
        for year, amount in zip(years, c.real, strict=True)
        if amount is not None
    ]
    if rows:
        result.table(
            "Straight-line depreciation, in the dollars of the period's start",
            ["Asset class", "Year", "Depreciation"],
            (list(row.values()) for row in rows),
            note="The next roll forward of the RAB takes this as its forecast depreciation.",
        )
    result.offer("depreciation", rows)


def _warn(result: Result, inputs: BuildingBlockInputs) -> None:
    untaxed = [
        asset.asset_class
        for asset in inputs.assets
        if asset.standard_life is not None
        and asset.tax_life is None
        and asset.remaining_tax_life is None
    ]
    if untaxed:
        result.warn(f"With no tax life, there is no tax depreciation of {terms.listed(untaxed)}.")
    if not inputs.capex:
        result.warn("There is no capex in any year.")
    listed = [row for row in inputs.years if inputs.rates.at(row.year)]
    if own := [row.year for row in listed if row.wacc is not None]:
        result.warn(f"The WACC typed for {terms.listed(own)} overrides the rates of return.")
    own = [row.year for row in listed if row.return_on_debt is not None]
    if own and in_force(CAUTIONS, inputs):
        result.warn(
            f"The return on debt typed for {terms.listed(own)} overrides the rates of return."
        )
    first, valued = inputs.years[0].year, inputs.assets[0].opening_rab.scope.year
    if valued not in ("", first.later(-1)):
        result.record.doubts["year/assets"] = (
            f"The opening RAB is linked to the end of {valued}, and the period starts in {first}."
        )
