from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from determinations.core.inputs import fields
from determinations.core.inputs.datasets import Data
from determinations.core.inputs.links import Raw
from determinations.core.inputs.model import Inputs
from determinations.core.inputs.outputs import PRICE_TABLE
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.table_spec import Rows
from pricing.calculations import bills, names, tariffs
from pricing.calculations.corrections import COUNTED_TWICE, NEAR_NAMES, in_force
from pricing.calculations.names import name_key
from pricing.calculations.price_list.published import Mapped, PriceRows
from pricing.calculations.tariffs import PRICE, Charge
from workings import Problem, Quantity
from workings.units import PERCENT

PARTS = {"distribution": "Distribution", "transmission": "Transmission", "schemes": "Schemes"}


class Part(Charge):
    price: Quantity = fields.number(
        "Price", PRICE, "This year's, in the row's unit, excluding GST.", symbol="p",
        measured_in=tariffs.unit_of_price, this_year=True,
    )  # fmt: skip


class NamedPart(Part):
    part: str = fields.text("Part", "Distribution, Transmission, Schemes, Metering or any other.")


def _part(part: str, label: str) -> Any:
    help = "From a tariff proposal, or typed."
    return fields.declare(
        PriceRows(
            row=Part,
            label=label,
            help=help,
            key=tariffs.KEY,
            takes=PRICE_TABLE,
            default=[],
            part=part,
        )
    )


def _template(data: Data) -> list[Raw]:
    return Rows(row=NamedPart, label="", help="", key=[]).from_tables(data.tables())


def _whole_list(label: str, help: str) -> Any:
    return fields.declare(
        PriceRows(
            row=NamedPart, label=label, help=help, key=["part", *tariffs.KEY], default=[],
            reader=_template, formats=("price-list",),
        )
    )  # fmt: skip


class PriceListInputs(Inputs):
    year: str = fields.year(
        "Year", "The year in which the prices apply. Left blank, the version's.", from_version=True
    )
    indicative: bool = fields.flag("Indicative", "Yes for prices that are only a guide.")
    gst: Quantity = fields.number(
        "GST", PERCENT, "The goods and services tax.", default="0.1", ge=0, symbol="GST"
    )
    distribution: list[Part] = _part("distribution", "Distribution prices")
    transmission: list[Part] = _part("transmission", "Transmission prices")
    schemes: list[Part] = _part("schemes", "Jurisdictional scheme prices")
    metering: list[Part] = _part("metering", "Metering prices")
    customers: list[bills.Usage] = bills.customers_field()
    # It stands before the lists, which are read with it.
    columns: list[Mapped] = fields.table(
        Mapped, "Column mapping",
        "Says what a published price list's unclear columns hold. It is kept for next year.",
        key=["of", "heading"], default=[],
    )  # fmt: skip
    parts: list[NamedPart] = _whole_list(
        "Published price list", "A distributor's workbook as it stands, or rows of any parts."
    )
    previous_parts: list[NamedPart] = _whole_list(
        "Last year's published price list", "Gives the previous prices. Rolling forward fills it."
    )

    def rows(self) -> list[tuple[str, str, Part]]:
        """Each price's path, its part's key, and its row."""
        fixed = (
            (f"{name}/{index}", name, row)
            for name in (*PARTS, "metering")
            for index, row in enumerate(getattr(self, name))
        )
        return [
            *fixed,
            *((f"parts/{n}", name_key(row.part), row) for n, row in enumerate(self.parts)),
        ]

    def labels(self) -> dict[str, str]:
        """Each part's name by its key."""
        named = {name_key(row.part): row.part for row in self.parts}
        return (
            PARTS
            | ({"metering": "Metering"} if self.metering else {})
            | {key: label for key, label in named.items() if key not in PARTS}
        )

    def charges(self) -> list[dict[str, Part]]:
        """Each charge's parts, by their keys."""
        charges: dict[tuple[str, ...], dict[str, Part]] = defaultdict(dict)
        for _, part, row in self.rows():
            charges[row.key][part] = row
        return list(charges.values())

    def rules(self) -> Iterator[Problem]:
        if self.previous_parts and not self.parts:
            yield Problem("parts", "This year's is needed. Or clear last year's.")
            return
        if not (self.distribution or self.parts):
            yield Problem("distribution", NEEDED)
            return
        misnamed: list[Problem] = []
        for name in (*PARTS, "metering"):
            misnamed += tariffs.naming_problems(name, getattr(self, name))
            yield from tariffs.previous_price_problems(name, getattr(self, name))
        yield from misnamed or self._name_problems()
        first: dict[tuple[str, ...], Part] = {}
        for path, _, row in self.rows():
            unit = first.setdefault(row.key, row).unit
            if name_key(unit) != name_key(row.unit):
                message = f"Another part of {row.name} is in {unit}. Parts must share a unit."
                yield Problem(f"{path}/unit", message)
        charges = list(first.values())
        bills.match(self.customers, charges)
        if in_force(COUNTED_TWICE, self):
            yield from bills.repeats(self.customers, charges)

    def _name_problems(self) -> Iterator[Problem]:
        seen = set()
        for path, part, row in self.rows():
            if (part, row.key) in seen:
                yield Problem(f"{path}/charge", f"This part of {row.name} is given twice.")
            seen.add((part, row.key))
        if in_force(NEAR_NAMES, self):
            yield from tariffs.punctuation_problems([(path, row) for path, _, row in self.rows()])
            yield from bills.naming_problems(self.customers)
            fixed = [("", "", label) for label in (*PARTS.values(), "Metering")]
            given = [(f"parts/{n}/part", "", row.part) for n, row in enumerate(self.parts)]
            yield from names.respelt(fixed + given)
