"""A pipeline's tariff: indexed by year, brought to real dollars, and split into its charges."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from determinations.core.inputs import fields
from determinations.core.inputs.model import Row
from determinations.core.inputs.parsing import NEEDED
from marketdata.calendar import next_year, quarters_between, year_span
from reserves.calculations.price_index import (
    Indexed,
    PriceIndex,
    dollars,
    in_words,
    later,
    read_quarter,
)
from reserves.calculations.units import CHARGE, PER_GJ, PER_KM
from workings import Problem, Quantity, Result, Unit, mean, total
from workings.scope import NOMINAL
from workings.units import PERCENT


class TariffPart(Row):
    part: str = fields.text("Part", "A part of the tariff that is indexed in its own way.")
    amount: Quantity = fields.number("Amount", CHARGE, "Before the first year's indexation.")
    cpi_offset: Quantity | None = fields.number(
        "CPI offset", PERCENT, "Added to the CPI change: −2.5% for CPI less 2.5%.", default=None
    )


class Inflation(Row):
    year: str = fields.year("Year", "The tariff's year.")
    cpi_change: Quantity | None = fields.number(
        "CPI change", PERCENT,
        "Applied to reach this year. Left blank, the index's, from September to September.",
        default=None,
    )  # fmt: skip


class Tariff(Indexed):
    tariff_parts: list[TariffPart] = fields.table(
        TariffPart, "Tariff parts", "To index a tariff by year.", key=["part"], default=[]
    )
    inflation: list[Inflation] = fields.table(
        Inflation, "Inflation", "Each year to index the tariff to.", key=["year"], default=[]
    )
    year: str | None = fields.year(
        "Year priced", "To average the tariff over a year, in real dollars.", default=None
    )
    dollars_of: str | None = fields.text(
        "In the dollars of", "The quarter of the real dollars, such as Jun-2014.",
        default=None, read=read_quarter,
    )  # fmt: skip
    capacity_share: Quantity | None = fields.number(
        "Capacity's share", PERCENT, "Of the tariff. The rest is the commodity charge.",
        default=None, ge=0, le=1, symbol="c",
    )  # fmt: skip
    full_haul_km: Quantity | None = fields.number(
        "Full haul distance", Unit("km", 0), "A part haul pays its distance's share of this.",
        default=None, gt=0, symbol="D",
    )  # fmt: skip

    def years(self) -> list[Inflation]:
        return sorted(self.inflation, key=lambda row: row.year)

    def tariff_years(self) -> dict[str, str]:
        """For each quarter of the year priced, the tariff's year that is then in force."""
        listed = {q: row.year for row in self.inflation for q in _quarters(row.year)}
        return {quarter: listed.get(quarter, "") for quarter in _quarters(self.year or "")}

    def tariff_problems(self) -> Iterator[Problem]:
        yield from self.index_problems()
        if self.tariff_parts and not self.inflation:
            yield Problem("inflation", "Tariff parts need at least one year to be indexed to.")
        if self.inflation and not self.tariff_parts:
            yield Problem("tariff_parts", "Inflation is given, but no tariff part to index.")
        for earlier, following in pairwise(self.years()):
            if following.year != (missing := next_year(earlier.year)):
                yield Problem("inflation", f"There is no row for {missing}.")
        for index, row in enumerate(self.inflation):
            if row.cpi_change is None and not self.cpi:
                yield Problem(f"inflation/{index}/cpi_change", NEEDED)
        together = ("year", "dollars_of", "capacity_share")
        if any(getattr(self, name) is not None for name in together):
            for name in together:
                if getattr(self, name) is None:
                    yield Problem(name, "This is needed for a tariff in real dollars.")
        if bare := [quarter for quarter, year in self.tariff_years().items() if not year]:
            yield Problem("inflation", f"No year here covers the {in_words(bare[0])} quarter.")


def _quarters(year: str) -> list[str]:
    return quarters_between(*year_span(year)) if year else []


class Haul(NamedTuple):
    capacity: Quantity
    commodity: Quantity


def indexed(result: Result, inputs: Tariff, index: PriceIndex) -> dict[str, Quantity]:
    """The nominal tariff of each year."""
    parts, rows, tariffs = inputs.tariff_parts, [], {}
    amounts = [part.amount for part in parts]
    for row in inputs.years():
        change = _change(result, index, row.year) if row.cpi_change is None else row.cpi_change
        for at, part in enumerate(parts):
            growth = 1 + change
            if part.cpi_offset is not None:
                growth += part.cpi_offset
            label = f"Indexed amount, {part.part}, {row.year}"
            amounts[at] = result.step(label, amounts[at] * growth, PER_GJ)
        tariff = tariffs[row.year] = result.figure(
            f"tariff/{row.year}", f"Tariff, {row.year}", total(amounts), PER_GJ, year=row.year
        )
        if inputs.year:
            result.record.nodes[tariff.id].scope = tariff.scope._replace(dollars=NOMINAL)
        rows.append([row.year, change, *amounts, tariff])
    result.table("Indexed tariff", ["Year", "CPI change", *(p.part for p in parts), "Tariff"], rows)
    result.reading("Each part's amount is indexed in every year listed, the first included.")
    return tariffs


def _change(result: Result, index: PriceIndex, year: str) -> Quantity:
    """Over the year to the last quarter that is published before the tariff's year begins."""
    quarter = later(_quarters(year)[0], -2)
    change = index.at(quarter) / index.at(later(quarter, -4)) - 1
    return result.figure(f"cpi_change/{year}", f"CPI change, {year}", change, PERCENT, year=year)


def hauls(result: Result, inputs: Tariff, index: PriceIndex) -> dict[str, Haul]:
    """Real charges for a full haul, and for each km of a part haul."""
    assert inputs.dollars_of
    assert inputs.capacity_share is not None
    result.applies_to(dollars=dollars(inputs.dollars_of), year=inputs.year)
    nominal, base = indexed(result, inputs, index), index.at(inputs.dollars_of)
    quarters = {
        quarter: result.step(
            f"Real tariff, {in_words(quarter)}", nominal[year] * base / index.at(quarter), CHARGE
        )
        for quarter, year in inputs.tariff_years().items()
    }
    tariff = result.figure("real_tariff", "Real tariff", mean(list(quarters.values())), CHARGE)
    rows = [[in_words(q), nominal[y], quarters[q]] for q, y in inputs.tariff_years().items()]
    result.table(
        f"Tariff in {in_words(inputs.dollars_of)} dollars",
        ["Quarter", "Nominal", "Real"],
        [*rows, [f"Average, {inputs.year}", None, tariff]],
        note="The same quantity is taken to be carried in each quarter.",
    )
    capacity = result.figure(
        "capacity_tariff", "Capacity charge", tariff * inputs.capacity_share, CHARGE
    )
    commodity = result.figure("commodity_tariff", "Commodity charge", tariff - capacity, CHARGE)
    found = {"full": Haul(capacity, commodity)}
    if inputs.full_haul_km is not None:
        found["part"] = Haul(
            *(
                result.figure(
                    f"{name}_tariff_per_km",
                    f"{each.label} for each km",
                    each / inputs.full_haul_km,
                    PER_KM,
                )
                for name, each in found["full"]._asdict().items()
            )
        )
    result.table(
        "Charges by haul",
        ["Haul", "Capacity", "Commodity"],
        [[name.capitalize(), *haul] for name, haul in found.items()],
    )
    return found
