"""The two tests, how far each is passed or failed, and the largest rise that would pass."""

from collections.abc import Sequence

from pricing.calculations import bills, terms
from pricing.calculations.proposal.inputs import ProposalInputs
from pricing.calculations.proposal.revenue import TariffClass, Test, by_class, show_lines
from pricing.calculations.proposal.side_constraint import test_classes
from pricing.calculations.proposal.suggestion import suggest
from workings import Quantity, Result, Series, total
from workings.scope import NOMINAL
from workings.units import DOLLARS, PERCENT

LARGEST_RISE = "Largest rise within the revenue cap"
HEADINGS = [
    "Test", "Result", "Margin", "Proposed rise", "Largest rise that passes", "Previous revenue",
    "Proposed revenue", "Most allowed",
]  # fmt: skip


def calculate(inputs: ProposalInputs) -> Result:
    result = Result()
    result.applies_to(dollars=NOMINAL)
    classes = by_class(result, inputs.prices)
    cap = _test_revenue_cap(result, inputs, classes)
    sides = test_classes(result, inputs, classes, cap) if inputs.side_constraint else {}
    _show_compliance(result, cap, classes, sides, inputs.side_constraint)
    prices = [bills.Priced(row, row.previous_price, row.proposed_price) for row in inputs.prices]
    bills.show_bills(result, inputs.customers, prices)
    show_lines(result, classes)
    result.chart(
        "Revenue by tariff class",
        "Tariff class",
        "Revenue (nominal dollars)",
        [
            Series(
                "Previous prices", [c.name for c in classes], [c.previous for c in classes], "bar"
            ),
            Series(
                "Proposed prices", [c.name for c in classes], [c.proposed for c in classes], "bar"
            ),
        ],
    )
    result.reading("Each test is made on unrounded values, and one exactly on its limit passes.")
    ceilings = {name: test.allowed.value for name, test in sides.items()}
    if ceilings:
        # A new class has no limit, and must not be left to make up the others' shortfall.
        ceilings = {c.name: c.proposed.value for c in classes} | ceilings
    suggest(result, inputs, classes, cap.allowed.value, ceilings)
    result.offer(
        "prices",
        (
            {"tariff_class": row.tariff_class, "tariff": row.tariff, "charge": row.charge,
             "unit": row.unit, "previous_price": row.previous_price, "price": row.proposed_price}
            for row in inputs.prices
        ),
    )  # fmt: skip
    return result


def _test_revenue_cap(
    result: Result, inputs: ProposalInputs, classes: Sequence[TariffClass]
) -> Test:
    allowed = inputs.allowed_revenue
    if inputs.further_revenue:
        accounts = allowed + total(row.revenue for row in inputs.further_revenue)
        allowed = result.step("Allowed revenue of all accounts", accounts, DOLLARS, symbol="TAR")
    previous = result.figure(
        "previous_revenue", "Previous revenue", total(c.previous for c in classes), DOLLARS,
        symbol="R₀", note="The previous prices at the forecast quantities.",
    )  # fmt: skip
    revenue = result.figure(
        "revenue", "Proposed revenue", total(c.proposed for c in classes), DOLLARS, symbol="R"
    )
    headroom = result.figure("headroom", "Headroom", allowed - revenue, DOLLARS)
    check = result.check("revenue_cap", "Revenue cap", revenue.at_most(allowed))
    rise = largest = None
    if previous.value > 0:
        rise = result.figure("rise", "Proposed rise", revenue / previous - 1, PERCENT)
        largest = result.figure(
            "largest_rise", LARGEST_RISE, terms.passing_rise(allowed / previous), PERCENT
        )
    else:
        result.omit("figure/rise", "Proposed rise", PERCENT, because=[previous])
        result.omit("figure/largest_rise", LARGEST_RISE, PERCENT, because=[previous])
    verdict = "holds" if check.value else "is broken"
    result.headline(revenue, headroom)
    result.say(
        f"The revenue cap {verdict}: the proposed prices raise ", revenue, " against ", allowed,
        " allowed, a margin of ", headroom, ".",
    )  # fmt: skip
    return Test("Revenue cap", check, headroom, rise, largest, previous, revenue, allowed)


def _show_compliance(
    result: Result, cap: Test, classes: Sequence[TariffClass], sides: dict[str, Test], applies: bool
) -> None:
    def untested(c: TariffClass) -> list[str | Quantity | None]:
        name = f"Side constraint, {c.name}"
        outcome = "Not tested" if applies else "Does not apply"
        return [name, outcome, None, None, None, c.previous, c.proposed, None]

    result.table(
        "Compliance, in nominal dollars",
        HEADINGS,
        [cap, *(sides.get(c.name) or untested(c) for c in classes)],
        note="A negative margin is the amount by which a test fails. Rises are on the previous "
        "prices, at the forecast quantities; the largest is rounded down.",
        varies=True,
    )
