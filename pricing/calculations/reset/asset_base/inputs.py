from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.yearly import Yearly
from marketdata.years import Year
from pricing.calculations import period, terms
from pricing.calculations.names import name_key
from pricing.calculations.reset import assets as classes
from pricing.calculations.series import DEPRECIATION
from workings import Problem, Quantity
from workings.units import DOLLARS

APPROACHES = {"forecast": "As forecast at the last reset", "actual": "On actual capex"}


class PastYear(Row):
    year: Year = fields.year("Year", "A year of the period that is ending, such as 2024-25.")
    cpi_change: Quantity = terms.cpi_change("Actual inflation, or the last year's estimate.")
    real_wacc: Quantity = fields.number(
        "Real WACC", terms.RATE, "As it was allowed for that year.", symbol="r"
    )


class PastAsset(classes.Asset):
    capex_difference: Quantity | None = terms.optional_amount(
        "Final-year capex difference",
        "Actual less forecast net capex of the year before the period, as it would have entered "
        "the opening RAB.",
        "Δ",
    )


class Forecast(classes.Spending):
    amount: Quantity = fields.number(
        "Depreciation", DOLLARS, "Straight-line, in the dollars of the period's start.", symbol="D"
    )


class RollForwardInputs(Inputs):
    depreciation: str = fields.choice(
        "Depreciation", "As the last determination fixed it.", APPROACHES
    )
    years: Yearly[PastYear] = fields.yearly(
        PastYear, "Years", "The period that is ending, in order."
    )
    assets: list[PastAsset] = fields.table(
        PastAsset,
        "Asset classes",
        "As they stood at the start of that period.",
        key=["asset_class"],
    )
    capex: list[classes.Capex] = fields.table(
        classes.Capex, "Actual capex", "By class and year, in nominal dollars as it was spent.",
        key=["asset_class", "year"], default=[],
    )  # fmt: skip
    forecast_depreciation: list[Forecast] = fields.table(
        Forecast, "Forecast depreciation", "From the building blocks of that period.",
        key=["asset_class", "year"], default=[], takes=DEPRECIATION,
    )  # fmt: skip
    used_until: Year | None = fields.year(
        "Last year of the next period",
        "Rolling forward past it starts the next roll forward, from these closing values.",
        default=None,
    )
    decision_year: str | None = period.decision_year("the year after the last")

    @property
    def decided(self) -> str:
        return self.decision_year or self.surroundings.year or self.years[-1].year.later()

    @property
    def has_tax(self) -> bool:
        return any(asset.opening_tax_value is not None for asset in self.assets)

    def rules(self) -> Iterator[Problem]:
        if faults := classes.year_problems(self.years):
            yield from faults
            return
        years = self.years.years
        if self.used_until and self.used_until not in map(
            years[-1].later, range(1, classes.MOST_YEARS + 1)
        ):
            yield Problem("used_until", f"This must be one of the years that follow {years[-1]}.")
        for index, asset in enumerate(self.assets):
            if self.has_tax and asset.opening_tax_value is None:
                message = "This is needed, since other classes have one."
                yield Problem(f"assets/{index}/opening_tax_value", message)
        yield from classes.spending_problems("capex", self.capex, self.assets, years)
        table, rows = "forecast_depreciation", self.forecast_depreciation
        yield from list(classes.spending_problems(table, rows, self.assets, years)) or self._gaps()
        yield from classes.asset_problems(self.assets, self.capex)

    def _gaps(self) -> Iterator[Problem]:
        """An opening value depreciates from the first year, so each year needs its forecast."""
        table, given = "forecast_depreciation", self.forecast_depreciation
        if self.depreciation == "actual":
            yield from (
                [Problem(table, "Clear this, or choose forecast depreciation.")] if given else ()
            )
            return
        found = classes.by_class(given, self.years.years)
        for asset in self.assets:
            has = found[name_key(asset.asset_class)]
            # A class with no opening value has none until the year after its first capex.
            first = 0 if asset.remaining_life is not None else min(has, default=len(self.years))
            if lacking := [
                y for k, y in enumerate(self.years.years) if k >= first and k not in has
            ]:
                message = f"This is needed for {asset.asset_class} in {terms.listed(lacking)}."
                yield Problem(table, message)
