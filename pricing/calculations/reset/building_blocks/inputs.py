from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.yearly import Yearly
from marketdata.years import Year
from pricing.calculations import carried, period, terms
from pricing.calculations.reset import assets as classes
from pricing.calculations.reset import cost_of_capital
from pricing.calculations.series import ASSETS, RATES
from pricing.calculations.terms import RATE
from workings import Problem, Quantity, Unit
from workings.units import DOLLARS, PERCENT


class BlockYear(Row):
    year: Year = fields.year("Year", "A year of the regulatory period, such as 2025-26.")
    wacc: Quantity | None = fields.number(
        "WACC", RATE, "Nominal. Left blank, from the rates of return.", default=None, symbol="w"
    )
    return_on_debt: Quantity | None = fields.number(
        "Return on debt", RATE, "Left blank, from the rates of return.", default=None, symbol="Rd"
    )
    opex: Quantity = fields.number("Opex", DOLLARS, "Real operating expenditure.", ge=0, symbol="O")
    adjustments: Quantity = terms.amount(
        "Adjustments", "Real revenue adjustments, such as incentive carryovers.", "A"
    )


class RateYear(Row):
    year: Year = fields.year("Year", "A regulatory year, such as 2025-26.")
    wacc: Quantity = fields.number("Allowed WACC", RATE, "Nominal.", symbol="w")
    return_on_debt: Quantity = fields.number(
        "Allowed return on debt", RATE, "Nominal.", symbol="Rd"
    )


class BuildingBlockInputs(Inputs):
    inflation: Quantity = cost_of_capital.inflation()
    gearing: Quantity = cost_of_capital.gearing()
    tax_rate: Quantity = fields.number("Tax rate", PERCENT, "The company rate.", ge=0, symbol="τ")
    gamma: Quantity = fields.number(
        "Gamma",
        Unit("", 3),
        "The value of imputation credits, from 0 to 1.",
        ge=0,
        le=1,
        symbol="γ",
    )
    opening_tax_loss: Quantity = terms.amount(
        "Opening tax loss", "Brought forward from the last period.", "TL₀", ge=0
    )
    years: Yearly[BlockYear] = fields.yearly(
        BlockYear, "Years", "In order. Amounts are in the dollars of the period's start."
    )
    assets: list[classes.Asset] = fields.table(
        classes.Asset, "Asset classes", "Typed, or from the roll forward of the RAB.",
        key=["asset_class"], takes=ASSETS,
    )  # fmt: skip
    capex: list[classes.Capex] = fields.table(
        classes.Capex, "Forecast capex", "By class and year, in the dollars of the period's start.",
        key=["asset_class", "year"], default=[],
    )  # fmt: skip
    rates: Yearly[RateYear] = fields.yearly(
        RateYear, "Rates of return", "From the cost of capital, for years that give none.",
        default=[], takes=RATES,
    )  # fmt: skip
    decision_year: str | None = period.decision_year("the first year")
    carried_over: list[carried.Carried] = carried.field()

    @property
    def decided(self) -> str:
        return self.decision_year or period.version_year(self, self.years) or self.years[0].year

    def rate(self, row: BlockYear, name: str) -> Quantity | None:
        own: Quantity | None = getattr(row, name)
        return getattr(self.rates.at(row.year), name, None) if own is None else own

    def rules(self) -> Iterator[Problem]:
        if faults := classes.year_problems(self.years):
            yield from faults
            return
        yield from period.decision_problems(self.decision_year, self.years)
        for index, row in enumerate(self.years):
            unlisted = f" The rates of return have no {row.year}." if self.rates else ""
            for name in ("wacc", "return_on_debt"):
                if self.rate(row, name) is None:
                    yield Problem(f"years/{index}/{name}", NEEDED + unlisted)
        for index, asset in enumerate(self.assets):
            if asset.opening_tax_value is None:
                yield Problem(f"assets/{index}/opening_tax_value", NEEDED)
        yield from classes.spending_problems("capex", self.capex, self.assets, self.years.years)
        yield from classes.asset_problems(self.assets, self.capex)
