"""The RAB through the last period, and the opening values and lives that it leaves for the next."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pricing.calculations import ledger, terms
from pricing.calculations.corrections import CAUTIONS, in_force
from pricing.calculations.names import name_key
from pricing.calculations.reset.asset_base.inputs import PastAsset, RollForwardInputs
from pricing.calculations.reset.assets import LIFE, by_class
from pricing.calculations.reset.by_year import RAB, ByYear
from pricing.calculations.reset.depreciation import Schedule, summed
from workings import Expr, Quantity, Result, Unit, square_root, total
from workings.scope import NOMINAL
from workings.units import WHOLE_DOLLARS

# What the next period's building blocks take, by their input names.
OPENING = {
    "asset_class": "Asset class",
    "opening_rab": "Opening RAB",
    "remaining_life": "Remaining life",
    "standard_life": "Standard life",
    "opening_tax_value": "Opening tax value",
    "remaining_tax_life": "Remaining tax life",
    "tax_life": "Tax life",
}
READINGS = {
    "forecast": "Depreciation is as it was forecast, indexed by actual inflation.",
    "actual": "Depreciation is straight-line on actual capex, from the year after it was spent.",
}


class Rolled(NamedTuple):
    # Real capex as it enters the RAB, by the position of its year.
    entered: dict[int, Quantity]
    depreciation: list[Quantity | None]
    opening: dict[str, Any]


def calculate(inputs: RollForwardInputs) -> Result:
    result, years = Result(), inputs.years.years
    result.applies_to(dollars=NOMINAL, year=inputs.decided)
    result.record.last_year = inputs.used_until or years[-1]
    model = _Model(result, inputs)
    classes = [model.roll(asset) for asset in inputs.assets]
    figures = ByYear(result, years, RAB)
    for k, (row, index) in enumerate(zip(inputs.years, model.index, strict=True)):
        before = figures["closing_rab"][-1] if k else total(a.opening_rab for a in inputs.assets)
        opening = figures.add("opening_rab", before)
        capex = figures.add("capex", summed(c.entered.get(k) for c in classes) * index)
        indexation = figures.add("indexation", row.cpi_change * opening)
        charged = figures.add("depreciation", summed(c.depreciation[k] for c in classes) * index)
        figures.add("closing_rab", opening + capex - (charged - indexation))
    difference = summed(asset.capex_difference for asset in inputs.assets) * model.growth
    true_up = model.closing(
        "capex_true_up", "Final-year capex difference, with its return", difference
    )
    rolled = figures["closing_rab"][-1]
    closing = model.closing("closing_rab", "Opening RAB of the next period", rolled + true_up)
    _show(figures, inputs, classes, [rolled, true_up, closing], model.waccs)
    result.offer("assets", (c.opening for c in classes))
    return result


class _Model:
    def __init__(self, result: Result, inputs: RollForwardInputs) -> None:
        self._result, self._inputs, self._years = result, inputs, inputs.years.years
        self._capex = by_class(inputs.capex, self._years)
        self._forecast = by_class(inputs.forecast_depreciation, self._years)
        self.waccs = {
            row.year: ledger.derived_wacc(result, row.year, row.real_wacc, row.cpi_change)
            for row in inputs.years
        }
        self.index = terms.compounded(
            result, "Price index", {r.year: r.cpi_change for r in inputs.years}
        )
        self._entering = [
            result.step(
                f"Half a year's return, over the index, {year}",
                square_root(1 + wacc) / index,
                Unit("", 6),
            )
            for (year, wacc), index in zip(self.waccs.items(), self.index, strict=True)
        ]
        self.growth = terms.compounded(result, "Compound return", self.waccs)[-1]

    def closing(self, name: str, label: str, formula: Expr, unit: Unit = WHOLE_DOLLARS) -> Quantity:
        return self._result.figure(name, label, formula, unit, year=self._years[-1])

    def _life(self, name: str, label: str, schedule: Schedule) -> Quantity | None:
        formula = schedule.remaining_life(label)
        return None if formula is None else self.closing(name, label, formula, LIFE)

    def roll(self, asset: PastAsset) -> Rolled:
        name, step = asset.asset_class, self._result.step
        spent = dict(sorted(self._capex[name_key(name)].items()))
        entered = {
            k: step(
                f"Real capex as entered, {name}, {row.year}",
                row.net * self._entering[k],
                WHOLE_DOLLARS,
            )
            for k, row in spent.items()
        }
        real = Schedule(self._result, asset, self._years, entered)
        charged = real.yearly
        if self._inputs.depreciation == "forecast":
            given = self._forecast[name_key(name)]
            charged = [given[k].amount if k in given else None for k in range(len(self._years))]
            depreciates = any(amount is not None for amount in real.yearly)
            if depreciates and not given and in_force(CAUTIONS, self._inputs):
                self._result.warn(f"{name} has capex and no forecast depreciation.")
        late = None if asset.capex_difference is None else asset.capex_difference * self.growth
        value = terms.plus(real.closing(charged) * self.index[-1], late)
        opening = {
            "asset_class": name,
            "opening_rab": self.closing(f"closing_value/{name}", f"Closing value, {name}", value),
            "remaining_life": self._life(f"remaining_life/{name}", f"Closing life, {name}", real),
            "standard_life": asset.standard_life,
        }
        if self._inputs.has_tax:
            added = {
                k: step(f"Capex for tax, {name}, {row.year}", row.for_tax, WHOLE_DOLLARS)
                for k, row in spent.items()
            }
            tax = Schedule(self._result, asset, self._years, added, for_tax=True)
            label = f"Closing tax life, {name}"
            opening |= {
                "opening_tax_value": self.closing(
                    f"closing_tax_value/{name}", f"Closing tax value, {name}", tax.closing()
                ),
                "remaining_tax_life": self._life(f"remaining_tax_life/{name}", label, tax),
                "tax_life": asset.tax_life,
                "tax_method": asset.tax_method,
            }
        return Rolled(entered, charged, opening)


def _show(
    figures: ByYear,
    inputs: RollForwardInputs,
    classes: Sequence[Rolled],
    closing: Sequence[Quantity],
    waccs: dict[str, Quantity],
) -> None:
    result, years = figures.result, inputs.years.years
    result.headline(closing[-1])
    result.say(
        f"The RAB opens {years[-1].later()} at ", closing[-1], ", from ", figures["opening_rab"][0],
        f" at the start of {years[0]}, in nominal dollars.",
    )  # fmt: skip
    figures.show_rab()
    result.table(
        "The closing RAB, in nominal dollars", ["Item", "Amount"], ([f.label, f] for f in closing)
    )
    terms.table(
        result,
        f"Asset classes at the start of {years[-1].later()}, in nominal dollars",
        list(OPENING.values()),
        [[c.opening.get(name) for name in OPENING] for c in classes],
        note="A remaining life is the average of the lives left, weighted by the values left.",
    )
    result.table(
        "Rates",
        ["Year", "CPI change", "Real WACC", "Nominal WACC"],
        ([row.year, row.cpi_change, row.real_wacc, waccs[row.year]] for row in inputs.years),
    )
    result.reading(READINGS[inputs.depreciation])
    result.reading(
        "Net capex earns half a year of the allowed real WACC combined with actual inflation. "
        "This method is unconfirmed: it is compared with no published run."
    )
