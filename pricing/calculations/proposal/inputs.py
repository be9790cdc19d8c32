import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from determinations.core.inputs import fields
from determinations.core.inputs.model import Inputs, Row
from determinations.core.inputs.parsing import NEEDED
from determinations.core.inputs.table_spec import Rows
from pricing.calculations import bills, carried, names, tariffs, terms
from pricing.calculations.corrections import COUNTED_TWICE, DAYTIME_ENERGY, NEAR_NAMES, in_force
from pricing.calculations.proposal import bounds
from pricing.calculations.proposal.first_year import for_the_limit, is_first
from workings import Expr, Problem, Quantity
from workings.units import COUNT, DAYS, DOLLARS, PERCENT

FORMULAS = {"2019": "2019", "2022": "2022 (unconfirmed)"}
TESTED = {"class": "Each tariff class", "price": "Each price"}
# Such as "c/kWh (day)", which may be for daytime energy and not for each day.
DAYTIME = re.compile(r"(?i)Wh[ ,(]+days?\b")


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
    previous_quantity: Quantity | None = fields.number(
        "Last year's quantity", tariffs.QUANTITY,
        "Rolling forward fills this. With it, an unchanged price or quantity is a doubt.",
        default=None, ge=0, measured_in=tariffs.unit_of_quantity,
    )  # fmt: skip

    def year_of(self, days: Quantity | None) -> Expr:
        """The whole year's quantity, where a daily charge may have been given a count."""
        daily = re.search(r"(?i)\bdays?\b", self.unit)
        return self.quantity * days if daily and days is not None else self.quantity


@dataclass(kw_only=True, eq=False)
class _PriceRows(Rows):
    def _meant(self, heading: str, absent: Sequence[str]) -> str:
        """Files seldom have last year's quantity, so a spare column is no misspelling of it."""
        return super()._meant(heading, [name for name in absent if name != "previous_quantity"])


class ClassTotal(Row):
    tariff_class: str = fields.text("Tariff class", "A class that has no rows of prices.")
    previous_revenue: Quantity = fields.number(
        "Previous revenue",
        DOLLARS,
        "At last year's prices and this year's quantities.",
        symbol="R₀",
    )
    revenue: Quantity = fields.number(
        "Proposed revenue", DOLLARS, "At the proposed prices.", symbol="R"
    )


