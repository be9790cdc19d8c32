from collections.abc import Iterator

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from pricing.calculations import bills, tariffs, terms
from workings import Problem, Quantity
from workings.units import DOLLARS, PERCENT


class Price(tariffs.Charge):
    proposed_price: Quantity = fields.number(
        "Proposed price", tariffs.PRICE, "In the row's unit, excluding GST. A credit is negative.",
        symbol="p", measured_in=tariffs.unit_of_price,
    )  # fmt: skip
    quantity: Quantity = fields.number(
        "Quantity", tariffs.QUANTITY,
        "The whole year's forecast, in what follows the slash: kWh, customer-days or kVA-months.",
        ge=0, symbol="q", measured_in=tariffs.unit_of_quantity,
    )  # fmt: skip


class Further(Row):
    account: str = fields.text("Account", "Such as a second jurisdictional scheme.")
    revenue: Quantity = fields.number(
        "Further revenue", DOLLARS, "Its required revenue.", this_year=True
    )


class ProposalInputs(Inputs):
    allowed_revenue: Quantity = fields.number(
        "Allowed revenue", DOLLARS,
        "A revenue cap's total allowable revenue, or a pass-through account's required revenue.",
        symbol="TAR", this_year=True,
    )  # fmt: skip
    prices: list[Price] = fields.table(
        Price, "Prices", "A row for each charge of each tariff, in nominal terms.", key=tariffs.KEY
    )
    side_constraint: bool = fields.flag(
        "Side constraint applies", "Choose No for transmission and scheme prices.", default=True
    )
    cpi_change: Quantity | None = terms.cpi_change(
        "The side constraint needs it.", None, this_year=True
    )
    x: Quantity | None = terms.x_factor(
        "The side constraint needs it, and counts a positive one as zero.", None
    )
    s: Quantity = terms.s_factor()
    tolerance: Quantity = fields.number(
        "Tolerance", PERCENT, "How far a class may rise beyond CPI − X.",
        default="0.02", ge=0, symbol="t",
    )  # fmt: skip
    pass_through: Quantity = terms.amount(
        "Pass-through",
        "The year's approved cost pass-throughs, which move the limit.",
        "B",
        this_year=True,
    )
    unders_overs: Quantity = terms.amount(
        "Unders and overs", "The year's true-up. Positive recovers a shortfall and lifts "
        "the limit.",
        "DUoS", this_year=True,
    )  # fmt: skip
    further_revenue: list[Further] = fields.table(
        Further,
        "Further accounts",
        "Added to the allowed revenue, where one set of prices recovers several accounts.",
        key=["account"],
        default=[],
    )
    customers: list[bills.Usage] = bills.customers_field()
    price_places: int = fields.whole(
        "Decimal places", "Suggested prices are rounded to this many.", 0, 8, default=4
    )

    def rules(self) -> Iterator[Problem]:
        for name in ("cpi_change", "x"):
            if self.side_constraint and getattr(self, name) is None:
                yield Problem(name, "This is needed for the side constraint.")
        yield from tariffs.naming_problems("prices", self.prices)
        bills.match(self.customers, self.prices)
