"""Asset classes and their capex, as the building blocks and the roll forward take them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.links import nearest
from determinations.core.inputs.model import Row
from marketdata.years import Year
from pricing.calculations import terms
from pricing.calculations.names import loose_key, name_key
from workings import Expr, Problem, Quantity, Unit
from workings.units import DOLLARS

LIFE = Unit("years", 1)
MOST_YEARS = 30
TAX_METHODS = {"straight-line": "Straight line", "diminishing-value": "Diminishing value"}
# Each base's opening value, the life of that value, and the life of what is added to it.
BASES = [
    ("opening_rab", "remaining_life", "standard_life"),
    ("opening_tax_value", "remaining_tax_life", "tax_life"),
]


def _life(label: str, help: str, symbol: str) -> Any:
    return fields.number(label, LIFE, help, default=None, gt=0, symbol=symbol)


class Asset(Row):
    asset_class: str = fields.text("Asset class", "Such as Lines, or Land.")
    opening_rab: Quantity = fields.number(
        "Opening RAB", DOLLARS, "Its value at the period's start.", symbol="RAB₀"
    )
    remaining_life: Quantity | None = _life(
        "Remaining life", "Of the opening value. Blank for land, which does not depreciate.", "L₀"
    )
    standard_life: Quantity | None = _life("Standard life", "Of new assets. Blank for land.", "L")
    opening_tax_value: Quantity | None = terms.optional_amount(
        "Opening tax value", "Its written-down value for tax.", "TAB₀"
    )
    remaining_tax_life: Quantity | None = _life(
        "Remaining tax life", "Of the opening tax value.", "T₀"
    )
    tax_life: Quantity | None = _life("Tax life", "Of new assets, for tax.", "T")
    tax_method: str | None = fields.choice(
        "Tax method", "For new assets. Left blank, straight line.", TAX_METHODS, default=None
    )


class Spending(Row):
    """A row that belongs to one asset class in one year."""

    asset_class: str = fields.text("Asset class", "As the asset classes name it.")
    year: Year = fields.year("Year", "A year of the period.")


class Capex(Spending):
    amount: Quantity = fields.number(
        "Capex", DOLLARS, "Before any contributions and disposals that are given here.", symbol="K"
    )
    contributions: Quantity | None = terms.optional_amount(
        "Contributions", "What customers paid. It stays out of the RAB, and is taxed.", "CC", ge=0
    )
    disposals: Quantity | None = terms.optional_amount(
        "Disposals", "The proceeds of assets sold.", "S", ge=0
    )
    expensed: Quantity | None = terms.optional_amount(
        "Expensed for tax", "The part of the capex that is deducted at once.", "Ex", ge=0
    )

    @property
    def net(self) -> Expr:
        return _less(self.amount, self.contributions, self.disposals)

    @property
    def for_tax(self) -> Expr:
        """Contributed assets are depreciated for tax, as their contributions are taxed."""
        return _less(self.amount, self.disposals, self.expensed)

    def rules(self) -> Iterator[Problem]:
        if self.expensed is not None and self.expensed.value > abs(self.amount.value):
            yield Problem("expensed", "This is more than the capex.")


def _less(amount: Expr, *deductions: Quantity | None) -> Expr:
    for deduction in deductions:
        amount = amount if deduction is None else amount - deduction
    return amount


def by_class(rows: Sequence[Any], years: Sequence[Year]) -> dict[str, dict[int, Any]]:
    """Rows of `Spending` by their class's key, then by the position of their year."""
    positions = {year: position for position, year in enumerate(years)}
    found: dict[str, dict[int, Any]] = defaultdict(dict)
    for row in rows:
        found[name_key(row.asset_class)][positions[row.year]] = row
    return found


def spending_problems(
    table: str, rows: Sequence[Spending], assets: Sequence[Asset], years: Sequence[Year]
) -> Iterator[Problem]:
    known = {name_key(asset.asset_class) for asset in assets}
    seen: dict[tuple[str, str], int] = {}
    for index, row in enumerate(rows):
        if (key := name_key(row.asset_class)) not in known:
            hint = nearest(row.asset_class, [asset.asset_class for asset in assets])
            yield Problem(f"{table}/{index}/asset_class", f"There is no such asset class.{hint}")
        if row.year not in years:
            message = f"This must be a year from {years[0]} to {years[-1]}."
            yield Problem(f"{table}/{index}/year", message)
        elif (first := seen.setdefault((key, row.year), index)) != index:
            message = f"This class and year are also in row {first + 1}. Keep one of them."
            yield Problem(f"{table}/{index}/year", message)


def asset_problems(assets: Sequence[Asset], capex: Sequence[Capex]) -> Iterator[Problem]:
    """One life without the other would leave part of a class undepreciated, unnoticed."""
    spent, seen = {name_key(row.asset_class) for row in capex}, dict[str, int]()
    for index, asset in enumerate(assets):
        if (first := seen.setdefault(loose_key(asset.asset_class), index)) != index:
            message = f"This class is also in row {first + 1}. Keep one of them."
            yield Problem(f"assets/{index}/asset_class", message)
        for names in BASES:
            opening, remaining, life = (getattr(asset, name) for name in names)
            if life is None and remaining is not None and name_key(asset.asset_class) in spent:
                message = "This is needed to depreciate the class's capex."
                yield Problem(f"assets/{index}/{names[2]}", message)
            elif remaining is None and life is not None and opening is not None and opening.value:
                message = "This is needed to depreciate the opening value."
                yield Problem(f"assets/{index}/{names[1]}", message)


def year_problems(years: Any) -> list[Problem]:
    too_long = [Problem("years", f"A period has at most {MOST_YEARS} years.")]
    return too_long if len(years) > MOST_YEARS else years.problems("years")