class StatedTerm(Row):
    term: str = fields.text("Term", "Such as a licence fee.")
    share: Quantity = fields.number("Share", terms.RATE, "Of the previous revenue of all classes.")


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
    prices: list[Price] = fields.declare(
        _PriceRows(
            row=Price, label="Prices", key=tariffs.KEY, default=[],
            help="A row for each charge of each tariff, in nominal terms. Or give class totals.",
        )
    )  # fmt: skip
    side_constraint: bool = fields.flag(
        "Side constraint applies", "Choose No for transmission and scheme prices.", default=True
    )
    period_year: Quantity | None = fields.number(
        "Year of the period", COUNT,
        "Counted from 1. The side constraint does not apply in a period's first year.",
        default=None, ge=1,
    )  # fmt: skip
    cpi_change: Quantity | None = for_the_limit(
        terms.cpi_change("The side constraint needs it.", None, this_year=True)
    )
    x: Quantity | None = for_the_limit(
        terms.x_factor("The side constraint needs it, and counts a positive one as zero.", None)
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
    incentive: Quantity | None = terms.optional_amount(
        "Incentive", "The year's incentive payments, which move the limit.", "I", this_year=True
    )
    carryover: Quantity | None = terms.optional_amount(
        "Carryover", "A scheme's carryover, which moves the limit.", "F", this_year=True
    )
    adjustment: Quantity | None = terms.optional_amount(
        "Other adjustments", "Any others that move the limit.", "A", this_year=True
    )
    formula: str | None = fields.choice(
        "Side constraint formula", "The 2022 one needs last year's revenue cap. Left blank, 2019.",
        FORMULAS, default=None,
    )  # fmt: skip
    previous_aar: Quantity | None = for_the_limit(
        terms.optional_amount(
            "Last year's adjusted annual revenue", "For the 2022 formula.", "AAR₀"
        )
    )
    previous_tar: Quantity | None = for_the_limit(
        terms.optional_amount(
            "Last year's total allowable revenue", "For the 2022 formula.", "TAR₀"
        )
    )
    side_constraint_on: str | None = fields.choice(
        "The limit applies to", "Metering is limited price by price. Left blank, each class.",
        TESTED, default=None,
    )  # fmt: skip
    stated_terms: list[StatedTerm] = fields.table(
        StatedTerm, "Further terms of the limit", "Those known as a share, and not in dollars.",
        key=["term"], default=[],
    )  # fmt: skip
    daily_counts: bool | None = terms.optional_flag(
        "Daily quantities are counts",
        "Yes if a daily charge has customers or kVA, and not customer-days or kVA-days.",
    )
    days: Quantity | None = fields.number(
        "Days in the year", DAYS, "Each daily charge's quantity is multiplied by this.",
        default=None, gt=0, le=366, symbol="d",
    )  # fmt: skip
    class_totals: list[ClassTotal] = fields.table(
        ClassTotal, "Class totals", "For classes whose revenue is given without their prices.",
        key=["tariff_class"], default=[],
    )  # fmt: skip
    cost_bounds: list[bounds.Bounds] = fields.table(
        bounds.Bounds, "Avoidable and standalone costs",
        "Each class's revenue is tested to lie between them.", key=["tariff_class"], default=[],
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
    carried_over: list[carried.Carried] = carried.field()

    @property
    def is_limited(self) -> bool:
        return self.side_constraint and not is_first(self.period_year)

    @property
    def class_names(self) -> list[str]:
        priced = [row.tariff_class for row in self.prices]
        return list(dict.fromkeys(priced + [row.tariff_class for row in self.class_totals]))

    def rules(self) -> Iterator[Problem]:
        if not (self.prices or self.class_totals):
            yield Problem("prices", NEEDED)
            return
        if self.daily_counts and self.days is None:
            yield Problem("days", "This is needed, since daily quantities are counts.")
        elif self.daily_counts is False and self.days is not None:
            yield Problem("days", "Clear this, or say that daily quantities are counts.")
        yield from tariffs.previous_price_problems("prices", self.prices)
        yield from list(tariffs.naming_problems("prices", self.prices)) or self._name_problems()
        if self.days is not None and in_force(DAYTIME_ENERGY, self):
            message = "This would be multiplied by the days. Name the time of day in the charge."
            daytime = (n for n, row in enumerate(self.prices) if DAYTIME.search(row.unit))
            yield from (Problem(f"prices/{n}/unit", message) for n in daytime)
        bills.match(self.customers, self.prices)
        if in_force(COUNTED_TWICE, self):
            yield from self._repeats()
        yield from bounds.problems(self.cost_bounds, self.class_names)
        yield from self._side_constraint_problems()

    def _repeats(self) -> Iterator[Problem]:
        yield from bills.repeats(self.customers, self.prices)
        yield from names.repeated(
            (f"further_revenue/{n}/account", names.loose_key(row.account))
            for n, row in enumerate(self.further_revenue)
        )
        yield from bounds.misspelt(self.cost_bounds, self.class_names)

    def _side_constraint_problems(self) -> Iterator[Problem]:
        needed = ["cpi_change", "x"] if self.is_limited else []
        if needed and self.formula == "2022":
            needed += ["previous_aar", "previous_tar"]
        for name in needed:
            if getattr(self, name) is None:
                yield Problem(name, "This is needed for the side constraint.")
        unpriced = self.prices and all(row.previous_price is None for row in self.prices)
        if unpriced and (self.is_limited or self.class_totals):
            message = "The prices have no previous prices, which a comparison of classes needs."
            yield Problem("prices/0/previous_price", message)
        if self.side_constraint_on == "price" and self.class_totals:
            yield Problem("class_totals", "A limit on each price cannot be tested on a total.")

    def _name_problems(self) -> Iterator[Problem]:
        if not in_force(NEAR_NAMES, self):
            return
        rows = [(f"prices/{index}", row) for index, row in enumerate(self.prices)]
        yield from tariffs.punctuation_problems(rows)
        yield from bills.naming_problems(self.customers)
        taken = {names.loose_key(row.tariff_class) for row in self.prices}
        for index, total in enumerate(self.class_totals):
            if (key := names.loose_key(total.tariff_class)) in taken:
                message = "This class already has prices or a total. Keep one of them."
                yield Problem(f"class_totals/{index}/tariff_class", message)
            taken.add(key)
