"""Each year's revenue: the return on the RAB and of it, opex, adjustments and tax."""

from collections.abc import Sequence

from pricing.calculations import carried, terms
from pricing.calculations.names import name_key
from pricing.calculations.reset.assets import Asset, by_class
from pricing.calculations.reset.building_blocks import showing
from pricing.calculations.reset.building_blocks.inputs import BlockYear, BuildingBlockInputs
from pricing.calculations.reset.building_blocks.showing import LABELS, Depreciated
from pricing.calculations.reset.by_year import ByYear
from pricing.calculations.reset.depreciation import Schedule, summed
from workings import Quantity, Result, Unit, absolute, constant, greatest, square_root, total
from workings.scope import NOMINAL
from workings.units import WHOLE_DOLLARS

FACTOR = Unit("", 6)
# Wide enough for Excel's 15 digits over a long sum: ten cents on a RAB of ten billion dollars.
AGREEMENT = constant("1e-11", "(the tolerance)")


def calculate(inputs: BuildingBlockInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    result.record.last_year = inputs.years[-1].year
    model = _Model(result, inputs)
    classes = [model.depreciate(asset) for asset in inputs.assets]
    for position, row in enumerate(inputs.years):
        model.add_year(position, row, classes)
    showing.show(model.figures, inputs, classes, model.present_values(classes))
    carried.doubt_unchanged(result, inputs, inputs.carried_over)
    offered = zip(inputs.years.years, model.figures["revenue"], model.waccs, strict=True)
    result.offer("revenues", ({"year": y, "unsmoothed": r, "wacc": w} for y, r, w in offered))
    return result


class _Model:
    def __init__(self, result: Result, inputs: BuildingBlockInputs) -> None:
        self._result, self._inputs, self._years = result, inputs, inputs.years.years
        self._capex = by_class(inputs.capex, self._years)
        self.figures = ByYear(result, self._years, LABELS)
        self.waccs = [self._rate(row, "wacc") for row in inputs.years]
        self._index = [
            result.step(f"Price index, {year}", (1 + inputs.inflation) ** k, FACTOR, symbol="I")
            for k, year in enumerate(self._years, 1)
        ]
        self._half_year = [
            result.step(
                f"Half a year's real return, {year}",
                square_root((1 + wacc) / (1 + inputs.inflation)),
                FACTOR,
            )
            for year, wacc in zip(self._years, self.waccs, strict=True)
        ]

    def _rate(self, row: BlockYear, name: str) -> Quantity:
        rate = self._inputs.rate(row, name)
        assert rate is not None
        return rate

    def depreciate(self, asset: Asset) -> Depreciated:
        result, name, entered, for_tax = self._result, asset.asset_class, {}, {}
        for k, row in sorted(self._capex[name_key(name)].items()):
            label, formula = (
                f"Real capex as entered, {name}, {row.year}",
                row.net * self._half_year[k],
            )
            entered[k] = result.step(label, formula, WHOLE_DOLLARS)
            if asset.tax_life is not None and k + 1 < len(self._years):
                label, formula = f"Capex for tax, {name}, {row.year}", row.for_tax * self._index[k]
                for_tax[k] = result.step(label, formula, WHOLE_DOLLARS)
        real = Schedule(result, asset, self._years, entered)
        closing = result.figure(
            f"closing_value/{name}", f"Closing value, {name}", real.closing() * self._index[-1],
            WHOLE_DOLLARS, year=self._years[-1],
        )  # fmt: skip
        tax = Schedule(result, asset, self._years, for_tax, for_tax=True)
        return Depreciated(asset, entered, real.yearly, tax.yearly, closing)

    def add_year(self, k: int, row: BlockYear, classes: Sequence[Depreciated]) -> None:
        add, index = self.figures.add, self._index[k]
        opening = add(
            "opening_rab",
            self.figures["closing_rab"][-1] if k else total(c.asset.opening_rab for c in classes),
        )
        capex = add("capex", summed(c.entered.get(k) for c in classes) * index)
        straight = add("depreciation", summed(c.real[k] for c in classes) * index)
        indexation = add("indexation", self._inputs.inflation * opening)
        add("closing_rab", opening + indexation - straight + capex)
        before_tax = add(
            "revenue_before_tax",
            add("return_on_capital", self.waccs[k] * opening)
            + add("regulatory_depreciation", straight - indexation)
            + add("opex", row.opex * index)
            + add("adjustments", row.adjustments * index),
        )
        tax = self._tax(k, row, classes, before_tax)
        add("revenue", before_tax + add("net_tax", tax * (1 - self._inputs.gamma)))

    def _tax(
        self, k: int, row: BlockYear, classes: Sequence[Depreciated], before_tax: Quantity
    ) -> Quantity:
        inputs, figures, add = self._inputs, self.figures, self.figures.add

        def given(name: str) -> Quantity | None:
            if all(getattr(spent, name) is None for spent in inputs.capex):
                return None
            amounts = (getattr(spent, name) for spent in inputs.capex if spent.year == row.year)
            return add(name, summed(amounts) * self._index[k])

        income = terms.plus(before_tax, given("contributions"))
        debt = inputs.gearing * figures["opening_rab"][k]
        deductions = terms.plus(
            figures["opex"][k],
            add("tax_depreciation", summed(c.tax[k] for c in classes)),
            add("interest", debt * self._rate(row, "return_on_debt")),
            given("expensed"),
        )
        loss = figures["tax_loss"][-1] if k else inputs.opening_tax_loss
        taxable = add("taxable_income", income - deductions - loss)
        add("tax_loss", greatest(-taxable, 0))
        rate = inputs.tax_rate
        grossed_up = greatest(taxable, 0) * rate / (1 - (1 - inputs.gamma) * rate)
        return add("tax", grossed_up, "The allowance for tax is itself taxed.")

    def present_values(self, classes: Sequence[Depreciated]) -> list[Quantity]:
        """The test takes the closing RAB class by class, and not as the years rolled it."""
        result, figures = self._result, self.figures
        rates = dict(zip(self._years, self.waccs, strict=True))
        factors = terms.compounded(result, "Discount factor", rates)
        for k in range(len(self._years)):
            spent = (figures[name][k] for name in ("net_tax", "opex", "adjustments", "capex"))
            figures.add("cash_flow", figures["revenue"][k] - total(spent))

        def value(name: str) -> Quantity:
            flows = zip(figures[name], factors, strict=True)
            label = f"Present value of {LABELS[name].lower()}"
            return result.step(label, total(flow / factor for flow, factor in flows), WHOLE_DOLLARS)

        closing = total(c.closing for c in classes) / factors[-1]
        parts = [
            value("cash_flow"),
            result.step("Present value of the closing RAB", closing, WHOLE_DOLLARS),
        ]
        opening = figures["opening_rab"][0]
        size = total(absolute(amount) for amount in (*parts, opening, *figures["revenue"]))
        identity = result.check(
            "present_value",
            "Together they equal the opening RAB",
            absolute(total(parts) - opening).at_most(size * AGREEMENT),
        )
        return [
            *parts,
            opening,
            identity,
            result.figure("npv", "NPV of revenue", value("revenue"), WHOLE_DOLLARS),
        ]
