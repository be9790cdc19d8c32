"""One asset class's depreciation: of its opening value, and of each year's additions."""

from collections.abc import Iterable, Mapping, Sequence

from pricing.calculations.reset.assets import Asset
from workings import Expr, Quantity, Result, Unit, constant, greatest, least, total, when
from workings.units import WHOLE_DOLLARS

SHARE = Unit("%", 4)
# Keeps a division defined on the branch that is not taken.
A_CENT = constant("0.01", "(a cent)")


def summed(amounts: Iterable[Expr | None]) -> Expr:
    return total(amount for amount in amounts if amount is not None)


def _part_year(life: Quantity, age: int) -> Expr:
    """The share of an asset's cost that falls in its year of this age, from 1."""
    left = life if age == 1 else life - constant(age - 1, "years gone")
    return greatest(least(left, 1), 0) / life


class Schedule:
    """`additions` are by the position of their year. Each depreciates from the next."""

    def __init__(
        self,
        result: Result,
        asset: Asset,
        years: Sequence[str],
        additions: Mapping[int, Quantity],
        *,
        for_tax: bool = False,
    ) -> None:
        self._result, self._count, self._additions = result, len(years), additions
        self._name = asset.asset_class
        self._label = "Tax depreciation" if for_tax else "Real depreciation"
        opening = asset.opening_tax_value if for_tax else asset.opening_rab
        assert opening is not None
        self._opening = opening
        self._remaining = asset.remaining_tax_life if for_tax else asset.remaining_life
        self._life = asset.tax_life if for_tax else asset.standard_life
        self._shares = self._shares_by_age(for_tax and asset.tax_method == "diminishing-value")
        # None in a year in which nothing depreciates.
        self.yearly = [self._in_year(position, year) for position, year in enumerate(years)]

    def _shares_by_age(self, diminishing: bool) -> list[Quantity]:
        shares: list[Quantity] = []
        if self._life is None or not self._additions:
            return shares
        for age in range(1, self._count - min(self._additions)):
            if not diminishing:
                formula = _part_year(self._life, age)
            elif shares:
                formula = shares[-1] * (1 - shares[0])
            else:
                formula = least(constant(2, "(200% of straight line)") / self._life, 1)
            label = f"{self._label} rate, {self._name}, year {age} of an asset's life"
            shares.append(self._result.step(label, formula, SHARE))
        return shares

    def _in_year(self, position: int, year: str) -> Quantity | None:
        parts = [
            amount * self._shares[position - added - 1]
            for added, amount in self._additions.items()
            if added < position and self._shares
        ]
        if self._remaining is not None:
            parts.insert(0, self._opening * _part_year(self._remaining, position + 1))
        if not parts:
            return None
        formula = total(parts) if parts[1:] else parts[0]
        return self._result.step(f"{self._label}, {self._name}, {year}", formula, WHOLE_DOLLARS)

    def closing(self, depreciation: Iterable[Expr | None] | None = None) -> Expr:
        """The value left at the end, after this depreciation or another in its place."""
        charged = summed(self.yearly if depreciation is None else depreciation)
        return self._opening + summed(self._additions.values()) - charged

    def remaining_life(self, label: str) -> Expr | None:
        """The lives left at the end, weighted by the values left. None for land."""
        lives = [life for life in (self._life, self._remaining) if life is not None]
        if not lives:
            return None
        left: list[tuple[Expr, Expr]] = []
        if self._remaining is not None:
            years = greatest(self._remaining - constant(self._count, "years gone"), 0)
            left.append((self._opening * years / self._remaining, years))
        for added, amount in self._additions.items() if self._life is not None else ():
            age = self._count - 1 - added
            years = greatest(lives[0] - constant(age, "years gone"), 0)
            left.append((amount * (1 - total(self._shares[:age])), years))
        step = self._result.step
        value = step(f"{label}: the value left", total(v for v, _ in left), WHOLE_DOLLARS)
        weighted = step(
            f"{label}: value times life left", total(v * y for v, y in left), Unit("", 0)
        )
        average = least(weighted / greatest(value, A_CENT), greatest(*lives))
        # A class with nothing left can still close with a true-up, which needs a life.
        return when(least(value, weighted).above(A_CENT), average, lives[0])
